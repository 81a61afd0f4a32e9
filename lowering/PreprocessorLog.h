// What the preprocessor did that the AST does not show.

#ifndef LOOPCERT_LOWERING_PREPROCESSORLOG_H
#define LOOPCERT_LOWERING_PREPROCESSORLOG_H

#include "lowering/Variants.h"

#include "clang/Basic/SourceLocation.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringSet.h"

#include <map>
#include <set>

namespace clang {
class LangOptions;
class Preprocessor;
class Token;
} // namespace clang

namespace loopcert::lowering {

using clang::SourceLocation;
using clang::SourceRange;

/// The ordered containers are keyed by places in files. Those of one file are
/// consecutive, so a range of text is a range of keys.
struct PreprocessorLog {
  /// One branch of an #if in the user's files. The first is the whole unit.
  struct Group {
    unsigned Parent = 0;
    bool IsIncludeGuard = false;
    /// It holds a rewrite, and the #else the same code as it was written.
    bool IsOurGuard = false;
  };
  /// A use of a macro that another build may define otherwise.
  struct MacroUse {
    std::string Name;
    bool TakesArguments = false;
    /// How often its expansion reached the parser.
    unsigned Copies = 0;
    MacroVariants Others;
  };
  struct Expansion {
    MacroUse *Of = nullptr;
    SourceLocation LastToken;
  };
  /// Something in front of a statement that belongs to it.
  struct Prefix {
    std::string What;
    bool CoversNest = false;
  };

  /// The OpenMP and OpenACC pragmas in front of one token.
  struct Construct {
    /// Their tokens, with those of the macros in them.
    std::vector<std::string> Words;
  };

  std::vector<Group> Groups = {Group()};
  /// The group that starts at each conditional directive and each file.
  std::map<SourceLocation, unsigned> GroupFrom;
  /// By the place of the outermost macro use.
  std::multimap<SourceLocation, MacroUse> ConfiguredUses;
  /// The expansions of ConfiguredUses, by their first token.
  llvm::DenseMap<SourceLocation, Expansion> Expansions;
  /// By the statement's first token.
  llvm::DenseMap<SourceLocation, Prefix> Prefixes;
  /// By the token before the semicolon.
  llvm::DenseMap<SourceLocation, SourceLocation> Semicolons;
  /// Start and end of the outermost uses of macros that apply # or ##.
  std::map<SourceLocation, SourceLocation> Quoting;
  /// With the text after the keyword.
  std::map<SourceLocation, std::string> Pragmas;
  std::set<SourceLocation> Counters;
  /// The statements that an OpenMP or OpenACC pragma governs.
  std::set<SourceLocation> ParallelStatements;
  /// By the token after them.
  llvm::DenseMap<SourceLocation, Construct> Constructs;
  /// The uses of the user's other macros, by the place of the name.
  llvm::DenseMap<SourceLocation, llvm::StringRef> PlainUses;
  Variants Others;
  /// Identifiers in text that an #if hides.
  llvm::StringSet<> HiddenNames;
  /// Names whose address another build may take, by where that code starts.
  std::multimap<SourceLocation, std::string> HiddenAddresses;
  /// Each file that was entered, in order.
  std::vector<clang::FileID> Files;

  /// Whether every build that compiles \p Use also compiles \p Definition.
  bool alwaysReaches(SourceLocation Definition, SourceLocation Use) const;
  bool hasConditional(SourceRange InFile) const;
  /// Whether the text has a conditional directive or a configured macro.
  bool varies(SourceRange InFile) const;
  /// Whether the place is inside the use of a macro that applies # or ##.
  bool isQuoted(SourceLocation InFile) const;
};

/// Fills \p Log while \p PP runs, if the result is called with each token. With
/// \p SingleConfig no macro is configured.
std::function<void(const clang::Token &)>
recordPreprocessor(clang::Preprocessor &PP, bool SingleConfig,
                   PreprocessorLog &Log);

struct Directive {
  SourceLocation Hash;
  llvm::StringRef Keyword, Operand, Text;
  /// The tokens of Text.
  std::vector<llvm::StringRef> Words;
};

/// Lexes text of one file as it is written. \p OnToken gets the spelling of
/// each token outside directives.
void scanText(const clang::SourceManager &Sources,
              const clang::LangOptions &Language, SourceRange InFile,
              llvm::function_ref<void(const Directive &)> OnDirective,
              llvm::function_ref<void(llvm::StringRef)> OnToken);

} // namespace loopcert::lowering

#endif
