// A translation unit lowered again with its edits in place, and all that must
// hold of it besides the proofs of its edited functions. Both the optimizer and
// `verify` rely on it, so it is trusted.

#ifndef LOOPCERT_TOOL_ENGINE_EDITEDUNIT_H
#define LOOPCERT_TOOL_ENGINE_EDITEDUNIT_H

#include "semantics/obligation/Witness.h"
#include "tool/engine/Edits.h"
#include "transforms/cost/Profile.h"

namespace loopcert {

/// Lowers every function and describes every declaration, so that two units
/// can be compared.
LoweringOptions wholeUnitOptions(Profile Goal, bool SingleConfig);

/// What a step may assume.
Assumptions allowedAssumptions(const Dialect &Language, Profile Goal);

/// Whether the two have the same signature, variables and statements.
bool sameFunction(const LoweredFunction &A, const LoweredFunction &B);

/// By the function's index in Unit::Functions.
using EditsByFunction = std::map<size_t, std::vector<TextEdit>>;

/// Fails unless the edits apply, stay inside the definition of \p F, and leave
/// its directives alone.
llvm::Error checkEdits(const LoweredFunction &F, llvm::ArrayRef<TextEdit> Edits,
                       bool SingleConfig);

class EditedUnit {
public:
  /// Each list of \p Edits must have passed checkEdits.
  EditedUnit(const Unit &Original, EditsByFunction Edits);

  /// Fails with a CompileError if the edited text does not compile.
  llvm::Error lower(CompileJob Job, const LoweringOptions &Options);

  /// The new form of an edited function. Fails if it is no longer the same
  /// function to its callers.
  llvm::Expected<const LoweredFunction *> function(size_t Index) const;
  /// Fails if anything but the edited functions changed its meaning.
  llvm::Error checkRest() const;

  /// Translate offsets between the original and the lowered text of a file.
  const OffsetMap &toNew(const std::string &Path) const;
  const OffsetMap &toOld(const std::string &Path) const;

private:
  llvm::Error newErrors() const;

  struct File {
    const SourceFile *Source = nullptr;
    std::vector<TextEdit> Edits;
    OffsetMap ToNew, ToOld;
  };
  const Unit &Original;
  EditsByFunction Edits;
  std::map<std::string, File> Files;
  OffsetMap Identity;
  std::unique_ptr<Unit> Lowered;
  std::map<std::string, const LoweredFunction *> NewFunctions;
};

} // namespace loopcert

#endif
