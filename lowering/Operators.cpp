// Conversions, arithmetic and assignment.

#include "lowering/FunctionLowering.h"
#include "semantics/cminor/Arithmetic.h"

using clang::BinaryOperatorKind;

namespace loopcert::lowering {

bool FunctionLowering::isFloatEvent(const clang::Expr *At, QualType T) const {
  T = T.getAtomicUnqualifiedType();
  if (!T->hasFloatingRepresentation())
    return false;
  clang::FPOptions Mode = At->getFPFeaturesInEffect(Context.getLangOpts());
  clang::FPOptions Usual(Context.getLangOpts());
  // Only a pragma sets these apart from the rest of the unit.
  if (Mode.getAllowFPReassociate() != Usual.getAllowFPReassociate() ||
      Mode.getAllowReciprocal() != Usual.getAllowReciprocal())
    return true;
  // The 16-bit floats are computed in a wider type until they are stored.
  return Shared.Command.FloatsAreEvents || Mode.getRoundingMath() ||
         Mode.getAllowFEnvAccess() ||
         Mode.getExceptionMode() != clang::LangOptions::FPE_Ignore ||
         Mode.getConstRoundingMode() != llvm::RoundingMode::Dynamic ||
         T.UseExcessPrecision(Context);
}

/// An operation that is known only by its name and its types.
ExprRef FunctionLowering::unmodelled(const clang::Expr *At,
                                     const std::string &Name, QualType Result,
                                     llvm::ArrayRef<Operand> Operands) {
  bool IsEvent = isFloatEvent(At, Result);
  std::string Full = Name + " (";
  std::vector<ExprRef> Args;
  for (const Operand &Each : Operands) {
    IsEvent |= isFloatEvent(At, Each.Ty);
    Full += (Args.empty() ? "" : ", ") + Types.name(Each.Ty);
    Args.push_back(Each.Value);
  }
  Full += ") -> " + Types.name(Result);
  Type Ty = Types.lower(Result);
  return IsEvent ? event(Ty, Full, std::move(Args))
                 : makeOpaque(Ty, Full, std::move(Args));
}

ExprRef FunctionLowering::isNonZero(const clang::Expr *At, const Operand &Of,
                                    QualType Result) {
  return arithmetic(At, clang::BO_NE, Result, Of, {zero(Of.Ty), Of.Ty});
}

ExprRef FunctionLowering::convert(const clang::Expr *At, const Operand &From,
                                  QualType To) {
  QualType Source = From.Ty.getAtomicUnqualifiedType();
  To = To.getAtomicUnqualifiedType();
  if (Context.hasSameUnqualifiedType(Source, To))
    return From.Value;
  if (To->isBooleanType())
    return isNonZero(At, {From.Value, Source}, To);
  Type Ty = Types.lower(To);
  if (Ty.Kind == Type::Blob || From.Value->Ty.Kind == Type::Blob ||
      isFloatEvent(At, Source) || isFloatEvent(At, To))
    return unmodelled(At, "convert", To, From);
  return makeCast(Ty, From.Value);
}

static Op operatorOf(BinaryOperatorKind Kind) {
  static constexpr std::pair<BinaryOperatorKind, Op> Table[] = {
      {clang::BO_Add, Op::Add},  {clang::BO_Sub, Op::Sub},
      {clang::BO_Mul, Op::Mul},  {clang::BO_Div, Op::Div},
      {clang::BO_Rem, Op::Rem},  {clang::BO_Shl, Op::Shl},
      {clang::BO_Shr, Op::Shr},  {clang::BO_And, Op::BitAnd},
      {clang::BO_Or, Op::BitOr}, {clang::BO_Xor, Op::BitXor},
      {clang::BO_EQ, Op::Eq},    {clang::BO_NE, Op::Ne},
      {clang::BO_LT, Op::Lt},    {clang::BO_LE, Op::Le},
      {clang::BO_GT, Op::Gt},    {clang::BO_GE, Op::Ge}};
  return llvm::find_if(Table, [&](auto Row) { return Row.first == Kind; })
      ->second;
}

/// What Clang's front end computes, which includes `const` locals.
std::optional<llvm::APInt> FunctionLowering::constantOf(const Expr &E) const {
  if (E.Kind == Op::Const)
    return E.Value;
  if (E.Kind == Op::Var)
    for (auto [D, Id] : Variables) {
      const auto *Local = llvm::cast<clang::VarDecl>(D);
      if (Id == E.Var && Local->getType().isConstQualified() &&
          Local->getInit())
        return Shared.Objects.evaluate(Local->getInit());
    }
  if (!isArithmetic(E))
    return std::nullopt;
  llvm::SmallVector<llvm::APInt, 2> Operands;
  for (const ExprRef &Arg : E.Args)
    if (std::optional<llvm::APInt> Bits = constantOf(*Arg))
      Operands.push_back(*Bits);
    else
      return std::nullopt;
  return foldArithmetic(E, Operands);
}

/// Compilers round a product of constants before they look for one to fuse.
static bool isRoundedEarly(const Expr &Product,
                           const std::optional<llvm::APInt> &Left,
                           const std::optional<llvm::APInt> &Right) {
  const llvm::fltSemantics &Format = Product.Ty.Bits == 32
                                         ? llvm::APFloat::IEEEsingle()
                                         : llvm::APFloat::IEEEdouble();
  return Left && Right &&
         llvm::APFloat(Format, *Left)
                 .multiply(llvm::APFloat(Format, *Right),
                           llvm::APFloat::rmNearestTiesToEven) !=
             llvm::APFloat::opOK;
}

/// \p Term of a float sum, with a product at its top marked as fusable.
ExprRef FunctionLowering::fusable(const ExprRef &Term) const {
  llvm::StringRef Name = Term->Name;
  if (Term->Kind == Op::Neg || Name.starts_with("unary -"))
    return withArgs(Term, {fusable(Term->Args[0])});
  Expr Copy = *Term;
  if (Term->Kind == Op::Mul && Term->Ty.isFloat())
    Copy.Kind = Shared.Command.TargetFuses &&
                        isRoundedEarly(*Term, constantOf(*Term->Args[0]),
                                       constantOf(*Term->Args[1]))
                    ? Op::Mul
                    : Op::FusableMul;
  else if (Name.starts_with("*"))
    Copy.Name = "fusable " + Term->Name;
  else
    return Term;
  return make(std::move(Copy));
}

ExprRef FunctionLowering::pointerArithmetic(BinaryOperatorKind Kind,
                                            QualType Result, Operand Left,
                                            Operand Right) {
  if (!Left.Value->Ty.isPtr())
    std::swap(Left, Right);
  QualType Element = Left.Ty->getPointeeType();
  if (!Right.Value->Ty.isPtr())
    return advance(Left.Value, Right.Value, Element,
                   Kind == clang::BO_Sub ? -1 : 1);
  Type Ty = Types.lower(Result);
  return makeOp(Op::PtrDiff, Ty,
                {Left.Value, Right.Value, sizeOf(Element, Ty)});
}

/// The operands have had the usual arithmetic conversions.
ExprRef FunctionLowering::arithmetic(const clang::Expr *At,
                                     BinaryOperatorKind Kind, QualType Result,
                                     Operand Left, Operand Right) {
  bool IsSum = clang::BinaryOperator::isAdditiveOp(Kind);
  if (IsSum && (Left.Value->Ty.isPtr() || Right.Value->Ty.isPtr()))
    return pointerArithmetic(Kind, Result, Left, Right);
  // GCC ignores the pragma that turns contraction off, so only a flag counts.
  const clang::LangOptions &Language = Context.getLangOpts();
  if (IsSum && Result->hasFloatingRepresentation() &&
      (Language.getDefaultFPContractMode() != clang::LangOptions::FPM_Off ||
       At->getFPFeaturesInEffect(Language).getFPContractMode() !=
           clang::LangOptions::FPM_Off)) {
    Left.Value = fusable(Left.Value);
    Right.Value = fusable(Right.Value);
  }
  if (Left.Value->Ty.Kind == Type::Blob || Right.Value->Ty.Kind == Type::Blob ||
      isFloatEvent(At, Left.Ty))
    return unmodelled(At, clang::BinaryOperator::getOpcodeStr(Kind).str(),
                      Result, {Left, Right});
  Type Ty = Types.lower(Result);
  bool CanOverflow = IsSum || Kind == clang::BO_Mul || Kind == clang::BO_Shl;
  return makeOp(operatorOf(Kind), Ty, {Left.Value, Right.Value},
                CanOverflow && Ty.Signed && Shared.Command.SignedOverflowWraps);
}

/// `-` and `~`, and any unary operator on a type that is not modelled.
ExprRef FunctionLowering::negate(const clang::UnaryOperator *E) {
  const clang::Expr *Inner = E->getSubExpr();
  ExprRef Value = value(Inner);
  Type Ty = Types.lower(E->getType());
  if (Ty.Kind != Type::Blob && E->getOpcode() == clang::UO_Minus)
    return makeOp(Op::Neg, Ty, {Value},
                  Ty.Signed && Shared.Command.SignedOverflowWraps);
  if (Ty.isInt() && E->getOpcode() == clang::UO_Not)
    return makeOp(Op::BitNot, Ty, {Value});
  return unmodelled(
      E, "unary " + clang::UnaryOperator::getOpcodeStr(E->getOpcode()).str(),
      E->getType(), Operand{Value, Inner->getType()});
}

ExprRef FunctionLowering::assign(const Place &Target, ExprRef Value,
                                 Want Wanted) {
  if (Wanted == Want::Value && !Target.Var)
    Value = save(Value);
  write(Target, Value);
  if (Wanted == Want::Effects)
    return nullptr;
  return Target.Var ? read(Target) : asStored(Target, Value);
}

/// Prepares \p Target to be read, and then written at the same address.
void FunctionLowering::pinAddress(const clang::Expr *At, Place &Target,
                                  QualType Computed) {
  if (Target.Var || Target.Address->Args.empty())
    return;
  if (!accessEvent(Target, "").empty() || isFloatEvent(At, Computed))
    Target.Address = save(Target.Address);
}

ExprRef FunctionLowering::atomicUpdate(const Place &Target,
                                       const std::string &How,
                                       std::vector<ExprRef> Args) {
  ExprRef Result =
      event(Types.lower(Target.Ty),
            "atomic " + Types.name(Target.Ty) + " " + How, std::move(Args));
  describeEvent(Target);
  return Result;
}

ExprRef
FunctionLowering::compoundAssignment(const clang::CompoundAssignOperator *E,
                                     Want Wanted) {
  Place Target = place(E->getLHS());
  Operand Right{value(E->getRHS()), E->getRHS()->getType()};
  QualType Wide = E->getComputationLHSType().getAtomicUnqualifiedType();
  QualType Computed = E->getComputationResultType().getAtomicUnqualifiedType();
  if (Target.Ty->isAtomicType())
    return atomicUpdate(Target,
                        E->getOpcodeStr().str() + " " + Types.name(Right.Ty),
                        {Target.Address, Right.Value});
  pinAddress(E, Target, Computed);
  Operand Old{asText(read(Target), Target, /*Editable=*/false), Target.Ty};
  ExprRef New = arithmetic(
      E, clang::BinaryOperator::getOpForCompoundAssignment(E->getOpcode()),
      Computed, {convert(E, Old, Wide), Wide}, Right);
  return assign(Target, convert(E, {New, Computed}, Target.Ty), Wanted);
}

/// The type in which `++` and `--` compute.
static QualType promotedType(const clang::ASTContext &Context,
                             const clang::Expr *Operand) {
  QualType T = Operand->getType().getUnqualifiedType();
  QualType BitField =
      Context.isPromotableBitField(const_cast<clang::Expr *>(Operand));
  if (!BitField.isNull())
    return BitField;
  return Context.isPromotableIntegerType(T) ? Context.getPromotedIntegerType(T)
                                            : T;
}

ExprRef FunctionLowering::increment(const clang::UnaryOperator *E,
                                    Want Wanted) {
  Place Target = place(E->getSubExpr());
  if (Target.Ty->isAtomicType())
    return atomicUpdate(
        Target,
        (E->isPostfix() ? "post" : "pre") +
            clang::UnaryOperator::getOpcodeStr(E->getOpcode()).str(),
        {Target.Address});
  QualType Wide = promotedType(Context, E->getSubExpr());
  pinAddress(E, Target, Wide);
  ExprRef Old = asText(read(Target), Target, /*Editable=*/false), Before;
  if (E->isPostfix() && Wanted == Want::Value) {
    Before = save(Old);
    if (!Target.Var)
      Old = Before;
  }

  Type Ty = Types.lower(Wide);
  Operand One{makeInt(Code.Target.intType(), 1), Context.IntTy};
  if (Ty.isInt())
    One = {makeInt(Ty, 1), Wide};
  else if (Ty.isFloat())
    One = {makeConst(Ty, llvm::APFloat(Context.getFloatTypeSemantics(Wide), 1)
                             .bitcastToAPInt()),
           Wide};
  ExprRef New =
      arithmetic(E, E->isIncrementOp() ? clang::BO_Add : clang::BO_Sub, Wide,
                 {convert(E, {Old, Target.Ty}, Wide), Wide}, One);
  ExprRef After = assign(Target, convert(E, {New, Wide}, Target.Ty),
                         Before ? Want::Effects : Wanted);
  return Before ? Before : After;
}

} // namespace loopcert::lowering
