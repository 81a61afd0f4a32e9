#include "tool/launch/RoundTrip.h"

#include "lowering/Flags.h"
#include "lowering/tables/Pragmas.h"
#include "tool/support/Errors.h"
#include "tool/support/Files.h"
#include "tool/support/LineMarkers.h"
#include "tool/support/ScratchFolder.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Regex.h"

namespace loopcert {

using llvm::StringRef;

static bool isInDoubt(StringRef Text, const CompileJob &Job) {
  static const llvm::Regex TrigraphOrRawString(
      R"re(\?\?[-=/'()!<>]|(^|[^A-Za-z0-9_])(u8|[uUL])?R"[^ ()]*\()re");
  // The compiler's own headers are made to be preprocessed, but an SDK's may
  // come in through -isystem.
  static const llvm::Regex RareInSystemHeaders(
      "optimize|weak|redefine_extname|pack.*[(,] *([A-Z_a-oq-z]|p[^uo])");
  CompilerFamily Family = Job.Compiler.Family;
  lowering::ParseFlags Flags = lowering::sanitizeFlags(Job.Flags, Family);
  bool InSystemHeader = false;
  for (StringRef Line : llvm::split(Text, '\n')) {
    if (std::optional<LineMarker> Marker = LineMarker::parse(Line)) {
      InSystemHeader = Marker->IsSystem;
    } else if (Line.consume_front("#")) {
      Line = Line.ltrim();
      if (Line.consume_front("pragma") &&
          (!InSystemHeader || RareInSystemHeaders.match(Line)) &&
          lowering::effectOfPragma(Line, Flags, Family) !=
              lowering::PragmaEffect::Inert)
        return true;
    } else if ((Line.contains("??") || Line.contains("R\"")) &&
               TrigraphOrRawString.match(Line)) {
      return true;
    }
  }
  return false;
}

/// The assembly, without what only names a place in the source or a time.
static llvm::Expected<std::string> codeOf(const Compiler &Real,
                                          std::vector<std::string> Arguments,
                                          const std::string &Output) {
  Arguments.insert(Arguments.end(),
                   {"-S", "-g0", "-fno-lto", "-fno-verbose-asm",
                    "-fno-record-gcc-switches",
                    "-fsanitize-undefined-trap-on-error", "-o", Output});
  if (Real.family() == CompilerFamily::Gcc)
    Arguments.emplace_back("--param=asan-globals=0");
  else
    Arguments.insert(Arguments.end(),
                     {"-mllvm", "-asan-globals=0", "-fno-sanitize=cfi"});
  llvm::Expected<Finished> Run = Real.run(Arguments);
  if (!Run)
    return Run.takeError();
  if (Run->Status != 0)
    return failure("'" + Real.name() + "' rejects its preprocessed text");
  llvm::Expected<std::string> Assembly = readFile(Output);
  if (!Assembly)
    return Assembly;
  static const llvm::Regex Time("[0-9]{2}:[0-9]{2}:[0-9]{2}");
  std::string Code;
  for (StringRef Line : llvm::split(*Assembly, '\n'))
    if (!Line.ltrim().starts_with(".file") && !Line.starts_with("# ") &&
        !Line.starts_with("@ ") && !Line.starts_with("// "))
      (Code += Line.contains('"') ? Time.sub("", Line) : Line.str()) += '\n';
  return Code;
}

llvm::Error checkRoundTrip(const Compiler &Real, const CompilerArgument &Source,
                           const CompileJob &Job) {
  const std::string &Text = Job.Overlay.at(Job.File);
  // The others run a preprocessor of their own in any case.
  if (!isGnuCompatible(Real.family()) || !isInDoubt(Text, Job))
    return llvm::Error::success();
  ScratchFolder Scratch;
  std::vector<std::string> InTwoSteps = Real.flagsForPreprocessed();
  if (llvm::Error Failure = Scratch.write("unit.i", Real.inOwnSyntax(Text))
                                .moveInto(InTwoSteps.emplace_back()))
    return Failure;
  std::string Output = Scratch.pathOf("unit.s"), Direct, Indirect;
  std::string Language = Source.Language.empty() ? "none" : Source.Language;
  if (llvm::Error Failure =
          codeOf(Real, {"-x", Language, Source.Value}, Output).moveInto(Direct))
    return Failure;
  if (llvm::Error Failure = codeOf(Real, InTwoSteps, Output).moveInto(Indirect))
    return Failure;
  if (Direct != Indirect)
    return failure("'" + Real.name() +
                   "' makes other code of it once it is preprocessed, as when "
                   "a pragma holds a macro");
  return llvm::Error::success();
}

} // namespace loopcert
