#include "semantics/proof/Proof.h"

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/cminor/WellFormed.h"
#include "semantics/proof/BasedOn.h"
#include "semantics/proof/Roots.h"
#include "semantics/proof/Simulation.h"
#include "semantics/proof/Subobjects.h"

namespace loopcert {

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
    return llvm::createStringError(
        "the function has no statement at that place");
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
      return llvm::createStringError("a site belongs to another round");
    if (!S.isClosed())
      return llvm::createStringError(
          "a rewrite rests on a premise that no test establishes");
    Places.push_back(S.Proved.Place);
    Replacements.emplace_back(S.Proved.Place, S.current());
    Chains.push_back(std::move(S.Proved));
    Misleading.merge(S.Misleading);
  }
  if (Chains.empty())
    return llvm::Error::success();
  llvm::sort(Places);
  for (size_t I = 1; I < Places.size(); ++I)
    if (llvm::ArrayRef(Places[I])
            .take_front(Places[I - 1].size())
            .equals(Places[I - 1]))
      return llvm::createStringError("two rewrites of one round overlap");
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

/// Like sameStmt, but the two need not agree on what their names mean.
static bool isSameCode(const Function &Old, const Function &New) {
  return sameStmt(Old.Body, New.Body) && !hasBarrier(Old.Body) &&
         agreeOnObjects(Old.Body, New.Body) &&
         llvm::all_of(variablesOf(Old.Body), [&](VarId Var) {
           return Old.Vars[Var].Ty == New.Vars[Var].Ty &&
                  Old.Vars[Var].Restrict == New.Vars[Var].Restrict;
         });
}

/// \p Old is \p Source after some rounds.
static Verdict proveAgainst(const Function &Source,
                            const std::set<VarId> &Misleading,
                            const Function &Old, const Function &New,
                            const Witness &How, Effort Most, Solver &Smt) {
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
  forgetRoots(Both.Inputs, Misleading);
  if (llvm::Error Fault = checkSubobjects(Source, New))
    return Verdict::rejected(llvm::toString(std::move(Fault)));
  if (addsRestrict(Old, New))
    return Verdict::rejected(
        "the new code has a restrict pointer that the old does not");
  if (isSameCode(Old, New))
    return Verdict::proved();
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
  return proveAgainst(Source, Misleading, Current, Emitted, How,
                      Effort::Exhaustive, Smt);
}

Verdict proveFunction(const Function &Old, const Function &New,
                      const Witness &How, Solver &Smt, bool Quickly) {
  return proveAgainst(Old, findMisleadingRoots(Old), Old, New, How,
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
