#include "tool/driver/ProofCache.h"

#include "tool/engine/Edits.h"
#include "tool/support/Compression.h"
#include "tool/support/Files.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/CachePruning.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

#include <fcntl.h>
#include <sys/stat.h>

namespace loopcert {

static std::string defaultFolder() {
  if (const char *Named = getenv("LOOPCERT_CACHE_DIR"); Named && *Named)
    return Named;
  llvm::SmallString<128> Users;
  return llvm::sys::path::cache_directory(Users) ? (Users + "/loopcert").str()
                                                 : "";
}

/// Another build of the tool may prove other things.
static std::string ownBuild() {
  llvm::sys::fs::file_status Own;
  if (llvm::sys::fs::status(llvm::sys::fs::getMainExecutable(nullptr, nullptr),
                            Own))
    return "";
  return std::to_string(Own.getSize()) + " " +
         std::to_string(
             Own.getLastModificationTime().time_since_epoch().count());
}

CachedProof::CachedProof(const CacheOptions &Options, const CompileJob &Job,
                         llvm::ArrayRef<std::string> Settings)
    : Job(Job), MaxBytes(Options.MaxBytes),
      Folder(Options.Folder.empty() ? defaultFolder() : Options.Folder) {
  std::string Build = ownBuild();
  if (MaxBytes == 0 || Folder.empty() || Build.empty())
    return;
  const Downstream &Compiler = Job.Compiler;
  std::string Key = Build + char('0' + int(Compiler.Family)) +
                    char('0' + Compiler.FusesFloats) +
                    char('0' + Compiler.WidensFloats);
  for (llvm::ArrayRef<std::string> List :
       {llvm::ArrayRef(Job.Flags), Settings,
        llvm::ArrayRef(Job.Overlay.at(Job.File))}) {
    for (const std::string &Item : List)
      Key += std::to_string(Item.size()) + ":" + Item;
    Key += ';';
  }
  // LLVM prunes only the files whose names start so.
  Path = Folder + "/llvmcache-" + sha256Of(Key);
}

std::optional<UnitReport> CachedProof::load() const {
  auto Entry =
      Path.empty() ? std::nullopt : llvm::expectedToOptional(readFile(Path));
  if (!Entry)
    return std::nullopt;
  auto [Length, Bytes] = llvm::StringRef(*Entry).split('\n');
  size_t Size = 0;
  // zlib's checksum finds a damaged entry.
  auto Json = llvm::to_integer(Length, Size, 10)
                  ? llvm::expectedToOptional(decompress(Bytes, Size))
                  : std::nullopt;
  auto Report =
      Json ? llvm::expectedToOptional(deserializeReport(*Json)) : std::nullopt;
  if (!Report || Report->Files.size() != 1)
    return std::nullopt;
  Report->Job = Job;
  FileReport &File = Report->Files.front();
  File.Before = Job.Overlay.at(Job.File);
  if (llvm::errorToBool(
          applyEdits(File.Before, editsOf(File.Rewrites)).moveInto(File.After)))
    return std::nullopt;
  utimensat(AT_FDCWD, Path.c_str(), nullptr, 0);
  return Report;
}

void CachedProof::store(UnitReport Report) const {
  if (Path.empty())
    return;
  Report.Job = {};
  Report.Files.front().Before = Report.Files.front().After = "";
  std::string Json = serializeReport(Report);
  if (llvm::errorToBool(
          writeFile(Path, std::to_string(Json.size()) + "\n" + compress(Json))))
    return;
  llvm::CachePruningPolicy Policy;
  Policy.Interval = Policy.Expiration = std::chrono::seconds(0);
  Policy.MaxSizePercentageOfAvailableSpace = 0;
  Policy.MaxSizeBytes = MaxBytes;
  // Each store lists the folder.
  Policy.MaxSizeFiles = 50000;
  llvm::pruneCache(Folder, Policy);
}

} // namespace loopcert
