// Reduces a compile command, which may be untrusted, to what decides the
// meaning of the C text.

#ifndef LOOPCERT_LOWERING_FLAGS_H
#define LOOPCERT_LOWERING_FLAGS_H

#include "lowering/Downstream.h"
#include "lowering/tables/ParseFlags.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

#include <string>
#include <vector>

namespace loopcert::lowering {

/// Keeps only flags on an allow list, so none can load code or write a file.
ParseFlags sanitizeFlags(llvm::ArrayRef<std::string> Flags,
                         CompilerFamily Family);

/// Drops the machine flags that \p Complaint quotes. False if there are none.
bool dropRefusedFlags(ParseFlags &Flags, llvm::StringRef Complaint);

/// The whole command line that parses \p File.
std::vector<std::string> parseCommand(const ParseFlags &Flags,
                                      const std::string &File);

} // namespace loopcert::lowering

#endif
