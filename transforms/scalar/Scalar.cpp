#include "transforms/scalar/Scalar.h"

#include "semantics/cminor/Walk.h"
#include "transforms/cost/CostModel.h"
#include "transforms/framework/Draft.h"
#include "transforms/analysis/LoopAccesses.h"
#include "transforms/scalar/Stages.h"

#include "llvm/ADT/STLExtras.h"

using llvm::StringRef;

namespace loopcert::scalar {

static constexpr llvm::StringLiteral Promote = "loop-promote",
                                     Hoist = "loop-hoist",
                                     Reduce = "loop-reduce",
                                     Unroll = "loop-unroll-partial";
/// A larger nest is not proved as a whole for the sake of its inner loops.
/// Where counters may wrap around, each takes the solver.
static constexpr unsigned MaxNestSize = 400, MaxWrappingNestSize = 100;
/// A larger loop gains little for the time that its proofs take.
static constexpr unsigned MaxLoopSize = 1200;
/// A failed proof is the slowest kind, and each covers the whole site.
static constexpr unsigned MaxFailures = 2;

namespace {
struct Stage {
  StringRef Check;
  Outcome (*Run)(Frame &);
};
} // namespace

/// The first two tell memory apart by how the source spells its addresses.
static const Stage Stages[] = {{Promote, promoteCells},
                               {Hoist, hoistInvariants},
                               {Reduce, stepPointers},
                               {Reduce, useRegisters},
                               {Unroll, unrollPartly}};

std::string listOf(llvm::ArrayRef<std::string> Quoted) {
  if (Quoted.size() == 1)
    return Quoted[0];
  return Quoted[0] + " and " +
         (Quoted.size() == 2 ? Quoted[1]
                             : std::to_string(Quoted.size() - 1) + " more");
}

static bool isEnabled(StringRef Check, const PassContext &Ctx) {
  return !Ctx.Options.IsEnabled || Ctx.Options.IsEnabled(Check);
}

static Policy policyFor(const PassContext &Ctx) {
  return policyFor(Ctx.Options.Goal, !Ctx.Given.Apart.empty());
}

static std::string whyNotTune(const StmtRef &Loop) {
  if (sizeOf(Loop) > MaxLoopSize)
    return "it has more than " + std::to_string(MaxLoopSize) + " operations";
  // What moves out of the loop could name something that is declared in it.
  return whyNotCopy(Loop);
}

static void findInnermost(const StmtRef &S, Path &Place, bool InText,
                          std::vector<Path> &Found) {
  if (std::optional<LoopShape> Shape = matchLoop(S)) {
    if (noteOf(*Shape).Fallback || !whyUntouchable(S, InText).empty())
      return;
    if (loopsOf(S).size() == 1 && whyNotTune(S).empty())
      return Found.push_back(Place);
  }
  for (auto [Index, Kid] : llvm::enumerate(S->Kids)) {
    Place.push_back(Index);
    findInnermost(Kid, Place, childrenAreInText(S, InText), Found);
    Place.pop_back();
  }
}

static std::vector<Frame> framesAt(const Scene &Site,
                                   const std::vector<Path> &Places) {
  std::vector<Frame> Frames;
  Frames.reserve(Places.size());
  for (const Path &Place : Places)
    Frames.emplace_back(Site, Place);
  return Frames;
}

static std::vector<Path> innermostLoops(const StmtRef &Root) {
  std::vector<Path> Found;
  Path Place;
  findInnermost(Root, Place, false, Found);
  return Found;
}

/// \p Loop after \p Next, if that applies.
static std::optional<Frame> attempt(const Stage &Next, Frame Loop,
                                    std::string &Message) {
  VariableMaker &Names = Loop.context().Variables;
  if (noteOf(Loop.Shape).Done.contains(Next.Check.str()))
    return std::nullopt;
  size_t Checkpoint = Names.checkpoint();
  if (Next.Check != Hoist && !Loop.rules().IsModest)
    Loop.moveStepsToHeader();
  Outcome Result = Next.Run(Loop);
  Message = std::move(Result.Message);
  if (Result.IsRewritten)
    return Loop;
  Names.release(Checkpoint);
  return std::nullopt;
}

namespace {
/// Takes each stage as one step for all the frames of a site.
class Tuner {
public:
  Tuner(Workbench &Bench, const Scene &Site, const std::vector<Path> &Places)
      : Bench(Bench), Site(Site), Frames(framesAt(Site, Places)) {}

  void run() {
    for (const Stage &Next : Stages)
      if (isEnabled(Next.Check, Site.Ctx) && Bench.mayUse(Next.Check))
        take(Next);
  }

private:
  struct Proposal {
    size_t Index;
    Frame Loop;
    std::string Message;
  };

  void take(const Stage &Next) {
    size_t Checkpoint = Site.Ctx.Variables.checkpoint();
    std::vector<Proposal> Proposals;
    std::string Message;
    for (auto [Index, Loop] : llvm::enumerate(Frames))
      if (std::optional<Frame> New = attempt(Next, Loop, Message))
        Proposals.push_back({Index, std::move(*New), Message});
    if (Proposals.empty()) {
      if (!Message.empty())
        Bench.advance(Next.Check, Attempt::decline(Message));
      return;
    }
    if (prove(Next, Proposals))
      return;
    // Unrolling adds loops, after which the frames' numbers are out of date.
    if (Proposals.size() == 1 || Next.Check == Unroll)
      return Site.Ctx.Variables.release(Checkpoint);
    unsigned Failures = 0;
    for (const Proposal &Alone : Proposals)
      if (!prove(Next, Alone) && ++Failures == MaxFailures)
        return;
  }

