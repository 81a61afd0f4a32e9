// The definitions that each macro has in other builds.

#ifndef LOOPCERT_LOWERING_MACROTABLE_H
#define LOOPCERT_LOWERING_MACROTABLE_H

#include "lowering/PreprocessorLog.h"

namespace clang {
class MacroInfo;
} // namespace clang

namespace loopcert::lowering {

class MacroTable {
public:
  struct Definition {
    Words Parameters, Body;
    bool TakesArguments = false;
    /// If valid, the builds that compile this place do not have it.
    SourceLocation Excludes;
  };

  MacroTable(const clang::Preprocessor &PP, const PreprocessorLog &Log)
      : PP(PP), Log(Log) {}

  static Definition definitionOf(const clang::MacroInfo &Macro);
  /// Of a #define.
  static Definition definitionOf(const Directive &Line);

  void add(llvm::StringRef Name, Definition Other);
  void forget(llvm::StringRef Name) { Others.erase(Name); }
  /// The file asks whether \p Name is defined, so -D may give it any text.
  void leaveOpen(llvm::StringRef Name) { Open.insert(Name); }
  bool isOpen(llvm::StringRef Name) const { return Open.contains(Name); }

  /// Those that a build which compiles \p Use may have.
  std::vector<const Definition *> othersAt(llvm::StringRef Name,
                                           SourceLocation Use) const;
  /// \p Text, with each definition of a macro in it after the macro's name.
  Words withMacros(llvm::ArrayRef<llvm::StringRef> Text) const;
  /// \p Here is null if \p Name is not a macro in this build.
  MacroVariants compare(llvm::StringRef Name, const clang::MacroInfo *Here,
                        SourceLocation Use) const;

private:
  const clang::MacroInfo *current(llvm::StringRef Name) const;
  void expand(llvm::ArrayRef<llvm::StringRef> Text, llvm::StringSet<> &Seen,
              Words &Out) const;
  bool isConstant(llvm::ArrayRef<llvm::StringRef> Expanded) const;
  std::set<std::string>
  typeMarks(llvm::ArrayRef<llvm::StringRef> Expanded) const;

  const clang::Preprocessor &PP;
  const PreprocessorLog &Log;
  llvm::StringMap<std::vector<Definition>> Others;
  llvm::StringSet<> Open;
};

} // namespace loopcert::lowering

#endif
