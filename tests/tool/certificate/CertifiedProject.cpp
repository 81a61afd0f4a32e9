#include "CertifiedProject.h"

#include "tool/engine/Edits.h"

namespace loopcert::test {

CertifiedProject::CertifiedProject() {
  for (std::string Name : {"src/filter.c", "include/taps.h"})
    writeFile(path(Name),
              readFile(sourcePath("tests/data/certificate/project/" + Name)));
}

void CertifiedProject::certify(std::vector<std::string> Options) {
  Options.insert(Options.end(),
                 {"--profile=eager", "--checks=-*,loop-unroll,loop-unswitch",
                  "--certificate=" + path("cert.json"), path("src/filter.c"),
                  "--", "-I" + path("include")});
  ASSERT_TRUE(says(runLoopcert(Options, {.Directory = Root}), 0, {}));
  Cert = llvm::cantFail(parseCertificate(readFile(path("cert.json"))));
}

void CertifiedProject::forge() {
  for (CertifiedFile &File : Cert.Files) {
    std::string Old = readFile(path(File.Path));
    File.Sha256Before = sha256Of(Old);
    if (auto New =
            llvm::expectedToOptional(applyEdits(Old, editsOf(File.Rewrites))))
      File.Sha256After = sha256Of(*New);
    for (CertifiedFile::Dependency &Read : File.Dependencies)
      if (!Read.System)
        Read.Sha256 = sha256Of(readFile(path(Read.Path)));
    File.Seal = sealOf(File);
  }
  writeFile(path("cert.json"), toJson(Cert));
}

RunResult CertifiedProject::verify(std::vector<std::string> Options) const {
  Options.insert(Options.begin(), {"verify", path("cert.json")});
  return runLoopcert(Options, {.Directory = Dir.path()});
}

void CertifiedProject::editFile(const std::string &Name, const std::string &Old,
                                const std::string &New) const {
  std::string Text = readFile(path(Name));
  replaceFirst(Text, Old, New);
  writeFile(path(Name), Text);
}

testing::AssertionResult says(const RunResult &Run, int Status,
                              const std::vector<std::string> &Texts) {
  if (Run.Status != Status)
    return testing::AssertionFailure()
           << "status is not " << Status << ": " << Run;
  for (const std::string &Text : Texts)
    if ((Run.Out + Run.Err).find(Text) == std::string::npos)
      return testing::AssertionFailure() << "no '" << Text << "' in " << Run;
  return testing::AssertionSuccess();
}

void replaceFirst(std::string &Text, const std::string &Old,
                  const std::string &New) {
  size_t At = Text.find(Old);
  ASSERT_NE(At, std::string::npos) << "no '" << Old << "' in " << Text;
  Text.replace(At, Old.size(), New);
}

} // namespace loopcert::test
