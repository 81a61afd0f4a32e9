// loop-fuse: joins adjacent loops that have the same range. Legal if no run of
// the second body depends on a later run of the first.

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/nests/NestCost.h"
#include "transforms/framework/Planner.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::nests {

static bool haveOneRange(const ForLoop &A, const ForLoop &B) {
  return A.Start && B.Start && A.Stride == B.Stride &&
         A.Counter->Ty == B.Counter->Ty && sameExpr(A.Start, B.Start) &&
         sameExpr(A.Shape.Condition,
                  substituted(B.Shape.Condition, {{B.var(), A.Counter}}));
}

/// Whether both are plain passes over arrays, so that a vectorizer takes their
/// join as it took each, and the second comes back to a cell of the first.
static bool streamTogether(const ForLoop &A, const ForLoop &B) {
  ForLoop Both = A;
  Both.Shape.Body = makeSeq({A.Shape.Body, B.Shape.Body});
  StmtRef Late = substitute(B.Shape.Body, {{B.var(), A.Counter}});
  if (!Late || depthOf(Both.Shape.Body) > 0 ||
      assignedVariables(Both.Shape.Body) != writtenFirst(Both.Shape.Body))
    return false;
  std::vector<Touch> All = touchesOf(makeSeq({A.Shape.Body, Late}));
  auto Early = llvm::ArrayRef(All).take_front(touchesOf(A.Shape.Body).size());
  bool Reuses = false;
  for (auto [Index, Cell] : llvm::enumerate(All)) {
    if (Cell.strideIn(A) != Cell.Ty.bytes() || Cell.Ty != All[0].Ty)
      return false;
    for (const Touch &Other : Early) {
      if (sameExpr(Cell.Base, Other.Base) && !Cell.sameCell(Other))
        return false;
      Reuses |= Index >= Early.size() && Cell.sameCell(Other);
    }
  }
  return Reuses;
}

bool areWorthFusing(const StmtRef &First, const StmtRef &Second,
                    const PassContext &Ctx) {
  std::optional<ForLoop> A = asForLoop(First), B = asForLoop(Second);
  if (!A || !B || !haveOneRange(*A, *B) || !isEnabled(FuseCheck, Ctx.Options) ||
      noteOf(B->Shape).Done.contains(JamCheck.str()) || obstacleIn(First) ||
      obstacleIn(Second))
    return false;
  if (Ctx.Options.Goal != Profile::Eager)
    return streamTogether(*A, *B);
  return isInsisted(FuseCheck, Ctx.Options) ||
         (depthOf(First) == 1 && depthOf(Second) == 1);
}

/// The body as one statement if it declares something, to keep its scope.
static std::vector<StmtRef> scopedBody(const ForLoop &Loop) {
  std::vector<StmtRef> Body = Loop.body();
  return llvm::any_of(Body, isDeclaration) ? std::vector{Loop.Shape.Body}
                                           : Body;
}

static Attempt fuse(Plan &Nest, ForLoop First, ForLoop Second) {
  Substitution Renamed = {{Second.var(), First.Counter}};
  StmtRef Late = First.var() == Second.var()
                     ? Second.Shape.Body
                     : substitute(Second.Shape.Body, Renamed);
  if (!Late)
    return Attempt::decline("a macro names the counter of the next loop");
  Second.Shape.Body = Nest.shifted(Late, Renamed);
  std::vector<StmtRef> Body = scopedBody(First);
  llvm::append_range(Body, scopedBody(Second));
  First.markDone(DistributeCheck);
  return {.Result = First.around(Body),
          .Message = "loop over " + quote(First, Nest.Ctx.F) +
                     " can be fused with the next loop",
          .Others = {Second.Shape.Written},
          .Loop = First.Shape.Written};
}

/// Fuses the first two neighbours among \p List that allow it. \p Rebuild makes
/// the statement at \p Place from such a list.
static bool
fuseAmong(Plan &Nest, const Path &Place, const std::vector<StmtRef> &List,
          llvm::function_ref<StmtRef(const std::vector<StmtRef> &)> Rebuild) {
  for (size_t Index = 0; Index + 1 < List.size(); ++Index) {
    if (!areWorthFusing(List[Index], List[Index + 1], Nest.Ctx))
      continue;
    Attempt Next =
        fuse(Nest, *asForLoop(List[Index]), *asForLoop(List[Index + 1]));
    if (Next.Result) {
      std::vector<StmtRef> Shorter = List;
      Shorter[Index] = Next.Result;
      Shorter.erase(Shorter.begin() + Index + 1);
      Next.Result = Rebuild(Shorter);
    }
    if (Nest.attempt(FuseCheck, Place, Next))
      return true;
  }
  return false;
}

void fuseLoops(Plan &Nest) {
  while (!matchLoop(Nest.current()) &&
         fuseAmong(Nest, {}, statementsOf(Nest.current()), sequence)) {
  }
  Nest.forEachLoop(FuseCheck, [&](const Path &Place) {
    ForLoop Outer = Nest.loopAt(Place);
    changeNote(Outer.Shape,
               [](LoopNote &Note) { Note.Done.erase(FuseCheck.str()); });
    fuseAmong(Nest, Place, Outer.body(), [&](const std::vector<StmtRef> &Body) {
      return Outer.around(Body);
    });
  });
}

} // namespace loopcert::nests
