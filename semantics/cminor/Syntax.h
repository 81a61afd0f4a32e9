// The spellings and tokens that Cminor's printer and parser share.

#ifndef LOOPCERT_SEMANTICS_CMINOR_SYNTAX_H
#define LOOPCERT_SEMANTICS_CMINOR_SYNTAX_H

#include "semantics/cminor/Cminor.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

namespace loopcert {

struct OpSyntax {
  enum Shape { Special, Prefix, Infix, Named };
  Op Kind;
  llvm::StringRef Spelling;
  Shape Form = Special;
  /// Of an infix operator: how tightly it binds, in the order of C.
  unsigned Level = 0;
};
inline constexpr unsigned PrefixLevel = 11;
/// What a literal or a truth value has, unless the text says otherwise.
inline constexpr Type DefaultType = {Type::Int, true, 32};

const OpSyntax &syntaxOf(Op Kind);
/// Null if there is none.
const OpSyntax *findOperator(llvm::StringRef Spelling, OpSyntax::Shape Form);

/// The operand whose type the result has, if any. Only the other operators
/// take a `:type`.
std::optional<unsigned> typeGivingOperand(Op Kind);

/// In the order of Object::Class.
llvm::ArrayRef<llvm::StringRef> objectKeywords();
/// `i32`, `ptr` and so on, of any width.
std::optional<Type> typeNamed(llvm::StringRef Word);
/// Whether \p Name needs no quotes.
bool isPlainName(llvm::StringRef Name);

struct Lexeme {
  enum Class { End, Word, Number, String, Symbol, Invalid };
  Class Kind = End;
  /// A slice of the input; for a String, with its quotes.
  llvm::StringRef Text;
};

/// Removes the first token of \p Rest, after any space and `//` comments.
Lexeme takeLexeme(llvm::StringRef &Rest);
std::string quote(llvm::StringRef Bytes);
/// \p Quoted is the text of a String token.
std::string unquote(llvm::StringRef Quoted);

} // namespace loopcert

#endif
