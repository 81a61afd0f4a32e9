#include "lowering/Rounding.h"

#include "lowering/Traversal.h"

#include "clang/AST/Expr.h"

using llvm::dyn_cast;
using llvm::isa;

namespace loopcert::lowering {

bool RoundingRisks::isFloat(const clang::Expr *E) {
  return E->getType()->hasFloatingRepresentation();
}

/// The operator of \p S, if it is arithmetic on floats.
std::optional<clang::BinaryOperatorKind>
RoundingRisks::floatOperator(const clang::Stmt &S) {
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
