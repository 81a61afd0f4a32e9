#include "tool/compiler/Toolchain.h"

#include "tool/compiler/ProgramName.h"
#include "tool/support/Errors.h"
#include "tool/support/Files.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/GlobPattern.h"
#include "llvm/Support/Path.h"

namespace loopcert {
namespace {

using llvm::StringRef;

std::vector<std::string> dialectFlags(CompilerFamily Family) {
  if (Family == CompilerFamily::CompCert)
    return {"-fno-strict-aliasing", "-fwrapv", "-ffp-contract=on"};
  // Its default. Without the flag, the lowering expects GCC's.
  if (Family == CompilerFamily::Clang)
    return {"-ffp-contract=on"};
  if (isGnuCompatible(Family))
    return {};
  return {"-fno-strict-aliasing"};
}

llvm::Expected<Toolchain> assemble(const CompilerCommand &Command,
                                   const CompilerIdentity &Identity,
                                   std::optional<Compiler> Real) {
  CompilerFamily Family = Identity.Traits.Family;
  auto Given = parserFlags(Command, Family);
  if (!Given)
    return Given.takeError();
  if (Real)
    Real->setFamily(Family);
  Toolchain Result{dialectFlags(Family), Identity.Traits, std::move(Real)};
  bool IsCross = !Identity.Target.empty();
  if (IsCross)
    Result.Flags.push_back("--target=" + Identity.Target);
  for (const auto *Part :
       {&Identity.Defaults, &std::as_const(*Given), &Identity.Added})
    llvm::append_range(Result.Flags, *Part);
  if (!IsCross || Identity.IncludeFolders.empty()) {
    Result.MoreIncludeFolders = Identity.IncludeFolders;
    return Result;
  }
  Result.Flags.emplace_back("-nostdlibinc");
  for (const std::string &Folder : Identity.IncludeFolders)
    Result.Flags.insert(Result.Flags.end(), {"-idirafter", Folder});
  return Result;
}

/// What is left to go by if the compiler cannot be asked, for \p Reason.
llvm::Expected<CompilerIdentity> guessByName(const CompilerCommand &Command,
                                             const std::string &Reason) {
  const std::string &Program = Command.Compiler;
  std::string Prefix = nameOfProgram(Program).Prefix;
  CompilerIdentity Guess{{.Family = familyByName(Program), .Unasked = true}};
  bool NamesTarget =
      clangKnowsTarget(Prefix) || StringRef(Prefix).contains('-');
  if (clangKnowsTarget(Prefix) && !isHostTarget(Prefix))
    Guess.Target = Prefix;
  const CompilerArgument *Target = Command.last({"--target="});
  if (Target && Target->Words[0].starts_with("--"))
    return Guess;
  if (isForeignCompiler(Program) || (NamesTarget && !clangKnowsTarget(Prefix)))
    return failure("the target of '" + Program +
                   "' is not one that Clang knows (" + Reason +
                   "); name one with the same types in "
                   "--extra-arg=--target=TRIPLE");
  if (!isGnuCompatible(Guess.Traits.Family))
    Guess.Traits.Obstacle =
        "'" + Program + "' cannot confirm the sizes of types: " + Reason;
  return Guess;
}

/// With flags alone, only what GCC and Clang agree on may be used.
std::optional<Compiler> hostGcc(CompilerCommand Flags,
                                const std::string &Directory) {
  Flags.Compiler = "gcc";
  if (Flags.last({"--target="}) || locateProgram(Flags.Compiler).empty())
    return std::nullopt;
  return Compiler(Flags, Directory, Compiler::Trust::Name);
}

} // namespace

std::optional<Compiler::Trust>
Toolchains::trustIn(const CompilerCommand &Command,
                    const std::string &Directory) const {
  std::string Program = locateProgram(Command.Compiler, Directory);
  if (llvm::any_of(TrustedGlobs, [&](const std::string &Glob) {
        auto Pattern =
            llvm::expectedToOptional(llvm::GlobPattern::create(Glob));
        return Pattern && Pattern->match(Program);
      }))
    return Compiler::Trust::Program;
  std::string OnPath = locateProgram(llvm::sys::path::filename(Program).str());
  bool IsInstalled =
      (!OnPath.empty() && realPath(OnPath) == realPath(Program)) ||
      pathBelow("/usr", Program) || pathBelow("/opt", Program);
  // CompCert's configuration file names programs.
  bool NamesPrograms =
      llvm::any_of(Command.Arguments, [](const CompilerArgument &Argument) {
        return Argument.Words[0] == "-conf";
      });
  if (IsInstalled && isKnownCompiler(Program) && !NamesPrograms)
    return Compiler::Trust::Name;
  return std::nullopt;
}

llvm::Expected<CompilerIdentity> Toolchains::ask(const Compiler &Real) {
  auto Known = std::ranges::find(Answers, Real, &Answer::Asked);
  if (Known == Answers.end()) {
    Known = Answers.insert(Known, {Real});
    Known->Failure = llvm::toString(identify(Real).moveInto(Known->Identity));
  }
  if (const std::optional<CompilerIdentity> &Identity = Known->Identity)
    return *Identity;
  return failure(Known->Failure);
}

llvm::Expected<Toolchain> Toolchains::forListed(const CompilerCommand &Command,
                                                const std::string &Directory) {
  if (Command.Compiler.empty()) {
    llvm::Expected<Toolchain> Result = assemble(Command, {}, std::nullopt);
    if (Result)
      Result->Real = hostGcc(Command, Directory);
    return Result;
  }
  std::string Reason = "it is not installed";
  if (llvm::sys::fs::can_execute(locateProgram(Command.Compiler, Directory))) {
    Reason = "it is run only if --query-driver names it";
    if (std::optional<Compiler::Trust> Level = trustIn(Command, Directory)) {
      Compiler Real(Command, Directory, *Level);
      llvm::Expected<CompilerIdentity> Identity = ask(Real);
      if (Identity)
        return assemble(Command, *Identity, Real);
      Reason = llvm::toString(Identity.takeError());
    }
  }
  llvm::Expected<CompilerIdentity> Guess = guessByName(Command, Reason);
  return Guess ? assemble(Command, *Guess, std::nullopt) : Guess.takeError();
}

llvm::Expected<Toolchain>
Toolchains::forLaunched(const CompilerCommand &Command,
                        const CompilerCommand &ForParser,
                        const std::string &Directory) {
  Compiler Real(Command, Directory, Compiler::Trust::Command);
  llvm::Expected<CompilerIdentity> Identity = ask(Real);
  if (!Identity)
    return failure("nothing can be proved for '" + Command.Compiler +
                   "': " + llvm::toString(Identity.takeError()));
  // Its text names no macro and no header.
  Identity->Traits.Macros.clear();
  Identity->IncludeFolders.clear();
  return assemble(ForParser, *Identity, Real);
}

} // namespace loopcert
