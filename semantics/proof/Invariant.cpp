#include "semantics/proof/Invariant.h"

namespace loopcert {

Term Place::readFrom(const Joint &J, Terms &T) const {
  const State &Now = J.Sides[Of];
  if (What == Memory || What == Trace)
    return What == Memory ? Now.Mem : Now.Trace;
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

std::vector<Claim> Invariant::goalsFor(const Joint &Arrival, bool IsEntry,
                                       Prover &P) const {
  Terms &T = P.T;
  Instantiation Instance(T, P.M);
  Instance.bind(Laps, IsEntry ? T.number(0) : T.add(Laps, T.number(1)));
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
  Goals.push_back({Alive, Instance(Bound), "no bound was found for a loop"});
  return Goals;
}

} // namespace loopcert
