#include "transforms/support/FoldExpr.h"

#include "semantics/cminor/Arithmetic.h"
#include "transforms/support/Edit.h"

#include "llvm/ADT/STLExtras.h"

using llvm::APInt;

namespace loopcert {

Constants constantsOf(const Context &Around) {
  Constants Known;
  for (const auto &[Var, Facts] : Around.Inputs)
    if (Facts.Constant)
      Known.emplace(Var, *Facts.Constant);
  return Known;
}

std::optional<APInt> evaluate(const ExprRef &E, const Constants &Known) {
  if (!E->Ty.isInt() || isConfigured(E))
    return std::nullopt;
  return foldConstant(E, [&](VarId Var) -> std::optional<APInt> {
    auto Found = Known.find(Var);
    return Found == Known.end() ? std::nullopt : std::optional(Found->second);
  });
}

std::optional<Op> mirrorOf(Op Compare) {
  switch (Compare) {
  case Op::Eq:
  case Op::Ne:
    return Compare;
  case Op::Lt:
    return Op::Gt;
  case Op::Gt:
    return Op::Lt;
  case Op::Le:
    return Op::Ge;
  case Op::Ge:
    return Op::Le;
  default:
    return std::nullopt;
  }
}

static bool holdsName(const ExprRef &E) {
  if (E->Kind == Op::Bounded)
    return holdsName(E->Args[0]);
  // An Origin also counts the names in parts that have been replaced since.
  if (E->Source.From && E->Source.From->Named &&
      (E->Args.empty() || !E->Source.From->Editable))
    return true;
  return llvm::any_of(E->Args, holdsName);
}

/// The value of a plain number.
static std::optional<APInt> numberIn(const ExprRef &E) {
  return holdsName(E) ? std::nullopt : evaluate(E, {});
}

static bool isTruthValue(const ExprRef &E) {
  return mirrorOf(E->Kind) || E->Kind == Op::Not || E->Kind == Op::And ||
         E->Kind == Op::Or;
}

static ExprRef simplifyLogic(const Expr &E, bool IsTest) {
  bool Neutral = E.Kind == Op::And;
  for (unsigned Side : {0, 1}) {
    std::optional<APInt> Value = evaluate(E.Args[Side], {});
    const ExprRef &Other = E.Args[1 - Side];
    // A test of macros alone is the author's, and stays.
    if (!Value || (holdsName(E.Args[Side]) && !E.Args[Side]->Source.For))
      continue;
    if (Value->isZero() == Neutral)
      return makeInt(E.Ty, !Neutral);
    if (Other->Ty == E.Ty ? IsTest || isTruthValue(Other) : IsTest)
      return Other;
  }
  return nullptr;
}

/// `x + -1` is `x - 1`.
static ExprRef simplifySign(const Expr &E, const APInt &Right) {
  if (!E.Ty.Signed || !Right.isNegative() || Right.isMinSignedValue())
    return nullptr;
  return makeOp(E.Kind == Op::Add ? Op::Sub : Op::Add, E.Ty,
                {E.Args[0], makeConst(E.Ty, -Right)}, E.Wraps);
}

static ExprRef simplifyArithmetic(const Expr &E) {
  std::optional<APInt> Left = numberIn(E.Args[0]), Right = numberIn(E.Args[1]);
  bool LeftIsZero = Left && Left->isZero(),
       RightIsZero = Right && Right->isZero();
  switch (E.Kind) {
  case Op::Add:
  case Op::BitOr:
  case Op::BitXor:
    if (LeftIsZero)
      return E.Args[1];
    [[fallthrough]];
  case Op::Sub:
  case Op::Shl:
  case Op::Shr:
    if (RightIsZero)
      return E.Args[0];
    return Right && (E.Kind == Op::Add || E.Kind == Op::Sub)
               ? simplifySign(E, *Right)
               : nullptr;
  case Op::Mul:
    if (LeftIsZero || RightIsZero)
      return makeInt(E.Ty, 0);
    if (Left && Left->isOne())
      return E.Args[1];
    [[fallthrough]];
  case Op::Div:
    return Right && Right->isOne() ? E.Args[0] : nullptr;
  default:
    return nullptr;
  }
}

/// What \p E comes to, or null.
static ExprRef simplify(const ExprRef &E, bool IsTest) {
  // These have no text, and a literal under them keeps the type of its own.
  if (E->Kind == Op::Bounded || (E->Kind == Op::Cast && !E->Source.From))
    return nullptr;
  if (std::optional<APInt> Value = IsTest ? evaluate(E, {}) : numberIn(E))
    return makeConst(E->Ty, *Value);
  if (E->Kind == Op::And || E->Kind == Op::Or)
    return simplifyLogic(*E, IsTest);
  if (E->Kind == Op::Select) {
    std::optional<APInt> Test = evaluate(E->Args[0], {});
    return Test ? E->Args[Test->isZero() ? 2 : 1] : nullptr;
  }
  return E->Ty.isInt() && E->Args.size() == 2 ? simplifyArithmetic(*E)
                                              : nullptr;
}

static bool testsOperand(const Expr &E, size_t Index) {
  return E.Kind == Op::Not || E.Kind == Op::And || E.Kind == Op::Or ||
         (E.Kind == Op::Select && Index == 0);
}

/// Whether \p Part, lifted out of its parent, still has text of its own.
static bool standsAlone(const ExprRef &Part, const Function &F) {
  if (const Origin *From = Part->Source.From)
    return From->Exact && isMovable(Part, F);
  return llvm::all_of(
             Part->Args,
             [&](const ExprRef &Arg) { return standsAlone(Arg, F); }) &&
         isMovable(Part, F);
}

ExprRef foldExpr(const ExprRef &E, Position At, ValueSource Values,
                 const Function &F) {
  bool CanReplace = !At.InText || isReplaceable(E);
  if (std::optional<APInt> Value = Values(E, At.IsTest, CanReplace))
    return inPlaceOf(
        E, makeConst(E->Ty.isInt() ? E->Ty : F.Target.intType(), *Value));

  bool InText = childrenAreInText(E, At.InText);
  std::vector<ExprRef> Args;
  Args.reserve(E->Args.size());
  for (auto [Index, Arg] : llvm::enumerate(E->Args))
    Args.push_back(foldExpr(Arg, {InText, testsOperand(*E, Index)}, Values, F));
  ExprRef New = withArgs(E, std::move(Args));
  if (New == E || !CanReplace || hasEffectText(E))
    return New;
  ExprRef Simple = simplify(New, At.IsTest);
  return Simple && standsAlone(Simple, F) ? inPlaceOf(E, Simple) : New;
}

} // namespace loopcert
