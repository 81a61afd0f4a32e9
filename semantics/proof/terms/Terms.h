// Symbolic values in a normal form. Equal terms are one pointer.
//
// Every term is a total function of its symbols: integers are unbounded
// polynomials, and what would go wrong in C is stated apart, as a condition.

#ifndef LOOPCERT_SEMANTICS_PROOF_TERMS_TERMS_H
#define LOOPCERT_SEMANTICS_PROOF_TERMS_TERMS_H

#include "semantics/proof/terms/Number.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVector.h"

#include <deque>
#include <unordered_set>

namespace loopcert {

/// Data is a float or a blob. Memory includes the events so far.
enum class Sort : uint8_t { Bool, Int, Ptr, Data, Memory };

enum class Form : uint8_t {
  // Every Bool is a decision diagram.
  True,
  False,
  /// (subject, then, else). An Int subject is tested for <= Numbers[0]; any
  /// other is an atom. Tests are ordered by Rank, then by bound.
  Branch,

  Symbol,
  Apply,  ///< An unknown function, Name, of Args.
  Choice, ///< (condition, then, else)
  Same,   ///< An atom: (a, b) are equal.

  Sum,     ///< Args times Numbers, plus the last of Numbers.
  Product, ///< Of Args, none of them a Sum.
  Modulo,  ///< (x) modulo Numbers[0], never negative.
  Floor,   ///< (x) divided by Numbers[0], rounded down.
  Address, ///< Of the pointer (base).
  Bits,    ///< The Data constant Numbers[0].

  Null,
  Object,
  Offset, ///< (base, bytes), where base is no Offset.
  /// (base, details...) has the address of base, but the rights to go through
  /// it are its own. Name says why.
  Derived,

  InBounds,   ///< An atom: (pointer) is in its block or at the end.
  SameBlock,  ///< An atom: (base, base).
  Accessible, ///< An atom: after (event), (pointer) allows Name on Numbers[0]
              ///< bytes.

  Load,  ///< (memory, pointer)
  Store, ///< (memory, pointer, value), over Numbers[0] bytes.
  /// (memory, pointer, value) is that memory, of which an invariant says that
  /// it holds the value there.
  Known,
  Event, ///< The memory after Name(memory, operands...).
};

struct TermNode;
using Term = const TermNode *;

struct TermNode {
  Form Kind = Form::True;
  Sort Is = Sort::Bool;
  /// Of a value that is not computed from integers; an Int lies in its range.
  Type Ty;
  llvm::SmallVector<Term, 3> Args;
  llvm::SmallVector<Number, 1> Numbers;
  std::string Name;
  /// The highest scope among its symbols.
  unsigned Scope = 0;

  // These follow from the above.
  unsigned Id = 0;
  size_t Hash = 0;
  Interval Range;
  /// Of a subject: when it was first tested. In the order of the program, a
  /// diagram is about as large as the branches that it describes.
  mutable unsigned Rank = 0;

  bool isNumber() const { return Kind == Form::Sum && Args.empty(); }
  const Number &number() const { return Numbers.back(); }
};

Sort sortOf(Type Ty);

class Terms {
public:
  Terms();
  Terms(const Terms &) = delete;

  /// Past the limit on terms, results are meaningless and nothing is proved.
  bool exhausted() const;
  /// How often a load has looked past a write. Each is remembered.
  unsigned MemorySteps = 0;
  /// Shares \p Node as it is, without normalising it.
  Term intern(TermNode Node);
  /// An Int symbol of type Void is unbounded.
  Term symbol(Sort Is, Type Ty, std::string Name, unsigned Scope);
  /// A symbol that is any integer from \p Low to \p High, if there is one.
  Term bounded(std::string Name, unsigned Scope, const Number &Low,
               const std::optional<Number> &High);
  Term apply(Sort Is, Type Ty, std::string Name, llvm::ArrayRef<Term> Args);
  Term choose(Term Condition, Term Then, Term Else);

  // Logic.cpp
  Term truth(bool Value) const { return Value ? True : False; }
  Term test(Term Atom);
  Term negate(Term A) { return decide(A, False, True); }
  Term both(Term A, Term B) { return decide(A, B, False); }
  Term either(Term A, Term B) { return decide(A, True, B); }
  Term implies(Term A, Term B) { return decide(A, B, True); }
  /// A condition that agrees with \p A wherever \p Care holds.
  Term simplify(Term A, Term Care);
  /// The strongest consequence of \p A that tests only subjects to \p Keep.
  Term project(Term A, llvm::function_ref<bool(Term)> Keep);
  /// What \p A tests, newest first.
  static std::vector<Term> subjectsOf(Term A);

  // Integers.cpp
  Term number(const Number &Value);
  Term number(int64_t Value) { return number(Number(Value)); }
  Term add(Term A, Term B);
  Term subtract(Term A, Term B);
  Term scale(Term A, const Number &Factor);
  Term multiply(Term A, Term B);
  /// The divisors are positive.
  Term modulo(Term A, const Number &Divisor);
  Term floor(Term A, const Number &Divisor);
  /// The simplest integer congruent to \p A.
  Term reduce(Term A, const Number &Divisor);
  Term wrap(Term A, Type Ty);
  Term atMost(Term A, Term B);
  Term less(Term A, Term B) { return negate(atMost(B, A)); }
  Term isZero(Term A);
  Term inRange(Term A, Type Ty);

  // Terms.cpp
  Term null();
  static Term baseOf(Term Pointer);
  Term offsetOf(Term Pointer);
  Term advance(Term Pointer, Term Bytes);
  Term derive(Term Pointer, std::string Why, llvm::ArrayRef<Term> Details = {});
  Term address(Term Pointer);
  Term sameBlock(Term A, Term B);
  /// Equality of any two terms of one sort, as it stands.
  Term same(Term A, Term B);

private:
  struct Polynomial;
  struct Cut;
  Term decide(Term If, Term Then, Term Else);
  Term branch(const Cut &At, Term Then, Term Else);
  Term singleTest(Term Subject, llvm::SmallVector<Number, 1> Limit);
  Term bound(Term Subject, const Number &Limit);
  Term nonPositive(Term A);
  Term finish(Polynomial Sum);
  Term product(Term A, Term B);

  struct Shallow {
    size_t operator()(Term T) const { return T->Hash; }
    bool operator()(Term A, Term B) const;
  };
  std::deque<TermNode> Nodes;
  std::unordered_set<Term, Shallow, Shallow> Shared;
  llvm::DenseMap<std::tuple<Term, Term, Term>, Term> Decided;
  llvm::DenseMap<std::pair<Term, Term>, Term> Simplified;
  unsigned Ranks = 0;
  Term True, False;
};

} // namespace loopcert

#endif
