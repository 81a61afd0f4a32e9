// loop-count. A variable to which each iteration adds the same amount has, in
// iteration k, its first value plus k times that amount. Such induction
// variables give way to these closed forms, and get their last values after the
// loop. Where the test is on one of them, the loop gets a counter that runs
// from zero to its trip count. A run-time test keeps the inputs so small that
// nothing wraps around.

#include "semantics/cminor/Build.h"
#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/analysis/ForLoop.h"
#include "transforms/analysis/InductionVariables.h"
#include "transforms/analysis/Liveness.h"
#include "transforms/analysis/Subscripts.h"
#include "transforms/framework/Checks.h"
#include "transforms/rewrite/ClosedForms.h"
#include "transforms/rewrite/Plain.h"
#include "transforms/rewrite/TripCounts.h"
#include "transforms/syntax/ControlFlow.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/syntax/FoldExpr.h"
#include "transforms/syntax/LoopNote.h"
#include "transforms/syntax/Messages.h"
#include "transforms/syntax/Statements.h"
#include "transforms/syntax/Tokens.h"

#include "llvm/ADT/SetOperations.h"

namespace loopcert::transforms {

namespace {

struct InductionVariable {
  /// Over the variables at the top of an iteration.
  SymbolicValue Step;
  /// Of a pointer's elements.
  int64_t Size = 0;
};

class LoopCounter {
public:
  LoopCounter(const Path &Place, const PassContext &Ctx);

  std::optional<Proposal> run();

private:
  void findInductionVariables();
  bool isStep(const StmtRef &S) const {
    return S->Kind == StmtKind::Assign && Stepped.contains(*S->Var);
  }
  std::optional<ForLoop> matchHeader() const;
  bool keepHeader(const ForLoop &Header);
  bool makeHeader();
  void closeAt(const Polynomial &Iterations, Evolution &Into) const;
  ExprRef spell(VarId Var, const SymbolicValue &Value);
  ExprRef rewrite(const ExprRef &E, const Evolution &Now);
  bool rewriteBody(std::vector<StmtRef> &Out);
  bool addLastValues(std::vector<StmtRef> &Out);
  std::vector<ValueClaim> claims();

  const PassContext &Ctx;
  const Function &F;
  Path Place;
  StmtRef Loop;
  LoopShape Shape;
  Context Around;
  Respeller Spelling;
  ClosedForms Forms;
  /// One iteration, which tests before the statement at TestAt.
  std::vector<StmtRef> Statements;
  size_t TestAt = 0;
  std::set<VarId> Varying;
  /// On entry to the loop, and from the top of an iteration to its test.
  Evolution Entry, AtTest;
  std::map<VarId, InductionVariable> Stepped;

