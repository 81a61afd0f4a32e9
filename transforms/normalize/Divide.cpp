// loop-divide. A division by a value that the nest does not change is slow in
// each iteration. The remainder of a counter is instead counted along with it,
// and any other dividend is multiplied by a reciprocal that is computed once.

#include "semantics/cminor/Build.h"
#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Reciprocal.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/analysis/ForLoop.h"
#include "transforms/analysis/InductionVariables.h"
#include "transforms/framework/Pass.h"
#include "transforms/rewrite/ClosedForms.h"
#include "transforms/rewrite/Plain.h"
#include "transforms/syntax/ControlFlow.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/syntax/LoopNote.h"
#include "transforms/syntax/Messages.h"
#include "transforms/syntax/Provenance.h"
#include "transforms/syntax/Statements.h"

namespace loopcert::transforms {

/// The input that \p Divisor is, perhaps converted; null if it is none.
static ExprRef inputIn(const ExprRef &Divisor, const StmtRef &Nest,
                       const PassContext &Ctx) {
  if (Divisor->Kind == Op::Cast && Divisor->Args[0]->Ty.isInt() &&
      Divisor->Args[0]->Ty.Bits <= Divisor->Ty.Bits)
    return inputIn(Divisor->Args[0], Nest, Ctx);
  auto Found = Divisor->Kind == Op::Var ? Ctx.Around.Inputs.find(Divisor->Var)
                                        : Ctx.Around.Inputs.end();
  bool IsFixed = Found != Ctx.Around.Inputs.end() && Found->second.IsSet &&
                 !Found->second.Constant &&
                 !assignedVariables(Nest).contains(Divisor->Var);
  return IsFixed ? makeVar(Ctx.F, Divisor->Var) : nullptr;
}

static std::optional<Proposal> countRemainder(const Path &Place,
                                              const ExprRef &Remainder,
                                              const PassContext &Ctx) {
  const Function &F = Ctx.F;
  ForLoop Loop = *asForLoop(stmtAt(Ctx.Nest, Place));
  ExprRef Divisor = inputIn(Remainder->Args[1], Ctx.Nest, Ctx);
  std::optional<SymbolicValue> Dividend =
      Evolution().valueOf(Remainder->Args[0]);
  std::optional<CounterRange> Range = rangeOf(stmtAt(Ctx.Nest, Place), {});
  std::set<VarId> Changed = assignedVariables(Loop.Shape.Body);
  std::string Type = declaratorOf(Remainder->Ty, F.Target);
  if (!Divisor || !Dividend || !Range || Type.empty() ||
      Dividend->Exact.split({Loop.var()}).first != Polynomial(1) ||
      readsAny(Remainder, Changed) || Changed.contains(Loop.var()))
    return std::nullopt;
  ClosedForms Forms(Ctx, Place);
  Forms.enter(*Range);
  Forms.Test.requireAtLeast(Divisor->Var, 1);
  // The first dividend is computed even if the loop does not run.
  SymbolicValue First = *Dividend;
  First.Exact = substituted(First.Exact, Loop.var(), *Range->Least);
  First.Fits.emplace_back(Dividend->Exact + 1, Remainder->Ty);
  First.NonNegative.push_back(First.Exact);
  ExprRef Start = Forms.integer(First);
  if (!Start)
    return std::nullopt;

  Respeller Spelling = Ctx.respeller();
  ExprRef Rest = makeVar(F, Ctx.Variables.make("rest", Remainder->Ty, Type));
  ExprRef Limit = makeCast(Rest->Ty, Divisor),
          Next = makeOp(Op::Add, Rest->Ty, {Rest, makeInt(Rest->Ty, 1)},
                        Rest->Ty.Signed && Ctx.Language.SignedOverflowWraps);
  StmtRef Body = Spelling.rewrite(Loop.Shape.Body, [&](const ExprRef &E) {
    return sameExpr(E, Remainder) ? Rest : nullptr;
  });
  if (!Body)
    return std::nullopt;
  StmtRef Step = makeAssign(
      Rest->Var, makeOp(Op::Select, Rest->Ty,
                        {makeOp(Op::Eq, F.Target.intType(), {Next, Limit}),
                         makeInt(Rest->Ty, 0), Next}));
  changeNote(Loop.Shape, [&](LoopNote &Note) {
    Note.Pace.Values = {{Rest->Var, Remainder, true}};
  });
  StmtRef Result =
      makeSeq({declare(Rest->Var, makeOp(Op::Rem, Rest->Ty,
                                         {makeCast(Rest->Ty, Start), Limit})),
               Loop.around(makeSeq({Body, Step}))});
  return Proposal{
      .Result = Forms.withTripBounds(replaceAt(Ctx.Nest, {{Place, Result}})),
      .Message =
          "loop can count " + quote(Remainder, F) + " along, without dividing",
      .Loop = Loop.Shape.Written,
      .Test = Forms.Test.finish()};
}

static Answer countRemainders(const StmtRef &Nest, const PassContext &Ctx) {
  for (const Path &Place : loopPaths(Nest)) {
    StmtRef S = stmtAt(Nest, Place);
    std::optional<ForLoop> Loop = asForLoop(S);
    if (S->Source.From || !Loop || !Loop->countsUpByOne() ||
        nests::depthOf(S) > 1 || exitsTo(Loop->Shape.Body, 0))
      continue;
    std::optional<Proposal> Change;
    forEachExpr(Loop->Shape.Body, [&](const ExprRef &E) {
      if (!Change && E->Kind == Op::Rem)
        Change = countRemainder(Place, E, Ctx);
    });
    if (Change)
      return Answer::propose(std::move(*Change));
  }
  return {};
}

namespace {

class Multiplier {
public:
  Multiplier(const StmtRef &Nest, const PassContext &Ctx)
      : Test(Ctx, {}), Nest(Nest), Ctx(Ctx), Spelling(Ctx.respeller()) {}

