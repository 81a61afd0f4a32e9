// What the compiler's vectorizers do. A rewrite that hides a loop from them
// loses more than any scalar rewrite gains, so both texts are judged by the
// same rules.

#include "transforms/cost/Assembly.h"
#include "llvm/ADT/STLExtras.h"
#include <cmath>

namespace loopcert::transforms::cost {

using Vectorizer = CompilerModel::Vectorizer;

/// What a lane that is loaded or stored by itself costs, in instructions.
static constexpr double LaneMove = 12;

/// The instructions that one vector's worth of \p Scalar takes; 0 if vectors
/// cannot do it.
static double vectorInstructions(const Assembly &Code,
                                 const Instruction &Scalar) {
  if (Scalar.Kind == Opcode::Divide)
    return Scalar.Ty.isFloat();
  // The baseline of x86-64 has a product of shorts, and makes that of ints from
  // halves.
  if (Scalar.Kind == Opcode::Multiply)
    return Scalar.Ty.Bits > 32                             ? 0
           : Code[Scalar.Operands[0]].Operator == Op::Cast ? 2
                                                           : 7;
  if (Scalar.Operator == Op::Select)
    return Scalar.Kind == Opcode::Simple ? 3 : 0;
  return Scalar.Kind != Opcode::Branch && Scalar.Kind != Opcode::Call &&
         Scalar.Operator != Op::Opaque;
}

namespace {
/// Runs several iterations of an innermost loop in each instruction.
class LoopVectorizer {
public:
  LoopVectorizer(Assembly &Code, unsigned LoopIndex, const Processor &Machine);
  void run();

private:
  bool isReduction(Id Phi) const;
  bool isSupported(Id Index) const;
  bool chooseLanes();
  Id streamOf(Id Access) const;
  bool accessesAreIndependent();
  void widen(Instruction &Scalar) const;

  Assembly &Code;
  unsigned LoopIndex;
  Loop &Own;
  const Processor &Machine;
  std::vector<Id> Body;
  /// It tests for overlap and leaves a remainder, where it must.
  bool IsFull;
  unsigned Lanes = 1;
  std::set<std::pair<Id, Id>> OverlapTests;
};

/// Joins neighbouring stores, and the like operations that feed them.
class StorePacker {
public:
  explicit StorePacker(Assembly &Code) : Code(Code) {}
  /// False if it would not pay.
  bool pack(const std::vector<Id> &Stores);

private:
  void follow(const std::vector<Id> &Group);
  bool areAlike(const std::vector<Id> &Group) const;

