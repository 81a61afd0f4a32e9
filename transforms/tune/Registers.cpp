// loop-reduce, for variables. A compiler that does not optimize keeps every
// variable in memory unless it is declared `register`. So the busiest variables
// of an innermost loop are copied into such variables, and back if need be.
// Where only the compiler reads the text, the loops' other variables get the
// keyword in their own declarations.

#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Walk.h"
#include "transforms/analysis/ForLoop.h"
#include "transforms/framework/Checks.h"
#include "transforms/rewrite/RegisterVariables.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

/// Of each kind, integer and floating; the compiler needs the others itself.
static constexpr unsigned MaxRegisters = 10;

/// The variables of the loop, the most used first.
static std::vector<VarId> byUse(LoopEditor &Loop) {
  std::map<VarId, unsigned> Uses;
  Loop.rewrite([&](const StmtRef &S) {
    forEachExpr(S, [&](const ExprRef &E) {
      // The length of a variable array is read without being named.
      if (E->Kind == Op::Var && slotOf(E))
        ++Uses[E->Var];
    });
    for (VarId Var : assignedVariables(S))
      Uses[Var] += 2;
    return S;
  });
  std::vector<VarId> Sorted;
  llvm::append_range(Sorted, llvm::make_first_range(Uses));
  llvm::sort(Sorted, [&](VarId A, VarId B) {
    return std::pair(Uses[B], A) < std::pair(Uses[A], B);
  });
  return Sorted;
}

/// Compilers warn of a variable that only its own updates read.
static bool feedsOthers(const StmtRef &Loop, VarId Var) {
  bool Feeds = false;
  forEachStmt(Loop, [&](const StmtRef &S) {
    for (const ExprRef &Arg : S->Args)
      Feeds |= S->Var != Var && readVariables(Arg).contains(Var);
  });
  return Feeds;
}

static std::string messageFor(const std::vector<std::string> &Names) {
  return "loop can keep " + listOf(Names) + " in " +
         (Names.size() == 1 ? "a register" : "registers");
}

static Answer useRegisters(const StmtRef &Written, const PassContext &Ctx) {
  bool HasEvent = false;
  forEachStmt(Written, [&](const StmtRef &S) {
    HasEvent |= S->Barrier ||
                (S->Kind == StmtKind::Call && effectOf(*S) == CallEffect::Any);
  });
  if (!Ctx.Cost.heedsRegister() || loopsOf(Written).size() > 1 || HasEvent ||
      !whyNotEdit(Written).empty())
    return {};
  LoopEditor Loop(Written, Ctx);
  Loop.moveStepsToHeader();
  const Function &F = Loop.function();
  VariableMaker &Names = Loop.context().Variables;
  std::vector<std::string> Moved;
  unsigned Taken[2] = {0, 0};
  for (VarId Var : byUse(Loop)) {
    unsigned &Count = Taken[F.Vars[Var].Ty.isFloat()];
    if (isTemporary(F.Vars[Var]) || Count == MaxRegisters)
      continue;
    // It may have gone with another variable of its declaration.
    if (F.Vars[Var].Declarator.starts_with("register ") ||
        !feedsOthers(Loop.loop(), Var)) {
      ++Count;
      continue;
    }
    size_t Checkpoint = Names.checkpoint();
    if (LoopEditor Next = Loop; moveToRegister(Next, Var)) {
      Loop = std::move(Next);
      Moved.push_back(quote(makeVar(F, Var), F));
      ++Count;
    } else {
      Names.release(Checkpoint);
    }
  }
  if (Moved.empty())
    return {};
  Loop.seal();
  return Answer::propose(Loop.propose(messageFor(Moved)));
}

/// The declarations, by Origin::RegisterAt, that must stay as they are.
static std::set<unsigned> keptDeclarations(const StmtRef &Body,
                                           const PassContext &Ctx) {
  std::set<VarId> Kept;
  for (VarId Var : llvm::make_first_range(Ctx.Pinned))
    Kept.insert(Var);
  for (const StmtRef &Loop : loopsOf(Body))
    if (Loop->Source.From && !Loop->Source.From->Frozen.empty())
      Kept.merge(variablesOf(Loop));
  std::set<unsigned> Places = {0};
  for (VarId Var : Kept)
    if (const Origin *Declarator = Ctx.F.Vars[Var].From)
      Places.insert(Declarator->RegisterAt);
  return Places;
}

static Answer declareRegisters(const StmtRef &Body, const PassContext &Ctx) {
  Answer Offered;
  if (!Ctx.Cost.heedsRegister() || hasBarrier(Body))
    return Offered;
  std::set<unsigned> Kept = keptDeclarations(Body, Ctx);
  for (const Path &Place : outermostLoops(Body)) {
    StmtRef Loop = stmtAt(Body, Place);
    std::set<VarId> Chosen;
    std::vector<std::string> Names;
    for (VarId Var : variablesOf(Loop))
      if (const Origin *Declarator = Ctx.F.Vars[Var].From;
          Declarator && !Kept.contains(Declarator->RegisterAt)) {
        Chosen.insert(Var);
        Names.push_back(quote(makeVar(Ctx.F, Var), Ctx.F));
      }
    const Origin *Written = matchLoop(Loop)->Written;
    if (Chosen.empty() || !Written || !Written->Editable ||
        !Written->Frozen.empty() ||
        Ctx.Past.presentContext(Place).EnteredByGoto)
      continue;

    Offered.Proposals.push_back(
        {.Result = changeNotes(Loop,
                               [&](LoopNote &Note) {
                                 Note.Registers = std::exchange(Chosen, {});
                               }),
         .Message = messageFor(Names),
         .Place = Place});
  }
  return Offered;
}

extern const Pass ReduceVariablesPass = {ReduceCheck, useRegisters};
extern const Pass DeclareRegistersPass = {.Check = ReduceCheck,
                                          .Run = declareRegisters,
                                          .Visits = Pass::Input::Function,
                                          .AlwaysPays = true};

} // namespace loopcert::transforms
