#include "semantics/nests/Model.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::nests {

static constexpr unsigned MaxDefinitionSize = 64;

unsigned depthOf(const StmtRef &S) {
  unsigned Depth = 0;
  for (const StmtRef &Kid : S->Kids)
    Depth = std::max(Depth, depthOf(Kid));
  return Depth + (S->Kind == StmtKind::Loop);
}

ExprRef substituted(const ExprRef &E, const std::map<VarId, ExprRef> &Values) {
  if (E->Kind == Op::Var)
    return Values.contains(E->Var) ? Values.at(E->Var) : E;
  std::vector<ExprRef> Args;
  Args.reserve(E->Args.size());
  for (const ExprRef &Arg : E->Args)
    Args.push_back(substituted(Arg, Values));
  return withArgs(E, std::move(Args));
}

size_t epilogueOf(const StmtRef &S) {
  auto Computes = [](const StmtRef &Kid) {
    return Kid->Kind == StmtKind::Unset ||
           (Kid->Kind == StmtKind::Assign && !readsMemory(Kid->Args[0]));
  };
  return S->Kind == StmtKind::Seq
             ? llvm::find_if_not(llvm::reverse(S->Kids), Computes) -
                   S->Kids.rbegin()
             : 0;
}

StmtRef withoutLast(const StmtRef &S, size_t Count) {
  return withKids(S, llvm::ArrayRef(S->Kids).drop_back(Count));
}

static unsigned sizeOf(const StmtRef &S) {
  unsigned Size = 0;
  forEachStmt(S, [&](const StmtRef &) { ++Size; });
  return Size;
}

/// Whether an Exit leaves \p S and \p Blocks more blocks.
static bool escapes(const StmtRef &S, unsigned Blocks) {
  if (S->Kind == StmtKind::Exit)
    return S->Depth >= Blocks;
  return llvm::any_of(S->Kids, [&](const StmtRef &Kid) {
    return escapes(Kid, Blocks + (S->Kind == StmtKind::Block));
  });
}

const char *obstacleIn(const StmtRef &S, Precision Wanted,
                       const Assumptions *Assumes) {
  switch (S->Kind) {
  case StmtKind::Call:
    if (Wanted == Precision::Exact &&
        (Assumes ? effectOf(*S, *Assumes) : effectOf(*S)) >= CallEffect::Reads)
      return "the loop holds a call or a volatile access";
    break;
  case StmtKind::Return:
  case StmtKind::Goto:
    if (Wanted == Precision::Superset)
      break;
    [[fallthrough]];
  case StmtKind::Label:
    return "the loop holds a return, a goto or a label";
  case StmtKind::Fresh:
    return "the loop declares an object in memory";
  default:
    break;
  }
  if (S->Barrier)
    return "another build may have other code in the loop";
  for (const StmtRef &Kid : S->Kids)
    if (const char *Obstacle = obstacleIn(Kid, Wanted, Assumes))
      return Obstacle;
  return nullptr;
}

static std::set<VarId> controlOf(const StmtRef &Root,
                                 const std::set<VarId> &Assigned,
                                 std::set<VarId> Control) {
  auto Add = [&](const ExprRef &E) {
    for (VarId Var : readVariables(E))
      if (Assigned.contains(Var))
        Control.insert(Var);
  };
  size_t Before = 0;
  do {
    Before = Control.size();
    forEachStmt(Root, [&](const StmtRef &S) {
      if (std::optional<LoopShape> Loop = matchLoop(S); Loop && Loop->Condition)
        Add(Loop->Condition);
      else if ((S->Kind == StmtKind::If && depthOf(S) > 0) ||
               (S->Kind == StmtKind::Assign && Control.contains(*S->Var)))
        Add(S->Args[0]);
    });
  } while (Control.size() != Before);
  return Control;
}

