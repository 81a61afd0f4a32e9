#include "lowering/Doubts.h"

#include "clang/AST/Stmt.h"
#include "clang/Basic/SourceManager.h"

using llvm::dyn_cast;
using llvm::is_contained;
using llvm::isa;
using llvm::StringRef;

namespace loopcert::lowering {

template <typename Ordered>
static auto within(const Ordered &Entries, SourceRange InFile) {
  return llvm::make_range(
      Entries.lower_bound(InFile.getBegin()),
      Entries.upper_bound(std::max(InFile.getBegin(), InFile.getEnd())));
}

static bool reachesVolatile(clang::QualType T) {
  return T.isVolatileQualified() || T->isAtomicType() ||
         (T->isPointerType() && reachesVolatile(T->getPointeeType())) ||
         (T->isArrayType() &&
          reachesVolatile(T->getAsArrayTypeUnsafe()->getElementType()));
}

namespace {

class DoubtFinder {
public:
  DoubtFinder(UnitContext &Shared, const clang::FunctionDecl &Definition,
              Survey &Facts)
      : Shared(Shared), Log(Shared.Log), Others(Log.Others),
        Definition(Definition), Facts(Facts),
        Whole(inFile(Definition.getSourceRange())) {}

  Doubts run() && {
    for (const clang::ParmVarDecl *Parameter : Definition.parameters())
      declaration(*Parameter);
    visit(Definition.getBody(), nullptr, nullptr);
    for (const auto &[Place, Code] : within(Others.Hidden, Whole)) {
      if (Code.OpensLoop)
        doubtAll("a loop or a switch that an #if hides takes in its text");
      hidden(Place, Code);
    }
    for (const auto &[Place, Use] : within(Log.ConfiguredUses, Whole)) {
      if (Use.Others.OpensOtherwise)
        doubtAll("the macro " + Use.Name + " governs other statements");
      if (llvm::any_of(Use.Others.Names,
                       [&](StringRef Name) { return isVariable(Name); }))
        Result.MayBeVariables.insert(&Use);
      hidden(Place, Use.Others.Does);
    }
    for (const auto &[Place, Macro] : within(Others.Renamed, Whole))
      renamed(Place, Macro);
    for (const clang::DeclRefExpr *Use : Uses)
      name(*Use);
    if (!Others.RenamedType.empty())
      doubtAll("`" + Others.RenamedType + "` is a macro");
    if (Others.HidesCounter && holdsAny(Log.Counters, Whole))
      doubtAll("__COUNTER__ has other values");
    return std::move(Result);
  }

private:
  SourceLocation inFile(SourceLocation Place) const {
    return Shared.Sources.getExpansionLoc(Place);
  }
  SourceRange inFile(SourceRange Range) const {
    return Shared.Sources.getExpansionRange(Range).getAsRange();
  }
  bool alwaysReaches(SourceLocation First, SourceLocation Second) const {
    return Log.alwaysReaches(inFile(First), inFile(Second));
  }

  void doubtAll(const llvm::Twine &Why) {
    if (Result.OfAll.empty())
      Result.OfAll = ("in another build of its function, " + Why).str();
  }
  void doubt(SourceLocation Place, const llvm::Twine &Why) {
    Result.ByPlace.emplace(inFile(Place), ("in another build, " + Why).str());
  }

