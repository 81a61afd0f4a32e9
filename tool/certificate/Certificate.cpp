#include "tool/certificate/Certificate.h"

#include "tool/certificate/Location.h"
#include "tool/certificate/Sources.h"
#include "tool/engine/Edits.h"
#include "tool/support/Files.h"
#include "tool/support/LineMarkers.h"

#include "llvm/ADT/MapVector.h"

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
                      .Rewrites = File.Rewrites,
                      .Lowering = LoweringRevision};
  Location.recordJob(Report.Job, Entry);
  for (const auto &[Path, Read] : Report.Dependencies) {
    if (Path == File.Path)
      continue;
    bool Moves = Location.movesWithProject(Path, Read.System, Report.Job);
    Entry.Dependencies.push_back(
        {Moves ? Location.relative(Path) : Path, Read.Sha256, Read.System});
  }
  std::ranges::sort(Entry.Dependencies, {}, &CertifiedFile::Dependency::Path);
  return Entry;
}

/// One entry for the main file of a preprocessed text, and one for each other
/// that starts a function with a loop.
static void certifyPreprocessed(const UnitReport &Report,
                                const CertificateLocation &Location,
                                Certificate &Cert) {
  const FileReport &Whole = Report.Files.front();
  LineMarkers Markers(Whole.Before);
  llvm::MapVector<std::string, FileReport, std::map<std::string, unsigned>>
      Parts;
  Parts[Markers.placeOf(Whole.Before.find('\n') + 1).File];
  for (const LoopReport &Loop : Whole.Loops) {
    auto Around = llvm::find_if(Whole.Definitions, [&](auto Range) {
      return Range.first <= Loop.Begin && Loop.Begin < Range.second;
    });
    Parts[Markers.placeOf(Around->first).File].Loops.push_back(Loop);
  }
  for (const FunctionRewrite &Rewrite : Whole.Rewrites)
    Parts[Markers.placeOf(Rewrite.Begin).File].Rewrites.push_back(Rewrite);

  std::string Hash = sha256Of(Whole.Before);
  for (auto &[Name, Part] : Parts) {
    Part.Path = realPath(absolutePath(Name, Report.Job.Directory));
    Part.After =
        llvm::cantFail(applyEdits(Whole.Before, editsOf(Part.Rewrites)));
    CertifiedFile &Entry =
        Cert.Files.emplace_back(certify(Report, Part, Location));
    auto Source = Report.Dependencies.find(Part.Path);
    bool IsOnDisk = Source != Report.Dependencies.end();
    Entry.Sha256Before = IsOnDisk ? Source->second.Sha256 : Hash;
    if (!IsOnDisk)
      Entry.Path = Name;
    if (Part.Rewrites.empty())
      Entry.Sha256After = Entry.Sha256Before;
    if (Name != Parts.front().first)
      Entry.Dependencies.clear();
    // Where a .i file lay says nothing, and would differ between two builds.
    if (Report.Dependencies.empty()) {
      Entry.Unit = Parts.front().first;
      Entry.Directory = ".";
    }
    Entry.Preprocessed = Hash;
    Entry.Marker = Name;
  }
  if (!Whole.Loops.empty())
    Cert.Preprocessed.push_back(pack(Whole.Before));
}

std::string writeCertificate(const std::vector<UnitReport> &Units,
                             const std::string &CertificatePath) {
  CertificateLocation Location(CertificatePath);
  Certificate Cert;
  for (const UnitReport &Report : Units) {
    if (Report.Job.Preprocessed) {
      certifyPreprocessed(Report, Location, Cert);
      continue;
    }
    for (const FileReport &File : Report.Files)
      if (&File == &Report.Files.front() || !File.Loops.empty())
        Cert.Files.push_back(certify(Report, File, Location));
  }
  for (CertifiedFile &Entry : Cert.Files)
    Entry.Seal = sealOf(Entry);
  return toJson(Cert);
}

} // namespace loopcert
