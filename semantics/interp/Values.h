// Values, and the generation of numbers that suit a piece of code.

#ifndef LOOPCERT_SEMANTICS_INTERP_VALUES_H
#define LOOPCERT_SEMANTICS_INTERP_VALUES_H

#include "semantics/cminor/Cminor.h"

namespace loopcert::interp {

/// The bits of an integer, a float or a blob, or the address of a pointer.
/// Blocks lie apart in one address space, so an address tells its block, and a
/// pointer survives in memory, in a blob and in an integer.
using Value = llvm::APInt;

struct TypedValue {
  Type Ty;
  Value Bits;
  /// Of the bits alone: a callee cannot tell an `int` 1 from an `unsigned` 1.
  bool operator==(const TypedValue &Other) const {
    return Bits.getBitWidth() == Other.Bits.getBitWidth() && Bits == Other.Bits;
  }
};

/// A hash that is the same on every host and in every run.
uint64_t mix(uint64_t Key, uint64_t More);
uint64_t mix(uint64_t Key, const Value &More);

/// A stream of choices that depends on its key alone.
class Dice {
public:
  explicit Dice(uint64_t Key) : Key(Key) {}
  uint64_t next() { return mix(Key, ++Rolls); }
  uint64_t below(uint64_t Limit) { return next() % Limit; }
  bool percent(unsigned Chance) { return below(100) < Chance; }
  template <typename List> const auto &pick(const List &Items) {
    return *(std::begin(Items) + below(std::size(Items)));
  }
  template <typename Item> Item pick(std::initializer_list<Item> Items) {
    return *(Items.begin() + below(Items.size()));
  }

private:
  uint64_t Key, Rolls = 0;
};

/// What the code under test says about the inputs that matter to it.
struct Hints {
  std::vector<int64_t> Integers;
  std::vector<double> Floats;
  /// The element sizes of its pointer arithmetic.
  std::vector<uint64_t> Strides;
  std::vector<ObjectRef> Objects;
  unsigned Align = 1;
  /// The end of the furthest member that it reaches through a pointer.
  uint64_t MemberReach = 0;
  bool TestsPointers = false;
  /// It compares or subtracts two pointers, so they should share a block.
  bool RelatesPointers = false;

  void add(const StmtRef &Code);
};

/// How one generated input is drawn. Chances are in percent.
struct Style {
  /// Ordinary integers are between 0 and this.
  unsigned Scale = 4;
  /// Of a negative number, a limit of the type or a constant from the code.
  unsigned OddVariables = 0, OddMemory = 0;
  unsigned Aliasing = 0, NullPointers = 0;
  unsigned CallsWrite = 0, CallsNeverReturn = 0;
};

/// A value of any type but a pointer. \p Odd is a chance, as in Style.
Value drawNumber(Type Ty, Dice &Roll, const Hints &Code, unsigned Scale,
                 unsigned Odd);

} // namespace loopcert::interp

#endif
