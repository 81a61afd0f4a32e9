#include "transforms/analysis/NestAccesses.h"

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/References.h"
#include "transforms/syntax/Size.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

static constexpr unsigned MaxDefinitionSize = 16;

bool NestAccess::variesWith(VarId Var) const {
  return readVariables(Pointer).contains(Var);
}

std::optional<int64_t> NestAccess::strideIn(const ForLoop &Loop) const {
  std::set<VarId> Varying = assignedVariables(Loop.Shape.Body);
  if (llvm::any_of(readVariables(Pointer), [&](VarId Var) {
        auto Counts = [&](const CounterRange &R) { return R.Var == Var; };
        return Varying.contains(Var) && llvm::none_of(Loops, Counts);
      }))
    return std::nullopt;
  if (!variesWith(Loop.var()))
    return 0;
  if (!Offset || Slack > 0 || readVariables(Base).contains(Loop.var()))
    return std::nullopt;
  std::optional<Number> Bytes = Offset->split({Loop.var()}).first.asConstant();
  if (!Bytes || abs(*Bytes) > INT32_MAX)
    return std::nullopt;
  return int64_t(*Bytes) * Loop.Stride;
}

bool NestAccess::jumpsIn(const ForLoop &Loop) const {
  constexpr int64_t HalfALine = 32;
  std::optional<int64_t> Stride = strideIn(Loop);
  return !Stride || std::abs(*Stride) > HalfALine;
}

bool NestAccess::sameCell(const NestAccess &Other) const {
  if (Offset && Other.Offset && Slack + Other.Slack == 0)
    return sameExpr(Base, Other.Base) && *Offset == *Other.Offset;
  return sameExpr(Pointer, Other.Pointer);
}

std::optional<Polynomial>
extremeOf(Polynomial P, llvm::ArrayRef<CounterRange> Loops, bool Greatest) {
  for (const CounterRange &Range : llvm::reverse(Loops)) {
    auto [Factor, Rest] = P.split({Range.Var});
    if (Factor.terms().empty())
      continue;
    auto Leading = llvm::max_element(Factor.terms(), [](auto &A, auto &B) {
      return A.first.size() < B.first.size();
    });
    const std::optional<Polynomial> &End =
        (Leading->second > 0) == Greatest ? Range.Greatest : Range.Least;
    if (!End || Factor.mentions(Range.Var))
      return std::nullopt;
    P = Factor * *End + Rest;
  }
  return P;
}

namespace {

class Collector {
public:
  void walk(const StmtRef &S);
  std::vector<NestAccess> Accesses;

private:
  void add(const ExprRef &Address, Type Ty, const Access &Mem, bool Writes);
  void define(VarId Var, const ExprRef &Value);
  CounterRange rangeOf(const ForLoop &Loop) const;
  void forget(const StmtRef &S);

  Substitution Definitions;
  std::vector<CounterRange> Loops;
  const Stmt *Innermost = nullptr;
};

} // namespace

void Collector::add(const ExprRef &Written, Type Ty, const Access &Mem,
                    bool Writes) {
  ExprRef Pointer = nests::substituted(Written, Definitions);
  nests::Address Parts = idealAddress(Pointer);
  Accesses.push_back({Pointer, Parts.Base, Parts.Offset, Parts.Slack, Ty,
                      Mem.Tag, Writes, Loops, Innermost});
}

void Collector::define(VarId Var, const ExprRef &Value) {
  ExprRef Whole = nests::substituted(Value, Definitions);
  Definitions.erase(Var);
  if (!Whole->Ty.isFloat() && sizeOf(Whole) <= MaxDefinitionSize &&
      !readVariables(Whole).contains(Var))
    Definitions[Var] = Whole;
}

void Collector::forget(const StmtRef &S) {
  for (VarId Var : assignedVariables(S))
    Definitions.erase(Var);
}

/// A quotient is taken to lie between zero and its dividend.
static std::optional<Polynomial> estimate(const ExprRef &E, bool Greatest) {
  if (E->Kind == Op::Div || E->Kind == Op::Shr)
    return Greatest ? estimate(E->Args[0], true) : Polynomial();
  return idealValue(E);
}

CounterRange Collector::rangeOf(const ForLoop &Loop) const {
  bool Rises = Loop.Stride > 0;
  std::optional<Polynomial> First, Last;
  if (Loop.Start)
    First = estimate(nests::substituted(Loop.Start, Definitions), !Rises);
  if (Loop.Bound)
    Last = estimate(nests::substituted(Loop.Bound, Definitions), Rises);
  int Short = Loop.Compare == Op::Lt ? 1 : Loop.Compare == Op::Gt ? -1 : 0;
  if (Last)
    Last = *Last - (Loop.Lead + Short);
  return Rises ? CounterRange{Loop.var(), First, Last}
               : CounterRange{Loop.var(), Last, First};
}

void Collector::walk(const StmtRef &S) {
  if (std::optional<ForLoop> Loop = asForLoop(S)) {
    walk(Loop->Shape.Init);
    Loops.push_back(rangeOf(*Loop));
    const Stmt *Outer = std::exchange(Innermost, S.get());
    walk(S->Kids[1]);
    Innermost = Outer;
    Loops.pop_back();
    return;
  }
  for (const ExprRef &Arg : S->Args)
    forEachExpr(Arg, [&](const ExprRef &E) {
      if (E->Kind == Op::Load)
        add(E->Args[0], E->Ty, E->Mem, false);
    });
  if (S->Kind == StmtKind::Store)
    add(S->Args[0], S->Args[1]->Ty, S->Mem, true);
  if (S->Kind == StmtKind::Assign)
    define(*S->Var, S->Args[0]);
  if (S->Kind == StmtKind::Loop)
    forget(S);
  for (const StmtRef &Kid : S->Kids)
    walk(Kid);
  if (S->Kind == StmtKind::Loop || S->Kind == StmtKind::If)
    forget(S);
}

std::vector<NestAccess> accessesOf(const StmtRef &S) {
  Collector All;
  All.walk(S);
  return std::move(All.Accesses);
}

std::vector<NestAccess> cellsIn(const StmtRef &Root, const Path &Place) {
  std::vector<NestAccess> Cells;
  StmtRef Loop = stmtAt(Root, Place);
  for (NestAccess &Next : accessesOf(Root)) {
    if (Next.Innermost != Loop.get())
      continue;
    auto Known = llvm::find_if(
        Cells, [&](const NestAccess &T) { return T.sameCell(Next); });
    if (Known == Cells.end())
      Cells.push_back(std::move(Next));
    else
      Known->Writes |= Next.Writes;
  }
  return Cells;
}

bool isRecurrence(const NestAccess &Store, llvm::ArrayRef<NestAccess> Cells,
                  const ForLoop &Loop) {
  if (!Store.Writes || !Store.Offset || Store.Slack > 0)
    return false;
  Polynomial Step = Store.Offset->split({Loop.var()}).first * Loop.Stride;
  return llvm::any_of(Cells, [&](const NestAccess &Load) {
    return Load.Offset && sameExpr(Load.Base, Store.Base) &&
           *Load.Offset + Step == *Store.Offset;
  });
}

std::set<VarId> writtenFirst(const StmtRef &Body) {
  std::set<VarId> Read, Written;
  forEachStmt(Body, [&](const StmtRef &S) {
    for (const ExprRef &Arg : S->Args)
      Read.merge(readVariables(Arg));
    if (S->Var && !Read.contains(*S->Var))
      Written.insert(*S->Var);
  });
  return Written;
}

} // namespace loopcert::transforms
