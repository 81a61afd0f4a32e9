// Follows the control flow of a statement, and guesses how often each part
// runs.

#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Predicates.h"
#include "transforms/analysis/InductionVariables.h"
#include "transforms/analysis/TripCount.h"
#include "transforms/cost/Emitter.h"
#include "transforms/syntax/ControlFlow.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/FoldExpr.h"
#include "transforms/syntax/LoopNote.h"
#include "transforms/syntax/Size.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace loopcert::transforms::cost {

/// How often a test ends the loop around it early.
static constexpr double ExitProbability = 0.05;
/// The most iterations that a compiler unrolls by itself.
static constexpr unsigned MaxUnrolledTrips = 16;
/// The most that are counted one by one.
static constexpr unsigned MaxShortTrips = 32;

namespace {
class Selector {
public:
  explicit Selector(Assembly &Code) : Code(Code), Out(Code) {}
  void run(const StmtRef &S);

private:
  void statement(const StmtRef &S);
  void block(const StmtRef &Body);
  void jump(const Stmt &S);
  void call(const Stmt &S);
  void branch(const Stmt &If);
  void multiwayBranch(const Stmt &Switch);
  bool endsLoop(const StmtRef &Arm) const;
  double probabilityOfThen(const Stmt &If, Id Test) const;
  void join(const FlowState &Other, std::optional<Id> Test = {});

  std::optional<unsigned> shortTripCount(const LoopShape &Shape);
  bool unroll(const LoopShape &Shape, unsigned Trips);
  void loop(const LoopShape &Shape, std::optional<unsigned> Trips);
  void iteration(const LoopShape &Shape);
  void test(const LoopShape &Shape);
  void leaveLoop(unsigned Index, const std::map<VarId, Id> &Phis);

  Assembly &Code;
  Emitter Out;
  /// For each open Block, the states at the Exits that leave it.
  std::vector<std::vector<FlowState>> Blocks;
  /// The Blocks that lie outside the current loop's iteration.
  size_t OuterBlocks = 0;
};
} // namespace

/// With a \p Test, the compiler has made a conditional move of each value.
void Selector::join(const FlowState &Other, std::optional<Id> Test) {
  if (Other.Frequency == 0)
    return;
  if (Out.Now.Frequency == 0) {
    Out.Now = Other;
    return;
  }
  Out.Now.Frequency += Test ? 0 : Other.Frequency;
  for (VarId Var : llvm::make_first_range(Other.Variables))
    Out.Now.Variables.try_emplace(Var, Out.valueOf(Var));
  for (auto &[Var, Own] : Out.Now.Variables) {
    auto Found = Other.Variables.find(Var);
    Id Theirs = Found == Other.Variables.end() ? Own : Found->second;
    if (Theirs == Own && Found != Other.Variables.end())
      continue;
    Id Joined =
        Test ? Out.emit(Opcode::Simple, Code[Own].Ty, {*Test, Theirs, Own},
                        Op::Select)
             : Out.emit(Opcode::Free, Code[Own].Ty, {Theirs, Own}, Op::Select);
    Code[Joined].Depth = Code.Loops[Out.CurrentLoop].Depth;
    Code[Joined].Base = Code[Own].Base;
    Own = Joined;
  }
}

void Selector::block(const StmtRef &Body) {
  Blocks.emplace_back();
  if (exitsTo(Body, 0))
    Out.inOwnScope([&] { statement(Body); });
  else
    statement(Body);
  for (const FlowState &Exit : Blocks.back())
    join(Exit);
  Blocks.pop_back();
}

void Selector::jump(const Stmt &S) {
  for (const ExprRef &Result : S.Args)
    Code[Out.evaluate(Result)].IsNeeded = true;
  Out.emitNeeded(Opcode::Jump, {});
  bool StaysInside =
      S.Kind == StmtKind::Exit && S.Depth < Blocks.size() - OuterBlocks;
  if (StaysInside) {
    Blocks[Blocks.size() - 1 - S.Depth].push_back(Out.Now);
  } else {
    Code.Loops[Out.CurrentLoop].ExitsEarly = true;
    for (auto [Var, Value] : Out.Now.Variables)
      Code[Value].IsNeeded |= Code.Ctx.Around.Outputs.contains(Var);
  }
  Out.Now.Frequency = 0;
}

