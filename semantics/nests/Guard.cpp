// A run-time test is a conjunction of affine conditions and gaps. The gap
// `Y - X >= Size`, in unsigned integers as wide as a pointer, says that Y is
// not among the Size addresses from X up. Two ranges are disjoint if neither
// starts inside the other.

#include "semantics/cminor/Walk.h"
#include "semantics/nests/Clobbers.h"
#include "semantics/nests/References.h"
#include "semantics/nests/Rules.h"

#include "llvm/ADT/STLExtras.h"

#include <deque>

namespace loopcert {

using namespace nests;

namespace {

/// An address, modulo the size of the address space.
struct Point {
  ExprRef Base;
  Polynomial Offset;
  bool operator==(const Point &Other) const {
    return sameExpr(Base, Other.Base) && Offset == Other.Offset;
  }
};

struct Gap {
  Point From, To;
  Polynomial Size;
};

class Guard {
public:
  explicit Guard(Space &In)
      : In(In), Word(Type::integer(In.F.Target.PointerBits, false)) {}
  /// Takes in the next conjuncts. False if one is not understood or is unsafe.
  bool add(const ExprRef &Test);
  bool tests(const ExprRef &Condition);
  llvm::Error checkApart(const StmtRef &Subject, const Premise &Given);
  llvm::Error checkForwarded(const ForwardedCells &Subject);

private:
  llvm::Expected<Model> modelOf(const StmtRef &S) {
    return buildModel(In, withoutLast(S, epilogueOf(S)), Precision::Superset);
  }
  bool isTotal(const ExprRef &E) const;
  std::optional<Polynomial> residue(const ExprRef &E) const;
  std::optional<Point> point(const ExprRef &E) const;
  std::optional<Gap> gap(const Expr &Test) const;
  bool holds(const Gap &Range, const Reference &Ref, const Model &Nest);
  bool separates(const Reference &A, const Reference &B, const Model &Nest);

  Space &In;
  Type Word;
  std::vector<ExprRef> Conjuncts;
  std::vector<Gap> Gaps;
  /// For the model at hand.
  std::map<std::pair<const Gap *, const Reference *>, bool> Known;
};

} // namespace

bool Guard::isTotal(const ExprRef &E) const {
  switch (E->Kind) {
  case Op::Const:
  case Op::Addr:
    return true;
  case Op::Var:
    return In.isSet(E->Var);
  case Op::Eq:
  case Op::Ne:
  case Op::Lt:
  case Op::Le:
  case Op::Gt:
  case Op::Ge:
    return E->Args[0]->Ty.isInt() && isTotal(E->Args[0]) && isTotal(E->Args[1]);
  case Op::Add:
  case Op::Sub:
  case Op::Mul:
  case Op::Neg:
  case Op::Cast:
    return E->Ty.isInt() && (E->Kind == Op::Cast || mayWrap(*E)) &&
           llvm::all_of(E->Args, [&](const ExprRef &Arg) {
             return !Arg->Ty.isFloat() && isTotal(Arg);
           });
  default:
    return false;
  }
}

/// A polynomial that \p E is congruent to.
std::optional<Polynomial> Guard::residue(const ExprRef &E) const {
  return toPolynomial(
      E, [&](const Expr &Node, const Polynomial &) { return Node.Ty == Word; });
}

std::optional<Point> Guard::point(const ExprRef &E) const {
  if (E->Kind == Op::Cast && E->Args[0]->Ty.isPtr())
    return Point{E->Args[0], {}};
  if (E->Kind != Op::Add && E->Kind != Op::Sub)
    return std::nullopt;
  std::optional<Point> Start = point(E->Args[0]);
  std::optional<Polynomial> Move = residue(E->Args[1]);
  if (!Start || !Move)
    return std::nullopt;
  return Point{Start->Base,
               Start->Offset + *Move * (E->Kind == Op::Add ? 1 : -1)};
}

std::optional<Gap> Guard::gap(const Expr &Test) const {
  if (Test.Kind != Op::Ge || Test.Args[0]->Kind != Op::Sub ||
      Test.Args[0]->Ty != Word || !isTotal(Test.Args[0]) ||
      !isTotal(Test.Args[1]))
    return std::nullopt;
  std::optional<Point> To = point(Test.Args[0]->Args[0]);
  std::optional<Point> From = point(Test.Args[0]->Args[1]);
  std::optional<Polynomial> Size = residue(Test.Args[1]);
  if (!To || !From || !Size)
    return std::nullopt;
  return Gap{*From, *To, *Size};
}

bool Guard::add(const ExprRef &Test) {
  Conjuncts.push_back(Test);
  if (Test->Kind == Op::And)
    return add(Test->Args[0]) && add(Test->Args[1]);
  std::optional<Gap> Found = gap(*Test);
  if (Found) {
    Gaps.push_back(*Found);
    return In.Assumes.contains(assumption::FlatAddresses);
  }
  bool ReadsAddress = false;
  forEachExpr(Test, [&](const ExprRef &E) { ReadsAddress |= E->Ty.isPtr(); });
  if (ReadsAddress)
    return isTotal(Test) && In.Assumes.contains(assumption::FlatAddresses);
  return assumeOnEntry(In, Test) || isTotal(Test);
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
           In.isNonNegative(Start + Range.Size - First - Bytes, Ref.Where);
  };
  bool IsSized = Base->Obj && Base->Obj->Size && !Base->Obj->Aliased &&
                 *Base->Obj->Size <= INT64_MAX;
  return ((Ref.Offset && Spans(*Ref.Offset, Ref.Bytes)) ||
          (IsSized && Spans(0, int64_t(*Base->Obj->Size)))) &&
         In.isNonNegative(Polynomial(maxOf(Word)) - Range.Size, Ref.Where);
}

