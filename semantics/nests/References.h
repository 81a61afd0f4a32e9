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
  /// An Addr, or a Var that the statement never assigns; null if neither.
  ExprRef Base;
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

std::vector<Reference> referencesOf(Space &In, const Model &Nest);

/// Numbers the bytes that \p Sharing, references with one base, touch: for each
/// a map from times to coordinates, which are equal for equal bytes. A map is
/// null if its reference may touch any byte.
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
