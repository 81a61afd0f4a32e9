#include "tool/certificate/Certificate.h"

#include "tool/certificate/Location.h"
#include "tool/engine/Edits.h"

namespace loopcert {

static CertifiedFile certify(const UnitReport &Report, const FileReport &File,
                             const CertificateLocation &Location) {
  CertifiedFile Entry{.Path = Location.relative(File.Path),
                      .Sha256Before = sha256Of(File.Before),
                      .Sha256After = sha256Of(File.After),
                      .Target = Report.Target,
                      .Loops = File.Loops,
                      .Goal = Report.Goal,
                      .SingleConfig = Report.SingleConfig,
                      .Rewrites = File.Rewrites};
  Location.recordJob(Report.Job, Entry);
  for (const auto &[Path, Read] : Report.Dependencies) {
    if (Path == File.Path)
      continue;
    bool Moves = Location.movesWithProject(Path, Read.System, Report.Job);
    Entry.Dependencies.push_back(
        {Moves ? Location.relative(Path) : Path, Read.Sha256, Read.System});
  }
  std::ranges::sort(Entry.Dependencies, {}, &CertifiedFile::Dependency::Path);
  Entry.Seal = sealOf(Entry);
  return Entry;
}

std::string writeCertificate(const std::vector<UnitReport> &Units,
                             const std::string &CertificatePath) {
  CertificateLocation Location(CertificatePath);
  Certificate Cert;
  for (const UnitReport &Report : Units)
    for (const FileReport &File : Report.Files)
      if (&File == &Report.Files.front() || !File.Loops.empty())
        Cert.Files.push_back(certify(Report, File, Location));
  return toJson(Cert);
}

} // namespace loopcert
