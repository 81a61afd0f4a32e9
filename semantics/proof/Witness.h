// Only for transforms/LoopNote.h, which still includes it by this path.

#include "semantics/obligation/Witness.h"