  LoopShape Result;
  /// The statements of Init that stay before the loop.
  std::vector<StmtRef> Before;
  VarId Counter = 0;
  /// How many iterations lie behind, in terms of Counter.
  Polynomial Done;
  std::optional<SymbolicValue> Trips;
  Evolution AtTop;
  bool HasFailed = false;
};

} // namespace

LoopCounter::LoopCounter(const Path &Place, const PassContext &Ctx)
    : Ctx(Ctx), F(Ctx.F), Place(Place), Loop(stmtAt(Ctx.Nest, Place)),
      Shape(*matchLoop(Loop)),
      Around(contextWithin(Ctx.Around, Ctx.Nest, Place)),
      Spelling(Ctx.respeller()), Forms(Ctx, Place),
      Varying(assignedVariables(Loop->Kids[1])), Result(Shape),
      Before(plainStatements(Shape.Init)) {
  Path AfterInit = Place;
  AfterInit.push_back(1);
  Entry = valuesAt(Ctx.Nest, AfterInit, Ctx.Around);
  if (!Shape.TestsFirst)
    Statements = plainStatements(Shape.Body);
  llvm::append_range(Statements, Shape.TestEffects);
  TestAt = Statements.size();
  if (Shape.TestsFirst)
    for (const StmtRef &Part : {Shape.Body, Shape.Step})
      llvm::append_range(Statements, plainStatements(Part));
}

/// A cast between pointers has no node, but its text has parentheses.
static bool mayHoldCast(const Expr &Pointer) {
  return Pointer.Source.From && textOf(*Pointer.Source.From).contains('(');
}

/// The size of what \p Var points to, if each of its steps in \p Loop tells.
static int64_t elementSize(VarId Var, const StmtRef &Loop) {
  std::set<int64_t> Sizes;
  forEachStmt(Loop, [&](const StmtRef &S) {
    if (S->Var != Var)
      return;
    ExprRef Next = S->Kind == StmtKind::Assign ? S->Args[0] : nullptr;
    bool Moves = Next && Next->Kind == Op::PtrAdd && Next->Args.size() == 3 &&
                 Next->Args[2]->Kind == Op::Const;
    Sizes.insert(Moves && !isConversion(*Next->Args[0]) &&
                         !mayHoldCast(*Next->Args[0])
                     ? std::abs(Next->Args[2]->Value.getSExtValue())
                     : 0);
  });
  return Sizes.size() == 1 ? *Sizes.begin() : 0;
}

void LoopCounter::findInductionVariables() {
  Evolution Iteration;
  for (auto [Index, S] : llvm::enumerate(Statements)) {
    if (Index == TestAt)
      AtTest = Iteration;
    Iteration.follow(S);
  }
  if (TestAt == Statements.size())
    AtTest = Iteration;
  std::set<VarId> Wanted = subscriptVariables(Loop),
                  Tested = readVariables(makeSeq(Shape.TestEffects));
  Tested.merge(readVariables(Shape.Condition));
  for (VarId Var : Varying) {
    std::optional<SymbolicValue> Step = Iteration.valueOf(Var);
    Type Ty = F.Vars[Var].Ty;
    if (!Step || !Wanted.contains(Var) ||
        (Ty.Bits < F.Target.IntBits && !Tested.contains(Var)))
      continue;
    Step->Exact = Step->Exact - Polynomial::variable(Var);
    int64_t Size = Ty.isPtr() ? elementSize(Var, Loop->Kids[1]) : 1;
    if (Size > 0 && llvm::none_of(variablesOf(Step->Exact), [&](VarId Other) {
          return Varying.contains(Other);
        }))
      Stepped[Var] = {*Step, Size};
  }
}

/// The loop with one induction variable alone in its head, if that is a `for`
/// loop that the other passes know.
std::optional<ForLoop> LoopCounter::matchHeader() const {
  std::set<VarId> Tested =
      llvm::set_intersection(readVariables(Shape.Condition), Varying);
  if (!Shape.TestsFirst || !Shape.TestEffects.empty() || Tested.size() != 1 ||
      !Stepped.contains(*Tested.begin()))
    return std::nullopt;
  ExprRef Own = makeVar(F, *Tested.begin());
  std::optional<int64_t> Stride =
      smallConstant(Stepped.at(Own->Var).Step.Exact);
  if (!Stride || !Own->Ty.isInt() || Own->Ty.Bits < F.Target.IntBits ||
      (*Stride != 1 && Stepped.size() > 1))
    return std::nullopt;
  LoopShape Head = Shape;
  Head.Init = makeAssign(Own->Var, Own);
  Head.Step = makeAssign(
      Own->Var, makeOp(*Stride > 0 ? Op::Add : Op::Sub, Own->Ty,
                       {Own, makeInt(Own->Ty, std::abs(*Stride))},
                       Own->Ty.Signed && Ctx.Language.SignedOverflowWraps));
  std::optional<ForLoop> Header = asForLoop(buildLoop(Head));
  return Header && Header->Bound && (Header->Lead == 0 || Own->Ty.Signed)
             ? Header
             : std::nullopt;
}

/// False if that leaves nothing to do.
bool LoopCounter::keepHeader(const ForLoop &Header) {
  VarId Own = Header.var();
  std::optional<ForLoop> Written = asForLoop(Loop);
  bool IsOnlyInHead = Written && Written->var() == Own && Written->Start &&
                      !assignedVariables(Shape.Body).contains(Own);
  if (IsOnlyInHead && Stepped.size() == 1)
    return false;
  SymbolicValue Start = *Entry.valueOf(Own);
  std::optional<SymbolicValue> Bound = Entry.valueOf(Header.Bound);
  if (Bound && Header.Stride == 1) {
    Trips = Bound;
    Trips->needs(Start);
    Trips->Exact =
        Bound->Exact - Start.Exact - Header.Lead + (Header.Compare == Op::Le);
  }
  // A counter of its own leaves the old one its first value, and outlives the
  // loop.
  ExprRef First = Forms.integer(Start);
  if (!First)
    return false;
  Counter = Ctx.Variables.make(nameOf(F.Vars[Own]), F.Vars[Own].Ty,
                               declaratorOf(F.Vars[Own].Ty, F.Target));
  Substitution Renamed = {{Own, makeVar(F, Counter)}};
  Result.Init = makeAssign(Counter, makeCast(F.Vars[Own].Ty, First));
  Result.Condition = Spelling.rewrite(Shape.Condition, [&](const ExprRef &E) {
    return E->Kind == Op::Var && E->Var == Own ? Renamed[Own] : nullptr;
  });
  Result.Step = makeAssign(
      Counter, nests::substituted(Header.Shape.Step->Args[0], Renamed));
  if (!Result.Condition)
    return false;
  if (std::optional<CounterRange> Range = rangeOf(buildLoop(Result), Entry))
    Forms.enter(*Range);
  Done = Polynomial::variable(Counter) - Start.Exact;
  // With another stride it is the only induction variable, and is not scaled.
  Stepped[Own].Step = {1};
  return true;
}

bool LoopCounter::makeHeader() {
  Counter = Ctx.Variables.make("k", indexType(F),
                               declaratorOf(indexType(F), F.Target));
  Done = Polynomial::variable(Counter);
  // Pointers that start from one base can be compared.
  Evolution Tested = Entry;
  for (const auto &[Var, Own] : Stepped)
    if (std::optional<SymbolicValue> Step = Entry.resolved({Own.Step.Exact})) {
      SymbolicValue Value = *Entry.valueOf(Var);
      Value.Exact = Value.Exact + Step->Exact * Done;
      Tested.set(Var, Value);
    }
  for (VarId Var : Varying)
    if (!Stepped.contains(Var))
      Tested.forget({Var});
  std::map<VarId, int64_t> Sizes;
  for (const auto &[Var, Own] : Stepped)
    Sizes[Var] = Own.Size;
  Trips = countPasses(
      Shape.Condition,
      [&](const ExprRef &E) {
        std::optional<SymbolicValue> Value = AtTest.valueOf(E);
        return Value ? Tested.resolved(*Value) : std::nullopt;
      },
      Counter, Sizes, Forms, Ctx);
  if (Trips && !Shape.TestsFirst) {
    Trips->NonNegative.push_back(Trips->Exact);
    Trips->Exact = Trips->Exact + 1;
  }
  if (!Trips)
    return false;
  Forms.enter({Counter, Polynomial(0), Trips->Exact - 1});
  std::vector<StmtRef> Work = plainStatements(Shape.Body);
  std::erase_if(Work, [&](const StmtRef &S) { return isStep(S); });
  // Subscripts that fall are simpler with a counter that falls too.
  std::set<VarId> Used = readVariables(makeSeq(Work));
  bool Falls =
      llvm::any_of(Used, [&](VarId Var) { return Stepped.contains(Var); }) &&
      llvm::all_of(Stepped, [&](const auto &Entry) {
        return !Used.contains(Entry.first) ||
               smallConstant(Entry.second.Step.Exact).value_or(0) < 0;
      });
  ExprRef Own = makeVar(F, Counter), Bound = Forms.integer(*Trips);
  if (!Bound || !Forms.Test.limit(Trips->Exact, Own->Ty.Bits - 3))
    return false;
  ExprRef Zero = makeInt(Own->Ty, 0);
  if (Falls)
    Done = Trips->Exact - 1 - Done;
  Result.Init = makeAssign(
      Counter,
      Falls ? transforms::spell(Trips->Exact - 1, Own->Ty, Ctx) : Zero);
  Result.Condition = makeOp(Falls ? Op::Ge : Op::Lt, F.Target.intType(),
                            {Own, Falls ? Zero : makeCast(Own->Ty, Bound)});
  Result.Step = makeAssign(Counter, makeOp(Falls ? Op::Sub : Op::Add, Own->Ty,
                                           {Own, makeInt(Own->Ty, 1)},
                                           Ctx.Language.SignedOverflowWraps));
  return true;
}

/// Gives each induction variable its value after that many iterations.
void LoopCounter::closeAt(const Polynomial &Iterations, Evolution &Into) const {
  Into = Entry;
  for (VarId Var : Varying)
    Into.set(Var, SymbolicValue{Polynomial::variable(Var)});
  for (const auto &[Var, Own] : Stepped) {
    // A pointer keeps its own type by starting from itself.
    SymbolicValue Value = F.Vars[Var].Ty.isPtr()
                              ? SymbolicValue{Polynomial::variable(Var)}
                              : *Entry.valueOf(Var);
    std::optional<SymbolicValue> Step = Entry.resolved({Own.Step.Exact});
    Value.needs(*Step);
    Value.Exact = Value.Exact + Step->Exact * Iterations;
    Into.set(Var, Value);
  }
}

/// In a type that holds it, which need not be that of \p Var.
ExprRef LoopCounter::spell(VarId Var, const SymbolicValue &Value) {
  ExprRef Closed = F.Vars[Var].Ty.isPtr()
                       ? Forms.pointer(Value, Var, Stepped[Var].Size)
                       : Forms.integer(Value);
  HasFailed |= !Closed;
  return Closed ? Closed : makeVar(F, Var);
}

/// \p Now has the induction variables. Null to look at the operands.
ExprRef LoopCounter::rewrite(const ExprRef &E, const Evolution &Now) {
  auto IsStepped = [&](const ExprRef &Part) {
    return Part->Kind == Op::Var && Stepped.contains(Part->Var);
  };
  if (IsStepped(E))
    return makeCast(E->Ty, spell(E->Var, *Now.valueOf(E->Var)));
  if (E->Kind != Op::PtrAdd || E->Args.size() != 3 ||
      E->Args[2]->Kind != Op::Const)
    return nullptr;
  // One subscript, without conversions, where the whole is a polynomial.
  const ExprRef &Base = E->Args[0], &Index = E->Args[1];

  ClosedForms Trial = Forms;
  ExprRef Whole;
  if (IsStepped(Base) && !mayHoldCast(*Base) &&
      !(E->Source.From && textOf(*E->Source.From).starts_with("("))) {
    if (std::optional<SymbolicValue> Value = Now.valueOf(E))
      Whole = Trial.pointer(*Value, Base->Var, Stepped[Base->Var].Size);
  } else if (Index->Kind != Op::Bounded &&
             llvm::any_of(readVariables(Index),
                          [&](VarId Var) { return Stepped.contains(Var); })) {
    std::optional<SymbolicValue> Value = Now.valueOf(Index);
    ExprRef Subscript =
        Value && (Index->Ty.Signed || Value->Exact.degree() < 2 ||
                  Result.Condition->Kind != Op::Ge)
            ? Trial.integer(*Value)
            : nullptr;
    if (Subscript && !readsAny(Base, Varying))
      Whole = Spelling.rewrite(E, [&](const ExprRef &Part) {
        return Part == Index ? Subscript : nullptr;
      });
  }
  if (Whole)
    Forms.Test = Trial.Test;
  return Whole;
}

bool LoopCounter::rewriteBody(std::vector<StmtRef> &Out) {
  Evolution Iteration;
  for (const StmtRef &S : Statements) {
    Evolution Now;
    for (VarId Var : llvm::make_first_range(Stepped)) {
      std::optional<SymbolicValue> Value = Iteration.valueOf(Var);
      Value = Value ? AtTop.resolved(*Value) : std::nullopt;
      if (!Value)
        return false;
      Now.set(Var, Value);
    }
    Iteration.follow(S);
    if (isStep(S))
      continue;
    Out.push_back(
        Spelling.rewrite(S, [&](const ExprRef &E) { return rewrite(E, Now); }));
    if (!Out.back() || llvm::any_of(assignedVariables(S), [&](VarId Var) {
          return Stepped.contains(Var);
        }))
      return false;
  }
  // No step may wrap around, or the closed form would not hold in the next.
  return llvm::all_of(
      llvm::make_second_range(Stepped), [&](const InductionVariable &Own) {
        std::optional<SymbolicValue> Step = AtTop.resolved(Own.Step);
        return Step && Forms.establish(*Step);
      });
}

bool LoopCounter::addLastValues(std::vector<StmtRef> &Out) {
  std::set<VarId> Live = llvm::set_intersection(Around.Outputs, Varying);
  if (llvm::any_of(assignedVariables(makeSeq(Shape.TestEffects)),
                   [&](VarId Var) {
                     return Live.contains(Var) && !Stepped.contains(Var);
                   }))
    return false;
  std::erase_if(Live, [&](VarId Var) { return !Stepped.contains(Var); });
  if (Live.empty())
    return true;
  if (exitsTo(Shape.Body, 1) || jumpsAway(Shape.Body, false))
    return false;
  // Without a trip count, the counter tells how far the loop got.
  ClosedForms Trial = Forms;
  bool IsCounted = Trips && Trial.establish(*Trips) &&
                   Trial.requireNonNegative(Trips->Exact - 1);
  if (IsCounted)
    Forms.Test = Trial.Test;
  // Even a step of zero is not for a null pointer, so the loop must have run.
  bool HasPointer =
      llvm::any_of(Live, [&](VarId Var) { return F.Vars[Var].Ty.isPtr(); });
  ExprRef HasRun = makeOp(Op::Ne, F.Target.intType(),
                          {makeVar(F, Counter), Result.Init->Args[0]});
  Evolution AtEnd;
  closeAt(IsCounted ? Trips->Exact : Done, AtEnd);
  std::vector<StmtRef> Pending;
  for (VarId Var : Live) {
    std::optional<SymbolicValue> Last = AtEnd.resolved(
        Shape.TestsFirst ? *AtTest.valueOf(Var)
                         : SymbolicValue{Polynomial::variable(Var)});
    if (!Last)
      return false;
    // The last step may wrap around, as that of `while (n--)` does.
    Last->Fits.clear();
    Pending.push_back(
        makeAssign(Var, makeCast(F.Vars[Var].Ty, spell(Var, *Last))));
  }
  while (!Pending.empty()) {
    auto Next = llvm::find_if(Pending, [&](const StmtRef &S) {
      return llvm::none_of(Pending, [&](const StmtRef &Other) {
        return Other != S && readVariables(Other).contains(*S->Var);
      });
    });
    if (Next == Pending.end())
      return false;
    Out.push_back(*Next);
    Pending.erase(Next);
  }
  if (!IsCounted && HasPointer) {
    if (!Shape.TestEffects.empty())
      return false;
    Out = {makeGuard(HasRun, makeSeq(Out))};
  }
  return true;
}

std::vector<ValueClaim> LoopCounter::claims() {
  std::set<VarId> Live = readVariables(buildLoop(Result)->Kids[1]);
  std::vector<ValueClaim> Claims;
  for (VarId Var : llvm::make_first_range(Stepped))
    if (ExprRef Value = spell(Var, *AtTop.valueOf(Var));
        std::ranges::includes(Live, readVariables(Value)))
      Claims.push_back({Var, Value});
  return Claims;
}

std::optional<Proposal> LoopCounter::run() {
  if (Loop->Source.From || !Shape.Condition || !Shape.MustProgress ||
      llvm::any_of(Shape.TestEffects, [](const StmtRef &S) {
        return S->Kind != StmtKind::Assign;
      }))
    return std::nullopt;
  findInductionVariables();
  // All that a `continue` skips must be gone from the end of the iteration.
  auto IsStep = [&](const StmtRef &S) { return isStep(S); };
  if (exitsTo(Shape.Body, 0) &&
      (!Shape.TestsFirst ||
       !llvm::all_of(plainStatements(Shape.Step), IsStep) ||
       llvm::any_of(plainStatements(Shape.Body), IsStep)))
    return std::nullopt;
  std::optional<ForLoop> Header = matchHeader();
  if (Stepped.empty() || !(Header ? keepHeader(*Header) : makeHeader()))
    return std::nullopt;
  Forms.enterAll(Shape.Body);
  closeAt(Done, AtTop);
  std::vector<StmtRef> Body, After;
  if (!rewriteBody(Body) || !addLastValues(After))
    return std::nullopt;
  Result.TestsFirst = true;
  Result.TestEffects.clear();
  Result.Body = makeSeq(std::move(Body));
  std::vector<ValueClaim> Claims = claims();
  if (HasFailed)
    return std::nullopt;
  changeNote(Result, [&](LoopNote &Note) {
    Note.Pace.Values = Claims;
    Note.Pace.NewCut = Shape.TestsFirst ? 0 : 1;
  });
  std::vector<StmtRef> List = Before;
  List.push_back(declare(Counter, nullptr));
  List.push_back(buildLoop(Result));
  llvm::append_range(List, After);
  std::vector<std::string> Quoted;
  for (VarId Var : llvm::make_first_range(Stepped))
    Quoted.push_back(quote(makeVar(F, Var), F));
  return Proposal{.Result = Forms.withTripBounds(
                      replaceAt(Ctx.Nest, {{Place, makeSeq(std::move(List))}})),
                  .Message = "loop can compute " + listOf(Quoted) +
                             " from one counter",
                  .Assumes = Forms.Test.Assumes,
                  .Loop = Shape.Written,
                  .Test = Forms.Test.finish()};
}

static Answer countLoops(const StmtRef &Nest, const PassContext &Ctx) {
  for (std::vector<Path> Loops = loopPaths(Nest);
       const Path &Place : llvm::reverse(Loops)) {
    NameScope Names(Ctx.Variables);
    if (std::optional<Proposal> Change = LoopCounter(Place, Ctx).run())
      return Answer::propose(std::move(*Change));
  }
  return {};
}

extern const Pass CountPass = {
    .Check = CountCheck, .Run = countLoops, .Visits = Pass::Input::Nest};

} // namespace loopcert::transforms
