#include "transforms/rewrite/Interior.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Predicates.h"
#include "transforms/analysis/ForLoop.h"
#include "transforms/rewrite/Jumps.h"
#include "transforms/rewrite/Plain.h"
#include "transforms/syntax/ControlFlow.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/syntax/FoldExpr.h"
#include "transforms/syntax/LoopNote.h"
#include "transforms/syntax/Messages.h"
#include "transforms/syntax/Provenance.h"
#include "transforms/syntax/Statements.h"

namespace loopcert::transforms {

/// The part of a loop's iterations that lies on one side of its interior.
static constexpr double BorderShare = 0.01;

Interior::Interior(const PassContext &Ctx)
    : Forms(Ctx), Ctx(Ctx), Spelling(Ctx.respeller()),
      Assigned(assignedVariables(Ctx.Nest)) {}

/// With each counter in the middle of its range, the sizes of the outermost
/// loops large, and other inputs small.
double Interior::typical(const Polynomial &P) const {
  constexpr double Large = 1000, Small = 5;
  auto ValueOf = [&](VarId Var) {
    for (const Level &Own : Levels)
      if (Own.Range.Var == Var)
        return (typical(*Own.Range.Least) + typical(*Own.Range.Greatest)) / 2;
    // An inner loop is the shorter, as a rule.
    for (auto [Index, Own] : llvm::enumerate(Levels))
      if (Own.Range.Greatest->mentions(Var) && !Own.Range.Least->mentions(Var))
        return Index > 0 && Index + 1 == Levels.size() ? Large / 10 : Large;
    return Small;
  };
  double Sum = 0;
  for (const auto &[Product, Coefficient] : P.terms()) {
    double Term = double(int64_t(
        std::clamp(Coefficient, Number(-INT32_MAX), Number(INT32_MAX))));
    for (VarId Var : Product)
      Term *= ValueOf(Var);
    Sum += Term;
  }
  return Sum;
}

static std::vector<CounterRange> rangesOf(const auto &Levels) {
  std::vector<CounterRange> Ranges;
  Ranges.reserve(Levels.size());
  for (const auto &Own : Levels)
    Ranges.push_back(Own.Range);
  return Ranges;
}

/// Whether the ranges and windows so far keep \p P from being negative.
bool Interior::holdsThroughout(const Polynomial &P) const {
  std::optional<Polynomial> Least = extremeOf(P, rangesOf(Levels), false);
  return Least && smallConstant(*Least).value_or(-1) >= 0;
}

/// Narrows the window of one loop, the outermost that serves, to where \p P is
/// not negative.
bool Interior::narrow(const Polynomial &P) {
  std::vector<CounterRange> Inner = rangesOf(Levels);
  for (auto [Index, Own] : llvm::enumerate(Levels)) {
    std::optional<Polynomial> Least =
        extremeOf(P, llvm::ArrayRef(Inner).drop_front(Index + 1), false);
    if (!Least || !Own.MaySplit)
      continue;
    auto [Factor, Rest] = Least->split({Own.Range.Var});
    bool IsLower = Factor == Polynomial(1);
    auto IsOuter = [&](VarId Var) {
      return !Assigned.contains(Var) ||
             llvm::any_of(
                 llvm::ArrayRef(Levels).take_front(Index),
                 [&](const Level &Outer) { return Outer.Range.Var == Var; });
    };
    if ((!IsLower && Factor != Polynomial(-1)) ||
        !llvm::all_of(variablesOf(Rest), IsOuter))
      continue;
    Polynomial Edge = IsLower ? Rest * -1 : Rest + 1;
    // A window that leaves little of an outer loop is no use.
    double Share =
        (typical(Edge) - typical(*Own.Range.Least)) /
        std::max(1.0, typical(*Own.Range.Greatest - *Own.Range.Least));
    if (Index + 1 < Levels.size() && (IsLower ? Share > 0.7 : Share < 0.3))
      continue;
    std::optional<Polynomial> &Old = IsLower ? Own.Inside.Low : Own.Inside.High;
    std::optional<int64_t> Further =
        Old ? smallConstant((Edge - *Old) * (IsLower ? 1 : -1)) : 1;
    if (!Further || (Own.IsAbove && *Further > 0))
      continue;
    if (*Further > 0)
      Old = Edge;
    return true;
  }
  return false;
}

/// Makes sure that \p Value is not negative. A cold path is kept out by a test
/// before the nest.
bool Interior::secure(const SymbolicValue &Value, bool IsCold) {
  ClosedForms Trial = Forms;
  for (const Level &Own : Levels)
    Trial.enter(Own.Range);
  SymbolicValue Needs = Value;
  // The window keeps an unsigned difference from wrapping, if anything does.
  bool MayGoNegative = llvm::any_of(Needs.Fits, [&](const auto &Fit) {
    return !Fit.second.Signed && !looksNonNegative(Fit.first) &&
           !holdsThroughout(Fit.first);
  });
  if (MayGoNegative || !Trial.establish(Needs) ||
      !(holdsThroughout(Value.Exact) ||
        (IsCold ? Trial.requireNonNegative(Value.Exact) : narrow(Value.Exact))))
    return false;
  Forms.Test = Trial.Test;
  return true;
}

/// The outcome of \p Test in the interior. \p Usual is given if the other one
/// is cold.
std::optional<bool> Interior::decide(const ExprRef &Test,
                                     std::optional<bool> Usual) {
  if (std::optional<llvm::APInt> Value = evaluate(Test, {}))
    return !Value->isZero();
  if (Test->Kind == Op::Not) {
    std::optional<bool> Inner =
        decide(Test->Args[0], Usual ? std::optional(!*Usual) : std::nullopt);
    return Inner ? std::optional(!*Inner) : std::nullopt;
  }
  if (Test->Kind == Op::And || Test->Kind == Op::Or) {
    bool GoesOn = Test->Kind == Op::And;
    std::optional<bool> First =
        decide(Test->Args[0], Usual == GoesOn ? Usual : std::nullopt);
    return First == GoesOn ? decide(Test->Args[1], Usual) : First;
  }
  // As `__builtin_expect` leaves it.
  if (Test->Kind == Op::Cast && Test->Args[0]->Ty.isInt() &&
      Test->Args[0]->Ty.Bits <= Test->Ty.Bits)
    return decide(Test->Args[0], Usual);
  bool Compares = mirrorOf(Test->Kind).has_value();
  ExprRef Operand = Compares ? Test->Args[0] : Test;
  Op Compare = Compares ? Test->Kind : Op::Ne;
  std::optional<SymbolicValue> Gap =
      Operand->Ty.isInt() ? Known.valueOf(Operand) : std::nullopt;
  std::optional<SymbolicValue> Right =
      Compares ? Known.valueOf(Test->Args[1]) : SymbolicValue();
  if (!Gap || !Right)
    return std::nullopt;
  Gap->needs(*Right);
  Gap->Exact = Gap->Exact - Right->Exact;
  if (Gap->Exact.degree() > 1 ||
      (!Usual && llvm::none_of(Levels, [&](const Level &Own) {
        return Gap->Exact.mentions(Own.Range.Var);
      })))
    return std::nullopt;
  bool IsEquality = Compare == Op::Eq || Compare == Op::Ne,
       IsLess = Compare == Op::Lt || Compare == Op::Le;
  if (IsEquality && Usual == (Compare == Op::Eq))
    return std::nullopt;
  // Which side of the comparison the interior is on.
  bool IsAbove =
      Usual && !IsEquality ? *Usual != IsLess : typical(Gap->Exact) > 0;
  for (const Level &Own : Levels)
    if (Own.IsAbove && !IsEquality && Gap->Exact.mentions(Own.Range.Var))
      IsAbove = Gap->Exact.split({Own.Range.Var}).first == Polynomial(1);
  bool AllowsZero = IsAbove ? Compare == Op::Lt || Compare == Op::Ge
                            : Compare == Op::Le || Compare == Op::Gt;
  Gap->Exact = Gap->Exact * (IsAbove ? 1 : -1) - !AllowsZero;
  if (!secure(*Gap, Usual.has_value()))
    return std::nullopt;
  Folded.push_back(quote(Test, Ctx.F));
  return IsEquality ? Compare == Op::Ne : IsAbove != IsLess;
}

/// `(head + k) % n` is `head + k` up to some k, and `head + k - n` from there.
ExprRef Interior::foldRemainder(const ExprRef &E) {
  std::optional<SymbolicValue> Dividend = Known.valueOf(E->Args[0]),
                               Divisor = Known.valueOf(E->Args[1]);
  if (Levels.empty() || !Dividend || !Divisor)
    return nullptr;
  Level &Own = Levels.back();
  auto [Factor, Offset] = Dividend->Exact.split({Own.Range.Var});
  Polynomial Last = Offset + *Own.Range.Greatest,
             Edge = Divisor->Exact - Offset;
  // With a fixed offset and a length of its own, the loop goes round many
  // times.
  bool GoesRoundOnce =
      Offset.degree() > 0 || (Last - Divisor->Exact).degree() == 0;
  if (Factor != Polynomial(1) || !GoesRoundOnce || !Own.MaySplit ||
      (Own.Inside.High && *Own.Inside.High != Edge) ||
      !Forms.Test.isFixed(Edge))
    return nullptr;
  ClosedForms Trial = Forms;
  for (const Level &Outer : Levels)
    Trial.enter(Outer.Range);
  Dividend->needs(*Divisor);
  Dividend->NonNegative.insert(
      Dividend->NonNegative.end(),
      {Dividend->Exact, Divisor->Exact - 1, Divisor->Exact * 2 - Last - 1});
  Dividend->Exact = Dividend->Exact - (Own.IsAbove ? Divisor->Exact : 0);
  ExprRef Value = Trial.integer(*Dividend);
  if (!Value)
    return nullptr;
  Forms.Test = Trial.Test;
  if (!Own.IsAbove)
    Own.Inside.High = Edge;
  Own.Inside.IsTwoSided = true;
  Folded.push_back(quote(E, Ctx.F));
  // The operands keep their own text and type.
  ExprRef Sum = lifted(E->Args[0]);
  return Own.IsAbove ? makeOp(Op::Sub, E->Ty, {Sum, lifted(E->Args[1])},
                              E->Ty.Signed && Ctx.Language.SignedOverflowWraps)
                     : Sum;
}

ExprRef Interior::fold(const ExprRef &E) {
  ExprRef Result = Spelling.rewrite(E, [&](const ExprRef &Part) -> ExprRef {
    if (Part->Kind == Op::Rem)
      return foldRemainder(Part);
    if (Part->Kind != Op::Select && Part->Kind != Op::And &&
        Part->Kind != Op::Or)
      return nullptr;
    std::optional<bool> Outcome = decide(Part->Args[0], std::nullopt);
    if (!Outcome)
      return nullptr;
    if (Part->Kind == Op::Select)
      return fold(Part->Args[*Outcome ? 1 : 2]);
    if (*Outcome != (Part->Kind == Op::And))
      return makeInt(Part->Ty, *Outcome);
    ExprRef Rest = fold(Part->Args[1]);
    return mirrorOf(Rest->Kind)
               ? Rest
               : makeOp(Op::Ne, Part->Ty, {lifted(Rest), makeInt(Rest->Ty, 0)});
  });
  return Result ? Result : E;
}

/// Whether \p Arm ends in an error: a call that never returns, or a jump out of
/// the nest.
static bool isCold(const StmtRef &Arm) {
  std::vector<StmtRef> List = plainStatements(Arm);
  return !List.empty() && (neverReturns(*List.back()) ||
                           isWritten(List.back(), Origin::Kind::Return) ||
                           isWritten(List.back(), Origin::Kind::Goto));
}

StmtRef Interior::fold(const StmtRef &S) {
  if (S->Kind == StmtKind::Seq && S->Source.From) {
    Known.forget(assignedVariables(S));
    return S;
  }
  if (matchLoop(S))
    return foldLoop(S);
  if (S->Kind == StmtKind::If) {
    std::optional<bool> Usual;
    if (isCold(S->Kids[0]) != isCold(S->Kids[1]))
      Usual = isCold(S->Kids[1]);
    if (std::optional<bool> Outcome = decide(S->Args[0], Usual))
      return fold(S->Kids[*Outcome ? 0 : 1]);
  }
  std::vector<ExprRef> Args = S->Args;
  for (ExprRef &Arg : Args)
    Arg = fold(Arg);
  Evolution Before = Known;
  std::vector<StmtRef> Kids = S->Kids;
  for (StmtRef &Kid : Kids) {
    if (S->Kind != StmtKind::Seq)
      Known = Before;
    Kid = fold(Kid);
  }
  StmtRef Result = withKids(withArgs(S, std::move(Args)), std::move(Kids));
  if (S->Kind != StmtKind::Seq) {
    Known = Before;
    Known.follow(Result);
  }
  return Result;
}

StmtRef Interior::foldLoop(const StmtRef &S) {
  std::optional<ForLoop> Loop = asForLoop(S);
  Known.forget(assignedVariables(S));
  std::optional<CounterRange> Range = rangeOf(S, Known);
  if (!Range || assignedVariables(Loop->Shape.Body).contains(Loop->var()))
    return S;
  const LoopNote &Note = noteOf(Loop->Shape);
  bool MaySplit = Loop->countsUpByOne() && Loop->Lead == 0 &&
                  !exitsTo(Loop->Shape.Body, 1) &&
                  !Note.Done.contains("loop-split") &&
                  Loop->tripCount().value_or(INT_MAX) > 8;
  Levels.push_back({*Range, {}, MaySplit});
  Known.set(Loop->var(), SymbolicValue{Polynomial::variable(Loop->var())});
  Evolution AtTop = Known;
  StmtRef Middle = fold(Loop->Shape.Body), Above;
  Level Own = Levels.back();
  if (Own.Inside.IsTwoSided) {
    Known = AtTop;
    Levels.back() = {
        {Range->Var, Own.Inside.High, Range->Greatest}, Own.Inside, true, true};
    Above = fold(Loop->Shape.Body);
  }
  Levels.pop_back();
  Known = AtTop;
  Known.forget(assignedVariables(S));
  return Own.Inside.Low || Own.Inside.High ? inParts(*Loop, Own, Middle, Above)
                                           : Loop->around(Middle);
}

/// Each part takes over the counter where the one before has left it.
StmtRef Interior::inParts(const ForLoop &Loop, const Level &Own,
                          const StmtRef &Middle, const StmtRef &Above) {
  const Function &F = Ctx.F;
  Type Index = indexType(F);
  ClosedForms Trial = Forms;
  for (const Level &Outer : Levels)
    Trial.enter(Outer.Range);
  auto Spell = [&](const Polynomial &P) {
    ExprRef Value =
        Trial.Test.limit(extremeOf(P, {}, true).value_or(P), Index.Bits - 2)
            ? Trial.integer({P})
            : nullptr;
    HasFailed |= !Value;
    return makeCast(Index, Value ? Value : makeInt(Index, 0));
  };
  std::vector<StmtRef> List = {Loop.Shape.Init};
  size_t Parts = 0;
  auto AddPart = [&](const std::optional<Polynomial> &Edge, const StmtRef &Body,
                     bool IsBorder) {
    ForLoop Part = Loop;
    Part.Shape.Init = nullptr;
    if (Edge) {
      VarId End = Ctx.Variables.make(IsBorder ? "first" : "last", Index,
                                     declaratorOf(Index, F.Target));
      List.push_back(declare(End, minOrMax(Op::Lt, Spell(*Edge),
                                           Spell(*Own.Range.Greatest + 1), F)));
      Part.setLimit(Op::Lt, makeVar(F, End), F);
    }
    changeNote(Part.Shape, [&](LoopNote &Note) {
      Note.Pace.Resumes = Parts++ > 0;
      Note.Share *= IsBorder ? BorderShare : Above ? 0.5 : 1;
      Note.Done.insert("loop-split");
    });
    List.push_back(changeNotes(Part.around(Body), [&](LoopNote &Note) {
      Note.Fallback |= IsBorder;
      Note.Copies += 2;
    }));
  };
  if (Own.Inside.Low)
    AddPart(Own.Inside.Low, Loop.Shape.Body, true);
  AddPart(Own.Inside.High, Middle, false);
  if (Own.Inside.High)
    AddPart(std::nullopt, Above ? Above : Loop.Shape.Body, !Above);
  Forms.Test = Trial.Test;
  HasSplit = true;
  return makeSeq(std::move(List));
}

StmtRef Interior::split() {
  StmtRef Result = fold(Ctx.Nest);
  return Folded.empty() || HasFailed ? nullptr : Forms.withTripBounds(Result);
}

} // namespace loopcert::transforms
