#include "transforms/framework/Planner.h"

#include "semantics/cminor/Walk.h"

#include "semantics/nests/References.h"
#include "semantics/nests/Rules.h"
#include "transforms/cost/CostModel.h"
#include "transforms/analysis/NestAccesses.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::nests {

/// Dependence tests for one nest.
static constexpr unsigned MaxAttempts = 24;

bool isEnabled(llvm::StringRef Check, const PipelineOptions &Options) {
  return !Options.IsEnabled || Options.IsEnabled(Check);
}

bool isInsisted(llvm::StringRef Check, const PipelineOptions &Options) {
  return Options.Goal == Profile::Eager && isEnabled(Check, Options) &&
         llvm::none_of(ReorderingChecks, [&](llvm::StringRef Other) {
           return Other != Check && isEnabled(Other, Options);
         });
}

StmtRef finished(const StmtRef &Nest) {
  return changeNotes(Nest, [](LoopNote &Note) {
    Note.Done.insert(VersionCheck.str());
    Note.Sealed = true;
  });
}

Plan::Plan(Workbench &Bench) : Ctx(Bench.context()), Bench(Bench) {
  StmtRef Nest = Bench.current();
  std::vector<Touch> Touches = touchesOf(Nest);
  auto IsNamed = [](const Touch &T) {
    return T.Base->Kind == Op::Var || T.Base->Kind == Op::Addr;
  };
  llvm::erase_if(Touches, std::not_fn(IsNamed));
  for (const Touch &Store : Touches)
    for (const Touch &Other : Touches) {
      if (!Store.Writes || sameExpr(Store.Base, Other.Base))
        continue;
      auto Ground = basesApart(Ctx.Around, Store.Base, Other.Base);
      if (Ground && Ctx.Allowed.contains(*Ground))
        Assumes.insert(*Ground);
    }
  restart(Nest);
}

StmtRef Plan::marked(const StmtRef &S, InstanceMap Descent) {
  Stmt Copy = *S;
  Copy.Note = std::make_shared<LoopNote>();
  Marks.emplace(Copy.Note, std::move(Descent));
  return make(std::move(Copy));
}

/// Whether the validator might take \p S as a unit.
static bool mayBeUnit(const StmtRef &S) {
  return S->Kind == StmtKind::Assign || S->Kind == StmtKind::Store ||
         S->Kind == StmtKind::If || S->Kind == StmtKind::Switch ||
         S->Kind == StmtKind::Block;
}

StmtRef Plan::markAll(const StmtRef &S, unsigned &Position,
                      std::vector<ExprRef> Counters) {
  InstanceMap Itself{.Old = Position++, .Counters = Counters};
  std::optional<ForLoop> Loop = asForLoop(S);
  std::vector<StmtRef> Kids;
  for (const StmtRef &Kid : S->Kids) {
    if (Loop && Kids.size() == 1)
      Counters.push_back(Loop->Counter);
    Kids.push_back(markAll(Kid, Position, Counters));
  }
  StmtRef Result = withKids(S, std::move(Kids));
  return mayBeUnit(S) ? marked(Result, std::move(Itself)) : Result;
}

void Plan::restart(const StmtRef &Nest) {
  Marks.clear();
  unsigned Position = 0;
  Current = markAll(Nest, Position, {});
}

StmtRef Plan::shifted(const StmtRef &Part, const Substitution &Counters) {
  std::vector<StmtRef> Kids;
  Kids.reserve(Part->Kids.size());
  for (const StmtRef &Kid : Part->Kids)
    Kids.push_back(shifted(Kid, Counters));
  StmtRef Result = withKids(Part, std::move(Kids));
  auto Mark = Marks.find(Part->Note);
  if (Mark == Marks.end())
    return Result;
  InstanceMap Descent = Mark->second;
  for (ExprRef &Counter : Descent.Counters)
    Counter = substituted(Counter, Counters);
  return marked(Result, std::move(Descent));
}

ForLoop Plan::loopAt(const Path &Place) const {
  return *asForLoop(stmtAt(Current, Place));
}

