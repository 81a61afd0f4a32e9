#include "transforms/analysis/Anticipation.h"

#include "semantics/cminor/Arithmetic.h"
#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Effects.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/FoldExpr.h"
#include "transforms/syntax/LoopNote.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

/// Whether the operator itself cannot go wrong, on any operands.
static bool isTotal(const Expr &E) {
  auto IsInt = [](const ExprRef &Arg) { return Arg->Ty.isInt(); };
  bool AllInts = E.Ty.isInt() && llvm::all_of(E.Args, IsInt);
  bool Wraps = E.Wraps || !E.Ty.Signed;
  std::optional<llvm::APInt> Right =
      E.Args.size() == 2 ? evaluate(E.Args[1], {}) : std::nullopt;
  switch (E.Kind) {
  case Op::Const:
  case Op::Addr:
  case Op::Not:
  case Op::And:
  case Op::Or:
  case Op::Select:
    return true;
  case Op::Eq:
  case Op::Ne:
    return !E.Args[0]->Ty.isFloat();
  case Op::Neg:
  case Op::Add:
  case Op::Sub:
  case Op::Mul:
    return AllInts && Wraps;
  case Op::Div:
  case Op::Rem:
    return AllInts && Right && !Right->isZero() && !Right->isAllOnes();
  case Op::Shl:
  case Op::Shr:
    return (E.Kind == Op::Shr || Wraps) && Right && Right->ult(E.Ty.Bits);
  case Op::Opaque:
    return E.Args.empty();
  case Op::Bounded:
    return false;
  default:
    return AllInts;
  }
}

bool isSafe(const ExprRef &E, const Context &Around) {
  if (E->Kind == Op::Var) {
    auto Found = Around.Inputs.find(E->Var);
    return Found != Around.Inputs.end() && Found->second.IsSet;
  }
  // Even a load of a global may race or fault.
  if (E->Kind == Op::Load)
    return false;
  if (evaluate(E, {}))
    return true;
  return isTotal(*E) && llvm::all_of(E->Args, [&](const ExprRef &Arg) {
           return isSafe(Arg, Around);
         });
}

/// Follows assignments symbolically; false at anything else.
static bool assignAll(const StmtRef &S, Substitution &Values) {
  if (S->Kind == StmtKind::Assign)
    Values[*S->Var] = substitute(S->Args[0], Values);
  else if (S->Kind != StmtKind::Seq && !isBlank(S))
    return false;
  return llvm::all_of(
      S->Kids, [&](const StmtRef &Kid) { return assignAll(Kid, Values); });
}

/// Puts a constant on the right, and decides `n >= 0` for an unsigned n, of
/// which compilers warn.
static ExprRef tidyComparison(const ExprRef &Test) {
  std::optional<Op> Mirrored = mirrorOf(Test->Kind);
  std::optional<llvm::APInt> Left =
      Mirrored ? evaluate(Test->Args[0], {}) : std::nullopt;
  if (!Left)
    return Test;
  if (*Mirrored == Op::Ge && Left->isZero() && !Test->Args[0]->Ty.Signed)
    return makeInt(Test->Ty, 1);
  return makeOp(*Mirrored, Test->Ty, {Test->Args[1], Test->Args[0]});
}

static ExprRef entryTest(const LoopShape &Shape, const Constants &Known,
                         const Function &F) {
  if (!Shape.TestsFirst || !Shape.Condition)
    return makeInt(F.Target.intType(), 1);
  Substitution Values;
  if (!assignAll(Shape.Init, Values) ||
      !assignAll(makeSeq(Shape.TestEffects), Values))
    return nullptr;
  ExprRef Test = substitute(Shape.Condition, Values);
  if (std::optional<llvm::APInt> Value = evaluate(Test, Known))
    return makeInt(F.Target.intType(), !Value->isZero());
  if (!isMovable(Test, F))
    return nullptr;
  ExprRef Tidy = tidyComparison(Test);
  return isMovable(Tidy, F) ? Tidy : Test;
}

