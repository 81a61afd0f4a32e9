// Two statements without events agree if they run the same units with the same
// values, and any two accesses to one byte, one of them a store, keep their
// order. docs/nests.md has the argument.

#include "semantics/cminor/Walk.h"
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
  bool areApart(const ExprRef &A, const ExprRef &B) const;
  isl::Map conflicts(size_t A, size_t B) const;
  const isl::Map &swapped(size_t First, size_t Second);
  std::string nameOf(const ExprRef &Base) const;

  Space &In;
  const Obligation &Goal;
  const Model &Old;
  llvm::ArrayRef<Copy> Copies;
  std::vector<Reference> References;
  /// For each reference.
  std::vector<isl::Map> Cells;
  std::map<std::pair<size_t, size_t>, isl::Map> Swapped;
};

} // namespace

static bool sameBase(const ExprRef &A, const ExprRef &B) {
  return A && B && sameExpr(A, B);
}

Dependences::Dependences(Space &In, const Obligation &Goal, const Model &Old,
                         llvm::ArrayRef<Copy> Copies)
    : In(In), Goal(Goal), Old(Old), Copies(Copies),
      References(referencesOf(In, Old)), Cells(References.size()) {
  std::set<const Reference *> Done;
  for (const Reference &Store : References) {
    if (!Store.Writes || Done.contains(&Store))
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
  for (const auto &[First, Second] : Goal.Given.Apart)
    if ((sameBase(A, First) && sameBase(B, Second)) ||
        (sameBase(B, First) && sameBase(A, Second)))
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

/// The runs of \p First that came before runs of \p Second, and now come after.
const isl::Map &Dependences::swapped(size_t First, size_t Second) {
  auto [Entry, IsNew] = Swapped.try_emplace({First, Second});
  if (!IsNew)
    return Entry->second;
  isl::Map Later = isl::Map::identity(In.Isl.nowhere());
  for (const Copy &A : Copies)
    for (const Copy &B : Copies)
      if (A.Of == First && B.Of == Second)
        Later = Later |
                A.ToOld.reversed()
                    .then(isl::Map::before(B.ToOld.domain(), A.ToOld.domain())
                              .reversed())
                    .then(B.ToOld);
  return Entry->second =
             Later & isl::Map::before(Old.Units[First].Where.Reach,
                                      Old.Units[Second].Where.Reach);
}

std::string Dependences::nameOf(const ExprRef &Base) const {
  if (!Base)
    return "a computed pointer";
  return "'" + (Base->Obj ? Base->Obj->Name : In.F.Vars[Base->Var].Name) + "'";
}

llvm::Error Dependences::check() {
  for (auto [I, A] : llvm::enumerate(References))
    for (auto [J, B] : llvm::enumerate(References)) {
      if ((!A.Writes && !B.Writes) || areApart(A.Base, B.Base) ||
          In.never((swapped(A.Unit, B.Unit) & conflicts(I, J)).domain()))
        continue;
      if (!sameBase(A.Base, B.Base))
        return llvm::createStringError(nameOf(A.Base) + " may overlap " +
                                       nameOf(B.Base));
      if (!Cells[I] || !Cells[J])
        return llvm::createStringError("a subscript of " + nameOf(A.Base) +
                                       " is not affine, or may leave its row");
      return llvm::createStringError("a dependence through " + nameOf(A.Base) +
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

Verdict proveReordering(const Obligation &Goal, Solver &) {
  unsigned Depth = std::max(depthOf(Goal.Old), depthOf(Goal.New));
  Space In(Goal.F, Goal.Around, std::min(Depth, MaxDepth));
  return verdictOf(In, checkReordering(In, Goal));
}

} // namespace loopcert
