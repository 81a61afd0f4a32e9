// Recognizes and builds the Cminor forms of C's statements.

#ifndef LOOPCERT_TRANSFORMS_SYNTAX_STATEMENTS_H
#define LOOPCERT_TRANSFORMS_SYNTAX_STATEMENTS_H

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Origin.h"
#include "llvm/ADT/ArrayRef.h"

namespace loopcert {

/// The declaration of a new variable, for the rest of the Seq that it is put
/// in. \p Value may be null.
StmtRef declare(VarId Var, ExprRef Value);

/// Whether \p S is a whole C statement of this kind.
bool isWritten(const StmtRef &S, Origin::Kind What);
/// A new Seq, or a compound statement that holds only statements and comments.
bool isList(const StmtRef &S);
/// The statements of a list, with its scope ends; otherwise \p S alone.
std::vector<StmtRef> statementsOf(const StmtRef &S);

/// \p Statements, with each list that declares nothing spread out.
std::vector<StmtRef> flattened(llvm::ArrayRef<StmtRef> Statements);

/// Whether \p S prints as nothing and does nothing but end scopes.
bool isBlank(const StmtRef &S);
/// A statement that ends the scope of a variable or an object.
bool isScopeEnd(const StmtRef &S);
/// Whether \p S declares a name for the statements that follow it.
bool isDeclaration(const StmtRef &S);

/// An `if` statement, written or new.
struct Branch {
  std::vector<StmtRef> Effects;
  ExprRef Condition;
  StmtRef Then, Else;
};
/// Not for the If nodes inside an expression or the test of a loop.
std::optional<Branch> matchBranch(const StmtRef &S);
/// A new `if`.
StmtRef buildBranch(const Branch &Parts);

/// `if (Left && f())` or `if (Left || f())`, where only the right has effects.
struct ShortCircuit {
  ExprRef Left;
  bool IsAnd = true;
  /// The same statement, on the right operand alone.
  Branch Rest;
};
std::optional<ShortCircuit> matchShortCircuit(const Branch &Parts);

/// A statement that never runs, and prints as `(void)x;`. \p Declarator starts
/// with the Unset or the Fresh of x.
StmtRef keepInUse(const Stmt &Declarator, const Function &F);
/// The Var or the Addr that keepInUse made \p S for; otherwise null.
ExprRef matchKeepInUse(const StmtRef &S);

/// The Switch node of a `switch` statement whose operand has no effects,
/// written or new; otherwise null.
StmtRef matchSwitch(const StmtRef &S);

} // namespace loopcert

#endif
