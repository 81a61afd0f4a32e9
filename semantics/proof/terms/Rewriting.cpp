#include "semantics/proof/terms/Rewriting.h"

#include "llvm/ADT/DenseSet.h"

namespace loopcert {

void Substitution::bind(Term Symbol, Term Value) {
  LowestScope = std::min(LowestScope, Symbol->Scope);
  Done[Symbol->Kind == Form::Branch ? Symbol->Args[0] : Symbol] = Value;
}

Term Substitution::operator()(Term Old) {
  if (Old->Scope >= LowestScope)
    if (Term New = Done.lookup(Old))
      return New;
  // An atom becomes a diagram, as its replacement would be.
  bool IsAtom = Old->Is == Sort::Bool && Old->Kind > Form::Branch;
  if (Old->Scope < LowestScope || Old->Args.empty())
    return IsAtom ? T.test(Old) : Old;
  llvm::SmallVector<Term> Args;
  for (Term Arg : Old->Args)
    Args.push_back((*this)(Arg));
  Term New = rebuild(Old, Args);
  return Done[Old] = New;
}

Term Substitution::rebuild(Term Old, llvm::ArrayRef<Term> Args) {
  Term New = nullptr;
  switch (Old->Kind) {
  case Form::Branch:
    New = Old->Numbers.empty() ? Args[0]
                               : T.atMost(Args[0], T.number(Old->number()));
    return T.choose(New, Args[1], Args[2]);
  case Form::Choice:
    return T.choose(Args[0], Args[1], Args[2]);
  case Form::Same:
    return T.same(Args[0], Args[1]);
  case Form::Sum:
    New = T.number(Old->number());
    for (size_t I = 0; I < Args.size(); ++I)
      New = T.add(New, T.scale(Args[I], Old->Numbers[I]));
    return New;
  case Form::Product:
    New = Args[0];
    for (Term Factor : Args.drop_front())
      New = T.multiply(New, Factor);
    return New;
  case Form::Modulo:
    return T.modulo(Args[0], Old->number());
  case Form::Floor:
    return T.floor(Args[0], Old->number());
  case Form::Address:
    return T.address(Args[0]);
  case Form::Offset:
    return T.advance(Args[0], Args[1]);
  case Form::SameBlock:
    return T.sameBlock(Args[0], Args[1]);
  case Form::Load:
    return M.load(Args[0], {Args[1], Old->Ty});
  case Form::Known:
    // What was known of the old symbols need not hold of the new.
    return Args[0];
  default:
    New = T.intern({.Kind = Old->Kind,
                    .Is = Old->Is,
                    .Ty = Old->Ty,
                    .Args = {Args.begin(), Args.end()},
                    .Numbers = Old->Numbers,
                    .Name = Old->Name});
    return New->Is == Sort::Bool ? T.test(New) : New;
  }
}

Term Equality::operator()(Term A, Term B) {
  Fuel = A->Is == Sort::Memory ? 20000 : 500;
  return compare(A, B);
}

Term Equality::compare(Term A, Term B) {
  while (A->Kind == Form::Known)
    A = A->Args[0];
  while (B->Kind == Form::Known)
    B = B->Args[0];
  if (A == B || A->Is != B->Is || A->Is == Sort::Bool || Fuel == 0 ||
      T.exhausted())
    return T.same(A, B);
  if (Term Known = Done.lookup({A, B}))
    return Known;
  --Fuel;
  Term Result = byStructure(A, B);
  if (Result != T.truth(true))
    Result = T.either(Result, T.same(A, B));
  if (Fuel > 0)
    Done[{A, B}] = Result;
  return Result;
}

Term Equality::byStructure(Term A, Term B) {
  bool SplitsA = A->Kind == Form::Choice, SplitsB = B->Kind == Form::Choice;
  if (SplitsA && SplitsB && A->Args[0] == B->Args[0]) {
    Term Then = compare(A->Args[1], B->Args[1]);
    return T.choose(A->Args[0], Then, compare(A->Args[2], B->Args[2]));
  }
  if (SplitsB && (!SplitsA || B->Id > A->Id))
    std::swap(A, B);
  if (SplitsA || SplitsB) {
    Term Then = compare(A->Args[1], B);
    return T.choose(A->Args[0], Then, compare(A->Args[2], B));
  }
  if (A->Kind == Form::Sum || B->Kind == Form::Sum)
    return bySummands(A, B);

  bool AStores = A->Kind == Form::Store, BStores = B->Kind == Form::Store;
  if (!AStores && !BStores)
    return byOperands(A, B);
  // Stores in the same order are the usual case, and need no alias reasoning.
  Term InOrder = byOperands(A, B);
  if (InOrder == T.truth(true))
    return InOrder;
  return T.either(InOrder, byCell(AStores ? A : B, A, B));
}

Term Equality::byOperands(Term A, Term B) {
  // A store's tag is no part of what it does.
  bool SameHead = A->Kind == B->Kind && A->Ty == B->Ty &&
                  A->Numbers == B->Numbers &&
                  (A->Name == B->Name || A->Kind == Form::Store) &&
                  A->Args.size() == B->Args.size() && !A->Args.empty();
  Term Result = T.truth(SameHead);
  for (size_t I = A->Args.size(); I-- > 0 && Result != T.truth(false);)
    Result = T.both(Result, compare(A->Args[I], B->Args[I]));
  return Result;
}

/// Cancels what two sums share, and compares what is left if that is simple.
Term Equality::bySummands(Term A, Term B) {
  Term Gap = T.subtract(A, B);
  if (Gap->Kind != Form::Sum)
    return T.truth(false);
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
    Term Then = ZeroWith(Part->Args[1]);
    return T.choose(Part->Args[0], Then, ZeroWith(Part->Args[2]));
  }
  return T.truth(false);
}

/// Two memories are equal if they agree on one cell and on all the rest.
Term Equality::byCell(Term Write, Term A, Term B) {
  // A value that fills only part of its bytes does not determine them.
  if (Write->Ty.Bits == 0 || Write->Ty.Bits % 8 != 0)
    return T.truth(false);
  // No Tag: stores of different types may legally overwrite each other.
  Cell At{Write->Args[1], Write->Ty};
  Term InA = M.load(A, At);
  Term Here = compare(InA, M.load(B, At));
  Term RestOfA = M.without(A, Write);
  return T.both(Here, compare(RestOfA, M.without(B, Write)));
}

bool anySubterm(Term Root, llvm::function_ref<bool(Term)> Wanted) {
  llvm::SmallVector<Term> Todo = {Root};
  llvm::SmallDenseSet<Term, 16> Seen;
  while (!Todo.empty()) {
    Term Next = Todo.pop_back_val();
    if (!Seen.insert(Next).second)
      continue;
    if (Wanted(Next))
      return true;
    Todo.append(Next->Args);
  }
  return false;
}

} // namespace loopcert
