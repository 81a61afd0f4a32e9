#include "transforms/rewrite/LoopEditor.h"

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/LoopAccesses.h"
#include "transforms/syntax/FoldExpr.h"
#include "transforms/analysis/Anticipation.h"
#include "transforms/analysis/Liveness.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::scalar {

Frame::Frame(const Scene &Site, Path Where)
    : Site(&Site), Place(std::move(Where)), Original(stmtAt(Site.Root, Place)),
      Outside(contextWithin(Site.Ctx.Around, Site.Root, Place)),
      Inside(Outside) {
  Shape = *matchLoop(Original);
  // What goes before the loop also goes before its Init.
  CanGuard = !writesMemory(Shape.Init) &&
             guardByEntryTest(Original, Original, context()) != nullptr;

  std::set<VarId> Assigned = assignedVariables(Site.Root);
  for (const ExprRef &Holds : Site.Ctx.Given.Holds)
    if (llvm::none_of(readVariables(Holds),
                      [&](VarId Var) { return Assigned.contains(Var); }))
      OuterFacts.assume(Holds);
  StmtRef Outer = Site.Root;
  for (unsigned Index : Place) {
    if (std::optional<LoopShape> Around = matchLoop(Outer))
      assumeRanges(*Around, OuterFacts);
    Outer = Outer->Kids[Index];
  }
}

static PassContext withContext(const PassContext &Ctx, const Context &Around) {
  return {Ctx.F,       Around,        Ctx.Given, Ctx.Allowed,
          Ctx.Options, Ctx.Variables, Ctx.Pinned};
}

PassContext Frame::context() const { return withContext(Site->Ctx, Inside); }

StmtRef Frame::build() const {
  std::vector<StmtRef> List = Before;
  List.push_back(Unrolled ? Unrolled : loop());
  llvm::append_range(List, After);
  StmtRef All = List.size() == 1 ? List[0] : makeSeq(std::move(List));
  return IsGuarded
             ? guardByEntryTest(Original, All, withContext(Site->Ctx, Outside))
             : All;
}

ExprRef Frame::atStart(const ExprRef &E) const {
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

ExprRef Frame::makeVariable(const std::string &Hint, Type Ty,
                            const std::string &Declarator) const {
  bool IsRegister =
      rules().UsesRegister && !contains(Shape.Body, StmtKind::Call);
  return makeVar(Ty,
                 Site->Ctx.Variables.make(
                     Hint, Ty, (IsRegister ? "register " : "") + Declarator));
}

void Frame::declareBefore(const ExprRef &Var, const ExprRef &Value) {
  Before.push_back(declare(Var->Var, Value));
  if (Value)
    Inside.Inputs[Var->Var] = {.IsSet = true};
}

void Frame::addAfter(const StmtRef &S) {
  After.insert(After.begin(), S);
  Inside.Outputs.merge(readVariables(S));
}

static void flatten(const StmtRef &S, std::vector<StmtRef> &List) {
  if (!isList(S) || llvm::any_of(S->Kids, isDeclaration))
    return List.push_back(S);
  for (const StmtRef &Kid : S->Kids)
    flatten(Kid, List);
}

std::vector<StmtRef> flattened(llvm::ArrayRef<StmtRef> Statements) {
  std::vector<StmtRef> List;
  for (const StmtRef &S : Statements)
    flatten(S, List);
  return List;
}

std::vector<StmtRef> Frame::statements() const {
  return flattened(statementsOf(Shape.Body));
}

void Frame::setStatements(std::vector<StmtRef> List) {
  Shape.Body = makeSeq(std::move(List));
}

bool Frame::rewrite(llvm::function_ref<StmtRef(const StmtRef &)> Rewrite) {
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

bool Frame::rewriteExprs(ExprRewriter Replace) {
  return rewrite(
      [&](const StmtRef &S) { return loopcert::rewriteExprs(S, Replace); });
}

void Frame::moveStepsToHeader() {
  if (!Shape.TestsFirst || exitsTo(Shape.Body, 0) || !isBlank(Shape.Step))
    return;
  std::vector<StmtRef> List = statements(), Steps;
  auto Last = std::find_if_not(List.rbegin(), List.rend(), isBlank).base();
  while (Last != List.begin()) {
    const StmtRef &S = Last[-1];
    if (!isWritten(S, Origin::Kind::Expression) || S->Kids.size() != 1 ||
        !S->Source.From->Exact || !matchStride(S->Kids[0]) ||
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

} // namespace loopcert::scalar
