#include "tool/compare/Search.h"

#include "semantics/cminor/Origin.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/obligation/WorkLimit.h"
#include "tool/compare/Cells.h"
#include "tool/compare/LoopSketch.h"
#include "transforms/syntax/Size.h"

#include "llvm/ADT/STLExtras.h"

#include <array>

namespace loopcert {
namespace {

/// The search gives up after this many witnesses, or solver queries.
constexpr unsigned MaxQuickWitnesses = 200, MaxWitnesses = 24, MaxQueries = 600;
/// The largest stride or peeled count that is guessed.
constexpr int64_t MaxGuess = 64;

/// What there is to choose for each new loop.
enum Knob { Cut, Peeled, Resumes, Cells, Stride, Partner, KnobCount };
/// For each new loop and knob, the rank of a choice. Zero is the likeliest.
using Ranks = std::vector<std::array<uint8_t, KnobCount>>;

class WitnessSpace {
public:
  WitnessSpace(const Function &Old, const Function &New)
      : Old(Old), New(New), OldLoops(sketchLoops(Old)),
        NewLoops(sketchLoops(New)), Size(sizeOf(Old.Body) + sizeOf(New.Body)) {}

  Ranks likeliest() const { return Ranks(NewLoops.size()); }
  /// To make a witness and the flow graphs that it is checked on.
  uint64_t workPerWitness() const {
    return Size * (64 + NewLoops.size()) +
           64 * OldLoops.size() * NewLoops.size();
  }
  /// Empty if a rank is past the last choice.
  std::optional<Witness> witnessAt(const Ranks &Choice) const;
  /// The innermost new loop around \p Near, or else the last before it.
  std::optional<unsigned> loopAt(const Origin *Near) const;

private:
  const LoopPair *predecessor(const Witness &SoFar, unsigned Partner) const;
  std::vector<unsigned> partners(const Witness &SoFar) const;
  bool seemsToResume(const Witness &SoFar, unsigned Partner) const;

