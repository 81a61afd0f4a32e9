#include "lowering/FixedValues.h"

#include "lowering/Callees.h"
#include "lowering/Traversal.h"

#include "llvm/Support/CheckedArithmetic.h"

namespace loopcert::lowering {

/// A variable may be defined by itself.
static constexpr unsigned MaxDepth = 24;

using llvm::dyn_cast;
using Parameters = llvm::ArrayRef<FixedValue>;

/// IgnoreParens would also choose within _Generic, and compilers differ there.
static const clang::Expr *withoutParens(const clang::Expr *E) {
  while (const auto *Inner = dyn_cast<clang::ParenExpr>(E))
    E = Inner->getSubExpr();
  return E;
}

namespace {
struct UseFinder : SyntaxVisitor {
  void statement(const clang::Stmt &S) override {
    const auto *Cast = dyn_cast<clang::ImplicitCastExpr>(&S);
    const auto *Binary = dyn_cast<clang::BinaryOperator>(&S);
    const auto *Call = dyn_cast<clang::CallExpr>(&S);
    if (Cast && Cast->getCastKind() == clang::CK_LValueToRValue)
      Reads.insert(withoutParens(Cast->getSubExpr()));
    else if (Binary && Binary->getOpcode() == clang::BO_Assign)
      Assignments[withoutParens(Binary->getLHS())] = Binary->getRHS();
    else if (Call &&
             llvm::isa<clang::DeclRefExpr>(
                 Call->getCallee()->IgnoreParenImpCasts()) &&
             Call->getDirectCallee())
      Calls.insert(Call);
    else if (const auto *Name = dyn_cast<clang::DeclRefExpr>(&S))
      Names.insert(Name);
  }
  std::set<const clang::DeclRefExpr *> Names;
  llvm::DenseSet<const clang::Expr *> Reads;
  llvm::DenseMap<const clang::Expr *, const clang::Expr *> Assignments;
  std::set<const clang::CallExpr *> Calls;
};
} // namespace

FixedValues::FixedValues(UnitContext &Shared,
                         const clang::FunctionDecl &Definition)
    : Shared(Shared) {
  UseFinder Uses;
  Uses.traverse(Definition);
  Calls = std::move(Uses.Calls);
  for (const clang::DeclRefExpr *Name : Uses.Names)
    if (const auto *Var = dyn_cast<clang::VarDecl>(Name->getDecl());
        Var && !Uses.Reads.contains(Name))
      Changes[Var].push_back(Uses.Assignments.lookup(Name));
}

FixedValue FixedValues::ofVariable(const clang::VarDecl &Var, Parameters Given,
                                   unsigned Depth) const {
  if (!Var.hasLocalStorage())
    return of(Shared.Objects.constantValue(&Var), {}, Depth);
  if (Var.hasAttrs() || Var.getType().isVolatileQualified())
    return {};
  std::vector<const clang::Expr *> Values;
  if (auto Found = Changes.find(&Var); Found != Changes.end())
    Values = Found->second;
  if (const auto *Parameter = dyn_cast<clang::ParmVarDecl>(&Var))
    return Values.empty() && Parameter->getFunctionScopeIndex() < Given.size()
               ? Given[Parameter->getFunctionScopeIndex()]
               : FixedValue();
  if (Var.hasInit())
    Values.push_back(Var.getInit());
  return Values.size() == 1 ? of(Values[0], Given, Depth) : FixedValue();
}

/// It knows only what every compiler agrees on, and so nothing of `sizeof`.
std::optional<int64_t> FixedValues::constantOf(const clang::Expr *E,
                                               Parameters Given,
                                               unsigned Depth) const {
  auto Of = [&](const clang::Expr *Part) {
    return of(Part, Given, Depth).Constant;
  };
  if (const auto *Literal = dyn_cast<clang::IntegerLiteral>(E))
    return Literal->getValue().trySExtValue();
  if (const auto *Cast = dyn_cast<clang::CastExpr>(E))
    return Cast->getCastKind() == clang::CK_IntegralCast ||
                   Cast->getCastKind() == clang::CK_NoOp
               ? Of(Cast->getSubExpr())
               : std::nullopt;
  if (const auto *Name = dyn_cast<clang::DeclRefExpr>(E)) {
    const auto *Member = dyn_cast<clang::EnumConstantDecl>(Name->getDecl());
    return Member ? of(Member->getInitExpr(), {}, Depth).Constant
                  : std::nullopt;
  }
  const auto *Binary = dyn_cast<clang::BinaryOperator>(E);
  std::optional<int64_t> Left = Binary ? Of(Binary->getLHS()) : std::nullopt,
                         Right = Left ? Of(Binary->getRHS()) : std::nullopt;
  if (!Right)
    return std::nullopt;
  switch (Binary->getOpcode()) {
  case clang::BO_Add:
    return llvm::checkedAdd(*Left, *Right);
  case clang::BO_Sub:
    return *Left - *Right;
  case clang::BO_Mul:
    return llvm::checkedMul(*Left, *Right);
  case clang::BO_Div:
    return *Right > 0 ? std::optional(*Left / *Right) : std::nullopt;
  case clang::BO_Shl:
    return *Right < 31 ? llvm::checkedMul(*Left, int64_t(1) << *Right)
                       : std::nullopt;
  default:
    return std::nullopt;
  }
}

static std::string nameFor(const void *Node) {
  return "#" + std::to_string(reinterpret_cast<uintptr_t>(Node));
}

std::string FixedValues::blockOfPlace(const clang::Expr *E, Parameters Given,
                                      unsigned Depth) const {
  E = withoutParens(E);
  if (const auto *Member = dyn_cast<clang::MemberExpr>(E))
    return Member->isArrow() ? of(Member->getBase(), Given, Depth).Block
                             : blockOfPlace(Member->getBase(), Given, Depth);
  if (const auto *Element = dyn_cast<clang::ArraySubscriptExpr>(E))
    return of(Element->getBase(), Given, Depth).Block;
  const auto *Name = dyn_cast<clang::DeclRefExpr>(E);
  const auto *Var = Name ? dyn_cast<clang::VarDecl>(Name->getDecl()) : nullptr;
  if (!Var || (Var->hasGlobalStorage() && Shared.Objects.isAliased(Var)))
    return "";
  Var = Var->getCanonicalDecl();
  const Object *Named = Shared.Objects.find(Var);
  return Named ? Named->Name : nameFor(Var);
}

std::string FixedValues::blockOfPointer(const clang::Expr *E, Parameters Given,
                                        unsigned Depth) const {
  if (const auto *Cast = dyn_cast<clang::CastExpr>(E)) {
    if (Cast->getCastKind() == clang::CK_ArrayToPointerDecay)
      return blockOfPlace(Cast->getSubExpr(), Given, Depth);
    return Cast->getCastKind() == clang::CK_BitCast ||
                   Cast->getCastKind() == clang::CK_NoOp
               ? of(Cast->getSubExpr(), Given, Depth).Block
               : "";
  }
  if (const auto *Unary = dyn_cast<clang::UnaryOperator>(E))
    return Unary->getOpcode() == clang::UO_AddrOf
               ? blockOfPlace(Unary->getSubExpr(), Given, Depth)
               : "";
  if (const auto *Binary = dyn_cast<clang::BinaryOperator>(E))
    return Binary->isAdditiveOp() ? of(Binary->getLHS(), Given, Depth).Block
                                  : "";
  const auto *Call = dyn_cast<clang::CallExpr>(E);
  const clang::FunctionDecl *Callee = Call ? Call->getDirectCallee() : nullptr;
  return Callee && Callee->getBuiltinID() && isTheLibrarys(*Callee) &&
                 !Callee->isDefined() &&
                 llvm::is_contained({"malloc", "calloc"}, Callee->getName())
             ? nameFor(Call)
             : "";
}

FixedValue FixedValues::of(const clang::Expr *E, Parameters Given,
                           unsigned Depth) const {
  if (!E || ++Depth > MaxDepth)
    return {};
  E = withoutParens(E);
  if (const auto *Inner = dyn_cast<clang::ConstantExpr>(E))
    return of(Inner->getSubExpr(), Given, Depth);
  if (const auto *Read = dyn_cast<clang::ImplicitCastExpr>(E);
      Read && Read->getCastKind() == clang::CK_LValueToRValue) {
    const auto *Name =
        dyn_cast<clang::DeclRefExpr>(withoutParens(Read->getSubExpr()));
    const auto *Var =
        Name ? dyn_cast<clang::VarDecl>(Name->getDecl()) : nullptr;
    return Var ? ofVariable(*Var, Given, Depth) : FixedValue();
  }
  QualType T = E->getType();
  if (T->isPointerType())
    return {.Block = blockOfPointer(E, Given, Depth)};
  if (!T->isBuiltinType() || !T->isIntegerType())
    return {};
  // What fits without a sign means the same whether or not the type has one.
  std::optional<int64_t> Value = constantOf(E, Given, Depth);
  return Value && *Value >= 0 &&
                 llvm::bit_width(uint64_t(*Value)) <
                     int(Shared.Context.getIntWidth(T))
             ? FixedValue{Value}
             : FixedValue();
}

} // namespace loopcert::lowering
