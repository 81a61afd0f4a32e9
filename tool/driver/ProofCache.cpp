#include "tool/driver/ProofCache.h"

#include "tool/engine/Edits.h"

namespace loopcert {

static CacheKey keyOf(const CompileJob &Job,
                      llvm::ArrayRef<std::string> Settings) {
  const Downstream &Compiler = Job.Compiler;
  CacheKey Key;
  Key.add(std::string{char('0' + int(Compiler.Family)),
                      char('0' + Compiler.FusesFloats),
                      char('0' + Compiler.WidensFloats)});
  Key.addAll(Job.Flags);
  Key.addAll(Settings);
  Key.add(Job.Overlay.at(Job.File));
  return Key;
}

CachedProof::CachedProof(const CacheOptions &Options, const CompileJob &Job,
                         llvm::ArrayRef<std::string> Settings)
    : Job(Job), Entry(Options, "proof", keyOf(Job, Settings)) {}

std::optional<UnitReport> CachedProof::load() const {
  std::optional<std::string> Json = Entry.load();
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
  return Report;
}

void CachedProof::store(UnitReport Report) const {
  if (!Entry.isEnabled())
    return;
  Report.Job = {};
  Report.Files.front().Before = Report.Files.front().After = "";
  Entry.store(serializeReport(Report));
}

} // namespace loopcert
