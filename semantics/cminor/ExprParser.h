// The lower half of Cminor's parser: tokens, names and expressions. Use Text.h.

#ifndef LOOPCERT_SEMANTICS_CMINOR_EXPRPARSER_H
#define LOOPCERT_SEMANTICS_CMINOR_EXPRPARSER_H

#include "semantics/cminor/Syntax.h"

#include "llvm/ADT/StringMap.h"
#include "llvm/Support/Error.h"

namespace loopcert {

/// The first fault is kept and skips to the end of the input, so that callers
/// unwind without checking. What they build from then on is thrown away.
class ExprParser {
public:
  ExprParser(llvm::StringRef Text, const Function &F);

  /// A bare literal gets the type \p Wanted.
  ExprRef expression(std::optional<Type> Wanted = std::nullopt);
  /// The first fault, or one about text that is left over.
  llvm::Error finish();

protected:
  void fail(const llvm::Twine &Why) { failAt(Next.Text, Why); }
  bool atEnd() const { return Next.Kind == Lexeme::End; }
  bool at(llvm::StringRef Spelling) const { return Next.Text == Spelling; }
  /// At a cast or a cell. Elsewhere `i1` or `f2` is a variable.
  bool atTypedForm() const;
  bool accept(llvm::StringRef Spelling);
  void expect(llvm::StringRef Spelling);
  Lexeme advance();
  /// False, after a fault, if the parser has recursed too far.
  bool mayNest();

  std::string name();
  Type type();
  uint64_t count(uint64_t Limit);
  llvm::APInt integer(Type Ty);
  VarId variable();
  void declareVariable(VarId Var);
  /// `[address, align 4, tag "int"]`
  ExprRef cell(Access &Mem, std::string &Unordered);
  std::vector<ExprRef> arguments();

  const Function &F;
  Lexeme Next;
  unsigned Nesting = 0;
  llvm::StringMap<ObjectRef> Objects;

private:
  /// An expression, or a literal that still waits for its type.
  struct Operand {
    ExprRef Value;
    unsigned Height = 1;
    llvm::StringRef Digits;
    bool Negative = false;
  };

  void failAt(llvm::StringRef Where, const llvm::Twine &Why);
  bool acceptWraps();
  Operand infix(unsigned Level);
  Operand prefix();
  Operand primary();
  Operand namedOperation(const OpSyntax &Syntax);
  Operand castOrLoad();
  Operand address();
  Operand cellOperand(Access &Mem, std::string &Unordered);
  std::vector<Operand> operands();
  Operand build(std::shared_ptr<Expr> Node, std::vector<Operand> Args);
  Operand annotate(Operand Plain);
  ExprRef resolve(const Operand &Part, std::optional<Type> Wanted);
  llvm::APInt integerBits(const Operand &Literal, Type Ty);
  llvm::APInt floatBits(const Operand &Literal, Type Ty);

  llvm::StringRef Input, Rest;
  std::string Fault;
  /// Empty for a name that two variables have.
  llvm::StringMap<std::optional<VarId>> Variables;
  /// A few characters can spell a huge constant, so their sum is bounded.
  uint64_t ConstantBits = 0;
};

} // namespace loopcert

#endif