void Selector::call(const Stmt &S) {
  llvm::SmallVector<Id> Arguments;
  for (const ExprRef &Arg : S.Args)
    Arguments.push_back(Out.evaluate(Arg));
  Id Call = Out.emitNeeded(Opcode::Call, Arguments);
  // Any other event is a volatile access or the like: one instruction.
  Code[Call].Count = S.Name == "call" ? 1 : 0.1;
  if (!transferOf(S).empty())
    Code[Call].Count = 4;
  CallEffect Effect = effectOf(S);
  // One that only reads walks a string, as a rule.
  if (Effect == CallEffect::Reads &&
      llvm::any_of(llvm::drop_begin(S.Args),
                   [](const ExprRef &Arg) { return Arg->Ty.isPtr(); }))
    Code[Call].Count = 4;
  if (Effect == CallEffect::Any)
    Code[Call].Depth = Code.Loops[Out.CurrentLoop].Depth;
  if (Effect != CallEffect::None && Effect != CallEffect::Reads)
    Out.forgetMemory();
  if (neverReturns(S)) {
    Code[Call].Count = 0;
    Code[Call].Kind = Opcode::Free;
    Out.Now.Frequency = 0;
  }
  if (S.Var) {
    Code[Call].Ty = Code.Ctx.F.Vars[*S.Var].Ty;
    Out.assign(*S.Var, Call);
  }
}

bool Selector::endsLoop(const StmtRef &Arm) const {
  if (Out.CurrentLoop == 0 || fallsThrough(Arm))
    return false;
  for (unsigned Depth = 0; Depth < Blocks.size() - OuterBlocks; ++Depth)
    if (exitsTo(Arm, Depth))
      return false;
  return true;
}

double Selector::probabilityOfThen(const Stmt &If, Id Test) const {
  if (noteOf(If).Purpose != Scaffold::None)
    return 1;
  bool ThenEnds = endsLoop(If.Kids[0]), ElseEnds = endsLoop(If.Kids[1]);
  if (ThenEnds == ElseEnds)
    return 0.5;
  // An invariant test that ends the loop does so at once or never.
  bool Varies = Code[Test].Depth >= Code.Loops[Out.CurrentLoop].Depth;
  double Ends = Varies ? ExitProbability : 0;
  return ThenEnds ? Ends : 1 - Ends;
}

/// Whether \p Arm is at most a few assignments that cannot go wrong.
static bool isCheap(const StmtRef &Arm) {
  if (Arm->Kind == StmtKind::Assign)
    return !Arm->Args[0]->Ty.isFloat() || Arm->Args[0]->Args.size() < 2;
  return (Arm->Kind == StmtKind::Seq || Arm->Kind == StmtKind::Skip) &&
         sizeOf(Arm) <= 4 && llvm::all_of(Arm->Kids, isCheap);
}

/// `if (x < least) least = x;` and its like.
static bool updatesMinOrMax(const Stmt &If) {
  StmtRef Arm = If.Kids[0];
  while (Arm->Kind == StmtKind::Seq && Arm->Kids.size() == 1)
    Arm = Arm->Kids[0];
  return Arm->Kind == StmtKind::Assign && isBlank(If.Kids[1]) &&
         isMinOrMax(*If.Args[0], Arm->Args[0],
                    makeVar(Arm->Args[0]->Ty, *Arm->Var));
}

void Selector::branch(const Stmt &If) {
  Id Test = Out.evaluate(If.Args[0]);
  std::optional<int64_t> Known = smallConstant(Code[Test].Value);
  bool IsMove =
      !Known &&
      ((Code.Compiler.OptimizesLoops && llvm::all_of(If.Kids, isCheap)) ||
       (Code.Compiler.Simplifies && updatesMinOrMax(If)));
  double Then = Known ? *Known != 0 : probabilityOfThen(If, Test);
  if (!IsMove && !Code[Test].IsConstant)
    Out.emitNeeded(Opcode::Branch, Test);
  if (Then == 0 || Then == 1)
    return statement(If.Kids[Then == 0]);

  FlowState Entry = Out.Now;
  Out.Now.Frequency *= IsMove ? 1 : Then;
  Out.inOwnScope([&] { statement(If.Kids[0]); });
  FlowState AfterThen = std::exchange(Out.Now, std::move(Entry));
  Out.Now.Frequency *= IsMove ? 1 : 1 - Then;
  Out.inOwnScope([&] { statement(If.Kids[1]); });
  join(AfterThen, IsMove ? std::optional(Test) : std::nullopt);
}

