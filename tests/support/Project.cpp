#include "support/Project.h"

namespace loopcert::test {

testing::AssertionResult has(const std::string &Text, const std::string &Part) {
  return testing::AssertionResult(Text.find(Part) != std::string::npos)
         << "looked for '" << Part << "' in:\n"
         << Text;
}

testing::AssertionResult succeeded(const RunResult &Result) {
  return testing::AssertionResult(Result.Status == 0) << Result;
}

testing::AssertionResult failedWith(const RunResult &Result,
                                    const std::string &Message) {
  return testing::AssertionResult(Result.Status == 1 &&
                                  has(Result.Err, Message))
         << "expected status 1 and '" << Message << "', got " << Result;
}

std::string replaced(std::string Text, const std::string &Old,
                     const std::string &New) {
  for (size_t At = Text.find(Old); At != std::string::npos;
       At = Text.find(Old, At + New.size()))
    Text.replace(At, Old.size(), New);
  return Text;
}

std::string sample(const std::string &Name) {
  return readFile(sourcePath("tests/data/tool/" + Name));
}

void ProjectTest::add(const std::string &Sample, const std::string &As) const {
  write(As.empty() ? Sample : As, sample(Sample));
}

void ProjectTest::list(const std::vector<Entry> &Entries) const {
  std::string Json;
  for (const auto &[File, Command] : Entries)
    Json.append(Json.empty() ? "" : ",\n")
        .append(R"({"directory": ")" + path())
        .append(R"(", "file": ")" + File)
        .append(R"(", "command": ")" + Command + R"("})");
  write("build/compile_commands.json", "[" + Json + "]\n");
}

RunResult ProjectTest::exec(const std::vector<std::string> &Command,
                            const std::string &Input) const {
  const char *Inherited = getenv("PATH");
  return run(Command,
             {.Directory = path(),
              .Input = Input,
              .Environment = {"PATH=" + buildPath("bin") + ":" +
                                  (Inherited ? Inherited : "/usr/bin:/bin"),
                              "LOOPCERT_CACHE_DIR=" + Cache.path()}});
}

RunResult ProjectTest::shell(const std::string &Script) const {
  return exec({"bash", "-e", "-c", Script});
}

RunResult ProjectTest::loopcert(std::vector<std::string> Arguments) const {
  Arguments.insert(Arguments.begin(), loopcertPath());
  return exec(Arguments);
}

std::string ProjectTest::outputOf(const std::string &Source) const {
  return compileAndRun({"gcc", path(Source)}).Out;
}

} // namespace loopcert::test
