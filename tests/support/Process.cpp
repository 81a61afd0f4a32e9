#include "support/Process.h"

#include "support/Files.h"

#include <gtest/gtest.h>

#include <chrono>
#include <csignal>
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace loopcert::test {
namespace {

bool redirect(int Descriptor, const std::string &Path) {
  int File = open(Path.c_str(), O_RDWR | O_APPEND | O_CLOEXEC);
  return File >= 0 && dup2(File, Descriptor) >= 0;
}

[[noreturn]] void becomeProgram(std::vector<std::string> Command,
                                RunOptions Options, const TempDir &Streams) {
  std::vector<char *> Arguments;
  Arguments.reserve(Command.size() + 1);
  for (std::string &Word : Command)
    Arguments.push_back(Word.data());
  Arguments.push_back(nullptr);
  for (std::string &Setting : Options.Environment)
    putenv(Setting.data());
  setpgid(0, 0);
  if (redirect(0, Streams.path("in")) && redirect(1, Streams.path("out")) &&
      redirect(2, Streams.path("err")) &&
      (Options.Directory.empty() || chdir(Options.Directory.c_str()) == 0))
    execvp(Arguments[0], Arguments.data());
  perror(Arguments[0]);
  _exit(127);
}

} // namespace

std::ostream &operator<<(std::ostream &OS, const RunResult &Result) {
  return OS << "status " << Result.Status
            << (Result.TimedOut ? " (timed out)" : "") << "\nstdout:\n"
            << Result.Out << "\nstderr:\n"
            << Result.Err;
}

RunResult run(const std::vector<std::string> &Command,
              const RunOptions &Options) {
  TempDir Streams;
  Streams.write("in", Options.Input);
  Streams.write("out", "");
  Streams.write("err", "");
  pid_t Child = fork();
  if (Child < 0)
    return {.Status = 127, .Err = "cannot fork"};
  if (Child == 0)
    becomeProgram(Command, Options, Streams);

  RunResult Result;
  auto Deadline = std::chrono::steady_clock::now() +
                  std::chrono::duration<double>(Options.Seconds);
  int Status = 0;
  while (waitpid(Child, &Status, WNOHANG) == 0) {
    if (std::chrono::steady_clock::now() > Deadline) {
      Result.TimedOut = true;
      kill(-Child, SIGKILL);
    }
    usleep(2000);
  }
  Result.Status =
      WIFSIGNALED(Status) ? 128 + WTERMSIG(Status) : WEXITSTATUS(Status);
  Result.Out = Streams.read("out");
  Result.Err = Streams.read("err");
  return Result;
}

RunResult compileAndRun(std::vector<std::string> Compile,
                        const RunOptions &Options) {
  TempDir Build;
  Compile.insert(Compile.end(), {"-o", Build.path("program")});
  RunResult Built = run(Compile, {.Directory = Options.Directory});
  EXPECT_EQ(Built.Status, 0) << "the build failed: " << Built;
  return Built.Status ? Built : run({Build.path("program")}, Options);
}

} // namespace loopcert::test
