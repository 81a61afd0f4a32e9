#include "tool/database/Database.h"

#include "tool/support/Errors.h"
#include "tool/support/Files.h"
#include "tool/support/Text.h"

#include "clang/Tooling/JSONCompilationDatabase.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/Path.h"

namespace loopcert {
namespace {

namespace path = llvm::sys::path;
constexpr const char *FileName = "/compile_commands.json";

/// Clang reads the database as YAML, and would accept part of a damaged one.
llvm::Error checkSyntax(llvm::StringRef Text) {
  if (nestsTooDeeply(Text))
    return failure("it nests too deeply");
  return llvm::json::parse(toValidUtf8(Text)).takeError();
}

} // namespace

llvm::Expected<Database> Database::load(const std::string &Place) {
  std::string Path = llvm::sys::fs::is_regular_file(Place)
                         ? Place
                         : llvm::StringRef(Place).rtrim('/').str() + FileName;
  llvm::Expected<std::string> Text = readSettingsFile(Path);
  if (!Text)
    return Text.takeError();
  std::string Problem = llvm::toString(checkSyntax(*Text));
  std::unique_ptr<clang::tooling::JSONCompilationDatabase> Parsed;
  if (Problem.empty())
    Parsed = clang::tooling::JSONCompilationDatabase::loadFromBuffer(
        *Text, Problem, clang::tooling::JSONCommandLineSyntax::Gnu);
  if (!Parsed)
    return failure("'" + Path + "' is not a compilation database: " + Problem);

  Database Result;
  std::string Folder = path::parent_path(realPath(Path)).str();
  for (auto &Command : Parsed->getAllCompileCommands()) {
    std::string Directory = realPath(absolutePath(Command.Directory, Folder));
    std::string File = absolutePath(Command.Filename, Directory);
    Result.ByRealPath.emplace(realPath(File), Result.Entries.size());
    Result.Entries.push_back({File, Directory, std::move(Command.CommandLine)});
  }
  return Result;
}

std::optional<std::string> Database::find(llvm::StringRef Folder) {
  for (; !Folder.empty(); Folder = path::parent_path(Folder))
    for (const char *Below : {"", "/build"})
      if (std::string Path = Folder.rtrim('/').str() + Below + FileName;
          llvm::sys::fs::is_regular_file(Path))
        return Path;
  return std::nullopt;
}

std::vector<const DatabaseEntry *>
Database::entriesFor(const std::string &File) const {
  std::vector<const DatabaseEntry *> Found;
  for (const auto &[Path, Index] :
       llvm::make_range(ByRealPath.equal_range(realPath(File))))
    Found.push_back(&Entries[Index]);
  return Found;
}

const DatabaseEntry *Database::nearestEntry(llvm::StringRef File) const {
  const DatabaseEntry *Nearest = nullptr;
  ptrdiff_t Longest = -1;
  for (const DatabaseEntry &Entry : Entries) {
    ptrdiff_t Shared = std::mismatch(File.begin(), File.end(),
                                     Entry.File.begin(), Entry.File.end())
                           .first -
                       File.begin();
    if (Entry.File.ends_with(".c") && Shared > Longest) {
      Longest = Shared;
      Nearest = &Entry;
    }
  }
  return Nearest;
}

} // namespace loopcert