namespace {

struct Counter {
  VarId Var;
  Number Step;
};

/// A guess; the builder checks it against the value at the end of an iteration.
std::optional<Counter> guessCounter(const ExprRef &Condition,
                                    const StmtRef &Iteration) {
  std::set<VarId> Tested = readVariables(Condition);
  std::optional<Counter> Guess;
  forEachStmt(Iteration, [&](const StmtRef &S) {
    if (S->Kind != StmtKind::Assign || !Tested.contains(*S->Var))
      return;
    std::optional<Polynomial> Next = toPolynomial(
        S->Args[0], [](const Expr &, const Polynomial &) { return true; });
    if (!Next)
      return;
    std::optional<Number> Step =
        (*Next - Polynomial::variable(*S->Var)).asConstant();
    if (Step && *Step != 0)
      Guess = {*S->Var, *Step};
  });
  return Guess;
}

class Builder {
public:
  Builder(Space &In, Model &Result, Precision Wanted)
      : In(In), Result(Result), IsExact(Wanted == Precision::Exact) {
    Here.Reach = In.Isl.everywhere();
    for (VarId Var : Result.Assigned)
      if (!Result.Control.contains(Var))
        Here.Values[Var] = {};
  }
  /// \p S is at \p Position in the order of forEachStmt.
  bool walk(const StmtRef &S, unsigned Position);
  const char *Reason = "";

private:
  bool fail(const char *Why) {
    Reason = Why;
    return false;
  }
  bool walkKids(const StmtRef &S, unsigned Position, size_t First = 0);
  bool walkIf(const StmtRef &S, unsigned Position);
  bool walkLoop(const StmtRef &S, const LoopShape &Shape, unsigned Position);
  isl::Set enterLoop(const ExprRef &Condition, const Counter &Count,
                     const isl::Aff &Start);
  std::map<VarId, Number>
  guessSteps(const StmtRef &Iteration, unsigned Position,
             const std::map<VarId, isl::Aff> &Starts) const;
  bool addUnit(const StmtRef &S, unsigned Position);
  isl::Set timesAt(unsigned Position) const;
  void setControl(VarId Var, const isl::Aff &Value, unsigned Position);
  void forget(const std::set<VarId> &Vars);
  void define(const Stmt &Assign, const std::map<VarId, ExprRef> &Before);

  Space &In;
  Model &Result;
  bool IsExact;
  Scope Here;
  std::vector<isl::Aff> Counters;
  std::map<VarId, ExprRef> Definitions;
};

} // namespace

isl::Set Builder::timesAt(unsigned Position) const {
  unsigned Dim = 2 * Counters.size();
  isl::Set Times = Here.Reach.fixed(Dim, Position);
  while (++Dim < In.Isl.dims())
    Times = Times.fixed(Dim, 0);
  return Times;
}

void Builder::forget(const std::set<VarId> &Vars) {
  auto IsForgotten = [&](VarId Var) { return Vars.contains(Var); };
  for (VarId Var : Vars)
    Here.Values[Var] = {};
  std::erase_if(Definitions, [&](const auto &Entry) {
    return IsForgotten(Entry.first) ||
           llvm::any_of(readVariables(Entry.second), IsForgotten);
  });
}

/// A null \p Value is no value, which History holds as one out of range.
void Builder::setControl(VarId Var, const isl::Aff &Value, unsigned Position) {
  forget({Var});
  Here.Values[Var] = Value;
  if (!In.Around.Outputs.contains(Var))
    return;
  isl::Aff Held = Value ? Value : In.Isl.constant(maxOf(In.F.Vars[Var].Ty) + 1);
  isl::Map Writes = Held.graph().from(timesAt(Position));
  auto [Entry, IsFirst] = Result.History.emplace(Var, Writes);
  if (!IsFirst)
    Entry->second = Entry->second | Writes;
}

void Builder::define(const Stmt &Assign,
                     const std::map<VarId, ExprRef> &Before) {
  ExprRef Value = substituted(Assign.Args[0], Before);
  unsigned Size = 0;
  bool Loads = false;
  forEachExpr(Value, [&](const ExprRef &E) {
    ++Size;
    Loads |= E->Kind == Op::Load && !E->Ty.isPtr();
  });
  if (!Loads && Size <= MaxDefinitionSize &&
      !readVariables(Value).contains(*Assign.Var))
    Definitions[*Assign.Var] = Value;
}

bool Builder::addUnit(const StmtRef &S, unsigned Position) {
  std::set<VarId> Written = assignedVariables(S);
  if (IsExact && escapes(S, 0))
    return fail("the loop can be left early");
  if (depthOf(S) > 0 || (IsExact && llvm::any_of(Written, [&](VarId Var) {
                           return Result.Control.contains(Var);
                         })))
    return fail("which iterations run depends on data");
  if (Result.Units.size() == MaxUnits)
    return fail("the nest has too many statements");

  std::map<VarId, ExprRef> Before = Definitions;
  forget(Written);
  Result.Units.push_back({S,
                          Position,
                          Counters,
                          {timesAt(Position), Here.Values},
                          S->Kids.empty() ? Before : Definitions});
  if (S->Kind == StmtKind::Assign)
    define(*S, Before);
  return true;
}

bool Builder::walkKids(const StmtRef &S, unsigned Position, size_t First) {
  ++Position;
  for (auto [Index, Kid] : llvm::enumerate(S->Kids)) {
    if (Index >= First && !walk(Kid, Position))
      return false;
    Position += sizeOf(Kid);
  }
  return true;
}

