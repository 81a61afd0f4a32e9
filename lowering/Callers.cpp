#include "lowering/Callers.h"

#include "lowering/Describe.h"
#include "lowering/FixedValues.h"
#include "lowering/tables/Builtins.h"
#include "lowering/tables/NameList.h"

#include "clang/AST/Attr.h"
#include "clang/Basic/Builtins.h"
#include "clang/Basic/CharInfo.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Lexer.h"

namespace loopcert::lowering {

static constexpr size_t MaxWays = 64;

namespace {

/// What one call passes for each parameter.
using Way = std::vector<FixedValue>;

class CallerFinder {
public:
  explicit CallerFinder(UnitContext &Shared);
  /// Empty unless every caller is in sight.
  const std::set<Way> &waysToCall(const clang::FunctionDecl &Definition);

private:
  bool isUnderstood(const clang::FunctionDecl &Definition) const;
  bool hasOnlyTheseCalls(const clang::FunctionDecl &Definition,
                         size_t Count) const;

  struct Call {
    const clang::FunctionDecl *Caller;
    const clang::CallExpr *Written;
  };
  UnitContext &Shared;
  std::map<const clang::FunctionDecl *, FixedValues> Values;
  llvm::DenseMap<const clang::FunctionDecl *, std::vector<Call>> Calls;
  std::map<const clang::FunctionDecl *, std::set<Way>> Ways;
  /// How often each word occurs in the text, also in strings and pragmas.
  llvm::StringMap<size_t> Mentions;
};

} // namespace

CallerFinder::CallerFinder(UnitContext &Shared) : Shared(Shared) {
  auto InWord = [](char C) {
    return clang::isAsciiIdentifierContinue(C, true);
  };
  for (llvm::StringRef Line :
       llvm::split(Shared.Sources.getBufferData(Shared.Sources.getMainFileID()),
                   '\n')) {
    bool IsLineMarker =
        Line.size() > 2 && Line.starts_with("# ") && clang::isDigit(Line[2]);
    while (!IsLineMarker && !(Line = Line.drop_until(InWord)).empty()) {
      ++Mentions[Line.take_while(InWord)];
      Line = Line.drop_while(InWord);
    }
  }
  for (const clang::Decl *D :
       Shared.Context.getTranslationUnitDecl()->decls()) {
    // A string may come in pieces.
    if (const auto *Alias = D->getAttr<clang::AliasAttr>())
      ++Mentions[Alias->getAliasee()];
    if (const auto *Label = D->getAttr<clang::AsmLabelAttr>())
      ++Mentions[Label->getLabel()];
    const auto *Caller = llvm::dyn_cast<clang::FunctionDecl>(D);
    if (!Caller || !Caller->doesThisDeclarationHaveABody() ||
        !Caller->getBody() || !isUnderstood(*Caller))
      continue;
    for (const clang::CallExpr *Written :
         Values.try_emplace(Caller, Shared, *Caller).first->second.calls())
      Calls[Written->getDirectCallee()->getDefinition()].push_back(
          {Caller, Written});
  }
}

/// A pragma may give a variable another value, as OpenMP's `reduction` does.
bool CallerFinder::isUnderstood(const clang::FunctionDecl &Definition) const {
  return !Shared.Sources.isInSystemHeader(Definition.getLocation()) &&
         whyHandsOff(Shared, Definition).empty() &&
         !clang::Lexer::getSourceText(clang::CharSourceRange::getTokenRange(
                                          Definition.getSourceRange()),
                                      Shared.Sources,
                                      Shared.Context.getLangOpts())
              .contains_insensitive("pragma");
}

/// A compiler makes calls of its own, as of `memcpy` to copy a struct, and they
/// reach a static function of that name.
static bool compilerMayCall(llvm::StringRef Name) {
  static const NameList Emitted(
      "sincos sincosf sincosl mcount abort bcmp main");
  return Name.starts_with("_") || Emitted.contains(Name) ||
         clang::Builtin::Context::isBuiltinFunc(Name) ||
         effectOfBuiltin(("__builtin_" + Name).str()) != BuiltinEffect::Unknown;
}

/// It counts words, since the syntax tree lacks what Clang could not parse.
bool CallerFinder::hasOnlyTheseCalls(const clang::FunctionDecl &Definition,
                                     size_t Count) const {
  auto OnlyHints = [&](const clang::FunctionDecl *Any) {
    const TopLevel::Declaration *Tokens = tokensOf(Shared, *Any);
    return Tokens &&
           llvm::all_of(
               Tokens->Attributes, [](const WrittenAttribute &Written) {
                 return llvm::is_contained(
                     {"always_inline", "noinline", "unused", "hot", "cold",
                      "nonnull", "const", "pure", "warn_unused_result"},
                     Written.Name.trim('_'));
               });
  };
  return !Definition.isExternallyVisible() &&
         !compilerMayCall(Definition.getName()) &&
         Definition.hasWrittenPrototype() && !Definition.isVariadic() &&
         !Shared.Context.DeclMustBeEmitted(&Definition) &&
         !Shared.Objects.isAliased(&Definition) &&
         !Shared.Objects.symbols().isInAssembly(Definition.getName()) &&
         llvm::all_of(Definition.redecls(), OnlyHints) &&
         Mentions.lookup(Definition.getName()) ==
             Count + llvm::count_if(Definition.redecls(),
                                    [](const clang::Decl *Any) {
                                      return !Any->isImplicit();
                                    });
}

const std::set<Way> &
CallerFinder::waysToCall(const clang::FunctionDecl &Definition) {
  // Within a recursion, nothing is known yet.
  auto [Known, IsNew] = Ways.try_emplace(&Definition);
  std::vector<Call> All = Calls.lookup(&Definition);
  if (!IsNew || !hasOnlyTheseCalls(Definition, All.size()))
    return Known->second;
  std::set<Way> Found;
  for (auto [Caller, Written] : All) {
    // Without a prototype, a call converts nothing.
    if (!Written->getDirectCallee()->hasWrittenPrototype() ||
        Written->getNumArgs() != Definition.getNumParams())
      return Known->second;
    std::set<Way> Outer = waysToCall(*Caller);
    if (Outer.empty())
      Outer.emplace();
    for (const Way &Given : Outer) {
      Way Next;
      for (const clang::Expr *Operand : Written->arguments())
        Next.push_back(Values.at(Caller).of(Operand, Given));
      Found.insert(std::move(Next));
    }
  }
  if (Found.size() <= MaxWays)
    Known->second = std::move(Found);
  return Known->second;
}

/// Null if nothing is known.
static std::shared_ptr<const Argument> argumentOf(const std::set<Way> &Ways,
                                                  unsigned Index, Type Ty) {
  Argument Result;
  std::set<std::optional<int64_t>> Constants;
  for (const Way &Next : Ways) {
    Constants.insert(Next[Index].Constant);
    Result.Blocks.push_back(Next[Index].Block);
  }
  if (Ty.isInt() && Constants.size() == 1 && *Constants.begin())
    Result.Constant = llvm::APInt(Ty.Bits, **Constants.begin());
  return Result.Constant ||
                 (Ty.isPtr() && !llvm::is_contained(Result.Blocks, ""))
             ? std::make_shared<Argument>(std::move(Result))
             : nullptr;
}

void describeCallers(UnitContext &Shared,
                     llvm::MutableArrayRef<LoweredFunction> Functions) {
  if (!Shared.Command.Preprocessed || !Shared.Command.SingleConfig)
    return;
  llvm::StringMap<Function *> ByName;
  for (LoweredFunction &F : Functions)
    if (F.Code.Body && !F.Loops.empty())
      ByName[F.Code.Name] = &F.Code;
  std::optional<CallerFinder> Finder;
  for (const clang::Decl *D :
       Shared.Context.getTranslationUnitDecl()->decls()) {
    const auto *Definition = llvm::dyn_cast<clang::FunctionDecl>(D);
    if (!Definition || !Definition->doesThisDeclarationHaveABody() ||
        Definition->isExternallyVisible())
      continue;
    Function *Code = ByName.lookup(Definition->getName());
    if (!Code || Code->ParamCount != Definition->getNumParams())
      continue;
    if (!Finder)
      Finder.emplace(Shared);
    const std::set<Way> &Ways = Finder->waysToCall(*Definition);
    for (VarId Var = 0; Var < Code->ParamCount && !Ways.empty(); ++Var)
      Code->Vars[Var].Passed = argumentOf(Ways, Var, Code->Vars[Var].Ty);
  }
}

} // namespace loopcert::lowering
