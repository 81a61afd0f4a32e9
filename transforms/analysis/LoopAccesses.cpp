#include "transforms/analysis/LoopAccesses.h"

#include "semantics/cminor/Walk.h"
#include "transforms/syntax/FoldExpr.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::scalar {

std::optional<Stride> matchStride(const StmtRef &Assign) {
  if (Assign->Kind != StmtKind::Assign)
    return std::nullopt;
  const Expr &Sum = *Assign->Args[0];
  bool IsPointer = Sum.Kind == Op::PtrAdd && Sum.Args.size() == 3;
  if (!IsPointer &&
      !(Sum.Ty.isInt() && (Sum.Kind == Op::Add || Sum.Kind == Op::Sub)))
    return std::nullopt;
  std::optional<llvm::APInt> Amount = evaluate(Sum.Args[1], {});
  if (Sum.Args[0]->Kind != Op::Var || Sum.Args[0]->Var != Assign->Var ||
      !Amount || Amount->isZero() || Amount->getSignificantBits() > 16 ||
      (Amount->isNegative() && !Sum.Args[1]->Ty.Signed))
    return std::nullopt;
  bool GoesBack =
      IsPointer ? Sum.Args[2]->Value.isNegative() : Sum.Kind == Op::Sub;
  return Stride{*Assign->Var, Amount->getSExtValue() * (GoesBack ? -1 : 1),
                !IsPointer && (Sum.Wraps || !Sum.Ty.Signed)};
}

static std::vector<ExprRef> conjunctsOf(const ExprRef &Test) {
  if (!Test)
    return {};
  if (Test->Kind != Op::And)
    return {Test};
  std::vector<ExprRef> Parts = conjunctsOf(Test->Args[0]);
  llvm::append_range(Parts, conjunctsOf(Test->Args[1]));
  return Parts;
}

/// Whether the loop's test leaves room for the step.
static bool testLeavesRoom(const LoopShape &Shape, const Stride &Step) {
  return std::abs(Step.Amount) == 1 &&
         llvm::any_of(conjunctsOf(Shape.Condition), [&](const ExprRef &Test) {
           if (Test->Kind != Op::Lt && Test->Kind != Op::Gt)
             return false;
           const Expr &Moving =
               *Test->Args[(Test->Kind == Op::Lt) != (Step.Amount > 0)];
           return Moving.Kind == Op::Var && Moving.Var == Step.Var;
         });
}

static std::map<VarId, int64_t> countersOf(const LoopShape &Shape) {
  std::map<VarId, int64_t> Counters;
  if (contains(Shape.Step, StmtKind::If))
    return Counters;
  std::set<VarId> Others = assignedVariables(Shape.Body);
  Others.merge(assignedVariables(makeSeq(Shape.TestEffects)));
  forEachStmt(Shape.Step, [&](const StmtRef &S) {
    if (!S->Var)
      return;
    Counters.erase(*S->Var);
    std::optional<Stride> Step = matchStride(S);
    if (Others.insert(*S->Var).second && Step && S->Args[0]->Ty.isInt() &&
        (!Step->Wraps || testLeavesRoom(Shape, *Step)))
      Counters[Step->Var] = Step->Amount;
  });
  return Counters;
}

static bool readsAny(const ExprRef &E, const std::set<VarId> &Variables) {
  return llvm::any_of(readVariables(E),
                      [&](VarId Var) { return Variables.contains(Var); });
}

