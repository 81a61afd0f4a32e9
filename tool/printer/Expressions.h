// Prints expressions: as their own text where they have one, else by structure.

#ifndef LOOPCERT_TOOL_PRINTER_EXPRESSIONS_H
#define LOOPCERT_TOOL_PRINTER_EXPRESSIONS_H

#include "lowering/Frontend.h"
#include "tool/printer/Literals.h"
#include "tool/printer/Notation.h"
#include "tool/printer/Source.h"

namespace loopcert::printer {

class ExpressionPrinter {
public:
  /// Prints the statements that are spliced into the text of an expression.
  using StatementSplicer =
      std::function<Replacement(const Splice &, const Shift &)>;

  ExpressionPrinter(const Function &F, const Dialect &Language, Source &Text,
                    const Notation &Numbers, StatementSplicer SpliceStatement)
      : F(F), Language(Language), Text(Text), Numbers(Numbers),
        SpliceStatement(std::move(SpliceStatement)) {}

  Spelling value(const ExprRef &E, Use How);
  /// The lvalue at \p Address.
  Spelling place(const ExprRef &Address);
  /// A test whose text also stands for \p Effects.
  Spelling test(const ExprRef &E, llvm::ArrayRef<StmtRef> Effects);
  /// An Assign or a Store, without the semicolon.
  std::string assignment(const Stmt &S);
  std::string call(const Stmt &S);
  /// What a splice of an expression or a Place puts into \p Template.
  Replacement replace(const Splice &Part, const Origin &Template);

  /// Keeps the first failure, and returns a placeholder.
  Spelling fail(const std::string &What);
  const std::string &failure() const { return Failure; }

  /// Of the statement that is being printed.
  std::string Indent;

private:
  Spelling written(const ExprRef &E, Use How);

  Spelling element(const Expr &Address);
  Spelling base(const Expr &Address);
  Spelling offset(const Expr &Address);
  Spelling cast(const Expr &E, Use How);
  Spelling operation(const Expr &E);
  std::string operand(const Expr &E, size_t Index, Precedence Needs);
  std::string update(const Stmt &S, const std::string &Target);

  const Function &F;
  const Dialect &Language;
  Source &Text;
  const Notation &Numbers;
  StatementSplicer SpliceStatement;
  /// Those of the test that is being printed.
  llvm::ArrayRef<StmtRef> Effects;
  std::string Failure;
};

/// The name of an object in C.
std::string objectName(const Object &Named);

} // namespace loopcert::printer

#endif
