// What the compiler's loop vectorizer does. A rewrite that hides a loop from it
// loses more than any scalar rewrite gains, so both texts are judged by the
// same rules.

#include "transforms/cost/Assembly.h"
#include "llvm/ADT/STLExtras.h"
#include <cmath>

namespace loopcert::transforms::cost {

using Vectorizer = CompilerModel::Vectorizer;

/// What a lane that is loaded or stored by itself costs, in instructions.
static constexpr double LaneMove = 12;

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
