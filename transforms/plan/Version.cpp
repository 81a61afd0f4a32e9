// loop-version. Designs a run-time test that the arrays of a nest are apart,
// that its subscripts stay in their rows, and that its sizes are too small to
// wrap. Later steps take that for granted, and the nest as written stays for
// the case that the test fails.

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/References.h"
#include "transforms/analysis/NestAccesses.h"
#include "transforms/framework/Pass.h"
#include "transforms/syntax/Size.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

static constexpr size_t MaxPairs = 32;
static constexpr int64_t FewestTrips = 8;

namespace {

/// The bytes that a nest reaches from one base: from Begin up to End.
struct Extent {
  ExprRef Base;
  bool IsWritten = false;
  std::optional<Polynomial> Begin, End;
};

/// What the test asks of one variable.
struct VariableRange {
  int64_t Least = 0;
  /// It must be below 2 to this power.
  unsigned Bits = 64;
  bool ComesFirst = false;
};

class Designer {
public:
  Designer(const StmtRef &Nest, const PassContext &Ctx)
      : Nest(Nest), Ctx(Ctx), Assigned(assignedVariables(Nest)),
        Accesses(accessesOf(Nest)),
        Word(Type::integer(Ctx.F.Target.PointerBits, false)) {}
  llvm::Expected<Proposal> run();

private:
  bool isInvariant(const Polynomial &P) const;
  void limit(const Polynomial &P, unsigned Bits);
  void limitWrapping();
  void excludeShortRuns();
  void keepInRow(const NestAccess &Cell);
  std::vector<Extent> extents() const;
  llvm::Error separate(const Extent &A, const Extent &B);
  ExprRef spell(const Polynomial &P, Type Ty, ExprRef Sum = nullptr) const;
  ExprRef compare(Op Kind, const ExprRef &A, const ExprRef &B) const {
    return makeOp(Kind, Ctx.F.Target.intType(), {A, B});
  }
  std::vector<ExprRef> limitTests() const;

  const StmtRef &Nest;
  const PassContext &Ctx;
  std::set<VarId> Assigned;
  std::vector<NestAccess> Accesses;
  Type Word;
  std::map<VarId, VariableRange> Limited;
  std::vector<ExprRef> RowTests, Gaps;
  RunTimeTest Result;
  Assumptions Assumes;
};

} // namespace

bool Designer::isInvariant(const Polynomial &P) const {
  return llvm::none_of(Assigned, [&](VarId Var) { return P.mentions(Var); });
}

/// Keeps each product of \p P positive and within \p Bits.
void Designer::limit(const Polynomial &P, unsigned Bits) {
  for (const auto &[Product, Coefficient] : P.terms()) {
    unsigned Room = Bits;
    for (Number Rest = abs(Coefficient); Rest > 1 && Room > 8; Rest /= 2)
      --Room;
    for (VarId Var : Product)
      Limited[Var].Bits =
          std::min<unsigned>(Limited[Var].Bits, (Room - 2) / Product.size());
  }
}

void Designer::limitWrapping() {
  for (const NestAccess &Cell : Accesses) {
    forEachExpr(Cell.Pointer, [&](const ExprRef &E) {
      if (E->Args.empty() || E->Kind == Op::Bounded)
        return;
      std::optional<Polynomial> Value = idealValue(E);
      if (Value && nests::mayWrap(*E) && Value->degree() > 1)
        if (auto Greatest = Cell.extreme(*Value, true);
            Greatest && isInvariant(*Greatest))
          limit(*Greatest, E->Ty.Bits);
    });
  }
  for (const Path &Place : loopPaths(Nest)) {
    std::optional<ForLoop> Loop = asForLoop(stmtAt(Nest, Place));
    std::optional<Polynomial> Bound =
        Loop && Loop->Bound ? idealValue(Loop->Bound) : std::nullopt;
    if (!Bound || !isInvariant(*Bound) ||
        (Loop->Tested->Ty.Signed && !Loop->Wraps &&
         Loop->Counter->Ty.Bits < Ctx.F.Target.LongLongBits))
      continue;
    limit(*Bound, std::min(Loop->Counter->Ty.Bits, Loop->Bound->Ty.Bits));
    auto Constant = Bound->terms().find({});
    if (Constant != Bound->terms().end() && Constant->second < 0 &&
        Constant->second > -INT16_MAX)
      for (VarId Var : readVariables(Loop->Bound))
        Limited[Var].Least =
            std::max(Limited[Var].Least, int64_t(-Constant->second));
  }
}

