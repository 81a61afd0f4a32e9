#include "transforms/syntax/FoldExpr.h"

#include "semantics/cminor/Arithmetic.h"
#include "semantics/cminor/Walk.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/Tokens.h"

#include "llvm/ADT/APSInt.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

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

bool isMinOrMax(const Expr &Test, const ExprRef &A, const ExprRef &B) {
  return A->Ty.isInt() && Test.Kind >= Op::Lt && Test.Kind <= Op::Ge &&
         std::ranges::is_permutation(Test.Args, std::array{A, B}, sameExpr);
}

static bool holdsName(const ExprRef &E) {
  if (E->Kind == Op::Bounded)
    return holdsName(E->Args[0]);
  // An Origin also counts the names in parts that have been replaced since, and
  // a number in a macro's argument.
  const Origin *From = E->Source.From;
  if (From && From->Named &&
      (!From->Editable ||
       (E->Args.empty() && !llvm::isDigit(textOf(*From).front()))))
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

ExprRef withoutNeutral(const Expr &E) {
  static const Op ZeroIsNeutral[] = {Op::Add, Op::BitOr, Op::BitXor,
                                     Op::Sub, Op::Shl,   Op::Shr};
  static const Op Commutes[] = {Op::Add, Op::BitOr, Op::BitXor, Op::Mul};
  bool OneIsNeutral = E.Kind == Op::Mul || E.Kind == Op::Div;
  if (!E.Ty.isInt() ||
      !(OneIsNeutral || llvm::is_contained(ZeroIsNeutral, E.Kind)))
    return nullptr;
  auto IsNeutral = [&](const ExprRef &Operand) {
    std::optional<APInt> Value = numberIn(Operand);
    return Value && *Value == uint64_t(OneIsNeutral);
  };
  if (IsNeutral(E.Args[1]))
    return E.Args[0];
  return llvm::is_contained(Commutes, E.Kind) && IsNeutral(E.Args[0])
             ? E.Args[1]
             : nullptr;
}

/// `x + -1` is `x - 1`, and `x + -y` is `x - y`.
static ExprRef simplifySum(const Expr &E) {
  ExprRef Right = E.Args[1];
  std::optional<APInt> Number = numberIn(Right);
  if (Number && E.Ty.Signed && Number->isNegative() &&
      !Number->isMinSignedValue())
    Right = makeConst(E.Ty, -*Number);
  else if (Right->Kind == Op::Neg && !Right->Source.From)
    Right = Right->Args[0];
  else
    return nullptr;
  return makeOp(E.Kind == Op::Add ? Op::Sub : Op::Add, E.Ty, {E.Args[0], Right},
                E.Wraps);
}

static ExprRef simplifyProduct(const Expr &E) {
  for (unsigned Side : {0, 1}) {
    std::optional<APInt> Number = numberIn(E.Args[Side]);
    if (Number && Number->isZero())
      return makeInt(E.Ty, 0);
    if (Number && E.Ty.Signed && Number->isAllOnes())
      return makeOp(Op::Neg, E.Ty, {E.Args[1 - Side]}, E.Wraps);
  }
  return nullptr;
}

static ExprRef simplifyArithmetic(const Expr &E) {
  if (ExprRef Operand = withoutNeutral(E))
    return Operand;
  if (E.Kind == Op::Add || E.Kind == Op::Sub)
    return simplifySum(E);
  // `p + 0`, unless it is the address of `p[0]`.
  const Origin *Slot = E.Source.For ? E.Source.For : E.Source.From;
  if (E.Kind == Op::PtrAdd && Slot && Slot->Binds == Precedence::Additive) {
    std::optional<APInt> Index = numberIn(E.Args[1]);
    return Index && Index->isZero() ? E.Args[0] : nullptr;
  }
  return E.Kind == Op::Mul ? simplifyProduct(E) : nullptr;
}

/// Decides `x >= 0` for an unsigned x, and `a[0] == a[0]`, of which compilers
/// warn.
static std::optional<APInt> decideComparison(const Expr &E) {
  auto Compare = [&](const ExprRef &Left, const ExprRef &Right) {
    return evaluate(makeOp(E.Kind, E.Ty, {Left, Right}), {});
  };
  Type Ty = E.Args[0]->Ty;
  if (!Ty.isInt())
    return std::nullopt;
  if (sameExpr(E.Args[0], E.Args[1]))
    return Compare(makeInt(Ty, 0), makeInt(Ty, 0));
  for (unsigned Side : {0, 1}) {
    const ExprRef &Number = E.Args[1 - Side], &Other = E.Args[Side];
    if (!numberIn(Number) || E.Kind == Op::Eq || E.Kind == Op::Ne)
      continue;
    Type Own = Other->Kind == Op::Cast ? Other->Args[0]->Ty : Ty;
    if (!Own.isInt() || Own.Bits >= Ty.Bits || (Own.Signed && !Ty.Signed))
      Own = Ty;
    auto At = [&](bool IsMax) {
      llvm::APSInt End = IsMax
                             ? llvm::APSInt::getMaxValue(Own.Bits, !Own.Signed)
                             : llvm::APSInt::getMinValue(Own.Bits, !Own.Signed);
      ExprRef Value = makeConst(Ty, End.extOrTrunc(Ty.Bits));
      return Side == 0 ? Compare(Value, Number) : Compare(Number, Value);
    };
    if (At(false) == At(true))
      return At(false);
  }
  return std::nullopt;
}

/// What \p E comes to, or null.
static ExprRef simplify(const ExprRef &E, bool IsTest) {
  // These have no text, and a literal under them keeps the type of its own.
  if (E->Kind == Op::Bounded || (E->Kind == Op::Cast && !E->Source.From))
    return nullptr;
  if (std::optional<APInt> Value = IsTest ? evaluate(E, {}) : numberIn(E))
    return IsTest ? makeInt(E->Ty, !Value->isZero()) : makeConst(E->Ty, *Value);
  if (mirrorOf(E->Kind)) {
    std::optional<APInt> Outcome =
        isConfigured(E) ? std::nullopt : decideComparison(*E);
    return Outcome ? makeConst(E->Ty, *Outcome) : nullptr;
  }
  if (E->Kind == Op::And || E->Kind == Op::Or)
    return simplifyLogic(*E, IsTest);
  if (E->Kind == Op::Select) {
    std::optional<APInt> Test = evaluate(E->Args[0], {});
    return Test ? E->Args[Test->isZero() ? 2 : 1] : nullptr;
  }
  return E->Ty.isFloat() ? nullptr : simplifyArithmetic(*E);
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
  if (std::optional<APInt> Value = Values(E, At.IsTest, CanReplace)) {
    // Compilers warn of `x && 3`.
    if (At.IsTest)
      *Value = !Value->isZero();
    return inPlaceOf(
        E, makeConst(E->Ty.isInt() ? E->Ty : F.Target.intType(), *Value));
  }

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

ExprRef withoutCasts(ExprRef E) {
  while (E->Kind == Op::Cast && E->Args[0]->Ty.isInt())
    E = E->Args[0];
  return E;
}

} // namespace loopcert
