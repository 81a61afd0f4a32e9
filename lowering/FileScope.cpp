#include "lowering/FileScope.h"

#include "lowering/Describe.h"
#include "lowering/tables/Attributes.h"
#include "lowering/tables/Pragmas.h"

#include "clang/AST/Attr.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/StringExtras.h"

using llvm::dyn_cast;
using llvm::isa;

namespace loopcert::lowering {
namespace {

bool definesSymbol(const clang::Decl &D) {
  const auto *Var = dyn_cast<clang::VarDecl>(&D);
  return Var ? Var->hasDefinition() != clang::VarDecl::DeclarationOnly
             : D.hasBody() || D.hasDefiningAttr();
}

/// Whether it is a definition that counts although nothing refers to it.
bool isEmittedUnused(const clang::NamedDecl &D) {
  const auto *Function = dyn_cast<clang::FunctionDecl>(&D);
  if (!definesSymbol(D) && !(Function && Function->hasSkippedBody()))
    return false;
  return D.hasAttr<clang::ConstructorAttr>() ||
         D.hasAttr<clang::DestructorAttr>() || D.hasAttr<clang::UsedAttr>() ||
         (D.isExternallyVisible() &&
          !(Function && Function->isInlineSpecified()));
}

class FileScope {
public:
  explicit FileScope(UnitContext &Shared) : Shared(Shared) {}

  std::map<std::string, std::string> run(const ParseFlags &Flags) && {
    if (!Shared.Command.HandsOff.empty())
      return {{"the file's text", Shared.Text.digest()}};
    addAll(*Shared.Context.getTranslationUnitDecl());
    addBlockScopeExterns();
    addUnparsed();
    addOrder(Flags);
    return std::move(Result);
  }

private:
  void addAll(const clang::DeclContext &Scope) {
    for (const clang::Decl *D : Scope.decls()) {
      if (D->isImplicit())
        continue;
      if (const auto *Asm = dyn_cast<clang::FileScopeAsmDecl>(D))
        Result["file-scope asm"] += Asm->getAsmString()->getString();
      const auto *Named = dyn_cast<clang::NamedDecl>(D);
      if (!Named || isa<clang::FieldDecl, clang::IndirectFieldDecl>(D))
        continue;
      if (!Shared.Sources.isInSystemHeader(D->getLocation()))
        addUsers(*Named);
      else if (isa<clang::DeclaratorDecl>(D) &&
               (D->isReferenced() || isEmittedUnused(*Named)))
        addSystems(*Named);
    }
  }

  void addUsers(const clang::NamedDecl &D) {
    std::string Name = D.getNameAsString();
    // Such as the typedef of a compile-time assertion, named after its line.
    if (!D.isReferenced() && !definesSymbol(D) && stableName(Shared, D) != Name)
      return;
    if (!whyHandsOff(Shared, D).empty())
      return;
    if (const auto *Tag = dyn_cast<clang::TagDecl>(&D)) {
      addAll(*Tag);
      if (!Name.empty())
        Name.insert(0, Tag->getKindName().str() + " ");
    }
    if (const auto *Enumerator = dyn_cast<clang::EnumConstantDecl>(&D))
      Result[Name] = "declared " + llvm::toString(Enumerator->getInitVal(), 10);
    else if (!Name.empty())
      Result[Name] = (definesSymbol(D) ? "" : "declared ") +
                     describeDeclaration(Shared, D) + writtenAttributes(D);
  }

  /// The functions and `extern` objects that only a block declares. Another
  /// version of the file may declare them with promises.
  void addBlockScopeExterns() {
    for (const clang::Decl *D :
         Shared.Context.getTranslationUnitDecl()->decls()) {
      const auto *Function = dyn_cast<clang::FunctionDecl>(D);
      if (!Function || !Function->doesThisDeclarationHaveABody())
        continue;
      for (const clang::Decl *Inner : Function->decls()) {
        const auto *Named = dyn_cast<clang::DeclaratorDecl>(Inner);
        if (Named && Named->isLocalExternDecl() && !Named->isInvalidDecl())
          Result.try_emplace(Named->getNameAsString(),
                             "declared " + describeDeclaration(Shared, *Named));
      }
    }
  }