/// A single loop that runs only a few times cannot pay for the rest of the
/// test, so its bound is tested first.
void Designer::excludeShortRuns() {
  std::optional<ForLoop> Loop = asForLoop(Nest);
  if (!Loop || !Loop->Start || !Loop->Bound || nests::depthOf(Nest) > 1 ||
      Ctx.limits().IsExhaustive)
    return;
  std::optional<Polynomial> First = idealValue(Loop->Start),
                            Last = idealValue(Loop->Bound);
  if (!First || !Last)
    return;
  Polynomial Range = (*Last - *First) * (Loop->Stride > 0 ? 1 : -1);
  for (auto &[Var, Allowed] : Limited)
    if (auto Excess = smallConstant(Range - Polynomial::variable(Var));
        Excess && std::abs(*Excess) < 64) {
      Allowed.Least = std::max(Allowed.Least, FewestTrips - *Excess);
      Allowed.ComesFirst = true;
    }
}

/// Whether \p P is not negative where each variable is at least one.
static bool looksNonNegative(const Polynomial &P) {
  Polynomial Shifted;
  for (const auto &[Product, Coefficient] : P.terms()) {
    Polynomial Term = Coefficient;
    for (VarId Var : Product)
      Term = Term * (Polynomial::variable(Var) + 1);
    Shifted = Shifted + Term;
  }
  return llvm::all_of(Shifted.terms(), [](auto &T) { return T.second > 0; });
}

/// For `a[i * stride + j]`, tests that the last `j` is below `stride`.
void Designer::keepInRow(const NestAccess &Cell) {
  bool HasBounds = false;
  forEachExpr(Cell.Pointer,
              [&](const ExprRef &E) { HasBounds |= E->Kind == Op::Bounded; });
  if (HasBounds || !Cell.Offset || Cell.Offset->degree() != 2)
    return;
  for (const auto &[Product, Coefficient] : Cell.Offset->terms()) {
    if (Product.size() != 2 ||
        Assigned.contains(Product[0]) == Assigned.contains(Product[1]))
      continue;
    VarId Stride = Product[Assigned.contains(Product[0])];
    auto [Rows, Column] = Cell.Offset->split({Stride});
    std::optional<Polynomial> Last = Cell.extreme(Column, true);
    if (!Last || Last->degree() > 1 || !isInvariant(*Last))
      continue;
    Polynomial Slack =
        Polynomial(Rows.content(), {Stride}) - *Last - Cell.Ty.bytes();
    if (Slack.degree() == 0 ||
        (!Slack.mentions(Stride) && looksNonNegative(Slack)))
      continue;
    Slack = Slack.dividedBy(Slack.content());
    Type Signed = Type::integer(Word.Bits, true);
    limit(Slack, Word.Bits - 1);
    ExprRef Test = compare(Op::Ge, spell(Slack, Signed), makeInt(Signed, 0));
    if (llvm::none_of(RowTests, [&](auto &T) { return sameExpr(T, Test); }))
      RowTests.push_back(Test);
  }
}

/// No less than either, where variables are positive.
static Polynomial greaterOf(const Polynomial &A, const Polynomial &B) {
  if (looksNonNegative(A - B))
    return A;
  Polynomial Excess = B - A, Result = A;
  if (looksNonNegative(Excess))
    return B;
  for (const auto &[Product, Coefficient] : Excess.terms())
    if (Coefficient > 0)
      Result = Result + Polynomial(Coefficient, Product);
  return Result;
}

