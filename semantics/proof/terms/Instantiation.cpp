#include "semantics/proof/terms/Instantiation.h"

#include "llvm/ADT/DenseSet.h"

namespace loopcert {

void Instantiation::bind(Term Symbol, Term Value) {
  LowestScope = std::min(LowestScope, Symbol->Scope);
  Done[Symbol->Kind == Form::Branch ? Symbol->Args[0] : Symbol] = Value;
}

Term Instantiation::operator()(Term Old) {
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

Term Instantiation::rebuild(Term Old, llvm::ArrayRef<Term> Args) {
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
  case Form::Derived:
    return T.derive(Args[0], Old->Name, Args.drop_front());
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
