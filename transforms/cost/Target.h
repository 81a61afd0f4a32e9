// What a profile stands for, as data: the compilers that will read the
// rewritten text, the processor that will run it, and how far the text may
// grow.

#ifndef LOOPCERT_TRANSFORMS_COST_TARGET_H
#define LOOPCERT_TRANSFORMS_COST_TARGET_H

#include "transforms/cost/Profile.h"
#include <string>
#include <vector>

namespace loopcert::transforms {

/// What a C compiler does to a loop by itself.
struct CompilerModel {
  llvm::StringRef Name;
  enum class Storage { Stack, StackUnlessDeclaredRegister, Registers };
  Storage Variables = Storage::Registers;
  /// It moves a loop's test to the bottom, so that an iteration jumps once.
  bool RotatesLoops = true;
  /// It computes an expression once, and drops what nothing reads.
  bool Simplifies = true;
  /// It hoists invariants, steps pointers, and turns a small `if` into a
  /// conditional move.
  bool OptimizesLoops = false;
  /// It tells accesses apart by their types, and keeps a stored value in a
  /// register for the next iteration.
  bool OptimizesMemory = false;
  /// The most operations that it makes of a loop by unrolling it in full.
  unsigned UnrolledSize = 0;
  enum class Vectorizer {
    None,
    /// Only where that takes no overlap test and no remainder loop.
    WhereFree,
    Full,
  };
  Vectorizer Vectorizes = Vectorizer::None;
  /// The overlap tests that it makes for one loop.
  unsigned OverlapTests = 0;
  /// How many of them may be between two written rows of one array.
  unsigned WrittenRowTests = 0;
};

llvm::ArrayRef<CompilerModel> compilerModels();

/// An out-of-order core. Times are in cycles.
struct Processor {
  double IssueWidth = 4, LoadsPerCycle = 2.5, StoresPerCycle = 1.5,
         FloatsPerCycle = 2.5;
  /// From the operands to the result.
  double MultiplyLatency = 3, DivideLatency = 14, FloatLatency = 3.5,
         LoadLatency = 4;
  /// From a store to a load of the same cell.
  double IntegerForwarding = 3, FloatForwarding = 8;
  /// What each of these adds to an iteration, on average.
  double TakenJump = 0.4, DataBranch = 1.2, Call = 5, Divide = 3.5,
         CacheMiss = 3;
  /// For leaving a loop, which is often mispredicted.
  double LoopExit = 4;
  /// The instructions that can be under way at once.
  double Window = 160;
  /// Of each kind, integer and floating, that a loop has for its values.
  unsigned Registers = 13;
  /// The walks along memory that it follows at once.
  unsigned PrefetchedStreams = 8;
  unsigned VectorBytes = 16, CacheLineBytes = 64;
};

/// How far the text may grow and change. Sizes are in operations.
struct Limits {
  /// For messages: " under the 'size' profile".
  std::string Source;
  unsigned UnrollTrips = 0, UnrollTripsWithCalls = 0, UnrolledSize = 0;
  /// The copies of one written loop, and their size together.
  unsigned UnswitchCopies = 0, UnswitchedSize = 0;
  /// Of a partly unrolled body: as plain copies, and laid out for vectors.
  unsigned PartlyUnrolledSize = 0, PackedSize = 0;
  /// For one loop, by one check.
  unsigned NewVariables = 32;
  bool MayGrow = true;
  /// People will maintain the result, so it must stay close to what they wrote.
  bool IsForPeople = false;
  /// Every legal rewrite is wanted, even one that reads badly or gains nothing.
  bool IsExhaustive = false;

  // These hold under every profile.

  /// A larger or deeper loop is declined at once.
  static constexpr unsigned LoopSize = 20000, LoopDepth = 16;
  /// The iterations that unrolling follows, in the hope that they fold away.
  static constexpr unsigned FoldedTrips = 256;
  /// The size of all the copies of one written loop together.
  static constexpr unsigned TotalSize = 4096;
};

struct CostTarget {
  /// A rewrite must gain under one of them, and lose under none.
  std::vector<CompilerModel> Compilers;
  Processor Machine;
  Limits Growth;
  /// How many times faster a nest must be expected to run.
  double Margin = 1.1;
  /// The checks whose results do not suit the profile.
  std::vector<llvm::StringRef> Excluded;
};

/// \p Compiler, if it names a model, stands in for the profile's compilers.
CostTarget targetFor(Profile Goal, llvm::StringRef Compiler = "");

} // namespace loopcert::transforms

#endif