std::vector<Extent> Designer::extents() const {
  std::vector<Extent> All;
  for (const NestAccess &Cell : Accesses) {
    Extent Own{Cell.Base, Cell.Writes, {}, {}};
    if (Cell.Offset) {
      Own.Begin = Cell.extreme(*Cell.Offset, false);
      Own.End = Cell.extreme(*Cell.Offset + Cell.Slack + Cell.Ty.bytes(), true);
    }
    if (const ObjectRef &Obj = Cell.Base->Obj; Obj && Obj->Size) {
      Own.Begin = 0;
      Own.End = int64_t(*Obj->Size);
    }
    auto Known = llvm::find_if(
        All, [&](const Extent &E) { return sameExpr(E.Base, Cell.Base); });
    if (Known == All.end()) {
      All.push_back(Own);
      continue;
    }
    Known->IsWritten |= Cell.Writes;
    if (Known->Begin && Known->End && Own.Begin && Own.End) {
      Known->Begin = greaterOf(*Known->Begin * -1, *Own.Begin * -1) * -1;
      Known->End = greaterOf(*Known->End, *Own.End);
    } else {
      Known->Begin.reset();
    }
  }
  return All;
}

ExprRef Designer::spell(const Polynomial &P, Type Ty, ExprRef Sum) const {
  bool Wraps = Ty.Signed && Ctx.Language.SignedOverflowWraps;
  for (bool Adds : {true, false})
    for (const auto &[Product, Coefficient] : llvm::reverse(P.terms())) {
      if ((Coefficient > 0) != Adds)
        continue;
      ExprRef Term;
      auto Times = [&](const ExprRef &Factor) {
        Term = Term ? makeOp(Op::Mul, Ty, {Term, Factor}, Wraps) : Factor;
      };
      for (VarId Var : Product)
        Times(makeCast(Ty, makeVar(Ctx.F, Var)));
      if (!Term || abs(Coefficient) != 1)
        Times(makeInt(Ty, int64_t(abs(Coefficient) % INT64_MAX)));
      if (!Sum && Adds)
        Sum = Term;
      else
        Sum = makeOp(Adds ? Op::Add : Op::Sub, Ty,
                     {Sum ? Sum : makeInt(Ty, 0), Term}, Wraps);
    }
  return Sum ? Sum : makeInt(Ty, 0);
}

llvm::Error Designer::separate(const Extent &A, const Extent &B) {
  if (Ctx.Language.AddressType.empty() ||
      !Ctx.Allowed.contains(assumption::FlatAddresses))
    return llvm::createStringError("");
  std::vector<ExprRef> Starts, Sizes;
  for (const Extent *Range : {&A, &B}) {
    bool IsFixed =
        Range->Base->Kind == Op::Addr ||
        (Range->Base->Kind == Op::Var && !Assigned.contains(Range->Base->Var));
    if (!IsFixed || !Range->Begin || !Range->End ||
        !isInvariant(*Range->Begin) || !isInvariant(*Range->End))
      return llvm::createStringError("the extent of " +
                                     quote(Range->Base, Ctx.F) +
                                     " is not known before the loop");
    Polynomial Size = *Range->End - *Range->Begin;
    limit(Size, Word.Bits);
    limit(*Range->Begin, Word.Bits);
    for (const auto &[Product, Coefficient] : Size.terms())
      for (VarId Var : Product)
        if (Coefficient > 0)
          Limited[Var].Least = std::max<int64_t>(Limited[Var].Least, 1);
    ExprRef Base = Range->Base->Kind == Op::Var
                       ? makeVar(Ctx.F, Range->Base->Var)
                       : withSource(Range->Base, {Range->Base->Source.From});
    Starts.push_back(spell(*Range->Begin, Word, makeCast(Word, Base)));
    Sizes.push_back(spell(Size, Word));
  }
  for (unsigned From : {0, 1})
    Gaps.push_back(
        compare(Op::Ge, makeOp(Op::Sub, Word, {Starts[1 - From], Starts[From]}),
                Sizes[From]));
  Result.Given.Apart.emplace_back(A.Base, B.Base);
  Assumes.insert(assumption::FlatAddresses);
  return llvm::Error::success();
}

