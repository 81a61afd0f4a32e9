#include "lowering/Rounding.h"

#include "lowering/tables/Builtins.h"

#include "clang/AST/Expr.h"
#include "llvm/ADT/SetOperations.h"

using llvm::dyn_cast;
using llvm::isa;

namespace loopcert::lowering {

static bool anyNode(const clang::Stmt *S,
                    llvm::function_ref<bool(const clang::Stmt &)> Test) {
  return S &&
         (Test(*S) || llvm::any_of(S->children(), [&](const clang::Stmt *Part) {
            return anyNode(Part, Test);
          }));
}

static bool isFloat(const clang::Expr *E) {
  return E->getType()->hasFloatingRepresentation();
}

/// The operator of \p S, if it is arithmetic on floats.
static std::optional<clang::BinaryOperatorKind>
floatOperator(const clang::Stmt &S) {
  if (const auto *Unary = dyn_cast<clang::UnaryOperator>(&S))
    if (Unary->isIncrementDecrementOp() && isFloat(Unary))
      return clang::BO_Add;
  const auto *Binary = dyn_cast<clang::BinaryOperator>(&S);
  if (!Binary || (!isFloat(Binary->getLHS()) && !isFloat(Binary->getRHS())))
    return std::nullopt;
  clang::BinaryOperatorKind Kind = Binary->getOpcode();
  if (Binary->isCompoundAssignmentOp())
    Kind = clang::BinaryOperator::getOpForCompoundAssignment(Kind);
  if (clang::BinaryOperator::isAdditiveOp(Kind) ||
      clang::BinaryOperator::isMultiplicativeOp(Kind))
    return Kind;
  return std::nullopt;
}

/// The variable that \p S assigns to, or null.
static const clang::VarDecl *assignedBy(const clang::Stmt &S) {
  const auto *Binary = dyn_cast<clang::BinaryOperator>(&S);
  const auto *Unary = dyn_cast<clang::UnaryOperator>(&S);
  const clang::Expr *Target = nullptr;
  if (Binary && Binary->isAssignmentOp())
    Target = Binary->getLHS();
  else if (Unary && Unary->isIncrementDecrementOp())
    Target = Unary->getSubExpr();
  const auto *Name =
      Target ? dyn_cast<clang::DeclRefExpr>(Target->IgnoreParens()) : nullptr;
  return Name ? dyn_cast<clang::VarDecl>(Name->getDecl()) : nullptr;
}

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
    anyNode(&Loop, [&](const clang::Stmt &S) {
      if (const clang::VarDecl *Var = assignedBy(S))
        Changing.insert(Var);
      for (const clang::VarDecl *Var : declaredBy(S))
        (anyNode(Var->getInit(), readsThroughParameter) ? Loaded : Changing)
            .insert(Var);
      return false;
    });
    llvm::set_subtract(Loaded, Changing);
    // A sum over memory is no more a constant than its terms.
    anyNode(&Loop, [&](const clang::Stmt &S) {
      if (const auto *Update = dyn_cast<clang::CompoundAssignOperator>(&S);
          Update && anyNode(Update->getRHS(), readsThroughParameter))
        Loaded.insert(assignedBy(S));
      return false;
    });
  }

  /// Adds the variables that \p Body computes from them.
  void follow(const clang::Stmt &Body) {
    for (size_t Known = 0;
         std::exchange(Known, Changing.size()) != Changing.size();)
      anyNode(&Body, [&](const clang::Stmt &S) {
        if (const clang::VarDecl *Var = assignedBy(S); Var && holds(S))
          Changing.insert(Var);
        for (const clang::VarDecl *Var : declaredBy(S))
          if (Var->getInit() && holds(*Var->getInit()))
            Changing.insert(Var);
        return false;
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

static bool hasFoldableProduct(const clang::Stmt &Loop) {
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

/// Copies of \p Loop's body side by side are what GCC would vectorize.
bool RoundingRisks::maySkipRounding(const clang::Stmt &Loop,
                                    const clang::Stmt &Body) const {
  auto Converts = [&](const clang::Stmt &Within, int Direction) {
    return anyNode(&Within, [&](const clang::Stmt &S) {
      return convertsFloat(S, Direction, Context);
    });
  };
  return Command.VectorsSkipRounding &&
         ((Converts(Loop, -1) && Converts(Body, 1)) ||
          (Converts(Loop, 1) && Converts(Body, -1)));
}

bool RoundingRisks::hasInexact(const clang::Stmt &Body) {
  if (!InexactBodies.try_emplace(&Body, false).second)
    return InexactBodies.lookup(&Body);
  bool Found =
      anyNode(&Body, [&](const clang::Stmt &S) { return isInexact(S); });
  return InexactBodies[&Body] = Found;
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

bool RoundingRisks::mayInlineRisk(const clang::CallExpr &Call) {
  bool PassesFloats = isFloat(&Call) || llvm::any_of(Call.arguments(), isFloat);
  const clang::FunctionDecl *Callee = Call.getDirectCallee(), *Definition;
  if (!Callee)
    return PassesFloats;
  if (!Callee->isDefined(Definition))
    return Callee->getBuiltinID()
               ? Call.getType()->isVectorType() && PassesFloats
               : Command.InlinesAcrossFiles && PassesFloats;
  // The bodies in system headers are not parsed.
  if (!Definition->getBody())
    return PassesFloats;
  if (!RiskyCallees.try_emplace(Definition, PassesFloats).second)
    return RiskyCallees.lookup(Definition);
  bool IsRisky = hasRisk(*Definition->getBody());
  return RiskyCallees[Definition] = IsRisky;
}

bool RoundingRisks::isAtRisk(const clang::Stmt &S) {
  if (const auto *Call = dyn_cast<clang::CallExpr>(&S))
    return mayInlineRisk(*Call);
  const auto *Cast = dyn_cast<clang::CastExpr>(&S);
  // A division by a power of two becomes a product.
  return floatOperator(S) ||
         (Command.RoundsWhenSpilled && Cast &&
          (Cast->getCastKind() == clang::CK_IntegralToFloating ||
           Cast->getCastKind() == clang::CK_FloatingCast) &&
          !Cast->containsErrors() && !Cast->isEvaluatable(Context));
}

bool RoundingRisks::hasRisk(const clang::Stmt &S) {
  return anyNode(&S, [&](const clang::Stmt &Part) { return isAtRisk(Part); });
}

std::string RoundingRisks::whyFrozen(const clang::Stmt &Loop) {
  // A loop that only passes a value on may bring a product and a sum together.
  auto MovesFloat = [](const clang::Stmt &S) {
    const clang::VarDecl *Var = assignedBy(S);
    return Var && Var->getType()->hasFloatingRepresentation();
  };
  if ((Command.FusesAcrossStatements || Command.RoundsWhenSpilled) &&
      (hasRisk(Loop) || anyNode(&Loop, MovesFloat))) {
    if (Command.Family == CompilerFamily::Other)
      return "it is not known when this compiler rounds floats, so any edit "
             "could change the last bit of a result";
    return Command.FusesAcrossStatements
               ? "under these flags the compiler may fuse float operations "
                 "across statements, so any edit could change the last bit of "
                 "a result; build with -ffp-contract=off"
               : "the compiler rounds a float only when it leaves a register, "
                 "so any edit could change a result; build with -msse2 "
                 "-mfpmath=sse";
  }
  if (Command.FusesWithinExpressions && hasFoldableProduct(Loop))
    return "Clang fuses a float product unless it finds that its factors are "
           "constants, so an edit could change the last bit of a result; "
           "build with -ffp-contract=off";
  return "";
}

void RoundingRisks::describe(const clang::Stmt &S, std::string Around,
                             std::string &Text) {
  if (isAtRisk(S)) {
    Text += "; rounds" + Around + ": " + Types.spelling(&S);
    return;
  }
  if (isa<clang::IfStmt, clang::SwitchStmt, clang::ForStmt, clang::WhileStmt,
          clang::DoStmt, clang::AbstractConditionalOperator>(S))
    (Around += " in ") += S.getStmtClassName();
  for (const clang::Stmt *Part : S.children())
    if (Part)
      describe(*Part, Around, Text);
}

std::string RoundingRisks::describe(const clang::Stmt &Body) {
  std::string Text;
  if (Command.FusesAcrossStatements || Command.RoundsWhenSpilled)
    describe(Body, "", Text);
  return Text;
}

} // namespace loopcert::lowering