  Assembly &Code;
  std::set<Id> Packed;
  double Shuffles = 0;
};
} // namespace

LoopVectorizer::LoopVectorizer(Assembly &Code, unsigned LoopIndex,
                               const Processor &Machine)
    : Code(Code), LoopIndex(LoopIndex), Own(Code.Loops[LoopIndex]),
      Machine(Machine), Body(Code.bodyOf(LoopIndex)),
      IsFull(Code.Compiler.Vectorizes == Vectorizer::Full) {
  llvm::erase_if(Body, [&](Id Index) { return !Code[Index].IsLive; });
}

/// An integer that only one kind of operator folds values into.
bool LoopVectorizer::isReduction(Id Phi) const {
  static const Op Associative[] = {Op::Add,    Op::BitAnd, Op::BitOr,
                                   Op::BitXor, Op::Mul,    Op::Select};
  auto KindOf = [](Op Kind) { return Kind == Op::Sub ? Op::Add : Kind; };
  std::set<Id> Chain = {Phi};
  std::set<Op> Kinds;
  for (Id Index : Body) {
    const Instruction &User = Code[Index];
    size_t Uses = llvm::count_if(
        User.Operands, [&](Id Operand) { return Chain.contains(Operand); });
    bool IsCompare = User.Operator >= Op::Lt && User.Operator <= Op::Ge;
    if (Uses == 0 || IsCompare)
      continue;
    if (User.Memory || (Uses > 1 && User.Operator != Op::Select))
      return false;
    Chain.insert(Index);
    if (User.Operator != Op::Cast)
      Kinds.insert(KindOf(User.Operator));
  }
  // A sum under a condition is a sum of choices.
  if (Kinds.size() == 2)
    Kinds.erase(Op::Select);
  return Code[Phi].Ty.isInt() && Chain.contains(*Code[Phi].Carried) &&
         Kinds.size() == 1 && llvm::is_contained(Associative, *Kinds.begin());
}

bool LoopVectorizer::isSupported(Id Index) const {
  const Instruction &Next = Code[Index];
  if (Next.Kind == Opcode::Phi)
    return Next.Stride || isReduction(Index);
  if (Next.Kind == Opcode::Jump)
    return llvm::all_of(Next.Operands, [&](Id Test) {
      return llvm::none_of(Code[Test].Operands, [&](Id Operand) {
        return Code[Operand].Memory && Code.isWithin(Operand, LoopIndex);
      });
    });
  if (!Next.Memory)
    return vectorInstructions(Code, Next) > 0;
  const std::optional<Polynomial> &Stride = Next.Memory->Stride;
  if (!Stride || Stride == Polynomial(0))
    return Stride && Next.Kind == Opcode::Load;
  return IsFull || smallConstant(*Stride);
}

bool LoopVectorizer::chooseLanes() {
  unsigned Narrowest = 8;
  for (Id Index : Body)
    if (Code[Index].Memory)
      Narrowest = std::min(Narrowest, Code[Index].Ty.bytes());
  auto Fits = [&](unsigned Count) {
    bool Divides = Own.IsTripCountConstant && int64_t(Own.Trips) % Count == 0;
    return Count > 1 && Own.Trips >= Count && (IsFull || Divides);
  };
  // Half a vector will do.
  Lanes = Machine.VectorBytes / Narrowest;
  if (!Fits(Lanes))
    Lanes /= 2;
  return Fits(Lanes);
}

/// The first access at a fixed distance from this one. One test covers both.
Id LoopVectorizer::streamOf(Id Access) const {
  return *llvm::find_if(Body, [&](Id Other) {
    return Code[Other].Memory && smallConstant(Code[Other].Memory->Address -
                                               Code[Access].Memory->Address);
  });
}

bool LoopVectorizer::accessesAreIndependent() {
  std::set<std::pair<Id, Id>> WrittenRows;
  for (Id StoreIndex : Body) {
    const Instruction &Store = Code[StoreIndex];
    if (Store.Kind != Opcode::Store)
      continue;
    for (Id Index : Body) {
      const Instruction &Other = Code[Index];
      if (!Other.Memory || Index == StoreIndex)
        continue;
      const MemoryOperand &A = *Store.Memory, &B = *Other.Memory;
      if (Other.Carried == StoreIndex && Other.Distance < Lanes)
        return false;
      bool InStep = A.Base == B.Base && A.Stride == B.Stride &&
                    smallConstant(A.Address - B.Address);
      if (!InStep && (A.Base == B.Base || Code.mayAlias(Store, Other)))
        OverlapTests.emplace(
            std::minmax({streamOf(StoreIndex), streamOf(Index)}));
      if (!InStep && A.Base == B.Base && Other.Kind == Opcode::Store)
        WrittenRows.emplace(
            std::minmax({streamOf(StoreIndex), streamOf(Index)}));
      if (!InStep && A.Base == B.Base && A.Stride != B.Stride)
        return false;
    }
  }
  return OverlapTests.size() <= Code.Compiler.OverlapTests &&
         WrittenRows.size() <= Code.Compiler.WrittenRowTests;
}

void LoopVectorizer::widen(Instruction &Scalar) const {
  bool IsControl = Scalar.Kind == Opcode::Jump ||
                   Code.progressionOf(Scalar.Value, LoopIndex) ||
                   llvm::is_contained(Own.Tests, &Scalar - &Code[0]);
  if (IsControl && !Scalar.Memory) {
    Scalar.Count /= Lanes;
    return;
  }
  double Vectors =
      std::ceil(double(Lanes * Scalar.Ty.bytes()) / Machine.VectorBytes);
  if (Scalar.Memory) {
    int64_t Stride = smallConstant(*Scalar.Memory->Stride).value_or(INT32_MAX);
    int64_t Size = Scalar.Ty.bytes();
    if (std::abs(Stride) > 4 * Size) {
      Scalar.Extra = LaneMove;
      return;
    }
    if (Stride != Size && Stride != 0)
      Scalar.Extra = 2 * Vectors / Lanes;
  }
  if (Scalar.Operator == Op::Cast && Scalar.Kind == Opcode::Free)
    Scalar.Extra = Vectors / Lanes;
  Scalar.Count *= vectorInstructions(Code, Scalar) * Vectors / Lanes;
}

void LoopVectorizer::run() {
  if (!Own.IsInnermost || !Own.IsCounted ||
      !llvm::all_of(Body, [&](Id Index) { return isSupported(Index); }) ||
      !chooseLanes() || !accessesAreIndependent())
    return;
  Own.Lanes = Lanes;
  Own.Overhead += 10 * double(OverlapTests.size());
  for (Id Index : Body) {
    // The vector that was stored last is still in its register.
    if (Instruction &Load = Code[Index]; Load.Carried && Load.Distance == Lanes)
      Load.Kind = Opcode::Phi;
    if (Code[Index].Kind == Opcode::Phi && !Code[Index].Stride)
      Own.Overhead += 5;
    else if (Code[Index].Kind != Opcode::Phi)
      widen(Code[Index]);
  }
}

static bool areNeighbours(const Assembly &Code, llvm::ArrayRef<Id> Group) {
  const Instruction &First = Code[Group[0]];
  return llvm::all_of(llvm::enumerate(Group), [&](const auto &Lane) {
    const std::optional<MemoryOperand> &Memory = Code[Lane.value()].Memory;
    return Memory && Memory->Address - First.Memory->Address ==
                         int64_t(Lane.index() * First.Ty.bytes());
  });
}

bool StorePacker::areAlike(const std::vector<Id> &Group) const {
  const Instruction &First = Code[Group[0]];
  return vectorInstructions(Code, First) > 0 && !First.Operands.empty() &&
         Code.Loops[First.Loop].Lanes == 1 &&
         (!First.Memory || areNeighbours(Code, Group)) &&
         llvm::all_of(llvm::drop_begin(Group), [&](Id Index) {
           const Instruction &Lane = Code[Index];
           return Index != Group[0] && Lane.Kind == First.Kind &&
                  Lane.Operator == First.Operator && Lane.Loop == First.Loop &&
                  Lane.Operands.size() == First.Operands.size();
         });
}

void StorePacker::follow(const std::vector<Id> &Group) {
  const Instruction &First = Code[Group[0]];
  if (Packed.contains(Group[0]) && Packed.contains(Group.back()))
    return;
  if (!areAlike(Group)) {
    bool IsFree = llvm::all_of(Group, [&](Id Index) {
      return Code[Index].IsConstant || Code[Index].Loop == 0;
    });
    double Moves = llvm::all_equal(Group) ? 1 : double(Group.size());
    Shuffles += IsFree && !First.Memory ? 0 : Moves;
    return;
  }
  Packed.insert(Group.begin(), Group.end());
  auto FollowEach = [&](auto Next) {
    std::vector<Id> Lanes;
    for (Id Index : Group)
      Lanes.push_back(Next(Code[Index]));
    follow(Lanes);
  };
  size_t Values = First.Kind == Opcode::Load
                      ? 0
                      : First.Operands.size() - First.Memory.has_value();
  for (size_t Operand = 0; Operand < Values; ++Operand)
    FollowEach([&](const Instruction &Lane) { return Lane.Operands[Operand]; });
  if (First.Kind == Opcode::Phi)
    FollowEach([](const Instruction &Lane) { return *Lane.Carried; });
}

bool StorePacker::pack(const std::vector<Id> &Stores) {
  follow(Stores);
  auto Lanes = double(Stores.size());
  double Saving = 0;
  for (Id Index : Packed)
    if (Code[Index].Kind != Opcode::Free)
      Saving += 1 - vectorInstructions(Code, Code[Index]) / Lanes;
  if (Saving <= Shuffles)
    return false;
  for (Id Index : Packed)
    Code[Index].Count = vectorInstructions(Code, Code[Index]) / Lanes;
  Code[Stores[0]].Extra += Shuffles;
  return true;
}

/// Whether the first stores of \p Group may wait for its last.
static bool mayJoin(const Assembly &Code, const std::vector<Id> &Group) {
  auto [First, Last] = std::ranges::minmax(Group);
  for (Id Index = First + 1; Index < Last; ++Index) {
    const Instruction &Between = Code[Index];
    if (!Between.IsLive || llvm::is_contained(Group, Index))
      continue;
    if (Between.Kind == Opcode::Call || Between.Kind == Opcode::Branch ||
        (Between.Memory && llvm::any_of(Group, [&](Id Store) {
           return Store < Index && Code.mayAlias(Code[Store], Between);
         })))
      return false;
  }
  return true;
}

static void packStores(Assembly &Code, unsigned LoopIndex,
                       const Processor &Machine) {
  std::vector<Id> Stores = Code.bodyOf(LoopIndex);
  llvm::erase_if(Stores, [&](Id Index) {
    return !Code[Index].IsLive || Code[Index].Kind != Opcode::Store;
  });
  std::set<Id> Taken;
  for (Id First : Stores) {
    size_t Lanes = Machine.VectorBytes / Code[First].Ty.bytes();
    std::vector<Id> Group = {First};
    for (Id Next : Stores) {
      Group.push_back(Next);
      if (Group.size() > Lanes || Taken.contains(Next) ||
          !areNeighbours(Code, Group))
        Group.pop_back();
    }
    if (Group.size() < Lanes)
      Group.resize(Group.size() >= Lanes / 2 ? Lanes / 2 : 1);
    if (Group.size() > 1 && !Taken.contains(First) && mayJoin(Code, Group) &&
        StorePacker(Code).pack(Group))
      Taken.insert(Group.begin(), Group.end());
  }
}

void vectorize(Assembly &Code, const Processor &Machine) {
  if (Code.Compiler.Vectorizes == Vectorizer::None)
    return;
  for (unsigned Index = 1; Index < Code.Loops.size(); ++Index)
    LoopVectorizer(Code, Index, Machine).run();
  for (unsigned Index = 0; Index < Code.Loops.size(); ++Index)
    if (Code.Loops[Index].Lanes == 1)
      packStores(Code, Index, Machine);
}

} // namespace loopcert::transforms::cost
