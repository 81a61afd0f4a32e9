// Constructors for Cminor nodes. None of them folds or flattens.

#ifndef LOOPCERT_SEMANTICS_CMINOR_BUILD_H
#define LOOPCERT_SEMANTICS_CMINOR_BUILD_H

#include "semantics/cminor/Cminor.h"

namespace loopcert {

inline ExprRef make(Expr E) { return std::make_shared<Expr>(std::move(E)); }
inline StmtRef make(Stmt S) { return std::make_shared<Stmt>(std::move(S)); }

ExprRef makeConst(Type Ty, const llvm::APInt &Bits);
/// \p Value wrapped to \p Ty.
ExprRef makeInt(Type Ty, int64_t Value);
ExprRef makeVar(Type Ty, VarId Var);
ExprRef makeVar(const Function &F, VarId Var);
ExprRef makeAddr(Type Ty, ObjectRef Obj);
ExprRef makeLoad(Type Ty, ExprRef Address, Access Mem = {});
ExprRef makeOp(Op Kind, Type Ty, std::vector<ExprRef> Args, bool Wraps = false);
/// \p Value itself when it has the type already.
ExprRef makeCast(Type Ty, ExprRef Value);
ExprRef makeOpaque(Type Ty, std::string Name, std::vector<ExprRef> Args);

StmtRef makeSkip();
StmtRef makeAssign(VarId Var, ExprRef Value);
StmtRef makeUnset(VarId Var);
StmtRef makeStore(ExprRef Address, ExprRef Value, Access Mem = {});
StmtRef makeFresh(ExprRef Address);
StmtRef makeCall(std::optional<VarId> Result, std::string Name,
                 std::vector<ExprRef> Args);
StmtRef makeSeq(std::vector<StmtRef> Kids);
StmtRef makeIf(ExprRef Condition, StmtRef Then, StmtRef Else);
StmtRef makeLoop(StmtRef Body, bool MustProgress = false);
StmtRef makeBlock(StmtRef Body);
StmtRef makeExit(unsigned Depth);
StmtRef makeSwitch(ExprRef Value, std::vector<Case> Cases,
                   std::vector<StmtRef> Arms);
/// \p Value may be null.
StmtRef makeReturn(ExprRef Value);
StmtRef makeLabel(std::string Name);
StmtRef makeGoto(std::string Name);

/// A copy of \p Node with other children; \p Node itself if they are the same.
ExprRef withArgs(const ExprRef &Node, std::vector<ExprRef> Args);
StmtRef withArgs(const StmtRef &Node, std::vector<ExprRef> Args);
StmtRef withKids(const StmtRef &Node, std::vector<StmtRef> Kids);

template <typename Node>
std::shared_ptr<const Node> withSource(const std::shared_ptr<const Node> &Old,
                                       Provenance Source) {
  Node Copy = *Old;
  Copy.Source = Source;
  return make(std::move(Copy));
}

} // namespace loopcert

#endif
