#include "lowering/Callees.h"

#include "lowering/Describe.h"
#include "lowering/Traversal.h"
#include "lowering/tables/Builtins.h"
#include "semantics/cminor/Build.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Walk.h"
#include "semantics/proof/Context.h"
#include "semantics/proof/DeadCode.h"
#include "semantics/proof/Roots.h"

#include "clang/AST/Attr.h"
#include "clang/Basic/SourceManager.h"

namespace loopcert::lowering {

bool isTheLibrarys(const clang::FunctionDecl &Callee) {
  const clang::ASTContext &Context = Callee.getASTContext();
  auto Declarations = Callee.redecls();
  auto InSystemHeader = [&](const clang::Decl *D) {
    return Context.getSourceManager().isInSystemHeader(D->getLocation());
  };
  auto Renames = [&](const clang::Decl *D) {
    return !InSystemHeader(D) &&
           (D->hasAttr<clang::AsmLabelAttr>() || D->isWeakImported() ||
            D->hasAttr<clang::WeakAttr>());
  };
  return llvm::none_of(Declarations, Renames) &&
         (Callee.getName().starts_with("__") ||
          isReservedForLibrary(Callee.getName(), Context.getLangOpts().C99) ||
          llvm::any_of(Declarations, InSystemHeader));
}

namespace {

class CalleeFinder {
public:
  CalleeFinder(UnitContext &Shared, const ParseFlags &Flags);

  void describeDeclaration(const clang::FunctionDecl &D, Object &Callee) const;
  bool isSureToRun(const clang::FunctionDecl &Definition,
                   const Object &Callee) const;
  bool mayBeInlined(const clang::FunctionDecl &Definition,
                    const LoweredFunction &Lowered) const;

private:
  bool isInterposable(const clang::FunctionDecl &D) const;
  bool hasAttribute(const clang::FunctionDecl &D, llvm::StringRef Name) const;

