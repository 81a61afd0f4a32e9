// What a scan of rows establishes, and that it is safe to run.

#ifndef LOOPCERT_SEMANTICS_NESTS_ROWSCAN_H
#define LOOPCERT_SEMANTICS_NESTS_ROWSCAN_H

#include "semantics/nests/Affine.h"
#include "semantics/nests/Gaps.h"
#include "semantics/nests/Rules.h"

#include "llvm/Support/Error.h"

namespace loopcert::nests {

/// The gaps that hold if the flag is still set after \p Scan. Fails unless the
/// scan ends, only clears its flag, and goes wrong only if \p Subject does.
llvm::Expected<std::vector<Gap>> gapsOf(const RowScan &Scan,
                                        const StmtRef &Subject, Space &In);

} // namespace loopcert::nests

#endif
