// How often a loop runs: exactly where the text tells, and otherwise by a guess
// that stays the same when the loop is unrolled, tiled or inverted.

#include "transforms/cost/Assembly.h"
#include "transforms/syntax/FoldExpr.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms::cost {

/// The distance from a counter's start to its bound, where that is unknown.
static constexpr double GuessedRange = 128;
/// For a loop that ends when it finds something, and one that retries.
static constexpr double SearchTrips = 4, RetryTrips = 2;
/// An array that is no longer than this limits the loops that walk it.
static constexpr int64_t ShortArray = 8;

static void findInductionVariables(Assembly &Code, unsigned LoopIndex) {
  unsigned Depth = Code.Loops[LoopIndex].Depth;
  for (Id Index : Code.bodyOf(LoopIndex)) {
    Instruction &Phi = Code[Index];
    if (Phi.Kind != Opcode::Phi || Phi.Ty.isFloat())
      continue;
    Polynomial Stride = Code[*Phi.Carried].Value - Phi.Value;
    if (llvm::all_of(Stride.terms(), [&](const auto &Term) {
          return llvm::all_of(
              Term.first, [&](Id Part) { return Code[Part].Depth < Depth; });
        }))
      Phi.Stride = Stride;
  }
}

namespace {
struct TripCount {
  double Trips;
  bool IsConstant = false;
};
} // namespace

/// If \p Start is where an earlier loop left its counter, that loop's stride;
/// otherwise 0.
static int64_t strideOfEarlierLoop(const Assembly &Code,
                                   const Polynomial &Start) {
  for (const auto &[Product, Coefficient] : Start.terms())
    if (Product.size() == 1)
      if (const Instruction &Left = Code[Product[0]];
          Left.Kind == Opcode::Free && Left.Stride)
        return std::abs(smallConstant(*Left.Stride).value_or(0));
  return 0;
}

/// Empty unless \p Test compares an induction variable with an invariant.
static std::optional<TripCount> tripsUntil(const Assembly &Code, Id Test,
                                           unsigned LoopIndex) {
  const Instruction &Compare = Code[Test];
  bool IsComparison = mirrorOf(Compare.Operator).has_value();
  Op Kind = IsComparison ? Compare.Operator : Op::Ne;
  const Instruction &Left = IsComparison ? Code[Compare.Operands[0]] : Compare;
  Polynomial Right = IsComparison ? Code[Compare.Operands[1]].Value : 0;
  std::optional<Assembly::Progression> Gap =
      Code.progressionOf(Right - Left.Value, LoopIndex);
  if (!Gap || Gap->Stride == Polynomial(0) || Left.Ty.isFloat())
    return std::nullopt;

  std::optional<int64_t> Stride = smallConstant(Gap->Stride);
  if (!Stride)
    return TripCount{GuessedRange};
  int64_t Step = std::abs(*Stride);
  auto Cover = [&](int64_t Distance) {
    Distance = (*Stride < 0 ? Distance : -Distance) +
               (Kind == Op::Le || Kind == Op::Ge);
    int64_t Passes = std::max<int64_t>(0, (Distance + Step - 1) / Step);
    return double(Passes + !Code.Loops[LoopIndex].TestsFirst);
  };
  if (std::optional<int64_t> Distance = smallConstant(Gap->Start))
    return TripCount{Cover(*Distance), true};
  if (int64_t Earlier = strideOfEarlierLoop(Code, Gap->Start); Earlier > Step)
    return TripCount{(double(Earlier) / double(Step) - 1) / 2};

  double Trips = GuessedRange * Code.Loops[LoopIndex].Share /
                 double(Left.Ty.isPtr() ? 1 : Step);
  if (IsComparison && *Stride < 0)
    for (const Polynomial &Bound : Code[Compare.Operands[1]].UpperBounds)
      if (auto Distance = smallConstant(Gap->Start - Right + Bound))
        Trips = std::min(Trips, Cover(*Distance));
  return TripCount{Trips};
}

/// Whether \p Test depends on something that moves on: an induction variable,
/// an address, a scaled value or a call. Otherwise the loop only retries
/// something, or waits for a flag.
static bool searches(const Assembly &Code, Id Test, unsigned LoopIndex) {
  const Loop &Own = Code.Loops[LoopIndex];
  std::set<Id> Seen;
  for (std::vector<Id> Pending = {Test}; !Pending.empty();) {
    Id Index = Pending.back();
    Pending.pop_back();
    const Instruction &Source = Code[Index];
    if (Index < Own.Begin || !Seen.insert(Index).second)
      continue;
    bool Shifts =
        Source.Operator == Op::Shr || Source.Operator == Op::Shl ||
        Source.Operator == Op::Div ||
        (Source.Operator == Op::Mul && Code[Source.Operands[1]].IsConstant);
    if (Source.Stride || Shifts || Source.Kind == Opcode::Call ||
        (Source.Memory && Source.Depth >= Own.Depth))
      return true;
    llvm::append_range(Pending, Source.Operands);
    if (Source.Carried)
      Pending.push_back(*Source.Carried);
  }
  return false;
}

void findTripCount(Assembly &Code, unsigned LoopIndex) {
  findInductionVariables(Code, LoopIndex);
  Loop &Own = Code.Loops[LoopIndex];
  std::optional<TripCount> Least;
  bool Searches = Own.Tests.empty() || Code[Own.Tests[0]].IsConstant;
  for (Id Test : Own.Tests) {
    std::optional<TripCount> Count = tripsUntil(Code, Test, LoopIndex);
    if (Count && (!Least || Count->Trips < Least->Trips))
      Least = Count;
    Searches |= !Count && searches(Code, Test, LoopIndex);
    Own.ExitsEarly |= !Count && Code[Test].Depth >= Own.Depth;
  }
  Own.IsCounted = Least && !Own.ExitsEarly;
  Own.IsTripCountConstant = Own.IsCounted && Least->IsConstant;
  Own.Trips = Own.IsCounted ? Least->Trips
              : Least       ? std::min(Least->Trips, SearchTrips)
              : Searches    ? SearchTrips
                            : RetryTrips;
  for (auto [Subscript, Length] : Own.Subscripts)
    if (auto Walk = Code.progressionOf(Code[Subscript].Value, LoopIndex);
        Walk && Length <= ShortArray && !Own.IsTripCountConstant)
      if (int64_t Step = std::abs(smallConstant(Walk->Stride).value_or(0)))
        Own.Trips = std::min(Own.Trips, double(Length) / double(Step));
}

} // namespace loopcert::transforms::cost
