// The memory of one run: what it has written, over what its World holds.

#ifndef LOOPCERT_SEMANTICS_INTERP_MEMORY_H
#define LOOPCERT_SEMANTICS_INTERP_MEMORY_H

#include "semantics/interp/World.h"

#include <map>

namespace loopcert::interp {

/// Bytes of one word that a call can see.
struct SeenWord {
  uint64_t Word, Data, Mask;
  bool operator==(const SeenWord &) const = default;
};

/// What a call can see of memory, in order of address.
struct MemoryView {
  /// What has changed in escaped memory since the call before.
  std::vector<SeenWord> Changes;
  /// All that was written to the local objects that it is given. The rest of
  /// them may be arbitrary.
  std::vector<SeenWord> Locals;
  bool operator==(const MemoryView &) const = default;
};

/// The first byte that tells two views apart, if there is one.
std::optional<uint64_t> firstDifference(const MemoryView &A,
                                        const MemoryView &B);

class Memory {
public:
  explicit Memory(World &Input) : Input(&Input) {}

  /// The access must be within the bounds of \p In.
  Value load(Block &In, uint64_t Address, Type Ty);
  void store(Block &In, uint64_t Address, Type Ty, const Value &V);
  /// Makes the contents arbitrary.
  void refresh(const Block &B);

  /// For a call that is given pointers into \p Given, which thereby escape.
  MemoryView showToCall(llvm::ArrayRef<Block *> Given);
  /// Gives all escaped, writable memory the World's contents of that era.
  void overwriteEscaped(uint64_t Era);

  /// Where this memory fails to hold what \p Old holds. Arbitrary bytes of
  /// \p Old allow anything.
  std::optional<uint64_t> firstDeparture(const Memory &Old,
                                         bool WithLocals) const;
  /// How many words it keeps.
  size_t words() const;
  bool operator==(const Memory &) const = default;

private:
  struct Word {
    /// Now, and when a call last saw it.
    uint64_t Data = 0, Seen = 0;
    /// Masks: the bytes that were read or written, and those written.
    uint64_t Known = 0, Written = 0;
    bool operator==(const Word &) const = default;
  };
  using WordMap = llvm::SmallDenseMap<uint64_t, Word, 8>;
  struct Contents {
    WordMap Words = WordMap();
    uint64_t Era = 0;
    bool Escaped = false;
    /// What is not Written is arbitrary.
    bool Arbitrary = false;
    bool Changed = false;
    bool operator==(const Contents &) const = default;
  };

  Contents untouched(const Block &B) const;
  Contents &contentsOf(const Block &B);
  template <typename Visitor>
  void fetch(Block &In, Contents &Of, const World::Cell &Place, Visitor Visit);
  std::optional<uint64_t> firstDeparture(const Memory &Old, Block &In) const;

  World *Input;
  /// By Block::First.
  std::map<uint64_t, Contents> Touched;
  /// Of the shared blocks that are not in Touched.
  uint64_t SharedEra = 0;
};

} // namespace loopcert::interp

#endif
