// Expressions by kind, and the order of their effects.

#include "lowering/FunctionLowering.h"
#include "lowering/tables/Casts.h"

#include "clang/AST/ExprCXX.h"

namespace loopcert::lowering {

/// The operand that \p E merely wraps or selects; null if there is none.
const clang::Expr *FunctionLowering::seeThrough(const clang::Expr *E) {
  if (const auto *Parens = dyn_cast<clang::ParenExpr>(E))
    return Parens->getSubExpr();
  if (const auto *Full = dyn_cast<clang::FullExpr>(E))
    return Full->getSubExpr();
  if (const auto *Unary = dyn_cast<clang::UnaryOperator>(E))
    return Unary->getOpcode() == clang::UO_Extension ? Unary->getSubExpr()
                                                     : nullptr;
  if (const auto *Choice = dyn_cast<clang::ChooseExpr>(E)) {
    dependOnConstant(Choice->getCond());
    return Choice->getChosenSubExpr();
  }
  if (const auto *Generic = dyn_cast<clang::GenericSelectionExpr>(E)) {
    if (Generic->isExprPredicate())
      dependOnConstant(Generic->getControllingExpr());
    return Generic->getResultExpr();
  }
  return nullptr;
}

/// Null for void, and possibly if only the effects are wanted.
ExprRef FunctionLowering::expression(const clang::Expr *E, Want Wanted) {
  if (E->getType()->isVoidType())
    Wanted = Want::Effects;
  Progress Before = progress();
  // It may go wrong, so new text can have it only where the old text does.
  if (Open.Unsequenced.contains(E))
    save(makeOpaque(Code.Target.intType(), "unsequenced",
                    {zero(Context.IntTy)}));
  ExprRef Result = configuredMacro(E);
  bool IsMacro = Result != nullptr;
  if (!Result) {
    if (const clang::Expr *Inner = seeThrough(E))
      return expression(Inner, Wanted);
    Result = bareExpression(E, Wanted);
  }
  const auto *Binary = dyn_cast<clang::BinaryOperator>(E);
  if (!Result || (Binary && Binary->isCommaOp()) ||
      isa<clang::ImplicitCastExpr, clang::OpaqueValueExpr,
          clang::ImplicitValueInitExpr>(E))
    return Result;
  Origin *From = originOf(Origin::Kind::Value, E, Before);
  // Another build may say -DN=1<<10, and give a float another type.
  if (IsMacro) {
    From->Binds = std::min(From->Binds, Precedence::Shift);
    From->Configured |= Result->Ty.isFloat();
  }
  // It has another value on each line.
  From->Configured |=
      Result->Kind == Op::Opaque && Result->Name.starts_with("__LINE__");
  return withOrigin(Result, From);
}

void FunctionLowering::effects(const clang::Expr *E) {
  ExprRef Unused = expression(E, Want::Effects);
  // It may still go wrong. `(void)x` is not taken for a read of x.
  if (Unused && !Unused->Args.empty())
    save(Unused);
}

/// An integer or a pointer that is zero when \p E is.
ExprRef FunctionLowering::condition(const clang::Expr *E) {
  ExprRef Result = value(E);
  if (Result->Ty.isInt() || Result->Ty.isPtr())
    return Result;
  return isNonZero(E, {Result, E->getType()}, Context.IntTy);
}

ExprRef FunctionLowering::bareExpression(const clang::Expr *E, Want Wanted) {
  QualType T = E->getType();
  if (const auto *Cast = dyn_cast<clang::CastExpr>(E))
    return castExpression(Cast);
  if (E->isGLValue() || T->isFunctionType() || T->isArrayType()) {
    if (Wanted == Want::Value)
      return loaded(E);
    place(E, Purpose::Address);
    return nullptr;
  }
  if (const auto *Binary = dyn_cast<clang::BinaryOperator>(E))
    return binary(Binary, Wanted);
  if (const auto *Unary = dyn_cast<clang::UnaryOperator>(E))
    return unary(Unary, Wanted);
  if (const auto *Call = dyn_cast<clang::CallExpr>(E))
    return call(Call, Wanted);
  if (const auto *Choice = dyn_cast<clang::AbstractConditionalOperator>(E))
    return conditional(Choice, Wanted);
  if (const auto *Literal = dyn_cast<clang::IntegerLiteral>(E))
    return integerLiteral(Literal);
  if (const auto *Literal = dyn_cast<clang::FloatingLiteral>(E))
    return constant(T, Literal->getValue().bitcastToAPInt());
  if (const auto *Size = dyn_cast<clang::UnaryExprOrTypeTraitExpr>(E))
    return sizeExpression(Size);
  if (const auto *Block = dyn_cast<clang::StmtExpr>(E))
    return statementExpression(Block, Wanted);
  if (const auto *Member = dyn_cast<clang::MemberExpr>(E))
    return memberOfValue(Member);
  if (const auto *Label = dyn_cast<clang::AddrLabelExpr>(E))
    return labelAddress(Label->getLabel());
  if (isa<clang::OpaqueValueExpr>(E) && Evaluated.contains(E))
    return Evaluated.lookup(E);
  if (isa<clang::ImplicitValueInitExpr, clang::CXXNullPtrLiteralExpr>(E))
    return zero(T);
  return special(E);
}

/// The value of an lvalue.
ExprRef FunctionLowering::loaded(const clang::Expr *E) {
  if (ExprRef Constant = constantGlobal(E))
    return Constant;
  Place Source = place(E);
  return asText(read(Source), Source, /*Editable=*/true);
}

/// Whether this function may have computed \p Pointer from another.
static bool mayHaveMoved(const clang::Expr *Pointer, const Survey &Facts) {
  Pointer = Pointer->IgnoreParenImpCasts();
  if (const auto *Name = dyn_cast<clang::DeclRefExpr>(Pointer)) {
    const auto *D = dyn_cast<clang::VarDecl>(Name->getDecl());
    return D && D->hasLocalStorage() && D->getType()->isPointerType() &&
           (!isa<clang::ParmVarDecl>(D) || Facts.Assigned.contains(D));
  }
  return !isa<clang::CallExpr, clang::MemberExpr>(Pointer);
}

ExprRef FunctionLowering::castExpression(const clang::CastExpr *E) {
  const clang::Expr *Inner = E->getSubExpr();
  QualType T = E->getType();
  if (const auto *Written = dyn_cast<clang::ExplicitCastExpr>(E))
    evaluateSizes(Written->getTypeAsWritten());
  if (T->isVoidType()) {
    effects(Inner);
    return nullptr;
  }
  switch (E->getCastKind()) {
  case clang::CK_LValueToRValue:
    return loaded(Inner);
  case clang::CK_ArrayToPointerDecay:
  case clang::CK_FunctionToPointerDecay:
  case clang::CK_BuiltinFnToFnPtr:
    return decayed(memoryPlace(Inner, Purpose::Address), T);
  case clang::CK_NullToPointer:
    effects(Inner);
    return zero(T);
  case clang::CK_VectorSplat:
  case clang::CK_AddressSpaceConversion:
    return unmodelled(E, E->getCastKindName(), T, operandsOf(E));
  case clang::CK_PointerToIntegral:
    // The old way to write offsetof adds to a null pointer.
    if (ExprRef Offset = folded(E))
      return Offset;
    break;
  default:
    if (!convertsValue(E->getCastKind()))
      return unknown(E, Types.lower(T));
  }
  ExprRef Result = convert(E, {value(Inner), Inner->getType()}, T);
  // Seen as bytes, a step over a struct shows its size.
  if (QualType From = Inner->getType();
      From->isPointerType() && E->getCastKind() != clang::CK_NoOp &&
      !T->isBooleanType() &&
      Shared.Config.changesMembersOf(From->getPointeeType()) &&
      mayHaveMoved(Inner, Facts))
    return opaqueConversion(Result, T);
  return isa<clang::ExplicitCastExpr>(E) && Shared.Config.changesNode(E)
             ? inConfiguredType(Result, T)
             : Result;
}

ExprRef FunctionLowering::unary(const clang::UnaryOperator *E, Want Wanted) {
  const clang::Expr *Inner = E->getSubExpr();
  if (E->isIncrementDecrementOp())
    return increment(E, Wanted);
  switch (E->getOpcode()) {
  case clang::UO_AddrOf:
    return addressOf(Inner);
  case clang::UO_Deref: // Of a pointer to void.
    effects(Inner);
    return nullptr;
  case clang::UO_Plus:
    return value(Inner);
  case clang::UO_LNot:
    if (Inner->getType()->isScalarType())
      return makeOp(Op::Not, Types.lower(E->getType()), {condition(Inner)});
    [[fallthrough]];
  default:
    return negate(E);
  }
}

ExprRef FunctionLowering::binary(const clang::BinaryOperator *E, Want Wanted) {
  if (const auto *Compound = dyn_cast<clang::CompoundAssignOperator>(E))
    return compoundAssignment(Compound, Wanted);
  if (E->isAssignmentOp()) {
    Place Target = place(E->getLHS());
    return assign(Target, value(E->getRHS()), Wanted);
  }
  if (E->isCommaOp()) {
    effects(E->getLHS());
    return expression(E->getRHS(), Wanted);
  }
  if (E->isLogicalOp() && !E->getType()->isVectorType())
    return logical(E);
  std::vector<Operand> Both = operandsOf(E);
  return arithmetic(E, E->getOpcode(), E->getType(), Both[0], Both[1]);
}

ExprRef FunctionLowering::logical(const clang::BinaryOperator *E) {
  bool IsAnd = E->getOpcode() == clang::BO_LAnd;
  Type Ty = Types.lower(E->getType());
  ExprRef Left = condition(E->getLHS()), Right;
  Stmts Rest = collect([&] { Right = condition(E->getRHS()); });
  if (Rest.empty())
    return makeOp(IsAnd ? Op::And : Op::Or, Ty, {Left, Right});

  VarId Result = temporary(Ty);
  Rest.push_back(
      makeAssign(Result, makeOp(Op::Ne, Ty, {Right, makeInt(Right->Ty, 0)})));
  StmtRef Long = makeSeq(std::move(Rest));
  StmtRef Short = makeAssign(Result, makeInt(Ty, !IsAnd));
  emit(IsAnd ? makeIf(Left, Long, Short) : makeIf(Left, Short, Long));
  return makeVar(Code, Result);
}

ExprRef
FunctionLowering::conditional(const clang::AbstractConditionalOperator *E,
                              Want Wanted) {
  if (E->getCond()->getType()->isVectorType())
    return unknown(E, Types.lower(E->getType()));
  if (const auto *Short = dyn_cast<clang::BinaryConditionalOperator>(E)) {
    ExprRef Common = save(value(Short->getCommon()));
    Evaluated[Short->getOpaqueValue()] = Common;
  }
  ExprRef Condition = condition(E->getCond()), Then, Else;
  auto LowerArm = [&](const clang::Expr *Arm, ExprRef &Result) {
    return collect([&] {
      if (Wanted == Want::Value)
        Result = value(Arm);
      else
        effects(Arm);
    });
  };
  Stmts First = LowerArm(E->getTrueExpr(), Then);
  Stmts Second = LowerArm(E->getFalseExpr(), Else);
  if (Then && First.empty() && Second.empty())
    return makeOp(Op::Select, Then->Ty, {Condition, Then, Else});

  ExprRef Result;
  if (Then) {
    Result = makeVar(Code, temporary(Then->Ty));
    First.push_back(makeAssign(Result->Var, Then));
    Second.push_back(makeAssign(Result->Var, Else));
  }
  emit(
      makeIf(Condition, makeSeq(std::move(First)), makeSeq(std::move(Second))));
  return Result;
}

ExprRef FunctionLowering::statementExpression(const clang::StmtExpr *E,
                                              Want Wanted) {
  ExprRef Result;
  if (Wanted == Want::Value) {
    Result = makeVar(Code, temporary(Types.lower(E->getType())));
    const clang::Stmt *Last = E->getSubStmt()->getStmtExprResult();
    Results[llvm::cast<clang::ValueStmt>(Last)->getExprStmt()] = Result->Var;
  }
  emit(statement(E->getSubStmt()));
  return Result;
}

ExprRef FunctionLowering::memberOfValue(const clang::MemberExpr *E) {
  const auto *Field = llvm::cast<clang::FieldDecl>(E->getMemberDecl());
  QualType T = E->getType();
  if (E->isArrow() || Field->isBitField() || T->isBitIntType() ||
      T->isBooleanType() || Types.sizeOf(T) == 0)
    return loaded(E);
  return makeOp(
      Op::Slice, Types.lower(T),
      {value(E->getBase()), Types.offset(Context.getFieldOffset(Field) / 8)});
}

} // namespace loopcert::lowering