void Selector::multiwayBranch(const Stmt &Switch) {
  Id Branch = Out.emitNeeded(Opcode::Branch, Out.evaluate(Switch.Args[0]));
  Code[Branch].Count = 3;
  bool HasDefault =
      llvm::any_of(Switch.Cases, [](const Case &C) { return C.IsDefault; });
  FlowState Entry = Out.Now;
  Entry.Frequency /= double(Switch.Kids.size() + !HasDefault);
  Out.Now.Frequency = 0;
  for (const StmtRef &Arm : Switch.Kids) {
    join(Entry);
    Out.inOwnScope([&] { statement(Arm); });
  }
  if (!HasDefault)
    join(Entry);
}

/// Empty unless the loop, whose Init has run, is short and of known length.
std::optional<unsigned> Selector::shortTripCount(const LoopShape &Shape) {
  if (!Shape.Condition)
    return std::nullopt;
  std::set<VarId> Read = readVariables(Shape.Condition);
  Read.merge(readVariables(makeSeq({makeSeq(Shape.TestEffects), Shape.Step})));
  Constants Known;
  for (VarId Var : Read)
    if (Type Ty = Code.Ctx.F.Vars[Var].Ty; Ty.isInt())
      if (std::optional<int64_t> Value =
              smallConstant(Code[Out.valueOf(Var)].Value))
        Known.emplace(Var, makeInt(Ty, *Value)->Value);
  return simulatedTripCount(Shape, std::move(Known), MaxShortTrips);
}

/// False unless the compiler unrolls the loop in full.
bool Selector::unroll(const LoopShape &Shape, unsigned Trips) {
  if (Code.Compiler.UnrolledSize == 0 || Trips > MaxUnrolledTrips ||
      Trips * sizeOf(Shape.Body) > Code.Compiler.UnrolledSize ||
      contains(Shape.Body, StmtKind::Loop))
    return false;
  std::vector<StmtRef> Copies(
      Trips,
      makeSeq({makeSeq(Shape.TestEffects), makeBlock(Shape.Body), Shape.Step}));
  Code.Loops[Out.CurrentLoop].HoldsCopies |=
      Trips > 2 && Code.Compiler.Vectorizes == CompilerModel::Vectorizer::Full;
  block(makeSeq(std::move(Copies)));
  return true;
}

void Selector::test(const LoopShape &Shape) {
  for (const StmtRef &Effect : Shape.TestEffects)
    statement(Effect);
  std::vector<Id> Tests;
  for (const ExprRef &Part : conjunctsOf(Shape.Condition))
    Tests.push_back(Out.evaluate(Part));
  Out.emitNeeded(Opcode::Jump, Tests);
  Code.Loops[Out.CurrentLoop].Tests = std::move(Tests);
}

void Selector::iteration(const LoopShape &Shape) {
  if (Shape.TestsFirst)
    test(Shape);
  block(Shape.Body);
  statement(Shape.Step);
  if (!Shape.TestsFirst)
    return test(Shape);
  if (Code.Compiler.RotatesLoops)
    return;
  // One that does not optimize even jumps over the step, and back to it.
  bool JumpsToStep = !Code.Compiler.Simplifies && !isBlank(Shape.Step);
  Code[Out.emitNeeded(Opcode::Jump, {})].Count = JumpsToStep ? 2 : 1;
}

/// Gives each variable that the loop assigns its value after the loop.
void Selector::leaveLoop(unsigned Index, const std::map<VarId, Id> &Phis) {
  const Loop &Left = Code.Loops[Index];
  for (auto [Var, Phi] : Phis) {
    Id Last = Out.emit(Opcode::Free, Code[Phi].Ty, *Code[Phi].Carried, Op::Var);
    Instruction &After = Code[Last];
    After.Depth = Code.Loops[Left.Parent].Depth;
    After.Base = Code[Phi].Base;
    After.Stride = Code[Phi].Stride;
    if (After.Stride && Left.IsTripCountConstant)
      After.Value = Code[Code[Phi].Operands[0]].Value +
                    *After.Stride * int64_t(Left.Trips);
    Out.Now.Variables[Var] = Last;
  }
}

