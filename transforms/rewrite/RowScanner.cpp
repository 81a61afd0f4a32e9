#include "transforms/rewrite/RowScanner.h"

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/References.h"
#include "transforms/syntax/Declarators.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

/// The nest must run this many iterations for each comparison of two rows.
static constexpr int64_t LeastWork = 6;
/// The rows that a window reaches beyond those of its centre.
static constexpr int64_t MostMargin = 8;

bool RowScanner::Rows::absorb(const Rows &Other) {
  if (!sameExpr(Base, Other.Base) || Step != Other.Step)
    return false;
  auto RowsBeyond = [&](const Polynomial &Own, const Polynomial &Others) {
    std::optional<int64_t> Bytes =
        smallConstant(Other.Origin - Origin + (Others - Own) * Step);
    auto Size = int64_t(Step);
    return Bytes && *Bytes % Size == 0 && std::abs(*Bytes / Size) <= MostMargin
               ? std::optional(*Bytes / Size)
               : std::nullopt;
  };
  std::optional<int64_t> Low = RowsBeyond(First, Other.First),
                         High = RowsBeyond(Last, Other.Last);
  if (!Low || !High)
    return false;
  First = First + std::min<int64_t>(*Low, 0);
  Last = Last + std::max<int64_t>(*High, 0);
  return true;
}

std::optional<RowScanner::Rows>
RowScanner::rowsOf(const NestAccess &Cell) const {
  nests::Address Entry = idealAddress(Cell.Base->Args[0]);
  if (!Entry.Base->Args.empty() || !Entry.Offset || Entry.Slack > 0)
    return std::nullopt;
  // In `a[i + k]`, the outer counter covers the range of both.
  Rows Result{.Base = nests::rowsOf(Entry.Base->Obj
                                        ? Entry.Base
                                        : makeVar(Ctx.F, Entry.Base->Var)),
              .Origin = *Entry.Offset};
  Substitution Zeros;
  for (const CounterRange &Range : Cell.Loops) {
    auto [Factor, Rest] = Result.Origin.split({Range.Var});
    std::optional<int64_t> Step = smallConstant(Factor);
    if (Step && *Step > 0 && Result.Step == 0)
      std::tie(Result.Counter, Result.Step) =
          std::pair(Range.Var, Number(*Step));
    else if (Step != 0)
      Zeros[Range.Var] = makeInt(Ctx.F.Vars[Range.Var].Ty, 0);
    Result.Origin = Rest;
  }
  for (Polynomial *End : {&Result.First, &Result.Last}) {
    std::optional<Polynomial> Bytes =
        Cell.extreme(*Entry.Offset - Result.Origin, End == &Result.Last);
    if (Result.Step == 0 || !Bytes || Bytes->content() % Result.Step != 0 ||
        !Test.isFixed(*Bytes) || !Test.isFixed(Result.Origin))
      return std::nullopt;
    *End = Bytes->dividedBy(Result.Step);
  }
  Result.Load = substitute(Cell.Base, Zeros);
  return Ctx.F.Vars[Result.Counter].Ty.Bits >= Ctx.F.Target.IntBits
             ? std::optional(Result)
             : std::nullopt;
}

/// The scan may read only the entries that the nest does.
void RowScanner::requireLoopsToRun(const NestAccess &Cell) {
  Polynomial Runs = 1;
  for (const CounterRange &Range : Cell.Loops) {
    std::optional<Polynomial> Span =
        Range.Least && Range.Greatest
            ? Cell.extreme(*Range.Greatest - *Range.Least, true)
            : std::nullopt;
    if (!Span || !Test.isFixed(*Span))
      return;
    Test.requireNonNegative(*Span);
    Runs = Runs * (*Span + 1);
  }
  if (Cell.Loops.size() > NestDepth)
    std::tie(Work, NestDepth) = std::pair(Runs, Cell.Loops.size());
}

std::vector<Extent> RowScanner::survey(llvm::ArrayRef<NestAccess> Accesses) {
  std::vector<NestAccess> Cells = Accesses;
  for (NestAccess &Cell : Cells) {
    if (Cell.Base->Kind != Op::Load)
      continue;
    std::optional<Rows> Own = rowsOf(Cell);
    if (!Own) {
      All.clear();
      return extentsOf(Accesses);
    }
    Cell.Base = Own->Base;
    if (llvm::none_of(All, [&](Rows &Known) { return Known.absorb(*Own); }))
      All.push_back(std::move(*Own));
  }
  return extentsOf(Cells);
}

bool RowScanner::scans(const Extent &Bytes) const {
  return llvm::any_of(
      All, [&](const Rows &Part) { return sameExpr(Part.Base, Bytes.Base); });
}

ExprRef RowScanner::variable(const std::string &Hint, Type Ty) {
  std::string Declarator = (Ctx.Cost.heedsRegister() ? "register " : "") +
                           declaratorOf(Ty, Ctx.F.Target);
  ExprRef &Known = Variables[{Hint, Declarator}];
  if (!Known)
    Known = makeVar(Ty, Ctx.Variables.make(Hint, Ty, Declarator));
  return Known;
}

