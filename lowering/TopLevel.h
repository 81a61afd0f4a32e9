// A unit's tokens, cut into its file-scope declarations. It needs no syntax
// tree, so it holds for declarations that Clang cannot parse.

#ifndef LOOPCERT_LOWERING_TOPLEVEL_H
#define LOOPCERT_LOWERING_TOPLEVEL_H

#include "lowering/TokenLog.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/DenseMap.h"

namespace clang {
class SourceManager;
} // namespace clang

namespace loopcert::lowering {

struct WrittenAttribute {
  llvm::StringRef Name;
  /// With its name and its arguments.
  llvm::ArrayRef<Word> Words;
  /// The index of its name.
  size_t At;
};

class TopLevel {
public:
  struct Declaration {
    /// Indices of tokens. Body is End unless it defines a function.
    size_t Begin, Body, End;
    bool InSystemHeader = false;
    /// All that it may declare at file scope, tags too.
    std::vector<const clang::IdentifierInfo *> Names;
    std::vector<WrittenAttribute> Attributes;
  };

  TopLevel(const TokenLog &Tokens, const clang::SourceManager &Sources);

  const TokenLog &tokens() const { return Tokens; }
  llvm::ArrayRef<Declaration> all() const { return All; }
  /// Null past the last token.
  const Declaration *holding(size_t Token) const;
  /// The index of a token outside the system's headers.
  std::optional<size_t> indexOf(clang::SourceLocation Place) const;
  std::vector<const Declaration *>
  declaring(const clang::IdentifierInfo *Name) const;

  /// Calls \p Visit with each identifier in a range that is not a member's.
  void forEachName(
      size_t Begin, size_t End,
      llvm::function_ref<void(const clang::IdentifierInfo *)> Visit) const;
  /// A hash of the tokens and pragmas of \p Root and of all that it names,
  /// without the bodies of the user's other functions.
  std::string digestOf(const Declaration &Root) const;
  /// A hash of all tokens and pragmas.
  std::string digest() const;

private:
  std::string spell(size_t Begin, size_t End) const;

  const TokenLog &Tokens;
  std::vector<Declaration> All;
  llvm::DenseMap<clang::SourceLocation, size_t> Indices;
  llvm::DenseMap<const clang::IdentifierInfo *, std::vector<size_t>> ByName;
};

std::string spellWords(llvm::ArrayRef<Word> Words);

} // namespace loopcert::lowering

#endif
