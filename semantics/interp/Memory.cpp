#include "semantics/interp/Memory.h"

#include "llvm/ADT/STLExtras.h"

#include <set>

namespace loopcert::interp {

static uint64_t firstByte(uint64_t Word, uint64_t Bits) {
  return Word + llvm::countr_zero(Bits) / 8;
}

/// The mask of the bytes that have a bit set.
static uint64_t bytesOf(uint64_t Bits) {
  uint64_t Mask = 0;
  for (uint64_t Byte = 0xff; Byte; Byte <<= 8)
    Mask |= Bits & Byte ? Byte : 0;
  return Mask;
}

static void sortByAddress(std::vector<SeenWord> &Words) {
  std::ranges::sort(Words, {}, &SeenWord::Word);
}

std::optional<uint64_t> firstDifference(const MemoryView &A,
                                        const MemoryView &B) {
  auto [X, Y] = std::ranges::mismatch(A.Changes, B.Changes);
  bool HasX = X != A.Changes.end(), HasY = Y != B.Changes.end();
  if (HasX && HasY && X->Word == Y->Word)
    return firstByte(X->Word, (X->Mask ^ Y->Mask) | (X->Data ^ Y->Data));
  if (HasX || HasY) {
    const SeenWord &Extra = !HasY || (HasX && X->Word < Y->Word) ? *X : *Y;
    return firstByte(Extra.Word, Extra.Mask);
  }
  for (const SeenWord &One : A.Locals) {
    auto Other =
        std::ranges::lower_bound(B.Locals, One.Word, {}, &SeenWord::Word);
    if (Other == B.Locals.end() || Other->Word != One.Word)
      continue;
    if (uint64_t Bits = (One.Data ^ Other->Data) & One.Mask & Other->Mask)
      return firstByte(One.Word, Bits);
  }
  return std::nullopt;
}

Memory::Contents Memory::untouched(const Block &B) const {
  return {.Era = B.Shared && !B.isReadOnly() ? SharedEra : 0,
          .Escaped = B.Shared};
}

Memory::Contents &Memory::contentsOf(const Block &B) {
  auto Found = Touched.find(B.First);
  if (Found == Touched.end())
    Found = Touched.emplace(B.First, untouched(B)).first;
  return Found->second;
}

/// A store fetches too: only so can a call tell whether it changed anything.
template <typename Visitor>
void Memory::fetch(Block &In, Contents &Of, const World::Cell &Place,
                   Visitor Visit) {
  bool Decided = false;
  forEachWordPart(Place.Address, Place.Ty.bytes(), [&](WordPart Part) {
    Word &W = Of.Words[Part.Word];
    if (uint64_t Missing = Part.mask() & ~W.Known) {
      if (!std::exchange(Decided, true))
        Input->decide(In, Place);
      uint64_t Bytes = Input->contents(Of.Era, Part.Word) & Missing;
      W.Data |= Bytes;
      W.Seen |= Bytes;
      W.Known |= Missing;
    }
    Visit(W, Part);
  });
}

Value Memory::load(Block &In, uint64_t Address, Type Ty) {
  Contents &Of = contentsOf(In);
  Value Bytes(Ty.bytes() * 8, 0);
  fetch(In, Of, {Of.Era, Address, Ty, true}, [&](Word &W, WordPart Part) {
    Input->Doubted.Unspecified |= Of.Arbitrary && (Part.mask() & ~W.Written);
    Bytes.insertBits(W.Data >> Part.InWord, Part.InAccess, Part.Width);
  });
  return Input->fromBytes(Ty, Bytes);
}

void Memory::store(Block &In, uint64_t Address, Type Ty, const Value &V) {
  Contents &Of = contentsOf(In);
  Value Bytes = Input->toBytes(Ty, V);
  Of.Changed = true;
  fetch(In, Of, {Of.Era, Address, Ty, false}, [&](Word &W, WordPart Part) {
    W.Data = (W.Data & ~Part.mask()) | Part.takeFrom(Bytes);
    W.Written |= Part.mask();
  });
}

size_t Memory::words() const {
  size_t Count = 0;
  for (const Contents &Of : llvm::make_second_range(Touched))
    Count += Of.Words.size();
  return Count;
}

void Memory::refresh(const Block &B) {
  Touched[B.First] = {.Escaped = B.Shared, .Arbitrary = true};
}

MemoryView Memory::showToCall(llvm::ArrayRef<Block *> Given) {
  MemoryView View;
  for (const Block *B : Given) {
    Contents &Of = contentsOf(*B);
    Of.Escaped = true;
    if (B->isLocal())
      for (const auto &[Address, W] : Of.Words)
        if (W.Written)
          View.Locals.push_back({Address, W.Data & W.Written, W.Written});
  }
  for (auto &[First, Of] : Touched) {
    if (!Of.Escaped || !Of.Changed || Input->blockAt(First)->isLocal())
      continue;
    Of.Changed = false;
    for (auto &[Address, W] : Of.Words) {
      if (W.Data == W.Seen)
        continue;
      uint64_t Mask = bytesOf(W.Data ^ W.Seen);
      View.Changes.push_back({Address, W.Data & Mask, Mask});
      W.Seen = W.Data;
    }
  }
  sortByAddress(View.Changes);
  sortByAddress(View.Locals);
  return View;
}

void Memory::overwriteEscaped(uint64_t Era) {
  SharedEra = Era;
  for (auto It = Touched.begin(); It != Touched.end();) {
    const Block &B = *Input->blockAt(It->first);
    if (It->second.Escaped && !B.isReadOnly())
      It->second = {.Era = Era, .Escaped = true};
    It = B.Shared && !B.isReadOnly() ? Touched.erase(It) : std::next(It);
  }
}

std::optional<uint64_t> Memory::firstDeparture(const Memory &Old,
                                               Block &In) const {
  auto ContentsIn = [&](const Memory &M, const Contents &Otherwise) {
    auto Found = M.Touched.find(In.First);
    return Found == M.Touched.end() ? &Otherwise : &Found->second;
  };
  const Contents OldBlank = Old.untouched(In), NewBlank = untouched(In);
  const Contents &Was = *ContentsIn(Old, OldBlank),
                 &Is = *ContentsIn(*this, NewBlank);
  auto DataOf = [&](const Contents &Of, const Word &W, uint64_t Address) {
    return W.Data | (Input->contents(Of.Era, Address) & ~W.Known);
  };
  std::optional<uint64_t> First;
  for (const Contents *Side : {&Was, &Is})
    for (const auto &Entry : Side->Words) {
      uint64_t Address = Entry.first;
      Word A = Was.Words.lookup(Address), B = Is.Words.lookup(Address);
      uint64_t Matters = A.Written | (Was.Arbitrary ? 0 : B.Written);
      if (!Matters)
        continue;
      if (uint64_t Bits =
              (DataOf(Was, A, Address) ^ DataOf(Is, B, Address)) & Matters)
        First = std::min(First.value_or(UINT64_MAX), firstByte(Address, Bits));
    }
  return First;
}

std::optional<uint64_t> Memory::firstDeparture(const Memory &Old,
                                               bool WithLocals) const {
  std::set<uint64_t> Firsts;
  for (const Memory *Side : {&Old, this})
    for (const auto &Entry : Side->Touched)
      Firsts.insert(Entry.first);
  for (uint64_t First : Firsts) {
    Block &In = *Input->blockAt(First);
    if (WithLocals || !In.isLocal())
      if (std::optional<uint64_t> Address = firstDeparture(Old, In))
        return Address;
  }
  return std::nullopt;
}

} // namespace loopcert::interp
