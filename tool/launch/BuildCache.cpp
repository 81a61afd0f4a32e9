// Beside all that is known to decide the result, the key holds the object of
// the original, which has just been made. That shows the inputs that no flag or
// text does, such as a file under `.incbin`, a spec file or the assembler.

#include "tool/launch/BuildCache.h"

#include "lowering/tables/FlagTable.h"
#include "lowering/tables/NameList.h"
#include "tool/compiler/ProgramName.h"
#include "tool/support/Files.h"
#include "tool/support/LineMarkers.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/BinaryFormat/Magic.h"
#include "llvm/Support/FileSystem.h"

namespace loopcert {

using llvm::StringRef;
using Role = CompilerArgument::Role;

/// Whether the compile of the rewritten text is sure to write no other file
/// because of \p Argument.
static bool addsNoOutput(const CompilerArgument &Argument) {
  static const lowering::NameList Known(
      "-c -S -o* -x* -w -W* -g* -pedantic* -pipe -p -pg --param* "
      "-fdiagnostics-color* -fno-diagnostics-* -fdiagnostics-show-* "
      "-fcolor-diagnostics -fno-color-diagnostics -fmessage-length=* "
      "-fmax-errors=* -ferror-limit=* -fdebug-prefix-map=* "
      "-ffile-prefix-map=* -fmacro-prefix-map=* -frandom-seed=* -fno-ident"),
      Doubtful("-Wa,* -Wp,* -gsplit-dwarf* -gen-* -object*"),
      Excused("-Wa,--noexecstack -Wp,-D* -Wp,-U*");
  if (Argument.What == Role::Input || Argument.What == Role::Record)
    return true;
  std::string Flag = Argument.Words.size() == 1
                         ? Argument.Words[0]
                         : Argument.Name + Argument.Value;
  if (Doubtful.contains(Flag))
    return Excused.contains(Flag) && StringRef(Flag).count(',') == 1;
  return Known.contains(Flag) || lowering::isSafeToPassOn(Flag);
}

/// A script may add flags, and choose them by anything.
static bool isBinary(const std::string &Program) {
  llvm::file_magic Kind;
  return !llvm::identify_magic(Program, Kind) &&
         (Kind == llvm::file_magic::elf_executable ||
          Kind == llvm::file_magic::elf_shared_object);
}

static bool isCacheable(const CompilerCommand &Command,
                        const Config &Settings) {
  CompilerFamily Family = familyByName(Command.Compiler);
  // GCC's objects for link-time optimization differ from run to run.
  bool Varies = Family == CompilerFamily::Gcc &&
                Command.last({"-flto", "-flto="}) &&
                !Command.last({"-frandom-seed="});
  auto NamesFile = [](StringRef Word) { return Word.starts_with("@"); };
  return isGnuCompatible(Family) && !Varies && Command.last({"-c", "-S"}) &&
         std::ranges::count(Command.Arguments, Role::Input,
                            &CompilerArgument::What) == 1 &&
         llvm::all_of(Command.Arguments, addsNoOutput) &&
         llvm::all_of(Command.Wrappers, isCompileServer) &&
         llvm::none_of(Settings.ExtraArgs, NamesFile) &&
         llvm::none_of(Settings.ExtraArgsBefore, NamesFile) &&
         isBinary(locateProgram(Command.Compiler));
}

/// \p Account has the compiler's version, and the command of its compiler
/// proper, in which `-march=native` is spelled out.
static void addCompiler(CacheKey &Key, const std::string &Name,
                        StringRef Account) {
  std::string Driver = realPath(locateProgram(Name));
  Key.addAll({Name, Driver, stampOf(Driver)});
  Key.add(Account);
  for (StringRef Line : llvm::split(Account, '\n'))
    if (Line.consume_front(" ")) {
      char End = Line.consume_front("\"") ? '"' : ' ';
      Key.add(stampOf(Line.split(End).first.str()));
    }
}

/// Their comments may say NOLINT, and the certificate has their hashes.
static std::vector<std::string> sourcesOf(StringRef Text) {
  std::vector<std::string> All;
  for (const std::string &Name : LineMarkers(Text).usersFiles())
    if (llvm::sys::fs::is_regular_file(Name))
      if (auto Source = llvm::expectedToOptional(readFile(Name))) {
        All.push_back(realPath(Name));
        All.push_back(std::move(*Source));
      }
  return All;
}

std::optional<CachedBuild> CachedBuild::find(const CompilerCommand &Command,
                                             const std::string &Source,
                                             const std::string &Output,
                                             const Options &Given,
                                             const Config &Settings) {
  if (Given.Run.Cache.MaxBytes == 0 || !isCacheable(Command, Settings))
    return std::nullopt;
  Compiler Real(Command, currentDirectory(), Compiler::Trust::Command);
  std::string Account, Text, Original;
  if (llvm::errorToBool(readFile(Output).moveInto(Original)) ||
      llvm::errorToBool(
          Real.preprocess(Source, nullptr, &Account).moveInto(Text)))
    return std::nullopt;
  CacheKey Key;
  addCompiler(Key, Command.Compiler, Account);
  for (const CompilerArgument &Argument : Command.Arguments)
    Key.addAll(Argument.Words);
  const std::optional<Profile> &Goal = Given.Sources.Overrides.Goal;
  Key.addAll({Real.directory(), absolutePath(Output), Settings.toYaml(),
              Goal ? nameOf(*Goal).str() : "", Given.Run.Solver});
  std::vector<std::string> Sources = sourcesOf(Text);
  Key.addAll(Sources);
  Key.add(Text);
  Key.add(Original);
  return CachedBuild({Given.Run.Cache, "build", Key}, Output, std::move(Text),
                     std::move(Sources));
}

std::optional<std::string> CachedBuild::restore() const {
  std::optional<std::string> Bytes = Entry.load();
  if (!Bytes)
    return std::nullopt;
  auto [Certificate, Object] = StringRef(*Bytes).split('\0');
  if (!Object.empty() &&
      llvm::errorToBool(writeFile(Output, Object, Durability::Cached)))
    return std::nullopt;
  return Certificate.str();
}

void CachedBuild::store(StringRef Certificate, bool IsRewritten) const {
  std::string Object;
  if (IsRewritten && llvm::errorToBool(readFile(Output).moveInto(Object)))
    return;
  // A file may have been saved during the proof.
  if (sourcesOf(Text) == Sources)
    Entry.store(Certificate.str() + '\0' + Object);
}

} // namespace loopcert
