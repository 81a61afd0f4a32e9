// What the flags of a compile command say about the meaning of the C text.

#ifndef LOOPCERT_LOWERING_TABLES_PARSEFLAGS_H
#define LOOPCERT_LOWERING_TABLES_PARSEFLAGS_H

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
  /// In a shared library, another definition may take the place of a function
  /// that no attribute hides, and of one that an attribute exports.
  bool InterposesByDefault = true, Interposes = true;
  /// The user wants each call to stay one.
  bool KeepsCalls = false;
  /// A flag says that loops must not become calls of the C library.
  bool ShunsLibrary = false;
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

} // namespace loopcert::lowering

#endif
