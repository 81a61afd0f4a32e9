#include "semantics/cminor/Build.h"

namespace loopcert {

ExprRef makeConst(Type Ty, const llvm::APInt &Bits) {
  assert(Bits.getBitWidth() == Ty.Bits);
  return make(Expr{.Kind = Op::Const, .Ty = Ty, .Value = Bits});
}

ExprRef makeInt(Type Ty, int64_t Value) {
  return makeConst(Ty, llvm::APInt(64, Value, true).sextOrTrunc(Ty.Bits));
}

ExprRef makeVar(Type Ty, VarId Var) {
  return make(Expr{.Kind = Op::Var, .Ty = Ty, .Var = Var});
}

ExprRef makeVar(const Function &F, VarId Var) {
  return makeVar(F.Vars[Var].Ty, Var);
}

ExprRef makeAddr(Type Ty, ObjectRef Obj) {
  return make(Expr{.Kind = Op::Addr, .Ty = Ty, .Obj = std::move(Obj)});
}

ExprRef makeLoad(Type Ty, ExprRef Address, Access Mem) {
  return make(Expr{.Kind = Op::Load,
                   .Ty = Ty,
                   .Args = {std::move(Address)},
                   .Mem = std::move(Mem)});
}

ExprRef makeOp(Op Kind, Type Ty, std::vector<ExprRef> Args, bool Wraps) {
  return make(
      Expr{.Kind = Kind, .Ty = Ty, .Args = std::move(Args), .Wraps = Wraps});
}

ExprRef makeCast(Type Ty, ExprRef Value) {
  return Value->Ty == Ty ? Value : makeOp(Op::Cast, Ty, {std::move(Value)});
}

ExprRef makeOpaque(Type Ty, std::string Name, std::vector<ExprRef> Args) {
  return make(Expr{.Kind = Op::Opaque,
                   .Ty = Ty,
                   .Args = std::move(Args),
                   .Name = std::move(Name)});
}

StmtRef makeSkip() { return make(Stmt{}); }

StmtRef makeAssign(VarId Var, ExprRef Value) {
  return make(
      Stmt{.Kind = StmtKind::Assign, .Args = {std::move(Value)}, .Var = Var});
}

StmtRef makeUnset(VarId Var) {
  return make(Stmt{.Kind = StmtKind::Unset, .Var = Var});
}

StmtRef makeStore(ExprRef Address, ExprRef Value, Access Mem) {
  return make(Stmt{.Kind = StmtKind::Store,
                   .Args = {std::move(Address), std::move(Value)},
                   .Mem = std::move(Mem)});
}

StmtRef makeFresh(ExprRef Address) {
  return make(Stmt{.Kind = StmtKind::Fresh, .Args = {std::move(Address)}});
}

StmtRef makeCall(std::optional<VarId> Result, std::string Name,
                 std::vector<ExprRef> Args) {
  return make(Stmt{.Kind = StmtKind::Call,
                   .Args = std::move(Args),
                   .Var = Result,
                   .Name = std::move(Name)});
}

StmtRef makeSeq(std::vector<StmtRef> Kids) {
  return make(Stmt{.Kind = StmtKind::Seq, .Kids = std::move(Kids)});
}

StmtRef makeIf(ExprRef Condition, StmtRef Then, StmtRef Else) {
  return make(Stmt{.Kind = StmtKind::If,
                   .Args = {std::move(Condition)},
                   .Kids = {std::move(Then), std::move(Else)}});
}

StmtRef makeLoop(StmtRef Body, bool MustProgress) {
  return make(Stmt{.Kind = StmtKind::Loop,
                   .Kids = {std::move(Body)},
                   .MustProgress = MustProgress});
}

StmtRef makeBlock(StmtRef Body) {
  return make(Stmt{.Kind = StmtKind::Block, .Kids = {std::move(Body)}});
}

StmtRef makeExit(unsigned Depth) {
  return make(Stmt{.Kind = StmtKind::Exit, .Depth = Depth});
}

StmtRef makeSwitch(ExprRef Value, std::vector<Case> Cases,
                   std::vector<StmtRef> Arms) {
  return make(Stmt{.Kind = StmtKind::Switch,
                   .Args = {std::move(Value)},
                   .Kids = std::move(Arms),
                   .Cases = std::move(Cases)});
}

StmtRef makeReturn(ExprRef Value) {
  Stmt Return{.Kind = StmtKind::Return};
  if (Value)
    Return.Args.push_back(std::move(Value));
  return make(std::move(Return));
}

StmtRef makeLabel(std::string Name) {
  return make(Stmt{.Kind = StmtKind::Label, .Name = std::move(Name)});
}

StmtRef makeGoto(std::string Name) {
  return make(Stmt{.Kind = StmtKind::Goto, .Name = std::move(Name)});
}

template <typename Node, typename Children>
static std::shared_ptr<const Node> with(const std::shared_ptr<const Node> &Old,
                                        Children Node::*Field, Children New) {
  if ((*Old).*Field == New)
    return Old;
  Node Copy = *Old;
  Copy.*Field = std::move(New);
  return make(std::move(Copy));
}

ExprRef withArgs(const ExprRef &Node, std::vector<ExprRef> Args) {
  return with(Node, &Expr::Args, std::move(Args));
}

StmtRef withArgs(const StmtRef &Node, std::vector<ExprRef> Args) {
  return with(Node, &Stmt::Args, std::move(Args));
}

StmtRef withKids(const StmtRef &Node, std::vector<StmtRef> Kids) {
  return with(Node, &Stmt::Kids, std::move(Kids));
}

} // namespace loopcert