ExprRef RowScanner::counterOf(const Rows &Part, bool IsInner) {
  return variable(IsInner ? "other_row" : "scanned_row",
                  Ctx.F.Vars[Part.Counter].Ty);
}

/// A null \p First is that of \p Part.
StmtRef RowScanner::loopOver(const Rows &Part, const ExprRef &Counter,
                             const ExprRef &First, std::vector<StmtRef> Body) {
  Type Ty = Counter->Ty;
  for (const Polynomial &End : {Part.First, Part.Last + 1})
    Test.keepSmall(End, Ty.Bits);
  LoopShape Shape{.Init = makeAssign(
                      Counter->Var, First ? First : spell(Part.First, Ty, Ctx)),
                  .Body = makeSeq(std::move(Body)),
                  .Step = makeAssign(Counter->Var, spell(1, Ty, Ctx, Counter)),
                  .Condition = makeOp(Op::Lt, Ctx.F.Target.intType(),
                                      {Counter, spell(Part.Last + 1, Ty, Ctx)}),
                  .MustProgress = true};
  changeNote(Shape, [](LoopNote &Note) { Note.Fallback = Note.Sealed = true; });
  return buildLoop(Shape);
}

llvm::Expected<StmtRef> RowScanner::compare(const Extent &A, const Extent &B) {
  llvm::Expected<std::vector<ExprRef>> Gaps = Test.gapsBetween(A, B);
  if (!Gaps)
    return Gaps.takeError();
  ExprRef Flag = variable("rows_apart", Ctx.F.Target.intType()),
          Both = conjunctionOf(*Gaps, Ctx.F);
  if (!isMovable(Both, Ctx.F))
    return llvm::createStringError(
        "the rows cannot be written in a run-time test");
  return makeAssign(Flag->Var, makeOp(Op::BitAnd, Flag->Ty, {Flag, Both}));
}

llvm::Error RowScanner::separate(const Extent &A, const Extent &B) {
  if (!scans(A))
    return separate(B, A);
  auto RowAt = [&](Extent Bytes, const Rows &Part, bool IsInner) {
    Bytes.Base =
        substitute(Part.Load, {{Part.Counter, counterOf(Part, IsInner)}});
    return Bytes;
  };
  auto RowsOf = [&](const Extent &Bytes) {
    return llvm::make_filter_range(
        All, [&](const Rows &Part) { return sameExpr(Part.Base, Bytes.Base); });
  };
  if (!B.Base->Args.empty() && !scans(B))
    return Test.separate(B, A);
  for (Rows &Outer : RowsOf(A)) {
    StmtRef Check;
    if (!scans(B)) {
      if (llvm::Error Obstacle =
              compare(RowAt(A, Outer, false), B).moveInto(Check))
        return Obstacle;
      Outer.Tests.push_back(Check);
      Comparisons = Comparisons + Outer.count();
      ScanDepth = std::max<size_t>(ScanDepth, 1);
    }
    for (const Rows &Inner : RowsOf(B)) {
      if (&Inner != &Outer && sameExpr(A.Base, B.Base))
        return llvm::createStringError("the rows of " +
                                       quote(A.Base->Args[0], Ctx.F) +
                                       " that the nest uses are not one range");
      if (llvm::Error Obstacle =
              compare(RowAt(A, Outer, false), RowAt(B, Inner, true))
                  .moveInto(Check))
        return Obstacle;
      ExprRef Row = counterOf(Outer, false);
      Outer.Tests.push_back(loopOver(
          Inner, counterOf(Inner, true),
          &Inner == &Outer ? spell(1, Row->Ty, Ctx, Row) : nullptr, {Check}));
      Comparisons = Comparisons + Outer.count() * Inner.count();
      ScanDepth = 2;
    }
  }
  return llvm::Error::success();
}

llvm::Expected<RowScan>
RowScanner::finish(llvm::ArrayRef<NestAccess> Accesses) {
  if (ScanDepth == 0)
    return RowScan();
  for (const NestAccess &Cell : Accesses)
    requireLoopsToRun(Cell);
  std::optional<Number> Lead = (Work - Comparisons * LeastWork).asConstant();
  if (NestDepth <= ScanDepth || (Lead && *Lead < 0))
    return llvm::createStringError(
        "to compare the rows would cost as much as the nest");
  Type Word = Ctx.F.Target.wordType();
  if (!Lead && !Ctx.limits().IsExhaustive)
    Test.prefer(makeOp(
        Op::Ge, Ctx.F.Target.intType(),
        {spell(Work, Word, Ctx), spell(Comparisons * LeastWork, Word, Ctx)}));
  std::vector<StmtRef> List;
  for (const Rows &Part : All)
    if (!Part.Tests.empty())
      List.push_back(
          loopOver(Part, counterOf(Part, false), nullptr, Part.Tests));
  VarId Flag = variable("rows_apart", Ctx.F.Target.intType())->Var;
  for (VarId Var : assignedVariables(makeSeq(List)))
    if (Var != Flag)
      List.insert(List.begin(), declare(Var, nullptr));
  return RowScan{Flag, makeSeq(std::move(List))};
}

} // namespace loopcert::transforms
