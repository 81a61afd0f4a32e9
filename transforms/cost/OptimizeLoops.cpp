// What the compiler's own loop optimizer does, from the inner loops outward.

#include "transforms/cost/Assembly.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms::cost {

/// A store that is more iterations back has reached the cache.
static constexpr int64_t MaxDistance = 8;

namespace {
class LoopOptimizer {
public:
  LoopOptimizer(Assembly &Code, unsigned LoopIndex);
  void run();

private:
  bool isClobbered(Id Access, llvm::ArrayRef<Id> By,
                   std::optional<Id> Except = {}) const;
  bool isInvariant(Id Index) const;
  void hoist(Id Index);
  void findStrides();
  void linkToEarlierStore(Id Load);
  void stepPointers();

  Assembly &Code;
  unsigned LoopIndex;
  Loop &Own;
  /// Of the loops in it too.
  std::vector<Id> Loads, Stores;
  bool HasCall = false;
};
} // namespace

LoopOptimizer::LoopOptimizer(Assembly &Code, unsigned LoopIndex)
    : Code(Code), LoopIndex(LoopIndex), Own(Code.Loops[LoopIndex]) {
  for (Id Index = Own.Begin; Index < Own.End; ++Index) {
    const Instruction &Next = Code[Index];
    HasCall |= Next.Kind == Opcode::Call;
    if (Next.Memory)
      (Next.Kind == Opcode::Store ? Stores : Loads).push_back(Index);
  }
}

/// Whether one of \p By may touch the cell of \p Access, in any iteration.
bool LoopOptimizer::isClobbered(Id Access, llvm::ArrayRef<Id> By,
                                std::optional<Id> Except) const {
  const Instruction &Cell = Code[Access];
  return HasCall || llvm::any_of(By, [&](Id Other) {
           bool IsOwn = Except && Code[Other].Memory->Address ==
                                      Code[*Except].Memory->Address;
           return !IsOwn && Other != Access && Code.mayAlias(Cell, Code[Other]);
         });
}

bool LoopOptimizer::isInvariant(Id Index) const {
  const Instruction &Next = Code[Index];
  static const Opcode Pinned[] = {Opcode::Phi, Opcode::Store, Opcode::Branch,
                                  Opcode::Jump, Opcode::Call};
  if (llvm::is_contained(Pinned, Next.Kind) || Next.Depth >= Own.Depth ||
      llvm::any_of(Next.Operands, [&](Id Operand) {
        return Code.isWithin(Operand, LoopIndex);
      }))
    return false;
  // What may trap moves only if every iteration reaches it.
  bool IsCertain = Next.Frequency > 0.99;
  if (!Next.Memory)
    return IsCertain || (Next.Kind != Opcode::Divide && !Next.Ty.isFloat());
  const Root &From = Code[Next.Memory->Base].From;
  bool IsNamed = From.Kind == Root::Named;
  return (IsCertain || IsNamed) &&
         ((IsNamed && From.Obj->ReadOnly) || !isClobbered(Index, Stores));
}

void LoopOptimizer::hoist(Id Index) {
  Code[Index].Loop = Own.Parent;
  Code[Index].Frequency = Own.Frequency;
}

/// Restates each address as its value in the first iteration, with a stride.
void LoopOptimizer::findStrides() {
  for (Id Index : Code.bodyOf(LoopIndex))
    if (std::optional<MemoryOperand> &Memory = Code[Index].Memory)
      if (auto Walk = Code.progressionOf(Memory->Address, LoopIndex)) {
        Memory->Address = Walk->Start;
        Memory->Stride = Walk->Stride;
      }
}

/// How many iterations after \p Store the \p Load reads its cell; 0 for never.
static unsigned distanceOf(const MemoryOperand &Store,
                           const MemoryOperand &Load) {
  if (Store.Base != Load.Base || !Store.Stride || Store.Stride != Load.Stride)
    return 0;
  Polynomial Gap = Store.Address - Load.Address;
  for (int64_t Distance = 1; Distance <= MaxDistance; ++Distance)
    if (Gap == *Store.Stride * Distance)
      return Distance;
  return 0;
}

