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
//                   an integer as CDialect::AddressType
//   Const           a literal of its type; other operators as in C
//
// An address whose From is a Place prints as `&a[i]`, and as `a[i]` under a
// Load or Store. An address that is For a Place prints as `*p` or `p[i]`. An
// Assign that is For a Place puts its variable there and keeps the rest of the
// text: `c[i] += x` becomes `sum += x`.
//
// A new Opaque, Slice, Label or Goto cannot be printed, nor an event other than
// a call or a transfer, nor can a temporary of the lowering be used outside its
// own statement.

#ifndef LOOPCERT_TRANSFORMS_SYNTAX_EDIT_H
#define LOOPCERT_TRANSFORMS_SYNTAX_EDIT_H

#include "transforms/syntax/Messages.h"
#include "transforms/syntax/Provenance.h"
#include "transforms/syntax/Statements.h"

#include "llvm/ADT/STLFunctionalExtras.h"

#include <map>

namespace loopcert {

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

/// True where \p Condition is false, as a person would write it.
ExprRef negate(const ExprRef &Condition, const Function &F);
/// \p Tests joined by `&&`; null if there are none.
ExprRef conjunctionOf(llvm::ArrayRef<ExprRef> Tests, const Function &F);

} // namespace loopcert

#endif
