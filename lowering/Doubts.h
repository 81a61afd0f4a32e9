// Finds where another build reads a function in a way that no Barrier stands
// for: its names mean other things, or its jumps go elsewhere.

#ifndef LOOPCERT_LOWERING_DOUBTS_H
#define LOOPCERT_LOWERING_DOUBTS_H

#include "lowering/Survey.h"
#include "lowering/UnitContext.h"

namespace loopcert::lowering {

/// Reasons for the user why loops must stay as written.
struct Doubts {
  /// For all loops of the function; empty if there is none.
  std::string OfAll;
  /// For the loops around a place in the file.
  std::map<SourceLocation, std::string> ByPlace;
  /// The uses of macros that must not be taken for constants.
  llvm::DenseSet<const PreprocessorLog::MacroUse *> MayBeVariables;
};

/// Also adds to Survey::Assigned what hidden code may assign.
Doubts findDoubts(UnitContext &Shared, const clang::FunctionDecl &Definition,
                  Survey &Facts);

} // namespace loopcert::lowering

#endif
