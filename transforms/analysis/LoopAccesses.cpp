#include "transforms/analysis/LoopAccesses.h"

#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Walk.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/FoldExpr.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

bool LoopAccess::isSameCell(const LoopAccess &Other) const {
  return Ty == Other.Ty && Mem == Other.Mem &&
         Where.Offset == Other.Where.Offset &&
         sameExpr(Where.Base, Other.Where.Base);
}

std::vector<StmtRef> bodyStatements(const LoopShape &Shape) {
  return flattened(statementsOf(Shape.Body));
}

LoopAccesses::LoopAccesses(const LoopShape &Shape, const Function &F,
                           const Effects &Nest, Algebra Ranges)
    : F(F), Nest(Nest), Math(std::move(Ranges)),
      Written(assignedVariables(buildLoop(Shape))),
      Counters(inductionVariablesOf(Shape)) {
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
  for (auto [Index, S] : llvm::enumerate(bodyStatements(Shape))) {
    Now.Statement = Index;
    Now.StatementMayEnd = false;
    survey(S, 0, false);
  }
  Now.Statement.reset();
  survey(Shape.Step, 0, false);
  if (!Shape.TestsFirst)
    SurveyTest();
}

void LoopAccesses::add(const MemoryAccess &Cell, const ExprRef &Load,
                       bool IsConditional) {
  Accesses.push_back({Cell, Load, Math.locate(Cell.Address), Now.Statement,
                      !IsConditional && !Now.StatementMayEnd,
                      !IsConditional && !Now.IterationMayEnd,
                      !IsConditional && !Now.MayContinue});
}

void LoopAccesses::survey(const ExprRef &E, bool IsConditional) {
  bool Chooses =
      E->Kind == Op::And || E->Kind == Op::Or || E->Kind == Op::Select;
  for (auto [Index, Arg] : llvm::enumerate(E->Args))
    survey(Arg, IsConditional || (Chooses && Index > 0));
  if (E->Kind == Op::Load)
    add(MemoryAccess::of(E), E, IsConditional);
}

void LoopAccesses::survey(const StmtRef &S, unsigned Blocks,
                          bool IsConditional) {
  for (const ExprRef &Arg : S->Args)
    survey(Arg, IsConditional);
  if (S->Kind == StmtKind::Store)
    add(MemoryAccess::of(S), nullptr, IsConditional);
  if (S->Kind == StmtKind::Fresh)
    Renewed.insert(S->Args[0]->Obj->Name);
  if (S->Kind == StmtKind::Call && !Call && !neverReturns(*S) &&
      effectOf(*S) != CallEffect::None)
    Call = S;

  static const StmtKind Barriers[] = {StmtKind::Call, StmtKind::Return,
                                      StmtKind::Goto, StmtKind::Loop};
  bool Exits = S->Kind == StmtKind::Exit && S->Depth >= Blocks;
  if (Exits || llvm::is_contained(Barriers, S->Kind))
    Now.StatementMayEnd = Now.IterationMayEnd = true;
  Now.MayContinue |= Exits && S->Depth == Blocks;

  bool IsBlock = S->Kind == StmtKind::Block;
  IsConditional |= IsBlock ? exitsTo(S->Kids[0], 0) : S->Kind != StmtKind::Seq;
  for (const StmtRef &Kid : S->Kids)
    survey(Kid, Blocks + IsBlock, IsConditional);
}

bool LoopAccesses::areApart(const MemoryAccess &A, const MemoryAccess &B,
                            bool UseTags, Assumptions &Assumes) {
  return Nest.areApart(A, B, UseTags, Assumes) ||
         Math.areDisjoint(A.Address, A.Ty.bytes(), B.Address, B.Ty.bytes());
}

static ExprRef baseOf(ExprRef Address) {
  while (Address->Kind == Op::PtrAdd)
    Address = Address->Args[0];
  return Address;
}

std::string
LoopAccesses::whyClobbered(const MemoryAccess &Cell,
                           llvm::function_ref<bool(const LoopAccess &)> Own,
                           Assumptions &Assumes) {
  if (ExprRef Base = baseOf(Cell.Address); Base->Obj && Base->Obj->ReadOnly)
    return "";
  if (Call && Nest.callsMayWrite(Cell.Address))
    return (Call->Name == "call" ? "the call" : "the side effect") +
           onLine(Call) + " may change " + quote(Cell.Address, F);
  for (const LoopAccess &Other : Accesses)
    if (Other.isStore() && !Own(Other) && !areApart(Cell, Other, true, Assumes))
      return "the store to " + quote(Other.Address, F) + " may change " +
             quote(Cell.Address, F);
  return "";
}

std::string LoopAccesses::whyVaries(const ExprRef &E, Assumptions &Assumes) {
  if (E->Kind == Op::Var && Written.contains(E->Var))
    return "the loop changes " + quote(E, F);
  if (E->Kind == Op::Addr && Renewed.contains(E->Obj->Name))
    return quote(E, F) + " is declared in the loop";
  for (const ExprRef &Arg : E->Args)
    if (std::string Why = whyVaries(Arg, Assumes); !Why.empty())
      return Why;
  if (E->Kind != Op::Load)
    return "";
  return whyClobbered(
      MemoryAccess::of(E), [](const LoopAccess &) { return false; }, Assumes);
}

std::optional<Polynomial> LoopAccesses::strideOf(const Polynomial &Value,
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

} // namespace loopcert::transforms
