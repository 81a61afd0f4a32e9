#include "lowering/Promises.h"

#include "clang/AST/Attr.h"
#include "clang/Basic/SourceManager.h"

using llvm::dyn_cast;
using llvm::isa;

namespace loopcert::lowering {
namespace {

class PromiseFinder {
public:
  PromiseFinder(const UnitContext &Shared,
                const clang::FunctionDecl &Definition, const Survey &Facts)
      : Shared(Shared), Definition(Definition), Facts(Facts) {}

  std::set<std::string> run() && {
    for (const clang::ParmVarDecl *Parameter : Definition.parameters())
      parameter(*Parameter);
    visit(Definition.getBody());
    SourceRange Text =
        Shared.Sources.getExpansionRange(Definition.getSourceRange())
            .getAsRange();
    for (auto Pragma = Shared.Log.Pragmas.lower_bound(Text.getBegin());
         Pragma != Shared.Log.Pragmas.end() && Pragma->first < Text.getEnd();
         ++Pragma)
      pragma(Pragma->second);
    return std::move(Found);
  }

private:
  void parameter(const clang::ParmVarDecl &D) {
    std::string Which =
        "parameter " + std::to_string(D.getFunctionScopeIndex());
    const clang::ArrayType *Array =
        Shared.Context.getAsArrayType(D.getOriginalType());
    if (Array && Array->getSizeModifier() == clang::ArraySizeModifier::Static)
      Found.insert(Which + " is " + Shared.Types.name(D.getOriginalType()));
    attributes(Which, D);
  }

  void pragma(llvm::StringRef Text) {
    for (llvm::StringRef Hint : {"GCC unroll", "unroll", "nounroll",
                                 "GCC diagnostic", "clang diagnostic"})
      if (Text.starts_with(Hint))
        return;
    Found.insert("pragma " + Text.str());
  }

  void visit(const clang::Stmt *S) {
    if (const auto *Declaration = dyn_cast<clang::DeclStmt>(S))
      for (const clang::Decl *D : Declaration->decls())
        declaration(*D, Facts.parent(S) == Definition.getBody());
    if (const auto *Cast = dyn_cast<clang::CastExpr>(S))
      if (Cast->getCastKind() == clang::CK_BitCast &&
          Cast->getType()->isFunctionPointerType())
        Found.insert("a conversion to " + Shared.Types.name(Cast->getType()));
    // Cminor knows only the size of a struct, and its members decide how it is
    // passed where no prototype does.
    if (const auto *Call = dyn_cast<clang::CallExpr>(S))
      if (const clang::FunctionDecl *Callee = Call->getDirectCallee())
        for (unsigned Index = Callee->getNumParams();
             Index < Call->getNumArgs(); ++Index)
          if (QualType T = Call->getArg(Index)->getType();
              Shared.Types.lower(T).Kind == Type::Blob)
            Found.insert("a variable argument of " + Shared.Types.name(T));
    for (const clang::Stmt *Child : S->children())
      if (Child)
        visit(Child);
  }

  void declaration(const clang::Decl &D, bool CoversFunction) {
    const auto *Var = dyn_cast<clang::VarDecl>(&D);
    if (!Var || Var->hasExternalStorage()) {
      if (const auto *Named = dyn_cast<clang::ValueDecl>(&D))
        attributes(Named->getNameAsString(), D);
      return;
    }
    QualType T = Var->getType();
    bool InMemory = Facts.livesInMemory(Var);
    std::string Local = "a local " + Shared.Types.name(T);
    if (T.isRestrictQualified() && (InMemory || !CoversFunction))
      Found.insert(Local + " restrict");
    if (!InMemory || Var->isStaticLocal())
      return;
    if (T.isConstant(Shared.Context))
      Found.insert(Local + " const");
    if (Var->hasAttr<clang::AlignedAttr>())
      Found.insert(Local + " aligned to " +
                   std::to_string(Var->getMaxAlignment()));
  }

  void attributes(const std::string &Subject, const clang::Decl &D) {
    for (const clang::Attr *Attribute : D.attrs())
      if (!Attribute->isImplicit() && !Attribute->isInherited() &&
          !isa<clang::UnusedAttr>(Attribute))
        Found.insert(Subject + " is " + Attribute->getSpelling());
  }

  const UnitContext &Shared;
  const clang::FunctionDecl &Definition;
  const Survey &Facts;
  std::set<std::string> Found;
};

} // namespace

std::string describePromises(const UnitContext &Shared,
                             const clang::FunctionDecl &Definition,
                             const Survey &Facts) {
  std::string Text;
  for (const std::string &Promise :
       PromiseFinder(Shared, Definition, Facts).run())
    Text += "; " + Promise;
  return Text;
}

} // namespace loopcert::lowering
