// Finds the float operations that a compiler may round otherwise once copies of
// a loop's body give them constants or stand side by side.

#include "lowering/Rounding.h"

#include "lowering/Traversal.h"
#include "lowering/tables/Builtins.h"

#include "clang/AST/Expr.h"
#include "llvm/ADT/SetOperations.h"

using llvm::dyn_cast;
using llvm::isa;

namespace loopcert::lowering {

/// Whether \p S reads memory that no optimizer knows the contents of.
static bool readsThroughParameter(const clang::Stmt &S) {
  const auto *Cast = dyn_cast<clang::ImplicitCastExpr>(&S);
  return Cast && Cast->getCastKind() == clang::CK_LValueToRValue &&
         !isa<clang::DeclRefExpr>(Cast->getSubExpr()->IgnoreParens()) &&
         anyNode(Cast, [](const clang::Stmt &Part) {
           const auto *Name = dyn_cast<clang::DeclRefExpr>(&Part);
           const auto *Var =
               Name ? dyn_cast<clang::VarDecl>(Name->getDecl()) : nullptr;
           return Var &&
                  (Var->hasLocalStorage()
                       ? Var->getType()->isPointerType()
                       : !Var->getType().isConstant(Var->getASTContext()));
         });
}

namespace {

/// The values that \p Loop computes afresh, for which a copy of its body may
/// have constants.
class Foldable {
public:
  explicit Foldable(const clang::Stmt &Loop) {
    forEachNode(&Loop, [&](const clang::Stmt &S) {
      if (const clang::VarDecl *Var = assignedBy(S))
        Changing.insert(Var);
      for (const clang::VarDecl *Var : declaredBy(S))
        (anyNode(Var->getInit(), readsThroughParameter) ? Loaded : Changing)
            .insert(Var);
    });
    llvm::set_subtract(Loaded, Changing);
    // A sum over memory is no more a constant than its terms.
    forEachNode(&Loop, [&](const clang::Stmt &S) {
      if (const auto *Update = dyn_cast<clang::CompoundAssignOperator>(&S);
          Update && anyNode(Update->getRHS(), readsThroughParameter))
        Loaded.insert(assignedBy(S));
    });
  }

  /// Adds the variables that \p Body computes from them.
  void follow(const clang::Stmt &Body) {
    for (size_t Known = 0;
         std::exchange(Known, Changing.size()) != Changing.size();)
      forEachNode(&Body, [&](const clang::Stmt &S) {
        if (const clang::VarDecl *Var = assignedBy(S); Var && holds(S))
          Changing.insert(Var);
        for (const clang::VarDecl *Var : declaredBy(S))
          if (Var->getInit() && holds(*Var->getInit()))
            Changing.insert(Var);
      });
  }

  bool holds(const clang::Stmt &S) const {
    return names(S,
                 [&](const clang::Decl *D) { return Changing.contains(D); }) &&
           !names(S,
                  [&](const clang::Decl *D) { return Loaded.contains(D); }) &&
           !anyNode(&S, readsThroughParameter);
  }

  bool needsParameter(const clang::Stmt &S) const {
    return names(S, [&](const clang::Decl *D) {
      return isa<clang::ParmVarDecl>(D) && !Changing.contains(D);
    });
  }

private:
  static llvm::SmallVector<const clang::VarDecl *, 2>
  declaredBy(const clang::Stmt &S) {
    llvm::SmallVector<const clang::VarDecl *, 2> Found;
    if (const auto *Locals = dyn_cast<clang::DeclStmt>(&S))
      for (const clang::Decl *D : Locals->decls())
        if (const auto *Var = dyn_cast<clang::VarDecl>(D))
          Found.push_back(Var);
    return Found;
  }

  static bool names(const clang::Stmt &S,
                    llvm::function_ref<bool(const clang::Decl *)> Test) {
    return anyNode(&S, [&](const clang::Stmt &Part) {
      const auto *Name = dyn_cast<clang::DeclRefExpr>(&Part);
      return Name && Test(Name->getDecl());
    });
  }

