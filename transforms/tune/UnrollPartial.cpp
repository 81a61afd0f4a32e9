// loop-unroll-partial. While its test is sure to pass several times more, a
// counted loop runs that many copies of its body at once. The loop as written
// then does the rest. The new test cannot overflow.

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/CountedLoop.h"
#include "transforms/rewrite/Jumps.h"
#include "transforms/rewrite/MergeUpdates.h"
#include "transforms/rewrite/Pack.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/syntax/FoldExpr.h"
#include "transforms/syntax/Size.h"
#include "transforms/syntax/Tokens.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

static constexpr size_t MaxWrappingAccesses = 4;

namespace {
/// How the copies of the body are arranged.
enum class Layout {
  InTurn,
  /// With the updates of each variable joined into one.
  Merged,
  /// With all stores last, so that a compiler can make vectors of them.
  Packed,
};

class Unroller {
public:
  Unroller(const LoopEditor &Loop, CountedLoop Counted, unsigned Factor,
           Layout How)
      : Loop(Loop), Shape(Counted.Shape), F(Loop.function()),
        Counted(std::move(Counted)), Factor(Factor), How(How) {}
  llvm::Expected<Proposal> run();

private:
  /// Whether the text of \p Read converts its pointer variable to another type.
  bool hidesCast(const ExprRef &Read) const {
    const Origin *Text = Read->Source.From;
    if (Text && Text->What == Origin::Kind::Place)
      return textOf(*Text).contains('(');
    return Read->Ty.isPtr() &&
           declaratorOf(Read, F) != declaratorOf(makeVar(F, Read->Var), F);
  }
  bool sortSteps();
  ExprRef advanced(const StmtRef &Step, int64_t Iterations) const;
  StmtRef copy(const StmtRef &Body, unsigned Index) const;
  StmtRef flagBreaks(const StmtRef &S, unsigned Depth) const;
  StmtRef bodyOfCopies();
  StmtRef underLimit(LoopShape Main) const;
  std::optional<int64_t> trips() const;

  LoopEditor Loop;
  /// The loop in counted form.
  const LoopShape Shape;
  const Function &F;
  CountedLoop Counted;
  unsigned Factor;
  Layout How;
  /// The steps that are made once for all copies, and after each.
  std::vector<StmtRef> Joint, Repeated;
  /// Tells the remainder loop of a `break`.
  ExprRef Flag;
};
} // namespace

/// The value that \p Step would have given its variable after so many
/// iterations.
ExprRef Unroller::advanced(const StmtRef &Step, int64_t Iterations) const {
  const Expr &Sum = *Step->Args[0];
  int64_t Amount = evaluate(Sum.Args[1], {})->getSExtValue() * Iterations;
  std::vector<ExprRef> Args = Sum.Args;
  Args[0] = makeVar(F, *Step->Var);
  Args[1] = makeInt(Sum.Ty.isPtr() ? F.Target.intType() : Sum.Ty, Amount);
  return makeOp(Sum.Kind, Sum.Ty, std::move(Args), Sum.Wraps);
}

/// `p[1]`, where p stands for `p + 2`, is `p[3]`.
static ExprRef withOneOffset(const ExprRef &E) {
  auto IsFixed = [](const ExprRef &Address) {
    return Address->Kind == Op::PtrAdd && !Address->Source.From &&
           Address->Args.size() == 3 && Address->Args[1]->Kind == Op::Const;
  };
  if (!IsFixed(E) || !IsFixed(E->Args[0]))
    return nullptr;
  const Expr &Inner = *E->Args[0];
  if (!sameExpr(Inner.Args[2], E->Args[2]) ||
      Inner.Args[1]->Ty != E->Args[1]->Ty)
    return nullptr;
  ExprRef Sum =
      makeConst(E->Args[1]->Ty, E->Args[1]->Value + Inner.Args[1]->Value);
  return withArgs(E, {Inner.Args[0], Sum, E->Args[2]});
}

StmtRef Unroller::copy(const StmtRef &Body, unsigned Index) const {
  if (Index == 0)
    return Body;
  Substitution Values;
  for (const StmtRef &Step : Joint)
    Values[*Step->Var] = advanced(Step, Index);
  bool DropsCast = false;
  forEachExpr(Body, [&](const ExprRef &E) {
    DropsCast |= E->Kind == Op::Var && Values.contains(E->Var) && hidesCast(E);
  });
  StmtRef Copy = DropsCast ? nullptr : substitute(Body, Values);
  return Copy ? rewriteExprs(Copy, withOneOffset) : nullptr;
}

