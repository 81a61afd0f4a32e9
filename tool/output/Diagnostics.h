// Warnings and notes, in the form of a compiler's.

#ifndef LOOPCERT_TOOL_OUTPUT_DIAGNOSTICS_H
#define LOOPCERT_TOOL_OUTPUT_DIAGNOSTICS_H

#include "tool/output/Findings.h"

namespace loopcert {

struct Totals {
  size_t Files = 0;
  std::map<LoopStatus, size_t> Loops;
  /// Warnings that were made errors, and unmatched NOLINT blocks.
  size_t Errors = 0;
};

class DiagnosticPrinter {
public:
  DiagnosticPrinter(llvm::raw_ostream &OS, bool Explain)
      : OS(OS), Explain(Explain) {}

  void print(const FileFinding &Found);
  const Totals &totals() const { return Sum; }

private:
  llvm::raw_ostream &OS;
  bool Explain;
  Totals Sum;
};

/// A note on each loop of a preprocessed text, at its place in the sources.
void explainPreprocessed(llvm::raw_ostream &OS, const FileReport &File);

/// "loop left alone: REASON", for a loop that was not rewritten.
std::string explanationOf(const LoopReport &Loop);

} // namespace loopcert

#endif