  void visit(const clang::Stmt *S, const clang::Stmt *Broken,
             const clang::Stmt *Continued) {
    const clang::Stmt *Target = isa<clang::BreakStmt>(S)      ? Broken
                                : isa<clang::ContinueStmt>(S) ? Continued
                                                              : nullptr;
    if (Target && !alwaysReaches(Target->getBeginLoc(), S->getBeginLoc()))
      doubtAll("a jump may have another target");

    if (const auto *Use = dyn_cast<clang::DeclRefExpr>(S))
      Uses.push_back(Use);
    else if (const auto *Member = dyn_cast<clang::MemberExpr>(S))
      member(*Member);
    else if (isa<clang::CompoundStmt>(S))
      Blocks.push_back(inFile(S->getSourceRange()));
    else if (const auto *Goto = dyn_cast<clang::GotoStmt>(S))
      Gotos.push_back(Goto);
    else if (const auto *Label = dyn_cast<clang::LabelStmt>(S))
      Labels.push_back(Label);
    else if (const auto *Declaration = dyn_cast<clang::DeclStmt>(S))
      for (const clang::Decl *D : Declaration->decls())
        declaration(*D);
    else if (const auto *Cast = dyn_cast<clang::ExplicitCastExpr>(S))
      if (hasOtherAccess(Cast->getTypeAsWritten()))
        doubt(S->getBeginLoc(), "a cast's type may be volatile");

    if (isa<clang::ForStmt, clang::WhileStmt, clang::DoStmt>(S))
      Broken = Continued = S;
    else if (isa<clang::SwitchStmt>(S))
      Broken = S;
    for (const clang::Stmt *Child : S->children())
      if (Child)
        visit(Child, Broken, Continued);
  }

  void declaration(const clang::Decl &D) {
    const auto *Named = dyn_cast<clang::NamedDecl>(&D);
    if (Named && Named->getIdentifier())
      ++Declared[Named->getName()];
    if (isa<clang::VarDecl>(D))
      Variables.insert(Named->getName());
    if (const auto *Enum = dyn_cast<clang::EnumDecl>(&D))
      for (const clang::EnumConstantDecl *Member : Enum->enumerators())
        declaration(*Member);
  }

  bool hasOtherAccess(clang::QualType T) {
    if (const auto *Alias = T->getAs<clang::TypedefType>())
      return hasOtherAccess(*Alias->getDecl(),
                            Alias->getDecl()->getUnderlyingType());
    return (T->isPointerType() || T->isArrayType()) &&
           hasOtherAccess(T->isPointerType()
                              ? T->getPointeeType()
                              : T->getAsArrayTypeUnsafe()->getElementType());
  }

  bool hasVolatileTwin(StringRef Name) const {
    auto IsVolatileType = [&](StringRef Word) {
      return Others.OtherAccessNames.contains(Word) ||
             llvm::any_of(globals(Word), [](const clang::NamedDecl *D) {
               const auto *Alias = dyn_cast<clang::TypedefNameDecl>(D);
               return Alias && reachesVolatile(Alias->getUnderlyingType());
             });
    };
    return Others.OtherAccessNames.contains(Name) ||
           llvm::any_of(Others.Specifiers.lookup(Name), IsVolatileType);
  }

  /// Whether it may be volatile or in a union, although it is not here.
  bool hasOtherAccess(const clang::NamedDecl &D, clang::QualType T) {
    if (!D.getIdentifier() || D.getLocation().isInvalid())
      return false;
    SourceRange Text = inFile(SourceRange(D.getBeginLoc(), D.getLocation()));
    bool IsConditional =
        !alwaysReaches(D.getLocation(), Definition.getBody()->getBeginLoc()) ||
        Log.hasConditional(Text);
    const auto *Field = dyn_cast<clang::FieldDecl>(&D);
    IsConditional &= !Field || !Field->getParent()->isUnion();
    return (!T.isVolatileQualified() &&
            (holdsAny(Others.OtherAccess, Text) ||
             (IsConditional && hasVolatileTwin(D.getName())))) ||
           hasOtherAccess(T);
  }

  void member(const clang::MemberExpr &Use) {
    const auto &Field = *llvm::cast<clang::FieldDecl>(Use.getMemberDecl());
    const clang::RecordDecl &Record = *Field.getParent();
    SourceRange Head = inFile(
        SourceRange(Record.getBeginLoc(), Record.getBraceRange().getBegin()));
    bool MayBeUnion =
        !Record.isUnion() &&
        (holdsAny(Others.OtherAccess, Head) ||
         (Log.hasConditional(inFile(Record.getSourceRange())) &&
          llvm::any_of(
              within(Others.Hidden, inFile(Record.getSourceRange())),
              [](const auto &Entry) { return Entry.second.OpensUnion; })));
    if (MayBeUnion || hasOtherAccess(Field, Field.getType()))
      doubt(Use.getExprLoc(),
            "`" + Field.getName() + "` may be volatile or in a union");
    if (Field.getType()->isArrayType() && Shared.Config.isRepacked(&Record))
      doubt(Use.getExprLoc(), "`" + Field.getName() + "` may be misaligned");
    if (Shared.Config.mayBePointer(&Field, Use.getExprLoc()))
      doubtAll("`" + Field.getName() + "` may be a pointer");
  }

