#include "tool/driver/Workers.h"

#include "tool/support/Files.h"
#include "tool/support/Subprocess.h"

#include "llvm/Support/Errno.h"
#include "llvm/Support/thread.h"

#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <unistd.h>

namespace loopcert {
namespace {

/// Lowering and proofs recurse over the syntax tree. Unused pages cost nothing.
constexpr unsigned StackBytes = 512U << 20;

struct Worker {
  size_t Index;
  pid_t Process;
  int Output;
};

[[noreturn]] void serve(int Output, llvm::function_ref<std::string()> Work) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  // Standard output may be a protocol's channel, or a patch.
  dup2(STDERR_FILENO, STDOUT_FILENO);
  llvm::thread(std::optional<unsigned>(StackBytes), [&] {
    _exit(writeAll(Output, Work()) ? 0 : 1);
  }).join();
  _exit(1);
}

std::optional<Worker> start(size_t Index,
                            llvm::function_ref<std::string(size_t)> Work) {
  int Pipe[2];
  if (pipe2(Pipe, O_CLOEXEC) != 0)
    return std::nullopt;
  pid_t Process = fork();
  if (Process == 0)
    serve(Pipe[1], [&] { return Work(Index); });
  close(Pipe[1]);
  if (Process > 0)
    return Worker{Index, Process, Pipe[0]};
  close(Pipe[0]);
  return std::nullopt;
}

void finish(const Worker &Done, WorkerResult &Result) {
  close(Done.Output);
  int Status = waitFor(Done.Process);
  if (Status > 128)
    Result.Crash = strsignal(Status - 128);
  else if (Status != 0)
    Result.Crash = "exit status " + std::to_string(Status);
}

/// Waits for output, and removes the workers that have ended.
void collect(std::vector<Worker> &Running, std::vector<WorkerResult> &Results) {
  std::vector<pollfd> Watched;
  Watched.reserve(Running.size());
  for (const Worker &W : Running)
    Watched.push_back({.fd = W.Output, .events = POLLIN});
  if (poll(Watched.data(), Watched.size(), -1) < 0)
    return;
  for (size_t I = Running.size(); I-- > 0;) {
    WorkerResult &Result = Results[Running[I].Index];
    if (Watched[I].revents && !readSome(Running[I].Output, Result.Bytes)) {
      finish(Running[I], Result);
      Running.erase(Running.begin() + static_cast<ptrdiff_t>(I));
    }
  }
}

} // namespace

std::vector<WorkerResult>
runInWorkers(size_t Count, unsigned Jobs,
             llvm::function_ref<std::string(size_t)> Work,
             llvm::function_ref<void(size_t)> OnStart) {
  std::vector<WorkerResult> Results(Count);
  std::vector<Worker> Running;
  for (size_t Next = 0; Next < Count || !Running.empty();) {
    if (Next < Count && Running.size() < std::max(Jobs, 1U)) {
      if (OnStart)
        OnStart(Next);
      if (std::optional<Worker> Started = start(Next, Work)) {
        Running.push_back(*Started);
        ++Next;
        continue;
      }
      if (Running.empty()) {
        Results[Next++].Crash = "no process: " + llvm::sys::StrError();
        continue;
      }
    }
    collect(Running, Results);
  }
  return Results;
}

} // namespace loopcert
