#include "transforms/framework/Witnesses.h"

#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/analysis/ForLoop.h"

namespace loopcert::transforms {

StmtRef numberLoops(const StmtRef &Root) {
  unsigned Next = 0;
  return changeNotes(Root,
                     [&](LoopNote &Note) { Note.Pace = {.Old = Next++}; });
}

/// Whether the validator might take \p S as a unit.
static bool mayBeUnit(const StmtRef &S) {
  return S->Kind == StmtKind::Assign || S->Kind == StmtKind::Store ||
         S->Kind == StmtKind::If || S->Kind == StmtKind::Switch ||
         S->Kind == StmtKind::Block || S->Kind == StmtKind::Call;
}

static StmtRef mark(const StmtRef &S, unsigned &Position,
                    std::vector<ExprRef> Counters) {
  InstanceMap Itself{.Old = Position++, .Counters = Counters};
  std::optional<ForLoop> Loop = asForLoop(S);
  std::vector<StmtRef> Kids;
  for (const StmtRef &Kid : S->Kids) {
    if (Loop && Kids.size() == 1)
      Counters.push_back(Loop->Counter);
    Kids.push_back(mark(Kid, Position, Counters));
  }
  StmtRef Result = withKids(S, std::move(Kids));
  if (!mayBeUnit(S))
    return Result;
  return withNote(Result, [&](LoopNote &Note) { Note.Instance = Itself; });
}

StmtRef markInstances(const StmtRef &Root) {
  unsigned Position = 0;
  return mark(Root, Position, {});
}

StmtRef shifted(const StmtRef &Part, const Substitution &Counters) {
  std::vector<StmtRef> Kids;
  Kids.reserve(Part->Kids.size());
  for (const StmtRef &Kid : Part->Kids)
    Kids.push_back(shifted(Kid, Counters));
  StmtRef Result = withKids(Part, std::move(Kids));
  if (!noteOf(*Part).Instance)
    return Result;
  return withNote(Result, [&](LoopNote &Note) {
    for (ExprRef &Counter : Note.Instance->Counters)
      Counter = nests::substituted(Counter, Counters);
  });
}

Witness witnessFor(const StmtRef &Result, Witness::Rule By) {
  Witness How{.By = By};
  unsigned Position = 0;
  if (By == Witness::Rule::Simulation)
    for (const StmtRef &Loop : loopsOf(Result)) {
      How.Loops.push_back(noteOf(*Loop).Pace);
      How.Loops.back().New = Position++;
    }
  if (By == Witness::Rule::Reordering)
    forEachStmt(Result, [&](const StmtRef &S) {
      if (const std::optional<InstanceMap> &Mark = noteOf(*S).Instance)
        How.Instances.push_back({Mark->Old, Position, Mark->Counters});
      ++Position;
    });
  return How;
}

} // namespace loopcert::transforms