  llvm::DenseSet<const clang::Decl *> Changing, Loaded;
};

} // namespace

bool RoundingRisks::hasFoldableProduct(const clang::Stmt &Loop) {
  Foldable Values(Loop);
  auto IsFoldable = [&](const clang::Stmt &S) {
    return floatOperator(S) == clang::BO_Mul && Values.holds(S);
  };
  return anyNode(&Loop, [&](const clang::Stmt &S) {
    std::optional<clang::BinaryOperatorKind> Kind = floatOperator(S);
    return Kind && clang::BinaryOperator::isAdditiveOp(*Kind) &&
           anyNode(&S, IsFoldable);
  });
}

/// Whether a compiler that computes \p S itself may round otherwise than the
/// program does.
bool RoundingRisks::isInexact(const clang::Stmt &S) {
  if (const auto *Call = dyn_cast<clang::CallExpr>(&S)) {
    const clang::FunctionDecl *Callee = Call->getDirectCallee();
    if (Callee && Callee->getBody())
      return hasInexact(*Callee->getBody());
    return Call->getBuiltinCallee() && isFloat(Call) &&
           !isRoundedCorrectly(Callee->getName());
  }
  std::optional<clang::BinaryOperatorKind> Kind = floatOperator(S);
  return Kind && (Command.WidensFloats ||
                  (clang::BinaryOperator::isMultiplicativeOp(*Kind) &&
                   llvm::cast<clang::Expr>(S).getType()->isAnyComplexType()));
}

/// Whether \p S converts a variable float to a type that is wider, for a
/// \p Direction of 1, or narrower, for -1. `x *= 0.5` does both to a float.
static bool convertsFloat(const clang::Stmt &S, int Direction,
                          const clang::ASTContext &Context) {
  if (const auto *Update = dyn_cast<clang::CompoundAssignOperator>(&S))
    return Update->getType()->isRealFloatingType() &&
           !Context.hasSameUnqualifiedType(Update->getType(),
                                           Update->getComputationLHSType());
  const auto *Cast = dyn_cast<clang::CastExpr>(&S);
  return Cast && Cast->getCastKind() == clang::CK_FloatingCast &&
         Context.getFloatingTypeOrder(
             Cast->getType(), Cast->getSubExpr()->getType()) == Direction &&
         !Cast->isEvaluatable(Context);
}

bool RoundingRisks::hasConversion(const clang::Stmt &Within, int Direction) {
  auto [Entry, IsNew] = Conversions.try_emplace({&Within, Direction}, false);
  if (IsNew)
    Entry->second = anyNode(&Within, [&](const clang::Stmt &S) {
      return convertsFloat(S, Direction, Context);
    });
  return Entry->second;
}

/// Copies of \p Loop's body side by side are what GCC would vectorize.
bool RoundingRisks::maySkipRounding(const clang::Stmt &Loop,
                                    const clang::Stmt &Body) {
  return Command.VectorsSkipRounding &&
         ((hasConversion(Loop, -1) && hasConversion(Body, 1)) ||
          (hasConversion(Loop, 1) && hasConversion(Body, -1)));
}

bool RoundingRisks::hasInexact(const clang::Stmt &Body) {
  if (!InexactBodies.try_emplace(&Body, false).second)
    return InexactBodies.lookup(&Body);
  bool Found =
      anyNode(&Body, [&](const clang::Stmt &S) { return isInexact(S); });
  return InexactBodies[&Body] = Found;
}

bool RoundingRisks::dependsOnInlining(const clang::Stmt &Body) {
  auto HasFloats = [&] {
    return anyNode(&Body, [](const clang::Stmt &S) {
      return llvm::isa<clang::Expr>(S) && isFloat(llvm::cast<clang::Expr>(&S));
    });
  };
  return hasInexact(Body) ||
         ((Command.FusesAcrossStatements || Command.RoundsWhenSpilled) &&
          HasFloats()) ||
         (Command.FusesWithinExpressions && hasRisk(Body)) ||
         (Command.VectorsSkipRounding &&
          (hasConversion(Body, 1) || hasConversion(Body, -1)));
}

std::string
RoundingRisks::whyNotUnrolled(const clang::Stmt &Loop,
                              const clang::FunctionDecl &Definition) {
  const clang::Stmt &Body = *Definition.getBody();
  if (maySkipRounding(Loop, Body))
    return "its function converts between `float` and `double` both ways, and "
           "GCC may skip that rounding once it is unrolled; build with "
           "-fno-tree-slp-vectorize";
  if (!hasInexact(Body))
    return "";
  // Inlined, it may have constants for its parameters.
  bool IsCalledHere = Definition.isReferenced();
  Foldable Values(Loop);
  Values.follow(Body);
  std::string Why;
  anyNode(&Body, [&](const clang::Stmt &S) {
    if (isInexact(S) && Values.holds(S) &&
        (IsCalledHere || !Values.needsParameter(S)))
      Why = "unrolled, it would give constants to `" + Types.spelling(&S) +
            "`, which the compiler may then round otherwise than the program";
    return !Why.empty();
  });
  return Why;
}

} // namespace loopcert::lowering
