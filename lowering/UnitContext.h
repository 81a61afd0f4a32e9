// What the functions of one translation unit share while they are lowered.

#ifndef LOOPCERT_LOWERING_UNITCONTEXT_H
#define LOOPCERT_LOWERING_UNITCONTEXT_H

#include "lowering/Configuration.h"
#include "lowering/HandsOff.h"
#include "lowering/Objects.h"
#include "lowering/Rounding.h"
#include "semantics/cminor/Origin.h"

#include <deque>

namespace loopcert::lowering {

struct UnitContext {
  UnitContext(clang::ASTContext &Context, const PreprocessorLog &Log,
              const TopLevel &Text, Rules Given, std::deque<Origin> &Origins)
      : Context(Context), Sources(Context.getSourceManager()), Log(Log),
        Text(Text), Command(std::move(Given)), Origins(Origins), Types(Context),
        Config(Context, Log, Command.SingleConfig),
        Objects(Context, Types, Config), Rounding(Context, Command, Types) {}

  clang::ASTContext &Context;
  const clang::SourceManager &Sources;
  const PreprocessorLog &Log;
  const TopLevel &Text;
  Rules Command;
  std::deque<Origin> &Origins;
  TypeMap Types;
  Configuration Config;
  ObjectTable Objects;
  RoundingRisks Rounding;
  /// Set before anything is lowered.
  std::optional<HandsOff> Barred;
};

/// The file that holds a function's text.
struct HomeFile {
  clang::FileID Id;
  const SourceFile *Text = nullptr;
};

} // namespace loopcert::lowering

#endif