  UnitContext &Shared;
  const ParseFlags &Flags;
  /// Then it is an object that the program can name.
  bool DeclaresErrno = false;
  /// The names in each declaration that says `weak`. Clang drops that attribute
  /// after a definition, and GCC does not.
  llvm::DenseSet<const clang::IdentifierInfo *> MayBeWeak;
};

} // namespace

static bool says(const TopLevel::Declaration &Tokens,
                 llvm::StringRef Attribute) {
  return llvm::any_of(Tokens.Attributes, [&](const WrittenAttribute &Written) {
    return Written.Name.trim('_') == Attribute;
  });
}

CalleeFinder::CalleeFinder(UnitContext &Shared, const ParseFlags &Flags)
    : Shared(Shared), Flags(Flags) {
  for (const clang::Decl *D : Shared.Objects.declarations())
    if (const auto *Var = llvm::dyn_cast<clang::VarDecl>(D);
        Var && Var->getIdentifier())
      DeclaresErrno |= Var->getName().contains_insensitive("errno") ||
                       Var->getName().contains("impure");
  for (const TopLevel::Declaration &Tokens : Shared.Text.all())
    if (says(Tokens, "weak"))
      Shared.Text.forEachName(
          Tokens.Begin, Tokens.End,
          [&](const clang::IdentifierInfo *Name) { MayBeWeak.insert(Name); });
}

/// Clang drops the attributes that it does not know, so this reads the text.
bool CalleeFinder::hasAttribute(const clang::FunctionDecl &D,
                                llvm::StringRef Name) const {
  return llvm::any_of(D.redecls(), [&](const clang::FunctionDecl *Any) {
    const TopLevel::Declaration *Tokens = tokensOf(Shared, *Any);
    return !Tokens || says(*Tokens, Name);
  });
}

template <typename Attribute>
static bool isWritten(const clang::FunctionDecl &D) {
  return llvm::any_of(D.specific_attrs<Attribute>(),
                      [](const Attribute *A) { return !A->isImplicit(); });
}

void CalleeFinder::describeDeclaration(const clang::FunctionDecl &D,
                                       Object &Callee) const {
  auto InSystemHeader = [&](const clang::Decl *Any) {
    return Shared.Sources.isInSystemHeader(Any->getLocation());
  };
  // Another build may declare it otherwise.
  if (!Shared.Command.SingleConfig &&
      !llvm::all_of(D.redecls(), [&](const clang::Decl *Any) {
        return Any->isImplicit() || InSystemHeader(Any);
      }))
    return;
  // An attribute that comes after a call does not bear on it.
  const clang::FunctionDecl *First = D.getFirstDecl();
  for (const clang::FunctionDecl *Next : D.redecls())
    if (Next->getPreviousDecl() == First && First->isImplicit())
      First = Next;
  const clang::FunctionDecl *Definition = D.getDefinition();
  bool IsLibrarys = D.getBuiltinID() && isTheLibrarys(D) &&
                    (!Definition || InSystemHeader(Definition));
  Callee.NeverReturns =
      isWritten<clang::C11NoReturnAttr>(*First) ||
      isWritten<clang::CXX11NoReturnAttr>(*First) ||
      (First->isNoReturn() && (!D.getBuiltinID() || IsLibrarys));
  if (Shared.Command.FloatsAreEvents || Callee.NeverReturns ||
      D.hasAttr<clang::ReturnsTwiceAttr>() || D.getReturnType()->isVoidType())
    return;
  if (isWritten<clang::ConstAttr>(*First))
    Callee.Effect = CallEffect::None;
  else if (isWritten<clang::PureAttr>(*First))
    Callee.Effect = CallEffect::Reads;
  else if (IsLibrarys)
    Callee.Effect = effectOfLibraryCall(D.getName());
  if (setsErrno(Callee.Effect) && DeclaresErrno)
    Callee.Effect = CallEffect::Any;
}

bool CalleeFinder::isInterposable(const clang::FunctionDecl &D) const {
  if (!D.isExternallyVisible())
    return false;
  if (MayBeWeak.contains(D.getIdentifier()) ||
      Shared.Objects.symbols().isInAssembly(D.getName()))
    return true;
  const clang::LangOptions &Language = Shared.Context.getLangOpts();
  if (!Language.PICLevel || Language.PIE || !Flags.Interposes)
    return false;
  const auto *Written = D.getMostRecentDecl()->getAttr<clang::VisibilityAttr>();
  return Written ? Written->getVisibility() == clang::VisibilityAttr::Default
                 : Flags.InterposesByDefault;
}

bool CalleeFinder::isSureToRun(const clang::FunctionDecl &Definition,
                               const Object &Callee) const {
  const clang::FunctionDecl &Last = *Definition.getMostRecentDecl();
  // The body of an inline definition is only one of two that may run.
  bool HasOtherBody = Definition.isInlined() &&
                      Definition.isExternallyVisible() &&
                      !Definition.isInlineDefinitionExternallyVisible();
  return Shared.Command.SingleConfig && !Callee.Aliased &&
         !isInterposable(Definition) && !HasOtherBody &&
         !Definition.getBuiltinID() && !Definition.isVariadic() &&
         Definition.hasWrittenPrototype() &&
         !Last.hasAttr<clang::AsmLabelAttr>() &&
         !Last.hasAttr<clang::NakedAttr>() &&
         !Last.hasAttr<clang::ReturnsTwiceAttr>() &&
         !hasAttribute(Definition, "noipa");
}

/// Whether \p Body shows the address of a literal, which a copy need not share.
static bool showsLiteral(const StmtRef &Body) {
  auto OnlyPrints = [](const Stmt &S) {
    const Object *Callee = calleeOf(S);
    return Callee &&
           (Callee->NeverReturns ||
            llvm::is_contained({"printf", "fprintf", "puts", "fputs", "perror"},
                               Callee->Name));
  };
  std::set<std::string> Exposed = exposedObjects(mapStmts(
      Body, [&](const StmtRef &S) { return OnlyPrints(*S) ? makeSkip() : S; }));
  bool Shows = false;
  forEachExpr(Body, [&](const ExprRef &E) {
    Shows |= E->Obj && E->Obj->Kind == Object::Literal &&
             Exposed.contains(E->Obj->Name);
  });
  return Shows;
}

bool CalleeFinder::mayBeInlined(const clang::FunctionDecl &Definition,
                                const LoweredFunction &Lowered) const {
  // These say where or how its code runs.
  for (llvm::StringRef Name :
       {"noinline", "optnone", "optimize", "target", "target_clones", "section",
        "interrupt", "signal", "isr", "cmse_nonsecure_entry",
        "zero_call_used_regs", "patchable_function_entry", "no_sanitize",
        "no_sanitize_address", "no_sanitize_thread", "no_sanitize_undefined",
        "no_address_safety_analysis"})
    if (hasAttribute(Definition, Name))
      return false;
  bool Fits = !Flags.KeepsCalls && Lowered.Assumes.empty() &&
              !showsLiteral(Lowered.Code.Body) &&
              !Shared.Rounding.dependsOnInlining(*Definition.getBody());
  // Builtins, `alloca` and `asm` may depend on the frame that they run in.
  forEachStmt(Lowered.Code.Body, [&](const StmtRef &S) {
    Fits &= (S->Kind != StmtKind::Call || S->Name == "call") &&
            !(S->Source.From && !S->Source.From->Pins.empty());
  });
  forEachExpr(Lowered.Code.Body, [&](const ExprRef &E) {
    // An Opaque without operands may tell where it stands, as __LINE__ does.
    Fits &= (!E->Source.From || E->Source.From->Pins.empty()) &&
            (E->Kind != Op::Opaque || !E->Args.empty()) &&
            !(E->Obj && llvm::StringRef(E->Obj->Name).ltrim('_') == "alloca");
  });
  return Fits;
}

/// What a call of \p F does, from what is declared of its own callees.
static CallEffect effectOfBody(const Function &F) {
  std::set<CallEffect> Effects;
  std::set<std::string> Exposed = exposedObjects(F.Body);
  auto ObjectOf = [](const ExprRef &Address) {
    return baseOf(*Address).Obj.get();
  };
  auto IsLocal = [&](const ExprRef &Address) {
    return ObjectOf(Address) && ObjectOf(Address)->Kind == Object::Local;
  };
  forEachStmt(F.Body, [&](const StmtRef &S) {
    if (S->Kind == StmtKind::Call)
      Effects.insert(effectOf(*S));
    if (S->Barrier || S->Kind == StmtKind::Goto ||
        (S->Kind == StmtKind::Store && !IsLocal(S->Args[0])))
      Effects.insert(CallEffect::Any);
  });
  forEachExpr(F.Body, [&](const ExprRef &E) {
    if (E->Kind == Op::Load && !IsLocal(E->Args[0]) &&
        !(ObjectOf(E->Args[0]) && ObjectOf(E->Args[0])->ReadOnly))
      Effects.insert(CallEffect::Reads);
    // A local's address may differ from call to call.
    if (E->Obj && E->Obj->Kind == Object::Local &&
        Exposed.contains(E->Obj->Name))
      Effects.insert(CallEffect::Any);
  });
  Effects.erase(CallEffect::None);
  if (!loopsEnd(F.Body) || Effects.size() > 1)
    return CallEffect::Any;
  return Effects.empty() ? CallEffect::None : *Effects.begin();
}

void describeCallees(UnitContext &Shared, const ParseFlags &Flags,
                     llvm::ArrayRef<LoweredFunction> Functions) {
  CalleeFinder Finder(Shared, Flags);
  std::vector<std::pair<const clang::FunctionDecl *, Object *>> Callees;
  for (const clang::Decl *D : Shared.Objects.declarations())
    if (const auto *Declared = llvm::dyn_cast<clang::FunctionDecl>(D)) {
      Callees.emplace_back(Declared, &Shared.Objects.objectOf(D));
      Finder.describeDeclaration(*Declared, *Callees.back().second);
    }
  llvm::StringMap<const LoweredFunction *> ByName;
  for (const LoweredFunction &F : Functions)
    if (F.Code.Body && F.Incomparable.empty())
      ByName[F.Code.Name] = &F;
  // No effect is derived from another that was, so that a proof names each body
  // that it rests on.
  std::vector<std::pair<Object *, CallEffect>> Derived;
  for (auto [Declared, Callee] : Callees) {
    const clang::FunctionDecl *Definition = Declared->getDefinition();
    const LoweredFunction *Lowered = ByName.lookup(Callee->Name);
    if (!Definition || !Lowered ||
        Definition->hasAttr<clang::OverloadableAttr>() ||
        !Finder.isSureToRun(*Definition, *Callee))
      continue;
    if (Finder.mayBeInlined(*Definition, *Lowered))
      Callee->Definition = &Lowered->Code;
    if (Callee->Effect == CallEffect::Any && !Callee->NeverReturns &&
        !Flags.KeepsCalls && !Definition->getReturnType()->isVoidType())
      Derived.emplace_back(Callee, effectOfBody(Lowered->Code));
  }
  for (auto [Callee, Effect] : Derived)
    Callee->Effect = Effect;
}

} // namespace loopcert::lowering
