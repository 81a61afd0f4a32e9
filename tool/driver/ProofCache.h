// Keeps the reports of preprocessed texts, so that none is proved twice.

#ifndef LOOPCERT_TOOL_DRIVER_PROOFCACHE_H
#define LOOPCERT_TOOL_DRIVER_PROOFCACHE_H

#include "tool/driver/Cache.h"
#include "tool/engine/Engine.h"

namespace loopcert {

/// The place of one report.
class CachedProof {
public:
  /// \p Settings stand for all else that the report depends on.
  CachedProof(const CacheOptions &Options, const CompileJob &Job,
              llvm::ArrayRef<std::string> Settings);

  std::optional<UnitReport> load() const;
  void store(UnitReport Report) const;

private:
  const CompileJob &Job;
  CacheEntry Entry;
};

} // namespace loopcert

#endif
