// One input to a program: the blocks that exist, what they hold before it
// writes them, and how its calls are answered. Each part is decided when a run
// first needs it, at the type that the run asks for, and then stays. So
// pointers found in memory are valid, and all runs in one World see the same
// input.

#ifndef LOOPCERT_SEMANTICS_INTERP_WORLD_H
#define LOOPCERT_SEMANTICS_INTERP_WORLD_H

#include "semantics/interp/Values.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringMap.h"

#include <deque>
#include <functional>

namespace loopcert::interp {

struct Block {
  /// An object's name, or that of the first pointer to an anonymous block.
  std::string Name;
  /// Null for an anonymous block.
  ObjectRef Obj;
  /// The addresses that belong to no other block, and the one that Name names.
  uint64_t First = 0, Last = 0, Anchor = 0;
  /// Its bounds: accesses stay in [Low, High), pointers in [Low, High].
  uint64_t Low = 0, High = 0;
  /// How much of that the runs so far have needed.
  uint64_t UsedLow = 0, UsedHigh = 0;
  bool Accessed = false;
  /// It was reached through memory or a call, as the nodes of a list are.
  bool Indirect = false;
  /// Calls reach it without being given its address.
  bool Shared = true;
  /// The restrict pointer that alone reaches it.
  std::optional<VarId> Owner;

  bool isLocal() const { return Obj && Obj->Kind == Object::Local; }
  bool isReadOnly() const { return Obj && Obj->ReadOnly; }
  /// Whether [From, To] is within bounds; if so, it counts as needed.
  bool use(uint64_t From, uint64_t To);
};

/// Memory is kept in aligned words. A mask has all bits set in chosen bytes.
inline constexpr uint64_t WordBytes = 8;

/// The part of an access that falls in one word.
struct WordPart {
  uint64_t Word;
  /// In bits: where it starts in the word and in the access, and its width.
  unsigned InWord, InAccess, Width;
  uint64_t mask() const { return (~uint64_t(0) >> (64 - Width)) << InWord; }
  uint64_t takeFrom(const Value &Bytes) const {
    return Bytes.extractBitsAsZExtValue(Width, InAccess) << InWord;
  }
};

template <typename Visitor>
void forEachWordPart(uint64_t Address, unsigned Size, Visitor Visit) {
  for (unsigned Done = 0; Done < Size;) {
    unsigned Offset = (Address + Done) % WordBytes;
    unsigned Count = std::min<unsigned>(WordBytes - Offset, Size - Done);
    Visit(WordPart{Address + Done - Offset, Offset * 8, Done * 8, Count * 8});
    Done += Count;
  }
}

/// Why a difference between two runs might not be one between two C programs.
struct Doubts {
  /// A run read arbitrary bytes, or may have broken the rules of strict
  /// aliasing or of restrict.
  bool Unspecified = false;
  /// It used a value that the World made up for an opaque operation or a
  /// constant object.
  bool Invented = false;
  /// It let the address of a local object be seen.
  bool LocalAddress = false;
};

class World {
public:
  /// A place that a run has accessed. Era 0 is the start; each call that writes
  /// memory begins another.
  struct Cell {
    uint64_t Era, Address;
    Type Ty;
    bool Read;
  };

  World(const TargetInfo &Target, const Hints &Code, Style How, uint64_t Seed);

  /// The block whose addresses include \p Address, if any.
  Block *blockAt(uint64_t Address);
  const std::deque<Block> &blocks() const { return Blocks; }
  /// Null once the address space is full.
  Block *blockOf(const ObjectRef &Obj);
  /// A null pointer once the address space is full.
  uint64_t restrictPointer(VarId Owner, const std::string &Name);
  /// Shrinks each anonymous block to what the runs so far have needed, so that
  /// a later run that reaches further goes wrong.
  void tighten();

  /// The same for the same \p Key and type. A new block is called \p Name.
  Value draw(uint64_t Key, Type Ty, unsigned Odd, const std::string &Name = "");
  /// Fixes the bytes of \p Place that are not fixed yet.
  void decide(Block &In, const Cell &Place);
  /// The decided bytes of a word; the others are zero.
  uint64_t contents(uint64_t Era, uint64_t Word) const;
  const std::vector<Cell> &cells() const { return Cells; }
  /// Notes a doubt if an access with another tag has overlapped this one.
  void noteTag(uint64_t Address, unsigned Size, const std::string &Tag);

  /// Between a value and its bytes, the first of which is the lowest.
  Value toBytes(Type Ty, const Value &V) const;
  Value fromBytes(Type Ty, const Value &Bytes) const;

  const TargetInfo Target;
  const Style How;
  const uint64_t Seed;
  /// The oracle's answers to the first events; see Event::Answer.
  std::vector<uint64_t> Script;
  /// Which local objects calls reach from the start; unset, none.
  std::function<bool(const Object &)> HasEscaped;
  Doubts Doubted;

private:
  struct Bytes {
    uint64_t Data = 0, Mask = 0;
  };

  Block *allocate(std::string Name, uint64_t Size);
  Block *anonymousBlock(std::string Name);
  uint64_t drawPointer(Dice &Roll, const std::string &Name);
  uint64_t drawAlias(Dice &Roll);
  Value drawContents(Block &In, const Cell &Place);
  uint64_t anonymousSize() const;

  const Hints &Code;
  std::deque<Block> Blocks;
  std::vector<uint64_t> Firsts;
  llvm::StringMap<Block *> Named;
  llvm::DenseMap<std::pair<uint64_t, uint64_t>, Bytes> Decided;
  llvm::DenseMap<std::pair<uint64_t, unsigned>, uint64_t> Pointers;
  std::vector<Cell> Cells;
  std::vector<std::string> TagNames;
  /// For each byte of a word, one more than its index in TagNames.
  llvm::DenseMap<uint64_t, uint64_t> Tags;
  bool Tight = false;
};

} // namespace loopcert::interp

#endif
