#include "semantics/proof/Invariant.h"

namespace loopcert {

Term State::*Place::member() const {
  return What == Memory      ? &State::Mem
         : What == Trace     ? &State::Trace
         : What == Lifetimes ? &State::Lifetimes
                             : nullptr;
}

Term Place::readFrom(const Joint &J, Terms &T) const {
  const State &Now = J.Sides[Of];
  if (Term State::*Whole = member())
    return Now.*Whole;
  auto Found = Now.Vars.find(Var);
  if (Found != Now.Vars.end())
    return What == Value ? Found->second.Value : Found->second.IsSet;
  return What == Value ? Evaluator::filler(T, Declared->Ty) : T.truth(false);
}

Term Place::relevance(const Joint &J, Terms &T) const {
  if (What != Value)
    return J.alive();
  return T.both(J.alive(), Place{IsSet, Of, Var}.readFrom(J, T));
}

/// Loads skip a deferred store on the word of its pointer and its tag, which a
/// witness chose. So the memories may differ only by stores that the old code
/// really made with these.
static Term differByStoresTo(llvm::ArrayRef<Cell> Deferred,
                             const Joint &Arrival, Prover &P) {
  Term Old = Arrival.Sides[OldSide].Mem, New = Arrival.Sides[NewSide].Mem;
  if (Old == New)
    return P.T.truth(true);
  Term OldRest = Old, NewRest = New;
  for (Cell Where : Deferred) {
    if (!P.M.assumes(assumption::StrictAliasing))
      Where.Tag.clear();
    OldRest = P.M.withoutStoresTo(OldRest, Where);
    // Tags speak only of the loads after a store, so the new side may not be
    // ahead.
    if (Where.Tag.empty())
      NewRest = P.M.withoutStoresTo(NewRest, Where);
  }
  Term Holds = P.Equal(OldRest, NewRest);
  return Holds == P.T.truth(true) ? Holds
                                  : P.T.either(Holds, P.Equal(Old, New));
}

std::vector<Claim> Invariant::goalsFor(const Joint &Arrival, bool IsEntry,
                                       Prover &P) const {
  Terms &T = P.T;
  Instantiation Instance(T, P.M);
  Instance.bind(Iterations,
                IsEntry ? T.number(0) : T.add(Iterations, T.number(1)));
  for (const Binding &B : Bindings) {
    if (B.OnEntry && !IsEntry)
      continue;
    Term Value = B.From.readFrom(Arrival, T);
    Instance.bind(B.Symbol, B.IsOffset ? T.offsetOf(Value) : Value);
  }

  const char *OtherMemory = "the two versions may leave memory different";
  Term Alive = Arrival.alive();
  std::vector<Claim> Goals;
  for (const Place &Part : Places) {
    Term Expected = Instance(Part.readFrom(At, T));
    Term Holds = P.Equal(Part.readFrom(Arrival, T), Expected);
    if (Holds != T.truth(true))
      Goals.push_back({Part.relevance(Arrival, T), Holds,
                       "no invariant was found for a loop"});
  }
  Goals.push_back(
      {Alive,
       P.Equal(Arrival.Sides[OldSide].Mem, Instance(At.Sides[OldSide].Mem)),
       OtherMemory});
  for (auto [Where, Value] : Cells) {
    Where.Pointer = Instance(Where.Pointer);
    Term Held = P.M.load(Arrival.Sides[NewSide].Mem, Where);
    Goals.push_back(
        {Alive, P.Equal(Held, Instance(Value)),
         "a store may change a value that the new code keeps in a variable"});
  }
  if (!Deferred.empty() && P.M.assumesApart()) {
    std::vector<Cell> Now = Deferred;
    for (Cell &Where : Now)
      Where.Pointer = Instance(Where.Pointer);
    Goals.push_back({Alive, differByStoresTo(Now, Arrival, P),
                     "the old code does not store a cell as the witness says"});
  }
  Term Bounded = Instance(Bound);
  if (const std::optional<Number> &Most = Iterations->Range.High;
      Most && !IsEntry)
    Bounded = T.both(Bounded, T.less(Iterations, T.number(*Most)));
  Goals.push_back({Alive, Bounded, "no bound was found for a loop"});
  return Goals;
}

} // namespace loopcert
