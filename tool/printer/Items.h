// Flattens nested sequences into the statements and comments of a C block.

#ifndef LOOPCERT_TOOL_PRINTER_ITEMS_H
#define LOOPCERT_TOOL_PRINTER_ITEMS_H

#include "semantics/cminor/Cminor.h"
#include "tool/printer/Source.h"

namespace loopcert::printer {

/// A statement, a comment on a line of its own, a line of new text, or a block.
struct Item {
  StmtRef Statement;
  const Token *Comment = nullptr;
  std::string Line;
  std::vector<Item> Block;
  /// The comments after it on its line.
  std::vector<const Token *> Trailing;
  bool FollowsBlankLine = false;
};
using Items = std::vector<Item>;

/// The items of \p S, with the comments beside them that lie in \p Replaced.
/// A sequence inside \p S that declares a name stays one item.
Items itemsOf(const StmtRef &S, const Origin &Replaced, Source &Text);

/// An `if` of which nothing is left in this copy, so that its comments go too.
bool isVanishedBranch(const StmtRef &S);

bool declaresName(const Items &List);
/// The statement, if \p List is one statement and nothing else.
StmtRef onlyStatement(const Items &List);

} // namespace loopcert::printer

#endif
