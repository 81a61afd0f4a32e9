#include "semantics/proof/Prover.h"

#include "semantics/proof/Limits.h"
#include "semantics/proof/terms/SmtEncoding.h"

namespace loopcert {

void Hypotheses::add(Term When, Term Holds) {
  if (!Present.insert({When, Holds}).second)
    return;
  for (Term Subject : Terms::subjectsOf(Holds))
    BySubject[Subject].push_back(Facts.size());
  Facts.emplace_back(When, Holds);
}

bool Prover::spend() {
  ++Executed;
  return !exhausted();
}

bool Prover::exhausted() const {
  return Executed > limits::ExecutedStatements ||
         QueryBytes > limits::QueryBytes || T.exhausted();
}

bool Prover::isEvident(const Hypotheses &Given, Term When, Term Holds) {
  if (Holds == T.truth(true) || Given.Present.count({When, Holds}) ||
      Given.Present.count({T.truth(true), Holds}))
    return true;
  Term Failure = T.both(Given.Path, When);
  Failure = T.both(Failure, T.negate(Holds));
  // Combining many unrelated facts can make a diagram explode.
  unsigned Budget = limits::EvidentFacts;
  for (Term Subject : Terms::subjectsOf(Holds)) {
    auto Related = Given.BySubject.find(Subject);
    if (Related == Given.BySubject.end())
      continue;
    for (unsigned Index : llvm::reverse(Related->second)) {
      if (Failure == T.truth(false))
        return true;
      auto [FactWhen, FactHolds] = Given.Facts[Index];
      if (FactHolds == Holds) {
        Failure = T.both(Failure, T.negate(FactWhen));
      } else if (Budget > 0) {
        --Budget;
        if (T.both(Failure, FactWhen) == Failure)
          Failure = T.both(Failure, FactHolds);
      }
    }
  }
  return Failure == T.truth(false);
}

/// The unknown predicates that \p Condition tests.
static void collectPredicates(Term Condition, std::set<std::string> &Names) {
  for (Term Subject : Terms::subjectsOf(Condition))
    if (Subject->Kind == Form::Apply && Subject->Is == Sort::Bool)
      Names.insert(Subject->Name);
}

bool Prover::refute(const Hypotheses &Given, llvm::ArrayRef<Term> Failures) {
  if (Level == Effort::Syntactic || exhausted())
    return false;
  std::set<std::string> Asked;
  for (Term Failure : Failures)
    collectPredicates(Failure, Asked);

  for (bool Nonlinear : {false, true}) {
    SmtEncoding Problem(T, M, PointerBits, Nonlinear);
    Problem.require({Given.Path});
    Problem.require(Failures);
    for (auto [When, Holds] : Given.Facts) {
      // A fact about a predicate that no goal mentions cannot help.
      std::set<std::string> About;
      collectPredicates(Holds, About);
      if (std::ranges::includes(Asked, About))
        Problem.require({T.negate(When), Holds});
    }
    if (Submitted.insert(Problem.text()).second)
      QueryBytes += Problem.text().size();
    if (exhausted())
      return false;
    std::string Logic =
        Nonlinear ? "(set-logic QF_UFNIA)\n" : "(set-logic QF_UFLIA)\n";
    if (Smt.check(Logic + Problem.text()) == Solver::Answer::Unsat)
      return true;
    if (!Problem.hasProducts())
      break;
  }
  return false;
}

bool Prover::follows(const Hypotheses &Given, Term When, Term Holds) {
  return !findUnproved(Given, {Claim{When, Holds}});
}

const Claim *Prover::findUnproved(const Hypotheses &Given,
                                  llvm::ArrayRef<Claim> Goals) {
  const Claim *First = nullptr;
  std::vector<Term> Failures;
  for (const Claim &Goal : Goals) {
    if (isEvident(Given, Goal.When, Goal.Holds))
      continue;
    if (Level == Effort::Syntactic)
      return &Goal;
    First = First ? First : &Goal;
    Failures.push_back(T.both(Goal.When, T.negate(Goal.Holds)));
  }
  return !First || refute(Given, Failures) ? nullptr : First;
}

} // namespace loopcert
