// Conditions as linear decision diagrams: ordered and reduced like BDDs, and
// aware that `x <= 3` implies `x <= 5`.

#include "semantics/obligation/WorkLimit.h"
#include "semantics/proof/terms/Terms.h"

#include "llvm/ADT/DenseSet.h"

namespace loopcert {

/// The first test of several diagrams.
struct Terms::Cut {
  Term First = nullptr;

  Cut(std::initializer_list<Term> Diagrams) {
    for (Term D : Diagrams)
      if (D->Kind == Form::Branch && (!First || precedes(D, First)))
        First = D;
  }
  static bool precedes(Term A, Term B) {
    if (A->Args[0] != B->Args[0])
      return A->Args[0]->Rank < B->Args[0]->Rank;
    return !A->Numbers.empty() && A->number() < B->number();
  }
  Term subject() const { return First->Args[0]; }
  bool concerns(Term D) const {
    return D->Kind == Form::Branch && D->Args[0] == subject();
  }
  /// The lowest bound implies every other on its subject.
  Term whenTrue(Term D) const { return concerns(D) ? D->Args[1] : D; }
  Term whenFalse(Term D) const {
    return concerns(D) && D->Numbers == First->Numbers ? D->Args[2] : D;
  }
};

Term Terms::branch(const Cut &At, Term Then, Term Else) {
  if (Then == At.whenTrue(Else))
    return Else;
  return intern({.Kind = Form::Branch,
                 .Args = {At.subject(), Then, Else},
                 .Numbers = At.First->Numbers});
}

Term Terms::singleTest(Term Subject, llvm::SmallVector<Number, 1> Limit) {
  if (Subject->Rank == 0)
    Subject->Rank = ++Ranks;
  return intern({.Kind = Form::Branch,
                 .Args = {Subject, True, False},
                 .Numbers = std::move(Limit)});
}

Term Terms::test(Term Atom) { return singleTest(Atom, {}); }

Term Terms::bound(Term Subject, const Number &Limit) {
  if (Subject->Range.atMost(Limit))
    return True;
  if (Subject->Range.atLeast(Limit + 1))
    return False;
  return singleTest(Subject, {Limit});
}

Term Terms::decide(Term If, Term Then, Term Else) {
  if (If == True || Then == Else)
    return Then;
  if (If == False)
    return Else;
  if ((Then == True || Then == If) && (Else == False || Else == If))
    return If;
  if (Term Known = Decided.lookup({If, Then, Else}))
    return Known;
  if (exhausted())
    return False;
  WorkLimit::charge(work::ProofStep);
  Cut At{If, Then, Else};
  Term High = decide(At.whenTrue(If), At.whenTrue(Then), At.whenTrue(Else));
  Term Low = decide(At.whenFalse(If), At.whenFalse(Then), At.whenFalse(Else));
  Term Result = branch(At, High, Low);
  return Decided[{If, Then, Else}] = Result;
}

Term Terms::simplify(Term A, Term Care) {
  if (A->Kind != Form::Branch || Care->Kind != Form::Branch || exhausted())
    return A;
  if (Term Known = Simplified.lookup({A, Care}))
    return Known;
  WorkLimit::charge(work::ProofStep);
  Cut At{A, Care};
  Term CareHigh = At.whenTrue(Care), CareLow = At.whenFalse(Care);
  Term Result;
  if (CareHigh == False) {
    Result = simplify(At.whenFalse(A), CareLow);
  } else if (CareLow == False) {
    Result = simplify(At.whenTrue(A), CareHigh);
  } else if (!At.concerns(A)) {
    Result = simplify(A, either(CareHigh, CareLow));
  } else {
    Term High = simplify(At.whenTrue(A), CareHigh);
    Result = branch(At, High, simplify(At.whenFalse(A), CareLow));
  }
  return Simplified[{A, Care}] = Result;
}

Term Terms::project(Term A, llvm::function_ref<bool(Term)> Keep) {
  llvm::DenseMap<Term, Term> Done;
  auto Visit = [&](auto &Self, Term D) -> Term {
    if (D->Kind != Form::Branch)
      return D;
    if (Term Known = Done.lookup(D))
      return Known;
    Term High = Self(Self, D->Args[1]), Low = Self(Self, D->Args[2]);
    Term Result =
        Keep(D->Args[0]) ? branch(Cut{D}, High, Low) : either(High, Low);
    return Done[D] = Result;
  };
  return Visit(Visit, A);
}

std::vector<Term> Terms::subjectsOf(Term A) {
  std::vector<Term> Subjects, Todo = {A};
  llvm::SmallDenseSet<Term, 16> Seen;
  while (!Todo.empty()) {
    Term D = Todo.back();
    Todo.pop_back();
    if (D->Kind != Form::Branch || !Seen.insert(D).second)
      continue;
    if (Seen.insert(D->Args[0]).second)
      Subjects.push_back(D->Args[0]);
    Todo.insert(Todo.end(), {D->Args[1], D->Args[2]});
  }
  llvm::sort(Subjects, [](Term X, Term Y) { return X->Rank > Y->Rank; });
  return Subjects;
}

} // namespace loopcert