void Selector::loop(const LoopShape &Shape, std::optional<unsigned> Trips) {
  std::map<VarId, Id> Phis;
  for (const StmtRef &Part :
       {makeSeq(Shape.TestEffects), Shape.Body, Shape.Step})
    for (VarId Var : assignedVariables(Part))
      Phis.emplace(Var, Out.valueOf(Var));

  unsigned Index = Code.Loops.size(), Parent = Out.CurrentLoop;
  Code.Loops[Parent].IsInnermost = false;
  Code.Loops.push_back({.Parent = Parent,
                        .Depth = Code.Loops[Parent].Depth + 1,
                        .Frequency = Out.Now.Frequency,
                        .Begin = Id(Code.Instructions.size()),
                        .TestsFirst = Shape.TestsFirst,
                        .Share = noteOf(Shape).Share});
  FlowState Outside = Out.Now;
  Out.CurrentLoop = Index;
  Out.Now.Frequency = 1;
  for (auto &[Var, Value] : Phis) {
    Id Phi = Out.emit(Opcode::Phi, Code[Value].Ty, Value);
    Code[Phi].Depth = Code.Loops[Index].Depth;
    Code[Phi].Base = Code[Value].Base;
    Out.Now.Variables[Var] = Value = Phi;
  }

  llvm::SaveAndRestore Own(OuterBlocks, Blocks.size());
  Out.forgetMemory();
  Out.inOwnScope([&] { iteration(Shape); });
  Out.forgetMemory();
  for (auto [Var, Phi] : Phis)
    Code[Phi].Carried = Out.valueOf(Var);
  Code.Loops[Index].End = Code.Instructions.size();
  findTripCount(Code, Index);
  if (Trips && !Code.Loops[Index].IsCounted)
    Code.Loops[Index].Trips = *Trips;
  if (Out.Now.Frequency == 0)
    Code.Loops[Index].Trips = 1;

  Out.CurrentLoop = Parent;
  Out.Now = std::move(Outside);
  leaveLoop(Index, Phis);
}

void Selector::statement(const StmtRef &S) {
  if (std::optional<LoopShape> Shape = matchLoop(S)) {
    statement(Shape->Init);
    std::optional<unsigned> Trips = shortTripCount(*Shape);
    if (!Trips || !unroll(*Shape, *Trips))
      loop(*Shape, Trips);
    return;
  }
  switch (S->Kind) {
  case StmtKind::Assign:
    return Out.assign(*S->Var, Out.evaluate(S->Args[0]));
  case StmtKind::Store:
    return Out.store(*S);
  case StmtKind::Call:
    return call(*S);
  case StmtKind::If:
    return branch(*S);
  case StmtKind::Switch:
    return multiwayBranch(*S);
  case StmtKind::Block:
    return block(S->Kids[0]);
  case StmtKind::Exit:
  case StmtKind::Return:
  case StmtKind::Goto:
    return jump(*S);
  case StmtKind::Label:
    Out.Now.Frequency = std::max(Out.Now.Frequency, ExitProbability);
    return Out.forgetMemory();
  default:
    for (const StmtRef &Kid : S->Kids)
      statement(Kid);
  }
}

void Selector::run(const StmtRef &S) {
  Code.Loops.emplace_back();
  for (VarId Var : assignedVariables(S))
    if (Code.Ctx.Around.Inputs.contains(Var))
      Code[Out.valueOf(Var)].StartsChain = true;
  statement(S);
  for (auto [Var, Value] : Out.Now.Variables)
    Code[Value].IsNeeded |= Code.Ctx.Around.Outputs.contains(Var);
  Code.Loops[0].End = Code.Instructions.size();
}

Assembly selectInstructions(const StmtRef &S, const Surroundings &Ctx,
                            const CompilerModel &Compiler) {
  Assembly Code{Ctx, Compiler};
  Selector(Code).run(S);
  return Code;
}

} // namespace loopcert::transforms::cost
