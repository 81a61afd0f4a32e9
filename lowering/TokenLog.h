// The tokens and pragmas that the parser was given, and those among them that
// another compiler or another day would make otherwise.

#ifndef LOOPCERT_LOWERING_TOKENLOG_H
#define LOOPCERT_LOWERING_TOKENLOG_H

#include "lowering/Downstream.h"

#include "clang/Basic/SourceLocation.h"
#include "clang/Basic/TokenKinds.h"
#include "llvm/ADT/DenseSet.h"

#include <functional>

namespace clang {
class IdentifierInfo;
class Preprocessor;
class Token;
} // namespace clang

namespace loopcert::lowering {

struct Word {
  llvm::StringRef Text;
  /// Null unless it is an identifier.
  const clang::IdentifierInfo *Name;
  clang::SourceLocation Place;
  clang::tok::TokenKind Kind;
};

/// Why the declaration that holds a token cannot be taken as Clang reads it.
struct Doubt {
  /// An index into TokenLog::Words.
  size_t At;
  std::string Reason;
};

struct TokenLog {
  struct Pragma {
    /// What follows `#pragma`.
    std::string Text;
    /// The index of the next token.
    size_t Before;
    bool InSystemHeader;
  };

  std::vector<Word> Words;
  std::vector<Pragma> Pragmas;
  std::vector<Doubt> Doubts;
  /// The strings that __FILE__, __DATE__ and their kin became.
  llvm::DenseSet<clang::SourceLocation> BuildStrings;
  /// An #if in the user's files may go another way under the real compiler.
  bool TestsCompiler = false;

  /// Searches from the end.
  std::optional<size_t> indexOf(clang::SourceLocation Place) const;
};

/// Fills \p Log while \p PP runs, if the result is called with each token.
/// With \p SingleConfig, what depends on an #if that tests the compiler is in
/// doubt.
std::function<void(const clang::Token &)> recordTokens(clang::Preprocessor &PP,
                                                       CompilerFamily Family,
                                                       bool SingleConfig,
                                                       TokenLog &Log);

} // namespace loopcert::lowering

#endif
