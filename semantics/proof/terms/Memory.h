// Symbolic memory: a chain of stores and events, and what a load sees of it.

#ifndef LOOPCERT_SEMANTICS_PROOF_TERMS_MEMORY_H
#define LOOPCERT_SEMANTICS_PROOF_TERMS_MEMORY_H

#include "semantics/obligation/Root.h"
#include "semantics/obligation/Witness.h"

#include "semantics/proof/terms/Terms.h"
#include <map>

namespace loopcert {

/// Some bytes of memory, seen as a value.
struct Cell {
  Term Pointer = nullptr;
  Type Ty;
  std::string Tag;
  bool operator==(const Cell &) const = default;
};

class Memory {
public:
  Memory(Terms &T, Assumptions Assumes, std::set<std::string> Private)
      : T(T), Assumes(std::move(Assumes)), Private(std::move(Private)) {}

  const Assumptions &assumptions() const { return Assumes; }
  bool assumes(const std::string &Name) const { return Assumes.count(Name); }
  Term object(const ObjectRef &Obj);
  void setRoot(Term Base, const Root &From) { Roots[Base] = From; }
  void setApart(Term A, Term B);
  /// Stands, in setApart, for the pointers in \p Table, which nothing changes.
  Term rowsOf(Term Table);

  Term load(Term Mem, const Cell &At);
  Term store(Term Mem, const Cell &At, Term Value);
  /// Makes the contents of \p Obj arbitrary.
  Term refresh(Term Mem, const ObjectRef &Obj);
  Term known(Term Mem, const Cell &At, Term Value);
  Term event(Term Mem, std::string Name, llvm::ArrayRef<Term> Operands);
  /// The part of \p Mem that a callee can see.
  Term escaped(Term Mem);
  /// Gives `errno` a value that depends on the old one and on \p Call.
  Term setErrno(Term Mem, Term Call);

  /// The cell that a Store or Known is about.
  static Cell cellOf(Term Write);
  /// \p Write on top of other memory.
  Term rebase(Term Write, Term Mem);
  /// A load that skips no store.
  Term read(Term Mem, Term Pointer, Type Ty);
  /// Agrees with \p Mem outside the bytes of the Store \p Write.
  Term without(Term Mem, Term Write) { return without(Mem, Write, false); }
  /// \p Mem without the stores through the pointer of \p At, and with its tag
  /// if it has one.
  Term withoutStoresTo(Term Mem, const Cell &At);

  /// Whether all that may have changed the cell is stores to other offsets
  /// from its own base.
  bool dependsOnlyOnIndices(Term Mem, const Cell &At);
  /// Whether nothing in \p Mem has touched the object of \p Refresh, or stored
  /// its address, since an equal refresh.
  bool isFresh(Term Mem, Term Refresh);
  /// Whether \p Value is computed from the address of the Object \p Base.
  static bool carries(Term Value, Term Base);

  /// Whether some assumption lets a load skip a store.
  bool assumesApart() const;
  /// Whether a load of \p At takes the word of the tags about the Store or
  /// Known \p Write.
  bool trustsTags(Term Write, const Cell &At);
  /// The part of \p Mem that a load of \p At sees.
  Term seenBy(Term Mem, const Cell &At) { return visible(Mem, probe(At)); }

  Root rootOf(Term Pointer) const;
  /// Whether \p Bytes from \p Pointer lie in a named object.
  bool isInsideObject(Term Pointer, unsigned Bytes);
  /// Whether the load is of a constant that this unit defines. No other is
  /// harmless in itself: it may race, fault or find a trap representation.
  bool isSafeToRead(const Cell &At, const Access &How);

private:
  Term without(Term Mem, Term Write, bool OnlyItsTag);
  bool answers(Term Known, Term Probe) const;
  Term familyOf(Term Base) const;
  bool isSupposedApart(Term A, Term B);
  bool misses(Term Write, Term Probe);
  Term visible(Term Mem, Term Probe);
  Term blank();
  Term probe(const Cell &At);

  Terms &T;
  Assumptions Assumes;
  std::set<std::string> Private;
  llvm::DenseMap<Term, Root> Roots;
  llvm::DenseMap<Term, Term> Rows;
  std::set<std::pair<unsigned, unsigned>> Apart;
  llvm::DenseMap<std::pair<Term, Term>, Term> Visible, Without;
};

} // namespace loopcert

#endif