  /// Its body is not parsed, so that must keep its tokens.
  void addSystems(const clang::NamedDecl &D) {
    std::string &Text = Result[D.getNameAsString()] =
        isEmittedUnused(D) ? "" : "declared ";
    if (!D.isInvalidDecl())
      Text += describeDeclaration(Shared, D) + writtenAttributes(D);
    for (const TopLevel::Declaration *Tokens :
         Shared.Text.declaring(D.getIdentifier()))
      if (Tokens->Body != Tokens->End)
        Text += " " + Shared.Text.digestOf(*Tokens);
  }

  /// Clang drops those that only GCC knows.
  std::string writtenAttributes(const clang::NamedDecl &D) const {
    std::set<std::string> All;
    if (isa<clang::DeclaratorDecl>(D))
      for (const TopLevel::Declaration *Tokens :
           Shared.Text.declaring(D.getIdentifier()))
        for (const WrittenAttribute &Attribute : Tokens->Attributes)
          if (Attribute.At < Tokens->Body &&
              effectOfAttribute(Attribute.Name) != AttributeEffect::Cosmetic)
            All.insert(" [" + spellWords(Attribute.Words) + "]");
    return llvm::join(All, "");
  }

  /// The declarations that cannot be taken as Clang reads them.
  void addUnparsed() {
    for (const TopLevel::Declaration &Tokens : Shared.Text.all())
      if (!Tokens.InSystemHeader && !Shared.Barred->reasonFor(Tokens).empty())
        Result["the text that is not modelled"] +=
            Shared.Text.digestOf(Tokens).substr(0, 16) + " ";
  }

  /// A pragma holds for what follows it, and the linker keeps the order of
  /// constructors and of what shares a section.
  void addOrder(const ParseFlags &Flags) {
    std::multimap<size_t, std::string> Items;
    for (const TokenLog::Pragma &Pragma : Shared.Text.tokens().Pragmas) {
      const TopLevel::Declaration *Around = Shared.Text.holding(Pragma.Before);
      bool InBody = Around && Around->Body < Pragma.Before;
      if (!Pragma.InSystemHeader && !InBody &&
          effectOfPragma(Pragma.Text, Flags, Shared.Command.Family) !=
              PragmaEffect::Inert)
        Items.emplace(Pragma.Before, "#pragma " + Pragma.Text);
    }
    bool AllCount = !Items.empty() || Result.contains("file-scope asm");
    // No description shows what a pragma makes of these.
    for (const TopLevel::Declaration &Tokens : Shared.Text.all())
      if (AllCount && !Tokens.InSystemHeader &&
          !Shared.Barred->reasonFor(Tokens).empty())
        Items.emplace(Tokens.Begin, "text that is not modelled");
    for (const clang::Decl *D :
         Shared.Context.getTranslationUnitDecl()->decls()) {
      std::optional<size_t> At = Shared.Text.indexOf(D->getLocation());
      const auto *Named = dyn_cast<clang::NamedDecl>(D);
      bool IsOrdered = D->hasAttr<clang::ConstructorAttr>() ||
                       D->hasAttr<clang::DestructorAttr>() ||
                       D->hasAttr<clang::SectionAttr>();
      if (At && isa<clang::FileScopeAsmDecl>(D))
        Items.emplace(*At, "asm");
      else if (At && Named && definesSymbol(*D) && (AllCount || IsOrdered))
        Items.emplace(*At, stableName(Shared, *Named));
    }
    if (!Items.empty())
      Result["the order of definitions and pragmas"] =
          llvm::join(llvm::make_second_range(Items), ", ");
  }

  UnitContext &Shared;
  std::map<std::string, std::string> Result;
};

} // namespace

std::map<std::string, std::string> describeFileScope(UnitContext &Shared,
                                                     const ParseFlags &Flags) {
  return FileScope(Shared).run(Flags);
}

} // namespace loopcert::lowering
