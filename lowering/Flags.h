// Reduces a compile command, which may be untrusted, to what decides the
// meaning of the C text.

#ifndef LOOPCERT_LOWERING_FLAGS_H
#define LOOPCERT_LOWERING_FLAGS_H

#include "lowering/Downstream.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

#include <string>
#include <vector>

namespace loopcert::lowering {

struct ParseFlags {
  /// For Clang's driver.
  std::vector<std::string> Language;
  /// The -m flags, which Clang may refuse for this target.
  std::vector<std::string> Machine;

  /// At any level but -O0.
  bool Optimizes = false;
  /// At -O2 or above, or for size.
  bool OptimizesFully = false;
  /// GCC may join statements into vector operations.
  bool Vectorizes = false;
  bool OptimizesAtLinkTime = false;
  /// The command has -ffp-contract.
  bool NamesContraction = false;
  bool StrictAliasing = false;
  bool SignedOverflowWraps = false;
  /// Signed overflow may stop the program.
  bool SignedOverflowTraps = false;
  bool PointersWrap = false;
  /// An object may lie at address zero.
  bool NullIsAnAddress = false;
  /// The program may change the rounding mode or watch float exceptions.
  bool FloatEnvironment = false;
  /// The value of -mfpmath, if any.
  std::string FloatUnit;
  /// Clang refused a flag that names the processor.
  bool UnknownProcessor = false;
  /// The pragmas of these are active.
  bool OpenMP = false, OpenACC = false;
  /// As in Rules.
  std::string Frozen, HandsOff;
};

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
