#include "transforms/analysis/ForLoop.h"

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "transforms/syntax/FoldExpr.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

static constexpr int64_t MaxOffset = 1 << 20;

std::optional<Polynomial> idealValue(const ExprRef &E) {
  return nests::toPolynomial(
      E, [](const Expr &, const Polynomial &) { return true; });
}

nests::Address idealAddress(const ExprRef &Pointer) {
  return nests::splitAddress(
      Pointer, [](const Expr &, const Polynomial &) { return true; });
}

/// How much greater than the variable \p E is, if by a small constant.
static std::optional<int64_t> offsetFrom(VarId Var, const ExprRef &E) {
  std::optional<Polynomial> Value = idealValue(E);
  std::optional<Number> Offset =
      Value ? (*Value - Polynomial::variable(Var)).asConstant() : std::nullopt;
  if (!Offset || abs(*Offset) > MaxOffset)
    return std::nullopt;
  return int64_t(*Offset);
}

/// Null unless \p S is one assignment, perhaps with its declaration.
static StmtRef onlyAssignment(const StmtRef &S) {
  std::vector<StmtRef> Effects;
  forEachStmt(S, [&](const StmtRef &Part) {
    if (Part->Kind != StmtKind::Seq && Part->Kind != StmtKind::Unset &&
        Part->Kind != StmtKind::Skip)
      Effects.push_back(Part);
  });
  bool IsOne = Effects.size() == 1 && Effects[0]->Kind == StmtKind::Assign &&
               assignedVariables(S).size() == 1;
  return IsOne ? Effects[0] : nullptr;
}

static void matchCondition(ForLoop &Loop) {
  const Expr &Test = *Loop.Shape.Condition;
  if (Test.Kind < Op::Lt || Test.Kind > Op::Ge)
    return;
  for (unsigned Side : {0, 1}) {
    std::optional<int64_t> Lead = offsetFrom(Loop.var(), Test.Args[Side]);
    Op Compare = Side == 0 ? Test.Kind : *mirrorOf(Test.Kind);
    bool Rises = Compare == Op::Lt || Compare == Op::Le;
    if (!Lead || Rises != (Loop.Stride > 0) ||
        readVariables(Test.Args[1 - Side]).contains(Loop.var()))
      continue;
    Loop.Tested = Test.Args[Side];
    Loop.Bound = Test.Args[1 - Side];
    Loop.Compare = Compare;
    Loop.Lead = *Lead;
  }
}

std::optional<ForLoop> asForLoop(const StmtRef &S) {
  std::optional<LoopShape> Shape = matchLoop(S);
  if (!Shape || !Shape->Condition || !Shape->TestEffects.empty())
    return std::nullopt;
  StmtRef Step = onlyAssignment(Shape->Step);
  std::optional<int64_t> Stride =
      Step ? offsetFrom(*Step->Var, Step->Args[0]) : std::nullopt;
  if (!Stride || *Stride == 0)
    return std::nullopt;

  ForLoop Loop{.Shape = *Shape,
               .Counter = makeVar(Step->Args[0]->Ty, *Step->Var),
               .Stride = *Stride,
               .Wraps = Step->Args[0]->Wraps};
  if (StmtRef Init = onlyAssignment(Shape->Init);
      Init && Init->Var == Step->Var)
    Loop.Start = Init->Args[0];
  matchCondition(Loop);
  return Loop;
}

std::optional<int64_t> ForLoop::tripCount() const {
  if (!Start || !Bound)
    return std::nullopt;
  std::optional<Polynomial> First = idealValue(Start), Last = idealValue(Bound);
  std::optional<Number> Span =
      First && Last ? (*Last - *First - Lead).asConstant() : std::nullopt;
  if (!Span || abs(*Span) > INT32_MAX)
    return std::nullopt;
  int64_t Distance = int64_t(*Span) * (Stride > 0 ? 1 : -1) +
                     (Compare == Op::Le || Compare == Op::Ge);
  int64_t Step = std::abs(Stride);
  return std::max<int64_t>(0, (Distance + Step - 1) / Step);
}

bool ForLoop::headerReads(VarId Var) const {
  return readVariables(Shape.Init).contains(Var) ||
         readVariables(Shape.Condition).contains(Var);
}

static void flatten(const StmtRef &S, std::vector<StmtRef> &Statements) {
  for (const StmtRef &Part : statementsOf(S)) {
    std::vector<StmtRef> Inside = statementsOf(Part);
    if (isBlank(Part))
      continue;
    if (Inside == std::vector{Part} || llvm::any_of(Inside, isDeclaration))
      Statements.push_back(Part);
    else
      flatten(Part, Statements);
  }
}

std::vector<StmtRef> ForLoop::body() const {
  std::vector<StmtRef> Statements;
  flatten(Shape.Body, Statements);
  return Statements;
}

