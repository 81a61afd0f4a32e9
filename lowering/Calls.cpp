// Calls, builtins, assembly, and whatever else is not modelled.

#include "lowering/Callees.h"
#include "lowering/Describe.h"
#include "lowering/FunctionLowering.h"
#include "lowering/tables/Builtins.h"

#include "clang/AST/Attr.h"
#include "clang/Basic/Builtins.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/Support/SaveAndRestore.h"

namespace loopcert::lowering {

/// Builtins and assembly take some operands by reference.
ExprRef FunctionLowering::argument(const clang::Expr *E) {
  if (E->isGLValue() || E->getType()->isFunctionType() ||
      E->getType()->isArrayType())
    return addressOf(E);
  ExprRef Result = value(E);
  return Result ? Result : zero(Context.IntTy);
}

std::vector<FunctionLowering::Operand>
FunctionLowering::operandsOf(const clang::Expr *E) {
  std::vector<Operand> Operands;
  for (const clang::Stmt *Child :
       llvm::drop_begin(E->children(), isa<clang::CallExpr>(E))) {
    const auto *Each = llvm::cast<clang::Expr>(Child);
    Operands.push_back({argument(Each), Each->getType()});
  }
  return Operands;
}

/// An event that evaluates each operand of \p E once.
ExprRef FunctionLowering::eventOver(const clang::Expr *E, std::string Name) {
  std::vector<ExprRef> Args;
  Name += " (";
  for (const Operand &Each : operandsOf(E)) {
    Name += (Args.empty() ? "" : ", ") + Types.name(Each.Ty);
    Args.push_back(Each.Value);
  }
  ExprRef Result =
      event(Types.lower(E->getType()),
            Name + ") -> " + Types.name(E->getType()), std::move(Args));
  leaveUnordered(unorderedWith(E));
  return Result;
}

/// From here on, every event may read and write the locals.
void FunctionLowering::exposeLocals() {
  std::map<std::string, ExprRef> ByName;
  for (const ExprRef &Address : llvm::make_second_range(Addresses))
    if (Address->Obj && Address->Obj->Kind == Object::Local)
      ByName[Address->Obj->Name] = Address;
  std::vector<ExprRef> Args;
  llvm::append_range(Args, llvm::make_second_range(ByName));
  event({}, "locals.expose", std::move(Args));
}

/// "call", and how the operands are passed if that is not the usual way.
static std::string callEvent(const clang::CallExpr &E) {
  const auto *Callee = E.getCallee()
                           ->getType()
                           ->getPointeeOrArrayElementType()
                           ->getAs<clang::FunctionType>();
  std::string Name = "call";
  if (E.getDirectCallee() || !Callee)
    return Name;
  if (Callee->getCallConv() != clang::CC_C)
    Name +=
        " " +
        clang::FunctionType::getNameForCallConv(Callee->getCallConv()).str();
  if (Callee->getHasRegParm())
    Name += " regparm " + std::to_string(Callee->getRegParmType());
  return Callee->getCmseNSCallAttr() ? Name + " nonsecure" : Name;
}

ExprRef FunctionLowering::call(const clang::CallExpr *E, Want Wanted) {
  unsigned Id = E->getBuiltinCallee();
  if (Id && !E->getDirectCallee()->isDefined()) {
    if (isPureBuiltin(E, Id))
      return unmodelled(E, Context.BuiltinInfo.getName(Id).str(), E->getType(),
                        operandsOf(E));
    if (!Context.BuiltinInfo.isPredefinedLibFunction(Id))
      return builtin(E, Id);
  }
  if (Facts.ReturnsTwice && E->getDirectCallee() == Facts.ReturnsTwice) {
    forbidCopy("a call that may return twice");
    exposeLocals();
  }
  std::vector<ExprRef> Args = {value(E->getCallee())};
  for (const clang::Expr *Each : E->arguments())
    Args.push_back(argument(Each));
  ExprRef Result =
      event(Wanted == Want::Value ? Types.lower(E->getType()) : Type(),
            callEvent(*E), std::move(Args));
  leaveUnordered(unorderedWith(E));
  return Result;
}

/// Whether the result is a function of operands that are numbers.
bool FunctionLowering::isPureBuiltin(const clang::CallExpr *E,
                                     unsigned Id) const {
  const clang::Builtin::Context &Builtins = Context.BuiltinInfo;
  auto IsNumber = [](const clang::Expr *Each) {
    return Each->isPRValue() && (Each->getType()->isArithmeticType() ||
                                 Each->getType()->isVectorType());
  };
  bool IsConst =
      Builtins.isConst(Id) || (Builtins.isConstWithoutErrnoAndExceptions(Id) &&
                               !Context.getLangOpts().MathErrno);
  return IsConst &&
         effectOfBuiltin(Builtins.getName(Id)) == BuiltinEffect::Pure &&
         isTheLibrarys(*E->getDirectCallee()) && !Builtins.isUnevaluated(Id) &&
         E->getNumArgs() > 0 && IsNumber(E) &&
         llvm::all_of(E->arguments(), IsNumber);
}

ExprRef FunctionLowering::builtin(const clang::CallExpr *E, unsigned Id) {
  std::string Name = Context.BuiltinInfo.getName(Id).str();
  Type Result = Types.lower(E->getType());
  switch (Id) {
  case clang::Builtin::BI__builtin_expect:
  case clang::Builtin::BI__builtin_expect_with_probability:
  case clang::Builtin::BI__builtin_unpredictable:
    for (const clang::Expr *Hint : llvm::drop_begin(E->arguments()))
      if (Hint->HasSideEffects(Context))
        effects(Hint);
    return makeCast(Result, value(E->getArg(0)));
  case clang::Builtin::BI__builtin_va_start:
    return event(Result, Name, {argument(E->getArg(0))});
  case clang::Builtin::BI__builtin_constant_p:
    // The answer is up to the optimizer, unless the operand is a constant.
    return event(Result,
                 E->getArg(0)->isEvaluatable(Context) ? Name + " of a constant"
                                                      : Name,
                 {});
  case clang::Builtin::BI__builtin_assume:
    return unknown(E, Result);
  default:
    if (Context.BuiltinInfo.isUnevaluated(Id))
      return unknown(E, Result);
    // Such as __builtin_inf() and __builtin_nan("").
    if (E->getType()->isRealFloatingType() && !isFloatEvent(E, E->getType()))
      if (ExprRef Constant = folded(E))
        return Constant;
    return eventOver(E, Name);
  }
}

/// The kinds of expression that are neither operators nor calls.
ExprRef FunctionLowering::special(const clang::Expr *E) {
  QualType T = E->getType();
  if (const auto *Place = dyn_cast<clang::SourceLocExpr>(E))
    return position(E, Place->getBuiltinStr().str());
  if (const auto *Atomic = dyn_cast<clang::AtomicExpr>(E))
    return eventOver(E, Atomic->getOpAsString().str());
  if (isa<clang::VAArgExpr>(E)) {
    evaluateSizes(T);
    return eventOver(E, "va_arg");
  }
  const auto *List = dyn_cast<clang::InitListExpr>(E);
  if (List && List->getNumInits() == 0)
    return zero(T);
  if ((List && !T->isRecordType()) ||
      isa<clang::ShuffleVectorExpr, clang::ConvertVectorExpr,
          clang::ImaginaryLiteral>(E))
    return unmodelled(E, E->getStmtClassName(), T, operandsOf(E));
  if (isa<clang::ArraySubscriptExpr>(E) && !T->isVoidType())
    return unmodelled(E, "[]", T, operandsOf(E));
  if (ExprRef Constant = folded(E))
    return Constant;
  return unknown(E, Types.lower(T));
}

void FunctionLowering::assembly(const clang::GCCAsmStmt *S) {
  forbidCopy("inline assembly");
  llvm::SaveAndRestore Fixed(TextIsFixed, true);
  std::string Name = (S->isVolatile() ? "asm volatile " : "asm ") +
                     Types.spelling(S->getAsmString());
  std::vector<ExprRef> Args;
  auto AddOperand = [&](llvm::StringRef Label, llvm::StringRef Constraint,
                        const clang::Expr *E) {
    Name +=
        (" [" + Label + "]" + Constraint + "(" + Types.name(E->getType()) + ")")
            .str();
    Args.push_back(argument(E));
  };
  for (unsigned Index = 0; Index < S->getNumOutputs(); ++Index)
    AddOperand(S->getOutputName(Index), S->getOutputConstraint(Index),
               S->getOutputExpr(Index));
  for (unsigned Index = 0; Index < S->getNumInputs(); ++Index)
    AddOperand(S->getInputName(Index), S->getInputConstraint(Index),
               S->getInputExpr(Index));
  for (unsigned Index = 0; Index < S->getNumClobbers(); ++Index)
    Name += " ~" + S->getClobber(Index).str();

  // The result of `asm goto` says which label it takes.
  Type Int = Code.Target.intType();
  ExprRef Taken = event(S->isAsmGoto() ? Int : Type(), Name, std::move(Args));
  for (unsigned Index = 0; Index < S->getNumLabels(); ++Index)
    emit(makeIf(
        makeOp(Op::Eq, Int, {Taken, makeInt(Int, Index + 1)}),
        makeSeq(collect([&] { jump(S->getLabelExpr(Index)->getLabel()); })),
        makeSkip()));
}

void FunctionLowering::namedAddresses(const clang::Stmt *S,
                                      std::vector<ExprRef> &Args) {
  if (isa<clang::LabelStmt, clang::SwitchCase, clang::GotoStmt,
          clang::IndirectGotoStmt, clang::BreakStmt, clang::ContinueStmt,
          clang::ReturnStmt>(S))
    fail("its function has a jump or a label inside a construct that is not "
         "modelled");
  if (const auto *Name = dyn_cast<clang::DeclRefExpr>(S)) {
    const clang::ValueDecl *D = Name->getDecl();
    if (Variables.contains(D))
      Facts.InMemory.insert(D);
    else if (Addresses.contains(D))
      Args.push_back(Addresses.lookup(D));
  }
  for (const clang::Stmt *Child : S->children())
    if (Child)
      namedAddresses(Child, Args);
}

/// An event, named by the text of \p S, that can reach each local it names.
ExprRef FunctionLowering::unknown(const clang::Stmt *S, Type Result) {
  forbidCopy(std::string("a construct that is not modelled (") +
             S->getStmtClassName() + ")");
  std::vector<ExprRef> Args;
  namedAddresses(S, Args);
  Unmodelled += describeNames(Shared, *S, Facts.Statics);
  return event(Result, "unknown " + Types.spelling(S), std::move(Args));
}

} // namespace loopcert::lowering