  const Function &Old, &New;
  std::vector<LoopSketch> OldLoops, NewLoops;
  uint64_t Size;
};

} // namespace

/// Those of \p Guesses from \p Least to MaxGuess, each once.
static std::vector<unsigned> plausible(std::initializer_list<int64_t> Guesses,
                                       int64_t Least) {
  std::vector<unsigned> Kept;
  for (int64_t Guess : Guesses)
    if (Least <= Guess && Guess <= MaxGuess && !llvm::is_contained(Kept, Guess))
      Kept.push_back(Guess);
  return Kept;
}

static std::vector<unsigned> strides(const LoopSketch &Old,
                                     const LoopSketch &New) {
  auto Ratio = [](int64_t A, int64_t B) {
    return B != 0 && A % B == 0 ? std::abs(A / B) : 0;
  };
  int64_t ByStep = Ratio(New.Step, Old.Step);
  int64_t ByAccesses = Ratio(New.Accesses, Old.Accesses);
  return plausible({ByStep > 1 ? ByStep : ByAccesses, ByAccesses, 1, 2, 4}, 1);
}

static std::vector<unsigned> peeledCounts(const LoopSketch &Old,
                                          const LoopSketch &New) {
  bool Comparable = Old.Start && New.Start && Old.Step != 0;
  return plausible(
      {Comparable ? (*New.Start - *Old.Start) / Old.Step : 0, 0, 1, 2, 3}, 0);
}

/// Each pairs the place before or after the old test with the new one's.
static std::vector<std::pair<unsigned, unsigned>> cuts(const LoopSketch &Old,
                                                       const LoopSketch &New) {
  if (Old.TestsFirst == New.TestsFirst)
    return {{0, 0}, {1, 0}, {0, 1}, {1, 1}};
  return {{1, 0}, {0, 1}, {0, 0}};
}

static bool spins(const LoopSketch &Sketch) {
  return silent(Sketch.Loop) && noexit(Sketch.Loop) &&
         !writesMemory(Sketch.Loop);
}

/// The last new loop with this partner that may run just before the next.
const LoopPair *WitnessSpace::predecessor(const Witness &SoFar,
                                          unsigned Partner) const {
  for (const LoopPair &Pair : llvm::reverse(SoFar.Loops))
    if (Pair.Old == Partner &&
        mayFollow(NewLoops[Pair.New], NewLoops[SoFar.Loops.size()]))
      return &Pair;
  return nullptr;
}

bool WitnessSpace::seemsToResume(const Witness &SoFar, unsigned Partner) const {
  const LoopSketch &Next = NewLoops[SoFar.Loops.size()];
  const LoopPair *Before = predecessor(SoFar, Partner);
  return Before && !Next.Start &&
         (Before->Stride > 1 || !Next.HasInit || OldLoops[Partner].Start);
}

/// The old loops for the next new one, the likeliest first.
std::vector<unsigned> WitnessSpace::partners(const Witness &SoFar) const {
  unsigned Index = SoFar.Loops.size();
  const LoopSketch &Next = NewLoops[Index];
  std::optional<unsigned> Around;
  if (Next.Parent)
    Around = SoFar.Loops[*Next.Parent].Old;
  std::vector<std::pair<int, unsigned>> Scored;
  for (auto [Partner, Sketch] : llvm::enumerate(OldLoops)) {
    int Score = similarity(Sketch.Features, Next.Features);
    Score += Sketch.Parent == Around ? (Around ? 100 : 10) : 0;
    Score += OldLoops.size() == NewLoops.size() && Partner == Index ? 25 : 0;
    if (predecessor(SoFar, Partner))
      Score += seemsToResume(SoFar, Partner) ? 5 : -15;
    Scored.emplace_back(-Score, Partner);
  }
  llvm::sort(Scored);
  auto Order = llvm::make_second_range(Scored);
  return {Order.begin(), Order.end()};
}

std::optional<Witness> WitnessSpace::witnessAt(const Ranks &Choice) const {
  Witness How;
  for (auto [Index, Rank] : llvm::enumerate(Choice)) {
    auto Pick = [&Rank](Knob Which, const auto &Choices, auto &Into) {
      if (Rank[Which] < Choices.size())
        Into = Choices[Rank[Which]];
      return Rank[Which] < Choices.size();
    };
    LoopPair Pair{.New = static_cast<unsigned>(Index)};
    if (!Pick(Partner, partners(How), Pair.Old))
      return std::nullopt;
    const LoopSketch &Was = OldLoops[Pair.Old], &Is = NewLoops[Index];
    std::vector<bool> Resuming = {seemsToResume(How, Pair.Old)};
    if (predecessor(How, Pair.Old))
      Resuming.push_back(!Resuming[0]);
    std::pair<unsigned, unsigned> Cuts;
    if (!Pick(Resumes, Resuming, Pair.Resumes) ||
        !Pick(Stride, strides(Was, Is), Pair.Stride) ||
        !Pick(Peeled, peeledCounts(Was, Is), Pair.Peeled) ||
        !Pick(Cut, cuts(Was, Is), Cuts) ||
        !Pick(Cells, guessCells(Old, Was.Loop, New, Is.Loop), Pair.Cells))
      return std::nullopt;
    std::tie(Pair.OldCut, Pair.NewCut) = Cuts;
    Pair.Silent = spins(Was) && spins(Is) && assignedVariables(Is.Loop).empty();
    How.Loops.push_back(std::move(Pair));
  }
  return How;
}

std::optional<unsigned> WitnessSpace::loopAt(const Origin *Near) const {
  std::optional<unsigned> Before, Around;
  for (auto [Index, Sketch] : llvm::enumerate(NewLoops)) {
    const Origin *Written = Sketch.Loop->Source.From;
    if (Near && Written && Written->Begin <= Near->Begin)
      (Near->Begin < Written->End ? Around : Before) = Index;
  }
  return Around ? Around : Before;
}

static Assumptions dropUnneeded(const Function &Old, const Function &New,
                                Witness How, Solver &Smt, bool Quickly) {
  for (const std::string &Name : Assumptions(How.Assumes)) {
    How.Assumes.erase(Name);
    if (!proveFunction(Old, New, How, Smt, Quickly).Proved)
      How.Assumes.insert(Name);
  }
  return How.Assumes;
}

SearchResult searchProof(const Function &Old, const Function &New,
                         const Assumptions &Allowed, Solver &Smt,
                         bool Quickly) {
  WitnessSpace Space(Old, New);
  SearchResult Result{.Outcome = Verdict::rejected(
                          "the new function has a loop and the old has none")};
  // Cheapest first. A change costs less at the loop where the proof failed, and
  // the cost starts afresh whenever a proof gets further than all before it.
  std::set<std::pair<unsigned, Ranks>> Queue = {{0, Space.likeliest()}};
  std::set<Ranks> Seen;
  std::optional<unsigned> Furthest;
  unsigned QueryLimit = Smt.queries() + MaxQueries;
  while (!Queue.empty() &&
         Result.Tried < (Quickly ? MaxQuickWitnesses : MaxWitnesses) &&
         Smt.queries() < QueryLimit && Smt.failure().empty()) {
    auto [Cost, Choice] = Queue.extract(Queue.begin()).value();
    if (!Seen.insert(Choice).second)
      continue;
    WorkLimit::charge(Space.workPerWitness());
    if (WorkLimit::isReached())
      break;
    std::optional<Witness> How = Space.witnessAt(Choice);
    if (!How)
      continue;
    How->Assumes = Allowed;
    Verdict Outcome = proveFunction(Old, New, *How, Smt, Quickly);
    ++Result.Tried;
    if (Outcome.Proved)
      return {Outcome, dropUnneeded(Old, New, *How, Smt, Quickly),
              Result.Tried};

    std::optional<unsigned> Blamed = Space.loopAt(Outcome.Near);
    if (Result.Tried == 1 || Blamed > Furthest) {
      Result.Outcome = Outcome;
      Furthest = Blamed;
      Cost = 0;
    }
    for (unsigned Loop = 0; Loop < Choice.size(); ++Loop) {
      unsigned Distance = std::abs(static_cast<int>(Loop - Blamed.value_or(0)));
      for (unsigned Which = 0; Distance <= 4 && Which < KnobCount; ++Which) {
        Ranks Next = Choice;
        ++Next[Loop][Which];
        Queue.emplace(Cost + 2 + std::min(Distance, 2U), std::move(Next));
      }
    }
  }
  if (Result.Tried == 0 && WorkLimit::isReached())
    Result.Outcome.Reason = "the work allowed for a comparison is used up";
  return Result;
}

} // namespace loopcert