  void name(const clang::DeclRefExpr &Use) {
    const clang::ValueDecl &D = *Use.getDecl();
    if (isa<clang::VarDecl>(D) && hasOtherAccess(D, D.getType()))
      doubt(Use.getLocation(), "`" + D.getName() + "` may be volatile");
    if (Shared.Config.mayBePointer(&D, Use.getLocation()))
      doubtAll("`" + D.getName() + "` may be a pointer");
    if (D.isDefinedOutsideFunctionOrMethod() || !D.getIdentifier() ||
        alwaysReaches(D.getLocation(), Use.getLocation()))
      return;
    if ((Declared.lookup(D.getName()) > 1 || isGlobal(D.getName())) &&
        !hasTwin(D))
      doubtAll("`" + D.getName() + "` may name another object");
  }

  clang::DeclContextLookupResult globals(StringRef Name) const {
    auto Known = Shared.Context.Idents.find(Name);
    return Known == Shared.Context.Idents.end()
               ? clang::DeclContextLookupResult()
               : Shared.Context.getTranslationUnitDecl()->lookup(Known->second);
  }

  bool isGlobal(StringRef Name) const {
    return llvm::any_of(globals(Name), [](const clang::NamedDecl *D) {
      return !isa<clang::FunctionDecl>(D);
    });
  }

  /// In some build.
  bool isVariable(StringRef Name) const {
    return Variables.contains(Name) ||
           (Others.Mutable.contains(Name) && !Others.Typedefs.contains(Name)) ||
           llvm::any_of(globals(Name), [](const clang::NamedDecl *D) {
             const auto *Var = dyn_cast<clang::VarDecl>(D);
             return Var && (!Var->getType().isConstQualified() ||
                            Var->getType().isVolatileQualified());
           });
  }

  /// Whether a declaration at \p Place would take \p Use from its own.
  bool shadows(SourceLocation Place, const clang::DeclRefExpr &Use) const {
    SourceLocation Own = inFile(Use.getDecl()->getLocation());
    bool IsLocal = Whole.getBegin() <= Own && Own <= Whole.getEnd();
    if (inFile(Use.getLocation()) < Place ||
        (IsLocal && (Place <= Own || blockAround(Own) == blockAround(Place))))
      return false;
    return inFile(Use.getLocation()) <= blockAround(Place).getEnd();
  }

  /// Whether a build without \p Label may still have a `goto` to it.
  bool isGoneToAlways(const clang::LabelStmt &Label) const {
    return Label.getBeginLoc().isMacroID() ||
           llvm::any_of(Gotos, [&](const clang::GotoStmt *Goto) {
             return Goto->getLabel() == Label.getDecl() &&
                    !alwaysReaches(Label.getBeginLoc(), Goto->getBeginLoc());
           });
  }

  SourceRange blockAround(SourceLocation Place) const {
    for (SourceRange Block : llvm::reverse(Blocks))
      if (Block.getBegin() < Place && Place < Block.getEnd())
        return Block;
    return Whole;
  }

  /// Whether hidden text declares the name of \p D in the same block.
  bool hasTwin(const clang::NamedDecl &D) const {
    SourceRange Block = blockAround(inFile(D.getLocation()));
    return llvm::any_of(within(Others.Hidden, Block), [&](const auto &Entry) {
      return is_contained(Entry.second.Declared, D.getName()) &&
             blockAround(Entry.first) == Block;
    });
  }

