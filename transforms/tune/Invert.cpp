// loop-invert. `for (Init; Test; Step) Body` makes the same tests in the same
// order as `Init; if (Test) do { Body Step } while (Test);`. Where the body has
// a `continue`, the step joins the test: `while (Step, Test)`.

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Anticipation.h"
#include "transforms/analysis/Effects.h"
#include "transforms/framework/Pass.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/FoldExpr.h"
#include "transforms/syntax/LoopNote.h"
#include "transforms/syntax/Tokens.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

/// Whether the step means the same as the last statement of the body. There it
/// would see the body's names, and run before the body's objects end.
static bool mayEndBody(const std::vector<StmtRef> &Body, const StmtRef &Step,
                       const Function &F) {
  std::set<std::string> Names;
  for (const Token &T :
       Step->Source.From ? tokensOf(*Step->Source.From) : std::vector<Token>())
    if (T.Kind == Token::Word)
      Names.emplace(T.Text);
  bool OnlyVariables = silent(Step) && !writesMemory(Step);
  forEachExpr(Step, [&](const ExprRef &E) {
    OnlyVariables &= E->Kind != Op::Load;
    // A macro may name it.
    if (E->Kind == Op::Var)
      Names.insert(nameOf(F.Vars[E->Var]));
  });
  return llvm::none_of(Body, [&](const StmtRef &S) {
    if (S->Kind == StmtKind::Fresh && !OnlyVariables)
      return true;
    return isWritten(S, Origin::Kind::Declaration) &&
           llvm::any_of(S->Kids, [&](const StmtRef &Declarator) {
             const Origin *From = Declarator->Source.From;
             return From && Names.contains(From->Name);
           });
  });
}

static StmtRef buildDoLoop(LoopShape Shape, const Function &F) {
  std::vector<StmtRef> Body = statementsOf(Shape.Body);
  if (isBlank(Shape.Step)) {
    // The body keeps its text.
  } else if (exitsTo(Shape.Body, 0) || !mayEndBody(Body, Shape.Step, F)) {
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

static StmtRef buildGuard(const LoopShape &Shape, const StmtRef &Inverted) {
  StmtRef Guard =
      buildBranch({Shape.TestEffects, Shape.Condition, Inverted, makeSkip()});
  Path If;
  if (Guard->Kind != StmtKind::If)
    If.push_back(Guard->Kids.size() - 1);
  return replaceAt(Guard,
                   {{If, asScaffold(Scaffold::Guard, stmtAt(Guard, If))}});
}

static Answer invertLoop(const StmtRef &Loop, const PassContext &Ctx) {
  LoopShape Shape = *matchLoop(Loop);
  if (!Shape.TestsFirst)
    return Answer::doesNotApply("it tests at its end already");
  if (!Shape.Condition || evaluate(Shape.Condition, {}))
    return Answer::doesNotApply("it has no test to move");
  StmtRef Effects = makeSeq(Shape.TestEffects);
  if (contains(Effects, StmtKind::Block) || contains(Effects, StmtKind::Label))
    return Answer::decline("its test holds statements, which are not copied");

  if (!spellsEffects(Shape.Condition, Shape.TestEffects))
    return Answer::decline("its test has a comma operator");

  StmtRef Inverted = buildDoLoop(Shape, Ctx.F);
  ExprRef First = Shape.TestEffects.empty() ? entryTest(Loop, Ctx) : nullptr;
  if (!First || First->Kind != Op::Const || First->Value.isZero())
    Inverted = buildGuard(Shape, Inverted);
  std::vector<StmtRef> Result = {Shape.Init, Inverted};
  llvm::append_range(Result, Shape.ScopeEnds);
  return Answer::propose({makeSeq(std::move(Result)),
                          "loop can be inverted into a 'do ... while'"});
}

extern const Pass InvertPass = {
    .Check = {"loop-invert", "Turns a loop into a guarded 'do ... while'"},
    .Run = invertLoop};

} // namespace loopcert::transforms
