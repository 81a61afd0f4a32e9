// The loop makes no event and cannot leave early, so where it does not go
// wrong, all of its elements are within one object each, and their size fits in
// a word.

#include "semantics/proof/Transfers.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Polynomial.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

static bool isFixed(const ExprRef &E, VarId Counter) {
  return !readsMemory(E) && !readVariables(E).contains(Counter);
}

/// Whether the subscript \p E grows by one with the counter, or goes wrong.
static bool stepsByOne(const ExprRef &E, VarId Counter, const Function &F) {
  if (!E->Ty.isInt())
    return false;
  if (E->Kind == Op::Var)
    return E->Var == Counter;
  bool IsSum = E->Kind == Op::Add || E->Kind == Op::Sub;
  if (!IsSum && E->Kind != Op::Cast && E->Kind != Op::Bounded)
    return false;
  // Addresses wrap as a word does, but a narrower value would jump back.
  if (E->Kind != Op::Bounded && nests::mayWrap(*E) &&
      E->Ty.Bits != F.Target.PointerBits)
    return false;
  unsigned Own = E->Kind == Op::Add && isFixed(E->Args[0], Counter);
  return stepsByOne(E->Args[Own], Counter, F) &&
         (E->Kind == Op::Cast || isFixed(E->Args[1 - Own], Counter));
}

static bool walks(const ExprRef &Address, const Transfer &Loop,
                  const Function &F) {
  if (Address->Kind != Op::PtrAdd || Address->Args.size() != 3 ||
      Address->Args[2]->Kind != Op::Const)
    return false;
  VarId Counter = Loop.Counter->Var;
  if (!isFixed(Address->Args[0], Counter))
    return isFixed(Address->Args[1], Counter) &&
           walks(Address->Args[0], Loop, F);
  return Address->Args[2]->Value == Loop.Size &&
         stepsByOne(Address->Args[1], Counter, F);
}

/// The one byte that \p Value consists of, as an int; null if there is none.
static ExprRef byteOf(const ExprRef &Value, VarId Counter, const Function &F) {
  Type Int = F.Target.intType();
  if (Value->Ty.isInt() && Value->Ty.Bits == 8)
    return isFixed(Value, Counter) ? makeCast(Int, Value) : nullptr;
  const Expr &Literal = Value->Kind == Op::Cast ? *Value->Args[0] : *Value;
  if (Literal.Kind != Op::Const || Value->Ty.isPtr() ||
      Value->Ty.Kind == Type::Blob)
    return nullptr;
  bool IsUniform =
      Literal.Value.isZero() ||
      (&Literal == Value.get() && Literal.Value.getBitWidth() % 8 == 0 &&
       Literal.Value.isSplat(8));
  return IsUniform
             ? makeInt(Int,
                       int64_t(Literal.Value.zextOrTrunc(8).getZExtValue()))
             : nullptr;
}

std::optional<Transfer> matchTransfer(const LoopShape &Loop,
                                      const Function &F) {
  const StmtRef &Store = unwrapped(Loop.Body), &Step = unwrapped(Loop.Step);
  const ExprRef &Test = Loop.Condition;
  if (!Loop.TestsFirst || !Loop.TestEffects.empty() || !Test ||
      Test->Kind != Op::Lt || Store->Kind != StmtKind::Store ||
      Step->Kind != StmtKind::Assign)
    return std::nullopt;
  const ExprRef &Value = Store->Args[1], &Next = Step->Args[0];
  Transfer Found{Test->Args[0], Test->Args[1], Store->Args[0]};
  const Expr &Counter = *Found.Counter;
  Found.Size = Value->Ty.bytes();
  bool Counts = Counter.Kind == Op::Var && Counter.Ty.isInt() &&
                Counter.Ty.Bits <= F.Target.PointerBits &&
                Step->Var == Counter.Var && Next->Kind == Op::Add &&
                sameExpr(Next->Args[0], Found.Counter) &&
                sameExpr(Next->Args[1], makeInt(Counter.Ty, 1)) &&
                isFixed(Found.Bound, Counter.Var);
  // A wider float has padding.
  if (!Counts || (Value->Ty.isFloat() && Value->Ty.Bits > 64) ||
      !walks(Found.Target, Found, F))
    return std::nullopt;
  if (Value->Kind == Op::Load && walks(Value->Args[0], Found, F))
    Found.Source = Value->Args[0];
  else
    Found.Byte = byteOf(Value, Counter.Var, F);
  return Found.Source || Found.Byte ? std::optional(Found) : std::nullopt;
}

