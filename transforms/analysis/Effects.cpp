#include "transforms/analysis/Effects.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Walk.h"
#include "transforms/analysis/ForLoop.h"
#include "transforms/syntax/Edit.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

MemoryAccess MemoryAccess::of(const ExprRef &Load) {
  return {Load->Args[0], Load->Ty, Load->Mem};
}

MemoryAccess MemoryAccess::of(const StmtRef &Store) {
  return {Store->Args[0], Store->Args[1]->Ty, Store->Mem};
}

Effects::Effects(const StmtRef &S, const Surroundings &Ctx)
    : Ctx(Ctx), Written(assignedVariables(S)) {
  forEachStmt(S, [&](const StmtRef &Part) {
    bool IsAssign = Part->Kind == StmtKind::Assign;
    bool IsCall = Part->Kind == StmtKind::Call;
    if ((IsAssign || IsCall) && Part->Var && Ctx.F.Vars[*Part->Var].Ty.isPtr())
      PointerValues[*Part->Var].push_back(IsAssign ? Part->Args[0] : nullptr);
    if (IsCall && !FirstCall)
      FirstCall = Part;
    CallEffect Effect =
        IsCall && !neverReturns(*Part) ? effectOf(*Part) : CallEffect::None;
    SetsErrno |= setsErrno(Effect);
    if (Effect == CallEffect::Any && !FirstWriter)
      FirstWriter = Part;
    if (Part->Kind == StmtKind::Store)
      Stores.push_back(Part);
    if (Part->Kind == StmtKind::Fresh)
      Renewed.insert(Part->Args[0]->Obj->Name);
  });
}

static ExprRef withoutOffsets(ExprRef Address) {
  while (Address->Kind == Op::PtrAdd ||
         (Address->Kind == Op::Cast && Address->Args[0]->Ty.isPtr()))
    Address = Address->Args[0];
  return Address;
}

/// The one Addr, pointer Var as it is on entry, or Load of a row that an
/// address derives from; null if there is none.
ExprRef Effects::baseOf(const ExprRef &Address) const {
  std::vector<ExprRef> Pending = {Address};
  std::set<VarId> Seen;
  ExprRef Base;
  while (!Pending.empty()) {
    if (!Pending.back())
      return nullptr;
    ExprRef Next = withoutOffsets(Pending.back());
    Pending.pop_back();
    if (Next->Kind == Op::Var) {
      if (!Seen.insert(Next->Var).second)
        continue;
      if (auto Values = PointerValues.find(Next->Var);
          Values != PointerValues.end())
        llvm::append_range(Pending, Values->second);
      if (!Ctx.Around.Inputs.contains(Next->Var))
        continue;
    } else if (Next->Kind != Op::Addr &&
               !(Next->Kind == Op::Load && Ctx.Given.hasRows())) {
      return nullptr;
    }
    if (Base && !sameExpr(Base, Next))
      return nullptr;
    Base = Next;
  }
  return Base;
}

Root Effects::rootOf(const ExprRef &Base) const {
  if (!Base || Base->Kind == Op::Load)
    return {};
  if (Base->Kind == Op::Addr)
    return {.Kind = Root::Named, .Obj = Base->Obj};
  return Ctx.Around.Inputs.at(Base->Var).From;
}

namespace {
/// The offsets from Base that an address may have.
struct Span {
  ExprRef Base;
  int64_t Lowest = 0, Highest = 0;
};
} // namespace

static std::optional<int64_t> smallConstant(const ExprRef &E) {
  if (E->Kind == Op::Bounded)
    return smallConstant(E->Args[0]);
  if (E->Kind != Op::Const || E->Value.getActiveBits() > 24)
    return std::nullopt;
  if (E->Ty.Signed && E->Value.isNegative())
    return std::nullopt;
  return E->Value.getZExtValue();
}

static Span spanOf(const ExprRef &Address) {
  if (Address->Kind != Op::PtrAdd || Address->Args.size() > 3)
    return {Address};
  int64_t Lowest = 1, Highest = 1;
  for (const ExprRef &Factor : llvm::drop_begin(Address->Args)) {
    bool IsIndex =
        Factor->Kind == Op::Bounded && !Factor->Wraps && !smallConstant(Factor);
    std::optional<int64_t> Value =
        smallConstant(IsIndex ? Factor->Args[1] : Factor);
    if (!Value)
      return {Address};
    Lowest *= IsIndex ? 0 : *Value;
    Highest *= IsIndex ? *Value - 1 : *Value;
  }
  Span Inner = spanOf(Address->Args[0]);
  return {Inner.Base, Inner.Lowest + Lowest, Inner.Highest + Highest};
}

