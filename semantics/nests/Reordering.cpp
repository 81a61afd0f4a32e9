// Two statements without events agree if they run the same units with the same
// values, and any two accesses to one byte, one of them a store, keep their
// order. docs/nests.md has the argument.

#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Clobbers.h"
#include "semantics/nests/Pairing.h"
#include "semantics/nests/References.h"
#include "semantics/nests/Rules.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

using namespace nests;

namespace {

class Dependences {
public:
  Dependences(Space &In, const Obligation &Goal, const Model &Old,
              llvm::ArrayRef<Copy> Copies);
  llvm::Error check();

private:
  llvm::Error checkErrno();

  bool areApart(const ExprRef &A, const ExprRef &B) const;
  isl::Map conflicts(size_t A, size_t B) const;
  bool keepsOrder(size_t First, size_t Second, const isl::Map &Conflicts);
  std::string nameOf(const ExprRef &Base) const;

  Space &In;
  const Obligation &Goal;
  const Model &Old;
  llvm::ArrayRef<Copy> Copies;
  std::vector<Reference> References;
  /// For each reference.
  std::vector<isl::Map> Cells;
  /// By pair of units: the conflicts that are known to keep their order.
  std::map<std::pair<size_t, size_t>, std::vector<isl::Map>> Kept;
};

} // namespace

static bool sameBase(const ExprRef &A, const ExprRef &B) {
  return A && B && sameExpr(A, B);
}

Dependences::Dependences(Space &In, const Obligation &Goal, const Model &Old,
                         llvm::ArrayRef<Copy> Copies)
    : In(In), Goal(Goal), Old(Old), Copies(Copies),
      References(referencesOf(In, Old, Goal.Given)), Cells(References.size()) {
  std::set<const Reference *> Done;
  for (const Reference &Store : References) {
    if (!Store.Writes || Done.contains(&Store) ||
        (Store.Base && Store.Base->Kind == Op::Load &&
         !Goal.Given.separates(Store.Base, Store.Base)))
      continue;
    std::vector<const Reference *> Sharing;
    for (const Reference &Other : References)
      if (sameBase(Store.Base, Other.Base))
        Sharing.push_back(&Other);
    Done.insert(Sharing.begin(), Sharing.end());
    for (auto [Ref, Touched] : llvm::zip(Sharing, cellsOf(In, Old, Sharing)))
      Cells[Ref - References.data()] = Touched;
  }
}

bool Dependences::areApart(const ExprRef &A, const ExprRef &B) const {
  if (sameBase(A, B))
    return false;
  if (A && B && Goal.Given.separates(A, B))
    return true;
  std::optional<std::string> Ground = basesApart(Goal.Around, A, B);
  return Ground && (Ground->empty() || Goal.How.Assumes.contains(*Ground));
}

/// The pairs of times at which two references may touch one byte.
isl::Map Dependences::conflicts(size_t A, size_t B) const {
  if (sameBase(References[A].Base, References[B].Base) && Cells[A] && Cells[B])
    return Cells[A].then(Cells[B].reversed());
  return isl::Map::between(References[A].Where.Reach,
                           References[B].Where.Reach);
}

/// Whether each run of the unit \p First still precedes the later runs of
/// \p Second that it conflicts with.
bool Dependences::keepsOrder(size_t First, size_t Second,
                             const isl::Map &Conflicts) {
  std::vector<isl::Map> &Known = Kept[{First, Second}];
  if (llvm::any_of(Known, [&](auto &K) { return Conflicts.isSubsetOf(K); }))
    return true;
  isl::Map Ordered = Conflicts.rising();
  for (const Copy &A : Copies) {
    if (A.Of != First || Ordered.isEmpty())
      continue;
    isl::Map Needed = A.ToOld.then(Ordered).reversed();
    for (const Copy &B : Copies)
      if (B.Of == Second && !In.never(B.ToOld.then(Needed).rising()))
        return false;
  }
  Known.push_back(Conflicts);
  return true;
}

std::string Dependences::nameOf(const ExprRef &Base) const {
  if (!Base)
    return "a computed pointer";
  if (Base->Kind == Op::Load)
    return "a row of " + nameOf(Base->Args[0]);
  return "'" + (Base->Obj ? Base->Obj->Name : In.F.Vars[Base->Var].Name) + "'";
}

