// A folder of results, each under a hash of all that it depends on. Any number
// of processes may share it. What goes wrong here only costs time.

#ifndef LOOPCERT_TOOL_DRIVER_CACHE_H
#define LOOPCERT_TOOL_DRIVER_CACHE_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/BLAKE3.h"

#include <optional>
#include <string>

namespace loopcert {

struct CacheOptions {
  /// Empty for $LOOPCERT_CACHE_DIR, or else the user's cache folder.
  std::string Folder;
  /// Zero turns the cache off.
  uint64_t MaxBytes = uint64_t(256) << 20;
};

/// The size and the time of a regular file; empty for anything else.
std::string stampOf(const std::string &Path);

class CacheKey {
public:
  void add(llvm::StringRef Item);
  void addAll(llvm::ArrayRef<std::string> Items);
  llvm::BLAKE3Result<> hash() { return Hash.result(); }

private:
  llvm::BLAKE3 Hash;
};

/// The place of one result of this build of the tool.
class CacheEntry {
public:
  /// \p Kind is a word for the name of its file.
  CacheEntry(const CacheOptions &Options, llvm::StringRef Kind, CacheKey Key);

  bool isEnabled() const { return !Path.empty(); }
  std::optional<std::string> load() const;
  /// Now and then, it also drops the entries that were used longest ago.
  void store(llvm::StringRef Bytes) const;

private:
  uint64_t MaxBytes;
  /// Evenly spread below MaxBytes.
  uint64_t Lot = 0;
  std::string Folder, Path;
};

} // namespace loopcert

#endif
