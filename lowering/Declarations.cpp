// Locals: their scopes, their storage, their sizes and their initializers.

#include "lowering/Describe.h"
#include "lowering/FunctionLowering.h"

#include "clang/AST/Attr.h"
#include "llvm/Support/SaveAndRestore.h"

namespace loopcert::lowering {

static constexpr llvm::StringLiteral UnnamedObject = "$literal";

std::string FunctionLowering::uniqueName(llvm::StringRef Base) {
  unsigned Count = ++VariableNames[Base];
  return Count == 1 ? Base.str() : Base.str() + "." + std::to_string(Count);
}

VarId FunctionLowering::addVariable(const clang::VarDecl *D, Type Ty,
                                    const Origin *From) {
  bool CoversFunction = Scopes.back().Owner == Definition.getBody();
  auto KeepsQualifiers = [&] {
    std::optional<Shape> Array = Shared.Config.shapeOf(D, D->getLocation());
    return (!From->Configured || (Array && Array->OnlyLengthsChange)) &&
           !Shared.Config.mayLoseQualifier(D);
  };
  if (!Facts.Assigned.contains(D))
    NeverAssigned.insert(Code.Vars.size());
  return Code.addVariable(
      {.Name = uniqueName(D->getName().empty() ? "$unnamed"
                                               : stableName(Shared, *D)),
       .Ty = Ty,
       .Restrict = CoversFunction && Ty.isPtr() && !Facts.livesInMemory(D) &&
                   D->getType().isRestrictQualified() && KeepsQualifiers(),
       .From = From});
}

/// The name does not depend on where the declaration is, so that its copies in
/// a rewritten loop declare the same object.
ExprRef FunctionLowering::addObject(llvm::StringRef Name, QualType T,
                                    std::string Declared) {
  uint64_t Size = Types.sizeOf(T);
  std::string Full = Name.str() + "." + std::to_string(Size);
  Scopes.back().ObjectNames.push_back(Full);
  if (unsigned Shadowed = LiveObjects[Full]++)
    Full += "." + std::to_string(Shadowed);
  bool Scoped =
      Scopes.back().Owner != Definition.getBody() || Name == UnnamedObject;
  return makeAddr(Types.pointer(), std::make_shared<Object>(Object{
                                       .Name = Full,
                                       .Kind = Object::Local,
                                       .Size = Size,
                                       .Scoped = Scoped,
                                       .Declared = std::move(Declared)}));
}

static std::string describeStorage(const TypeMap &Types, QualType T,
                                   unsigned Align = 0) {
  std::string Name = Types.aliasName(T);
  return (Name.empty() ? "char" : Name) + " aligned to " +
         std::to_string(std::max(Align, Types.alignOf(T)));
}

ExprRef FunctionLowering::addObject(const clang::VarDecl *D) {
  return addObject(
      stableName(Shared, *D), D->getType(),
      describeStorage(Types, D->getType(), D->getMaxAlignment() / 8));
}

void FunctionLowering::parameters() {
  for (const clang::ParmVarDecl *D : Definition.parameters())
    addVariable(D, Types.lower(D->getType()), Text.ofDeclarator(D));
  Code.ParamCount = Code.Vars.size();
  for (auto [Index, D] : llvm::enumerate(Definition.parameters())) {
    if (Facts.livesInMemory(D)) {
      emit(makeFresh(Addresses[D] = addObject(D)));
      write(named(D), makeVar(Code, Index));
    } else {
      Variables[D] = Index;
    }
    // The first length of an array parameter matters only for its effects.
    if (const auto *Array =
            Context.getAsVariableArrayType(D->getOriginalType()))
      if (Array->getSizeExpr() && Array->getSizeExpr()->HasSideEffects(Context))
        effects(Array->getSizeExpr());
    evaluateSizes(D->getType());
  }
}

void FunctionLowering::openScope(const clang::Stmt *Owner) {
  Scopes.push_back({Owner});
  // An object lives from the start of its block, not from its declaration.
  for (const clang::Stmt *Item : Owner->children())
    if (const auto *Declaration = llvm::dyn_cast_or_null<clang::DeclStmt>(
            Item ? Item->stripLabelLikeStatements() : nullptr))
      for (const clang::Decl *Any : Declaration->decls())
        if (const auto *D = dyn_cast<clang::VarDecl>(Any))
          if (D->hasLocalStorage() && Facts.livesInMemory(D) &&
              D->getType()->isConstantSizeType())
            Addresses[D] = addObject(D);
}

void FunctionLowering::endScope(const Scope &Left, bool OnlyCleanups) {
  for (const ScopeEnd &End : llvm::reverse(Left.Ends))
    if (!OnlyCleanups || End.Action->Kind == StmtKind::Call)
      emit(End.Action);
}

void FunctionLowering::closeScope() {
  endScope(Scopes.back(), Scopes.back().Owner == Definition.getBody());
  for (const std::string &Name : Scopes.back().ObjectNames)
    --LiveObjects[Name];
  Scopes.pop_back();
}

void FunctionLowering::declaration(const clang::DeclStmt *S) {
  for (const clang::Decl *Any : S->decls()) {
    if (const auto *Alias = dyn_cast<clang::TypedefNameDecl>(Any))
      evaluateSizes(Alias->getUnderlyingType());
    const auto *D = dyn_cast<clang::VarDecl>(Any);
    if (!D)
      continue;
    Origin *From = Text.ofDeclarator(D);
    emit(sequence(From, [&] {
      evaluateSizes(D->getType());
      if (D->isStaticLocal())
        forbidCopy("the static object `" + D->getNameAsString() + "`");
      else if (D->hasLocalStorage())
        local(D, S, From);
    }));
  }
}

void FunctionLowering::local(const clang::VarDecl *D, const clang::DeclStmt *S,
                             const Origin *From) {
  std::string Quoted = "`" + D->getNameAsString() + "`";
  if (!D->getType()->isConstantSizeType()) {
    forbidCopy("the variable-length array " + Quoted);
    VarId Start = addVariable(D, Types.pointer(), nullptr);
    emit(makeCall(Start, "vla", sizeFactors(D->getType())));
    Addresses[D] = makeVar(Code, Start);
    if (Scopes.back().Owner != Definition.getBody())
      Scopes.back().Ends.push_back(
          {S, makeCall(std::nullopt, "vla.end", {Addresses[D]})});
  } else if (Facts.livesInMemory(D)) {
    StmtRef Fresh = makeFresh(named(D).Address);
    emit(Fresh);
    Scopes.back().Ends.push_back({S, Fresh});
  } else {
    Variables[D] = addVariable(D, Types.lower(D->getType()), From);
    emit(makeUnset(Variables[D]));
    if (Facts.canBypass(S, Scopes.back().Owner))
      Scopes.back().Ends.push_back({S, Out.back()});
  }

  if (D->getInit())
    initialize(named(D), D->getInit(), /*Zeroed=*/false);
  if (const auto *Cleanup = D->getAttr<clang::CleanupAttr>()) {
    forbidCopy("the variable " + Quoted + ", which has a cleanup function");
    Scopes.back().Ends.push_back(
        {S, makeCall(std::nullopt, "call",
                     {named(Cleanup->getFunctionDecl()).Address,
                      named(D).Address})});
  }
}

void FunctionLowering::copyFrom(const Place &Target, ObjectRef Source) {
  write(Target, makeLoad(Types.lower(Target.Ty),
                         makeAddr(Types.pointer(), std::move(Source))));
}

void FunctionLowering::initialize(const Place &Target, const clang::Expr *Init,
                                  bool Zeroed) {
  const clang::Expr *Bare = withoutBraces(Init);
  const auto *List = dyn_cast<clang::InitListExpr>(Bare);
  bool IsAggregate = Target.Ty->isArrayType() || Target.Ty->isRecordType();
  if (!Target.Ty->isConstantSizeType()) {
    event({}, "vla.zero", {Target.Address});
  } else if (const auto *Literal = dyn_cast<clang::StringLiteral>(Bare);
             Literal && IsAggregate) {
    copyFrom(Target, Shared.Objects.string(Literal, Types.sizeOf(Target.Ty)));
  } else if (List && IsAggregate) {
    initializeParts(Target, List, Zeroed);
  } else {
    write(Target, value(isa<clang::InitListExpr>(Init) ? Bare : Init));
  }
}

void FunctionLowering::initializeParts(const Place &Target,
                                       const clang::InitListExpr *List,
                                       bool Zeroed) {
  uint64_t Size = Types.sizeOf(Target.Ty), Covered = 0;
  const clang::Expr *Previous = nullptr;
  forEachInitializer(
      Context, List,
      [&](const clang::Expr *Init, const clang::FieldDecl *Field, uint64_t) {
        if (!Field || !Field->isBitField())
          Covered += Types.sizeOf(Init->getType());
        if (std::exchange(Previous, Init) == Init &&
            Init->HasSideEffects(Context))
          fail("its function initializes a range of elements by an expression "
               "with effects, where compilers disagree on its meaning");
      });
  if (!Zeroed && Covered < Size) {
    copyFrom(Target, Shared.Objects.zeros(Size));
    Zeroed = true;
  }
  forEachInitializer(
      Context, List,
      [&](const clang::Expr *Init, const clang::FieldDecl *Field,
          uint64_t Offset) {
        QualType T = Field
                         ? Field->getType()
                         : Context.getAsArrayType(Target.Ty)->getElementType();
        initialize(part(Target, T, Offset, Field), Init, Zeroed);
      });
}

/// A compound literal, or a value whose members need an address.
Place FunctionLowering::unnamedObject(const clang::Expr *Init, QualType T,
                                      bool IsTemporary) {
  forbidCopy("a compound literal or a temporary object");
  Place Result = placeAt(
      addObject(UnnamedObject, T,
                (IsTemporary ? "temporary " : "") + describeStorage(Types, T)),
      T);
  Scopes.back().Ends.push_back({Init, makeFresh(Result.Address)});
  initialize(Result, Init, /*Zeroed=*/false);
  return Result;
}

/// \p Value without its text, if it is the same wherever it is in scope.
ExprRef FunctionLowering::ifUnchanging(const ExprRef &Value) const {
  if (Value->Kind == Op::Load || Value->Kind == Op::Opaque ||
      (Value->Kind == Op::Var && !NeverAssigned.contains(Value->Var)) ||
      (Value->Source.From && Value->Source.From->Configured))
    return nullptr;
  Expr Copy = *Value;
  Copy.Source = {};
  for (ExprRef &Operand : Copy.Args)
    if (Operand = ifUnchanging(Operand); !Operand)
      return nullptr;
  return make(std::move(Copy));
}

/// Fixes the lengths of the variable arrays that are written in \p T.
void FunctionLowering::evaluateSizes(QualType T) {
  if (!T->isVariablyModifiedType() || T->getAs<clang::TypedefType>())
    return;
  llvm::SaveAndRestore Fixed(TextIsFixed, true);
  if (const auto *Of = T->getAs<clang::TypeOfExprType>())
    return effects(Of->getUnderlyingExpr());
  if (const auto *Pointer = T->getAs<clang::PointerType>())
    return evaluateSizes(Pointer->getPointeeType());
  if (const auto *Callee = T->getAs<clang::FunctionType>())
    return evaluateSizes(Callee->getReturnType());
  const clang::ArrayType *Array = Context.getAsArrayType(T);
  if (!Array)
    return;
  const auto *Variable = dyn_cast<clang::VariableArrayType>(Array);
  const clang::Expr *Size = Variable ? Variable->getSizeExpr() : nullptr;
  if (Size && !Evaluated.contains(Size)) {
    ExprRef Length = value(Size);
    ExprRef Itself = ifUnchanging(Length);
    Evaluated[Size] = Itself ? Itself : save(Length);
  }
  evaluateSizes(Array->getElementType());
}

ExprRef FunctionLowering::lengthOf(const clang::VariableArrayType *Array) {
  if (ExprRef Length = Evaluated.lookup(Array->getSizeExpr()))
    return Length;
  fail("its function uses a variable-length array type whose length is not "
       "evaluated in a declaration or a cast");
  return Types.offset(1);
}

/// The size of \p T in bytes is their product. The last is a constant.
/// \p Lengths are as in Shape.
std::vector<ExprRef>
FunctionLowering::sizeFactors(QualType T, int64_t Sign,
                              llvm::ArrayRef<const clang::Expr *> Lengths) {
  std::vector<ExprRef> Factors;
  for (; T->isArrayType(); T = Context.getAsArrayType(T)->getElementType()) {
    if (const auto *Array = Context.getAsVariableArrayType(T))
      Factors.push_back(lengthOf(Array));
    else if (Factors.size() < Lengths.size() && Lengths[Factors.size()])
      Factors.push_back(writtenLength(Lengths[Factors.size()]));
    else
      break;
  }
  useLayout(T);
  Factors.push_back(Types.offset(Sign * int64_t(Types.sizeOf(T))));
  return Factors;
}

ExprRef FunctionLowering::sizeOf(QualType T, Type Result) {
  ExprRef Product;
  for (const ExprRef &Factor : sizeFactors(T)) {
    ExprRef Next = makeCast(Result, Factor);
    Product = Product ? makeOp(Op::Mul, Result, {Product, Next}) : Next;
  }
  return Product;
}

} // namespace loopcert::lowering