  void hidden(SourceLocation Place, const HiddenCode &Code) {
    if (Code.CallsSetjmp)
      doubtAll("a call may return twice");
    for (const clang::LabelStmt *Label : Labels) {
      if (is_contained(Code.Targets, Label->getName()))
        doubt(Label->getBeginLoc(), "a `goto` may jump into it");
      if (is_contained(Code.Labels, Label->getName()) && isGoneToAlways(*Label))
        doubtAll("a jump may have another target");
    }
    if (Code.Declared.empty() && Code.Assigned.empty())
      return;
    for (const clang::DeclRefExpr *Use : Uses) {
      if (!Use->getDecl()->getIdentifier())
        continue;
      StringRef Name = Use->getDecl()->getName();
      if (is_contained(Code.Assigned, Name))
        Facts.Assigned.insert(Use->getDecl());
      if (is_contained(Code.Declared, Name) && shadows(Place, *Use))
        doubtAll("`" + Name + "` may name another object");
    }
    for (StringRef Name : Code.Declared)
      if (llvm::any_of(globals(Name), llvm::IsaPred<clang::TypeDecl>))
        doubtAll("`" + Name + "` may name another type");
  }

  void renamed(SourceLocation Place, const Variants::Renaming &Macro) {
    auto Found = llvm::find_if(Uses, [&](const clang::DeclRefExpr *Use) {
      return inFile(Use->getLocation()) == Place &&
             Use->getDecl()->getIdentifier() &&
             Use->getDecl()->getName() == Macro.Name;
    });
    std::string Why = ("`" + Macro.Name + "` is a macro").str();
    if (Found == Uses.end())
      return Place == inFile(Definition.getLocation()) ? void() : doubtAll(Why);
    // The lowering has made no use of its value.
    if (!Macro.As.MayNotBeConstant && !Macro.As.MayBeLoose &&
        llvm::none_of(Macro.As.Names,
                      [&](StringRef Name) { return isVariable(Name); }) &&
        isa<clang::EnumConstantDecl>((*Found)->getDecl()) &&
        Shared.Config.changesNode(*Found))
      return;
    const HiddenCode &Does = Macro.As.Does;
    if (isa<clang::FunctionDecl>((*Found)->getDecl()) && !Does.Jumps &&
        !Macro.As.OpensOtherwise && Does.Assigned.empty() &&
        !hasEffectiveArgument(**Found))
      doubt(Place, Why);
    else
      doubtAll(Why);
  }

  /// A macro may evaluate an argument twice, or never.
  bool hasEffectiveArgument(const clang::DeclRefExpr &Callee) const {
    const auto *Call = llvm::dyn_cast_or_null<clang::CallExpr>(
        Facts.parent(Facts.parent(&Callee)));
    return Call && llvm::any_of(Call->arguments(), assigns);
  }

  static bool assigns(const clang::Stmt *S) {
    const auto *Unary = llvm::dyn_cast_or_null<clang::UnaryOperator>(S);
    const auto *Binary = llvm::dyn_cast_or_null<clang::BinaryOperator>(S);
    return (Unary && Unary->isIncrementDecrementOp()) ||
           (Binary && Binary->isAssignmentOp()) ||
           (S && llvm::any_of(S->children(), assigns));
  }

  UnitContext &Shared;
  const PreprocessorLog &Log;
  const Variants &Others;
  const clang::FunctionDecl &Definition;
  Survey &Facts;
  SourceRange Whole;
  std::vector<const clang::DeclRefExpr *> Uses;
  std::vector<const clang::LabelStmt *> Labels;
  std::vector<const clang::GotoStmt *> Gotos;
  /// Outer ones first.
  std::vector<SourceRange> Blocks;
  /// How many declarations the function has of each name.
  llvm::StringMap<unsigned> Declared;
  llvm::StringSet<> Variables;
  Doubts Result;
};

} // namespace

Doubts findDoubts(UnitContext &Shared, const clang::FunctionDecl &Definition,
                  Survey &Facts) {
  if (Shared.Command.SingleConfig)
    return {};
  return DoubtFinder(Shared, Definition, Facts).run();
}

} // namespace loopcert::lowering
