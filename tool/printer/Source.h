// The text of one function, and the copying of its parts.

#ifndef LOOPCERT_TOOL_PRINTER_SOURCE_H
#define LOOPCERT_TOOL_PRINTER_SOURCE_H

#include "tool/printer/Code.h"
#include "tool/printer/Style.h"
#include "transforms/syntax/Tokens.h"

#include "llvm/ADT/ArrayRef.h"

#include <set>

namespace loopcert::printer {

inline constexpr llvm::StringLiteral RegisterKeyword = "register ";

/// A change of indentation.
struct Shift {
  std::string Old, New;
  std::string apply(llvm::StringRef Indent) const;
};

/// Whether a comment only says that a `case` falls through.
bool marksFallthrough(const Token &Comment);

/// Text in place of a range of the source.
struct Replacement {
  unsigned Begin = 0, End = 0;
  Code New;
};

class Source {
public:
  /// \p Copied covers \p Function and the callees that it has taken text from.
  Source(const Origin &Function, const Origin &Copied, bool KeepLines);

  const Style Layout;
  llvm::StringRef slice(unsigned Begin, unsigned End) const {
    return Text.slice(Begin, End);
  }
  /// As the compiler counts, heeding #line and line markers.
  unsigned lineOf(unsigned Offset) const;
  unsigned lineStart(unsigned Offset) const;
  /// Just before the newline that precedes the line.
  unsigned previousLineEnd(unsigned Offset) const;
  /// Just after the newline.
  unsigned nextLine(unsigned Offset) const;
  llvm::StringRef indentAt(unsigned Offset) const;
  bool startsLine(unsigned Offset) const;
  bool endsLine(unsigned Offset) const;
  size_t lineEndsIn(unsigned Begin, unsigned End) const;

  /// The tokens that start in a range, comments too.
  llvm::ArrayRef<Token> tokens(unsigned Begin, unsigned End) const;
  /// The nearest token, comment or not; an empty one at the function's ends.
  const Token &before(unsigned Offset) const;
  const Token &after(unsigned Offset) const;
  /// The text of the nearest token that is not a comment.
  llvm::StringRef codeBefore(unsigned Offset) const;
  llvm::StringRef codeAfter(unsigned Offset) const;

  /// The comments that stand before the code at \p Offset, without those that
  /// trail the previous statement.
  llvm::ArrayRef<Token> leadingComments(unsigned Offset) const;
  /// Those on the same line after a statement that ends at \p Offset.
  llvm::ArrayRef<Token> trailingComments(unsigned Offset) const;

  /// The white space before \p T on its line, and one space if there is none.
  llvm::StringRef gapBefore(const Token &T) const;

  /// The range with \p Parts, which are in order, put in.
  Code copy(unsigned Begin, unsigned End, const Shift &Move,
            llvm::ArrayRef<Replacement> Parts = {});

  /// A comment is printed once in each loop, however often its statement is.
  /// Whether this is that once.
  bool claim(const Token &Comment);
  /// The comments printed in the current loop.
  std::set<unsigned> Claimed;
  /// The comments printed at all.
  std::set<unsigned> Printed;
  /// The offsets at which each copy gets the keyword `register`.
  std::set<unsigned> Registers;

private:
  Code reindent(unsigned Begin, unsigned End, const Shift &Move) const;
  Code copyOnce(unsigned Begin, unsigned End, const Shift &Move);
  size_t indexAt(unsigned Offset) const;
  void numberLines(const Origin &Function);

  llvm::StringRef Text;
  bool KeepLines;
  /// With an empty token at each end.
  std::vector<Token> Tokens;
  /// The offset and the number of each line, if KeepLines.
  std::vector<std::pair<unsigned, unsigned>> Lines;
};

} // namespace loopcert::printer

#endif