bool Builder::walkIf(const StmtRef &S, unsigned Position) {
  isl::Set Wrong = Result.Wrong;
  isl::Set Taken = In.truth(S->Args[0], Here, Wrong);
  if (!Taken && (IsExact || depthOf(S) == 0))
    return addUnit(S, Position);
  if (!Taken && !addUnit(withKids(S, {makeSkip(), makeSkip()}), Position))
    return false;
  Result.Wrong = Taken ? Wrong : Result.Wrong;

  Scope Outer = Here;
  std::map<VarId, ExprRef> Known = Definitions;
  ++Position;
  for (unsigned Arm : {0, 1}) {
    if (Taken)
      Here.Reach = Arm == 0 ? Taken : Outer.Reach - Taken;
    if (!walk(S->Kids[Arm], Position))
      return false;
    Position += sizeOf(S->Kids[Arm]);
    Here = Outer;
    Definitions = Known;
  }
  forget(assignedVariables(S));
  return true;
}

/// Makes Here the top of the body. Gives the times at which the test fails.
isl::Set Builder::enterLoop(const ExprRef &Condition, const Counter &Count,
                            const isl::Aff &Start) {
  unsigned Dim = 2 * Counters.size() + 1;
  // Either choice of coordinate keeps divisions out of the sets.
  isl::Aff Gone = In.Isl.coordinate(Dim), Value = Gone * Count.Step;
  if (abs(Count.Step) == 1)
    Gone = Gone - Start * Count.Step;
  else
    Value = Value + Start;
  Counters.push_back(Here.Values[Count.Var] = Value);
  isl::Aff Zero = In.Isl.constant(Number(0));
  isl::Set Steps = Here.Reach & (Zero <= Gone);

  // Guess the iterations, then check that the test passes at exactly those.
  isl::Set Ignored = In.Isl.nowhere();
  isl::Set Iterations =
      In.truth(Condition, {Steps, Here.Values, /*Guessing=*/true}, Ignored);
  isl::Set First = Here.Reach & Gone.equals(Zero);
  if (!Iterations.isSubsetOf(First | Iterations.shifted(Dim)))
    Iterations = Iterations - (Steps - Iterations).andLater(Dim);
  isl::Set Tested = First | Iterations.shifted(Dim);
  isl::Set Passed = In.truth(Condition, {Tested, Here.Values}, Result.Wrong);
  if (!In.covers(Iterations, Passed) || !In.covers(Passed, Iterations))
    return {};
  Here.Reach = Iterations;
  return Tested - Iterations;
}

/// What one iteration adds to each variable of \p Starts, if a constant.
std::map<VarId, Number>
Builder::guessSteps(const StmtRef &Iteration, unsigned Position,
                    const std::map<VarId, isl::Aff> &Starts) const {
  std::map<VarId, Number> Steps;
  if (Starts.empty())
    return Steps;
  Model Scratch = Result;
  Builder Trial(In, Scratch, Precision::Superset);
  Trial.Here = {Here.Reach, Here.Values, /*Guessing=*/true};
  Trial.Counters = Counters;
  for (const auto &[Var, Start] : Starts)
    Trial.Here.Values[Var] = Start;
  if (Trial.walkKids(Iteration, Position, 1))
    for (const auto &[Var, Start] : Starts)
      if (std::optional<Number> Step =
              (Trial.Here.Values[Var] - Start).asConstant())
        Steps[Var] = *Step;
  return Steps;
}

