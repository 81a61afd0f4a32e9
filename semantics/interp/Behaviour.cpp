#include "semantics/interp/Behaviour.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::interp {

bool Behaviour::hasPartialRun(const Trace &Start) const {
  return Start.isFinite() && isPrefix(Start, Events);
}

std::optional<Departure> firstDeparture(const FinalState &New,
                                        const FinalState &Old) {
  // C lets a function end without a value if the caller uses none.
  Ending Way = New.Way;
  if (!Old.Way.Result)
    Way.Result.reset();
  if (Way != Old.Way)
    return Departure{Departure::Way};
  for (const auto &[Var, Was] : Old.Outputs) {
    auto Is = New.Outputs.find(Var);
    if (Is == New.Outputs.end() || Is->second != Was)
      return Departure{Departure::Output, Var};
  }
  if (auto Address =
          New.Mem.firstDeparture(Old.Mem, Way.Kind != Ending::Return))
    return Departure{Departure::Byte, *Address};
  return std::nullopt;
}

bool refines(const Behaviour &New, const Behaviour &Old) {
  if (Old.Kind == Behaviour::GoesWrong)
    return isPrefix(Old.Events, New.Events);
  return Old.Kind != Behaviour::Partial && New.Kind == Old.Kind &&
         !firstDifference(New.Events, Old.Events) &&
         !(Old.Final && firstDeparture(*New.Final, *Old.Final));
}

bool contradicts(const Behaviour &New, const Behaviour &Old) {
  if (New.Kind == Behaviour::Partial && isPrefix(New.Events, Old.Events))
    return false;
  // The old code may go wrong at its next step.
  if (Old.Kind == Behaviour::Partial)
    return !isPrefix(Old.Events, New.Events);
  return !refines(New, Old);
}

bool consistent(const Behaviour &A, const Behaviour &B) {
  auto MayBecome = [](const Behaviour &Short, const Behaviour &Long) {
    return Short.Kind == Behaviour::Partial &&
           isPrefix(Short.Events, Long.Events);
  };
  return A == B || MayBecome(A, B) || MayBecome(B, A);
}

bool forwardPreserves(const Behaviours &Old, const Behaviours &New) {
  return llvm::all_of(Old, [&](const Behaviour &Was) {
    return llvm::any_of(New,
                        [&](const Behaviour &Is) { return refines(Is, Was); });
  });
}

bool backwardPreserves(const Behaviours &Old, const Behaviours &New) {
  return llvm::all_of(New, [&](const Behaviour &Is) {
    return llvm::any_of(Old,
                        [&](const Behaviour &Was) { return refines(Is, Was); });
  });
}

static bool isSame(const Behaviour &A, const Behaviour &B) {
  return refines(A, B) && refines(B, A);
}

bool equivalent(const Behaviours &A, const Behaviours &B) {
  auto Within = [](const Behaviours &Some, const Behaviours &All) {
    return llvm::all_of(Some, [&](const Behaviour &X) {
      return llvm::any_of(All,
                          [&](const Behaviour &Y) { return isSame(X, Y); });
    });
  };
  return Within(A, B) && Within(B, A);
}

static bool partOnlyByAnswer(const Behaviour &A, const Behaviour &B) {
  std::optional<size_t> Index = firstDifference(A.Events, B.Events);
  if (Index && A.Events.at(*Index) && B.Events.at(*Index))
    return matches(*A.Events.at(*Index), *B.Events.at(*Index));
  return consistent(A, B);
}

bool isDeterminate(const Behaviours &All) {
  for (size_t I = 0; I < All.size(); ++I)
    for (size_t J = 0; J < I; ++J)
      if (!partOnlyByAnswer(All[I], All[J]))
        return false;
  return true;
}

bool isReceptive(const Behaviour &Seen, size_t Count, uint64_t Other,
                 llvm::function_ref<Behaviour(std::vector<uint64_t>)> Rerun) {
  for (size_t Index = 0; Index < Count && Seen.Events.at(Index); ++Index) {
    Trace Wanted = Seen.Events.take(Index + 1);
    Wanted.Prefix.back().Answer = Other;
    std::vector<uint64_t> Script;
    Script.reserve(Wanted.Prefix.size());
    for (const Event &E : Wanted.Prefix)
      Script.push_back(E.Answer);
    if (!Rerun(std::move(Script)).hasPartialRun(Wanted))
      return false;
  }
  return true;
}

} // namespace loopcert::interp
