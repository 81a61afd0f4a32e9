#include "transforms/rewrite/Redirect.h"

#include "semantics/cminor/Walk.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/syntax/Tokens.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

ExprRef loadOf(const MemoryAccess &Cell) {
  return makeLoad(Cell.Ty, lifted(Cell.Address), Cell.Mem);
}

StmtRef storeTo(const MemoryAccess &Cell, const ExprRef &Value) {
  return makeStore(lifted(Cell.Address), Value, Cell.Mem);
}

StmtRef onlyStore(const StmtRef &S) {
  if (S->Kind == StmtKind::Store)
    return S;
  bool IsSingle = isWritten(S, Origin::Kind::Expression) && S->Kids.size() == 1;
  return IsSingle && S->Kids[0]->Kind == StmtKind::Store ? S->Kids[0] : nullptr;
}

namespace {
/// Rewrites the reads and the writes of one lvalue.
class Redirection {
public:
  explicit Redirection(ExprRef Var) : Var(std::move(Var)) {}
  virtual ~Redirection() = default;

  StmtRef run(const StmtRef &Root) {
    forEachStmt(Root, [&](const StmtRef &S) {
      if (isWrite(*S) && slotOf(S))
        Targets.insert(slotOf(S)->Begin);
    });
    StmtRef Result = rewrite(Root, false);
    return Failed ? nullptr : Result;
  }

protected:
  virtual bool isRead(const Expr &E) const = 0;
  virtual bool isWrite(const Stmt &S) const = 0;
  /// Whether the text of a read is the lvalue alone, without a cast.
  virtual bool isBare(const Expr &Read) const = 0;

  virtual StmtRef rewrite(const StmtRef &S, bool InText) {
    InText = childrenAreInText(S, InText);
    std::vector<ExprRef> Args = S->Args;
    std::vector<StmtRef> Kids = S->Kids;
    if (isWrite(*S)) {
      const Origin *Place = slotOf(S);
      Failed |= InText && (!Place || Place->What != Origin::Kind::Place ||
                           !Place->Editable || Place->HasEffects);
      ExprRef Value = rewrite(Args.back(), InText);
      // Compilers warn of `x = x`.
      Failed |= sameExpr(Value, Var);
      return withSource(makeAssign(Var->Var, Value),
                        {.For = InText ? Place : nullptr});
    }
    for (ExprRef &Arg : Args)
      Arg = rewrite(Arg, InText);
    for (StmtRef &Kid : Kids)
      Kid = rewrite(Kid, InText);
    return withKids(withArgs(S, std::move(Args)), std::move(Kids));
  }

  ExprRef Var;
  bool Failed = false;

private:
  ExprRef rewrite(const ExprRef &E, bool InText) {
    if (isRead(*E))
      return rewriteRead(E, InText);
    InText = childrenAreInText(E, InText);
    std::vector<ExprRef> Args = E->Args;
    for (ExprRef &Arg : Args)
      Arg = rewrite(Arg, InText);
    return withArgs(E, std::move(Args));
  }

  ExprRef rewriteRead(const ExprRef &E, bool InText) {
    const Origin *Slot = slotOf(E);
    // The length of a variable array has no text, and never changes.
    if (!Slot && E->Kind == Op::Var && InText && Targets.empty())
      return E;
    // The value of `x = e`, and the read in `x += e`, follow their write.
    if (Slot && Slot->HasEffects && E->Kind == Op::Var)
      return withSource(Var, E->Source);
    if (Slot && !Slot->Editable && Targets.contains(Slot->Begin))
      return withSource(Var, {.For = Slot});
    Failed |= !isBare(*E) || (InText && !isReplaceable(E));
    return inPlaceOf(E, Var);
  }

  /// Where the text of each write starts.
  std::set<unsigned> Targets;
};

class CellRedirection : public Redirection {
public:
  CellRedirection(llvm::ArrayRef<const LoopAccess *> Own, const ExprRef &Var,
                  bool WritesThrough, const Function &F)
      : Redirection(Var), Own(Own), WritesThrough(WritesThrough), F(F) {}

private:
  bool isOwn(const ExprRef &Address, Type Ty) const {
    return Ty == Var->Ty && llvm::any_of(Own, [&](const LoopAccess *Cell) {
             return sameExpr(Cell->Address, Address);
           });
  }
  bool isRead(const Expr &E) const override {
    return E.Kind == Op::Load && isOwn(E.Args[0], E.Ty);
  }
  bool isWrite(const Stmt &S) const override {
    return S.Kind == StmtKind::Store && isOwn(S.Args[0], S.Args[1]->Ty);
  }
  bool isBare(const Expr &Read) const override {
    return !Read.Ty.isPtr() || !Read.Source.From ||
           Read.Source.From->Declarator == declaratorOf(Var, F);
  }

  StmtRef rewrite(const StmtRef &S, bool InText) override {
    StmtRef Store = onlyStore(S);
    if (!WritesThrough || !Store || !isWrite(*Store))
      return Redirection::rewrite(S, InText);
    Failed |= (InText && !isReplaceable(S)) || !isMovable(Store->Args[0], F);
    WritesThrough = false;
    StmtRef Update = Redirection::rewrite(S, InText);
    WritesThrough = true;
    return inPlaceOf(S, makeSeq({withSource(Update, {Update->Source.From}),
                                 storeTo(MemoryAccess::of(Store), Var)}));
  }

  llvm::ArrayRef<const LoopAccess *> Own;
  bool WritesThrough;
  const Function &F;
};

class Renaming : public Redirection {
public:
  Renaming(VarId Old, const ExprRef &New, const Function &F)
      : Redirection(New), Old(Old), Name(nameOf(F.Vars[Old])) {}

private:
  bool isRead(const Expr &E) const override {
    return E.Kind == Op::Var && E.Var == Old;
  }
  bool isWrite(const Stmt &S) const override {
    return S.Kind == StmtKind::Assign && S.Var == Old;
  }
  bool isBare(const Expr &Read) const override {
    const Origin *From = Read.Source.From;
    return !From ||
           (From->What == Origin::Kind::Value && textOf(*From) == Name);
  }

  VarId Old;
  std::string Name;
};
} // namespace

StmtRef redirectCell(const StmtRef &S, llvm::ArrayRef<const LoopAccess *> Own,
                     const ExprRef &Var, bool WritesThrough,
                     const Function &F) {
  return CellRedirection(Own, Var, WritesThrough, F).run(S);
}

StmtRef renameVariable(const StmtRef &S, VarId Old, const ExprRef &New,
                       const Function &F) {
  return Renaming(Old, New, F).run(S);
}

} // namespace loopcert::transforms
