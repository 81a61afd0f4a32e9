// What the compiler, its flags and the unit's pragmas make of C.

#ifndef LOOPCERT_LOWERING_RULES_H
#define LOOPCERT_LOWERING_RULES_H

#include "lowering/Flags.h"
#include "lowering/Frontend.h"
#include "lowering/TopLevel.h"

namespace clang {
class ASTContext;
} // namespace clang

namespace loopcert::lowering {

struct Rules {
  CompilerFamily Family = CompilerFamily::Unnamed;
  bool Preprocessed = false;
  bool SingleConfig = false;
  bool HasBuiltinOffsetof = true;
  bool SignedOverflowWraps = false;
  bool StrictAliasing = false;
  /// A pointer may wrap around, or an object lie at address zero.
  bool PointersWrap = false, NullIsAnAddress = false;
  /// The result of a float operation depends on more than its operands, or the
  /// operation has effects.
  bool FloatsAreEvents = false;
  /// The machine may have a fused multiply-add.
  bool TargetFuses = false;
  /// The compiler fuses within an expression, unless it finds that both factors
  /// are constants.
  bool FusesWithinExpressions = false;
  /// The compiler picks what to fuse after its own loop optimizations, so any
  /// edit may change its choice.
  bool FusesAcrossStatements = false;
  /// Arithmetic at run time has extra bits, which that on constants lacks.
  bool WidensFloats = false;
  /// GCC 12 drops the rounding of `(double)(float)x` where it vectorizes two.
  bool VectorsSkipRounding = false;
  /// A float keeps extra bits for as long as it stays in a register.
  bool RoundsWhenSpilled = false;
  /// A function of another file may be inlined.
  bool InlinesAcrossFiles = false;
  /// A flag, a pragma or an attribute may forbid new calls of the C library.
  bool ShunsLibrary = false;
  /// The size of an enum or a long double, and the place of a bit-field,
  /// depend on how the compiler was built.
  bool OptionalLayoutsAreUnclear = false;
  /// The text is for CompCert, but another compiler may build it.
  bool EnumSignIsUnclear = false;
  /// Why no loop is rewritten, although a proof would hold.
  std::string Frozen;
  /// Why nothing can be proved at all.
  std::string HandsOff;
  /// The user is not expecting Frozen, as in a coverage build.
  bool FrozenIsNews = false;
};

Rules rulesOf(const clang::ASTContext &Context, const CompileJob &Job,
              const ParseFlags &Flags, const TopLevel &Text,
              const LoweringOptions &Options);

} // namespace loopcert::lowering

#endif