void assumeRanges(const LoopShape &Shape, Algebra &Facts) {
  if (!Shape.TestsFirst)
    return;
  std::set<VarId> Changed = assignedVariables(Shape.Body);
  for (const ExprRef &Test : conjunctsOf(Shape.Condition))
    if (!readsMemory(Test) && !readsAny(Test, Changed))
      Facts.assume(Test);

  if (contains(Shape.Init, StmtKind::If))
    return;
  Changed.merge(assignedVariables(buildLoop(Shape)));
  std::map<VarId, int64_t> Counters = countersOf(Shape);
  std::map<VarId, ExprRef> Starts;
  forEachStmt(Shape.Init, [&](const StmtRef &S) {
    if (S->Kind == StmtKind::Assign && Counters.contains(*S->Var))
      Starts[*S->Var] = S->Args[0];
  });
  for (const auto &[Var, Start] : Starts) {
    if (readsMemory(Start) || readsAny(Start, Changed))
      continue;
    Polynomial Counter = Facts.valueOf(makeVar(Start->Ty, Var));
    Facts.assumeNonNegative((Counter - Facts.valueOf(Start)) *
                            (Counters[Var] > 0 ? 1 : -1));
  }
}

static bool exitsPast(const StmtRef &S, unsigned Depth) {
  if (S->Kind == StmtKind::Exit)
    return S->Depth > Depth;
  Depth += S->Kind == StmtKind::Block;
  return llvm::any_of(
      S->Kids, [&](const StmtRef &Kid) { return exitsPast(Kid, Depth); });
}

bool jumpsAway(const StmtRef &Body, bool CountsReturn) {
  return exitsPast(Body, 1) || contains(Body, StmtKind::Goto) ||
         (CountsReturn && contains(Body, StmtKind::Return));
}

bool Touch::isSameCell(const Touch &Other) const {
  return Ty == Other.Ty && Mem == Other.Mem &&
         Where.Offset == Other.Where.Offset &&
         sameExpr(Where.Base, Other.Where.Base);
}

Lap::Lap(const Frame &Loop)
    : Loop(Loop), Math(Loop.outerFacts()),
      Written(assignedVariables(Loop.loop())),
      Counters(countersOf(Loop.Shape)) {
  const LoopShape &Shape = Loop.Shape;
  auto SurveyTest = [&] {
    Now.Statement.reset();
    for (const StmtRef &Effect : Shape.TestEffects)
      survey(Effect, 0, false);
    if (Shape.Condition)
      survey(Shape.Condition, false);
  };
  // The ranges hold in the body only.
  bool HeaderMoves = false;
  forEachExpr(
      makeSeq({Shape.Step, makeSeq(Shape.TestEffects),
               Shape.Condition ? makeReturn(Shape.Condition) : makeSkip()}),
      [&](const ExprRef &E) {
        HeaderMoves |= E->Kind == Op::Load && readsAny(E, Written);
      });
  if (!HeaderMoves && !writesMemory(Shape.Step))
    assumeRanges(Shape, Math);

  if (Shape.TestsFirst)
    SurveyTest();
  for (auto [Index, S] : llvm::enumerate(Loop.statements())) {
    Now.Statement = Index;
    Now.StatementMayEnd = false;
    survey(S, 0, false);
  }
  Now.Statement.reset();
  survey(Shape.Step, 0, false);
  if (!Shape.TestsFirst)
    SurveyTest();
}

void Lap::add(const MemoryAccess &Cell, const ExprRef &Load,
              bool IsConditional) {
  Touches.push_back({Cell, Load, Math.locate(Cell.Address), Now.Statement,
                     !IsConditional && !Now.StatementMayEnd,
                     !IsConditional && !Now.LapMayEnd,
                     !IsConditional && !Now.MayContinue});
}

void Lap::survey(const ExprRef &E, bool IsConditional) {
  bool Chooses =
      E->Kind == Op::And || E->Kind == Op::Or || E->Kind == Op::Select;
  for (auto [Index, Arg] : llvm::enumerate(E->Args))
    survey(Arg, IsConditional || (Chooses && Index > 0));
  if (E->Kind == Op::Load)
    add(MemoryAccess::of(E), E, IsConditional);
}