/// Finds a recurrence through memory, which the compiler may keep in a
/// register.
void LoopOptimizer::linkToEarlierStore(Id Load) {
  Instruction &Read = Code[Load];
  if (Read.Loop != LoopIndex || Read.Operands.size() > 1)
    return;
  for (Id Store : Stores)
    if (unsigned Distance = distanceOf(*Code[Store].Memory, *Read.Memory);
        Distance > 0 && (!Read.Carried || Distance <= Read.Distance)) {
      Read.Carried = Store;
      Read.Distance = Distance;
    }
  // A store that walks over the cell now and then makes the processor hold the
  // load back.
  if (Read.Memory->Stride == Polynomial(0) && !Read.Carried &&
      llvm::any_of(Stores, [&](Id Store) {
        return Code[Store].Memory->Base == Read.Memory->Base &&
               Code.mayAlias(Code[Store], Read);
      }))
    Read.Extra += 2;
  if (!Read.Carried || Read.Distance > 1 || !Code.Compiler.OptimizesLoops)
    return;
  Id Store = *Read.Carried;
  if (Code[Store].Frequency < 0.99 || isClobbered(Load, Stores, Store))
    return;
  bool Sinks =
      Read.Memory->Stride == Polynomial(0) && !isClobbered(Store, Loads, Store);
  // It gives up on an array that the loop also reads at a varying distance.
  bool ReadsBeside = llvm::any_of(Loads, [&](Id Other) {
    const MemoryOperand &Cell = *Code[Other].Memory;
    return Cell.Base == Read.Memory->Base && Cell.Stride != Read.Memory->Stride;
  });
  if (!Sinks && (!Code.Compiler.OptimizesMemory || ReadsBeside))
    return;
  Read.Kind = Opcode::Phi;
  Read.Carried = Code[Store].Operands[0];
  Read.Operands.clear();
  if (Sinks)
    for (Id Other : Stores)
      if (Code[Other].Memory->Address == Read.Memory->Address)
        hoist(Other);
}

/// An address with a stride needs no arithmetic but a share of one addition.
void LoopOptimizer::stepPointers() {
  std::vector<Polynomial> Starts, Steps;
  for (Id Index : Code.bodyOf(LoopIndex)) {
    Instruction &Access = Code[Index];
    if (!Access.Memory || !Access.Memory->Stride ||
        Access.Kind == Opcode::Phi || *Access.Memory->Stride == Polynomial(0))
      continue;
    const MemoryOperand &Memory = *Access.Memory;
    // A simpler optimizer leaves a part of a subscript's arithmetic.
    const Instruction &Address = Code[Access.Operands.back()];
    if (!Code.Compiler.OptimizesMemory && Address.Kind == Opcode::Simple &&
        Address.Count > 0)
      Access.Extra += 0.5;
    Access.Operands.back() = Memory.Base;
    if (llvm::none_of(Starts, [&](const Polynomial &Start) {
          return smallConstant(Start - Memory.Address).has_value();
        }))
      Starts.push_back(Memory.Address);
    // One scaled index serves every array that is walked cell by cell.
    std::optional<int64_t> Bytes = smallConstant(*Memory.Stride);
    Polynomial Step = Bytes == Access.Ty.bytes() ? 1 : *Memory.Stride;
    if (!llvm::is_contained(Steps, Step))
      Steps.push_back(Step);
  }
  Own.Pointers = Starts.size();
  Own.PointerSteps = Steps.empty() ? 0 : Steps.size() - 1;
  Own.Overhead += double(Starts.size());
}

void LoopOptimizer::run() {
  if (Code.Compiler.OptimizesLoops)
    for (Id Index : Code.bodyOf(LoopIndex))
      if (isInvariant(Index))
        hoist(Index);
  findStrides();
  if (Own.IsInnermost)
    for (Id Load : Loads)
      linkToEarlierStore(Load);
  if (Code.Compiler.OptimizesLoops)
    stepPointers();
}

static void markLive(Assembly &Code) {
  std::vector<Id> Pending;
  for (auto [Index, Next] : llvm::enumerate(Code.Instructions)) {
    Next.IsLive = false;
    if (Next.IsNeeded)
      Pending.push_back(Index);
  }
  while (!Pending.empty()) {
    Instruction &Next = Code[Pending.back()];
    Pending.pop_back();
    if (std::exchange(Next.IsLive, true))
      continue;
    llvm::append_range(Pending, Next.Operands);
    if (Next.Carried)
      Pending.push_back(*Next.Carried);
  }
}

void optimizeLoops(Assembly &Code) {
  for (unsigned Index = Code.Loops.size() - 1; Index > 0; --Index)
    LoopOptimizer(Code, Index).run();
  markLive(Code);
}

} // namespace loopcert::transforms::cost
