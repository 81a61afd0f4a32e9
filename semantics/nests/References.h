// The memory that the units of a model touch.

#ifndef LOOPCERT_SEMANTICS_NESTS_REFERENCES_H
#define LOOPCERT_SEMANTICS_NESTS_REFERENCES_H

#include "semantics/nests/Model.h"

namespace loopcert::nests {

/// A load or a store, which its unit may or may not reach.
struct Reference {
  /// An index into Model::Units.
  size_t Unit = 0;
  bool Writes = false;
  /// The Store, if it is one.
  const Stmt *Store = nullptr;
  Access Mem;
  /// It touches no byte but these, from Offset on.
  unsigned Bytes = 0;
  /// An Addr, a Var that the statement never assigns, or the rows of either;
  /// null if none of these.
  ExprRef Base;
  /// For rows: the offset in their table of the pointer that it goes through.
  Polynomial Row;
  /// In bytes from Base, if known.
  std::optional<Polynomial> Offset;
  /// The times of the unit at which each Bounded of the address holds. At the
  /// others the access goes wrong.
  Scope Where;
};

struct Address {
  ExprRef Base;
  std::optional<Polynomial> Offset;
  /// How much further an index that is only known to be small may take it.
  unsigned Slack = 0;
};

/// Strips each PtrAdd off \p Pointer.
Address splitAddress(const ExprRef &Pointer, WrapTest IsExact);

/// As in Premise::Apart.
ExprRef rowsOf(const ExprRef &Table);

/// Rows are bases only if \p Given has some, and so says that no table changes.
std::vector<Reference> referencesOf(Space &In, const Model &Nest,
                                    const Premise &Given = {});

/// Numbers the bytes that \p Sharing, references with one base, touch: for each
/// a map from times to coordinates, which are equal for equal bytes. A map is
/// null if its reference may touch any byte. Rows must be apart from each
/// other.
std::vector<isl::Map> cellsOf(Space &In, const Model &Nest,
                              llvm::ArrayRef<const Reference *> Sharing);

/// Like rootsApart, for the bases of two references.
std::optional<std::string> basesApart(const Context &Around, const ExprRef &A,
                                      const ExprRef &B);

/// Makes \p In take \p Condition for granted on entry, if it is affine. False
/// unless it is, and never goes wrong.
bool assumeOnEntry(Space &In, const ExprRef &Condition);

} // namespace loopcert::nests

#endif
