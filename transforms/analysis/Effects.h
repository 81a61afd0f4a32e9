// What a statement may change, and so which expressions it leaves alone.

#ifndef LOOPCERT_TRANSFORMS_ANALYSIS_EFFECTS_H
#define LOOPCERT_TRANSFORMS_ANALYSIS_EFFECTS_H

#include "semantics/cminor/Predicates.h"
#include "transforms/analysis/Surroundings.h"
#include "transforms/syntax/ControlFlow.h"

namespace loopcert::transforms {

/// A load or a store.
struct MemoryAccess {
  ExprRef Address;
  Type Ty;
  Access Mem;
  static MemoryAccess of(const ExprRef &Load);
  static MemoryAccess of(const StmtRef &Store);
};

/// The effects of one statement.
class Effects {
public:
  Effects(const StmtRef &S, const Surroundings &Ctx);

  bool writes(VarId Var) const { return Written.contains(Var); }
  const std::vector<StmtRef> &stores() const { return Stores; }
  bool hasCalls() const { return FirstCall != nullptr; }

  /// Whether two accesses never overlap, in any two iterations. If so, adds
  /// what that rests on to \p Assumes. Tags only serve to move a load above a
  /// store.
  bool areApart(const MemoryAccess &A, const MemoryAccess &B, bool UseTags,
                Assumptions &Assumes) const;
  /// Whether a call may write the memory at \p Address.
  bool callsMayWrite(const ExprRef &Address) const;

  /// Why the value of \p E may change while the statement runs ("the store on
  /// line 7 may change '*mode'"). If it cannot: empty, and adds to \p Assumes.
  std::string whyVaries(const ExprRef &E, Assumptions &Assumes) const;

private:
  ExprRef baseOf(const ExprRef &Address) const;
  Root rootOf(const ExprRef &Base) const;
  bool atDistinctOffsets(const MemoryAccess &A, const MemoryAccess &B) const;
  bool areSupposedApart(ExprRef X, ExprRef Y) const;
  std::string whyLoadVaries(const ExprRef &Load, Assumptions &Assumes) const;

  Surroundings Ctx;
  std::set<VarId> Written;
  /// The values that each pointer variable is given; null for a call's result.
  std::map<VarId, std::vector<ExprRef>> PointerValues;
  std::vector<StmtRef> Stores;
  std::set<std::string> Renewed;
  /// Any call, and one that may write memory and return.
  StmtRef FirstCall, FirstWriter;
  bool SetsErrno = false;
};

} // namespace loopcert::transforms

#endif
