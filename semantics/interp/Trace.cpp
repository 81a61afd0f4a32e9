#include "semantics/interp/Trace.h"

#include "llvm/Support/xxhash.h"

#include <algorithm>

namespace loopcert::interp {

bool matches(const Event &A, const Event &B) {
  return A.Name == B.Name && A.Args == B.Args &&
         !firstDifference(A.Sees, B.Sees);
}

uint64_t Oracle::answer(const World &Input, const Event &Call) {
  constexpr uint64_t States = 251;
  uint64_t Answer = mix(mix(Input.Seed, History), llvm::xxh3_64bits(Call.Name));
  for (const TypedValue &Arg : Call.Args)
    Answer = mix(Answer, Arg.Bits);
  if (Scripted < Input.Script.size())
    Answer = Input.Script[Scripted++];
  History = Answer % States;
  return Answer;
}

static size_t shortestPeriod(const std::vector<Event> &Cycle) {
  for (size_t Period = 1; Period < Cycle.size(); ++Period)
    if (Cycle.size() % Period == 0 &&
        std::equal(Cycle.begin() + Period, Cycle.end(), Cycle.begin()))
      return Period;
  return Cycle.size();
}

Trace Trace::repeating(std::vector<Event> Events, size_t Start) {
  size_t Period = shortestPeriod({Events.begin() + Start, Events.end()});
  while (Period > 0 && Start > 0 &&
         Events[Start - 1] == Events[Start - 1 + Period])
    --Start;
  std::vector<Event> Cycle(Events.begin() + Start,
                           Events.begin() + Start + Period);
  Events.resize(Start);
  return {std::move(Events), std::move(Cycle)};
}

const Event *Trace::at(size_t Index) const {
  if (Index < Prefix.size())
    return &Prefix[Index];
  return isFinite() ? nullptr : &Cycle[(Index - Prefix.size()) % Cycle.size()];
}

Trace Trace::take(size_t Count) const {
  Trace Start;
  for (size_t Index = 0; Index < Count && at(Index); ++Index)
    Start.Prefix.push_back(*at(Index));
  return Start;
}

std::optional<size_t> firstDifference(const Trace &A, const Trace &B) {
  // Two periodic sequences that agree for the sum of their periods are equal.
  size_t Enough = std::max(A.Prefix.size(), B.Prefix.size()) + A.Cycle.size() +
                  B.Cycle.size();
  for (size_t Index = 0; Index < Enough; ++Index) {
    const Event *X = A.at(Index), *Y = B.at(Index);
    if (!X || !Y || !matches(*X, *Y) || X->Answer != Y->Answer)
      return Index;
  }
  return std::nullopt;
}

bool isPrefix(const Trace &Start, const Trace &Whole) {
  std::optional<size_t> Index = firstDifference(Start, Whole);
  return !Index || !Start.at(*Index);
}

} // namespace loopcert::interp
