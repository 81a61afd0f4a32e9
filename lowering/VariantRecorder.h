// Fills PreprocessorLog::Others, as the preprocessor reports to it.

#ifndef LOOPCERT_LOWERING_VARIANTRECORDER_H
#define LOOPCERT_LOWERING_VARIANTRECORDER_H

#include "lowering/MacroTable.h"

namespace clang {
class FileEntry;
class Token;
} // namespace clang

namespace loopcert::lowering {

/// Neither a system header, nor the command line, nor built in.
bool isInUsersFile(const clang::SourceManager &Sources, SourceLocation Place);

class VariantRecorder {
public:
  VariantRecorder(clang::Preprocessor &PP, PreprocessorLog &Log);

  void token(const clang::Token &Next);
  void tested(const clang::Token &Name, bool IsDefined);
  void defined(const clang::Token &Name);
  void undefined(const clang::Token &Name, const clang::MacroInfo *Macro);
  /// For the use of a configured macro.
  MacroVariants expands(llvm::StringRef Name, const clang::MacroInfo &Macro,
                        SourceRange InFile);
  /// One that not every build has.
  void conditionalPragma(llvm::ArrayRef<llvm::StringRef> Text);
  /// Returns whether the text may end within a statement. Adds the macros that
  /// it takes back to \p Undefined.
  bool skipped(SourceRange InFile, llvm::StringSet<> &Undefined);

  Words withMacros(llvm::ArrayRef<llvm::StringRef> Text) const {
    return Macros.withMacros(Text);
  }

private:
  void hiddenDirective(const Directive &Line, SourceLocation Excludes,
                       llvm::StringSet<> &Undefined);
  void hiddenInclude(const Directive &Line, SourceLocation Excludes,
                     llvm::StringSet<> &Undefined);
  llvm::StringSet<> accessWordsIn(llvm::ArrayRef<llvm::StringRef> Text) const;
  void insertion(llvm::ArrayRef<llvm::StringRef> Text);
  void noteDeclarations(llvm::ArrayRef<llvm::StringRef> Text,
                        const HiddenCode &Code);
  void noteAccess(llvm::ArrayRef<llvm::StringRef> Text);
  void noteRenaming(llvm::StringRef Name, SourceLocation InFile);

  clang::Preprocessor &PP;
  const clang::SourceManager &Sources;
  PreprocessorLog &Log;
  Variants &Out;
  MacroTable Macros;
  llvm::StringSet<> Absent;
  llvm::DenseSet<const clang::FileEntry *> HiddenHeaders;
  /// How many conditional `#pragma pack`s are in force.
  unsigned Packs = 0;
  SourceLocation Previous;
  /// Hidden text that ends in an `if`, until all builds have its body.
  SourceLocation OpenStatement;
  bool PreviousEndsStatement = true, PreviousIsStar = false;
  /// What stands before the next token in another build.
  struct {
    bool Guard = false, Specifier = false, Access = false;
  } Pending;
};

} // namespace loopcert::lowering

#endif