/// False if the step does more than assign variables.
bool Unroller::sortSteps() {
  std::vector<StmtRef> Steps;
  bool IsPlain = true;
  forEachStmt(Shape.Step, [&](const StmtRef &S) {
    if (S->Kind == StmtKind::Seq || isBlank(S))
      return;
    IsPlain &= S->Kind == StmtKind::Assign && !isTemporary(F.Vars[*S->Var]) &&
               isMovable(S->Args[0], F);
    if (IsPlain)
      Steps.push_back(makeAssign(*S->Var, lifted(S->Args[0])));
  });

  std::set<VarId> Apart = assignedVariables(Shape.Body), Stepped;
  if (exitsTo(Shape.Body, 1) || jumpsAway(Shape.Body, false))
    Apart.insert(Loop.context().Around.Outputs.begin(),
                 Loop.context().Around.Outputs.end());
  for (const StmtRef &Step : Steps) {
    // A pointer that steps through a cast has another stride by itself.
    bool IsStride = matchIncrement(Step) && !hidesCast(Step->Args[0]->Args[0]);
    if (!IsStride)
      Apart.merge(readVariables(Step));
    if (!IsStride || !Stepped.insert(*Step->Var).second)
      Apart.insert(*Step->Var);
  }
  for (const StmtRef &Step : Steps) {
    Joint.push_back(Step);
    if (Apart.contains(*Step->Var) || !copy(Shape.Body, 1)) {
      Joint.pop_back();
      Repeated.push_back(Step);
    }
  }
  return IsPlain;
}

/// Sets the flag before each Exit of this \p Depth; null if that cannot be
/// written.
StmtRef Unroller::flagBreaks(const StmtRef &S, unsigned Depth) const {
  if (!exitsTo(S, Depth))
    return S;
  if (S->Kind == StmtKind::Exit || isWritten(S, Origin::Kind::Break)) {
    if (S->Source.From && !isReplaceable(S))
      return nullptr;
    return inPlaceOf(S, makeSeq({makeAssign(Flag->Var, makeInt(Flag->Ty, 1)),
                                 withSource(S, {S->Source.From})}));
  }
  std::vector<StmtRef> Kids = S->Kids;
  for (StmtRef &Kid : Kids) {
    Kid = flagBreaks(Kid, Depth + (S->Kind == StmtKind::Block));
    if (!Kid)
      return nullptr;
  }
  return withKids(S, std::move(Kids));
}

StmtRef Unroller::bodyOfCopies() {
  StmtRef Body = Shape.Body;
  if (exitsTo(Body, 0)) {
    Body = withoutBlock(Body);
    if (!Body)
      return nullptr;
    Body = shiftExits(Body, 1);
  }
  if (exitsTo(Body, 1)) {
    Flag = Loop.makeVariable("stopped", F.Target.intType(), "int @");
    Body = flagBreaks(Body, 1);
    if (!Body)
      return nullptr;
  }
  std::vector<StmtRef> List;
  for (unsigned Index = 0; Index < Factor; ++Index) {
    if (Index > 0)
      llvm::append_range(List, Repeated);
    List.push_back(copy(Body, Index));
    if (!List.back())
      return nullptr;
  }
  if (How == Layout::Merged)
    List = withUpdatesMerged(flattened(List), F);
  if (How != Layout::Packed)
    return makeSeq(std::move(List));
  return Repeated.empty() ? withStoresLast(Loop, List) : nullptr;
}

std::optional<int64_t> Unroller::trips() const {
  Algebra Math;
  if (!Counted.Start || Counted.Wraps)
    return std::nullopt;
  Polynomial End = Math.valueOf(Counted.Bound);
  std::optional<int64_t> Span =
      smallConstant(End - Math.valueOf(Counted.Start));
  if (!Span)
    return std::nullopt;
  int64_t Step = std::abs(Counted.Stride);
  int64_t Length = (Counted.Stride > 0 ? *Span : -*Span) +
                   (Counted.Compare == Op::Le || Counted.Compare == Op::Ge);
  return (Length + Step - 1) / Step;
}

