#include "transforms/framework/Draft.h"

#include "semantics/cminor/Walk.h"
#include "transforms/cost/CostModel.h"
#include "transforms/framework/AdjacentLoops.h"
#include "transforms/syntax/LoopNote.h"
#include "transforms/syntax/Edit.h"
#include "transforms/analysis/Effects.h"
#include "transforms/analysis/Liveness.h"

#include "llvm/ADT/STLExtras.h"

using llvm::StringRef;

namespace loopcert {

static unsigned depthOf(const StmtRef &S) {
  unsigned Deepest = 0;
  for (const StmtRef &Kid : S->Kids)
    Deepest = std::max(Deepest, depthOf(Kid));
  return Deepest + (S->Kind == StmtKind::Loop);
}

std::string whyUntouchable(const StmtRef &Loop, bool InText) {
  if (const Origin *Written = matchLoop(Loop)->Written;
      Written && !Written->Frozen.empty())
    return Written->Frozen;
  if (InText && !isReplaceable(Loop))
    return "the loop is a part of a macro, whose definition is never edited";
  if (depthOf(Loop) > limits::LoopDepth)
    return "it holds loops nested more than " +
           std::to_string(limits::LoopDepth) + " deep";
  if (sizeOf(Loop) > limits::LoopSize)
    return "it has more than " + std::to_string(limits::LoopSize) +
           " operations";
  if (hasBarrier(Loop))
    return "another build may have other code in it; --single-config allows it";
  return "";
}

static const Origin *firstWrittenLoop(const StmtRef &S) {
  for (const StmtRef &Loop : loopsOf(S))
    if (Loop->Source.From)
      return Loop->Source.From;
  return nullptr;
}

PassContext Workbench::contextFor(const Context &Around) {
  return {Shop.Proof.function(),
          Around,
          Place.chain().Given,
          Shop.Proof.allowed(),
          Shop.Options,
          Shop.Variables,
          Shop.Pinned};
}

PassContext Workbench::context() { return contextFor(Place.context()); }

StmtRef Workbench::current() const { return numberLoops(Place.current()); }

bool Workbench::mayUse(StringRef Check) {
  return mayUse(Check, Place.original());
}

bool Workbench::mayUse(StringRef Check, const StmtRef &Loop) {
  const PipelineOptions &Options = Shop.Options;
  if (Options.IsEnabled && !Options.IsEnabled(Check))
    return false;
  if (const auto Shape = matchLoop(Loop);
      Shape && noteOf(*Shape).Done.contains(Check.str()))
    return false;
  // Rewriting a loop also rewrites those in it.
  for (const StmtRef &Inner : loopsOf(Loop)) {
    if (!Options.Forbids || !Inner->Source.From)
      continue;
    std::string Why = Options.Forbids(*Inner->Source.From, Check);
    if (!Why.empty()) {
      Declines.push_back({firstWrittenLoop(Loop), Check.str(), Why});
      return false;
    }
  }
  return true;
}

bool Workbench::advance(StringRef Check, Attempt Next,
                        std::optional<Witness> How) {
  return advance(Check, firstWrittenLoop(Place.original()), std::move(Next),
                 std::move(How));
}

bool Workbench::advance(StringRef Check, const Origin *Loop, Attempt Next,
                        std::optional<Witness> How) {
  Loop = Next.Loop ? Next.Loop : Loop;
  if (Next.Result && !canPrint(Next.Result))
    Next = Attempt::decline("a part that would have to move is inside a macro");
  if (!Next.Result) {
    Declines.push_back(
        {Loop, Check.str(), std::move(Next.Message), Next.IsObvious});
    return false;
  }
  StmtRef Result = inPlaceOf(Place.original(), Next.Result);
  if (!How)
    How = witnessFor(Result);
  How->Assumes.merge(Next.Assumes);
  Rewrites.resize(Place.chain().Steps.size());
  Verdict Outcome = Place.advance({Check.str(), Result, std::move(*How)});
  if (!Outcome.Proved) {
    (Next.IsProbe ? Declines : Rejections)
        .push_back({Loop, Check.str(), std::move(Outcome.Reason)});
    return false;
  }
  Next.Others.push_back(Loop);
  std::vector<Remark> &Remarks = Rewrites.emplace_back();
  for (const Origin *Rewritten : Next.Others)
    Remarks.push_back({Rewritten, Check.str(), Next.Message});
  return true;
}

bool Workbench::rewriteAt(const Pass &P, const Path &Where,
                          const Context &Around) {
  StringRef Check = P.Checks.empty() ? "skip-removal" : P.Checks[0].Name;
  if (!P.Checks.empty() && !mayUse(Check, stmtAt(Place.current(), Where)))
    return false;
  StmtRef Whole = current(), Loop = stmtAt(Whole, Where);
  size_t Names = Shop.Variables.checkpoint();
  Attempt Next = P.Rewrite(Loop, contextFor(Around));
  if (!Next.Result && Next.NeedsSeal && !noteOf(*matchLoop(Loop)).Sealed) {
    Check = "fold";
    Next = {changeNotes(Loop, [](LoopNote &Note) { Note.Sealed = true; })};
  }
  if (Next.Result)
    Next.Result = replaceAt(Whole, {{Where, inPlaceOf(Loop, Next.Result)}});
  if (advance(Check, firstWrittenLoop(Loop), std::move(Next), std::nullopt))
    return true;
  Shop.Variables.release(Names);
  return false;
}

void Workbench::run(const Pass &P) {
  if (P.Rewrite) {
    rewriteAt(P, {}, Place.context());
    return;
  }
  size_t Names = Shop.Variables.checkpoint();
  P.Drive(*this);
  if (!Place.isClosed())
    Place.rewind(0);
  if (!Place.chain().Steps.empty() && isGroup(Place.original()) &&
      !advance("fold", {inPlaceOfGroup(Place.original(), current())}))
    Place.rewind(0);
  if (Place.chain().Steps.empty())
    Shop.Variables.release(Names);
}

/// Stops at the first rewrite, which may move every other loop.
bool Workbench::sweepInnerPass(const Pass &P, Path &Where, bool InText) {
  StmtRef S = stmtAt(Place.current(), Where);
  std::optional<LoopShape> Shape = matchLoop(S);
  if (Shape && noteOf(*Shape).Fallback)
    return false;
  auto TryHere = [&](Pass::Order When) {
    if (!Shape || P.Visits != When || !whyUntouchable(S, InText).empty())
      return false;
    std::pair Key(&P, S);
    if (llvm::any_of(Refused, [&](const auto &Old) {
          return Old.first == &P && sameStmt(Old.second, S);
        }))
      return false;
    size_t Rejected = Rejections.size();
    bool Done = rewriteAt(
        P, Where, contextWithin(Place.context(), Place.current(), Where));
    if (Rejections.size() > Rejected)
      Refused.push_back(std::move(Key));
    return Done;
  };
  if (TryHere(Pass::Order::OuterFirst))
    return true;
  for (auto [Index, Kid] : llvm::enumerate(S->Kids)) {
    Where.push_back(Index);
    bool Done = contains(Kid, StmtKind::Loop) &&
                sweepInnerPass(P, Where, childrenAreInText(S, InText));
    Where.pop_back();
    if (Done)
      return true;
  }
  return TryHere(Pass::Order::InnerFirst);
}

void Workbench::runInnerPasses() {
  constexpr unsigned MaxSteps = 48;
  auto Rewrites = [&](const Pass &P) {
    Path Where;
    return P.RunsUnderPremise && sweepInnerPass(P, Where, false);
  };
  for (unsigned Count = 0; Count < MaxSteps; ++Count)
    if (llvm::none_of(allPasses(), Rewrites))
      return;
}

std::vector<Workbench::Remark> Workbench::rewrites() const {
  std::vector<Remark> Held;
  for (const auto &OfStep :
       llvm::ArrayRef(Rewrites).take_front(Place.chain().Steps.size()))
    llvm::append_range(Held, OfStep);
  return Held;
}

} // namespace loopcert
