// What the functions of one translation unit share while they are lowered.

#ifndef LOOPCERT_LOWERING_UNITCONTEXT_H
#define LOOPCERT_LOWERING_UNITCONTEXT_H

#include "lowering/Configuration.h"
#include "lowering/Objects.h"
#include "semantics/cminor/Origin.h"

#include <deque>

namespace loopcert::lowering {

/// What the compile command makes of C.
struct Rules {
  bool SingleConfig = false;
  bool SignedOverflowWraps = false;
  bool StrictAliasing = false;
  /// The result of a float operation depends on more than its operands, or the
  /// operation has effects.
  bool FloatsAreEvents = false;
  /// The machine may have a fused multiply-add.
  bool TargetFuses = false;
  /// The compiler picks what to fuse after its own loop optimizations, so any
  /// edit may change its choice.
  bool FusesAcrossStatements = false;
  /// The compiler may take a signed bit-field for an unsigned one.
  bool BitFieldSignIsUnclear = false;
  /// As in Origin::Frozen, for all loops.
  std::string Frozen;
};

struct UnitContext {
  UnitContext(clang::ASTContext &Context, const PreprocessorLog &Log,
              const Rules &Command, std::deque<Origin> &Origins)
      : Context(Context), Sources(Context.getSourceManager()), Log(Log),
        Command(Command), Origins(Origins), Types(Context),
        Config(Context, Log, Command.SingleConfig),
        Objects(Context, Types, Config) {}

  clang::ASTContext &Context;
  const clang::SourceManager &Sources;
  const PreprocessorLog &Log;
  Rules Command;
  std::deque<Origin> &Origins;
  TypeMap Types;
  Configuration Config;
  ObjectTable Objects;
};

/// The file that holds a function's text.
struct HomeFile {
  clang::FileID Id;
  const SourceFile *Text = nullptr;
};

} // namespace loopcert::lowering

#endif