/// Calls that can give `errno` only one value commute, and others keep their
/// order. No access may be near.
llvm::Error Dependences::checkErrno() {
  std::map<CallEffect, std::string> Callees;
  std::set<size_t> Callers;
  for (auto [Index, Owner] : llvm::enumerate(Old.Units))
    forEachStmt(Owner.Code, [&, Index = Index](const StmtRef &S) {
      if (!setsErrno(effectOf(*S)))
        return;
      Callees.emplace(effectOf(*S), calleeOf(*S)->Name);
      Callers.insert(Index);
    });
  if (Callees.empty())
    return llvm::Error::success();
  bool IsSafe = llvm::none_of(References, [&](const Reference &Ref) {
    return mayBeErrno(Ref.Base, Ref.Mem, Goal.Around, Goal.How.Assumes);
  });
  if (Callees.size() > 1 || Callees.contains(CallEffect::AnyMathError))
    for (size_t First : Callers)
      for (size_t Second : Callers)
        IsSafe = IsSafe &&
                 keepsOrder(First, Second,
                            isl::Map::between(Old.Units[First].Where.Reach,
                                              Old.Units[Second].Where.Reach));
  if (!IsSafe)
    return llvm::createStringError(
        "'" + Callees.rbegin()->second +
        "' may set errno, which fixes the order; build with -fno-math-errno");
  return llvm::Error::success();
}

llvm::Error Dependences::check() {
  if (llvm::Error Fault = checkErrno())
    return Fault;
  for (auto [I, A] : llvm::enumerate(References))
    for (auto [J, B] : llvm::enumerate(References)) {
      if ((!A.Writes && !B.Writes) || areApart(A.Base, B.Base) ||
          keepsOrder(A.Unit, B.Unit, conflicts(I, J)))
        continue;
      if (!sameBase(A.Base, B.Base))
        return llvm::createStringError(nameOf(A.Base) + " may overlap " +
                                       nameOf(B.Base));
      if (!Cells[I] || !Cells[J])
        return llvm::createStringError("a subscript of " + nameOf(A.Base) +
                                       " is not affine, or may leave its row");
      return llvm::createStringError(BrokenDependence + nameOf(A.Base) +
                                     " fixes the order");
    }
  return llvm::Error::success();
}

static llvm::Error checkReordering(Space &In, const Obligation &Goal) {
  for (const ExprRef &Condition : Goal.Given.Holds)
    assumeOnEntry(In, Condition);
  llvm::Expected<Model> Old = buildModel(In, Goal.Old);
  if (!Old)
    return Old.takeError();
  // Without events, anything refines a run that goes wrong.
  In.exclude(Old->Wrong);
  llvm::Expected<Model> New = buildModel(In, Goal.New);
  if (!New)
    return New.takeError();

  auto Copies = pairUnits(In, *Old, *New, Goal.How.Instances);
  if (!Copies)
    return Copies.takeError();
  if (llvm::Error Fault = Dependences(In, Goal, *Old, *Copies).check())
    return Fault;
  if (llvm::Error Fault = checkVariables(In, *Old, *New, *Copies))
    return Fault;
  if (!In.never(New->Wrong))
    return llvm::createStringError(RiskyControl);
  return llvm::Error::success();
}

Verdict proveReordering(const Obligation &Whole) {
  // What both sides do last needs no model, only the same inputs.
  Context Around = Whole.Around;
  size_t Shared = 0;
  for (; Shared < std::min(epilogueOf(Whole.Old), epilogueOf(Whole.New));
       ++Shared) {
    const StmtRef &Last = Whole.Old->Kids.rbegin()[long(Shared)];
    if (!sameStmt(Last, Whole.New->Kids.rbegin()[long(Shared)]))
      break;
    Around.Outputs.merge(readVariables(Last));
  }
  Obligation Goal{Whole.F,
                  Around,
                  Whole.Given,
                  withoutLast(Whole.Old, Shared),
                  withoutLast(Whole.New, Shared),
                  Whole.How};
  unsigned Depth = std::max(depthOf(Goal.Old), depthOf(Goal.New));
  Space In(Goal.F, Around, Goal.How.Assumes, std::min(Depth, MaxDepth));
  return verdictOf(In, checkReordering(In, Goal));
}

} // namespace loopcert
