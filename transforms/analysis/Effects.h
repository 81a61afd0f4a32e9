// What a statement may change, and so which expressions it leaves alone.

#ifndef LOOPCERT_TRANSFORMS_SUPPORT_EFFECTS_H
#define LOOPCERT_TRANSFORMS_SUPPORT_EFFECTS_H

#include "semantics/cminor/Predicates.h"
#include "transforms/framework/Pass.h"

namespace loopcert {

bool contains(const StmtRef &S, StmtKind Kind);
/// Whether an Exit in \p S leaves it and exactly \p Depth blocks more.
bool exitsTo(const StmtRef &S, unsigned Depth);
/// False if \p S never reaches its end.
bool fallsThrough(const StmtRef &S);

/// The names that a compiler counts as used: to assign one is not to use it.
struct Uses {
  std::set<VarId> Variables;
  std::set<std::string> Objects;
  /// Without the kids of \p S.
  void add(const StmtRef &S);
  void add(const Uses &Other);
};

/// A load or a store.
struct MemoryAccess {
  ExprRef Address;
  Type Ty;
  Access Mem;
  static MemoryAccess of(const ExprRef &Load);
  static MemoryAccess of(const StmtRef &Store);
};

/// The effects of the statement that a PassContext describes.
class Effects {
public:
  Effects(const StmtRef &S, const PassContext &Ctx);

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
  std::string whyLoadVaries(const ExprRef &Load, Assumptions &Assumes) const;

  const PassContext &Ctx;
  std::set<VarId> Written;
  /// The values that each pointer variable is given; null for a call's result.
  std::map<VarId, std::vector<ExprRef>> PointerValues;
  std::vector<StmtRef> Stores;
  std::set<std::string> Renewed;
  StmtRef FirstCall;
};

} // namespace loopcert

#endif
