#include "lowering/Dialect.h"

#include "clang/AST/Attr.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Basic/TargetInfo.h"
#include "llvm/ADT/StringSet.h"

namespace loopcert::lowering {

namespace {
struct UnitNames {
  llvm::StringSet<> Taken, Statics;
  /// The enumerations that count up by one, and which of them has each name.
  std::vector<std::map<int64_t, std::string>> Sequences;
  llvm::StringMap<size_t> SequenceOf;

  void addSequence(const clang::EnumDecl &Enum) {
    std::map<int64_t, std::string> Members;
    for (const clang::EnumConstantDecl *Member : Enum.enumerators()) {
      std::optional<int64_t> Value = Member->getInitVal().tryExtValue();
      if (!Value || (!Members.empty() && Member->getInitExpr()))
        return;
      Members.emplace(*Value, Member->getName());
    }
    if (Members.size() < 2)
      return;
    for (const auto &[Value, Name] : Members)
      SequenceOf[Name] = Sequences.size();
    Sequences.push_back(std::move(Members));
  }

  std::string enumeratorBeside(llvm::StringRef Name, int64_t Value) const {
    auto Index = SequenceOf.find(Name);
    if (Index == SequenceOf.end())
      return "";
    auto Found = Sequences[Index->second].find(Value);
    return Found == Sequences[Index->second].end() ? "" : Found->second;
  }
};
} // namespace

static const llvm::StringRef TransferNames[] = {"memset", "memmove", "memcpy"};

/// Whether \p D may take the place of one of those functions, or implement it.
static bool displacesLibrary(const clang::Decl *D) {
  const auto *Named = llvm::dyn_cast<clang::DeclaratorDecl>(D);
  if (!Named || !Named->getIdentifier() || D->isImplicit())
    return false;
  const auto *Function = llvm::dyn_cast<clang::FunctionDecl>(D);
  const auto *Label = D->getAttr<clang::AsmLabelAttr>();
  bool IsAkin = llvm::any_of(TransferNames, [&](llvm::StringRef Name) {
    return Named->getName().ends_with(Name) ||
           (Label && Label->getLabel().contains(Name));
  });
  // The wrappers of _FORTIFY_SOURCE define no symbol.
  bool Defines = !Function || Label || D->hasAttr<clang::WeakAttr>() ||
                 (Function->isDefined() &&
                  !Function->getDefinition()->hasAttr<clang::GNUInlineAttr>());
  return (IsAkin && Defines) || D->hasAttr<clang::NoBuiltinAttr>();
}

/// Whether the builtins for `memset` and `memmove` are sure to reach the
/// library's.
static bool hasLibrary(const UnitContext &Shared) {
  const clang::LangOptions &Language = Shared.Context.getLangOpts();
  const llvm::Triple &Target = Shared.Context.getTargetInfo().getTriple();
  auto IsInAssembly = [&](llvm::StringRef Name) {
    return Shared.Objects.symbols().isInAssembly(Name);
  };
  return Shared.Command.SingleConfig &&
         isGnuCompatible(Shared.Command.Family) &&
         !Shared.Command.ShunsLibrary && !Language.Freestanding &&
         !Language.NoBuiltin && Language.NoBuiltinFuncs.empty() &&
         Target.getOS() != llvm::Triple::UnknownOS &&
         llvm::none_of(TransferNames, IsInAssembly) &&
         llvm::none_of(Shared.Context.getTranslationUnitDecl()->decls(),
                       displacesLibrary);
}

Dialect dialectOf(const UnitContext &Shared) {
  auto Names = std::make_shared<UnitNames>(UnitNames{Shared.Log.HiddenNames});
  for (const auto &Identifier : Shared.Context.Idents)
    Names->Taken.insert(Identifier.getKey());
  for (const clang::Decl *D :
       Shared.Context.getTranslationUnitDecl()->decls()) {
    if (const auto *Enum = llvm::dyn_cast<clang::EnumDecl>(D))
      Names->addSequence(*Enum);
    const auto *Named = llvm::dyn_cast<clang::DeclaratorDecl>(D);
    if (Named && Named->getIdentifier() && !Named->isExternallyVisible() &&
        Shared.Sources.isInMainFile(Named->getLocation()))
      Names->Statics.insert(Named->getName());
  }
  return {
      .C99 = bool(Shared.Context.getLangOpts().C99),
      .HasStaticAssert = bool(Shared.Context.getLangOpts().C11),
      .SignedOverflowWraps = Shared.Command.SignedOverflowWraps,
      .StrictAliasing = Shared.Command.StrictAliasing,
      .AddressType = Shared.Types.name(Shared.Context.getUIntPtrType()),
      .SizeType = hasLibrary(Shared)
                      ? Shared.Types.name(Shared.Context.getSizeType())
                      : "",
      .IsTaken =
          [Names](llvm::StringRef Name) { return Names->Taken.contains(Name); },
      .IsStatic =
          [Names](llvm::StringRef Name) {
            return Names->Statics.contains(Name);
          },
      .EnumeratorBeside =
          [Names](llvm::StringRef Name, int64_t Value) {
            return Names->enumeratorBeside(Name, Value);
          }};
}

} // namespace loopcert::lowering
