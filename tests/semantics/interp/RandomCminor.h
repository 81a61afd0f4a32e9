// Seeded random Cminor programs, and ways to run them.

#ifndef LOOPCERT_TESTS_SEMANTICS_INTERP_RANDOMCMINOR_H
#define LOOPCERT_TESTS_SEMANTICS_INTERP_RANDOMCMINOR_H

#include "semantics/interp/BigStep.h"
#include "semantics/interp/SmallStep.h"

namespace loopcert::test {

using namespace interp;

/// What a random statement may do.
struct Allow {
  bool Calls = true;
  /// Return and Goto.
  bool Jumps = true;
};

/// Writes Cminor text over the parameters a, b, c, d (i32) and p, the counter
/// n, which it only reads, and the objects g, t, put and get.
class RandomCminor {
public:
  explicit RandomCminor(uint64_t Seed) : Roll(Seed) {}

  std::string expression(unsigned Depth = 2);
  /// Call it at most once with jumps: its labels are always the same.
  std::string statement(unsigned Depth, Allow May = {});
  Dice Roll;

private:
  std::string variable();
  std::string address(unsigned Depth);
  std::string simple();
  std::string compound(unsigned Depth);
  std::string nested(unsigned Depth);
  std::string loop(unsigned Depth);

  Allow Allowed;
  unsigned Blocks = 0, Labels = 0;
};

/// The function with the names above and this body.
Function programWith(const std::string &Body);
Function randomProgram(uint64_t Seed);

/// One input. It outlives the behaviours that it gives.
class Bench {
public:
  static constexpr uint64_t Fuel = 6000;

  explicit Bench(uint64_t Seed);
  Bench(const Bench &) = delete;

  /// All variables belong to the final state.
  Machine machine(const Function &F, uint64_t Steps = Fuel);
  Behaviour smallStep(const Function &F, uint64_t Steps = Fuel) {
    return runSmallStep(machine(F, Steps), *F.Body);
  }
  Behaviour bigStep(const Function &F, uint64_t Steps = Fuel) {
    return runBigStep(machine(F, Steps), *F.Body);
  }
  /// Under several oracles, the same for each program.
  Behaviours behaviours(const Function &F, bool Big = false);

  Hints Code;
  World Input;
};

bool allComplete(const Behaviours &All);

/// Counts the kinds of behaviour that a test has met.
struct Census {
  unsigned Terminating = 0, Silent = 0, Reactive = 0, Wrong = 0;
  void add(const Behaviour &B);
  /// Fails the test unless each kind came up.
  void expectEveryKind() const;
};

} // namespace loopcert::test

#endif
