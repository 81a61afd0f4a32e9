#include "tool/launch/StandIn.h"

#include "tool/database/Toolchain.h"
#include "tool/support/Files.h"
#include "tool/support/Text.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/xxhash.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace loopcert {
namespace {

namespace path = llvm::sys::path;
using llvm::StringRef;

std::string stringLiteral(StringRef Name) {
  std::string Text = "\"";
  for (char C : Name) {
    if (C == '"' || C == '\\' || C == '\n')
      Text += '\\';
    Text += C == '\n' ? 'n' : C;
  }
  return Text + '"';
}

std::string escapeForMake(StringRef Name) {
  std::string Text;
  for (char C : Name) {
    if (C == ' ' || C == '#' || C == '$')
      Text += C == '$' ? '$' : '\\';
    Text += C;
  }
  return Text;
}

bool takesGnuFlags(const CompilerCommand &Command) {
  CompilerFamily Family = familyOf(Command.Compiler);
  return Family != CompilerFamily::Tcc && Family != CompilerFamily::CompCert;
}

/// \p Name as the command's own prefix maps would have it.
std::string mapped(const CompilerCommand &Command, StringRef Option,
                   StringRef Name) {
  for (const CompilerArgument &Argument : llvm::reverse(Command.Arguments)) {
    auto [Old, New] = StringRef(Argument.Value).split('=');
    if ((Argument.Name == Option || Argument.Name == "-ffile-prefix-map=") &&
        Name.starts_with(Old))
      return (New + Name.substr(Old.size())).str();
  }
  return Name.str();
}

} // namespace

StandIn::StandIn(const CompilerCommand &Command, std::string Source,
                 std::string Output, size_t Number)
    : Command(Command), Source(std::move(Source)), Output(std::move(Output)) {
  std::string Stem = path::remove_leading_dotslash(this->Output).str() +
                     ".loopcert-" + std::to_string(Number);
  if (familyOf(Command.Compiler) == CompilerFamily::Tcc) {
    // tcc puts the copy's folder before each name that #line gives.
    Copy = ".loopcert-" + llvm::utohexstr(llvm::xxh3_64bits(Stem)) + ".c";
    return;
  }
  Folder = Stem;
  Copy = Folder + "/" + path::filename(this->Source).str();
}

StandIn::~StandIn() {
  if (Written) {
    remove(Copy.c_str());
    rmdir(Folder.c_str());
  }
}

llvm::Error StandIn::write(StringRef Rewritten) {
  Written = true;
  std::string Name = stringLiteral(Source), Head;
  if (familyOf(Command.Compiler) == CompilerFamily::Tcc)
    Head = "#undef __BASE_FILE__\n#define __BASE_FILE__ " + Name + "\n";
  Head += "#line 1 " + Name + "\n";
  if (llvm::Error Failure =
          writeFile(Copy, Head + withoutByteOrderMark(Rewritten).str()))
    return Failure;
  // For __TIMESTAMP__, and because ccache distrusts a file that is too new.
  if (struct stat Original = {}; stat(Source.c_str(), &Original) == 0) {
    timespec Times[] = {Original.st_atim, Original.st_mtim};
    utimensat(AT_FDCWD, Copy.c_str(), Times, 0);
  }
  return llvm::Error::success();
}

std::vector<std::string> StandIn::includeFlags() const {
  std::string Parent = path::parent_path(Source).str();
  std::string Home = Parent.empty() ? "." : Parent;
  if (!takesGnuFlags(Command))
    return {"-I" + Home};
  // GCC calls a header beside a.c "x.h", but one that a flag finds "./x.h".
  bool NamesOthersSo =
      llvm::any_of(Command.Arguments, [](const CompilerArgument &Argument) {
        return Argument.Name == "-I" && Argument.Value.starts_with("./");
      });
  if (Parent.empty() && !NamesOthersSo &&
      familyOf(Command.Compiler) == CompilerFamily::Gcc)
    return {"-iquote", Home, "-fmacro-prefix-map=./="};
  return {"-iquote", Home};
}

std::vector<std::string> StandIn::namingFlags() const {
  if (Folder.empty() && !Command.last({"-o"}))
    return {"-o", Output};
  if (!takesGnuFlags(Command))
    return {};
  auto Map = [&](const char *Option) {
    return Option + Copy + "=" + mapped(Command, Option, Source);
  };
  // Clang's __BASE_FILE__ follows #line, and a map would tidy its other names.
  if (familyOf(Command.Compiler) == CompilerFamily::Clang)
    return {Map("-fdebug-prefix-map=")};
  return {Map("-fdebug-prefix-map="), Map("-fmacro-prefix-map=")};
}

std::string StandIn::restoreMessages(std::string Text) const {
  for (size_t At = Text.find(Copy); At != std::string::npos;
       At = Text.find(Copy, At + Source.size()))
    Text.replace(At, Copy.size(), Source);
  return Text;
}

std::string StandIn::restoreDependencies(std::string Text) const {
  // ccache may have made the path relative, so only its end is certain.
  std::string Tail = Copy.substr(Folder.rfind('/') + 1);
  std::string Name = path::remove_leading_dotslash(Source).str();
  for (const std::string &Spelling : {escapeForMake(Tail), Tail})
    for (size_t At; (At = Text.find(Spelling)) != std::string::npos;) {
      size_t Begin = At;
      while (Begin > 0 && (!llvm::isSpace(Text[Begin - 1]) ||
                           (Begin > 1 && Text.substr(Begin - 2, 2) == "\\ ")))
        --Begin;
      Text.replace(Begin, At + Spelling.size() - Begin, escapeForMake(Name));
    }
  return Text;
}

} // namespace loopcert