void Plan::forEachLoop(llvm::StringRef Check,
                       llvm::function_ref<void(const Path &)> Visit) {
  while (isEnabled(Check, Ctx.Options)) {
    std::vector<Path> Places = loopPaths(Current);
    auto Next = llvm::find_if(Places, [&](const Path &Place) {
      std::optional<ForLoop> Loop = asForLoop(stmtAt(Current, Place));
      return Loop && !noteOf(Loop->Shape).Done.contains(Check.str());
    });
    if (Next == Places.end())
      return;
    ForLoop Seen = loopAt(*Next);
    Seen.markDone(Check);
    Path Inner = *Next;
    Inner.insert(Inner.end(), {1, 0});
    Stmt Node = *stmtAt(Current, Inner);
    Node.Note = Seen.Shape.Note;
    Current = replaceAt(Current, {{Inner, make(std::move(Node))}});
    Visit(*Next);
  }
}

static StmtRef unmarked(const StmtRef &S) {
  Stmt Copy = *S;
  if (S->Kind != StmtKind::Loop)
    Copy.Note = nullptr;
  llvm::transform(Copy.Kids, Copy.Kids.begin(), unmarked);
  return make(std::move(Copy));
}

bool Plan::advance(llvm::StringRef Check, const StmtRef &Marked) {
  Witness How{.By = Witness::Rule::Reordering, .Assumes = Assumes};
  unsigned Position = 0;
  forEachStmt(Marked, [&](const StmtRef &S) {
    if (auto Mark = Marks.find(S->Note); Mark != Marks.end())
      How.Instances.push_back(
          {Mark->second.Old, Position, Mark->second.Counters});
    ++Position;
  });
  Attempt Next = Drafts;
  Next.Result = finished(unmarked(Marked));
  Next.IsProbe = true;
  if (!Bench.advance(Check, Next, std::move(How))) {
    SizesMayHelp |= !Bench.declines().back().Text.starts_with(BrokenDependence);
    return false;
  }
  restart(Next.Result);
  return true;
}

std::string Plan::whyForbidden(llvm::StringRef Check,
                               const StmtRef &Part) const {
  for (const StmtRef &Loop : loopsOf(Part)) {
    const Origin *Written = Loop->Source.From;
    if (!Written)
      continue;
    if (!Written->Frozen.empty())
      return Written->Frozen;
    if (!Written->Editable)
      return "a loop of the nest comes from a macro";
    if (Ctx.Options.Forbids)
      if (std::string Why = Ctx.Options.Forbids(*Written, Check); !Why.empty())
        return Why;
  }
  return whyNotCopy(Part);
}

bool Plan::draft(llvm::StringRef Check, const Path &Place,
                 const Attempt &Next) {
  StmtRef Old = stmtAt(Current, Place);
  const Origin *Loop =
      Next.Loop ? Next.Loop : loopsOf(Old).front()->Source.From;
  std::string Why = Next.Result ? whyForbidden(Check, Old) : Next.Message;
  if (Next.Result && Why.empty() &&
      (Attempts == MaxAttempts ||
       sizeOf(Current) + sizeOf(Next.Result) > limits::TotalSize))
    Why = "the nest is too large";
  if (!Next.Result || !Why.empty())
    return Bench.advance(Check, {.Message = Why, .Loop = Loop});
  if (Undrafted) {
    Drafts.Message += ", and its " + Next.Message;
    Drafts.Others.push_back(Loop);
  } else {
    Undrafted = Current;
    Drafts = {.Message = Next.Message, .Loop = Loop};
  }
  llvm::append_range(Drafts.Others, Next.Others);
  Current = replaceAt(Current, {{Place, inPlaceOf(Old, Next.Result)}});
  return true;
}

bool Plan::confirm(llvm::StringRef Check, const Path &Place) {
  ++Attempts;
  StmtRef Drafted = std::exchange(Current, std::exchange(Undrafted, nullptr));
  if (advance(Check, Drafted))
    return true;
  // An inner bound that has moved out is safe once the outer loop would run.
  StmtRef Old = stmtAt(Current, Place);
  std::optional<ForLoop> Outer = asForLoop(Old);
  if (Bench.declines().back().Text != RiskyControl || !Outer || !Outer->Start)
    return false;
  ExprRef Enters =
      substitute(Outer->Shape.Condition, {{Outer->var(), Outer->Start}});
  StmtRef Guarded = makeIf(Enters, stmtAt(Drafted, Place), makeSkip());
  return isMovable(Enters, Ctx.F) &&
         advance(Check, replaceAt(Current, {{Place, inPlaceOf(Old, Guarded)}}));
}

} // namespace loopcert::nests