  bool prove(const Stage &Next, llvm::ArrayRef<Proposal> Proposals) {
    std::vector<Frame> After = Frames;
    Attempt Step{.Message = Proposals[0].Message};
    for (const Proposal &Each : Proposals) {
      After[Each.Index] = Each.Loop;
      Step.Assumes.merge(After[Each.Index].Assumes);
      Step.Others.push_back(Each.Loop.Shape.Written);
    }
    std::vector<std::pair<Path, StmtRef>> Parts;
    for (const Frame &Loop : After)
      if (IsChanged.contains(Loop.place()) ||
          llvm::any_of(Proposals, [&](const Proposal &Each) {
            return Each.Loop.place() == Loop.place();
          }))
        Parts.emplace_back(
            Loop.place(),
            inPlaceOf(stmtAt(Site.Root, Loop.place()), finished(Loop)));
    Step.Result = replaceAt(Site.Root, std::move(Parts));
    if (!Bench.advance(Next.Check, std::move(Step)))
      return false;
    Frames = std::move(After);
    for (const Proposal &Each : Proposals)
      IsChanged.insert(Each.Loop.place());
    for (Frame &Loop : Frames) {
      Loop.Assumes.clear();
      changeNote(Loop.Shape, [](LoopNote &Note) { Note.Pace.Cells.clear(); });
    }
    return true;
  }

  /// What a second run is told to leave alone, no later round touches either.
  static StmtRef finished(const Frame &Loop) {
    bool IsInnermost = !contains(Loop.Shape.Body, StmtKind::Loop);
    return changeNotes(Loop.build(), [&](LoopNote &Note) {
      if (IsInnermost && Note.Sealed)
        Note.Done.insert({Promote.str(), Hoist.str(), Reduce.str(),
                          Unroll.str(), "loop-unroll", "loop-unswitch",
                          "loop-version"});
    });
  }

  Workbench &Bench;
  const Scene &Site;
  std::vector<Frame> Frames;
  std::set<Path> IsChanged;
};
} // namespace

/// The loads and stores that the innermost loops are left with, and one more
/// for each that cannot be packed.
static size_t touchesLeft(const Scene &Site, bool UsesOuterFacts) {
  size_t Checkpoint = Site.Ctx.Variables.checkpoint(), Count = 0;
  for (Frame &Loop : framesAt(Site, innermostLoops(Site.Root))) {
    if (!UsesOuterFacts)
      Loop.forgetOuterFacts();
    std::string Ignored;
    for (const Stage &Next : llvm::ArrayRef(Stages).take_front(2))
      if (isEnabled(Next.Check, Site.Ctx))
        Loop = attempt(Next, Loop, Ignored).value_or(Loop);
    Lap Survey(Loop);
    Count += Survey.touches().size();
    if (Site.Rules.UnrollsToPack && Survey.worksInPlace() &&
        isEnabled(Unroll, Site.Ctx) &&
        !attempt({Unroll, unrollPartly}, Loop, Ignored))
      ++Count;
  }
  Site.Ctx.Variables.release(Checkpoint);
  return Count;
}

void tuneInnermostLoops(Workbench &Bench) {
  PassContext Ctx = Bench.context();
  Scene Site(Bench.current(), Ctx, policyFor(Ctx));
  Tuner(Bench, Site, innermostLoops(Site.Root)).run();
}

static void tuneLoop(Workbench &Bench) {
  PassContext Ctx = Bench.context();
  Scene Site(Bench.current(), Ctx, policyFor(Ctx));
  if (Ctx.Options.Goal == Profile::Size)
    return;
  if (std::string Why = whyNotTune(Site.Root); !Why.empty()) {
    for (StringRef Check : {Hoist, Promote, Reduce, Unroll})
      if (Bench.mayUse(Check))
        Bench.advance(Check, Attempt::decline(Why));
    return;
  }
  // In a triangular nest, the outer ranges tell rows of one array apart.
  if (!Site.Rules.IsModest && loopsOf(Site.Root).size() > 1 &&
      sizeOf(Site.Root) <= (Ctx.Options.SignedOverflowWraps
                                ? MaxWrappingNestSize
                                : MaxNestSize) &&
      touchesLeft(Site, true) < touchesLeft(Site, false))
    return tuneInnermostLoops(Bench);
  Tuner(Bench, Site, {Path()}).run();
}

static const CheckInfo HoistInfo = {
    Hoist, "Computes invariant expressions and loads before the loop"};

Pass nestInputsPass() {
  return {.Checks = {HoistInfo},
          .Rewrite = hoistNestInputs,
          .Visits = Pass::Order::OuterFirst};
}

Pass scalarPass() {
  return {
      .Checks = {{Promote, "Keeps a cell of memory in a variable, and "
                           "reuses what an iteration loads or stores"},
                 HoistInfo,
                 {Reduce, "Steps pointers in place of index arithmetic, and "
                          "declares busy variables 'register'"},
                 {Unroll, "Runs several iterations at a time, with a "
                          "remainder loop"}},
      .Drive = tuneLoop,
      .Visits = Pass::Order::OuterFirst};
}

} // namespace loopcert::scalar
