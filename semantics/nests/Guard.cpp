// A run-time test is a conjunction of affine conditions and gaps.

#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Clobbers.h"
#include "semantics/nests/Gaps.h"
#include "semantics/nests/References.h"
#include "semantics/nests/RowScan.h"
#include "semantics/nests/Rules.h"

#include "llvm/ADT/STLExtras.h"

#include <deque>

namespace loopcert {

using namespace nests;

namespace {

class Guard {
public:
  explicit Guard(Space &In) : In(In) {}
  /// Takes in the next conjuncts. False if one is not understood or is unsafe.
  bool add(const ExprRef &Test);
  /// Takes in what is true without a test.
  void suppose(const ExprRef &Fact) {
    Conjuncts.push_back(Fact);
    assumeOnEntry(In, Fact);
  }
  llvm::Error add(const RowScan &Scan, const StmtRef &Subject);
  bool tests(const ExprRef &Condition);
  llvm::Error checkApart(const StmtRef &Subject, const Premise &Given);
  llvm::Error checkForwarded(const ForwardedCells &Subject);

private:
  llvm::Expected<Model> modelOf(const StmtRef &S) {
    return buildModel(In, withoutLast(S, epilogueOf(S)), Precision::Superset);
  }
  llvm::Error checkTables(const StmtRef &Subject, const Premise &Given,
                          const Model &Nest,
                          llvm::ArrayRef<Reference> References);
  bool holds(const Gap &Range, const Reference &Ref, const Model &Nest);
  bool separates(const Reference &A, const Reference &B, const Model &Nest);