bool Builder::walkLoop(const StmtRef &S, const LoopShape &Shape,
                       unsigned Position) {
  const StmtRef &Iteration = S->Kids[1]->Kids[0]->Kids[0];
  std::optional<Counter> Count;
  if (Shape.TestsFirst && Shape.Condition && Shape.TestEffects.empty())
    Count = guessCounter(Shape.Condition, Iteration);
  if (!Count)
    return fail("a loop has no counter with a constant step");
  if (!walk(Shape.Init, Position + 1))
    return false;
  isl::Aff Start = In.variable(Count->Var, Here);
  if (!Start || !(Here.Values.contains(Count->Var) || In.isSet(Count->Var)))
    return fail("a counter's first value is not known");

  unsigned BlockAt = Position + 1 + sizeOf(Shape.Init),
           Dim = 2 * Counters.size();
  std::map<VarId, isl::Aff> Starts;
  for (VarId Var : assignedVariables(Iteration))
    if (!IsExact && Var != Count->Var && abs(Count->Step) == 1 &&
        depthOf(Iteration) == 0 && !Here.Values.contains(Var) && In.isSet(Var))
      Starts[Var] = In.variable(Var, Here);
  forget(assignedVariables(Iteration));
  Scope Outer = Here;
  std::map<VarId, ExprRef> Known = Definitions;

  Here.Reach = Here.Reach.fixed(Dim, BlockAt);
  isl::Set Ends = enterLoop(Shape.Condition, *Count, Start);
  if (!Ends)
    return fail("a loop's bound is not affine, is in memory, or may wrap");

  std::map<VarId, isl::Aff> Next = {
      {Count->Var, Here.Values[Count->Var] + In.Isl.constant(Count->Step)}};
  for (const auto &[Var, Step] : guessSteps(Iteration, BlockAt + 2, Starts)) {
    Here.Values[Var] =
        Starts[Var] + (Here.Values[Count->Var] - Start) * (Step * Count->Step);
    Next[Var] = Here.Values[Var] + In.Isl.constant(Step);
  }
  if (!walkKids(Iteration, BlockAt + 2, 1))
    return false;
  for (const auto &[Var, Value] : Next)
    if (!In.covers(Value.equals(Here.Values[Var]), Here.Reach))
      return fail("a loop has no counter with a constant step");
  Here = Outer;
  Definitions = Known;
  Counters.pop_back();
  isl::Aff Last = In.Isl.least(Ends, Dim, Dim + 1) * Count->Step;
  setControl(Count->Var, abs(Count->Step) == 1 ? Last : Last + Start,
             BlockAt + 1);
  if (escapes(Iteration->Kids[1], 0))
    forget({Count->Var});
  return walkKids(S, Position, 2);
}

bool Builder::walk(const StmtRef &S, unsigned Position) {
  bool SetsControl = S->Var && Result.Control.contains(*S->Var);
  switch (S->Kind) {
  case StmtKind::Skip:
    return true;
  case StmtKind::Seq:
    if (std::optional<LoopShape> Shape = matchLoop(S))
      return walkLoop(S, *Shape, Position);
    return walkKids(S, Position);
  case StmtKind::If:
    return walkIf(S, Position);
  case StmtKind::Block:
    if (!escapes(S->Kids[0], 0))
      return walkKids(S, Position);
    if (IsExact)
      return addUnit(S, Position);
    if (!walkKids(S, Position))
      return false;
    forget(assignedVariables(S));
    return true;
  case StmtKind::Unset:
    if (SetsControl && isCountable(In.F.Vars[*S->Var].Ty)) {
      setControl(*S->Var, {}, Position);
    } else {
      forget({*S->Var});
      auto Entry = Result.Unsets.emplace(*S->Var, In.Isl.nowhere()).first;
      Entry->second = Entry->second | timesAt(Position);
    }
    return true;
  default:
    break;
  }
  if (!SetsControl || S->Kind != StmtKind::Assign)
    return addUnit(S, Position);
  isl::Aff Value = In.value(S->Args[0], Here, Result.Wrong);
  if (!Value)
    return IsExact
               ? fail("a loop's bound is not affine, is in memory, or may wrap")
               : addUnit(S, Position);
  setControl(*S->Var, Value, Position);
  return true;
}

llvm::Expected<Model> buildModel(Space &In, const StmtRef &S,
                                 Precision Wanted) {
  if (const char *Obstacle = obstacleIn(S, Wanted, &In.Assumes))
    return llvm::createStringError(Obstacle);
  if (2 * depthOf(S) >= In.Isl.dims())
    return llvm::createStringError("the nest is too deep");
  Model Result{.Assigned = assignedVariables(S), .Wrong = In.Isl.nowhere()};
  // The integers that it carries on from entry may be stepped, as `used` is in
  // `buffer[used++]`. So may the copies of them.
  std::set<VarId> Carried;
  forEachStmt(S, [&](const StmtRef &Part) {
    if (Wanted == Precision::Superset && Part->Kind == StmtKind::Assign &&
        isCountable(Part->Args[0]->Ty) &&
        (In.isSet(*Part->Var) ||
         (Part->Args[0]->Kind == Op::Var && In.isSet(Part->Args[0]->Var) &&
          Result.Assigned.contains(Part->Args[0]->Var))))
      Carried.insert(*Part->Var);
  });
  Result.Control = controlOf(S, Result.Assigned, Carried);
  Builder Build(In, Result, Wanted);
  if (!Build.walk(S, 0))
    return llvm::createStringError(Build.Reason);
  return Result;
}

Verdict verdictOf(const Space &In, llvm::Error Outcome) {
  bool Failed = bool(Outcome);
  std::string Reason = llvm::toString(std::move(Outcome));
  if (In.Isl.isExhausted())
    return Verdict::rejected("the nest is too complex to analyse");
  return Failed ? Verdict::rejected(Reason) : Verdict::proved();
}

} // namespace loopcert::nests
