// Just enough of a C lexer to find names, comments and directives.

#ifndef LOOPCERT_TRANSFORMS_SYNTAX_TOKENS_H
#define LOOPCERT_TRANSFORMS_SYNTAX_TOKENS_H

#include "semantics/cminor/Origin.h"

#include "llvm/ADT/StringRef.h"

#include <vector>

namespace loopcert {

struct Token {
  /// A Word is a name, a keyword or a number. A Directive is its `#` alone. Any
  /// other character outside a literal is a Mark.
  enum Class : uint8_t { Word, Comment, Literal, Directive, Mark };
  Class Kind = Mark;
  /// In the file.
  unsigned Begin = 0;
  llvm::StringRef Text;
  unsigned end() const { return Begin + Text.size(); }
};

llvm::StringRef textOf(const Origin &Where);
std::vector<Token> tokensOf(const SourceFile &File, unsigned Begin,
                            unsigned End);
std::vector<Token> tokensOf(const Origin &Where);
bool isWordCharacter(char C);

} // namespace loopcert

#endif
