// A guess at the instructions that a compiler makes of a statement. The
// estimate follows a compiler's own stages, which are declared at the end.
// Nothing here is ever run or printed, so an error costs speed and nothing
// else.

#ifndef LOOPCERT_TRANSFORMS_COST_ASSEMBLY_H
#define LOOPCERT_TRANSFORMS_COST_ASSEMBLY_H

#include "transforms/analysis/Algebra.h"
#include "transforms/analysis/Surroundings.h"
#include "transforms/cost/CostModel.h"
#include "llvm/ADT/SmallVector.h"

namespace loopcert::transforms::cost {

/// An index into Assembly::Instructions. It is also the variable that stands
/// for that instruction's result in a Polynomial.
using Id = VarId;

enum class Opcode : uint8_t {
  /// A value that costs nothing: an input, a constant, or a join of paths.
  Free,
  /// The value of a variable at the top of a loop.
  Phi,
  Move,
  Simple,
  Multiply,
  Divide,
  Float,
  Load,
  Store,
  /// A jump that depends on a test.
  Branch,
  /// A jump that is nearly always taken, as at the bottom of a loop.
  Jump,
  Call,
};

struct MemoryOperand {
  /// In bytes. It includes the variable Base.
  Polynomial Address;
  Id Base = 0;
  std::string Tag;
  /// What each iteration of its loop adds to Address; empty if that varies.
  std::optional<Polynomial> Stride;
};

struct Instruction {
  Opcode Kind = Opcode::Free;
  Op Operator = Op::Const;
  Type Ty;
  /// The address comes last, for an instruction that has Memory.
  llvm::SmallVector<Id, 3> Operands;
  /// Empty for the load or store of a variable that lives on the stack.
  std::optional<MemoryOperand> Memory;

  /// The loop that runs it, and how often in each iteration.
  unsigned Loop = 0;
  double Frequency = 1;
  /// The depth of the innermost loop in which its value changes, if no store
  /// changes what it loads.
  unsigned Depth = 0;

  /// Of an integer or a pointer, over the results of other instructions.
  Polynomial Value;
  /// Values that it does not exceed.
  std::vector<Polynomial> UpperBounds;
  /// The compiler knows the value too.
  bool IsConstant = false;
  /// The pointer that it is derived from, and where that one comes from.
  Id Base = 0;
  Root From;
  /// Of an induction variable, or of its value after its loop.
  std::optional<Polynomial> Stride;

  /// Of a Phi or a Load: it gets the value that this instruction had so many
  /// iterations earlier.
  std::optional<Id> Carried;
  unsigned Distance = 1;

  /// It is what a variable that the statement assigns holds on entry.
  bool StartsChain = false;
  /// It is run for its effect, or code after the statement reads it.
  bool IsNeeded = false;
  bool IsLive = false;
  /// How many machine instructions it stands for: a fraction in a vector.
  double Count = 1;
  /// Further ones beside it, as for moving values into a vector.
  double Extra = 0;
};

struct Loop {
  unsigned Parent = 0, Depth = 0;
  /// How often each iteration of Parent enters it.
  double Frequency = 1;
  /// The instructions that it and the loops in it started with.
  Id Begin = 0, End = 0;
  bool IsInnermost = true;

  /// The operands of its test's `&&`.
  std::vector<Id> Tests;
  bool TestsFirst = true;
  /// As in LoopNote.
  double Share = 1;
  bool ExitsEarly = false;
  /// Subscripts, each with the length of its array.
  std::vector<std::pair<Id, int64_t>> Subscripts;

  double Trips = 1;
  bool IsTripCountConstant = false;
  /// An induction variable decides when it ends.
  bool IsCounted = false;

  /// The pointers that the compiler steps, and the additions that that takes.
  unsigned Pointers = 0, PointerSteps = 0;
  /// The compiler has unrolled a loop in it, and may well vectorize the copies.
  bool HoldsCopies = false;
  /// The iterations that one vector instruction covers.
  unsigned Lanes = 1;
  /// The instructions that the compiler adds before and after it.
  double Overhead = 0;
};

struct Assembly {
  const Surroundings &Ctx;
  const CompilerModel &Compiler;
  std::vector<Instruction> Instructions;
  /// Each comes before those in it. The first is the whole statement, run once.
  std::vector<Loop> Loops;

  Instruction &operator[](Id Index) { return Instructions[Index]; }
  const Instruction &operator[](Id Index) const { return Instructions[Index]; }

  /// The instructions that a loop runs itself, in order.
  std::vector<Id> bodyOf(unsigned LoopIndex) const;
  /// Whether that loop, or one in it, runs the instruction.
  bool isWithin(Id Index, unsigned LoopIndex) const;
  /// Whether the compiler must fear that two accesses overlap.
  bool mayAlias(const Instruction &A, const Instruction &B) const;

  /// A value as Start + Stride * iteration.
  struct Progression {
    Polynomial Start, Stride;
  };
  /// Empty unless \p Value changes by the same amount in each iteration.
  std::optional<Progression> progressionOf(const Polynomial &Value,
                                           unsigned LoopIndex) const;
};

/// The instructions that one vector's worth of \p Scalar takes; 0 if vectors
/// cannot do it.
double vectorInstructions(const Assembly &Code, const Instruction &Scalar);

/// Translates \p S, with the simplifications that need no view of a whole loop.
Assembly selectInstructions(const StmtRef &S, const Surroundings &Ctx,
                            const CompilerModel &Compiler);
/// Finds the induction variables of a loop that is complete, and its trips.
void findTripCount(Assembly &Code, unsigned LoopIndex);
/// Hoists invariants, steps pointers, and finds which instructions are live.
void optimizeLoops(Assembly &Code);
/// Vectorizes whole loops, and packs the stores of the others.
void vectorize(Assembly &Code, const Processor &Machine);
void packStores(Assembly &Code, unsigned LoopIndex, const Processor &Machine);
Cycles countCycles(const Assembly &Code, const Processor &Machine);

} // namespace loopcert::transforms::cost

#endif
