#include "transforms/rewrite/Propagate.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Liveness.h"
#include "transforms/rewrite/Plain.h"
#include "transforms/syntax/ControlFlow.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/syntax/Size.h"
#include "transforms/syntax/Statements.h"

namespace loopcert::transforms {

/// In operations: of a value that is written out more than once, and of all its
/// copies.
static constexpr unsigned MaxValueSize = 10, MaxCopiesSize = 96;

static unsigned readsOf(VarId Var, const StmtRef &S) {
  unsigned Count = 0;
  forEachExpr(S, [&](const ExprRef &E) {
    Count += E->Kind == Op::Var && E->Var == Var;
  });
  return Count;
}

/// A sum of products of integers, or a pointer moved by one.
static bool isSubscript(const ExprRef &E) {
  static const Op Parts[] = {Op::Const,  Op::Var,    Op::Addr, Op::Cast,
                             Op::Neg,    Op::Add,    Op::Sub,  Op::Mul,
                             Op::PtrAdd, Op::Bounded};
  return (E->Ty.isInt() || E->Ty.isPtr()) &&
         llvm::is_contained(Parts, E->Kind) &&
         llvm::all_of(E->Args, isSubscript);
}

/// The compiler may round a function of constants otherwise than the program.
static bool holdsFunction(const StmtRef &S) {
  bool Holds = contains(S, StmtKind::Call);
  forEachExpr(S, [&](const ExprRef &E) { Holds |= E->Kind == Op::Opaque; });
  return Holds;
}

namespace {

class Propagator {
public:
  Propagator(const StmtRef &Nest, const PassContext &Ctx)
      : Nest(Nest), Ctx(Ctx), F(Ctx.F), Spelling(Ctx.respeller()) {}

  StmtRef walk(const StmtRef &S, bool IsInLoop);

private:
  std::vector<StmtRef> list(std::vector<StmtRef> List, bool IsInLoop);
  StmtRef asSelection(const StmtRef &If) const;
  bool propagate(std::vector<StmtRef> &List, size_t Index, bool IsInLoop);

