#include "semantics/proof/Proof.h"

#include "semantics/cminor/Walk.h"
#include "semantics/cminor/WellFormed.h"
#include "semantics/nests/Rules.h"
#include "semantics/proof/BasedOn.h"
#include "semantics/proof/DeadCode.h"
#include "semantics/proof/RecentAccesses.h"
#include "semantics/proof/Roots.h"
#include "semantics/proof/Simulation.h"
#include "semantics/proof/Subobjects.h"

namespace loopcert {

static llvm::Error refusal(const llvm::Twine &Why) {
  return llvm::createStringError(llvm::inconvertibleErrorCode(), Why);
}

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
    return refusal("the step has no result");
  if (Around.EnteredByGoto)
    return refusal("a goto jumps into the statement");
  if (llvm::Error Malformed = checkWellFormed(New, F))
    return Malformed;
  if (!std::ranges::includes(labelsOf(Original), labelsOf(New)))
    return refusal("the new code has a new label");
  const Variable *Foreign = nullptr;
  forEachStmt(New, [&](const StmtRef &S) {
    if (S->Var && *S->Var < Around.FirstFresh &&
        !Around.Mentioned.count(*S->Var))
      Foreign = &F.Vars[*S->Var];
  });
  if (Foreign)
    return refusal("the new code assigns '" + Foreign->Name +
                   "', which the old leaves alone");
  return llvm::Error::success();
}

