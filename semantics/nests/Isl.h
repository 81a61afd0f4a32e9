// Values over isl's C interface. An operation that fails, as all do once the
// context's budget is spent, gives a null value, and a null value passes no
// test: so each test answers "proved" or "not proved".

#ifndef LOOPCERT_SEMANTICS_NESTS_ISL_H
#define LOOPCERT_SEMANTICS_NESTS_ISL_H

#include "semantics/nests/Polynomial.h"

#include "llvm/ADT/ArrayRef.h"

struct isl_ctx;
struct isl_map;
struct isl_pw_aff;
struct isl_set;

namespace loopcert::isl {

using nests::Number;

template <typename Raw> class Handle {
public:
  Handle() = default;
  explicit Handle(Raw *Owned) : Pointer(Owned, &release) {}
  explicit operator bool() const { return Pointer != nullptr; }
  Raw *get() const { return Pointer.get(); }
  Raw *copy() const;

private:
  static void release(Raw *Owned);
  std::shared_ptr<Raw> Pointer;
};

class Map;

/// Integer points. Parameters are matched by name.
class Set : public Handle<isl_set> {
public:
  using Handle::Handle;
  Set operator&(const Set &Other) const;
  Set operator|(const Set &Other) const;
  Set operator-(const Set &Other) const;
  /// Every point, for the parameters that give this set some point.
  Set whereInhabited() const;
  /// Moves each point by one along \p Dim.
  Set shifted(unsigned Dim) const;
  /// Adds every point that lies later along \p Dim.
  Set andLater(unsigned Dim) const;
  Set fixed(unsigned Dim, int Value) const;
  bool isEmpty() const;
  bool isSubsetOf(const Set &Other) const;
};

/// A piecewise quasi-affine function from points to integers.
class Aff : public Handle<isl_pw_aff> {
public:
  using Handle::Handle;
  Aff operator+(const Aff &Other) const;
  Aff operator-(const Aff &Other) const;
  Aff operator*(const Number &Factor) const;
  /// \p Divisor is positive. The first rounds down, the second toward zero.
  Aff floorDiv(const Number &Divisor) const;
  Aff truncDiv(const Number &Divisor) const;
  Set operator<(const Aff &Other) const;
  Set operator<=(const Aff &Other) const;
  Set equals(const Aff &Other) const;
  Aff on(const Set &Domain) const;
  /// The two domains must be disjoint.
  Aff orElse(const Aff &Other) const;
  /// Empty unless it is one constant wherever it is defined.
  std::optional<Number> asConstant() const;
  /// Over all points and parameters; empty if there is none.
  std::optional<Number> maximum() const;
  Map graph() const;
  /// Each point with the \p Count integers from its value up.
  Map span(unsigned Count) const;
};

class Map : public Handle<isl_map> {
public:
  using Handle::Handle;
  /// Each point of \p From with each point of \p To.
  static Map between(const Set &From, const Set &To);
  /// Each point of \p From with each lexicographically later point of \p To.
  static Map before(const Set &From, const Set &To);
  static Map identity(const Set &Points);
  /// Each point of \p Domain with the tuple of \p Values.
  static Map tuple(const Set &Domain, llvm::ArrayRef<Aff> Values);

  Map operator&(const Map &Other) const;
  Map operator|(const Map &Other) const;
  Map reversed() const;
  /// The pairs whose second point is lexicographically later.
  Map rising() const;
  /// This, and then \p Next.
  Map then(const Map &Next) const;
  Map from(const Set &Domain) const;
  /// Keeps the lexicographically last image of each point.
  Map last() const;
  /// Relates each point to its image followed by its image under \p Other.
  Map beside(const Map &Other) const;
  Set domain() const;
  Set range() const;
  bool isEmpty() const;
  bool isInjective() const;
  bool isSubsetOf(const Map &Other) const;
};

/// Owns isl's memory, so it must outlive the values that it made.
class Context {
public:
  Context(unsigned Dims, unsigned long MaxOperations);
  bool isExhausted() const;
  unsigned dims() const { return Dims; }

  Set everywhere() const;
  Set nowhere() const;
  Aff constant(const Number &Value) const;
  Aff coordinate(unsigned Dim) const;
  Aff parameter(unsigned Index) const;
  /// The least coordinate \p Dim in \p Points, given the first \p Shared.
  Aff least(const Set &Points, unsigned Shared, unsigned Dim) const;

private:
  std::shared_ptr<isl_ctx> Raw;
  unsigned Dims;
};

} // namespace loopcert::isl

#endif
