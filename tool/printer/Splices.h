// Finds the nodes that passes have put in place of text.

#ifndef LOOPCERT_TOOL_PRINTER_SPLICES_H
#define LOOPCERT_TOOL_PRINTER_SPLICES_H

#include "semantics/cminor/Cminor.h"
#include "semantics/cminor/Origin.h"

#include "llvm/ADT/ArrayRef.h"

namespace loopcert::printer {

/// What the code around an expression does with it, and so how freely its type
/// may be spelled.
enum class Use {
  /// The text must have the expression's own type.
  Exact,
  /// The other operand has that type, and C converts to the wider of the two.
  Balanced,
  /// Only the value matters, as in a subscript.
  Value,
  /// C converts to that type, as in an assignment.
  Converted,
};
Use useOfOperand(const Expr &Parent, size_t Index);
Use useOfOperand(const Stmt &Parent, size_t Index);

/// Whether \p E converts a constant to an integer type that cannot hold it.
bool truncatesConstant(const Expr &E);

struct Splice {
  const Origin *For = nullptr;
  /// One of these two is set.
  ExprRef Expression;
  StmtRef Statement;
  Use How = Use::Exact;
  /// The written statement that holds a statement.
  const Stmt *Owner = nullptr;
  enum class Slot {
    /// Any number of statements may stand here.
    List,
    /// Exactly one statement must.
    Single,
    /// The first or third clause of a `for`.
    Clause,
  };
  Slot Where = Slot::List;
};

/// Those in the text of a node, in order and without overlaps.
std::vector<Splice> splicesOf(const StmtRef &S);
/// \p Effects are the statements that the text of \p E stands for as well.
std::vector<Splice> splicesOf(const ExprRef &E, Use How,
                              llvm::ArrayRef<StmtRef> Effects = {});

} // namespace loopcert::printer

#endif
