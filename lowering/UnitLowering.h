// Turns a parsed translation unit into a Unit.

#ifndef LOOPCERT_LOWERING_UNITLOWERING_H
#define LOOPCERT_LOWERING_UNITLOWERING_H

#include "lowering/Flags.h"
#include "lowering/Frontend.h"
#include "lowering/PreprocessorLog.h"
#include "lowering/TokenLog.h"

namespace clang {
class ASTContext;
} // namespace clang

namespace loopcert::lowering {

/// The flag of each warning, by its place in a file.
using WarningLog = std::multimap<SourceLocation, std::string>;

struct ParsedUnit {
  clang::ASTContext &Context;
  const CompileJob &Job;
  const ParseFlags &Flags;
  const PreprocessorLog &Log;
  const TokenLog &Tokens;
  const WarningLog &Warnings;
};

std::unique_ptr<Unit> lowerUnit(const ParsedUnit &Parsed,
                                const LoweringOptions &Options);

} // namespace loopcert::lowering

#endif
