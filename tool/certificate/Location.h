// A certificate names files relative to itself, so that a project can move.

#ifndef LOOPCERT_TOOL_CERTIFICATE_LOCATION_H
#define LOOPCERT_TOOL_CERTIFICATE_LOCATION_H

#include "tool/certificate/Format.h"

namespace loopcert {

class CertificateLocation {
public:
  explicit CertificateLocation(const std::string &CertificatePath);

  /// Sets the fields of \p File that jobOf reads.
  void recordJob(const CompileJob &Job, CertifiedFile &File) const;
  CompileJob jobOf(const CertifiedFile &File) const;

  std::string relative(const std::string &Absolute) const;
  std::string absolute(const std::string &Recorded) const;
  /// As the user would write it from the current folder.
  std::string display(const std::string &Recorded) const;

  /// Whether \p Path, which \p Job reads, belongs to the project rather than to
  /// the machine.
  bool movesWithProject(const std::string &Path, bool IsSystem,
                        const CompileJob &Job) const;

private:
  std::string Folder;
};

} // namespace loopcert

#endif
