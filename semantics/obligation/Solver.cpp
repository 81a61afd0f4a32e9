#include "semantics/obligation/Solver.h"

#include "semantics/obligation/Limits.h"
#include "semantics/obligation/WorkLimit.h"

#include "llvm/ADT/StringMap.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"

#include <cerrno>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <optional>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#include <vector>

namespace loopcert {

struct Solver::Impl {
  std::string Program, Failure;
  unsigned Queries = 0, Asked = 0;
  std::function<void(const std::string &)> Listener;
  llvm::StringMap<Answer> Answers;
  pid_t Child = -1;
  /// A socket, since writing to a dead solver's pipe would raise SIGPIPE.
  int Channel = -1;

  bool start();
  void stop();
  bool exchange(llvm::StringRef Request, std::string &Reply);
  Answer ask(const std::string &Script);
  std::optional<Answer> askInSteps(const std::string &Script);
};

static constexpr llvm::StringLiteral EndMark = "end-of-answer";

static bool isZ3(const std::string &Program) {
  return llvm::sys::path::filename(Program).starts_with("z3");
}

/// z3's resource units for each of cvc5's.
static constexpr unsigned Z3Units = 10;

static std::vector<std::string> commandFor(const std::string &Program) {
  if (isZ3(Program))
    return {Program, "-in",
            "rlimit=" + std::to_string(limits::SolverEffort * Z3Units)};
  return {Program, "--lang=smt2", "--nl-ext-tplanes",
          "--rlimit-per=" + std::to_string(limits::SolverEffort)};
}

bool Solver::Impl::start() {
  int Ends[2];
  int Status =
      socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, Ends) ? errno : 0;
  if (Status == 0) {
    std::vector<std::string> Words = commandFor(Program);
    std::vector<char *> Argv;
    Argv.reserve(Words.size() + 1);
    for (std::string &Word : Words)
      Argv.push_back(Word.data());
    Argv.push_back(nullptr);

    posix_spawn_file_actions_t Actions;
    posix_spawn_file_actions_init(&Actions);
    posix_spawn_file_actions_adddup2(&Actions, Ends[1], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&Actions, Ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&Actions, STDERR_FILENO, "/dev/null",
                                     O_WRONLY, 0);
    Status =
        posix_spawnp(&Child, Argv[0], &Actions, nullptr, Argv.data(), environ);
    posix_spawn_file_actions_destroy(&Actions);
    close(Ends[1]);
    Channel = Ends[0];
  }
  if (Status == 0)
    return true;
  Child = -1;
  stop();
  Failure = "cannot run the solver '" + Program + "': " + std::strerror(Status);
  return false;
}

void Solver::Impl::stop() {
  if (Channel >= 0)
    close(Channel);
  if (Child > 0) {
    kill(Child, SIGKILL);
    waitpid(Child, nullptr, 0);
  }
  Child = Channel = -1;
}

bool Solver::Impl::exchange(llvm::StringRef Request, std::string &Reply) {
  constexpr size_t LongestReply = 4096;
  while (!(llvm::StringRef(Reply).contains(EndMark) && Reply.back() == '\n')) {
    pollfd Wait{Channel, short(Request.empty() ? POLLIN : POLLIN | POLLOUT), 0};
    int Ready = poll(&Wait, 1, limits::SolverSeconds * 1000);
    if (Ready < 0 && errno == EINTR)
      continue;
    if (Ready <= 0 || Reply.size() > LongestReply)
      return false;
    if (Wait.revents == POLLOUT) {
      ssize_t Sent = send(Channel, Request.data(), Request.size(),
                          MSG_NOSIGNAL | MSG_DONTWAIT);
      if (Sent < 0)
        return false;
      Request = Request.drop_front(Sent);
      continue;
    }
    char Buffer[256];
    ssize_t Received = recv(Channel, Buffer, sizeof Buffer, 0);
    if (Received <= 0)
      return false;
    Reply.append(Buffer, Received);
  }
  return true;
}

Solver::Answer Solver::Impl::ask(const std::string &Script) {
  // cvc5 grows and slows down with each query, despite the resets.
  constexpr unsigned QueriesPerProcess = 200;
  if (++Asked % QueriesPerProcess == 0)
    stop();
  if (!Failure.empty() || (Child < 0 && !start()))
    return Answer::Unknown;
  // The reset keeps an answer from depending on earlier queries.
  std::string Reply;
  if (!exchange(Script + "(echo \"" + EndMark.str() + "\")\n(reset)\n",
                Reply)) {
    stop();
    return Answer::Unknown;
  }
  auto [First, Rest] = llvm::StringRef(Reply).split('\n');
  if (Rest.trim("\"\n") != EndMark)
    return Answer::Unknown;
  if (First == "unsat")
    return Answer::Unsat;
  return First == "sat" ? Answer::Sat : Answer::Unknown;
}

/// An answer does not say how much work it took, so the effort is raised in
/// steps, and each that falls short is charged. Empty if the work runs out.
std::optional<Solver::Answer>
Solver::Impl::askInSteps(const std::string &Script) {
  for (unsigned Part : {8, 4, 2, 1}) {
    unsigned Effort = limits::SolverEffort / Part;
    std::string Option = isZ3(Program)
                             ? ":rlimit " + std::to_string(Effort * Z3Units)
                             : ":rlimit-per " + std::to_string(Effort);
    Answer Found =
        ask((llvm::Twine("(set-option ") + Option + ")\n" + Script).str());
    WorkLimit::charge(work::Query + work::QueryByte * Script.size());
    if (Found != Answer::Unknown)
      return Found;
    WorkLimit::charge(work::SolverEffort * Effort);
    if (WorkLimit::isReached())
      return std::nullopt;
  }
  return Answer::Unknown;
}

Solver::Solver(std::string Program) : Self(std::make_unique<Impl>()) {
  Self->Program = std::move(Program);
  // Few proofs start the solver, so a mistyped name could go unnoticed for
  // long. The default is missed only once it is needed.
  if (Self->Program == "cvc5")
    return;
  llvm::ErrorOr<std::string> Found =
      llvm::sys::findProgramByName(Self->Program);
  if (!Found || !llvm::sys::fs::can_execute(*Found))
    Self->Failure =
        "cannot run the solver '" + Self->Program + "': no such program";
}

Solver::~Solver() { Self->stop(); }

Solver::Answer Solver::check(const std::string &Problem) {
  ++Self->Queries;
  bool NamesLogic = llvm::StringRef(Problem).starts_with("(set-logic");
  std::string Script =
      (NamesLogic ? "" : "(set-logic ALL)\n") + Problem + "\n(check-sat)\n";
  auto [Entry, IsNew] = Self->Answers.try_emplace(Script, Answer::Unknown);
  WorkLimit::charge(work::EncodedByte * Script.size());
  if (IsNew) {
    std::optional<Answer> Found =
        WorkLimit::isSet() ? Self->askInSteps(Script) : Self->ask(Script);
    if (!Found) {
      Self->Answers.erase(Entry);
      return Answer::Unknown;
    }
    Entry->second = *Found;
    if (Entry->second == Answer::Unsat && Self->Listener)
      Self->Listener(Script);
  }
  return Entry->second;
}

const std::string &Solver::failure() const { return Self->Failure; }

unsigned Solver::queries() const { return Self->Queries; }

void Solver::onRefuted(std::function<void(const std::string &)> Listener) {
  Self->Listener = std::move(Listener);
}

} // namespace loopcert