bool Effects::atDistinctOffsets(const MemoryAccess &A,
                                const MemoryAccess &B) const {
  Span X = spanOf(A.Address), Y = spanOf(B.Address);
  bool IsFixed = true;
  forEachExpr(X.Base, [&](const ExprRef &E) {
    IsFixed &= E->Kind != Op::Load && !(E->Kind == Op::Var && writes(E->Var));
  });
  return IsFixed && sameExpr(X.Base, Y.Base) &&
         (X.Highest + A.Ty.bytes() <= Y.Lowest ||
          Y.Highest + B.Ty.bytes() <= X.Lowest);
}

bool Effects::areSupposedApart(ExprRef X, ExprRef Y) const {
  std::vector<std::optional<nests::Polynomial>> Entries;
  for (ExprRef *Base : {&X, &Y})
    if ((*Base)->Kind == Op::Load) {
      nests::Address Entry = idealAddress((*Base)->Args[0]);
      *Base = nests::rowsOf(Entry.Base);
      Entries.push_back(Entry.Offset);
    }
  bool AreOtherRows =
      Entries.size() == 2 && Entries[0] && Entries[1] &&
      (*Entries[0] - *Entries[1]).asConstant().value_or(nests::Number(0)) != 0;
  return (AreOtherRows || !sameExpr(X, Y)) && Ctx.Given.separates(X, Y);
}

bool Effects::areApart(const MemoryAccess &A, const MemoryAccess &B,
                       bool UseTags, Assumptions &Assumes) const {
  auto Assume = [&](const std::string &Rule) {
    if (!Rule.empty() && Ctx.Allowed.contains(Rule))
      Assumes.insert(Rule);
    return Rule.empty() || Ctx.Allowed.contains(Rule);
  };
  if (atDistinctOffsets(A, B))
    return true;
  ExprRef X = baseOf(A.Address), Y = baseOf(B.Address);
  if (X && Y && areSupposedApart(X, Y))
    return true;
  if (auto Rule = rootsApart(rootOf(X), rootOf(Y), Ctx.Around.Private);
      Rule && Assume(*Rule))
    return true;
  // Another build may give the two one type.
  return UseTags && !A.Mem.Tag.empty() && !B.Mem.Tag.empty() &&
         A.Mem.Tag != B.Mem.Tag && !isConfigured(A.Address) &&
         !isConfigured(B.Address) && Assume(assumption::StrictAliasing);
}

bool Effects::callsMayWrite(const ExprRef &Address) const {
  Root From = rootOf(baseOf(Address));
  return From.Kind != Root::Named ||
         !(From.Obj->ReadOnly || Ctx.Around.Private.contains(From.Obj->Name));
}

std::string Effects::whyLoadVaries(const ExprRef &Load,
                                   Assumptions &Assumes) const {
  Root From = rootOf(baseOf(Load->Args[0]));
  if (From.Kind == Root::Named && Renewed.contains(From.Obj->Name))
    return quote(Load, Ctx.F) + " is declared in the loop";
  if (From.Kind == Root::Named && From.Obj->ReadOnly)
    return "";
  if (FirstWriter && callsMayWrite(Load->Args[0]))
    return (FirstWriter->Name == "call" ? "the call" : "the side effect") +
           onLine(FirstWriter) + " may change " + quote(Load, Ctx.F);
  if (SetsErrno &&
      !areApart(MemoryAccess::of(Load),
                {makeAddr(Ctx.F.Target.pointerType(), errnoObject()),
                 Ctx.F.Target.intType(),
                 {.Tag = ErrnoTag.str()}},
                true, Assumes))
    return "a call may set errno, and so change " + quote(Load, Ctx.F);
  for (const StmtRef &Store : Stores)
    if (!areApart(MemoryAccess::of(Load), MemoryAccess::of(Store), true,
                  Assumes))
      return "the store" + onLine(Store) + " may change " + quote(Load, Ctx.F);
  return "";
}

std::string Effects::whyVaries(const ExprRef &E, Assumptions &Assumes) const {
  for (VarId Var : readVariables(E))
    if (writes(Var))
      return isTemporary(Ctx.F.Vars[Var])
                 ? quote(E, Ctx.F) + " has a side effect"
                 : "the loop changes '" + nameOf(Ctx.F.Vars[Var]) + "'";
  Assumptions Needed;
  std::string Why;
  forEachExpr(E, [&](const ExprRef &Part) {
    if (Why.empty() && Part->Kind == Op::Load)
      Why = whyLoadVaries(Part, Needed);
    if (Why.empty() && Part->Kind == Op::Addr &&
        Renewed.contains(Part->Obj->Name))
      Why = quote(Part, Ctx.F) + " is declared in the loop";
  });
  if (Why.empty())
    Assumes.merge(Needed);
  return Why;
}

} // namespace loopcert::transforms
