#include "tool/driver/Cache.h"

#include "tool/support/Compression.h"
#include "tool/support/Files.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/CachePruning.h"
#include "llvm/Support/Endian.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

#include <fcntl.h>
#include <sys/stat.h>

namespace loopcert {

namespace fs = llvm::sys::fs;

/// Pruning lists the whole folder, so it happens only about this many times
/// while as much is stored as the cache can hold.
static constexpr uint64_t PruningsPerFill = 128;

static std::string defaultFolder() {
  if (const char *Named = getenv("LOOPCERT_CACHE_DIR"); Named && *Named)
    return Named;
  llvm::SmallString<128> Users;
  return llvm::sys::path::cache_directory(Users) ? (Users + "/loopcert").str()
                                                 : "";
}

std::string stampOf(const std::string &Path) {
  fs::file_status File;
  if (fs::status(Path, File) || !fs::is_regular_file(File))
    return "";
  return std::to_string(File.getSize()) + " " +
         std::to_string(
             File.getLastModificationTime().time_since_epoch().count());
}

void CacheKey::add(llvm::StringRef Item) {
  Hash.update(std::to_string(Item.size()) + ":");
  Hash.update(Item);
}

void CacheKey::addAll(llvm::ArrayRef<std::string> Items) {
  for (const std::string &Item : Items)
    add(Item);
  Hash.update(";");
}

CacheEntry::CacheEntry(const CacheOptions &Options, llvm::StringRef Kind,
                       CacheKey Key)
    : MaxBytes(Options.MaxBytes),
      Folder(Options.Folder.empty() ? defaultFolder() : Options.Folder) {
  // Another build of the tool may prove other things.
  std::string OwnBuild = stampOf(fs::getMainExecutable(nullptr, nullptr));
  if (MaxBytes == 0 || Folder.empty() || OwnBuild.empty())
    return;
  Key.add(OwnBuild);
  llvm::BLAKE3Result<> Hash = Key.hash();
  Lot = llvm::support::endian::read64le(Hash.data()) % MaxBytes;
  // LLVM prunes only the files whose names start so.
  Path = Folder + "/llvmcache-" + Kind.str() + "-" +
         llvm::toHex(Hash, /*LowerCase=*/true);
}

std::optional<std::string> CacheEntry::load() const {
  auto Entry =
      isEnabled() ? llvm::expectedToOptional(readFile(Path)) : std::nullopt;
  if (!Entry)
    return std::nullopt;
  auto [Length, Bytes] = llvm::StringRef(*Entry).split('\n');
  size_t Size = 0;
  if (!llvm::to_integer(Length, Size, 10))
    return std::nullopt;
  utimensat(AT_FDCWD, Path.c_str(), nullptr, 0);
  // zlib's checksum finds a damaged entry.
  return llvm::expectedToOptional(decompress(Bytes, Size));
}

void CacheEntry::store(llvm::StringRef Bytes) const {
  if (!isEnabled())
    return;
  std::string Entry = std::to_string(Bytes.size()) + "\n" + compress(Bytes);
  if (Entry.size() > MaxBytes || llvm::errorToBool(writeFile(Path, Entry)) ||
      Lot >= Entry.size() * PruningsPerFill)
    return;
  llvm::CachePruningPolicy Policy;
  Policy.Interval = Policy.Expiration = std::chrono::seconds(0);
  Policy.MaxSizePercentageOfAvailableSpace = 0;
  Policy.MaxSizeBytes = MaxBytes;
  llvm::pruneCache(Folder, Policy);
}

} // namespace loopcert
