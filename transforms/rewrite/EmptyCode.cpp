#include "transforms/rewrite/EmptyCode.h"

#include "transforms/analysis/CountedLoop.h"
#include "transforms/analysis/Effects.h"
#include "transforms/rewrite/DeadCode.h"
#include "transforms/rewrite/Jumps.h"
#include "transforms/syntax/Edit.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

static bool isEmptied(const StmtRef &S) {
  return isBlank(S) && (!S->Source.From || holdsChange(S));
}

static StmtRef tidyBranch(const StmtRef &S, Branch Parts, const Function &F) {
  if (isEmptied(Parts.Then) && isBlank(Parts.Else))
    return Parts.Effects.empty() ? removed(S) : S;
  if (isEmptied(Parts.Then)) {
    Parts.Condition = negate(Parts.Condition, F);
    Parts.Then = Parts.Else;
  } else if (!slotOf(Parts.Else) || !isEmptied(Parts.Else)) {
    return S;
  }
  Parts.Else = makeSkip();
  StmtRef Tidy = buildBranch(Parts);
  return canPrint(Tidy) ? inPlaceOf(S, Tidy) : S;
}

static StmtRef tidyList(const StmtRef &S) {
  if (S->Source.From)
    return S;
  // A skip in place of text stays, for the comments around that text.
  std::vector<StmtRef> Kids = S->Kids;
  llvm::erase_if(Kids, [](const StmtRef &Kid) {
    return !isScopeEnd(Kid) && !holdsChange(Kid) && isBlank(Kid);
  });
  return withKids(S, std::move(Kids));
}

/// The last statement of a new `do ... while (0)` need not leave it.
static StmtRef tidyBlock(const StmtRef &Block) {
  std::vector<StmtRef> List = statementsOf(Block->Kids[0]);
  auto Last = llvm::find_if_not(llvm::reverse(List), isBlank);
  if (Last == List.rend() || !exitsTo(Block->Kids[0], 0))
    return inPlaceOf(Block, shiftExits(Block->Kids[0], -1));
  StmtRef Nested = exitsTo(*Last, 0) ? withoutBlock(*Last) : nullptr;
  if (!Nested)
    return Block;
  *Last = shiftExits(Nested, 1);
  return withKids(Block, {makeSeq(std::move(List))});
}

static StmtRef removeSkips(const StmtRef &S, bool InText, const Function &F);

static StmtRef removeSkipsInKids(const StmtRef &S, bool InText,
                                 const Function &F) {
  std::vector<StmtRef> Kids = S->Kids;
  for (StmtRef &Kid : Kids)
    Kid = removeSkips(Kid, childrenAreInText(S, InText), F);
  return withKids(S, std::move(Kids));
}

/// Drops each `continue` after which the body ends anyway.
static StmtRef withoutLastContinue(const StmtRef &S) {
  if (isWritten(S, Origin::Kind::Continue))
    return isReplaceable(S) && llvm::all_of(llvm::drop_end(S->Kids), isScopeEnd)
               ? removed(S)
               : S;
  if (S->Kind != StmtKind::If && !isList(S) && !matchBranch(S))
    return S;
  std::vector<StmtRef> Kids = S->Kids;
  for (StmtRef &Kid : llvm::reverse(Kids)) {
    Kid = withoutLastContinue(Kid);
    if (S->Kind != StmtKind::If && !isBlank(Kid))
      break;
  }
  return withKids(S, std::move(Kids));
}

/// The test of a loop keeps its shape.
static StmtRef removeSkipsInLoop(const StmtRef &Loop, bool InText,
                                 const Function &F) {
  std::vector<StmtRef> Parts = Loop->Kids[0]->Kids;
  StmtRef &Body = Parts[Parts.size() == 3 ? 1 : 0];
  if (holdsChange(Body) && exitsTo(Body->Kids[0], 0))
    Body = withKids(Body, {withoutLastContinue(Body->Kids[0])});
  Body = removeSkipsInKids(Body, InText, F);
  return withKids(Loop, {withKids(Loop->Kids[0], std::move(Parts))});
}

static StmtRef removeSkips(const StmtRef &S, bool InText, const Function &F) {
  if (S->Kind == StmtKind::Loop)
    return removeSkipsInLoop(S, InText, F);
  StmtRef New = removeSkipsInKids(S, InText, F);
  if (InText && !isReplaceable(S))
    return New;
  if (std::optional<Branch> Parts = matchBranch(New))
    return tidyBranch(New, *Parts, F);
  if (isWritten(New, Origin::Kind::Compound) && isEmptied(New))
    return inPlaceOf(S, makeSeq(New->Kids));
  if (New->Kind == StmtKind::Block && New->Kids[0]->Kind == StmtKind::Seq)
    return tidyBlock(New);
  return isList(New) ? tidyList(New) : New;
}

StmtRef removeSkips(const StmtRef &S, const Function &F) {
  return removeSkips(S, false, F);
}

/// A counter that cannot wrap, or that meets its bound first.
static bool mustEnd(const StmtRef &Loop, const PassContext &Ctx) {
  std::optional<CountedLoop> Counted =
      llvm::expectedToOptional(matchCountedLoop(Loop, Ctx));
  if (!Counted || !Counted->Wraps)
    return Counted.has_value();
  Op Strict = Counted->Stride == 1 ? Op::Lt : Op::Gt;
  return std::abs(Counted->Stride) == 1 && Counted->Tested->Kind == Op::Var &&
         (Counted->Compare == Strict || Counted->Compare == Op::Ne);
}

static bool isIdle(const StmtRef &S, const PassContext &Ctx) {
  if (std::optional<LoopShape> Shape = matchLoop(S))
    return isIdle(Shape->Body, Ctx) && holdsChange(Shape->Body) &&
           mustEnd(S, Ctx);
  auto IsIdle = [&](const StmtRef &Kid) { return isIdle(Kid, Ctx); };
  return isBlank(S) || isDeclaration(S) || onlyAssigns(S) ||
         (llvm::all_of(S->Kids, IsIdle) && isList(S));
}

bool isIdleLoop(const StmtRef &S, const PassContext &Ctx) {
  auto IsOutput = [&](VarId Var) {
    return Ctx.Around.Outputs.contains(Var) || Ctx.Pinned.contains(Var);
  };
  return matchLoop(S) && !writesMemory(S) && isIdle(S, Ctx) && noexit(S) &&
         llvm::none_of(assignedVariables(S), IsOutput);
}

} // namespace loopcert::transforms
