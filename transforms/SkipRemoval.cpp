#include "transforms/SkipRemoval.h"

#include "semantics/cminor/LoopShape.h"
#include "transforms/support/Edit.h"
#include "transforms/support/Effects.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

static bool holdsChange(const StmtRef &S) {
  return S->Source.For || llvm::any_of(S->Kids, holdsChange);
}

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

static StmtRef removeSkips(const StmtRef &S, bool InText, const Function &F);

static StmtRef removeSkipsInKids(const StmtRef &S, bool InText,
                                 const Function &F) {
  std::vector<StmtRef> Kids = S->Kids;
  for (StmtRef &Kid : Kids)
    Kid = removeSkips(Kid, childrenAreInText(S, InText), F);
  return withKids(S, std::move(Kids));
}

/// The test of a loop keeps its shape.
static StmtRef removeSkipsInLoop(const StmtRef &Loop, bool InText,
                                 const Function &F) {
  std::vector<StmtRef> Parts = Loop->Kids[0]->Kids;
  StmtRef &Body = Parts[Parts.size() == 3 ? 1 : 0];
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
  return isList(New) ? tidyList(New) : New;
}

StmtRef removeSkips(const StmtRef &S, const Function &F) {
  return removeSkips(S, false, F);
}

static bool isIdle(const StmtRef &S) {
  std::optional<LoopShape> Shape = matchLoop(S);
  if (!Shape)
    return isBlank(S) || (isList(S) && llvm::all_of(S->Kids, isIdle));
  return Shape->MustProgress && holdsChange(Shape->Body) && isIdle(Shape->Body);
}

bool isIdleLoop(const StmtRef &S, const Context &Around) {
  return matchLoop(S) && isIdle(S) && !writesMemory(S) && noexit(S) &&
         llvm::none_of(assignedVariables(S),
                       [&](VarId Var) { return Around.Outputs.contains(Var); });
}

Attempt removeIdleLoop(const StmtRef &Loop, const PassContext &Ctx) {
  return isIdleLoop(Loop, Ctx.Around) ? Attempt{.Result = makeSkip()}
                                      : Attempt::decline();
}

} // namespace loopcert
