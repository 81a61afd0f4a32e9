#include "semantics/cminor/LoopShape.h"

#include "semantics/cminor/Build.h"

namespace loopcert {

static bool matchTest(const Stmt &Test, LoopShape &Shape) {
  if (Test.Kind == StmtKind::Skip)
    return true;
  if (Test.Kind != StmtKind::Seq || Test.Kids.empty())
    return false;
  const Stmt &If = *Test.Kids.back();
  if (If.Kind != StmtKind::If || If.Kids[0]->Kind != StmtKind::Skip ||
      If.Kids[1]->Kind != StmtKind::Exit || If.Kids[1]->Depth != 0)
    return false;
  Shape.Condition = If.Args[0];
  Shape.TestEffects.assign(Test.Kids.begin(), Test.Kids.end() - 1);
  return true;
}

std::optional<LoopShape> matchLoop(const StmtRef &S) {
  if (S->Kind != StmtKind::Seq || S->Kids.size() < 2 ||
      S->Kids[1]->Kind != StmtKind::Block)
    return std::nullopt;
  const Stmt &Loop = *S->Kids[1]->Kids[0];
  if (Loop.Kind != StmtKind::Loop || Loop.Kids[0]->Kind != StmtKind::Seq)
    return std::nullopt;
  const std::vector<StmtRef> &Parts = Loop.Kids[0]->Kids;
  if (Parts.size() != 2 && Parts.size() != 3)
    return std::nullopt;

  LoopShape Shape;
  Shape.TestsFirst = Parts.size() == 3;
  const Stmt &Body = *Parts[Shape.TestsFirst ? 1 : 0];
  if (Body.Kind != StmtKind::Block ||
      !matchTest(*Parts[Shape.TestsFirst ? 0 : 1], Shape))
    return std::nullopt;
  Shape.Init = S->Kids[0];
  Shape.Body = Body.Kids[0];
  Shape.Step = Shape.TestsFirst ? Parts[2] : makeSkip();
  Shape.ScopeEnds.assign(S->Kids.begin() + 2, S->Kids.end());
  Shape.MustProgress = Loop.MustProgress;
  Shape.Note = Loop.Note;
  Shape.Written = Loop.Source.From;
  return Shape;
}

StmtRef buildLoop(const LoopShape &Shape) {
  auto OrSkip = [](const StmtRef &S) { return S ? S : makeSkip(); };
  StmtRef Test = makeSkip();
  if (Shape.Condition) {
    std::vector<StmtRef> Parts = Shape.TestEffects;
    Parts.push_back(makeIf(Shape.Condition, makeSkip(), makeExit(0)));
    Test = makeSeq(std::move(Parts));
  }
  StmtRef Body = makeBlock(Shape.Body);
  StmtRef Iteration = Shape.TestsFirst
                          ? makeSeq({Test, Body, OrSkip(Shape.Step)})
                          : makeSeq({Body, Test});
  StmtRef Loop = make(Stmt{.Kind = StmtKind::Loop,
                           .Kids = {Iteration},
                           .MustProgress = Shape.MustProgress,
                           .Source = {.From = Shape.Written},
                           .Note = Shape.Note});
  std::vector<StmtRef> Kids = {OrSkip(Shape.Init), makeBlock(Loop)};
  Kids.insert(Kids.end(), Shape.ScopeEnds.begin(), Shape.ScopeEnds.end());
  return makeSeq(std::move(Kids));
}

} // namespace loopcert
