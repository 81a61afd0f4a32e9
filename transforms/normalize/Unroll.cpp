// loop-unroll. If the values known on entry decide every test of a loop, it
// does what its iterations do one after another. Each copy of the body is
// folded with the values that it starts from.

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Effects.h"
#include "transforms/analysis/Liveness.h"
#include "transforms/framework/Pass.h"
#include "transforms/rewrite/DeadCode.h"
#include "transforms/rewrite/Expansion.h"
#include "transforms/rewrite/Jumps.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/LoopNote.h"
#include "transforms/syntax/Size.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

namespace loopcert::transforms {

static Answer unrollLoop(const StmtRef &Loop, const PassContext &Ctx);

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
static llvm::Expected<StmtRef> joinPieces(const Expansion &Iterations,
                                          const PassContext &Ctx) {
  std::vector<StmtRef> List;
  std::optional<VarId> Flag;
  Type Int = Ctx.F.Target.intType();
  for (const StmtRef &Piece : Iterations.Pieces) {
    StmtRef Plain =
        Piece->Kind == StmtKind::Block ? withoutBlock(Piece->Kids[0]) : Piece;
    if (Plain || !exitsTo(Piece, 0)) {
      List.push_back(Plain ? Plain : Piece);
      continue;
    }
    if (!Ctx.limits().IsExhaustive)
      return llvm::createStringError(
          "its 'break' and 'continue' would need a flag, "
          "which does not pay" +
          Ctx.limits().Source);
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
    Answer Inner = unrollLoop(S, Ctx.within(Around));
    for (const Proposal &Unrolled : Inner.Proposals)
      Size += sizeOf(Unrolled.Result) - sizeOf(S);
    return !Inner.Proposals.empty();
  }
  return llvm::all_of(llvm::seq<unsigned>(S->Kids.size()), [&](unsigned Index) {
    Place.push_back(Index);
    bool Unrolls = addInnerGrowth(Root, Place, Ctx, Size);
    Place.pop_back();
    return Unrolls;
  });
}

static std::string whyNotWanted(unsigned Size, unsigned Trips,
                                const LoopShape &Shape, const Limits &Growth) {
  // `for (;;) { ...; break; }` is the author's way to jump forward.
  if (Trips == 1 && exitsTo(Shape.Body, 1) && !Shape.MustProgress &&
      !Growth.IsExhaustive && Size > 0)
    return "it never repeats, so unrolling gains nothing";
  if (Size == 0 && Trips > 1 && isBlank(Shape.Body) && !Growth.IsExhaustive)
    return "it does nothing, so it may be meant as a delay";
  if (Size <= sizeOf(Shape.Body) + 2)
    return "";
  if (Growth.UnrollTrips == 0)
    return "it does not fold away, as it must" + Growth.Source;
  if (Size > Growth.UnrolledSize)
    return "its " + std::to_string(Trips) + " copies would have " +
           std::to_string(Size) + " operations, and the limit is " +
           std::to_string(Growth.UnrolledSize) + Growth.Source;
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

static Answer unrollLoop(const StmtRef &Loop, const PassContext &Ctx) {
  if (std::string Why = whyNotUnroll(Loop); !Why.empty())
    return Answer::decline(Why);
  llvm::Expected<Expansion> Iterations = expandLoop(Loop, Ctx);
  if (!Iterations)
    return Answer::decline(llvm::toString(Iterations.takeError()));
  if (std::string Why = whyNotCopy(Loop); !Why.empty())
    return Answer::decline(Why);
  llvm::Expected<StmtRef> Joined = joinPieces(*Iterations, Ctx);
  if (!Joined)
    return Answer::decline(llvm::toString(Joined.takeError()));

  LoopShape Shape = *matchLoop(Loop);
  std::vector<StmtRef> List = {Iterations->Init, *Joined};
  llvm::append_range(List, Shape.ScopeEnds);
  StmtRef Result = removeDeadCode(makeSeq(std::move(List)), Ctx);

  if (std::string Label = abandonedLabel(Loop, Result); !Label.empty())
    return Answer::decline("its 'goto " + Label +
                           "' never runs, and the label may be left unused");

  unsigned Trips = Iterations->Trips, Size = sizeOf(Result);
  // In a triangular nest, the inner loops get constant bounds only now.
  if (Path Top;
      !Ctx.limits().IsExhaustive && !addInnerGrowth(Result, Top, Ctx, Size))
    return Answer::decline("a loop around one that must stay is not unrolled" +
                           Ctx.limits().Source);
  if (std::string Why = whyNotWanted(Size, Trips, Shape, Ctx.limits());
      !Why.empty())
    return Answer::decline(Why);
  if (Size > sizeOf(Loop) && Size * noteOf(Shape).Copies > Limits::TotalSize)
    return {.Reason = "its copies would be too large", .NeedsSeal = true};
  return Answer::propose(
      {changeNotes(Result,
                   [&](LoopNote &Note) { Note.Copies *= std::max(Trips, 1U); }),
       describe(Trips, assignsOnlyConstants(Result),
                noteOf(Shape).Copies > 1)});
}

extern const Pass UnrollPass = {
    .Check = {"loop-unroll", "Replaces a loop with a constant trip count by "
                             "its iterations, and folds them"},
    .Run = unrollLoop,
    .Visits = Pass::Input::InnerLoopsFirst};

} // namespace loopcert::transforms
