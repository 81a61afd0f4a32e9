// loop-unroll. If the values known on entry decide every test of a loop, it
// does what its iterations do one after another. Each copy of the body is
// folded with the values that it starts from.

#include "semantics/cminor/Walk.h"
#include "transforms/cost/CostModel.h"
#include "transforms/rewrite/DeadCode.h"
#include "transforms/syntax/LoopNote.h"
#include "transforms/Passes.h"
#include "transforms/syntax/Edit.h"
#include "transforms/analysis/Effects.h"
#include "transforms/rewrite/Expansion.h"
#include "transforms/rewrite/Jumps.h"
#include "transforms/analysis/Liveness.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

namespace loopcert {

/// Makes each `break` in a copy set \p Flag and leave only that copy.
static StmtRef flagBreaks(const StmtRef &S, unsigned Depth, VarId Flag,
                          const Function &F) {
  if (!exitsTo(S, Depth))
    return S;
  if (isWritten(S, Origin::Kind::Break) || S->Kind == StmtKind::Exit) {
    StmtRef Raise = makeAssign(Flag, makeInt(F.Vars[Flag].Ty, 1));
    return isReplaceable(S)
               ? inPlaceOf(S, makeSeq({Raise, makeExit(Depth - 1)}))
               : nullptr;
  }
  std::vector<StmtRef> Kids = S->Kids;
  for (StmtRef &Kid : Kids) {
    Kid = flagBreaks(Kid, Depth + (S->Kind == StmtKind::Block), Flag, F);
    if (!Kid)
      return nullptr;
  }
  return withKids(S, std::move(Kids));
}

/// A `continue` becomes nesting if it can, and a `break` if there are few. The
/// others need a `do ... while (0)`, and one within another needs a flag.
static llvm::Expected<StmtRef> joinPieces(const Expansion &Laps,
                                          const PassContext &Ctx) {
  std::vector<StmtRef> List;
  std::optional<VarId> Flag;
  Type Int = Ctx.F.Target.intType();
  for (const StmtRef &Piece : Laps.Pieces) {
    StmtRef Plain =
        Piece->Kind == StmtKind::Block ? withoutBlock(Piece->Kids[0]) : Piece;
    if (Plain || !exitsTo(Piece, 0)) {
      List.push_back(Plain ? Plain : Piece);
      continue;
    }
    if (!budgetFor(Ctx.Options.Goal).TakesAnyGain)
      return llvm::createStringError(
          "its 'break' and 'continue' would need a flag, "
          "which does not pay" +
          underProfile(Ctx.Options.Goal));
    Flag = Flag ? *Flag : Ctx.Variables.make("done", Int, "int @");
    List.push_back(flagBreaks(Piece, 0, *Flag, Ctx.F));
    if (!List.back())
      return llvm::createStringError("a 'break' comes from a macro");
    List.push_back(makeIf(makeVar(Int, *Flag), makeExit(0), makeSkip()));
  }
  constexpr long MaxNesting = 2;
  auto Breaks = [](const StmtRef &Piece) { return exitsTo(Piece, 0); };
  StmtRef Joined = llvm::count_if(List, Breaks) <= MaxNesting
                       ? withoutBlock(makeSeq(List))
                       : nullptr;
  if (!Joined)
    Joined = makeBlock(makeSeq(List));
  return Flag ? makeSeq({declare(*Flag, makeInt(Int, 0)), Joined}) : Joined;
}

/// Adds to \p Size what unrolling the loops at or below \p Place would. False
/// if one of them would stay.
static bool addInnerGrowth(const StmtRef &Root, Path &Place,
                           const PassContext &Ctx, unsigned &Size) {
  StmtRef S = stmtAt(Root, Place);
  if (matchLoop(S)) {
    Context Around = contextWithin(Ctx.Around, Root, Place);
    StmtRef Unrolled = unrollLoop(S, {Ctx.F, Around, Ctx.Given, Ctx.Allowed,
                                      Ctx.Options, Ctx.Variables, Ctx.Pinned})
                           .Result;
    Size += Unrolled ? sizeOf(Unrolled) - sizeOf(S) : 0;
    return Unrolled != nullptr;
  }
  return llvm::all_of(llvm::seq<unsigned>(S->Kids.size()), [&](unsigned Index) {
    Place.push_back(Index);
    bool Unrolls = addInnerGrowth(Root, Place, Ctx, Size);
    Place.pop_back();
    return Unrolls;
  });
}

static std::string whyNotPay(unsigned Size, unsigned Trips,
                             const LoopShape &Shape, Profile Goal) {
  Budget Limits = budgetFor(Goal);
  // `for (;;) { ...; break; }` is the author's way to jump forward.
  if (Trips == 1 && exitsTo(Shape.Body, 1) && !Shape.MustProgress &&
      !Limits.TakesAnyGain && Size > 0)
    return "it never repeats, so unrolling gains nothing";
  if (Size == 0 && Trips > 1 && isBlank(Shape.Body) && !Limits.TakesAnyGain)
    return "it does nothing, so it may be meant as a delay";
  if (Size <= sizeOf(Shape.Body) + 2)
    return "";
  if (Limits.UnrollTrips == 0)
    return "it does not fold away, as it must" + underProfile(Goal);
  if (Size > Limits.UnrolledSize)
    return "its " + std::to_string(Trips) + " copies would have " +
           std::to_string(Size) + " operations, and the limit is " +
           std::to_string(Limits.UnrolledSize) + underProfile(Goal);
  return "";
}

/// A label that \p Old jumps to and \p New does not; empty if there is none.
static std::string abandonedLabel(const StmtRef &Old, const StmtRef &New) {
  std::set<std::string> Targets;
  forEachStmt(Old, [&](const StmtRef &S) {
    if (S->Kind == StmtKind::Goto)
      Targets.insert(S->Name);
  });
  forEachStmt(New, [&](const StmtRef &S) {
    if (S->Kind == StmtKind::Goto)
      Targets.erase(S->Name);
  });
  return Targets.empty() ? "" : *Targets.begin();
}

static std::string describe(unsigned Trips, bool FoldsAway, bool IsCopy) {
  // The other copies may have other trip counts.
  if (IsCopy)
    return "loop can be unrolled";
  if (Trips == 0)
    return "loop never runs, and can be removed";
  return "loop of " + std::to_string(Trips) +
         (Trips == 1 ? " iteration" : " iterations") +
         (FoldsAway ? " can be folded to its result" : " can be unrolled");
}

Attempt unrollLoop(const StmtRef &Loop, const PassContext &Ctx) {
  llvm::Expected<Expansion> Laps = expandLoop(Loop, Ctx);
  if (!Laps)
    return Attempt::decline(llvm::toString(Laps.takeError()));
  if (std::string Why = whyNotCopy(Loop); !Why.empty())
    return Attempt::decline(Why);
  llvm::Expected<StmtRef> Joined = joinPieces(*Laps, Ctx);
  if (!Joined)
    return Attempt::decline(llvm::toString(Joined.takeError()));

  LoopShape Shape = *matchLoop(Loop);
  std::vector<StmtRef> List = {Laps->Init, *Joined};
  llvm::append_range(List, Shape.ScopeEnds);
  StmtRef Result = removeDeadCode(makeSeq(std::move(List)), Ctx);

  if (std::string Label = abandonedLabel(Loop, Result); !Label.empty())
    return Attempt::decline("its 'goto " + Label +
                            "' never runs, and the label may be left unused");

  unsigned Trips = Laps->Trips, Size = sizeOf(Result);
  // In a triangular nest, the inner loops get constant bounds only now.
  if (Path Top; !budgetFor(Ctx.Options.Goal).UnrollsOuterLoops &&
                !addInnerGrowth(Result, Top, Ctx, Size))
    return Attempt::decline("a loop around one that must stay is not unrolled" +
                            underProfile(Ctx.Options.Goal));
  if (std::string Why = whyNotPay(Size, Trips, Shape, Ctx.Options.Goal);
      !Why.empty())
    return Attempt::decline(Why);
  if (Size > sizeOf(Loop) && Size * noteOf(Shape).Copies > limits::TotalSize)
    return {.Message = "its copies would be too large", .NeedsSeal = true};
  return {
      .Result = changeNotes(
          Result, [&](LoopNote &Note) { Note.Copies *= std::max(Trips, 1U); }),
      .Message = describe(Trips, assignsOnlyConstants(Result),
                          noteOf(Shape).Copies > 1)};
}

} // namespace loopcert
