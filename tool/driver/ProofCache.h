// Keeps the reports of preprocessed texts, so that none is proved twice. Any
// number of processes may share one folder.

#ifndef LOOPCERT_TOOL_DRIVER_PROOFCACHE_H
#define LOOPCERT_TOOL_DRIVER_PROOFCACHE_H

#include "tool/engine/Engine.h"

namespace loopcert {

struct CacheOptions {
  /// Empty for $LOOPCERT_CACHE_DIR, or else the user's cache folder.
  std::string Folder;
  /// Zero turns the cache off.
  uint64_t MaxBytes = uint64_t(256) << 20;
};

/// The place of one report. What goes wrong here only costs time.
class CachedProof {
public:
  /// \p Settings stand for all else that the report depends on.
  CachedProof(const CacheOptions &Options, const CompileJob &Job,
              llvm::ArrayRef<std::string> Settings);

  std::optional<UnitReport> load() const;
  /// Then drops the entries that were used longest ago, down to the limit.
  void store(UnitReport Report) const;

private:
  const CompileJob &Job;
  uint64_t MaxBytes;
  std::string Folder, Path;
};

} // namespace loopcert

#endif