  const StmtRef &Nest;
  const PassContext &Ctx;
  const Function &F;
  Respeller Spelling;
};

} // namespace

/// `if (c) t = a; else t = b;` for a new `t`; null for another statement.
StmtRef Propagator::asSelection(const StmtRef &If) const {
  std::vector<StmtRef> Then = plainStatements(If->Kids[0]),
                       Else = plainStatements(If->Kids[1]);
  if (Then.size() != 1 || Else.size() != 1 ||
      Then[0]->Kind != StmtKind::Assign || Else[0]->Kind != StmtKind::Assign ||
      Then[0]->Var != Else[0]->Var || F.Vars[*Then[0]->Var].From)
    return nullptr;
  const ExprRef &A = Then[0]->Args[0], &B = Else[0]->Args[0];
  // C would bring narrow integers to `int`, and pointers to a common type.
  if (!A->Ty.isInt() && !A->Ty.isFloat())
    return nullptr;
  Type Wide = A->Ty.isInt() && A->Ty.Bits < F.Target.IntBits
                  ? F.Target.intType()
                  : A->Ty;
  return makeAssign(*Then[0]->Var,
                    makeCast(A->Ty, makeOp(Op::Select, Wide,
                                           {If->Args[0], makeCast(Wide, A),
                                            makeCast(Wide, B)})));
}

/// Whether the statement at \p Index is no longer needed.
bool Propagator::propagate(std::vector<StmtRef> &List, size_t Index,
                           bool IsInLoop) {
  StmtRef Assign = assignmentIn(List[Index]);
  if (!Assign)
    return false;
  VarId Var = *Assign->Var;
  ExprRef Value = Assign->Args[0];
  std::set<VarId> Operands = readVariables(Value);
  const Variable &Declared = F.Vars[Var];
  bool IsConstant = Operands.empty() && !readsMemory(Value);
  if (Operands.contains(Var) || Declared.Restrict ||
      (Value->Ty.isPtr() && Value->Kind == Op::Const) ||
      Value->Ty.Kind == Type::Blob)
    return false;
  Operands.insert(Var);

  // The statements in which the two are still equal.
  size_t End = Index + 1;
  while (End < List.size()) {
    const StmtRef &S = List[End];
    bool Disturbs = (readsMemory(Value) && writesMemory(S)) ||
                    llvm::any_of(assignedVariables(S), [&](VarId Other) {
                      return Operands.contains(Other);
                    });
    if ((Disturbs && !S->Kids.empty() && !assignmentIn(S)) ||
        (IsConstant && holdsFunction(S) && readsOf(Var, S) > 0))
      break;
    ++End;
    if (Disturbs)
      break;
  }
  StmtRef Range =
      makeSeq({List.begin() + long(Index) + 1, List.begin() + long(End)});
  unsigned Reads = readsOf(Var, Range), Size = sizeOf(Value);
  bool IsReadInLoop = llvm::any_of(loopsOf(Range), [&](const StmtRef &Loop) {
    return readsOf(Var, Loop) > 0;
  });
  bool IsLocal =
      !Ctx.Around.Outputs.contains(Var) && !Ctx.Around.Inputs.contains(Var);
  bool IsReadLater =
      readsOf(Var, makeSeq({List.begin() + long(End), List.end()})) > 0;
  bool IsOnlyUse = IsLocal && !Declared.From && Reads == readsOf(Var, Nest);
  bool NamesRow = IsLocal && !IsReadLater && IsInLoop && IsReadInLoop &&
                  isSubscript(Value) && Size <= MaxValueSize &&
                  Size * Reads <= MaxCopiesSize;
  bool IsCopy = Size == 0 &&
                (isSubscript(Value) || (!Declared.From && Value->Args.empty()));
  if (Reads == 0 ||
      !(IsCopy || NamesRow || (IsOnlyUse && Reads == 1 && !IsReadInLoop)))
    return false;
  Range = Spelling.substitute(
      Range, {{Var, Spelling.converted(Value, declaratorOf(Declared))}});
  if (!Range)
    return false;
  llvm::copy(Range->Kids, List.begin() + long(Index) + 1);
  return IsOnlyUse && !assignedVariables(Range).contains(Var) &&
         End == List.size();
}

std::vector<StmtRef> Propagator::list(std::vector<StmtRef> List,
                                      bool IsInLoop) {
  for (StmtRef &S : List)
    S = walk(S, IsInLoop);
  List = plainList(List, F)->Kids;
  for (size_t Index = List.size(); Index-- > 0;)
    if (propagate(List, Index, IsInLoop))
      List.erase(List.begin() + long(Index));
  return List;
}

StmtRef Propagator::walk(const StmtRef &S, bool IsInLoop) {
  if (S->Kind == StmtKind::Seq && S->Source.From)
    return S;
  if (std::optional<LoopShape> Shape = matchLoop(S)) {
    Shape->Body = makeSeq(list(plainStatements(Shape->Body), true));
    Shape->Step = makeSeq(list(plainStatements(Shape->Step), true));
    if (Shape->Condition) {
      Shape->TestEffects.push_back(
          makeIf(Shape->Condition, makeSkip(), makeSkip()));
      Shape->TestEffects = list(Shape->TestEffects, true);
      Shape->Condition = Shape->TestEffects.back()->Args[0];
      Shape->TestEffects.pop_back();
    }
    return buildLoop(*Shape);
  }
  if (isPlainList(S))
    return makeSeq(list(S->Kids, IsInLoop));
  if (S->Kind != StmtKind::If && S->Kind != StmtKind::Block)
    return S;
  std::vector<StmtRef> Kids = S->Kids;
  for (StmtRef &Kid : Kids)
    Kid = walk(Kid, IsInLoop);
  StmtRef Result = withKids(S, std::move(Kids));
  StmtRef Selection = S->Kind == StmtKind::If ? asSelection(Result) : nullptr;
  return Selection ? Selection : Result;
}

static StmtRef withoutDeadCode(const StmtRef &Nest, const PassContext &Ctx) {
  StmtRef Live = visitBackwards(
      Nest, Ctx.Around.Outputs,
      [&](const StmtRef &S, const std::set<VarId> &LiveAfter, bool) -> StmtRef {
        if (S->Kind == StmtKind::Seq && S->Source.From)
          return S;
        return S->Kind == StmtKind::Assign && !LiveAfter.contains(*S->Var)
                   ? makeSkip()
                   : nullptr;
      });
  std::map<VarId, unsigned> Mentions;
  forEachStmt(Live, [&](const StmtRef &S) {
    for (VarId Var : variablesOf(withKids(S, {})))
      Mentions[Var] += S->Kind != StmtKind::Unset;
  });
  return mapStmts(Live, [&](const StmtRef &S) {
    bool IsUnused = !S->Source.From && isDeclaration(S) &&
                    Mentions[*S->Kids[0]->Var] == 0 &&
                    !Ctx.Pinned.contains(*S->Kids[0]->Var);
    return IsUnused ? makeSkip() : S;
  });
}

StmtRef propagateCopies(const StmtRef &Nest, const PassContext &Ctx) {
  constexpr unsigned MaxRounds = 6;
  StmtRef Current = Nest;
  for (unsigned Round = 0; Round < MaxRounds; ++Round) {
    StmtRef Next =
        withoutDeadCode(Propagator(Current, Ctx).walk(Current, false), Ctx);
    if (sameStmt(Next, Current))
      break;
    Current = Next;
  }
  return Current;
}

} // namespace loopcert::transforms