ExprRef ForLoop::plus(const ExprRef &E, int64_t Amount) const {
  if (Amount == 0)
    return E;
  auto IsPlain = [](const ExprRef &Part) {
    const Origin *Slot = slotOf(Part);
    std::optional<Polynomial> Value = idealValue(Part);
    return !(Slot && Slot->Named) && Value && Value->degree() == 0 &&
           abs(*Value->asConstant()) < MaxOffset;
  };
  auto ValueOf = [](const ExprRef &Part) {
    return int64_t(*idealValue(Part)->asConstant());
  };
  if (IsPlain(E))
    return makeInt(E->Ty, ValueOf(E) + Amount);
  bool IsSum = E->Kind == Op::Add || E->Kind == Op::Sub;
  if (IsSum && IsPlain(E->Args[1]) && isReplaceable(E->Args[0]))
    return plus(E->Args[0],
                Amount + ValueOf(E->Args[1]) * (E->Kind == Op::Add ? 1 : -1));
  return makeOp(Amount > 0 ? Op::Add : Op::Sub, E->Ty,
                {E, makeInt(E->Ty, std::abs(Amount))}, Wraps);
}

bool ForLoop::setStart(const ExprRef &Value) {
  StmtRef Init = rewriteExprs(Shape.Init, [&](const ExprRef &) {
    return makeCast(Counter->Ty, Value);
  });
  if (!Init)
    return false;
  Shape.Init = Init;
  Start = Value;
  return true;
}

void ForLoop::setLimit(Op NewCompare, const ExprRef &NewBound,
                       const Function &F) {
  Compare = NewCompare;
  Bound = NewBound;
  Tested = makeCast(Bound->Ty, Counter);
  Lead = 0;
  Shape.Condition = makeOp(Compare, F.Target.intType(), {Tested, Bound});
}

void ForLoop::setStride(int64_t NewStride) {
  Stride = NewStride;
  Shape.Step = makeAssign(var(), plus(Counter, Stride));
}

void ForLoop::markDone(llvm::StringRef Check) {
  changeNote(Shape, [&](LoopNote &Note) { Note.Done.insert(Check.str()); });
}

StmtRef ForLoop::around(const StmtRef &Body) const {
  LoopShape Result = Shape;
  Result.Body = Body;
  return buildLoop(Result);
}

StmtRef ForLoop::around(const std::vector<StmtRef> &Body) const {
  return around(sequence(Body));
}

static void findLoops(const StmtRef &S, Path &Here, std::vector<Path> &Found) {
  if (matchLoop(S))
    Found.push_back(Here);
  for (auto [Index, Kid] : llvm::enumerate(S->Kids)) {
    Here.push_back(Index);
    findLoops(Kid, Here, Found);
    Here.pop_back();
  }
}

std::vector<Path> loopPaths(const StmtRef &Root) {
  std::vector<Path> Found;
  Path Here;
  findLoops(Root, Here, Found);
  return Found;
}

std::vector<Path> outermostLoops(const StmtRef &Root) {
  std::vector<Path> Found;
  for (Path &Place : loopPaths(Root))
    if (Found.empty() || !llvm::ArrayRef(Place)
                              .take_front(Found.back().size())
                              .equals(Found.back()))
      Found.push_back(std::move(Place));
  return Found;
}

std::vector<Path> enclosingLoops(const StmtRef &Root, const Path &Place) {
  std::vector<Path> Chain = {Place};
  for (Path Up = Place; !Up.empty();) {
    Up.pop_back();
    if (!matchLoop(stmtAt(Root, Up)))
      continue;
    std::optional<ForLoop> Outer = asForLoop(stmtAt(Root, Up));
    if (!Outer ||
        !llvm::is_contained(Outer->body(), stmtAt(Root, Chain.back())))
      break;
    Chain.push_back(Up);
  }
  return Chain;
}

StmtRef sequence(std::vector<StmtRef> Statements) {
  if (Statements.size() == 1 && !isDeclaration(Statements[0]))
    return Statements[0];
  return makeSeq(std::move(Statements));
}

ExprRef minOrMax(Op Compare, const ExprRef &A, const ExprRef &B,
                 const Function &F) {
  return makeOp(Op::Select, A->Ty,
                {makeOp(Compare, F.Target.intType(), {A, B}), A, B});
}

std::set<VarId> declaredBy(llvm::ArrayRef<StmtRef> Statements) {
  std::set<VarId> Declared;
  for (const StmtRef &S : llvm::make_filter_range(Statements, isDeclaration))
    forEachStmt(S, [&](const StmtRef &Part) {
      if (Part->Kind == StmtKind::Unset)
        Declared.insert(*Part->Var);
    });
  return Declared;
}

std::string quote(const ForLoop &Loop, const Function &F) {
  return loopcert::quote(Loop.Counter, F);
}

} // namespace loopcert::transforms