bool Guard::separates(const Reference &A, const Reference &B,
                      const Model &Nest) {
  auto Holds = [&](const Gap &Range, const Reference &Ref) {
    auto [Entry, IsNew] = Known.try_emplace({&Range, &Ref});
    if (IsNew)
      Entry->second = holds(Range, Ref, Nest);
    return Entry->second;
  };
  for (const Gap &Up : Gaps)
    for (const Gap &Down : Gaps)
      if (Up.To == Down.From && Down.To == Up.From && Holds(Up, A) &&
          Holds(Down, B))
        return true;
  return false;
}

static constexpr const char *Uncovered =
    "the overlap test does not cover every access";

llvm::Error Guard::checkApart(const StmtRef &Subject, const Premise &Given) {
  llvm::Expected<Model> Nest = modelOf(Subject);
  if (!Nest)
    return Nest.takeError();
  std::vector<Reference> References = referencesOf(In, *Nest);
  if (llvm::any_of(References, [](const Reference &R) { return !R.Base; }))
    return llvm::createStringError("an access goes through a computed pointer");
  Known.clear();
  for (const auto &[First, Second] : Given.Apart)
    for (const Reference &A : References)
      for (const Reference &B : References)
        if (sameExpr(A.Base, First) && sameExpr(B.Base, Second) &&
            !separates(A, B, *Nest))
          return llvm::createStringError(Uncovered);
  return llvm::Error::success();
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
                              const Premise &Given,
                              const Footprints &Subjects) {
  Guard Parts(In);
  if (!Given.Apart.empty() && !In.Assumes.contains(assumption::FlatAddresses))
    return llvm::createStringError("an overlap test needs flat addresses");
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
  return Given.Apart.empty() ? llvm::Error::success()
                             : Parts.checkApart(Subjects.Apart, Given);
}

Verdict proveGuard(const Function &F, const Context &Around,
                   const ExprRef &Test, const Premise &Given,
                   const Footprints &Subjects, const Assumptions &Assumes) {
  unsigned Depth = Subjects.Apart ? depthOf(Subjects.Apart) : 0;
  for (const ForwardedCells &Subject : Subjects.Forwarded)
    Depth = std::max(Depth, depthOf(Subject.Code));
  Space In(F, Around, Assumes, std::min(Depth, MaxDepth));
  return verdictOf(In, checkGuard(In, Test, Given, Subjects));
}

} // namespace loopcert
