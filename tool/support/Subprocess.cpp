#include "tool/support/Subprocess.h"

#include "tool/support/Errors.h"
#include "tool/support/Files.h"

#include "llvm/Support/Errno.h"

#include <csignal>
#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

namespace loopcert {

static void readUntilClosed(int Output, int Errors, Finished &Into) {
  pollfd Open[] = {{Output, POLLIN, 0}, {Errors, POLLIN, 0}};
  while ((Open[0].fd >= 0 || Open[1].fd >= 0) &&
         llvm::sys::RetryAfterSignal(-1, poll, &Open[0], 2, -1) > 0)
    for (pollfd &Stream : Open)
      if (Stream.revents &&
          !readSome(Stream.fd, &Stream == Open ? Into.Output : Into.Errors))
        Stream.fd = -1;
}

llvm::Expected<Finished> runProgram(std::vector<std::string> Command,
                                    Capture Streams,
                                    const std::string &Directory) {
  int Output[2], Errors[2];
  pid_t Child = pipe2(Output, O_CLOEXEC) == 0 && pipe2(Errors, O_CLOEXEC) == 0
                    ? fork()
                    : -1;
  if (Child < 0)
    return failure("cannot start a process: " + llvm::sys::StrError());
  if (Child == 0) {
    if (Streams != Capture::None) {
      dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
      dup2(Output[1], STDOUT_FILENO);
      dup2(Errors[1], STDERR_FILENO);
      unsetenv("DEPENDENCIES_OUTPUT");
      unsetenv("SUNPRO_DEPENDENCIES");
    }
    if (Streams == Capture::InEnglish)
      setenv("LC_ALL", "C", 1);
    if (!Directory.empty())
      std::ignore = chdir(Directory.c_str());
    reportError(becomeProgram(std::move(Command)));
    _exit(127);
  }
  close(Output[1]);
  close(Errors[1]);
  Finished Result;
  readUntilClosed(Output[0], Errors[0], Result);
  close(Output[0]);
  close(Errors[0]);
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