/// Runs \p Main while the counter is that far from the bound.
StmtRef Unroller::underLimit(LoopShape Main) const {
  Type Ty = Counted.Bound->Ty, Truth = F.Target.intType();
  bool Rises = Counted.Stride > 0;
  int64_t Reach = std::abs(Counted.Stride) * (Factor - 1);
  ExprRef Bound = lifted(Counted.Bound);
  ExprRef Limit =
      makeOp(Rises ? Op::Sub : Op::Add, Ty, {Bound, makeInt(Ty, Reach)},
             Ty.Signed && Loop.context().Language.SignedOverflowWraps);
  llvm::APInt Greatest = Ty.Signed ? llvm::APInt::getSignedMaxValue(Ty.Bits)
                                   : llvm::APInt::getMaxValue(Ty.Bits);
  ExprRef HasRoom =
      Rises ? makeOp(Op::Ge, Truth, {Bound, makeInt(Ty, Reach)})
            : makeOp(Op::Le, Truth, {Bound, makeConst(Ty, Greatest - Reach)});
  std::optional<llvm::APInt> Known = evaluate(HasRoom, {});
  std::vector<StmtRef> List;
  if (!Known || Known->isZero()) {
    ExprRef Var = Loop.makeVariable(nameOf(F.Vars[Counted.Counter]) + "_end",
                                    Ty, declaratorOf(Ty, F.Target));
    List.push_back(declare(Var->Var, std::exchange(Limit, Var)));
  }
  Op Compare = Counted.Compare != Op::Ne ? Counted.Compare
               : Rises                   ? Op::Lt
                                         : Op::Gt;
  Main.Condition = makeOp(Compare, Truth, {lifted(Counted.Tested), Limit});
  if (List.empty())
    return buildLoop(Main);
  List.push_back(buildLoop(Main));
  return makeGuard(HasRoom, makeSeq(std::move(List)));
}

llvm::Expected<Proposal> Unroller::run() {
  std::optional<int64_t> Trips = trips();
  while (Trips && Factor > 2 && *Trips / 2 < Factor && How != Layout::Packed)
    Factor /= 2;
  if (Trips && *Trips / 2 < Factor)
    return llvm::createStringError("it runs too few times");
  if (!sortSteps())
    return llvm::createStringError("its step does more than assign variables");

  LoopShape Rest = Loop.Shape;
  Rest.Init = nullptr;
  Rest.ScopeEnds.clear();
  changeNote(Rest, [&](LoopNote &Note) {
    Note.Copies *= Factor + 1;
    Note.Sealed = true;
  });
  LoopShape Main = Rest;
  Main.TestEffects.clear();
  Main.Body = bodyOfCopies();
  if (!Main.Body)
    return llvm::createStringError(
        How == Layout::Packed
            ? ""
            : "the jumps in its body cannot be written in each copy");
  std::vector<StmtRef> Steps;
  Steps.reserve(Joint.size() + Repeated.size());
  for (const StmtRef &Step : Joint)
    Steps.push_back(makeAssign(*Step->Var, advanced(Step, Factor)));
  llvm::append_range(Steps, Repeated);
  Main.Step = makeSeq(std::move(Steps));
  changeNote(Main, [&](LoopNote &Note) { Note.Pace.Stride = Factor; });
  changeNote(Rest, [](LoopNote &Note) { Note.Pace.Resumes = true; });

  std::vector<StmtRef> List = {Shape.Init, underLimit(Main), buildLoop(Rest)};
  if (Flag) {
    List.insert(List.begin(), declare(Flag->Var, makeInt(Flag->Ty, 0)));
    List.back() = makeGuard(negate(Flag, F), List.back());
  }
  llvm::append_range(List, Shape.ScopeEnds);
  Loop.Assumes.merge(Counted.Assumes);
  return Proposal{makeSeq(std::move(List)),
                  "loop can run " + std::to_string(Factor) +
                      " iterations at a time",
                  Loop.Assumes};
}

/// As many copies as the limits allow; 1 for none.
static unsigned factorFor(const LoopEditor &Loop, Layout How) {
  unsigned Size = sizeOf(Loop.Shape.Body), Factor = 4;
  if (How == Layout::Packed) {
    Factor = Size <= Loop.limits().PackedSize ? lanesOf(Loop) : 1;
    Factor = Size * Factor <= Loop.limits().PackedSize ? Factor : 1;
  } else if (Loop.context().Language.SignedOverflowWraps &&
             Loop.accesses().all().size() > MaxWrappingAccesses) {
    // The solver would have to rule out a wrap for each access of each copy.
    return 1;
  } else {
    while (Factor > 1 && Size * Factor > Loop.limits().PartlyUnrolledSize)
      Factor /= 2;
  }
  bool Fits =
      Size * (Factor + 1) * noteOf(Loop.Shape).Copies <= Limits::TotalSize;
  return Fits ? Factor : 1;
}

