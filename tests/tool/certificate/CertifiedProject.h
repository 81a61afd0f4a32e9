// A copy of tests/data/certificate/project, with a certificate beside its src/.

#ifndef LOOPCERT_TESTS_TOOL_CERTIFICATE_CERTIFIEDPROJECT_H
#define LOOPCERT_TESTS_TOOL_CERTIFICATE_CERTIFIEDPROJECT_H

#include "support/Loopcert.h"
#include "tool/certificate/Format.h"

#include <gtest/gtest.h>

namespace loopcert::test {

class CertifiedProject : public testing::Test {
protected:
  CertifiedProject();

  /// Runs loopcert on src/filter.c and reads its certificate into Cert.
  void certify(std::vector<std::string> Options = {});
  /// Writes Cert as a forger would: with every hash made to match.
  void forge();
  RunResult verify(std::vector<std::string> Options = {}) const;

  std::string path(const std::string &Name) const { return Root + "/" + Name; }
  void editFile(const std::string &Name, const std::string &Old,
                const std::string &New) const;
  CertifiedFile &source() { return Cert.Files.at(0); }

  TempDir Dir;
  std::string Root = Dir.path("my project");
  Certificate Cert;
};

/// Whether \p Run ended with \p Status and printed each of \p Texts.
testing::AssertionResult says(const RunResult &Run, int Status,
                              const std::vector<std::string> &Texts);

/// Fails the test unless \p Text holds \p Old.
void replaceFirst(std::string &Text, const std::string &Old,
                  const std::string &New);

} // namespace loopcert::test

#endif
