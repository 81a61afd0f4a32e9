#include "semantics/interp/World.h"

#include "llvm/ADT/STLExtras.h"

#include <numeric>

namespace loopcert::interp {

static constexpr size_t MaxAnonymousBlocks = 256;

bool Block::use(uint64_t From, uint64_t To) {
  if (From < Low || To > High || To < From)
    return false;
  UsedLow = std::min(UsedLow, From);
  UsedHigh = std::max(UsedHigh, To);
  return true;
}

World::World(const TargetInfo &Target, const Hints &Code, Style How,
             uint64_t Seed)
    : Target(Target), How(How), Seed(Seed), Code(Code) {}

Block *World::blockAt(uint64_t Address) {
  size_t After = llvm::upper_bound(Firsts, Address) - Firsts.begin();
  if (After == 0 || Address > Blocks[After - 1].Last)
    return nullptr;
  return &Blocks[After - 1];
}

uint64_t World::anonymousSize() const {
  return uint64_t(1) << (Target.PointerBits * 5 / 8 + 1);
}

Block *World::allocate(std::string Name, uint64_t Size) {
  uint64_t Gap = Target.PointerBits > 16 ? 4096 : 16;
  uint64_t Limit = llvm::maxUIntN(Target.PointerBits) - 2 * Gap;
  uint64_t First =
      llvm::alignTo(Blocks.empty() ? Gap : Blocks.back().Last + 1, Gap);
  if (First > Limit || Size > Limit - First)
    return nullptr;
  Firsts.push_back(First);
  return &Blocks.emplace_back(Block{.Name = std::move(Name),
                                    .First = First,
                                    .Last = First + Size,
                                    .Anchor = First,
                                    .Low = First,
                                    .High = First + Size});
}

Block *World::blockOf(const ObjectRef &Obj) {
  // Equal literals are one block, whatever each function calls them.
  bool ByContents = Obj->Kind == Object::Literal && !Obj->Contents.empty();
  Block *&Found = ByContents ? Named['\0' + Obj->Contents] : Named[Obj->Name];
  if (Found)
    return Found;
  bool IsCode = Obj->Kind == Object::Function;
  Found = allocate(Obj->Name, Obj->Size.value_or(IsCode ? 0 : anonymousSize()));
  if (Found) {
    Found->Obj = Obj;
    Found->Shared = !Found->isLocal() || (HasEscaped && HasEscaped(*Obj));
  }
  return Found;
}

Block *World::anonymousBlock(std::string Name) {
  if (Blocks.size() >= MaxAnonymousBlocks)
    return nullptr;
  bool Indirect = Name.empty();
  if (Indirect)
    Name = "block" + std::to_string(Blocks.size() + 1);
  Block *New = allocate(std::move(Name), anonymousSize());
  if (!New)
    return nullptr;
  New->Indirect = Indirect;
  // There is room before the pointer, for code that walks backwards.
  New->UsedLow = New->UsedHigh = New->Anchor += anonymousSize() / 4;
  return New;
}

uint64_t World::restrictPointer(VarId Owner, const std::string &Name) {
  for (const Block &B : Blocks)
    if (B.Owner == Owner)
      return B.Anchor;
  Block *New = anonymousBlock(Name);
  if (!New)
    return 0;
  New->Owner = Owner;
  New->Shared = false;
  return New->Anchor;
}

void World::tighten() {
  Tight = true;
  for (Block &B : Blocks) {
    if (B.Obj)
      continue;
    // To reach one member of a struct is to have them all.
    B.High = std::min(B.High, B.UsedHigh + (B.Accessed ? Code.MemberReach : 0));
    B.Low = B.UsedLow;
  }
}

/// Zero if there is nothing to point into.
uint64_t World::drawAlias(Dice &Roll) {
  std::vector<Block *> Targets;
  for (Block &B : Blocks)
    if (!B.Obj && !B.Owner)
      Targets.push_back(&B);
  if (!Code.Objects.empty() && (Targets.empty() || Roll.percent(25))) {
    const ObjectRef &Obj = Roll.pick(Code.Objects);
    if (Obj->Kind == Object::Global && !Obj->ReadOnly)
      Targets = {blockOf(Obj)};
  }
  Block *Into = Targets.empty() ? nullptr : Roll.pick(Targets);
  if (!Into)
    return 0;
  uint64_t Unit = Code.Strides.empty() ? 1 : Roll.pick(Code.Strides);
  Unit = std::lcm(Unit, uint64_t(Code.Align));
  int64_t Steps = Code.RelatesPointers && Roll.percent(70)
                      ? Roll.below(How.Scale + 1)
                      : Roll.pick({0, 0, 0, 1, 1, 2, 3, -1, -1, -2});
  uint64_t Address = Into->Anchor + Steps * Unit;
  return Address < Into->High && Into->use(Address, Address) ? Address
                                                             : Into->Anchor;
}

uint64_t World::drawPointer(Dice &Roll, const std::string &Name) {
  if (Roll.percent(How.NullPointers))
    return 0;
  if (!Tight && Roll.percent(How.Aliasing))
    if (uint64_t Alias = drawAlias(Roll))
      return Alias;
  Block *New = anonymousBlock(Name);
  return New ? New->Anchor : 0;
}

Value World::draw(uint64_t Key, Type Ty, unsigned Odd,
                  const std::string &Name) {
  Dice Roll(mix(Seed, Key));
  if (!Ty.isPtr())
    return drawNumber(Ty, Roll, Code, How.Scale, Odd);
  auto [Entry, IsNew] = Pointers.try_emplace({Key, Ty.Bits});
  if (IsNew)
    Entry->second = drawPointer(Roll, Name);
  return Value(64, Entry->second).trunc(Ty.Bits);
}

Value World::drawContents(Block &In, const Cell &Place) {
  uint64_t Offset = Place.Address - In.First;
  unsigned Size = Place.Ty.bytes();
  if (In.Obj && Place.Era == 0 && Offset + Size <= In.Obj->Contents.size()) {
    Value Given(Size * 8, 0);
    for (unsigned I = 0; I < Size; ++I)
      Given.insertBits(uint8_t(In.Obj->Contents[Offset + I]), I * 8, 8);
    return Given;
  }
  Doubted.Invented |= In.isReadOnly();
  uint64_t Key = mix(Place.Era, Place.Address);
  bool EndsList = Place.Ty.isPtr() && In.Indirect && Code.TestsPointers &&
                  mix(Key, Seed) % How.Scale == 0;
  return EndsList ? Value(Size * 8, 0)
                  : toBytes(Place.Ty, draw(Key, Place.Ty, How.OddMemory));
}

void World::decide(Block &In, const Cell &Place) {
  std::optional<Value> Drawn;
  forEachWordPart(Place.Address, Place.Ty.bytes(), [&](WordPart Part) {
    Bytes &Word = Decided[{Place.Era, Part.Word}];
    uint64_t Open = Part.mask() & ~Word.Mask;
    if (!Open)
      return;
    if (!Drawn)
      Drawn = drawContents(In, Place);
    Word.Data |= Part.takeFrom(*Drawn) & Open;
    Word.Mask |= Open;
  });
  if (Drawn)
    Cells.push_back(Place);
}

uint64_t World::contents(uint64_t Era, uint64_t Word) const {
  return Decided.lookup({Era, Word}).Data;
}

void World::noteTag(uint64_t Address, unsigned Size, const std::string &Tag) {
  if (Tag.empty() || Doubted.Unspecified)
    return;
  size_t Index = llvm::find(TagNames, Tag) - TagNames.begin();
  if (Index == TagNames.size())
    TagNames.push_back(Tag);
  Doubted.Unspecified |= Index >= UINT8_MAX;
  uint64_t Everywhere = (Index + 1) * 0x0101010101010101;
  forEachWordPart(Address, Size, [&](WordPart Part) {
    uint64_t &Word = Tags[Part.Word];
    uint64_t Before = Word & Part.mask(), After = Everywhere & Part.mask();
    Doubted.Unspecified |= Before != 0 && Before != After;
    Word |= After;
  });
}

Value World::toBytes(Type Ty, const Value &V) const {
  Value Whole = V.zext(Ty.bytes() * 8);
  return Target.BigEndian && Ty.bytes() > 1 ? Whole.byteSwap() : Whole;
}

Value World::fromBytes(Type Ty, const Value &Bytes) const {
  return (Target.BigEndian && Ty.bytes() > 1 ? Bytes.byteSwap() : Bytes)
      .trunc(Ty.Bits);
}

} // namespace loopcert::interp