/// The variable of a test `n--` or `n-- > 0`.
static std::optional<VarId> countedDownBy(const LoopShape &Shape) {
  const std::vector<StmtRef> &Effects = Shape.TestEffects;
  if (Effects.size() != 2 || Effects[0]->Kind != StmtKind::Assign ||
      Effects[0]->Args[0]->Kind != Op::Var || !Effects[0]->Args[0]->Ty.isInt())
    return std::nullopt;
  VarId Counter = Effects[0]->Args[0]->Var;
  ExprRef Tested = Shape.Condition;
  if (Tested->Kind == Op::Gt || Tested->Kind == Op::Ne)
    if (auto Bound = evaluate(Tested->Args[1], {}); Bound && Bound->isZero())
      Tested = Tested->Args[0];
  const ExprRef &Next = Effects[1]->Args.empty() ? Tested : Effects[1]->Args[0];
  bool CountsDown = Effects[1]->Var == Counter && Next->Kind == Op::Sub &&
                    evaluate(Next->Args[1], {}) == 1;
  return CountsDown && Tested->Kind == Op::Var && Tested->Var == Effects[0]->Var
             ? std::optional(Counter)
             : std::nullopt;
}

/// Spells out the test of `while (n)` or `while (n--)`, as far as it matters
/// while several iterations are left.
static LoopShape inCountedForm(LoopShape Shape, const Function &F) {
  if (!Shape.TestsFirst || !Shape.Condition)
    return Shape;
  auto Compared = [&](Op Kind, VarId Var) {
    return makeOp(Kind, F.Target.intType(),
                  {makeVar(F, Var), makeInt(F.Vars[Var].Ty, 0)});
  };
  std::optional<VarId> Counter = countedDownBy(Shape);
  if (Counter &&
      !readVariables(makeSeq({Shape.Body, Shape.Step})).contains(*Counter) &&
      !exitsTo(Shape.Body, 1) && !jumpsAway(Shape.Body, false)) {
    Type Ty = F.Vars[*Counter].Ty;
    ExprRef Less = makeOp(Op::Sub, Ty, {makeVar(F, *Counter), makeInt(Ty, 1)},
                          Shape.TestEffects[1]->Args[0]->Wraps);
    Shape.Step = makeSeq({makeAssign(*Counter, Less), Shape.Step});
    Shape.Condition = Compared(Op::Gt, *Counter);
    Shape.TestEffects.clear();
  } else if (Shape.Condition->Kind == Op::Var && Shape.Condition->Ty.isInt()) {
    Shape.Condition = Compared(Op::Ne, Shape.Condition->Var);
  }
  return Shape;
}

static Answer unrollPartly(const StmtRef &Written, const PassContext &Ctx) {
  const Limits &Growth = Ctx.limits();
  if (Growth.PartlyUnrolledSize + Growth.PackedSize == 0 ||
      loopsOf(Written).size() > 1)
    return {};
  for (const std::string &Why : {whyNotUnroll(Written), whyNotEdit(Written)})
    if (!Why.empty())
      return Answer::decline(Why);
  LoopEditor Loop(Written, Ctx);
  Loop.moveStepsToHeader();
  const LoopShape &Shape = Loop.Shape;
  // Calls and searches are seldom worth the code that their copies take.
  if (sizeOf(Shape.Body) == 0 ||
      (!Growth.IsExhaustive && (!silent(Shape.Body) || exitsTo(Shape.Body, 1))))
    return {};
  llvm::Expected<CountedLoop> Counted =
      matchCountedLoop(buildLoop(inCountedForm(Shape, Ctx.F)), Ctx);
  if (!Counted)
    return Answer::decline(llvm::toString(Counted.takeError()));

  bool Rises = Counted->Compare == Op::Lt || Counted->Compare == Op::Le;
  Type Ty = Counted->Bound->Ty;
  if ((Counted->Compare != Op::Ne && Rises != (Counted->Stride > 0)) ||
      std::abs(Counted->Stride) > 1024 ||
      Ctx.F.Vars[Counted->Counter].Ty.Bits < Ctx.F.Target.IntBits ||
      (Counted->Tested->Kind != Op::Var &&
       (Counted->Wraps || Ty.Bits < Ctx.F.Vars[Counted->Counter].Ty.Bits)) ||
      declaratorOf(Ty, Ctx.F.Target).empty())
    return Answer::decline("its counter may wrap around");
  if (!isMovable(Counted->Bound, Ctx.F) || !isMovable(Counted->Tested, Ctx.F))
    return Answer::decline("its test is a part of a macro");

  Answer Offered;
  for (Layout How : {Layout::InTurn, Layout::Merged, Layout::Packed}) {
    NameScope Names(Ctx.Variables);
    if (unsigned Factor = factorFor(Loop, How); Factor > 1)
      Offered.add(Unroller(Loop, *Counted, Factor, How).run());
    else if (How == Layout::InTurn && Growth.PartlyUnrolledSize > 0)
      Offered.Reason = "its body is too large";
  }
  return Offered;
}

extern const Pass UnrollPartialPass = {
    .Check = {"loop-unroll-partial",
              "Runs several iterations at a time, with a remainder loop"},
    .Run = unrollPartly};

} // namespace loopcert::transforms
