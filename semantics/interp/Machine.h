// What the two interpreters share: the state, the evaluation of expressions,
// and the effect of a statement that has no control flow.

#ifndef LOOPCERT_SEMANTICS_INTERP_MACHINE_H
#define LOOPCERT_SEMANTICS_INTERP_MACHINE_H

#include "semantics/interp/Behaviour.h"
#include "semantics/obligation/WorkLimit.h"

#include <set>

namespace loopcert::interp {

/// The variables that are set.
using Variables = llvm::SmallDenseMap<VarId, Value, 32>;

struct State {
  Variables Vars;
  Memory Mem;
  Oracle Environment;
  bool operator==(const State &Other) const;
};

/// One run. An operation that cannot go on returns false or nothing; halted()
/// then gives the behaviour.
class Machine {
public:
  Machine(const Function &F, World &Input, Variables Start, uint64_t Fuel);

  std::optional<Value> evaluate(const Expr &E);
  /// The paper's istrue and isfalse.
  std::optional<bool> test(const Expr &Condition);
  /// The kid at which a Switch starts; past the last if there is none.
  std::optional<size_t> selectArm(const Stmt &Switch);
  /// The Ending of a Return.
  std::optional<Ending> returning(const Stmt &Return);

  bool assign(const Stmt &S);
  void unset(const Stmt &S) { Now.Vars.erase(*S.Var); }
  bool store(const Stmt &S);
  bool refresh(const Stmt &S);
  /// Emits one event.
  bool call(const Stmt &S);
  bool transfer(const Stmt &S, llvm::ArrayRef<TypedValue> Args);

  bool spendFuel() {
    if (Fuel == 0 || WorkLimit::isReached())
      return false;
    WorkLimit::charge(1);
    --Fuel;
    return true;
  }
  /// Ends the run: what it did after event \p Start, it will do for ever.
  void divergeFrom(size_t Start) { CycleStart = Start; }

  /// Each of these ends the run.
  Behaviour terminated(Ending Way);
  Behaviour halted();

  const Function &F;
  World &Input;
  State Now;
  std::vector<Event> Emitted;
  uint64_t Fuel;
  /// The variables that belong to the final state, unless it returns.
  std::set<VarId> Outputs;
  /// It is a whole function, so that to reach its end is to return.
  bool EndReturns = false;

private:
  std::nullopt_t goWrong(const std::string &Why, const Provenance &Where);
  std::optional<Value> evaluateConditional(const Expr &E);
  std::optional<Value> apply(const Expr &E, llvm::ArrayRef<Value> Args);
  std::optional<Value> applyToPointers(const Expr &E,
                                       llvm::ArrayRef<Value> Args);
  std::optional<Value> movePointer(const Expr &E, llvm::ArrayRef<Value> Args);
  std::optional<Value> subtractPointers(const Expr &E,
                                        llvm::ArrayRef<Value> Args);
  Value applyOpaque(const Expr &E, llvm::ArrayRef<Value> Args);
  Block *access(const Value &Address, Type Ty, const Access &How, bool Stores,
                const Provenance &Where);
  void setVariable(VarId Var, Value V);
  void expose(Type Ty, const Value &V);

  std::string Fault;
  std::optional<size_t> CycleStart;
};

/// Finds a state that comes twice, by keeping one at ever longer intervals.
/// Control is whatever else decides how the run goes on.
template <typename Control> class RepeatDetector {
public:
  /// If so, the machine has diverged.
  bool repeats(Machine &M, const Control &Where) {
    if (Kept && Kept->Where == Where && Kept->Then == M.Now) {
      M.divergeFrom(Kept->Events);
      return true;
    }
    if (++Visits == NextKept) {
      Kept.reset(new Snapshot{Where, M.Now, M.Emitted.size()});
      NextKept *= 2;
    }
    return false;
  }

private:
  struct Snapshot {
    Control Where;
    State Then;
    size_t Events;
  };
  std::unique_ptr<Snapshot> Kept;
  /// Most loops end before a copy of the state is worth making.
  uint64_t Visits = 0, NextKept = 32;
};

} // namespace loopcert::interp

#endif
