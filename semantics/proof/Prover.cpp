#include "semantics/proof/Prover.h"

#include "semantics/obligation/Limits.h"
#include "semantics/obligation/WorkLimit.h"
#include "semantics/proof/terms/Instantiation.h"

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
  WorkLimit::charge(work::ProofStep);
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

static bool isArithmetic(Term Condition) {
  return llvm::all_of(Terms::subjectsOf(Condition),
                      [](Term Subject) { return Subject->Is == Sort::Int; });
}

SmtEncoding Prover::encode(const Hypotheses &Given,
                           llvm::ArrayRef<Term> Failures,
                           SmtEncoding::Depth Sees) {
  std::set<std::string> Asked;
  for (Term Failure : Failures)
    collectPredicates(Failure, Asked);
  bool NumbersOnly =
      Sees == SmtEncoding::Depth::Shallow &&
      llvm::all_of(Failures, [](Term Failure) {
        return llvm::none_of(Terms::subjectsOf(Failure), [](Term Subject) {
          return Subject->Kind == Form::InBounds ||
                 Subject->Kind == Form::Accessible;
        });
      });

  SmtEncoding Problem(T, M, PointerBits, Sees);
  Problem.require({Given.Path});
  Problem.require(Failures);
  for (auto [When, Holds] : Given.Facts) {
    // A fact about a predicate that no goal mentions cannot help.
    std::set<std::string> About;
    collectPredicates(Holds, About);
    if (Holds != T.truth(true) && std::ranges::includes(Asked, About) &&
        (!NumbersOnly || isArithmetic(Holds)))
      Problem.require({T.negate(When), Holds});
  }
  return Problem;
}

bool Prover::isUnsatisfiable(const std::string &Logic,
                             const SmtEncoding &Problem) {
  if (Submitted.insert(Problem.text()).second)
    QueryBytes += Problem.text().size();
  return !exhausted() && Smt.check("(set-logic " + Logic + ")\n" +
                                   Problem.text()) == Solver::Answer::Unsat;
}

bool Prover::refuteLinearly(const Hypotheses &Given,
                            llvm::ArrayRef<Term> Failures) {
  using Depth = SmtEncoding::Depth;
  if (Level == Effort::Syntactic || exhausted())
    return false;
  // The solver's time goes with the size of a query, and most need little of
  // it.
  SmtEncoding Shallow = encode(Given, Failures, Depth::Shallow);
  SmtEncoding Linear = encode(Given, Failures, Depth::Linear);
  if (2 * Shallow.text().size() < Linear.text().size() &&
      isUnsatisfiable("QF_UFLIA", Shallow))
    return true;
  return isUnsatisfiable("QF_UFLIA", Linear);
}

bool Prover::refute(const Hypotheses &Given, llvm::ArrayRef<Term> Failures) {
  if (refuteLinearly(Given, Failures))
    return true;
  auto HasProduct = [](Term Condition) {
    return anySubterm(Condition,
                      [](Term Part) { return Part->Kind == Form::Product; });
  };
  return Level != Effort::Syntactic && !HasRanges &&
         (HasProduct(Given.Path) || llvm::any_of(Failures, HasProduct)) &&
         isUnsatisfiable("QF_UFNIA",
                         encode(Given, Failures, SmtEncoding::Depth::Whole));
}

bool Prover::followsLinearly(const Hypotheses &Given, Term When, Term Holds) {
  return isEvident(Given, When, Holds) ||
         refuteLinearly(Given, T.both(When, T.negate(Holds)));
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
