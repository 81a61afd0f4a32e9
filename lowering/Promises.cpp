#include "lowering/Promises.h"

#include "lowering/Describe.h"

#include "clang/AST/Attr.h"
#include "clang/Basic/Builtins.h"
#include "clang/Basic/SourceManager.h"

using llvm::dyn_cast;
using llvm::isa;

namespace loopcert::lowering {
namespace {

/// The pragmas that tell the compiler something about the loop after them.
std::vector<const TokenLog::Pragma *>
loopPromises(const UnitContext &Shared, const clang::FunctionDecl &Definition) {
  std::vector<const TokenLog::Pragma *> Found;
  const TopLevel::Declaration *Own = tokensOf(Shared, Definition);
  for (const TokenLog::Pragma &Pragma : Shared.Text.tokens().Pragmas) {
    llvm::StringRef Text = Pragma.Text;
    if (Own && Own->Body < Pragma.Before && Pragma.Before < Own->End &&
        (Text.contains("ivdep") || Text.contains("assume_safety")))
      Found.push_back(&Pragma);
  }
  return Found;
}

bool isNarrowRestrict(const clang::ValueDecl &D,
                      const clang::FunctionDecl &Definition,
                      const Survey &Facts, const clang::Stmt *Block) {
  const auto *Var = dyn_cast<clang::VarDecl>(&D);
  return D.getType().isRestrictQualified() &&
         (!Var || Facts.livesInMemory(Var) || Block != Definition.getBody());
}

/// What Cminor has no means to say of \p S itself; empty if there is nothing.
std::string beyondCminor(const clang::Stmt &S,
                         const clang::FunctionDecl &Definition,
                         const Rules &Command, const Survey &Facts) {
  const clang::Stmt *Parent = Facts.parent(&S);
  const auto *Binary = dyn_cast<clang::BinaryOperator>(&S);
  if (Binary && Command.PointersWrap && Binary->isComparisonOp() &&
      Binary->getLHS()->getType()->isPointerType() &&
      !llvm::isa_and_nonnull<clang::ForStmt, clang::WhileStmt, clang::DoStmt>(
          Parent))
    return "it compares pointers, which these flags let wrap around";
  const auto *Cast = dyn_cast<clang::CastExpr>(&S);
  const auto *Unary = dyn_cast<clang::UnaryOperator>(&S);
  if (Command.NullIsAnAddress &&
      ((Cast && Cast->getCastKind() == clang::CK_NullToPointer) ||
       (Unary && Unary->getOpcode() == clang::UO_LNot &&
        Unary->getSubExpr()->getType()->isPointerType())))
    return "it has a null pointer, which these flags let it use";

  std::vector<const clang::Decl *> Pointers;
  if (const auto *Locals = dyn_cast<clang::DeclStmt>(&S))
    llvm::append_range(Pointers, Locals->decls());
  if (const auto *Member = dyn_cast<clang::MemberExpr>(&S))
    Pointers.push_back(Member->getMemberDecl());
  for (const clang::Decl *D : Pointers)
    if (const auto *Value = dyn_cast<clang::ValueDecl>(D);
        Value && isNarrowRestrict(*Value, Definition, Facts, Parent))
      return "what `restrict` promises of `" + Value->getNameAsString() +
             "` is not modelled";
  return "";
}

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
    for (const TokenLog::Pragma *Pragma : loopPromises(Shared, Definition)) {
      llvm::ArrayRef<Word> Next =
          llvm::ArrayRef(Shared.Text.tokens().Words).drop_front(Pragma->Before);
      Found.insert(Pragma->Text + " before " +
                   spellWords(Next.take_until([](const Word &W) {
                     return W.Kind == clang::tok::r_paren ||
                            W.Kind == clang::tok::l_brace;
                   })));
    }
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
    if (Facts.livesInMemory(&D) && isPartlyConstant(D.getType()))
      Found.insert(Which + " is const");
    attributes(Which, D);
  }

  bool isPartlyConstant(QualType T) const {
    const auto *Record =
        Shared.Context.getBaseElementType(T)->getAs<clang::RecordType>();
    return T.isConstant(Shared.Context) || (Record && Record->hasConstFields());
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
            Found.insert("a variable argument of " + describeType(Shared, T));
    if (const auto *Literal = dyn_cast<clang::CompoundLiteralExpr>(S))
      if (isPartlyConstant(Literal->getType()))
        Found.insert("a literal " + Shared.Types.name(Literal->getType()) +
                     " const");
    if (const auto *Next = dyn_cast<clang::VAArgExpr>(S))
      if (Next->getType()->isRecordType())
        Found.insert("va_arg of " + describeType(Shared, Next->getType()));
    if (const auto *Call = dyn_cast<clang::CallExpr>(S))
      if (Call->getBuiltinCallee() == clang::Builtin::BI__builtin_constant_p &&
          Call->getBeginLoc().isFileID())
        Found.insert(Shared.Types.spelling(Call));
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
    if (isPartlyConstant(T))
      Found.insert(Local + " const");
    if (T->isVariableArrayType())
      Found.insert("a variable-length array aligned to " +
                   std::to_string(Shared.Types.alignOf(T)));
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

std::string whyIncomparable(const UnitContext &Shared,
                            const clang::FunctionDecl &Definition,
                            const Survey &Facts) {
  if (!loopPromises(Shared, Definition).empty())
    return "a #pragma in it promises that iterations are independent";
  for (std::vector<const clang::Stmt *> Work = {Definition.getBody()};
       !Work.empty();) {
    const clang::Stmt *S = Work.back();
    Work.pop_back();
    if (!S)
      continue;
    if (std::string Why = beyondCminor(*S, Definition, Shared.Command, Facts);
        !Why.empty())
      return Why;
    llvm::append_range(Work, S->children());
  }
  return "";
}

} // namespace loopcert::lowering
