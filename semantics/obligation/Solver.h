// The SMT solver, as a child process that reads SMT-LIB.

#ifndef LOOPCERT_SEMANTICS_OBLIGATION_SOLVER_H
#define LOOPCERT_SEMANTICS_OBLIGATION_SOLVER_H

#include <functional>
#include <memory>
#include <string>

namespace loopcert {

/// One for each thread. The process starts with the first query.
class Solver {
public:
  enum class Answer { Unsat, Sat, Unknown };

  /// \p Program is cvc5 or z3, as a path or a name on PATH.
  explicit Solver(std::string Program = "cvc5");
  ~Solver();

  /// \p Problem is declarations and assertions, without check-sat. The effort
  /// is bounded. A solver that dies or hangs answers Unknown.
  Answer check(const std::string &Problem);

  /// Not empty once the program could not be started. That is an error of the
  /// run, not a verdict on a loop.
  const std::string &failure() const;
  /// Calls of check so far.
  unsigned queries() const;
  /// Receives each query that was Unsat, as a whole SMT-LIB script.
  void onRefuted(std::function<void(const std::string &)> Listener);

private:
  struct Impl;
  std::unique_ptr<Impl> Self;
};

} // namespace loopcert

#endif
