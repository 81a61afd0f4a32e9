#include "tool/compiler/Compiler.h"

#include "lowering/tables/FlagTable.h"
#include "tool/compiler/ProgramName.h"
#include "tool/support/Errors.h"
#include "tool/support/Files.h"
#include "tool/support/LineMarkers.h"
#include "tool/support/ScratchFolder.h"
#include "tool/support/Text.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

namespace loopcert {
namespace {

namespace path = llvm::sys::path;
using llvm::StringRef;
using Role = CompilerArgument::Role;

bool bearsOnText(const CompilerArgument &Argument) {
  return (Argument.What == Role::Meaning || Argument.What == Role::Other) &&
         !Argument.failsOnWarnings() &&
         !Argument.Name.starts_with("-save-temps") &&
         !Argument.Name.starts_with("-ftime-trace") &&
         !llvm::is_contained<StringRef>({"-P", "-C", "-CC", "-v", "-d", "-dD",
                                         "-dM", "-dI", "-dumpbase", "-dumpdir"},
                                        Argument.Name);
}

bool loadsNoCode(const CompilerArgument &Argument,
                 const std::string &Directory) {
  StringRef First = Argument.Words[0];
  // The C library's own specs choose its headers.
  if (Argument.Name == "-specs=")
    return !StringRef(Argument.Value).contains('/') &&
           !llvm::sys::fs::exists(absolutePath(Argument.Value, Directory));
  if (Argument.Name == "--target=" && StringRef(Argument.Value).contains('/'))
    return false;
  if (First.starts_with("-Wp,"))
    return llvm::all_of(llvm::split(First.substr(4), ','), [](StringRef Part) {
      return Part.starts_with("-D") || Part.starts_with("-U");
    });
  return First.starts_with("-Wno-") || First == "-Werror=write-strings" ||
         (Argument.What == Role::Meaning &&
          !StringRef(Argument.Value).starts_with("@") &&
          lowering::isSafeToPassOn(Argument.Words.size() == 1
                                       ? First.str()
                                       : Argument.Name + Argument.Value));
}

llvm::Error complaintOf(const Finished &Run) {
  std::string Said = StringRef(Run.Errors + Run.Output).trim().str();
  return failure(Said.empty()
                     ? "it ends with status " + std::to_string(Run.Status)
                     : Said);
}

} // namespace

Compiler::Compiler(const CompilerCommand &Command, std::string Folder,
                   Trust Level)
    : Name(Command.Compiler), Directory(std::move(Folder)),
      Family(familyByName(Name)), IsNamedGnu(isGnuCompatible(Family)) {
  if (Level == Trust::Command)
    for (const std::string &Word : Command.wrappers())
      if (!isCompileServer(Word))
        Program.push_back(Word);
  Program.push_back(Name);
  bool DropsTarget = Level != Trust::Command && Family != CompilerFamily::Clang;
  for (const CompilerArgument &Argument : Command.Arguments) {
    // That one is meant for our parser. CompCert's is spelled `-target`.
    if (DropsTarget && Argument.Words[0].starts_with("--target"))
      continue;
    // Clang's __has_extension heeds it, and `-w` silences it.
    bool IsPedantic = IsNamedGnu && Level == Trust::Command &&
                      Argument.Words[0] == "-pedantic-errors";
    if ((IsPedantic || bearsOnText(Argument)) &&
        (Level == Trust::Command || loadsNoCode(Argument, Directory) ||
         (Level == Trust::Program && Argument.Words[0] == "-conf")))
      // The `-x` in force is no part of a flag, and must not tell two apart.
      Flags.emplace_back(Argument).Language.clear();
  }
}

std::vector<std::string> Compiler::flags() const {
  std::vector<std::string> Words;
  for (const CompilerArgument &Flag : Flags)
    llvm::append_range(Words, Flag.Words);
  return Words;
}

Compiler Compiler::withoutForcedIncludes() const {
  Compiler Copy = *this;
  std::erase_if(Copy.Flags, [](const CompilerArgument &Flag) {
    return Flag.Name.starts_with("-include");
  });
  return Copy;
}

llvm::Expected<Finished>
Compiler::run(const std::vector<std::string> &Arguments,
              Capture Streams) const {
  std::vector<std::string> Words = Program;
  llvm::append_range(Words, flags());
  llvm::append_range(Words, Arguments);
  return runProgram(std::move(Words), Streams, Directory);
}

llvm::Expected<std::string> Compiler::preprocess(const std::string &File,
                                                 const std::string *Unsaved,
                                                 std::string *Account) const {
  std::vector<std::string> Arguments = {"-E"};
  if (Account)
    Arguments.emplace_back("-v");
  if (IsNamedGnu || !File.ends_with(".c"))
    Arguments.emplace_back("-xc");
  Arguments.push_back(File);
  ScratchFolder Scratch;
  if (Unsaved) {
    if (llvm::Error Failure =
            Scratch
                .write("unsaved.c", "#line 1 " + quoteFileName(File) + "\n" +
                                        withoutByteOrderMark(*Unsaved).str())
                .moveInto(Arguments.back()))
      return Failure;
    Arguments.push_back((IsNamedGnu ? "-iquote" : "-I") +
                        path::parent_path(File).str());
  }
  llvm::Expected<Finished> Run = run(Arguments);
  if (!Run)
    return Run.takeError();
  if (Run->Status != 0) {
    Run->Output.clear();
    return complaintOf(*Run);
  }
  if (Account)
    *Account = std::move(Run->Errors);
  return std::move(Run->Output);
}

llvm::Error Compiler::check(StringRef Preprocessed) const {
  ScratchFolder Scratch;
  llvm::Expected<std::string> File =
      Scratch.write(takesPreprocessedFiles() ? "probe.i" : "probe.c",
                    inOwnSyntax(Preprocessed));
  if (!File)
    return File.takeError();
  std::vector<std::string> Arguments = flagsForPreprocessed();
  Arguments.insert(Arguments.end(), {IsNamedGnu ? "-fsyntax-only" : "-c", "-o",
                                     Scratch.pathOf("probe.o"), *File});
  llvm::Expected<Finished> Run = withoutForcedIncludes().run(Arguments);
  if (!Run)
    return Run.takeError();
  return Run->Status == 0 ? llvm::Error::success() : complaintOf(*Run);
}

bool Compiler::takesPreprocessedFiles() const {
  return isGnuCompatible(Family) || Family == CompilerFamily::CompCert;
}

std::string Compiler::inOwnSyntax(StringRef Text) const {
  std::string Result;
  LineMarker Current;
  for (StringRef Line : llvm::split(Text, '\n')) {
    std::optional<LineMarker> Next = LineMarker::parse(Line);
    if (!Next) {
      (Result += Line) += '\n';
      continue;
    }
    if (Next->Quoted.empty())
      Current = {Next->Line, Current.Quoted, false, false, Current.IsSystem};
    else
      Current = *Next;
    Result += takesPreprocessedFiles()
                  ? Current.text()
                  : "#line " + std::to_string(std::max(Current.Line, 1U)) +
                        " " + Current.Quoted.str() + "\n";
  }
  return Result;
}

std::vector<std::string> Compiler::flagsForPreprocessed() const {
  std::vector<std::string> Added;
  // Clang expands its predefined macros even there, and its driver lets `-w`
  // undo -Wwrite-strings, which changes the type of literals.
  if (Family == CompilerFamily::Clang)
    Added = {"-Wno-everything", "-Xclang", "-w", "-undef"};
  else if (IsNamedGnu)
    Added = {"-w"};
  return Added;
}

std::vector<std::string> Compiler::unmarkedSystemFolders() const {
  if (isGnuCompatible(Family))
    return {};
  std::string Real = realPath(locateProgram(Name, Directory));
  std::vector<std::string> Prefixes = {"/usr", "/usr/local"}, Folders;
  if (path::filename(path::parent_path(Real)) == "bin")
    Prefixes.push_back(path::parent_path(path::parent_path(Real)).str());
  for (const std::string &Prefix : Prefixes)
    for (const char *Below : {"/include", "/lib", "/share"})
      Folders.push_back(Prefix + Below);
  return Folders;
}

} // namespace loopcert
