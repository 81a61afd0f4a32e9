#include "semantics/proof/BasedOn.h"

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/proof/Roots.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace loopcert {
namespace {

/// Follows what would change if one restrict pointer pointed to a copy of its
/// array.
class Influence {
public:
  Influence(const Function &F, VarId Pointer, llvm::ArrayRef<Root> Roots)
      : F(F), Pointer(Pointer), Roots(Roots), Variables{Pointer} {}

  /// The roots that would say too much.
  std::set<VarId> run() && {
    const StmtRef &Body = F.Body;
    bool Jumps = false;
    forEachStmt(Body, [&](auto &S) { Jumps |= S->Kind == StmtKind::Goto; });
    if (Jumps)
      repeat(Body);
    else
      follow(Body);
    return std::move(Misleading);
  }

private:
  bool isOwn(const Expr &E) const {
    const Expr &Base = baseOf(E);
    return Base.Kind == Op::Var &&
           (Base.Var == Pointer || (Roots[Base.Var].Kind == Root::Restrict &&
                                    Roots[Base.Var].Var == Pointer));
  }

  /// \p Other is based on the pointer. One of the two must lose its root.
  void blame(const Expr &Other) {
    const Expr &Base = baseOf(Other);
    bool IsParameter =
        Base.Kind == Op::Var && Roots[Base.Var].Kind == Root::Parameter;
    Misleading.insert(IsParameter ? Roots[Base.Var].Var : Pointer);
  }

  /// A loop that moves something until it meets the pointer learns its value.
  void search(const ExprRef &Moving) {
    if (!Loop)
      return;
    std::set<VarId> Assigned = assignedVariables(Loop);
    for (VarId Var : readVariables(Moving)) {
      if (!Assigned.contains(Var))
        continue;
      if (F.Vars[Var].Ty.isPtr() && !isOwn(*Moving) && !readsMemory(Moving))
        blame(*Moving);
      Variables.insert(Assigned.begin(), Assigned.end());
      InMemory |= writesMemory(Loop);
    }
  }

  /// A copy of the array is not at null either.
  bool decides(const Expr &Test) { return affects(Test) && !Test.Ty.isPtr(); }

  bool affects(const Expr &E) {
    llvm::SmallVector<bool, 3> Operands;
    for (const ExprRef &Arg : E.Args) {
      bool IsTest = E.Kind == Op::Not || E.Kind == Op::And ||
                    E.Kind == Op::Or ||
                    (E.Kind == Op::Select && Operands.empty());
      Operands.push_back(IsTest ? decides(*Arg) : affects(*Arg));
    }
    if (E.Kind == Op::Var)
      return Variables.contains(E.Var);
    if (E.Kind == Op::Load)
      return InMemory;
    if (E.Kind == Op::PtrAdd && !isOwn(E) && !isConstant(baseOf(E)) &&
        llvm::is_contained(llvm::drop_begin(Operands), true))
      blame(E);
    bool Compares = isComparison(E.Kind);
    if ((Compares || E.Kind == Op::PtrDiff) && E.Args[0]->Ty.isPtr()) {
      if (llvm::all_of(llvm::ArrayRef(E.Args).take_front(2), [&](auto &Arg) {
            return isOwn(*Arg) || Arg->Kind == Op::Const;
          }))
        return false;
      for (unsigned I : {0, 1})
        if (isOwn(*E.Args[I]))
          search(E.Args[1 - I]);
    }
    return llvm::is_contained(Operands, true);
  }

  static bool isConstant(const Expr &Base) {
    return Base.Kind == Op::Addr && Base.Obj->ReadOnly;
  }

  /// These keep no address, and return none but their first operand.
  static bool isDiscreet(const Stmt &Call) {
    static const llvm::StringRef Names[] = {"memset", "memcpy", "memmove",
                                            "memcmp", "strlen", "strcmp"};
    return Call.Name == "call" && !Call.Args.empty() && Call.Args[0]->Obj &&
           llvm::is_contained(Names, Call.Args[0]->Obj->Name);
  }

  void follow(const StmtRef &S) {
    if (S->Kind == StmtKind::Loop) {
      llvm::SaveAndRestore Inside(Loop, S);
      return repeat(S->Kids[0]);
    }
    bool Any = false, Last = false;
    for (const ExprRef &Arg : S->Args) {
      Last = affects(*Arg);
      Any |= Last;
    }
    // A branch that holds a loop chooses an algorithm, not an offset.
    if (Any && !S->Kids.empty() && !S->Args[0]->Ty.isPtr() &&
        loopsOf(S).empty())
      Variables.merge(assignedVariables(S));
    if (S->Kind == StmtKind::Store)
      InMemory |= Last;
    if (S->Kind == StmtKind::Call) {
      InMemory |= Any && !isDiscreet(*S);
      Any = InMemory || (Any && S->Var && F.Vars[*S->Var].Ty.isPtr());
    }
    if (S->Var && Any)
      Variables.insert(*S->Var);
    for (const StmtRef &Kid : S->Kids)
      follow(Kid);
  }

  void repeat(const StmtRef &S) {
    for (size_t Before = 0; Before != Variables.size() + InMemory;) {
      Before = Variables.size() + InMemory;
      follow(S);
    }
  }

  const Function &F;
  VarId Pointer;
  llvm::ArrayRef<Root> Roots;
  std::set<VarId> Variables, Misleading;
  bool InMemory = false;
  /// The innermost around the statement that is being followed.
  StmtRef Loop;
};

} // namespace

std::set<VarId> findMisleadingRoots(const Function &F) {
  std::set<VarId> All;
  if (llvm::none_of(F.Vars, [](const Variable &V) { return V.Restrict; }))
    return All;
  std::vector<Root> Roots = findRoots(F, /*HasHiddenCode=*/false);
  for (VarId Var = 0; Var < F.Vars.size(); ++Var)
    if (F.Vars[Var].Restrict)
      All.merge(Influence(F, Var, Roots).run());
  return All;
}

void forgetRoots(std::map<VarId, Input> &Inputs,
                 const std::set<VarId> &Misleading) {
  for (Input &Known : llvm::make_second_range(Inputs))
    if (Known.From.Kind != Root::Named && Misleading.contains(Known.From.Var))
      Known.From = {};
}

} // namespace loopcert