  Space &In;
  std::vector<ExprRef> Conjuncts;
  std::vector<Gap> Gaps;
  /// For the model at hand.
  std::map<std::pair<const Gap *, const Reference *>, bool> Known;
};

} // namespace

bool Guard::add(const ExprRef &Test) {
  Conjuncts.push_back(Test);
  if (Test->Kind == Op::And)
    return add(Test->Args[0]) && add(Test->Args[1]);
  std::optional<Gap> Found = matchGap(Test, In.F.Target.wordType());
  if (Found && In.isTotal(Test)) {
    Gaps.push_back(*Found);
    return In.Assumes.contains(assumption::FlatAddresses);
  }
  bool ReadsAddress = false;
  forEachExpr(Test, [&](const ExprRef &E) { ReadsAddress |= E->Ty.isPtr(); });
  if (ReadsAddress)
    return In.isTotal(Test) && In.Assumes.contains(assumption::FlatAddresses);
  return assumeOnEntry(In, Test) || In.isTotal(Test);
}

llvm::Error Guard::add(const RowScan &Scan, const StmtRef &Subject) {
  llvm::Expected<std::vector<Gap>> Found = gapsOf(Scan, Subject, In);
  if (Found)
    llvm::append_range(Gaps, *Found);
  return Found.takeError();
}

/// It is a conjunct, or follows from the affine ones.
bool Guard::tests(const ExprRef &Condition) {
  if (llvm::any_of(Conjuncts,
                   [&](const ExprRef &C) { return sameExpr(C, Condition); }))
    return true;
  isl::Set Wrong = In.Isl.nowhere(), Always = In.Isl.everywhere();
  isl::Set Holds = In.truth(Condition, {Always, {}}, Wrong);
  return Holds && In.never(Wrong) && In.covers(Holds, Always);
}

/// Whether each byte of \p Ref lies in the range that \p Range starts with.
bool Guard::holds(const Gap &Range, const Reference &Ref, const Model &Nest) {
  const auto &[Base, Start] = Range.From;
  if (!sameExpr(Base, Ref.Base) || llvm::any_of(Nest.Assigned, [&](VarId Var) {
        return Start.mentions(Var) || Range.Size.mentions(Var);
      }))
    return false;
  auto Spans = [&](const Polynomial &First, const Polynomial &Bytes) {
    return In.isNonNegative(First - Start, Ref.Where) &&
           In.isNonNegativeInLoops(Start + Range.Size - First - Bytes,
                                   Ref.Where);
  };
  bool IsSized = Base->Obj && Base->Obj->Size && !Base->Obj->Aliased &&
                 *Base->Obj->Size <= INT64_MAX;
  return ((Ref.Offset && Spans(*Ref.Offset, Ref.Bytes)) ||
          (IsSized && Spans(0, int64_t(*Base->Obj->Size)))) &&
         In.isNonNegative(
             Polynomial(maxOf(In.F.Target.wordType())) - Range.Size, Ref.Where);
}

bool Guard::separates(const Reference &A, const Reference &B,
                      const Model &Nest) {
  auto Holds = [&](const Gap &Range, const Reference &Ref) {
    // An array has the same range in each of its gaps.
    const Gap &First = *llvm::find_if(Gaps, [&](const Gap &Other) {
      return Other.From == Range.From && Other.Size == Range.Size;
    });
    auto [Entry, IsNew] = Known.try_emplace({&First, &Ref});
    if (IsNew)
      Entry->second = holds(Range, Ref, Nest);
    return Entry->second;
  };
  std::vector<isl::Map> Scanned;
  for (const Gap &Up : Gaps)
    for (const Gap &Down : Gaps) {
      if (!sameExpr(Up.From.Base, A.Base) || !sameExpr(Up.To.Base, B.Base) ||
          Up.To != Down.From || Down.To != Up.From || !Holds(Up, A) ||
          !Holds(Down, B))
        continue;
      if (!Up.Rows && !Down.Rows)
        return true;
      if (Up.Rows && Down.Rows)
        Scanned.push_back(*Up.Rows & Down.Rows->reversed());
    }
  bool ShareTable = A.Base->Kind == Op::Load && sameExpr(A.Base, B.Base);
  if (Scanned.empty() && !ShareTable)
    return false;
  auto RowOf = [&](const Reference &Ref) {
    return isl::Map::tuple(Ref.Where.Reach, In.value(Ref.Row, Ref.Where));
  };
  isl::Map From = RowOf(A), To = RowOf(B).reversed();
  // A row need not be apart from itself.
  if (ShareTable)
    Scanned.push_back(isl::Map::identity(From.range()));
  isl::Map Covered = Scanned.front();
  for (const isl::Map &More : llvm::drop_begin(Scanned))
    Covered = Covered | More;
  return In.covers(From.then(Covered).then(To),
                   isl::Map::between(A.Where.Reach, B.Where.Reach));
}

static constexpr const char *Uncovered =
    "the overlap test does not cover every access";

/// Up to the first store in a table, each row is where the scan found it. So
/// there is no such store.
llvm::Error Guard::checkTables(const StmtRef &Subject, const Premise &Given,
                               const Model &Nest,
                               llvm::ArrayRef<Reference> References) {
  if (const char *Obstacle = obstacleIn(Subject, Precision::Exact, &In.Assumes))
    return llvm::createStringError(Obstacle);
  std::vector<ExprRef> Bases;
  for (const Reference &Ref : References)
    Bases.push_back(Ref.Base);
  for (const auto &[First, Second] : Given.Apart)
    Bases.insert(Bases.end(), {First, Second});
  bool SetsErrno = false;
  forEachStmt(Subject,
              [&](const StmtRef &S) { SetsErrno |= setsErrno(effectOf(*S)); });
  for (const Reference &Entry : References) {
    if (llvm::none_of(Bases, [&](const ExprRef &Base) {
          return sameExpr(Base, rowsOf(Entry.Base));
        }))
      continue;
    auto Misses = [&](const Reference &Store) {
      return !Store.Writes ||
             (!sameExpr(Store.Base, Entry.Base) &&
              (basesAreApart(Store.Base, Entry.Base, In.Around, In.Assumes) ||
               separates(Store, Entry, Nest)));
    };
    if (!llvm::all_of(References, Misses) ||
        (SetsErrno && mayBeErrno(Entry.Base, Entry.Mem, In.Around, In.Assumes)))
      return llvm::createStringError("a store may change a table of rows");
  }
  return llvm::Error::success();
}

llvm::Error Guard::checkApart(const StmtRef &Subject, const Premise &Given) {
  llvm::Expected<Model> Nest = modelOf(Subject);
  if (!Nest)
    return Nest.takeError();
  std::vector<Reference> References = referencesOf(In, *Nest, Given);
  if (llvm::any_of(References, [](const Reference &R) { return !R.Base; }))
    return llvm::createStringError("an access goes through a computed pointer");
  Known.clear();
  for (const auto &[First, Second] : Given.Apart)
    for (const Reference &A : References)
      for (const Reference &B : References)
        if (sameExpr(A.Base, First) && sameExpr(B.Base, Second) &&
            !separates(A, B, *Nest))
          return llvm::createStringError(Uncovered);
  return Given.hasRows() ? checkTables(Subject, Given, *Nest, References)
                         : llvm::Error::success();
}

llvm::Error Guard::checkForwarded(const ForwardedCells &Subject) {
  std::optional<Model> Nest;
  std::vector<Reference> References;
  std::deque<Reference> Cells;
  Known.clear();
  for (const ExprRef &Load : Subject.Loads) {
    std::vector<StmtRef> Clobbers =
        clobbersOf(*Load, Subject.Code, In.Around, In.Assumes);
    if (Clobbers.empty())
      continue;
    if (!Nest) {
      if (llvm::Error Failure = modelOf(Subject.Code).moveInto(Nest))
        return Failure;
      References = referencesOf(In, *Nest);
    }
    Address At = splitAddress(
        Load->Args[0], [](const Expr &, const Polynomial &) { return false; });
    const Reference &Cell =
        Cells.emplace_back(Reference{.Bytes = Load->Ty.bytes() + At.Slack,
                                     .Base = At.Base,
                                     .Offset = At.Offset,
                                     .Where = {In.Isl.everywhere(), {}}});
    auto Misses = [&](const Reference &Store) {
      auto Follows = [&](const Reference &A, const Reference &B) {
        return sameExpr(A.Base, B.Base) && A.Offset && B.Offset &&
               In.isNonNegative(*A.Offset - *B.Offset - B.Bytes, Store.Where);
      };
      return Store.Base && (Follows(Store, Cell) || Follows(Cell, Store) ||
                            separates(Store, Cell, *Nest));
    };
    for (const StmtRef &Clobber : Clobbers) {
      if (Clobber->Kind != StmtKind::Store)
        return llvm::createStringError(
            "a call may write a cell that is kept in a variable");
      auto Runs =
          llvm::make_filter_range(References, [&](const Reference &Ref) {
            return Ref.Store == Clobber.get();
          });
      if (Runs.empty() || !llvm::all_of(Runs, Misses))
        return llvm::createStringError(Uncovered);
    }
  }
  return llvm::Error::success();
}

static llvm::Error checkGuard(Space &In, const ExprRef &Test,
                              const Premise &Given, const Footprints &Subjects,
                              const RowScan &Scan) {
  Guard Parts(In);
  if (Scan.Code && !Given.hasRows())
    return llvm::createStringError("there are no rows to scan");
  if (!Given.Apart.empty() && !In.Assumes.contains(assumption::FlatAddresses))
    return llvm::createStringError("an overlap test needs flat addresses");
  for (const ExprRef &Condition : Given.Holds)
    if (Given.defines(*Condition))
      Parts.suppose(Condition);
  if (!Parts.add(Test))
    return llvm::createStringError("the run-time test may go wrong");
  std::vector<ExprRef> Conditions = Given.Holds;
  for (const ForwardedCells &Subject : Subjects.Forwarded)
    llvm::append_range(Conditions, Subject.Guards);
  for (const ExprRef &Condition : Conditions)
    if (!Parts.tests(Condition))
      return llvm::createStringError("the run-time test leaves out a premise");
  for (const ForwardedCells &Subject : Subjects.Forwarded)
    if (llvm::Error Failure = Parts.checkForwarded(Subject))
      return Failure;
  // It may rely on all of the above, since it runs only where that is true.
  if (Scan.Code)
    if (llvm::Error Failure = Parts.add(Scan, Subjects.Apart))
      return Failure;
  return Given.Apart.empty() ? llvm::Error::success()
                             : Parts.checkApart(Subjects.Apart, Given);
}

Verdict proveGuard(const Function &F, const Context &Around,
                   const ExprRef &Test, const Premise &Given,
                   const Footprints &Subjects, const Assumptions &Assumes,
                   const RowScan &Scan) {
  unsigned Depth = Subjects.Apart ? depthOf(Subjects.Apart) : 0;
  for (const ForwardedCells &Subject : Subjects.Forwarded)
    Depth = std::max(Depth, depthOf(Subject.Code));
  if (Scan.Code)
    Depth = std::max(Depth, depthOf(Scan.Code));
  Space In(F, Around, Assumes, std::min(Depth, MaxDepth));
  return verdictOf(In, checkGuard(In, Test, Given, Subjects, Scan));
}

} // namespace loopcert
