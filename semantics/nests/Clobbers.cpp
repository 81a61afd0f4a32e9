#include "semantics/nests/Clobbers.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/References.h"

namespace loopcert::nests {

bool isAccessTo(const Expr &Load, const ExprRef &Address, Type Ty,
                const Access &Mem) {
  return Load.Ty == Ty && Load.Mem == Mem && sameExpr(Load.Args[0], Address);
}

bool basesAreApart(const ExprRef &A, const ExprRef &B, const Context &Around,
                   const Assumptions &Assumes) {
  std::optional<std::string> Ground = basesApart(Around, A, B);
  return Ground && (Ground->empty() || Assumes.contains(*Ground));
}

static bool tagsDiffer(llvm::StringRef A, llvm::StringRef B,
                       const Assumptions &Assumes) {
  return !A.empty() && !B.empty() && A != B &&
         Assumes.contains(assumption::StrictAliasing);
}

bool mayBeErrno(const ExprRef &Base, const Access &Mem, const Context &Around,
                const Assumptions &Assumes) {
  // It is no member of a struct of the user's.
  llvm::StringRef Path = Mem.Promise;
  if (Assumes.contains(assumption::StrictAliasing) && !Mem.Tag.empty() &&
      Path.starts_with("struct ") && !Path.contains_insensitive("errno"))
    return false;
  return !tagsDiffer(Mem.Tag, ErrnoTag, Assumes) &&
         !(Base && basesAreApart(Base, makeAddr(Base->Ty, errnoObject()),
                                 Around, Assumes));
}

/// The base is null unless it is an object, or a variable outside \p Assigned.
static Address partsOf(const ExprRef &Pointer,
                       const std::set<VarId> &Assigned) {
  Address Parts = splitAddress(
      Pointer, [](const Expr &, const Polynomial &) { return false; });
  if (Parts.Base->Kind == Op::Var ? Assigned.contains(Parts.Base->Var)
                                  : Parts.Base->Kind != Op::Addr)
    Parts.Base = nullptr;
  return Parts;
}

/// The bytes from the base that \p Pointer may start at, if each subscript is a
/// constant or is bounded by one.
static std::optional<std::pair<Number, Number>> spanOf(const ExprRef &Pointer) {
  if (Pointer->Kind != Op::PtrAdd)
    return Pointer->Args.empty()
               ? std::optional(std::pair(Number(0), Number(0)))
               : std::nullopt;
  auto Span = spanOf(Pointer->Args[0]);
  Number Least(1), Most(1);
  for (const ExprRef &Factor : llvm::drop_begin(Pointer->Args)) {
    bool IsBounded = Factor->Kind == Op::Bounded;
    bool IsFixed = !IsBounded || Factor->Args[0]->Kind == Op::Const;
    const Expr &Value = IsBounded ? *Factor->Args[IsFixed ? 0 : 1] : *Factor;
    if (!Span || Value.Kind != Op::Const || !isCountable(Value.Ty) ||
        toNumber(Value.Value, Value.Ty) < 0)
      return std::nullopt;
    Number Amount = toNumber(Value.Value, Value.Ty);
    Least *= IsFixed ? Amount : Number(0);
    Most *= IsFixed || Factor->Wraps ? Amount : Amount - 1;
  }
  return Span ? std::optional(
                    std::pair(Span->first + Least, Span->second + Most))
              : std::nullopt;
}

std::vector<StmtRef> clobbersOf(const Expr &Load, const StmtRef &Code,
                                const Context &Around,
                                const Assumptions &Assumes) {
  std::set<VarId> Assigned =
      assignedVariables(withoutLast(Code, epilogueOf(Code)));
  ExprRef Base = partsOf(Load.Args[0], Assigned).Base;
  const Object *Named = Base ? Base->Obj.get() : nullptr;
  bool IsHidden =
      Named && (Named->ReadOnly || Around.Private.contains(Named->Name));
  auto StoreMisses = [&](const Stmt &Store) {
    Type Ty = Store.Args[1]->Ty;
    ExprRef Other = partsOf(Store.Args[0], Assigned).Base;
    if (isAccessTo(Load, Store.Args[0], Ty, Store.Mem) ||
        tagsDiffer(Load.Mem.Tag, Store.Mem.Tag, Assumes))
      return true;
    if (!Base || !Other || !sameExpr(Base, Other))
      return IsHidden || basesAreApart(Base, Other, Around, Assumes);
    auto Own = spanOf(Load.Args[0]), Written = spanOf(Store.Args[0]);
    return Own && Written &&
           (Own->second + Load.Ty.bytes() <= Written->first ||
            Written->second + Ty.bytes() <= Own->first);
  };
  auto Misses = [&](const Stmt &S) {
    if (S.Kind == StmtKind::Store)
      return StoreMisses(S);
    if (S.Kind == StmtKind::Fresh)
      return Named ? Named->Name != S.Args[0]->Obj->Name
                   : Around.Private.contains(S.Args[0]->Obj->Name);
    if (S.Kind != StmtKind::Call)
      return !S.Barrier;
    CallEffect Effect = effectOf(S, Assumes);
    return IsHidden || neverReturns(S) ||
           (setsErrno(Effect) ? !mayBeErrno(Base, Load.Mem, Around, Assumes)
                              : Effect != CallEffect::Any);
  };
  std::vector<StmtRef> Found;
  forEachStmt(Code, [&](const StmtRef &S) {
    if (!Misses(*S))
      Found.push_back(S);
  });
  return Found;
}

} // namespace loopcert::nests
