// compile_commands.json.

#ifndef LOOPCERT_TOOL_DATABASE_DATABASE_H
#define LOOPCERT_TOOL_DATABASE_DATABASE_H

#include "llvm/Support/Error.h"

#include <map>
#include <vector>

namespace loopcert {

struct DatabaseEntry {
  /// Both absolute.
  std::string File, Directory;
  std::vector<std::string> Words;
};

class Database {
public:
  /// \p Place is the file or its folder.
  static llvm::Expected<Database> load(const std::string &Place);
  /// The first database in \p Folder, its parents, or the `build` of one.
  static std::optional<std::string> find(llvm::StringRef Folder);

  const std::vector<DatabaseEntry> &entries() const { return Entries; }
  std::vector<const DatabaseEntry *> entriesFor(const std::string &File) const;
  /// For a file that is not listed: the C file whose path is most like it.
  const DatabaseEntry *nearestEntry(llvm::StringRef File) const;

private:
  std::vector<DatabaseEntry> Entries;
  std::multimap<std::string, size_t> ByRealPath;
};

} // namespace loopcert

#endif