ExprRef entryTest(const StmtRef &Loop, const Surroundings &Ctx) {
  return entryTest(*matchLoop(Loop), constantsOf(Ctx.Around), Ctx.F);
}

StmtRef guardByEntryTest(const StmtRef &Loop, const StmtRef &Inside,
                         const Surroundings &Ctx) {
  ExprRef Test = entryTest(Loop, Ctx);
  if (!Test)
    return nullptr;
  if (Test->Kind == Op::Const && !Test->Value.isZero())
    return Inside;
  LoopShape Shape = *matchLoop(Loop);
  StmtRef Before = makeSeq({Shape.Init, makeSeq(Shape.TestEffects)});
  Substitution Values;
  assignAll(Before, Values);
  std::vector<StmtRef> Otherwise;
  std::set<VarId> Assigned;
  for (const auto &[Var, Value] : Values) {
    if (!Ctx.Around.Outputs.contains(Var))
      continue;
    auto IsStale = [&](VarId Read) { return Assigned.contains(Read); };
    if (!isMovable(Value, Ctx.F) || llvm::any_of(readVariables(Value), IsStale))
      return nullptr;
    Otherwise.push_back(makeAssign(Var, Value));
    Assigned.insert(Var);
  }
  return asScaffold(
      Scaffold::EntryGuard,
      makeIf(Test, Inside,
             Otherwise.empty() ? makeSkip() : makeSeq(Otherwise)));
}

namespace {
/// Looks for an expression along every path from the start of a statement.
class Lookahead {
public:
  enum Result { Found, NotYet, Blocked };
  Lookahead(const ExprRef &Wanted, const Function &F, Constants Known)
      : Wanted(Wanted), F(F), Known(std::move(Known)) {}

  Result inFirstIteration(const LoopShape &Shape) const {
    if (Shape.TestsFirst && Shape.Condition && evaluates(Shape.Condition))
      return Found;
    return in(makeSeq({Shape.Body, Shape.Step})) == Found ? Found : Blocked;
  }

private:
  bool evaluates(const ExprRef &E) const {
    if (sameExpr(E, Wanted))
      return true;
    if (E->Kind == Op::And || E->Kind == Op::Or || E->Kind == Op::Select)
      return evaluates(E->Args[0]);
    return llvm::any_of(E->Args,
                        [&](const ExprRef &Arg) { return evaluates(Arg); });
  }

  Result in(const StmtRef &S) const {
    if (std::optional<LoopShape> Inner = matchLoop(S)) {
      ExprRef Test = entryTest(*Inner, Known, F);
      bool IsEntered = Test && Test->Kind == Op::Const && !Test->Value.isZero();
      return IsEntered && in(Inner->Init) != Blocked ? inFirstIteration(*Inner)
                                                     : Blocked;
    }
    if (llvm::any_of(S->Args, [&](auto &Arg) { return evaluates(Arg); }))
      return Found;
    switch (S->Kind) {
    case StmtKind::Seq:
    case StmtKind::Block:
      for (const StmtRef &Kid : S->Kids)
        if (Result Next = in(Kid); Next != NotYet)
          return Next;
      return NotYet;
    case StmtKind::If:
      return std::max(in(S->Kids[0]), in(S->Kids[1]));
    case StmtKind::Assign:
    case StmtKind::Store:
      return NotYet;
    default:
      return isBlank(S) ? NotYet : Blocked;
    }
  }

  const ExprRef &Wanted;
  const Function &F;
  Constants Known;
};
} // namespace

bool isAnticipated(const ExprRef &E, const StmtRef &Loop,
                   const Surroundings &Ctx) {
  LoopShape Shape = *matchLoop(Loop);
  if (contains(makeSeq({Shape.Init, makeSeq(Shape.TestEffects)}),
               StmtKind::Call) &&
      Shape.TestsFirst)
    return false;
  Constants Known = constantsOf(Ctx.Around);
  for (VarId Var : assignedVariables(Loop))
    Known.erase(Var);
  return Lookahead(E, Ctx.F, std::move(Known)).inFirstIteration(Shape) ==
         Lookahead::Found;
}

} // namespace loopcert::transforms
