#include "tool/support/Subprocess.h"

#include "tool/support/Errors.h"
#include "tool/support/Files.h"

#include "llvm/Support/Errno.h"

#include <csignal>
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace loopcert {

llvm::Expected<Finished> runProgram(std::vector<std::string> Command,
                                    Capture Streams) {
  int Pipe[2];
  pid_t Child = pipe2(Pipe, O_CLOEXEC) == 0 ? fork() : -1;
  if (Child < 0)
    return failure("cannot start a process: " + llvm::sys::StrError());
  if (Child == 0) {
    dup2(Pipe[1], STDERR_FILENO);
    if (Streams == Capture::Everything) {
      dup2(Pipe[1], STDOUT_FILENO);
      dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
      setenv("LC_ALL", "C", 1);
    }
    reportError(becomeProgram(std::move(Command)));
    _exit(127);
  }
  close(Pipe[1]);
  Finished Result;
  while (readSome(Pipe[0], Result.Output))
    continue;
  close(Pipe[0]);
  Result.Status = waitFor(Child);
  return Result;
}

llvm::Error becomeProgram(std::vector<std::string> Command) {
  std::vector<char *> Arguments;
  Arguments.reserve(Command.size() + 1);
  for (std::string &Word : Command)
    Arguments.push_back(Word.data());
  Arguments.push_back(nullptr);
  // An ignored signal would stay ignored in the new program.
  signal(SIGPIPE, SIG_DFL);
  signal(SIGXFSZ, SIG_DFL);
  execvp(Arguments[0], Arguments.data());
  return failure("cannot run '" + Command[0] + "': " + llvm::sys::StrError());
}

int waitFor(int Process) {
  int Status = 0;
  if (llvm::sys::RetryAfterSignal(-1, waitpid, Process, &Status, 0) < 0)
    return 127;
  return WIFSIGNALED(Status) ? 128 + WTERMSIG(Status) : WEXITSTATUS(Status);
}

} // namespace loopcert
