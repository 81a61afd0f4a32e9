#include "lowering/OpenOrder.h"

#include "clang/AST/ASTContext.h"
#include "clang/Basic/Builtins.h"

using llvm::dyn_cast;
using llvm::isa;

namespace loopcert::lowering {
namespace {

constexpr const char *Load = "a load";

/// What evaluating an expression does.
struct Actions {
  /// Events, loads and stores, by name. Only two loads surely commute.
  std::set<std::string> Shared;
  llvm::SmallDenseSet<const clang::Decl *> Used, Written;

  void add(const Actions &Other) {
    Shared.insert(Other.Shared.begin(), Other.Shared.end());
    Used.insert(Other.Used.begin(), Other.Used.end());
    Written.insert(Other.Written.begin(), Other.Written.end());
  }
};

class OrderFinder {
public:
  OrderFinder(const clang::ASTContext &Context, const Survey &Facts)
      : Context(Context), Facts(Facts) {}

  Actions visit(const clang::Stmt *S) {
    Actions All;
    if (const auto *Size = dyn_cast<clang::UnaryExprOrTypeTraitExpr>(S))
      if (!Size->getTypeOfArgument()->isVariableArrayType())
        return All;
    for (const clang::Stmt *Child : S->children()) {
      if (!Child)
        continue;
      Actions Next = visit(Child);
      if (!fixesOrder(S))
        compare(All, Next);
      All.add(Next);
    }
    addOwn(S, All);
    return All;
  }

  std::multiset<std::string> Keys;

private:
  static bool fixesOrder(const clang::Stmt *S) {
    if (const auto *Binary = dyn_cast<clang::BinaryOperator>(S))
      return Binary->isLogicalOp() || Binary->isCommaOp();
    return isa<clang::AbstractConditionalOperator, clang::ChooseExpr,
               clang::GenericSelectionExpr>(S) ||
           !isa<clang::Expr, clang::AsmStmt>(S);
  }

  void compare(const Actions &Earlier, const Actions &Later) {
    for (const std::string &Second : Later.Shared)
      for (const std::string &First : Earlier.Shared)
        if (First != Load || Second != Load)
          Keys.insert(std::min(First, Second) + " and " +
                      std::max(First, Second));
    for (const clang::Decl *Var : Later.Used)
      if (Earlier.Written.contains(Var) ||
          (Later.Written.contains(Var) && Earlier.Used.contains(Var)))
        noteVariable();
  }

  void noteVariable() { Keys.insert("a write and a use of one variable"); }

  void addOwn(const clang::Stmt *S, Actions &To) {
    if (const auto *Cast = dyn_cast<clang::CastExpr>(S)) {
      if (Cast->getCastKind() == clang::CK_LValueToRValue)
        addAccess(Cast->getSubExpr(), /*Writes=*/false, To);
    } else if (const auto *Binary = dyn_cast<clang::BinaryOperator>(S)) {
      if (Binary->isAssignmentOp())
        addAccess(Binary->getLHS(), /*Writes=*/true, To);
    } else if (const auto *Unary = dyn_cast<clang::UnaryOperator>(S)) {
      if (Unary->isIncrementDecrementOp())
        addAccess(Unary->getSubExpr(), /*Writes=*/true, To);
    } else if (const auto *Call = dyn_cast<clang::CallExpr>(S)) {
      const clang::FunctionDecl *Callee = Call->getDirectCallee();
      unsigned Id = Call->getBuiltinCallee();
      if (!Id || !Context.BuiltinInfo.isConst(Id))
        To.Shared.insert(Callee ? "a call of " + Callee->getNameAsString()
                                : "an indirect call");
    } else if (isa<clang::AtomicExpr, clang::VAArgExpr, clang::AsmStmt>(S)) {
      To.Shared.insert("a builtin effect");
    }
  }

  void addAccess(const clang::Expr *Target, bool Writes, Actions &To) {
    clang::QualType T = Target->getType();
    const auto *Name = dyn_cast<clang::DeclRefExpr>(Target->IgnoreParens());
    const auto *Var =
        Name ? dyn_cast<clang::VarDecl>(Name->getDecl()) : nullptr;
    if (T.isVolatileQualified() || T->isAtomicType()) {
      To.Shared.insert("a volatile or atomic access");
    } else if (Var && Var->hasLocalStorage() && T->isScalarType() &&
               !Facts.InMemory.contains(Var)) {
      To.Used.insert(Var);
      if (Writes && !To.Written.insert(Var).second)
        noteVariable();
    } else if (!Var || !T.isConstQualified()) {
      To.Shared.insert(Writes ? "a store" : Load);
    }
  }

  const clang::ASTContext &Context;
  const Survey &Facts;
};

} // namespace

std::multiset<std::string> findOpenOrder(const clang::FunctionDecl &Definition,
                                         const Survey &Facts) {
  OrderFinder Finder(Definition.getASTContext(), Facts);
  Finder.visit(Definition.getBody());
  return std::move(Finder.Keys);
}

} // namespace loopcert::lowering
