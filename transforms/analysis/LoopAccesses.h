// What one iteration of a loop reads, writes and steps.

#ifndef LOOPCERT_TRANSFORMS_SCALAR_LAP_H
#define LOOPCERT_TRANSFORMS_SCALAR_LAP_H

#include "transforms/rewrite/LoopEditor.h"

namespace loopcert::scalar {

/// `Var += Amount`; a pointer moves by that many elements.
struct Stride {
  VarId Var = 0;
  int64_t Amount = 0;
  /// It wraps around, where it would otherwise go wrong.
  bool Wraps = false;
};
std::optional<Stride> matchStride(const StmtRef &Assign);

/// Tells \p Facts the ranges that variables have in the body of the loop.
void assumeRanges(const LoopShape &Shape, Algebra &Facts);

/// A load or a store in the loop.
struct Touch : MemoryAccess {
  /// Null for a store.
  ExprRef Load;
  Location Where;
  /// Its index in Frame::statements; empty in the test or the step.
  std::optional<unsigned> Statement;
  /// It happens whenever its statement starts, before any call or jump.
  bool OpensStatement = false;
  /// It happens whenever an iteration starts, before any call or jump.
  bool OpensLap = false;
  /// It happens in each iteration that another follows.
  bool InEveryLap = false;

  bool isStore() const { return !Load; }
  bool isSameCell(const Touch &Other) const;
};

class Lap {
public:
  explicit Lap(const Frame &Loop);

  /// In the order in which they happen.
  const std::vector<Touch> &touches() const { return Touches; }
  bool hasCalls() const { return Call != nullptr; }
  /// Whether it stores to an array, and loads from it at a distance that is
  /// neither constant nor up to the data.
  bool worksInPlace() const;
  Algebra &algebra() { return Math; }

  /// Whether two accesses of one iteration never overlap. The variables in the
  /// address of \p A must not change between them.
  bool areApart(const MemoryAccess &A, const MemoryAccess &B, bool UseTags,
                Assumptions &Assumes);
  /// Why the value of \p E may differ between iterations; empty if it cannot.
  std::string whyVaries(const ExprRef &E, Assumptions &Assumes);
  /// Why something other than \p Own may write \p Cell; empty if nothing does.
  std::string whyClobbered(const MemoryAccess &Cell,
                           llvm::function_ref<bool(const Touch &)> Own,
                           Assumptions &Assumes);
  /// What each iteration adds to \p Value; empty unless that is invariant.
  std::optional<Polynomial> strideOf(const Polynomial &Value,
                                     Assumptions &Assumes);

private:
  struct Progress {
    std::optional<unsigned> Statement;
    bool StatementMayEnd = false, LapMayEnd = false, MayContinue = false;
  };
  void survey(const StmtRef &S, unsigned Blocks, bool IsConditional);
  void survey(const ExprRef &E, bool IsConditional);
  void add(const MemoryAccess &Cell, const ExprRef &Load, bool IsConditional);

  const Frame &Loop;
  Algebra Math;
  std::vector<Touch> Touches;
  std::set<VarId> Written;
  std::set<std::string> Renewed;
  /// The integers that only the step changes, by a constant that never wraps.
  std::map<VarId, int64_t> Counters;
  StmtRef Call;
  Progress Now;
};

/// Whether \p Body can leave its loop for another place than the code after it.
/// A `return` counts only with \p CountsReturn.
bool jumpsAway(const StmtRef &Body, bool CountsReturn);

} // namespace loopcert::scalar

#endif
