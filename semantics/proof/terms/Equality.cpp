#include "semantics/proof/terms/Equality.h"

namespace loopcert {

/// Pairs of subterms to compare before the rest is left to the solver.
static constexpr unsigned ValueFuel = 500, MemoryFuel = 20000;

Term Equality::operator()(Term A, Term B) {
  Fuel = A->Is == Sort::Memory ? MemoryFuel : ValueFuel;
  Finding Result = compare(A, B);
  return T.either(Result.Plain, Result.Detailed);
}

/// An atom that stands for a choice between conditions.
static Term sealed(Terms &T, Term Condition, Term Then, Term Else) {
  if (Condition->Kind != Form::Branch || Then == Else)
    return T.choose(Condition, Then, Else);
  return T.test(
      T.intern({.Kind = Form::Choice, .Args = {Condition, Then, Else}}));
}

Equality::Finding Equality::both(Finding A, Finding B) {
  Term Plain = T.both(A.Plain, B.Plain);
  if (A.Detailed == T.truth(true) || B.Detailed == T.truth(true))
    return {Plain, A.Detailed == T.truth(true) ? B.Detailed : A.Detailed};
  return {Plain, sealed(T, A.Detailed, B.Detailed, T.truth(false))};
}

Equality::Finding Equality::either(Finding A, Finding B) {
  Term Plain = T.either(A.Plain, B.Plain);
  if (Plain == T.truth(true))
    return settled(true);
  if (Terms::subjectsOf(A.Detailed).size() +
          Terms::subjectsOf(B.Detailed).size() <=
      4)
    return {Plain, T.either(A.Detailed, B.Detailed)};
  return {Plain, sealed(T, A.Detailed, T.truth(true), B.Detailed)};
}

Equality::Finding Equality::choose(Term Condition, Finding Then, Finding Else) {
  Term Plain = T.choose(Condition, Then.Plain, Else.Plain);
  return {Plain, sealed(T, Condition, Then.Detailed, Else.Detailed)};
}

Equality::Finding Equality::compare(Term A, Term B) {
  while (A->Kind == Form::Known)
    A = A->Args[0];
  while (B->Kind == Form::Known)
    B = B->Args[0];
  if (A == B)
    return settled(true);
  if (auto Found = Done.find({A, B}); Found != Done.end())
    return Found->second;
  Finding Result = settled(false);
  if (A->Is == B->Is && A->Is != Sort::Bool && Fuel > 0 && !T.exhausted()) {
    --Fuel;
    Result = byStructure(A, B);
  }
  if (Result.Plain != T.truth(true)) {
    Term Equation = T.same(A, B);
    Result = either(Result, {T.truth(Equation == T.truth(true)), Equation});
  }
  if (Fuel > 0)
    Done[{A, B}] = Result;
  return Result;
}

Equality::Finding Equality::byStructure(Term A, Term B) {
  bool SplitsA = A->Kind == Form::Choice, SplitsB = B->Kind == Form::Choice;
  if (SplitsA && SplitsB && A->Args[0] == B->Args[0]) {
    Finding Then = compare(A->Args[1], B->Args[1]);
    return choose(A->Args[0], Then, compare(A->Args[2], B->Args[2]));
  }
  if (SplitsB && (!SplitsA || B->Id > A->Id))
    std::swap(A, B);
  if (SplitsA || SplitsB) {
    Finding Then = compare(A->Args[1], B);
    return choose(A->Args[0], Then, compare(A->Args[2], B));
  }
  if (A->Kind == Form::Sum || B->Kind == Form::Sum)
    return bySummands(A, B);

  // Stores in the same order are the usual case, and need no alias reasoning.
  Finding InOrder = byOperands(A, B);
  bool AStores = A->Kind == Form::Store, BStores = B->Kind == Form::Store;
  if (InOrder.Plain == T.truth(true) || (!AStores && !BStores))
    return InOrder;
  return either(InOrder, byCell(AStores ? A : B, A, B));
}

Equality::Finding Equality::byOperands(Term A, Term B) {
  // A store's tag is no part of what it does.
  Finding Result = settled(
      A->Kind == B->Kind && A->Ty == B->Ty && A->Numbers == B->Numbers &&
      (A->Name == B->Name || A->Kind == Form::Store) &&
      A->Args.size() == B->Args.size() && !A->Args.empty());
  for (size_t I = A->Args.size(); I-- > 0 && Result.Detailed != T.truth(false);)
    Result = both(Result, compare(A->Args[I], B->Args[I]));
  return Result;
}

/// Cancels what two sums share, and compares what is left if that is simple.
Equality::Finding Equality::bySummands(Term A, Term B) {
  Term Gap = T.subtract(A, B);
  if (Gap->Kind != Form::Sum)
    return settled(false);
  if (Gap->Args.size() == 2 && Gap->number() == 0 &&
      Gap->Numbers[0] == -Gap->Numbers[1])
    return compare(Gap->Args[0], Gap->Args[1]);
  for (size_t I = Gap->Args.size(); I-- > 0;) {
    Term Part = Gap->Args[I];
    if (Part->Kind != Form::Choice)
      continue;
    auto ZeroWith = [&](Term Arm) {
      Term Rest = T.add(Gap, T.scale(T.subtract(Arm, Part), Gap->Numbers[I]));
      return compare(Rest, T.number(0));
    };
    Finding Then = ZeroWith(Part->Args[1]);
    return choose(Part->Args[0], Then, ZeroWith(Part->Args[2]));
  }
  return settled(false);
}

/// Two memories are equal if they agree on one cell and on all the rest.
Equality::Finding Equality::byCell(Term Write, Term A, Term B) {
  // A value that fills only part of its bytes does not determine them.
  Finding Here = settled(false);
  if (Write->Ty.Kind == Type::Void) {
    Here = settled(M.isFresh(A, Write) && M.isFresh(B, Write));
  } else if (Write->Ty.Bits % 8 == 0) {
    // No Tag: stores of different types may legally overwrite each other.
    Cell At{Write->Args[1], Write->Ty};
    Term InA = M.load(A, At);
    Here = compare(InA, M.load(B, At));
  }
  if (Here.Detailed == T.truth(false))
    return Here;
  Term RestOfA = M.without(A, Write);
  return both(Here, compare(RestOfA, M.without(B, Write)));
}

} // namespace loopcert
