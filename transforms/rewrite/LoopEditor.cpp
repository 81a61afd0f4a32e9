#include "transforms/rewrite/LoopEditor.h"

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Anticipation.h"
#include "transforms/syntax/FoldExpr.h"
#include "transforms/syntax/Size.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

/// A larger loop gains little for the time that its proofs take.
static constexpr unsigned MaxLoopSize = 1200;

std::string whyNotEdit(const StmtRef &Loop) {
  if (sizeOf(Loop) > MaxLoopSize)
    return "it has more than " + std::to_string(MaxLoopSize) + " operations";
  // What moves out of the loop could name something that is declared in it.
  return whyNotCopy(Loop);
}

static bool liesInEntryGuard(const StmtRef &Nest, Path Place) {
  while (!Place.empty()) {
    Place.pop_back();
    Scaffold Purpose = noteOf(*stmtAt(Nest, Place)).Purpose;
    if (Purpose != Scaffold::Preheader)
      return Purpose == Scaffold::EntryGuard;
  }
  return false;
}

LoopEditor::LoopEditor(const StmtRef &Loop, const PassContext &Ctx)
    : Shape(*matchLoop(Loop)), Ctx(&Ctx),
      OfNest(std::make_shared<Effects>(Ctx.Nest, Ctx.within(Ctx.AroundNest))),
      Original(Loop), Inside(Ctx.Around),
      IsGuarded(liesInEntryGuard(Ctx.Nest, Ctx.Place)) {
  // The preheader comes before the loop's Init.
  CanGuard = !writesMemory(Shape.Init) &&
             (IsGuarded || guardByEntryTest(Loop, Loop, Ctx));
}

LoopAccesses LoopEditor::accesses() const {
  return {Shape, Ctx->F, *OfNest, Ctx->Ranges};
}

Proposal LoopEditor::propose(std::string Message) const {
  std::vector<StmtRef> List = Preheader;
  List.push_back(loop());
  llvm::append_range(List, After);
  StmtRef All = List.size() == 1
                    ? List[0]
                    : asScaffold(Scaffold::Preheader, makeSeq(std::move(List)));
  if (NeedsGuard && !IsGuarded)
    All = guardByEntryTest(Original, All, *Ctx);
  return {All, std::move(Message), Assumes};
}

void LoopEditor::seal() {
  changeNote(Shape, [](LoopNote &Note) { Note.Sealed = true; });
}

ExprRef LoopEditor::atStart(const ExprRef &E) const {
  Substitution Values;
  Constants Literals;
  bool IsPlain = !contains(Shape.Init, StmtKind::If);
  forEachStmt(Shape.Init, [&](const StmtRef &S) {
    if (S->Kind != StmtKind::Assign)
      return;
    ExprRef Value = Values[*S->Var] = substitute(S->Args[0], Values);
    Literals.erase(*S->Var);
    const Origin *Text = slotOf(Value);
    if (auto Number = evaluate(Value, {}); Number && !(Text && Text->Named))
      Literals.emplace(*S->Var, *Number);
  });
  auto Literal = [&](const ExprRef &Part, bool,
                     bool CanReplace) -> std::optional<llvm::APInt> {
    if (CanReplace && Part->Kind == Op::Var && Literals.contains(Part->Var))
      return Literals.at(Part->Var);
    return std::nullopt;
  };
  ExprRef First = substitute(foldExpr(E, {}, Literal, function()), Values);
  return IsPlain && isMovable(First, function())
             ? withSource(First, {First->Source.From})
             : nullptr;
}

ExprRef LoopEditor::makeVariable(const std::string &Hint, Type Ty,
                                 const std::string &Declarator) const {
  bool IsRegister =
      Ctx->Cost.heedsRegister() && !contains(Shape.Body, StmtKind::Call);
  return makeVar(
      Ty, Ctx->Variables.make(Hint, Ty,
                              (IsRegister ? "register " : "") + Declarator));
}

void LoopEditor::declareBefore(const ExprRef &Var, const ExprRef &Value) {
  Preheader.push_back(declare(Var->Var, Value));
  if (Value)
    Inside.Inputs[Var->Var] = {.IsSet = true};
}

void LoopEditor::addAfter(const StmtRef &S) {
  After.insert(After.begin(), S);
  Inside.Outputs.merge(readVariables(S));
}

void LoopEditor::setStatements(std::vector<StmtRef> List) {
  Shape.Body = makeSeq(std::move(List));
}

bool LoopEditor::rewrite(llvm::function_ref<StmtRef(const StmtRef &)> Rewrite) {
  std::vector<StmtRef> Test = Shape.TestEffects;
  if (Shape.Condition)
    Test.push_back(makeIf(Shape.Condition, makeSkip(), makeSkip()));
  StmtRef NewTest = Rewrite(makeSeq(std::move(Test)));
  StmtRef Body = Rewrite(Shape.Body), Step = Rewrite(Shape.Step);
  if (!NewTest || !Body || !Step)
    return false;
  if (Shape.Condition) {
    Shape.Condition = NewTest->Kids.back()->Args[0];
    Shape.TestEffects.assign(NewTest->Kids.begin(), NewTest->Kids.end() - 1);
  }
  Shape.Body = Body;
  Shape.Step = Step;
  return true;
}

bool LoopEditor::rewriteExprs(ExprRewriter Replace) {
  return rewrite(
      [&](const StmtRef &S) { return loopcert::rewriteExprs(S, Replace); });
}

void LoopEditor::moveStepsToHeader() {
  if (limits().IsForPeople || !Shape.TestsFirst || exitsTo(Shape.Body, 0) ||
      !isBlank(Shape.Step))
    return;
  std::vector<StmtRef> List = statements(), Steps;
  auto Last = std::find_if_not(List.rbegin(), List.rend(), isBlank).base();
  while (Last != List.begin()) {
    const StmtRef &S = Last[-1];
    if (!isWritten(S, Origin::Kind::Expression) || S->Kids.size() != 1 ||
        !S->Source.From->Exact || !matchIncrement(S->Kids[0]) ||
        !Inside.Inputs.contains(*S->Kids[0]->Var))
      break;
    Steps.insert(Steps.begin(), S);
    Last = List.erase(Last - 1);
  }
  if (Steps.empty())
    return;
  Shape.Step = makeSeq(std::move(Steps));
  setStatements(std::move(List));
}

} // namespace loopcert::transforms