  StmtRef walk(const StmtRef &S, bool IsInnermost);

  TestBuilder Test;
  /// By divisor.
  std::map<VarId, ExprRef> Reciprocals;

private:
  ExprRef rewrite(const ExprRef &E, std::vector<StmtRef> &Before);

  const StmtRef &Nest;
  const PassContext &Ctx;
  Respeller Spelling;
};

} // namespace

/// The parts of each quotient go \p Before the statement, so it must be one
/// that is sure to be computed.
ExprRef Multiplier::rewrite(const ExprRef &E, std::vector<StmtRef> &Before) {
  std::set<ExprRef> Lazy;
  forEachExpr(E, [&](const ExprRef &Part) {
    if (Part->Kind == Op::Select || Part->Kind == Op::And ||
        Part->Kind == Op::Or)
      for (const ExprRef &Arm : llvm::drop_begin(Part->Args))
        forEachExpr(Arm, [&](const ExprRef &Inner) { Lazy.insert(Inner); });
  });
  std::set<VarId> Varying = assignedVariables(Nest);
  ExprRef Result = Spelling.rewrite(E, [&](const ExprRef &Part) -> ExprRef {
    ExprRef Divisor = hasReciprocalForm(*Part) && !Lazy.contains(Part)
                          ? inputIn(Part->Args[1], Nest, Ctx)
                          : nullptr;
    if (!Divisor || !isMovable(Part, Ctx.F) ||
        !(readsAny(Part, Varying) || readsMemory(Part)))
      return nullptr;
    auto Fresh = [&](const char *Hint, Type Ty) {
      return makeVar(
          Ctx.F, Ctx.Variables.make(Hint, Ty, declaratorOf(Ty, Ctx.F.Target)));
    };
    if (!Reciprocals.contains(Divisor->Var))
      Reciprocals[Divisor->Var] =
          Fresh("reciprocal", reciprocalOf(Divisor)->Ty);
    Test.requireAtLeast(Divisor->Var, 1);
    return byReciprocal(*Part, Reciprocals[Divisor->Var],
                        [&](const ExprRef &Value) {
                          ExprRef Name = Fresh("t", Value->Ty);
                          Before.push_back(declare(Name->Var, lifted(Value)));
                          return Name;
                        });
  });
  return Result ? Result : E;
}

StmtRef Multiplier::walk(const StmtRef &S, bool IsInnermost) {
  if (S->Kind == StmtKind::Seq && S->Source.From)
    return S;
  if (std::optional<LoopShape> Shape = matchLoop(S)) {
    Shape->Body = walk(Shape->Body, nests::depthOf(S) == 1);
    return buildLoop(*Shape);
  }
  std::vector<StmtRef> List;
  StmtRef Own = assignmentIn(S) ? assignmentIn(S) : S;
  std::vector<ExprRef> Args = Own->Args;
  if (IsInnermost)
    for (ExprRef &Arg : Args)
      Arg = rewrite(Arg, List);
  std::vector<StmtRef> Kids;
  for (const StmtRef &Kid : Own->Kids) {
    StmtRef New = walk(Kid, IsInnermost);
    // A declaration stays in the list that it was in.
    llvm::append_range(Kids, isDeclaration(Kid) ? plainStatements(New)
                                                : std::vector{New});
  }
  StmtRef New = withKids(withArgs(Own, std::move(Args)), std::move(Kids));
  List.push_back(Own == S ? New : withKids(S, {S->Kids[0], New}));
  return List.size() == 1 ? List[0] : makeSeq(std::move(List));
}

static Answer multiplyByReciprocals(const StmtRef &Nest,
                                    const PassContext &Ctx) {
  // The product takes 64 bits.
  if (Ctx.F.Target.PointerBits < 64 || Ctx.F.Target.IntBits != 32)
    return {};
  Multiplier Divisions(Nest, Ctx);
  StmtRef Result = Divisions.walk(Nest, false);
  std::vector<StmtRef> List;
  std::vector<std::string> Quoted;
  for (const auto &[Divisor, Reciprocal] : Divisions.Reciprocals) {
    List.push_back(
        declare(Reciprocal->Var, reciprocalOf(makeVar(Ctx.F, Divisor))));
    Quoted.push_back(quote(makeVar(Ctx.F, Divisor), Ctx.F));
  }
  if (List.empty())
    return {};
  List.push_back(Result);
  return Answer::propose(
      {.Result = makeSeq(std::move(List)),
       .Message = "loop can divide by " + listOf(Quoted) + " once, before it",
       .Test = Divisions.Test.finish()});
}

static constexpr CheckInfo Check = {
    "loop-divide", "Takes divisions by an invariant out of a loop"};

extern const Pass CountRemaindersPass = {.Check = Check,
                                         .Run = countRemainders,
                                         .Visits = Pass::Input::Nest,
                                         .MustPay = true};
extern const Pass ReciprocalsPass = {.Check = Check,
                                     .Run = multiplyByReciprocals,
                                     .Visits = Pass::Input::Nest,
                                     .MustPay = true};

} // namespace loopcert::transforms