std::vector<ExprRef> Designer::limitTests() const {
  std::vector<ExprRef> Tests;
  for (const auto &[Var, Range] : Limited) {
    ExprRef Value = makeVar(Ctx.F, Var);
    unsigned Bits = Value->Ty.Bits - Value->Ty.Signed;
    if (Value->Ty.Bits < Ctx.F.Target.IntBits)
      Value = makeCast(Ctx.F.Target.intType(), Value);
    if (Range.Least > 0 || Ctx.F.Vars[Var].Ty.Signed)
      Tests.insert(Range.ComesFirst ? Tests.begin() : Tests.end(),
                   compare(Op::Ge, Value, makeInt(Value->Ty, Range.Least)));
    if (Range.Bits < Bits)
      Tests.push_back(
          compare(Op::Lt, Value, makeInt(Value->Ty, int64_t(1) << Range.Bits)));
  }
  return Tests;
}

llvm::Expected<Proposal> Designer::run() {
  std::vector<Extent> All = extents();
  for (auto [Index, A] : llvm::enumerate(All))
    for (const Extent &B : llvm::drop_begin(All, Index + 1)) {
      auto IsNamed = [](const Extent &E) { return E.Base->Args.empty(); };
      std::optional<std::string> Ground =
          IsNamed(A) && IsNamed(B)
              ? nests::basesApart(Ctx.Around, A.Base, B.Base)
              : std::nullopt;
      if ((!A.IsWritten && !B.IsWritten) ||
          (Ground && (Ground->empty() || Ctx.Allowed.contains(*Ground))))
        continue;
      if (Result.Given.Apart.size() == MaxPairs)
        return llvm::createStringError("too many arrays may overlap");
      if (llvm::Error Obstacle = separate(A, B))
        return Obstacle;
    }
  limitWrapping();
  excludeShortRuns();
  for (const NestAccess &Cell : Accesses)
    if (llvm::any_of(All, [&](const Extent &E) {
          return E.IsWritten && sameExpr(E.Base, Cell.Base);
        }))
      keepInRow(Cell);

  Result.Given.Holds = limitTests();
  llvm::append_range(Result.Given.Holds, RowTests);
  for (const ExprRef &Part : llvm::concat<ExprRef>(Result.Given.Holds, Gaps))
    Result.Condition =
        Result.Condition ? compare(Op::And, Result.Condition, Part) : Part;
  bool IsConfigured = false;
  forEachExpr(Nest, [&](const ExprRef &E) {
    IsConfigured |= E->Source.From && E->Source.From->Configured;
  });
  if (Result.Condition && IsConfigured)
    return llvm::createStringError(
        "the arrays may have other sizes or types in "
        "another build; see --single-config");
  if (Result.Condition && !isMovable(Result.Condition, Ctx.F))
    return llvm::createStringError(
        "the sizes of the arrays cannot be written in a run-time test");
  if (!Result.Condition)
    return llvm::createStringError("");
  return Proposal{
      .Result = Nest,
      .Message = Result.Given.Apart.empty()
                     ? "loop can be versioned on the sizes of its arrays"
                     : "loop can be versioned on whether its arrays overlap",
      .Assumes = Assumes,
      .Test = Result};
}

static Answer versionNest(const StmtRef &Nest, const PassContext &Ctx) {
  Answer Offered;
  Offered.add(Designer(Nest, Ctx).run());
  if (Offered.Proposals.empty())
    return Offered;
  if (std::string Why = whyNotCopy(Nest); !Why.empty())
    return Answer::decline(Why);
  return 2 * sizeOf(Nest) > Limits::TotalSize
             ? Answer::decline("the nest is too large")
             : Offered;
}

extern const Pass VersionPass = {
    .Check = {"loop-version", "Tests once whether arrays overlap, and keeps "
                              "the original loop in case they do"},
    .Run = versionNest,
    .ProvedBy = Witness::Rule::Versioning};

} // namespace loopcert::transforms
