// An iteration takes as long as its busiest unit or its longest recurrence,
// whichever is more, and a loop as long as all its iterations.

#include "transforms/cost/Assembly.h"
#include "llvm/ADT/STLExtras.h"
#include <cmath>

namespace loopcert::transforms::cost {

/// The share of a smaller bound that still shows beside the largest.
static constexpr double Overlap = 0.2;
/// So many lines of a column stay in the nearest cache, whatever its stride.
static constexpr double CachedLines = 64;

namespace {
class LoopTimer {
public:
  LoopTimer(const Assembly &Code, unsigned LoopIndex, const Processor &Machine);
  /// Of one iteration, without the loops in it.
  double cycles() const;

private:
  double instructions() const;
  double spills() const;
  double throughput() const;
  double stalls() const;
  double cacheLines() const;
  double latencyOf(const Instruction &Next) const;
  double longestChain() const;
  double recurrence() const;

  const Assembly &Code;
  unsigned LoopIndex;
  const Loop &Own;
  const Processor &Machine;
  std::vector<Id> Body;
  std::map<Opcode, double> Counts;
};
} // namespace

LoopTimer::LoopTimer(const Assembly &Code, unsigned LoopIndex,
                     const Processor &Machine)
    : Code(Code), LoopIndex(LoopIndex), Own(Code.Loops[LoopIndex]),
      Machine(Machine), Body(Code.bodyOf(LoopIndex)) {
  llvm::erase_if(Body, [&](Id Index) { return !Code[Index].IsLive; });
  for (unsigned Kind = 0; Kind <= unsigned(Opcode::Call); ++Kind)
    Counts[Opcode(Kind)] = 0;
  for (Id Index : Body) {
    const Instruction &Next = Code[Index];
    Counts[Next.Kind] += Next.Frequency * Next.Count;
    Counts[Opcode::Simple] += Next.Frequency * Next.Extra;
    // A value that is handed on to the next iteration changes its register.
    if (Next.Kind == Opcode::Phi && Code.Compiler.Simplifies &&
        (Code[*Next.Carried].Kind == Opcode::Phi ||
         Code[*Next.Carried].Kind == Opcode::Load))
      Counts[Opcode::Move] += Next.Count;
  }
  Counts[Opcode::Free] = Counts[Opcode::Phi] = 0;
  Counts[Opcode::Simple] += double(Own.PointerSteps) / Own.Lanes;
  Counts[Opcode::Load] += spills() / Own.Lanes;
}

double LoopTimer::instructions() const {
  double Sum = 0;
  for (double Count : llvm::make_second_range(Counts))
    Sum += Count;
  // The test at the bottom and its jump are issued as one.
  return Sum - (Code.Compiler.Simplifies ? Counts.at(Opcode::Jump) / 2 : 0);
}

/// The loads of values that live through the loop and find no register.
double LoopTimer::spills() const {
  if (Code.Compiler.Variables != CompilerModel::Storage::Registers ||
      LoopIndex == 0 || !Own.IsInnermost)
    return 0;
  std::set<Id> Held;
  for (Id Index : Body) {
    const Instruction &Next = Code[Index];
    if (Next.Kind == Opcode::Phi) {
      Held.insert(Index);
      continue;
    }
    bool IsStepped = Own.Pointers > 0 && Next.Memory && Next.Memory->Stride;
    for (Id Operand : llvm::drop_end(Next.Operands, IsStepped))
      if (Code[Operand].Loop != LoopIndex &&
          (!Code[Operand].IsConstant || Code[Operand].Ty.isFloat()))
        Held.insert(Operand);
  }
  double Floats = 0;
  for (Id Index : Held)
    Floats += Code[Index].Ty.isFloat() ? std::min(Code[Index].Count, 1.0) : 0;
  double Integers =
      double(Own.Pointers) + double(llvm::count_if(Held, [&](Id Index) {
        return !Code[Index].Ty.isFloat();
      }));
  // A call keeps only a few integer registers.
  bool Calls = Counts.at(Opcode::Call) >= 0.5;
  double Registers = Machine.Registers;
  return std::max(0.0, Integers - (Calls ? Registers / 2 : Registers)) +
         std::max(0.0, Floats - (Calls ? 0 : Registers));
}

double LoopTimer::throughput() const {
  double Issue = instructions() / Machine.IssueWidth;
  double Busiest =
      std::max({Counts.at(Opcode::Load) / Machine.LoadsPerCycle,
                Counts.at(Opcode::Store) / Machine.StoresPerCycle,
                Counts.at(Opcode::Float) / Machine.FloatsPerCycle});
  return std::max(Issue, Busiest) + Overlap * std::min(Issue, Busiest);
}

/// The cache lines that an iteration is the first to touch.
double LoopTimer::cacheLines() const {
  if (LoopIndex == 0)
    return 0;
  double Walked = 0, Jumped = 0, Reused = 0, Line = Machine.CacheLineBytes;
  std::vector<const MemoryOperand *> Streams;
  for (Id Index : Body) {
    const std::optional<MemoryOperand> &Memory = Code[Index].Memory;
    if (!Memory || !Memory->Stride)
      continue;
    if (llvm::any_of(Streams, [&](const MemoryOperand *Other) {
          auto Gap = smallConstant(Other->Address - Memory->Address);
          return Gap && double(std::abs(*Gap)) < Line;
        }))
      continue;
    Streams.push_back(&*Memory);
    auto Bytes =
        double(std::abs(smallConstant(*Memory->Stride).value_or(INT32_MAX)));
    (Bytes < Line ? Walked : Jumped) +=
        Code[Index].Frequency * std::min(Bytes / Line, 1.0);
    Reused += Bytes < Line ? 0 : Code[Index].Ty.bytes() / Line;
  }
  // A walk along memory is prefetched. After a short walk down a column, the
  // next one finds the rest of each line.
  double Prefetched = Streams.size() <= Machine.PrefetchedStreams ? 0.5 : 1;
  return Walked * Prefetched +
         (Jumped * Own.Trips <= CachedLines ? Reused / 2 : Jumped);
}

double LoopTimer::stalls() const {
  double DataBranches = 0;
  for (Id Index : Body)
    if (const Instruction &Next = Code[Index];
        Next.Kind == Opcode::Branch && Next.Depth >= Own.Depth)
      DataBranches += Next.Frequency * Next.Count;
  return DataBranches * Machine.DataBranch +
         (Counts.at(Opcode::Jump) + Counts.at(Opcode::Branch) / 2) *
             Machine.TakenJump +
         Counts.at(Opcode::Call) * Machine.Call +
         Counts.at(Opcode::Divide) * Machine.Divide +
         cacheLines() * Machine.CacheMiss;
}

double LoopTimer::latencyOf(const Instruction &Next) const {
  switch (Next.Kind) {
  case Opcode::Simple:
    return std::min(Next.Count * Own.Lanes, 1.0);
  case Opcode::Multiply:
    return Machine.MultiplyLatency;
  case Opcode::Divide:
    return Machine.DivideLatency;
  case Opcode::Float:
    return Machine.FloatLatency;
  case Opcode::Load:
    if (Next.Memory && !Next.Carried && Next.Operands.size() == 1)
      return Machine.LoadLatency;
    return Next.Ty.isFloat() ? Machine.FloatForwarding
                             : Machine.IntegerForwarding;
  default:
    return 0;
  }
}

/// The operands that \p Next must wait for. A predicted branch does not hold up
/// what it chooses between.
static llvm::ArrayRef<Id> awaitedBy(const Instruction &Next) {
  return llvm::ArrayRef(Next.Operands)
      .drop_front(Next.Kind == Opcode::Move && Next.Operands.size() > 1);
}

/// A chain counts in full if it runs through either arm of an `if`.
static double weightOf(const Instruction &Next) {
  return std::min(1.0, 2.2 * Next.Frequency);
}

/// For code outside any loop: the longest chain that updates a variable. It is
/// what the recurrence of a loop becomes when that is unrolled.
double LoopTimer::longestChain() const {
  std::map<Id, double> Ready;
  double Longest = 0;
  for (Id Index : Body) {
    const Instruction &Next = Code[Index];
    if (Next.StartsChain && !Next.IsConstant)
      Ready[Index] = 0;
    for (Id Operand : awaitedBy(Next))
      if (auto Found = Ready.find(Operand); Found != Ready.end()) {
        double End = Found->second + latencyOf(Next) * weightOf(Next);
        Ready[Index] = std::max(Ready[Index], End);
        Longest = std::max(Longest, End);
      }
  }
  return Longest;
}

/// What the longest recurrence adds in each iteration.
double LoopTimer::recurrence() const {
  constexpr unsigned WarmUp = 8, Measured = 8;
  std::vector<std::vector<double>> Ready(
      WarmUp + Measured, std::vector<double>(Own.End - Own.Begin));
  auto ReadyAt = [&](unsigned Iteration, Id Index) {
    return Index < Own.Begin ? 0 : Ready[Iteration][Index - Own.Begin];
  };
  for (unsigned Now = 0; Now < WarmUp + Measured; ++Now)
    for (Id Index : Body) {
      const Instruction &Next = Code[Index];
      double Start = Next.Carried && Now >= Next.Distance
                         ? ReadyAt(Now - Next.Distance, *Next.Carried)
                         : 0;
      for (Id Operand : awaitedBy(Next))
        Start = std::max(Start, ReadyAt(Now, Operand));
      Ready[Now][Index - Own.Begin] = Start + latencyOf(Next) * weightOf(Next);
    }
  double Longest = 0;
  for (auto [Early, Late] : llvm::zip_equal(Ready[WarmUp - 1], Ready.back()))
    Longest = std::max(Longest, (Late - Early) / Measured);
  // A vector's lanes each have a chain of their own.
  bool IsThroughMemory = llvm::any_of(Body, [&](Id Index) {
    return Code[Index].Memory && Code[Index].Carried &&
           Code[Index].Distance > 1;
  });
  return IsThroughMemory ? Longest : Longest / Own.Lanes;
}

double LoopTimer::cycles() const {
  double Busy = throughput() + stalls();
  if (!Own.IsInnermost)
    return Busy;
  double Waiting = LoopIndex == 0 ? longestChain() : recurrence();
  // The chains of successive runs of a short inner loop overlap.
  if (Own.Depth > 1)
    Waiting *= std::min(1.0, Own.Trips * instructions() / Machine.Window);
  return std::max(Busy, Waiting) + Overlap * std::min(Busy, Waiting);
}

/// How many times faster than the estimate a compiler may well make a loop. Its
/// vectorizer knows many patterns, above all for short loops of known length.
static double upsideOf(const Loop &Own) {
  if (Own.HoldsCopies)
    return 4;
  if (Own.Lanes == 1)
    return 1;
  return Own.IsTripCountConstant ? 3 : 1.2;
}

Cycles countCycles(const Assembly &Code, const Processor &Machine) {
  std::vector<Cycles> Inner(Code.Loops.size());
  // Even an empty statement gets a cycle, so that ratios are defined.
  Cycles Total{1, 1};
  for (unsigned Index = Code.Loops.size(); Index-- > 0;) {
    const Loop &Own = Code.Loops[Index];
    double Exit = Index == 0                ? 0
                  : Own.IsTripCountConstant ? 1
                                            : Machine.LoopExit;
    double Itself = Own.Trips * LoopTimer(Code, Index, Machine).cycles() +
                    Own.Overhead / Machine.IssueWidth + Exit;
    Cycles &Sum = Index == 0 ? Total : Inner[Own.Parent];
    Sum.Expected +=
        Own.Frequency * (Itself + Own.Trips * Inner[Index].Expected);
    Sum.AtBest += Own.Frequency *
                  (Itself / upsideOf(Own) + Own.Trips * Inner[Index].AtBest);
  }
  return Total;
}

} // namespace loopcert::transforms::cost
