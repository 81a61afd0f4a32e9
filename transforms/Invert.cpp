// loop-invert. `for (Init; Test; Step) Body` makes the same tests in the same
// order as `Init; if (Test) do { Body Step } while (Test);`. Where the body has
// a `continue`, the step joins the test: `while (Step, Test)`.

#include "transforms/CostModel.h"
#include "transforms/LoopNote.h"
#include "transforms/Passes.h"
#include "transforms/support/Edit.h"
#include "transforms/support/Effects.h"
#include "transforms/support/FoldExpr.h"
#include "transforms/support/Hoisting.h"
#include "transforms/support/SourceText.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

/// Whether the step, moved into the body, might see one of the body's names.
static bool mayShadow(const std::vector<StmtRef> &Body, const StmtRef &Step) {
  if (!Step->Source.From)
    return false;
  std::set<llvm::StringRef> Names;
  for (const Token &T : tokensOf(*Step->Source.From))
    Names.insert(T.Text);
  return llvm::any_of(Body, [&](const StmtRef &S) {
    return isWritten(S, Origin::Kind::Declaration) &&
           llvm::any_of(S->Kids, [&](const StmtRef &Declarator) {
             const Origin *From = Declarator->Source.From;
             return From && Names.contains(From->Name);
           });
  });
}

static StmtRef buildDoLoop(LoopShape Shape) {
  std::vector<StmtRef> Body = statementsOf(Shape.Body);
  if (isBlank(Shape.Step)) {
    // The body keeps its text.
  } else if (exitsTo(Shape.Body, 0) || mayShadow(Body, Shape.Step)) {
    Shape.TestEffects.insert(Shape.TestEffects.begin(), makeSeq({Shape.Step}));
  } else {
    Body.insert(llvm::find_if(Body, isScopeEnd), Shape.Step);
    Shape.Body = makeSeq(std::move(Body));
  }
  Shape.TestsFirst = false;
  Shape.Init = nullptr;
  Shape.ScopeEnds.clear();
  changeNote(Shape, [](LoopNote &Note) { Note.Pace.OldCut = 1; });
  return buildLoop(Shape);
}

Attempt invertLoop(const StmtRef &Loop, const PassContext &Ctx) {
  LoopShape Shape = *matchLoop(Loop);
  if (!Shape.TestsFirst || !Shape.Condition || evaluate(Shape.Condition, {}))
    return Attempt::decline();
  if (!budgetFor(Ctx.Options.Goal).Inverts)
    return Attempt::decline("it does not pay" + underProfile(Ctx.Options.Goal));
  StmtRef Effects = makeSeq(Shape.TestEffects);
  if (contains(Effects, StmtKind::Block) || contains(Effects, StmtKind::Label))
    return Attempt::decline("its test holds statements, which are not copied");

  if (!spellsEffects(Shape.Condition, Shape.TestEffects))
    return Attempt::decline("its test has a comma operator");

  StmtRef Inverted = buildDoLoop(Shape);
  ExprRef First = Shape.TestEffects.empty() ? entryTest(Loop, Ctx) : nullptr;
  if (!First || First->Kind != Op::Const || First->Value.isZero())
    Inverted =
        buildBranch({Shape.TestEffects, Shape.Condition, Inverted, makeSkip()});
  std::vector<StmtRef> Result = {Shape.Init, Inverted};
  llvm::append_range(Result, Shape.ScopeEnds);
  return {.Result = makeSeq(std::move(Result)),
          .Message = "loop can be inverted into a 'do ... while'"};
}

} // namespace loopcert
