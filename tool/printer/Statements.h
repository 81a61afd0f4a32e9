// Prints statements. Each Code starts where the caller has got to on its line,
// and has no final newline.

#ifndef LOOPCERT_TOOL_PRINTER_STATEMENTS_H
#define LOOPCERT_TOOL_PRINTER_STATEMENTS_H

#include "semantics/cminor/LoopShape.h"
#include "tool/printer/Expressions.h"
#include "tool/printer/Items.h"
#include "transforms/syntax/Edit.h"

namespace loopcert::printer {

class StatementPrinter {
public:
  StatementPrinter(const Function &F, const Dialect &Language, Source &Text,
                   const Notation &Numbers);

  /// Changes the items that take the place of a statement, before they print.
  using Finisher = llvm::function_ref<void(const Splice &, Items &)>;
  /// What \p Part puts into \p Template, whose lines move by \p Move.
  Replacement replace(const Splice &Part, const Origin &Template,
                      const Shift &Move, Finisher Finish = {});
  /// Makes deletions that touch into one, and closes the gap that they leave.
  void tidyDeletions(std::vector<Replacement> &Parts) const;

  const std::string &failure() const { return Expressions.failure(); }

private:
  // In Placement.cpp: fitting new statements into the text around them.
  Replacement replaceStatement(const Splice &Part, const Shift &Move,
                               Finisher Finish);
  Replacement replaceInList(const Splice &Part, const Items &List,
                            const Shift &Move);
  Replacement replaceSingle(const Splice &Part, const Items &List,
                            const Shift &Move);
  Replacement replaceClause(const Splice &Part, const Shift &Move);
  Replacement removeDeclarator(const Splice &Part) const;
  Replacement removeStatement(const Origin &Old) const;
  bool mayShareScope(const Splice &Part, const Items &List) const;
  bool fitsWithoutBraces(const Splice &Part, const Items &List) const;

  // In Statements.cpp: the statements themselves.
  Code statement(const StmtRef &S, const std::string &Indent);
  Code written(const StmtRef &S, const std::string &Indent);
  Code branch(const Branch &Parts, const std::string &Indent,
              bool NeedsBraces = false);
  Code loop(LoopShape Shape, const std::string &Indent);
  Code doLoop(const Items &Body, const Code &Test, const std::string &Indent);
  Code loopTest(const LoopShape &Shape, const std::string &Indent);
  Code switchOn(const Stmt &Switch, const std::string &Indent);
  std::vector<std::string> labelsOf(const Stmt &Switch, size_t Arm);
  Code declaration(const Stmt &S, bool WithValue);
  Code clause(const StmtRef &S, const std::string &Indent);
  Code test(const ExprRef &E, llvm::ArrayRef<StmtRef> Effects,
            const std::string &Indent);

  Items itemsOf(const StmtRef &S);
  Items withDeclarationsFirst(const Items &List);
  Code list(const Items &List, const std::string &Indent);
  Code comment(const Token &Comment, const std::string &Indent);
  Code block(const Items &List, const std::string &Indent);
  /// What follows the head of an `if` or a loop.
  Code body(const Items &List, const std::string &Indent, bool Braced);
  Code newline(const std::string &Indent) const;
  std::string keyword(const char *Word) const;

  const Function &F;
  const Dialect &Language;
  Source &Text;
  const Style &Layout;
  ExpressionPrinter Expressions;
  /// The text that the statements being printed take the place of.
  const Origin *Replaced = nullptr;
  /// The text around them is being copied, not left where it is.
  bool IsInCopy = false;
};

/// Whether \p List is one statement that holds no other.
bool isSimple(const Items &List);

} // namespace loopcert::printer

#endif
