// Switches, and the statements that leave scopes.

#include "lowering/Describe.h"
#include "lowering/FunctionLowering.h"

#include "llvm/Support/SaveAndRestore.h"

namespace loopcert::lowering {

static constexpr const char *DispatchLabel = "goto.computed";

/// Splits the body of a switch at the labels that are directly in it.
std::vector<FunctionLowering::Arm>
FunctionLowering::armsOf(const clang::Stmt *Body) {
  std::vector<const clang::Stmt *> Items = {Body};
  if (const auto *Block = dyn_cast<clang::CompoundStmt>(Body))
    Items.assign(Block->body_begin(), Block->body_end());
  std::vector<Arm> Arms;
  for (const clang::Stmt *Item : Items) {
    if (Arms.empty() || isa<clang::SwitchCase>(Item))
      Arms.push_back({.First = Item});
    while (const auto *Label = dyn_cast<clang::SwitchCase>(Item)) {
      Arms.back().Labels.push_back(Label);
      Item = Label->getSubStmt();
    }
    Arms.back().Body.push_back(Item);
  }
  return Arms;
}

Case FunctionLowering::caseOf(llvm::ArrayRef<const clang::SwitchCase *> Row,
                              Type Operand) {
  auto Evaluate = [&](const clang::Expr *Bound) {
    dependOnConstant(Bound);
    llvm::APSInt Value =
        Bound->EvaluateKnownConstInt(Context).extOrTrunc(Operand.Bits);
    Value.setIsSigned(Operand.Signed);
    return Value;
  };
  Case Result;
  for (const clang::SwitchCase *Any : Row) {
    const auto *Label = dyn_cast<clang::CaseStmt>(Any);
    Result.IsDefault |= !Label;
    if (!Label)
      continue;
    llvm::APSInt Low = Evaluate(Label->getLHS());
    llvm::APSInt High = Label->getRHS() ? Evaluate(Label->getRHS()) : Low;
    if (Low <= High)
      Result.Ranges.emplace_back(Low, High);
  }
  return Result;
}

/// The labels of \p S that start none of its \p Arms, in source order.
std::vector<const clang::SwitchCase *>
FunctionLowering::nestedLabels(const clang::SwitchStmt *S,
                               llvm::ArrayRef<Arm> Arms) {
  llvm::DenseSet<const clang::SwitchCase *> Direct;
  for (const Arm &Each : Arms)
    Direct.insert(Each.Labels.begin(), Each.Labels.end());
  std::vector<const clang::SwitchCase *> Nested;
  for (const clang::SwitchCase *Label = S->getSwitchCaseList(); Label;
       Label = Label->getNextSwitchCase())
    if (!Direct.contains(Label))
      Nested.push_back(Label);
  std::reverse(Nested.begin(), Nested.end());
  return Nested;
}

void FunctionLowering::switchStatement(const clang::SwitchStmt *S,
                                       Origin &From) {
  openScope(S);
  ExprRef Selector = value(S->getCond());
  std::vector<Arm> Arms = armsOf(S->getBody());
  std::vector<Case> Cases;
  Stmts Kids;
  // These come first, so that no arm falls into them.
  for (const clang::SwitchCase *Label : nestedLabels(S, Arms)) {
    Cases.push_back(caseOf(Label, Selector->Ty));
    Kids.push_back(makeSeq({makeGoto(labelName(Label, "case"))}));
  }

  llvm::SaveAndRestore Depth(Blocks, Blocks + 1);
  llvm::SaveAndRestore<std::optional<Target>> OnBreak(
      Break, Target{Blocks, Scopes.size()});
  bool TakesBarriers = S->getBeginLoc().isFileID();
  unsigned Cursor = Text.offsetOf(S->getBody()->getBeginLoc());
  openScope(S->getBody());
  for (const Arm &Each : Arms) {
    Cases.push_back(caseOf(Each.Labels, Selector->Ty));
    SourceRange Tokens(Each.First->getBeginLoc(),
                       Text.lastToken(Each.Body.back()));
    Kids.push_back(sequence(Text.ofTokens(Origin::Kind::CaseArm, Tokens), [&] {
      for (const clang::Stmt *Item : Each.Body)
        listItem(Item, Cursor, TakesBarriers);
      lastConstruct(&Each == &Arms.back()
                        ? S->getBody()->getEndLoc()
                        : std::next(&Each)->First->getBeginLoc(),
                    nullptr);
      if (&Each == &Arms.back())
        endScope(Scopes.back(), /*OnlyCleanups=*/false);
    }));
  }
  collect([&] { closeScope(); });
  for (const clang::SwitchCase *Label = S->getSwitchCaseList(); Label;
       Label = Label->getNextSwitchCase())
    Text.pinLabel(Label, From);
  // Another build may have other labels, so the way in and out needs Barriers.
  if (Marks.varies(From))
    Marks.needBarrier(From.Begin);
  emit(makeBlock(makeSwitch(Selector, std::move(Cases), std::move(Kids))));
  closeScope();
}

void FunctionLowering::leave(const std::optional<Target> &To) {
  if (!To)
    return fail("its function has a `break` or `continue` in the header of a "
                "loop, where compilers disagree on its meaning");
  for (const Scope &Left : llvm::reverse(llvm::drop_begin(Scopes, To->Scopes)))
    endScope(Left, /*OnlyCleanups=*/false);
  emit(makeExit(Blocks - To->Blocks));
}

void FunctionLowering::jump(const clang::LabelDecl *Label) {
  for (const Scope &Around : llvm::reverse(Scopes)) {
    if (!Facts.contains(Around.Owner, Label->getStmt())) {
      endScope(Around, /*OnlyCleanups=*/false);
      continue;
    }
    // A jump back past a declaration runs its cleanup, but the object lives on.
    for (const ScopeEnd &End : llvm::reverse(Around.Ends))
      if (End.Action->Kind == StmtKind::Call &&
          Facts.precedes(Label->getStmt(), End.Declaration))
        emit(End.Action);
    break;
  }
  emit(makeGoto(labelName(Label)));
}

void FunctionLowering::returnStatement(const clang::ReturnStmt *S) {
  ExprRef Result;
  if (const clang::Expr *E = S->getRetValue()) {
    if (Definition.getReturnType()->isVoidType())
      effects(E);
    else
      Result = value(E);
  }
  Stmts Cleanups = collect([&] {
    for (const Scope &Left : llvm::reverse(Scopes))
      endScope(Left, /*OnlyCleanups=*/true);
  });
  if (Result && !Cleanups.empty())
    Result = save(Result);
  llvm::append_range(Out, Cleanups);
  emit(makeReturn(Result));
}

/// All computed gotos share one chain of tests, at the end of the function.
void FunctionLowering::computedGoto(const clang::IndirectGotoStmt *S) {
  if (!ComputedTarget)
    ComputedTarget = temporary(Types.pointer());
  emit(makeAssign(*ComputedTarget, value(S->getTarget())));
  emit(makeGoto(DispatchLabel));
}

/// It goes before the body, so that it is the one label that is jumped back to:
/// each such label costs a proof an invariant.
void FunctionLowering::dispatchComputedGotos() {
  if (!ComputedTarget)
    return;
  const std::string Start = std::string(DispatchLabel) + ".skip";
  emit(makeGoto(Start));
  emit(makeLabel(DispatchLabel));
  ExprRef Wanted = makeVar(Code, *ComputedTarget);
  for (const clang::LabelDecl *Label : Facts.ComputedTargets)
    emit(makeIf(
        makeOp(Op::Eq, Code.Target.intType(), {Wanted, labelAddress(Label)}),
        makeGoto(labelName(Label)), makeSkip()));
  event({}, "goto.elsewhere", {Wanted});
  emit(makeReturn(nullptr));
  emit(makeLabel(Start));
}

ExprRef FunctionLowering::labelAddress(const clang::LabelDecl *Label) {
  return makeAddr(Types.pointer(),
                  Shared.Objects.label(Code.Name + "." + labelName(Label)));
}

std::string FunctionLowering::labelName(const clang::LabelDecl *Label) {
  return labelName(Label, stableName(Shared, *Label));
}

/// With `__label__`, several labels may have one name.
std::string FunctionLowering::labelName(const void *Label,
                                        llvm::StringRef Base) {
  auto [Entry, IsNew] = Labels.try_emplace(Label, Base);
  if (IsNew)
    if (unsigned Count = ++LabelNames[Base]; Count > 1)
      Entry->second += "." + std::to_string(Count);
  return Entry->second;
}

} // namespace loopcert::lowering
