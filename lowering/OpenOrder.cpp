#include "lowering/OpenOrder.h"

#include "clang/AST/ASTContext.h"
#include "clang/Basic/Builtins.h"

using llvm::dyn_cast;
using llvm::isa;

namespace loopcert::lowering {
namespace {

/// Events are counted so far, which tells `f() + f(), f() + f()` from one sum.
constexpr unsigned MaxCountedEvents = 16;

struct Counts {
  unsigned Events = 0, Loads = 0, Stores = 0;

  void add(const Counts &Other, int Sign = 1) {
    Events += Sign * Other.Events;
    Loads += Sign * Other.Loads;
    Stores += Sign * Other.Stores;
  }
};

struct Action {
  const clang::Stmt *Where;
  Counts Does, UnorderedWith;
};

/// What evaluating a node does. Its actions are a range of the list.
struct Summary {
  size_t Begin = 0, End = 0;
  Counts Total;
  /// Writes that no sequence point has completed yet.
  unsigned PendingStores = 0;
  llvm::SmallDenseSet<const clang::Decl *> Used, Written, PendingWrites;
};

class OrderFinder {
public:
  OrderFinder(const clang::ASTContext &Context, const Survey &Facts)
      : Context(Context), Facts(Facts) {}

  OpenOrder run(const clang::Stmt *Body) && {
    visit(Body);
    for (const Action &Each : Actions)
      if (std::string Words = describe(Each); !Words.empty())
        Result.Unordered[Each.Where] = Words;
    return std::move(Result);
  }

private:
  Summary visit(const clang::Stmt *S) {
    Summary All{.Begin = Actions.size()};
    const auto *Size = dyn_cast<clang::UnaryExprOrTypeTraitExpr>(S);
    std::vector<Summary> Parts;
    if (!Size || Size->getTypeOfArgument()->isVariableArrayType())
      for (const clang::Stmt *Child : S->children())
        if (Child)
          merge(S, Parts.emplace_back(visit(Child)), All);
    if (!fixesOrder(S))
      for (const Summary &Part : Parts)
        leaveOpen(Part, All.Total);
    if (isa<clang::CallExpr, clang::StmtExpr>(S)) {
      All.PendingStores = 0;
      All.PendingWrites.clear();
    }
    addOwn(S, All);
    All.End = Actions.size();
    return All;
  }

  static bool fixesOrder(const clang::Stmt *S) {
    if (const auto *Binary = dyn_cast<clang::BinaryOperator>(S))
      return Binary->isLogicalOp() || Binary->isCommaOp();
    return isa<clang::AbstractConditionalOperator, clang::ChooseExpr,
               clang::GenericSelectionExpr>(S) ||
           !isa<clang::Expr, clang::AsmStmt>(S);
  }

  void merge(const clang::Stmt *Parent, const Summary &Part, Summary &All) {
    if (!fixesOrder(Parent) &&
        llvm::any_of(Part.Used, [&](const clang::Decl *Var) {
          return All.Written.contains(Var) ||
                 (Part.Written.contains(Var) && All.Used.contains(Var));
        }))
      Result.Unsequenced.insert(Parent);
    All.Total.add(Part.Total);
    All.PendingStores += Part.PendingStores;
    All.Used.insert(Part.Used.begin(), Part.Used.end());
    All.Written.insert(Part.Written.begin(), Part.Written.end());
    All.PendingWrites.insert(Part.PendingWrites.begin(),
                             Part.PendingWrites.end());
  }

  void leaveOpen(const Summary &Part, Counts Siblings) {
    Siblings.add(Part.Total, -1);
    for (size_t Index = Part.Begin; Index < Part.End; ++Index)
      Actions[Index].UnorderedWith.add(Siblings);
  }

  void addOwn(const clang::Stmt *S, Summary &To) {
    if (const auto *Cast = dyn_cast<clang::CastExpr>(S)) {
      if (Cast->getCastKind() == clang::CK_LValueToRValue)
        addAccess(S, Cast->getSubExpr(), /*Writes=*/false, To);
    } else if (const auto *Binary = dyn_cast<clang::BinaryOperator>(S)) {
      if (Binary->isAssignmentOp())
        addAccess(S, Binary->getLHS(), /*Writes=*/true, To);
    } else if (const auto *Unary = dyn_cast<clang::UnaryOperator>(S)) {
      if (Unary->isIncrementDecrementOp())
        addAccess(S, Unary->getSubExpr(), /*Writes=*/true, To);
    } else if (const auto *Call = dyn_cast<clang::CallExpr>(S)) {
      unsigned Id = Call->getBuiltinCallee();
      if (!Id || !Context.BuiltinInfo.isConst(Id) ||
          Call->getDirectCallee()->isDefined())
        add({S, {.Events = 1}}, To);
    } else if (isa<clang::AtomicExpr, clang::VAArgExpr>(S)) {
      add({S, {.Events = 1}}, To);
    } else if (isa<clang::AsmStmt>(S)) {
      ++To.Total.Events;
    }
  }

  void add(const Action &New, Summary &To) {
    Actions.push_back(New);
    To.Total.add(New.Does);
    To.PendingStores += New.Does.Stores;
  }

  void addAccess(const clang::Stmt *By, const clang::Expr *Target, bool Writes,
                 Summary &To) {
    Target = Target->IgnoreParens();
    clang::QualType T = Target->getType();
    const auto *Name = dyn_cast<clang::DeclRefExpr>(Target);
    const auto *Var =
        Name ? dyn_cast<clang::VarDecl>(Name->getDecl()) : nullptr;
    if (T.isVolatileQualified() || T->isAtomicType()) {
      add({Target, {.Events = 1}}, To);
    } else if (Var && Var->hasLocalStorage() && !Facts.livesInMemory(Var)) {
      To.Used.insert(Var);
      if (Writes)
        To.Written.insert(Var);
      if (Writes && !To.PendingWrites.insert(Var).second)
        Result.Unsequenced.insert(By);
    } else if (Writes) {
      add({Target, {.Stores = 1}, {.Stores = To.PendingStores}}, To);
    } else if (!Var || !T.isConstQualified()) {
      add({Target, {.Loads = 1}}, To);
    }
  }

  static std::string describe(const Action &Each) {
    const Counts &Others = Each.UnorderedWith;
    std::string Words;
    for (unsigned Left = std::min(Others.Events, MaxCountedEvents); Left--;)
      Words += " event";
    // A load commutes with a load, and itself says if a store is open.
    if (Others.Loads && Each.Does.Events)
      Words += " load";
    if (Others.Stores)
      Words += " store";
    return Words.erase(0, 1);
  }

  const clang::ASTContext &Context;
  const Survey &Facts;
  std::vector<Action> Actions;
  OpenOrder Result;
};

} // namespace

OpenOrder findOpenOrder(const clang::FunctionDecl &Definition,
                        const Survey &Facts) {
  return OrderFinder(Definition.getASTContext(), Facts)
      .run(Definition.getBody());
}

} // namespace loopcert::lowering