static Verdict proveBySimulation(const Obligation &Goal, const Path &Place,
                                 Solver &Smt) {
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

/// The `if` that \p S is, under any Seqs of one statement.
static const Stmt *soleIf(const Stmt &S) {
  if (S.Kind == StmtKind::Seq && S.Kids.size() == 1)
    return soleIf(*S.Kids[0]);
  return S.Kind == StmtKind::If ? &S : nullptr;
}

static bool wraps(const StmtRef &Outer, const StmtRef &Inner) {
  return sameStmt(Outer, Inner) ||
         (Outer->Kind == StmtKind::Seq && Outer->Kids.size() == 1 &&
          wraps(Outer->Kids[0], Inner));
}

static Verdict proveByVersioning(const Obligation &Goal,
                                 const StmtRef &Original, Solver &Smt) {
  const Stmt *If = soleIf(*Goal.New);
  if (!If || !wraps(If->Kids[0], Goal.Old) || !wraps(If->Kids[1], Original))
    return Verdict::rejected(
        "the result is not a test between the new code and the original");
  return proveGuard(Goal.F, Goal.Around, Original, If->Args[0], Goal.Given,
                    Goal.How.Assumes, Smt);
}

static void forgetRoots(std::map<VarId, Input> &Inputs,
                        const std::set<VarId> &Misleading) {
  for (Input &Known : llvm::make_second_range(Inputs))
    if (Known.From.Kind != Root::Named && Misleading.contains(Known.From.Var))
      Known.From = {};
}

Site::Site(FunctionProof &Owner, Path Place)
    : Owner(&Owner), RoundNumber(Owner.Rounds.size()),
      Around(Owner.facts().contextAt(Place)),
      Original(stmtAt(Owner.Current.Body, Place)), Proved{std::move(Place)} {
  forgetRoots(Around.Inputs, Owner.Misleading);
}

const StmtRef &Site::current() const {
  return Proved.Steps.empty() ? Original : Proved.Steps.back().Result;
}

static bool hasStep(const Chain &Steps, Witness::Rule By) {
  return llvm::any_of(Steps.Steps,
                      [&](const Step &S) { return S.How.By == By; });
}

bool Site::premiseIsOpen() const {
  return !Proved.Given.empty() && !hasStep(Proved, Witness::Rule::Versioning);
}

bool Site::isClosed() const { return Proved.Steps.empty() || !premiseIsOpen(); }

void Site::rewind(size_t Count) {
  Proved.Steps.resize(std::min(Count, Proved.Steps.size()));
}

llvm::Error Site::suppose(Premise Given) {
  std::vector<ExprRef> Parts = Given.Holds;
  for (const auto &[First, Second] : Given.Apart)
    Parts.insert(Parts.end(), {First, Second});
  for (size_t I = 0; I < Parts.size(); ++I) {
    if (!Parts[I])
      return refusal("the premise is incomplete");
    if (llvm::Error Malformed = checkWellFormed(Parts[I], Owner->Current))
      return Malformed;
    const Expr &Part = *Parts[I];
    bool Fits = I < Given.Holds.size()
                    ? Part.Ty.isInt()
                    : Part.Ty.isPtr() &&
                          (Part.Kind == Op::Var || Part.Kind == Op::Addr);
    forEachExpr(Parts[I], [&](const ExprRef &E) {
      Fits &= E->Kind != Op::Load &&
              (E->Kind != Op::Var || Around.Inputs.count(E->Var));
    });
    if (!Fits)
      return refusal("the premise is not about the statement's inputs");
  }
  Proved.Steps.clear();
  Proved.Given = std::move(Given);
  return llvm::Error::success();
}

Verdict Site::advance(Step Next) {
  if (RoundNumber != Owner->Rounds.size())
    return Verdict::rejected("the site belongs to an earlier round");
  for (const std::string &Name : Next.How.Assumes)
    if (!Owner->Allowed.count(Name))
      return Verdict::rejected("the step assumes '" + Name +
                               "', which this build does not allow");
  if (llvm::Error Unfit =
          checkReplacement(Next.Result, Original, Owner->Current, Around))
    return Verdict::rejected(llvm::toString(std::move(Unfit)));

  const Premise None;
  const Premise &Given = premiseIsOpen() ? Proved.Given : None;
  // An earlier step may have put a private object's address in a variable.
  Context Narrowed = Around;
  for (const StmtRef &Code : {current(), Next.Result})
    for (const std::string &Name : exposedObjects(Code))
      Narrowed.Private.erase(Name);
  Obligation Goal{Owner->Current, Narrowed,    Given,
                  current(),      Next.Result, Next.How};

  Solver &Smt = Owner->Smt;
  unsigned QueriesBefore = Smt.queries();
  Verdict Result;
  switch (Next.How.By) {
  case Witness::Rule::Simulation:
    Result = proveBySimulation(Goal, Proved.Place, Smt);
    break;
  case Witness::Rule::Reordering:
    // Apart speaks of the original's accesses, which only a reordering keeps.
    Result = !Given.Apart.empty() && hasStep(Proved, Witness::Rule::Simulation)
                 ? Verdict::rejected(
                       "under an overlap test, reorderings must come first")
                 : proveReordering(Goal, Smt);
    Result.UsedSolver = Smt.queries() != QueriesBefore;
    break;
  case Witness::Rule::Versioning:
    Result = proveByVersioning(Goal, Original, Smt);
    Result.UsedSolver = Smt.queries() != QueriesBefore;
    break;
  }
  if (Result.Proved)
    Proved.Steps.push_back(std::move(Next));
  return Result;
}

FunctionProof::FunctionProof(Function Original, Assumptions Allowed,
                             Solver &Smt)
    : Source(Original), Current(std::move(Original)),
      Misleading(findMisleadingRoots(Source)), Allowed(std::move(Allowed)),
      Smt(Smt) {}

const FunctionFacts &FunctionProof::facts() {
  if (!Facts)
    Facts = std::make_unique<FunctionFacts>(Current);
  return *Facts;
}

llvm::Expected<Site> FunctionProof::open(const Path &Place) {
  if (!stmtAt(Current.Body, Place))
    return refusal("the function has no statement at that place");
  return Site(*this, Place);
}

llvm::Error FunctionProof::commit(std::vector<Site> Sites) {
  Round Chains;
  std::vector<std::pair<Path, StmtRef>> Replacements;
  std::vector<Path> Places;
  for (Site &S : Sites) {
    if (S.Proved.Steps.empty())
      continue;
    if (S.Owner != this || S.RoundNumber != Rounds.size())
      return refusal("a site belongs to another round");
    if (!S.isClosed())
      return refusal("a rewrite rests on a premise that no test establishes");
    Places.push_back(S.Proved.Place);
    Replacements.emplace_back(S.Proved.Place, S.current());
    Chains.push_back(std::move(S.Proved));
  }
  if (Chains.empty())
    return llvm::Error::success();
  llvm::sort(Places);
  for (size_t I = 1; I < Places.size(); ++I)
    if (llvm::ArrayRef(Places[I])
            .take_front(Places[I - 1].size())
            .equals(Places[I - 1]))
      return refusal("two rewrites of one round overlap");
  Current.Body = replaceAt(Current.Body, std::move(Replacements));
  Rounds.push_back(std::move(Chains));
  Facts.reset();
  return llvm::Error::success();
}

/// A new restrict qualifier is a promise that the old code never made.
static bool addsRestrict(const Function &Old, const Function &New) {
  for (VarId Var = 0; Var < New.Vars.size(); ++Var) {
    auto Promised = [&](const Variable &V) {
      return V.Restrict && V.Name == New.Vars[Var].Name;
    };
    if (New.Vars[Var].Restrict &&
        !(Var < New.ParamCount ? Old.Vars[Var].Restrict
                               : llvm::any_of(Old.Vars, Promised)))
      return true;
  }
  return false;
}

/// \p Old is \p Source after some rounds.
static Verdict proveAgainst(const Function &Source, const Function &Old,
                            const Function &New, const Witness &How,
                            Effort Most, Solver &Smt) {
  if (How.By != Witness::Rule::Simulation)
    return Verdict::rejected("two functions are compared by simulation only");
  for (const Function *F : {&Old, &New})
    if (llvm::Error Malformed = checkWellFormed(F->Body, *F))
      return Verdict::rejected(llvm::toString(std::move(Malformed)));
  if (Old.ParamCount != New.ParamCount)
    return Verdict::rejected("the parameters differ");

  Comparison Both{
      .Owners = {&Old, &New}, .Code = {Old.Body, New.Body}, .IsFunction = true};
  for (VarId Param = 0; Param < Old.ParamCount; ++Param)
    if (Old.Vars[Param].Ty != New.Vars[Param].Ty)
      return Verdict::rejected("the parameters differ");
  std::vector<Root> Roots = findRoots(Old, false);
  for (VarId Param = 0; Param < Old.ParamCount; ++Param)
    Both.Inputs[Param] = {.IsSet = true,
                          .From = {Roots[Param].Kind == Root::Restrict &&
                                           Roots[Param].Var == Param
                                       ? Root::Restrict
                                       : Root::Parameter,
                                   Param}};
  forgetRoots(Both.Inputs, findMisleadingRoots(Source));
  if (llvm::Error Fault = checkSubobjects(Source, New))
    return Verdict::rejected(llvm::toString(std::move(Fault)));
  if (addsRestrict(Old, New))
    return Verdict::rejected(
        "the new code has a restrict pointer that the old does not");
  for (const StmtRef &Code : Both.Code)
    forEachExpr(Code, [&](const ExprRef &E) {
      if (E->Kind == Op::Addr && E->Obj->Kind == Object::Local)
        Both.Private.insert(E->Obj->Name);
    });
  return proveSimulation(Both, How, Most, Smt);
}

Verdict FunctionProof::link(const Function &Emitted, const Witness &How) {
  for (const std::string &Name : How.Assumes)
    if (!Allowed.count(Name))
      return Verdict::rejected("the link assumes '" + Name +
                               "', which this build does not allow");
  return proveAgainst(Source, Current, Emitted, How, Effort::Exhaustive, Smt);
}

Verdict proveFunction(const Function &Old, const Function &New,
                      const Witness &How, Solver &Smt, bool Quickly) {
  return proveAgainst(Old, Old, New, How,
                      Quickly ? Effort::Syntactic : Effort::Exhaustive, Smt);
}

Witness pairInOrder(const StmtRef &Old, const StmtRef &New) {
  Witness How;
  size_t Count = std::min(loopsOf(Old).size(), loopsOf(New).size());
  for (unsigned I = 0; I < Count; ++I)
    How.Loops.push_back({.Old = I, .New = I});
  return How;
}

} // namespace loopcert
