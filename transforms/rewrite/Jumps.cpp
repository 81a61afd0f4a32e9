#include "transforms/rewrite/Jumps.h"

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Effects.h"
#include "transforms/syntax/Edit.h"

#include "llvm/ADT/STLExtras.h"

using llvm::ArrayRef;

namespace loopcert::transforms {

static bool isJump(const StmtRef &S) {
  return S->Kind == StmtKind::Exit || isWritten(S, Origin::Kind::Break) ||
         isWritten(S, Origin::Kind::Continue);
}

/// The statements of \p List, where reaching the end stands for Exit 0.
static StmtRef nest(ArrayRef<StmtRef> List);

static StmtRef nestBranch(const StmtRef &S, Branch Parts,
                          ArrayRef<StmtRef> Rest) {
  if (llvm::any_of(Parts.Effects, [](auto &E) { return exitsTo(E, 0); }))
    return nullptr;
  bool RestIsTaken = llvm::all_of(Rest, isBlank);
  for (StmtRef *Arm : {&Parts.Then, &Parts.Else}) {
    std::vector<StmtRef> List = {*Arm};
    if (fallsThrough(*Arm) && !llvm::all_of(Rest, isBlank)) {
      if (std::exchange(RestIsTaken, true))
        return nullptr;
      llvm::append_range(List, Rest);
    }
    *Arm = nest(List);
    if (!*Arm)
      return nullptr;
  }
  return inPlaceOf(S, buildBranch(Parts));
}

/// \p S holds a jump, and \p Rest follows it.
static StmtRef nestFrom(const StmtRef &S, ArrayRef<StmtRef> Rest) {
  if (S->Source.From && !S->Source.From->Editable)
    return nullptr;
  if (isJump(S))
    return removed(S);
  if (std::optional<Branch> Parts = matchBranch(S))
    return nestBranch(S, *Parts, Rest);
  if (!isList(S))
    return nullptr;
  std::vector<StmtRef> Joined = S->Kids;
  if (fallsThrough(S) && !llvm::all_of(Rest, isBlank)) {
    // The rest must not come into the scope of a declaration.
    if (llvm::any_of(S->Kids, isDeclaration))
      return nullptr;
    llvm::append_range(Joined, Rest);
  }
  StmtRef Nested = nest(Joined);
  return Nested ? inPlaceOf(S, Nested) : nullptr;
}

static StmtRef nest(ArrayRef<StmtRef> List) {
  const StmtRef *First =
      llvm::find_if(List, [](const StmtRef &S) { return exitsTo(S, 0); });
  std::vector<StmtRef> Result(List.begin(), First);
  if (First != List.end()) {
    const StmtRef *Ends = List.end();
    while (isScopeEnd(Ends[-1]))
      --Ends;
    Result.push_back(nestFrom(*First, {First + 1, Ends}));
    if (!Result.back())
      return nullptr;
    Result.insert(Result.end(), Ends, List.end());
  }
  return Result.size() == 1 && !isDeclaration(Result[0]) ? Result[0]
                                                         : makeSeq(Result);
}

StmtRef withoutBlock(const StmtRef &Body) {
  StmtRef Nested = nest(Body);
  return Nested ? shiftExits(Nested, -1) : nullptr;
}

/// Whether \p Part declares all that it uses of what \p Switch declares.
static bool hasItsDeclarations(const StmtRef &Part, const Stmt &Switch,
                               const Function &F) {
  const Origin *Head = slotOf(Switch.Args[0]);
  std::set<VarId> Used = readVariables(Part);
  forEachStmt(Part, [&](const StmtRef &S) {
    if (S->Var && S->Kind != StmtKind::Unset)
      Used.insert(*S->Var);
  });
  forEachStmt(Part, [&](const StmtRef &S) {
    if (S->Kind == StmtKind::Seq && !S->Kids.empty() &&
        S->Kids[0]->Kind == StmtKind::Unset)
      Used.erase(*S->Kids[0]->Var);
  });
  return !Head || llvm::none_of(Used, [&](VarId Var) {
    const Origin *Declared = F.Vars[Var].From;
    return Declared && Declared->What == Origin::Kind::Declarator &&
           Declared->Begin > Head->Begin;
  });
}

StmtRef selectArm(const StmtRef &Switch, size_t Arm, const Function &F) {
  std::vector<StmtRef> List;
  for (const StmtRef &Next : llvm::drop_begin(Switch->Kids, Arm)) {
    llvm::append_range(List, Next->Kids);
    if (!fallsThrough(Next))
      break;
  }
  // Such as `__attribute__((fallthrough));`, which needs its next label.
  llvm::erase_if(List, [](const StmtRef &S) {
    return isWritten(S, Origin::Kind::Other) && S->Kids.size() == 1 &&
           isWritten(S->Kids[0], Origin::Kind::Null);
  });
  StmtRef Result = withoutBlock(makeSeq(List));
  return Result && canPrint(Result) && hasItsDeclarations(Result, *Switch, F)
             ? Result
             : nullptr;
}

size_t armFor(const Stmt &Switch, const llvm::APInt &Value) {
  bool Signed = Switch.Args[0]->Ty.Signed;
  size_t Default = Switch.Cases.size();
  for (auto [Index, Labels] : llvm::enumerate(Switch.Cases)) {
    for (const auto &[Low, High] : Labels.Ranges)
      if (Signed ? Low.sle(Value) && Value.sle(High)
                 : Low.ule(Value) && Value.ule(High))
        return Index;
    Default = Labels.IsDefault ? Index : Default;
  }
  return Default;
}

} // namespace loopcert::transforms
