// Cuts a certified file into the passages that a reviewer reads: each loop
// nest, with the edits that belong to it.

#ifndef LOOPCERT_TOOL_REPORT_EXCERPTS_H
#define LOOPCERT_TOOL_REPORT_EXCERPTS_H

#include "tool/certificate/Format.h"

namespace loopcert {

struct ExcerptLine {
  /// Zero if unknown.
  unsigned Number = 0;
  std::string Text;
  bool Edited = false;
};

struct Excerpt {
  /// They point into the file.
  std::vector<const LoopReport *> Loops;
  /// After is empty if nothing was edited.
  std::vector<ExcerptLine> Before, After;
};

/// Without \p OldText, or if the edits do not fit it, an excerpt shows only the
/// text that the edits themselves hold.
std::vector<Excerpt> excerptsOf(const CertifiedFile &File,
                                const std::optional<std::string> &OldText);

} // namespace loopcert

#endif