void Lap::survey(const StmtRef &S, unsigned Blocks, bool IsConditional) {
  for (const ExprRef &Arg : S->Args)
    survey(Arg, IsConditional);
  if (S->Kind == StmtKind::Store)
    add(MemoryAccess::of(S), nullptr, IsConditional);
  if (S->Kind == StmtKind::Fresh)
    Renewed.insert(S->Args[0]->Obj->Name);
  if (S->Kind == StmtKind::Call && !Call)
    Call = S;

  static const StmtKind Barriers[] = {StmtKind::Call, StmtKind::Return,
                                      StmtKind::Goto, StmtKind::Loop};
  bool Exits = S->Kind == StmtKind::Exit && S->Depth >= Blocks;
  if (Exits || llvm::is_contained(Barriers, S->Kind))
    Now.StatementMayEnd = Now.LapMayEnd = true;
  Now.MayContinue |= Exits && S->Depth == Blocks;

  bool IsBlock = S->Kind == StmtKind::Block;
  IsConditional |= IsBlock ? exitsTo(S->Kids[0], 0) : S->Kind != StmtKind::Seq;
  for (const StmtRef &Kid : S->Kids)
    survey(Kid, Blocks + IsBlock, IsConditional);
}

bool Lap::worksInPlace() const {
  for (const Touch &Store : Touches)
    for (const Touch &Load : Touches)
      if (Store.isStore() && !Load.isStore() && !Call &&
          sameExpr(Store.Where.Base, Load.Where.Base) &&
          !readsMemory(Store.Address) && !readsMemory(Load.Address) &&
          (Store.Where.Offset - Load.Where.Offset).degree() > 0)
        return true;
  return false;
}

bool Lap::areApart(const MemoryAccess &A, const MemoryAccess &B, bool UseTags,
                   Assumptions &Assumes) {
  return Loop.scene().Whole.areApart(A, B, UseTags, Assumes) ||
         Math.areDisjoint(A.Address, A.Ty.bytes(), B.Address, B.Ty.bytes());
}

static ExprRef baseOf(ExprRef Address) {
  while (Address->Kind == Op::PtrAdd)
    Address = Address->Args[0];
  return Address;
}

std::string Lap::whyClobbered(const MemoryAccess &Cell,
                              llvm::function_ref<bool(const Touch &)> Own,
                              Assumptions &Assumes) {
  const Function &F = Loop.function();
  if (ExprRef Base = baseOf(Cell.Address); Base->Obj && Base->Obj->ReadOnly)
    return "";
  if (Call && Loop.scene().Whole.callsMayWrite(Cell.Address))
    return (Call->Name == "call" ? "the call" : "the side effect") +
           onLine(Call) + " may change " + quote(Cell.Address, F);
  for (const Touch &Other : Touches)
    if (Other.isStore() && !Own(Other) && !areApart(Cell, Other, true, Assumes))
      return "the store to " + quote(Other.Address, F) + " may change " +
             quote(Cell.Address, F);
  return "";
}

std::string Lap::whyVaries(const ExprRef &E, Assumptions &Assumes) {
  if (E->Kind == Op::Var && Written.contains(E->Var))
    return "the loop changes " + quote(E, Loop.function());
  if (E->Kind == Op::Addr && Renewed.contains(E->Obj->Name))
    return quote(E, Loop.function()) + " is declared in the loop";
  for (const ExprRef &Arg : E->Args)
    if (std::string Why = whyVaries(Arg, Assumes); !Why.empty())
      return Why;
  if (E->Kind != Op::Load)
    return "";
  return whyClobbered(
      MemoryAccess::of(E), [](const Touch &) { return false; }, Assumes);
}

std::optional<Polynomial> Lap::strideOf(const Polynomial &Value,
                                        Assumptions &Assumes) {
  Polynomial Next = Value;
  for (const auto &[Product, Coefficient] : Value.terms())
    for (VarId Symbol : Product)
      if (!Counters.contains(Symbol) &&
          !whyVaries(Math.meaningOf(Symbol), Assumes).empty())
        return std::nullopt;
  for (auto [Var, Amount] : Counters)
    Next = substituted(Next, Var, Polynomial::variable(Var) + Amount);
  Polynomial Added = Next - Value;
  for (VarId Var : llvm::make_first_range(Counters))
    if (Added.mentions(Var))
      return std::nullopt;
  return Added;
}

} // namespace loopcert::scalar
