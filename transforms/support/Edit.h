// Changes Cminor so that the printer can still spell it.
//
// A node with From prints as that text, with each descendant that has For
// printed in place of the text For. So below a node with From, every change
// must be, or lie within, a node with For, and that text must be Editable:
// inPlaceOf and the rewrite functions see to it. Text may be copied elsewhere
// if it is Exact and has no effects of its own.
//
// A node without From prints by its structure, and its children need no For:
//
//   Seq             its statements; in braces if it declares a variable
//   declare(v, e)   `T v = e;`, for a variable from VariableMaker
//   Assign, Store   `x = e;`, `x += e;`, `x++;`, `*p = e;`, `p[i] = e;`
//   If              `if`. If the condition's text has effects, they are the
//                   statements before it in a Seq of their own
//   buildLoop       `for`, `while` or `do`. Init, Step and TestEffects may be
//                   Seqs of several assignments, which are joined by commas
//   Block(Switch)   `switch`; an arm that is For a CaseArm has its labels
//   other Block     `do { } while (0);`
//   Exit            `break;`
//   PtrAdd          (p, index, size...) is `p + index`, `p[index]` under a Load
//                   or Store, and `a[i][j]` on another PtrAdd with a different
//                   size. The size must be that of what p points to in C
//   Cast            `(T)e`, unless C converts there anyway. A pointer becomes
//                   an integer as PipelineOptions::AddressType
//   Const           a literal of its type; other operators as in C
//
// An address whose From is a Place prints as `&a[i]`, and as `a[i]` under a
// Load or Store. An address that is For a Place prints as `*p` or `p[i]`. An
// Assign that is For a Place puts its variable there and keeps the rest of the
// text: `c[i] += x` becomes `sum += x`.
//
// A new Call, Opaque, Slice, Label or Goto cannot be printed, nor can a
// temporary of the lowering be used outside its own statement.

#ifndef LOOPCERT_TRANSFORMS_SUPPORT_EDIT_H
#define LOOPCERT_TRANSFORMS_SUPPORT_EDIT_H

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Origin.h"

#include "llvm/ADT/STLFunctionalExtras.h"

#include <map>

namespace loopcert {

/// The text that a node takes up in its parent's; null if it has none. An
/// implicit conversion takes up that of its operand.
const Origin *slotOf(const ExprRef &E);
const Origin *slotOf(const StmtRef &S);

/// Whether other text may stand where the node does.
bool isReplaceable(const ExprRef &E);
bool isReplaceable(const StmtRef &S);
/// Whether the children of a node are spelled by source text, given whether the
/// node is. Outside text, any node may be replaced.
bool childrenAreInText(const ExprRef &E, bool InText);
bool childrenAreInText(const StmtRef &S, bool InText);
/// Whether the text of \p E includes the statements that run before it.
bool hasEffectText(const ExprRef &E);
/// Whether the text of \p Test spells \p Effects too. The last operand of a comma
/// does not.
bool spellsEffects(const ExprRef &Test, const std::vector<StmtRef> &Effects);
/// Whether a part of it may differ in another build.
bool isConfigured(const ExprRef &E);
bool isTemporary(const Variable &V);
/// Whether \p E can be printed at another place.
bool isMovable(const ExprRef &E, const Function &F);
/// Whether each part that \p S takes out of its text has text of its own. The
/// parts of a macro's definition do not.
bool canPrint(const StmtRef &S);

/// \p New, to be printed where \p Old was.
ExprRef inPlaceOf(const ExprRef &Old, const ExprRef &New);
StmtRef inPlaceOf(const StmtRef &Old, const StmtRef &New);
/// Nothing, where \p Old was.
StmtRef removed(const StmtRef &Old);

/// Returns what replaces a node, or null to look at its operands.
using ExprRewriter = llvm::function_ref<ExprRef(const ExprRef &)>;
/// Replaces expressions from the top down. Null if one of them is not
/// replaceable.
ExprRef rewriteExprs(const ExprRef &Root, ExprRewriter Replace);
StmtRef rewriteExprs(const StmtRef &Root, ExprRewriter Replace);

using Substitution = std::map<VarId, ExprRef>;
/// Replaces the reads of variables. Null if one of them is not replaceable.
StmtRef substitute(const StmtRef &Root, const Substitution &Values);
/// For an expression that is printed at a new place. Text that cannot be edited
/// is given up for structure, so check the result with isMovable.
ExprRef substitute(const ExprRef &Root, const Substitution &Values);

/// Adds \p Delta to each Exit that leaves \p Root and more than \p Within
/// blocks around it.
StmtRef shiftExits(const StmtRef &Root, int Delta, unsigned Within = 0);

/// The declaration of a new variable, for the rest of the Seq that it is put
/// in. \p Value may be null.
StmtRef declare(VarId Var, ExprRef Value);

/// True where \p Condition is false, as a person would write it.
ExprRef negate(const ExprRef &Condition, const Function &F);

/// Whether \p S is a whole C statement of this kind.
bool isWritten(const StmtRef &S, Origin::Kind What);
/// A new Seq, or a compound statement that holds only statements and comments.
bool isList(const StmtRef &S);
/// The statements of a list, with its scope ends; otherwise \p S alone.
std::vector<StmtRef> statementsOf(const StmtRef &S);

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

/// Why the text of \p S must not be duplicated; empty if it may be.
std::string whyNotCopy(const StmtRef &S);

/// The name of a variable in C.
std::string nameOf(const Variable &V);
/// For messages: the text of \p E in quotes, shortened.
std::string quote(const ExprRef &E, const Function &F);
/// For messages: " on line 7", or nothing if \p S has no text.
std::string onLine(const StmtRef &S);

} // namespace loopcert

#endif
