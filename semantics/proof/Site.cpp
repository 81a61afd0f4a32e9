#include "semantics/proof/Site.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/cminor/WellFormed.h"
#include "semantics/nests/References.h"
#include "semantics/proof/Anticipation.h"
#include "semantics/proof/BasedOn.h"
#include "semantics/proof/DeadCode.h"
#include "semantics/proof/Forwarding.h"
#include "semantics/proof/Inlining.h"
#include "semantics/proof/Proof.h"
#include "semantics/proof/RecentAccesses.h"
#include "semantics/proof/Roots.h"
#include "semantics/proof/Simulation.h"
#include "semantics/proof/Transfers.h"

namespace loopcert {

using Rule = Witness::Rule;

static std::set<std::string> labelsOf(const StmtRef &Code) {
  std::set<std::string> Labels;
  forEachStmt(Code, [&](const StmtRef &S) {
    if (S->Kind == StmtKind::Label)
      Labels.insert(S->Name);
  });
  return Labels;
}

/// What any replacement must respect for the code around it to be unaffected.
static llvm::Error checkReplacement(const StmtRef &New, const StmtRef &Original,
                                    const Function &F, const Context &Around) {
  if (!New)
    return llvm::createStringError("the step has no result");
  if (Around.EnteredByGoto)
    return llvm::createStringError("a goto jumps into the statement");
  if (llvm::Error Malformed = checkWellFormed(New, F))
    return Malformed;
  if (!std::ranges::includes(labelsOf(Original), labelsOf(New)))
    return llvm::createStringError("the new code has a new label");
  if (!agreeOnObjects(Original, New))
    return llvm::createStringError(
        "the new code describes an object otherwise");
  const Variable *Foreign = nullptr;
  forEachStmt(New, [&](const StmtRef &S) {
    if (S->Var && *S->Var < Around.FirstFresh &&
        !Around.Mentioned.count(*S->Var))
      Foreign = &F.Vars[*S->Var];
  });
  if (Foreign)
    return llvm::createStringError("the new code assigns '" + Foreign->Name +
                                   "', which the old leaves alone");
  return llvm::Error::success();
}

static Verdict proveBySimulation(const Obligation &Goal, const Path &Place,
                                 Solver &Smt) {
  if (Goal.How.Loops.empty() && sameStmt(Goal.Old, Goal.New))
    return Verdict::proved();
  if (loopsOf(Goal.New).empty() && Goal.How.Loops.empty() &&
      isDeadCode(Goal.Old, Goal.Around) && isDeadCode(Goal.New, Goal.Around)) {
    bool Computes = false;
    forEachExpr(Goal.New, [&](const ExprRef &) { Computes = true; });
    if (!Computes)
      return Verdict::proved();
  }
  Comparison Both{
      {&Goal.F, &Goal.F},
      {Goal.Old, Goal.New},
      Goal.Around.Inputs,
      VarSet(Goal.Around.Outputs.begin(), Goal.Around.Outputs.end()),
      Goal.Around.Private,
      Goal.Given};
  // A premise about overlap speaks only of the statement's own accesses.
  if (Goal.Given.Apart.empty())
    Both.Harmless = recentAccesses(Goal.F.Body, Place);
  return proveSimulation(Both, Goal.How, Effort::Exhaustive, Smt);
}

Context withDefinitions(Context Around, const Premise &Given) {
  for (const Definition &Defined : Given.Definitions)
    Around.Inputs[Defined.Var] = {.IsSet = true};
  return Around;
}

std::vector<StmtRef> declarationsOf(const Premise &Given) {
  std::vector<StmtRef> List;
  List.reserve(Given.Definitions.size());
  for (const auto &[Var, Value] : Given.Definitions)
    List.push_back(makeSeq({makeUnset(Var), makeAssign(Var, Value)}));
  return List;
}

Site::Site(FunctionProof &Owner, Path Place)
    : Owner(&Owner), RoundNumber(Owner.Rounds.size()),
      Around(Owner.facts().contextAt(Place)),
      Original(stmtAt(Owner.Current.Body, Place)), Proved{std::move(Place)} {
  loopcert::forgetRoots(Around.Inputs, Owner.Misleading);
}

const StmtRef &Site::current() const {
  return Proved.Steps.empty() ? Original : Proved.Steps.back().Result;
}

/// A callee may do with a restrict pointer what no root shows.
void Site::forgetRoots() {
  Function Inlined = Owner->Current;
  Inlined.Body = replaceAt(Inlined.Body, {{Proved.Place, current()}});
  Misleading.merge(findMisleadingRoots(Inlined));
  loopcert::forgetRoots(Around.Inputs, Misleading);
}

/// They are evaluated before the test, so without its premise. A load must be
/// one that the statement is sure to make. Once that rests on a premise, the
/// load needs a test of its own that implies it.
llvm::Error Site::checkDefinitions(const Premise &More,
                                   const Assumptions &Assumes) const {
  const Function &F = Owner->Current;
  auto AsError = [](const Verdict &Outcome) {
    return Outcome.Proved ? llvm::Error::success()
                          : llvm::createStringError(Outcome.Reason);
  };
  Context Inside = narrowed(withDefinitions(Around, Given));
  std::vector<StmtRef> Prefix = declarationsOf(More);
  if (Prefix.empty())
    return llvm::Error::success();
  if (!Given.empty()) {
    Context All = withDefinitions(Inside, More);
    ExprRef Last;
    for (const auto &[Defined, Declaration] :
         llvm::zip(More.Definitions, Prefix)) {
      const ExprRef &Value = Defined.Value;
      if (Value->Kind != Op::Select || Value->Args[2]->Kind != Op::Const) {
        if (llvm::Error Unsafe = AsError(proveAnticipated(
                F, All, Declaration, makeSkip(), {}, Owner->Smt)))
          return Unsafe;
        continue;
      }
      // What has sufficed, and then more, suffices.
      ExprRef Start = Value->Args[0];
      while (Last && Start->Kind == Op::And && !sameExpr(Start, Last))
        Start = Start->Args[0];
      if (Last && sameExpr(Start, Last))
        continue;
      Last = Value->Args[0];
      if (llvm::Error Unsafe =
              AsError(proveGuard(F, All, Last, Given, Subjects, Assumes)))
        return Unsafe;
    }
  }
  return AsError(proveAnticipated(F, Inside, makeSeq(Prefix), current(),
                                  Assumes, Owner->Smt));
}

/// An earlier step may have put a private object's address in a variable.
Context Site::narrowed(Context Inside) const {
  std::vector<StmtRef> Stages = {current()};
  for (const ForwardedCells &Earlier : Subjects.Forwarded)
    Stages.push_back(Earlier.Code);
  for (const std::string &Name : exposedObjects(makeSeq(Stages)))
    Inside.Private.erase(Name);
  return Inside;
}

llvm::Error Site::suppose(const Premise &More, const Assumptions &Assumes) {
  if (More.empty())
    return llvm::Error::success();
  if (!Given.Apart.empty())
    return llvm::createStringError("a premise about overlap must be the last");
  const Function &F = Owner->Current;
  Context Inside = withDefinitions(Around, Given);
  auto Check = [&](const ExprRef &Part, bool Fits,
                   bool MayLoad) -> llvm::Error {
    if (!Part)
      return llvm::createStringError("the premise is incomplete");
    if (llvm::Error Malformed = checkWellFormed(Part, F))
      return Malformed;
    for (VarId Var : readVariables(Part))
      Fits &= Inside.Inputs.contains(Var);
    return Fits && (MayLoad || !readsMemory(Part))
               ? llvm::Error::success()
               : llvm::createStringError(
                     "the premise is not about the statement's inputs");
  };
  std::set<VarId> Used = variablesOf(current());
  for (const auto &[Var, Value] : More.Definitions) {
    bool IsNew = Var >= Around.FirstFresh && Var < F.Vars.size() &&
                 !Used.contains(Var) && !Inside.Inputs.contains(Var);
    if (llvm::Error Unfit =
            Check(Value, IsNew && Value && Value->Ty == F.Vars[Var].Ty, true))
      return Unfit;
    Inside.Inputs[Var] = {};
  }
  for (const ExprRef &Holds : More.Holds)
    if (llvm::Error Unfit = Check(Holds, Holds && Holds->Ty.isInt(), false))
      return Unfit;
  for (const auto &[First, Second] : More.Apart)
    for (ExprRef Base : {First, Second}) {
      if (Base && Base->Args.size() == 1 &&
          sameExpr(Base, nests::rowsOf(Base->Args[0])))
        Base = Base->Args[0];
      if (llvm::Error Unfit =
              Check(Base,
                    Base && Base->Ty.isPtr() &&
                        (Base->Kind == Op::Var || Base->Kind == Op::Addr),
                    false))
        return Unfit;
    }
  if (llvm::Error Unsafe = checkDefinitions(More, Assumes))
    return Unsafe;
  if (!More.Apart.empty())
    Subjects.Apart = current();
  Given.append(More);
  return llvm::Error::success();
}

Verdict Site::forward(const Obligation &Goal, const Premise &Cells) {
  if (!Given.Apart.empty())
    return Verdict::rejected("under an overlap test, no cell is forwarded");
  std::vector<Definition> Loads = Cells.Definitions;
  std::erase_if(
      Loads, [](const Definition &Defined) { return !loadIn(Defined.Value); });
  llvm::Expected<ForwardedCells> Forwarded = forwardCells(Goal.Old, Loads);
  if (!Forwarded)
    return Verdict::rejected(llvm::toString(Forwarded.takeError()));
  Subjects.Forwarded.push_back(*Forwarded);
  Obligation Rest = Goal;
  Rest.Old = Forwarded->Code;
  return sameStmt(Rest.Old, Rest.New)
             ? Verdict::proved()
             : proveBySimulation(Rest, Proved.Place, Owner->Smt);
}

std::vector<StmtRef> scanStatements(const ExprRef &Test, const RowScan &Scan,
                                    const Function &F) {
  return {makeSeq({makeUnset(Scan.Flag), makeAssign(Scan.Flag, Test)}),
          makeIf(makeVar(F, Scan.Flag), Scan.Code, makeSkip())};
}

/// Takes \p Whole to end with a RowScan, and gives \p Test the value of its
/// flag. The scan must change nothing that other code reads.
static RowScan guessScan(const Obligation &Goal, const StmtRef &Whole,
                         ExprRef &Test) {
  StmtRef Start = stmtAt(Whole, {unsigned(Goal.Given.Definitions.size()), 1}),
          Code =
              stmtAt(Whole, {unsigned(Goal.Given.Definitions.size() + 1), 0});
  if (Test->Kind != Op::Var || !Start || Start->Kind != StmtKind::Assign ||
      !Code)
    return {};
  RowScan Scan{Test->Var, Code};
  std::set<VarId> Own = assignedVariables(Code), Used = variablesOf(Goal.Old);
  Own.insert(Scan.Flag);
  if (llvm::any_of(Own, [&](VarId Var) {
        return Var < Goal.Around.FirstFresh ||
               Goal.Around.Inputs.contains(Var) || Used.contains(Var);
      }))
    return {};
  Test = Start->Args[0];
  return Scan;
}

Verdict Site::close(const Obligation &Goal) {
  std::vector<StmtRef> Expected = declarationsOf(Given);
  const StmtRef &Whole = unwrapped(Goal.New);
  bool IsList = !Expected.empty() || Given.hasRows();
  const StmtRef &Last =
      !IsList || Whole->Kids.empty() ? Whole : Whole->Kids.back();
  auto Same = [](const StmtRef &A, const StmtRef &B) {
    return sameStmt(unwrapped(A), unwrapped(B));
  };
  bool HasTest = Last->Kind == StmtKind::If && Same(Last->Kids[0], Goal.Old) &&
                 Same(Last->Kids[1], Original);
  ExprRef Test = HasTest ? Last->Args[0] : makeInt(Goal.F.Target.intType(), 1);
  RowScan Scan = Given.hasRows() ? guessScan(Goal, Whole, Test) : RowScan();
  if (Scan.Code)
    llvm::append_range(Expected, scanStatements(Test, Scan, Goal.F));
  Expected.push_back(Last);
  if (!(HasTest || Same(Last, Goal.Old)) ||
      (IsList && !sameStmt(Whole, makeSeq(Expected))))
    return Verdict::rejected(
        "the result is not a test between the new code and the original");
  Verdict Result = proveGuard(Goal.F, Goal.Around, Test, Given, Subjects,
                              Goal.How.Assumes, Scan);
  Given = {};
  Subjects = {};
  AccessesChanged = false;
  return Result;
}

Verdict Site::prove(const Step &Next) {
  if (RoundNumber != Owner->Rounds.size())
    return Verdict::rejected("the site belongs to an earlier round");
  for (const std::string &Name : Next.How.Assumes)
    if (!Owner->Allowed.count(Name) && !Name.starts_with(CalleePrefix))
      return Verdict::rejected("the step assumes '" + Name +
                               "', which this build does not allow");
  if (llvm::Error Unfit =
          checkReplacement(Next.Result, Original, Owner->Current, Around))
    return Verdict::rejected(llvm::toString(std::move(Unfit)));
  if (llvm::Error Unfit = suppose(Next.Supposes, Next.How.Assumes))
    return Verdict::rejected(llvm::toString(std::move(Unfit)));

  Context Inside = narrowed(withDefinitions(Around, Given));
  for (const std::string &Name : exposedObjects(Next.Result))
    Inside.Private.erase(Name);
  const Premise Supposed = Given;
  Obligation Goal{Owner->Current, Inside,      Supposed,
                  current(),      Next.Result, Next.How};
  switch (Next.How.By) {
  case Rule::Simulation:
    AccessesChanged = !Given.Apart.empty();
    return proveBySimulation(Goal, Proved.Place, Owner->Smt);
  case Rule::Reordering:
    return AccessesChanged
               ? Verdict::rejected(
                     "under an overlap test, reorderings must come first")
               : proveReordering(Goal);
  case Rule::Inlining:
    return Given.empty()
               ? proveInlining(Goal)
               : Verdict::rejected("under a premise, no call is inlined");
  case Rule::Forwarding:
    return forward(Goal, Next.Supposes);
  case Rule::Transfer:
    AccessesChanged = !Given.Apart.empty();
    return proveTransfers(Goal);
  case Rule::Versioning:
    return close(Goal);
  }
  llvm_unreachable("not a rule");
}

Verdict Site::advance(Step Next) {
  Site After = *this;
  unsigned QueriesBefore = Owner->Smt.queries();
  Verdict Result = After.prove(Next);
  Result.UsedSolver = Owner->Smt.queries() != QueriesBefore;
  if (!Result.Proved)
    return Result;
  bool Inlines = Next.How.By == Rule::Inlining;
  After.Proved.Steps.push_back(std::move(Next));
  if (Inlines)
    After.forgetRoots();
  *this = std::move(After);
  return Result;
}

} // namespace loopcert