StmtRef withLibraryCall(LoopShape Shape, const Transfer &Loop,
                        llvm::StringRef Event, const Function &F) {
  Type Word = F.Target.wordType(), Truth = F.Target.intType();
  auto Distance = [&](const ExprRef &To, const ExprRef &From) {
    return makeOp(Op::Sub, Word, {makeCast(Word, To), makeCast(Word, From)});
  };
  ExprRef Count = Distance(Loop.Bound, Loop.Counter);
  ExprRef Bytes =
      Loop.Size == 1
          ? Count
          : makeOp(Op::Mul, Word, {Count, makeInt(Word, int64_t(Loop.Size))});
  ExprRef Test =
      makeOp(Op::And, Truth,
             {makeOp(Op::Lt, Truth, {Loop.Counter, Loop.Bound}),
              makeOp(Op::Ge, Truth, {Count, makeInt(Word, LeastTransfer)})});
  // Then the target starts below the source, or past its end.
  if (Loop.Source)
    Test = makeOp(Op::And, Truth,
                  {Test, makeOp(Op::Ge, Truth,
                                {Distance(Loop.Target, Loop.Source), Bytes})});
  StmtRef Call = makeSeq(
      {makeCall(std::nullopt, Event.str(),
                {Loop.Target, Loop.Source ? Loop.Source : Loop.Byte, Bytes}),
       makeAssign(Loop.Counter->Var, Loop.Bound)});
  StmtRef Init = std::exchange(Shape.Init, nullptr);
  std::vector<StmtRef> List = std::exchange(Shape.ScopeEnds, {});
  List.insert(List.begin(), {Init, makeIf(Test, Call, buildLoop(Shape))});
  return makeSeq(std::move(List));
}

static bool replacesLoop(const StmtRef &Old, const StmtRef &New,
                         const Function &F) {
  std::optional<LoopShape> Shape = matchLoop(Old);
  std::optional<Transfer> Loop =
      Shape ? matchTransfer(*Shape, F) : std::nullopt;
  if (!Loop)
    return false;
  std::string Event;
  forEachStmt(New, [&](const StmtRef &S) {
    if (transferOf(*S) == (Loop->Source ? MoveBuiltin : FillBuiltin))
      Event = S->Name;
  });
  return !Event.empty() &&
         sameStmt(New, withLibraryCall(*Shape, *Loop, Event, F));
}

static bool replacesLoops(const StmtRef &Old, const StmtRef &New,
                          const Function &F) {
  return Old == New || replacesLoop(Old, New, F) ||
         (sameStmt(withKids(Old, New->Kids), New) &&
          std::ranges::equal(Old->Kids, New->Kids,
                             [&](const StmtRef &A, const StmtRef &B) {
                               return replacesLoops(A, B, F);
                             }));
}

Verdict proveTransfers(const Obligation &Goal) {
  if (!Goal.How.Assumes.contains(assumption::CLibrary) ||
      !Goal.How.Assumes.contains(assumption::FlatAddresses))
    return Verdict::rejected(
        "a transfer needs the C library and flat addresses");
  return replacesLoops(Goal.Old, Goal.New, Goal.F)
             ? Verdict::proved()
             : Verdict::rejected(
                   "the new code is not the call that the loop amounts to");
}

} // namespace loopcert
