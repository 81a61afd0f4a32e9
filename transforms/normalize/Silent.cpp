// loop-silent. A loop that never exits, stores or calls diverges silently, and
// so does an empty one. It only assigns variables whose address is never taken,
// which nothing can watch.

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Effects.h"
#include "transforms/framework/Pass.h"
#include "transforms/rewrite/DeadCode.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/FoldExpr.h"
#include "transforms/syntax/LoopNote.h"

namespace loopcert::transforms {

static bool hasEndlessTest(const LoopShape &Shape) {
  if (!Shape.Condition)
    return true;
  std::optional<llvm::APInt> Value = evaluate(Shape.Condition, {});
  return Value && !Value->isZero() && Shape.TestEffects.empty();
}

static Answer emptySilentLoop(const StmtRef &Loop, const PassContext &Ctx) {
  LoopShape Shape = *matchLoop(Loop);
  StmtRef Iteration = makeSeq({makeBlock(Shape.Body), Shape.Step});
  if (!hasEndlessTest(Shape))
    return Answer::doesNotApply("its test may end it");
  if (!noexit(Iteration))
    return Answer::doesNotApply("a 'break', 'return' or 'goto' may leave it");
  if (isBlank(Shape.Body) && isBlank(Shape.Step))
    return Answer::doesNotApply("it is empty already");
  if (!silent(Iteration))
    return Answer::decline("it has calls or volatile accesses");
  if (contains(Iteration, StmtKind::Store))
    return Answer::decline("it writes memory that a debugger, a signal "
                           "handler or another thread may watch");
  if (contains(Iteration, StmtKind::Label))
    return Answer::decline("it holds a label");

  std::vector<std::pair<Path, StmtRef>> Emptied;
  Path Body = {1, 0, 0, Shape.TestsFirst ? 1U : 0U, 0}, Step = {1, 0, 0, 2};
  for (const auto &[Place, Old] :
       {std::pair(Body, Shape.Body), std::pair(Step, Shape.Step)}) {
    if (isBlank(Old))
      continue;
    if (Loop->Source.From && !isReplaceable(Old))
      return Answer::decline("a part of it comes from a macro");
    Emptied.emplace_back(Place, removed(Old));
  }
  StmtRef Result = changeNotes(replaceAt(Loop, std::move(Emptied)),
                               [](LoopNote &Note) { Note.Pace.Silent = true; });
  return Answer::propose(
      {removeDeadCode(Result, Ctx),
       "endless loop has no visible effect, and can be emptied"});
}

extern const Pass SilentPass = {
    .Check = {"loop-silent",
              "Empties an endless loop that has no visible effect"},
    .Run = emptySilentLoop,
    .AlwaysPays = true};

} // namespace loopcert::transforms
