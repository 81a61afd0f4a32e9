// What the compiler's straight-line vectorizer does with neighbouring stores.

#include "transforms/cost/Assembly.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms::cost {

namespace {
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
    Lanes.reserve(Group.size());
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

void packStores(Assembly &Code, unsigned LoopIndex, const Processor &Machine) {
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

} // namespace loopcert::transforms::cost
