// Guesses whether two functions nest their loops in the same order, by what
// each counter is used for. Names play no part.

#ifndef LOOPCERT_TOOL_COMPARE_LOOPORDER_H
#define LOOPCERT_TOOL_COMPARE_LOOPORDER_H

#include "semantics/cminor/Cminor.h"

#include <set>

namespace loopcert {

class LoopOrder {
public:
  explicit LoopOrder(const Function &F);
  /// Zero for the same order, and about 100 for each loop that is out of place.
  unsigned distanceTo(const LoopOrder &Other) const;

private:
  struct Level {
    unsigned Depth = 0;
    /// The ways from the loop's counter up to the statements that read it.
    std::set<std::string> Uses;
  };
  /// In the order of loopsOf.
  std::vector<Level> Loops;
};

} // namespace loopcert

#endif
