#include "semantics/nests/Pairing.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Walk.h"
#include "semantics/cminor/WellFormed.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::nests {
namespace {

/// Compares an old unit with its copy.
class Matcher {
public:
  Matcher(Space &In, const Model &Old, Model &New, const Unit &NewUnit,
          Copy &Result)
      : In(In), Old(Old), New(New), NewUnit(NewUnit), Result(Result) {}
  bool match(const StmtRef &A, const StmtRef &B);

private:
  bool match(const ExprRef &A, const ExprRef &B);
  template <typename Node>
  bool matchAll(const std::vector<Node> &A, const std::vector<Node> &B) {
    return std::ranges::equal(
        A, B, [&](const Node &X, const Node &Y) { return match(X, Y); });
  }
  bool matchData(VarId A, VarId B);
  bool matchControl(VarId A, const ExprRef &B);

  Space &In;
  const Model &Old;
  Model &New;
  const Unit &NewUnit;
  Copy &Result;
  /// The last expression proved equal to each control variable.
  std::map<VarId, ExprRef> Equal;
};

} // namespace

bool Matcher::matchData(VarId A, VarId B) {
  const std::vector<Variable> &Vars = In.F.Vars;
  if (New.Control.contains(B) || Vars[A].Ty != Vars[B].Ty ||
      (A != B && (Vars[A].Restrict || Vars[B].Restrict)))
    return false;
  Result.Names.emplace(A, B);
  return llvm::all_of(Result.Names, [&](const auto &Pair) {
    return (Pair.first == A) == (Pair.second == B);
  });
}

bool Matcher::matchControl(VarId A, const ExprRef &B) {
  if (Equal.contains(A) && sameExpr(Equal[A], B))
    return true;
  Equal[A] = B;
  isl::Map Wanted =
      Result.ToOld.then(In.variable(A, Old.Units[Result.Of].Where).graph());
  isl::Map Got = In.value(B, NewUnit.Where, New.Wrong).graph();
  return In.covers(Got, Wanted);
}

bool Matcher::match(const ExprRef &A, const ExprRef &B) {
  if (A->Ty != B->Ty)
    return false;
  if (A->Kind == Op::Var)
    return Old.Control.contains(A->Var)
               ? matchControl(A->Var, B)
               : B->Kind == Op::Var && matchData(A->Var, B->Var);
  return sameExpr(withArgs(A, B->Args), B) && matchAll(A->Args, B->Args);
}

bool Matcher::match(const StmtRef &A, const StmtRef &B) {
  if (A->Var.has_value() != B->Var.has_value() ||
      (A->Var && !matchData(*A->Var, *B->Var)))
    return false;
  Stmt Head = *A;
  Head.Var = B->Var;
  Head.Args = B->Args;
  Head.Kids = B->Kids;
  return sameStmt(make(std::move(Head)), B) && matchAll(A->Args, B->Args) &&
         matchAll(A->Kids, B->Kids);
}

/// Any function will do, since the caller checks what it maps to what.
static isl::Map claimedTimes(Space &In, const Unit &Old, const Unit &New,
                             const InstanceMap &Claim) {
  if (Claim.Counters.size() != Old.Counters.size())
    return {};
  std::vector<isl::Aff> Values;
  for (const ExprRef &Counter : Claim.Counters) {
    if (!Counter || llvm::errorToBool(checkWellFormed(Counter, In.F)))
      return {};
    isl::Set Ignored = In.Isl.nowhere();
    Values.push_back(In.value(
        Counter, {New.Where.Reach, New.Where.Values, /*Guessing=*/true},
        Ignored));
  }
  return isl::Map::tuple(New.Where.Reach, Values)
      .then(isl::Map::tuple(Old.Where.Reach, Old.Counters).reversed());
}

static bool isBijection(Space &In, const Model &Old, const Model &New,
                        llvm::ArrayRef<Copy> Copies) {
  std::vector<isl::Set> Done(Old.Units.size(), In.Isl.nowhere());
  for (auto [Run, Pair] : llvm::zip(New.Units, Copies)) {
    isl::Set Image = Pair.ToOld.range();
    if (!In.covers(Pair.ToOld.domain(), Run.Where.Reach) ||
        !Pair.ToOld.isInjective() || !In.never(Done[Pair.Of] & Image))
      return false;
    Done[Pair.Of] = Done[Pair.Of] | Image;
  }
  return llvm::all_of(llvm::zip(Old.Units, Done), [&](const auto &Pair) {
    const auto &[Run, Image] = Pair;
    return In.covers(Image, Run.Where.Reach);
  });
}

llvm::Expected<std::vector<Copy>>
pairUnits(Space &In, const Model &Old, Model &New,
          llvm::ArrayRef<InstanceMap> Claims) {
  std::vector<Copy> Copies;
  for (const Unit &Run : New.Units) {
    const auto *Claim = llvm::find_if(
        Claims, [&](const InstanceMap &C) { return C.New == Run.Position; });
    auto Source = llvm::find_if(Old.Units, [&](const Unit &U) {
      return Claim != Claims.end() && U.Position == Claim->Old;
    });
    if (Source == Old.Units.end())
      return llvm::createStringError("a new statement has no original");
    Copy Pair{size_t(Source - Old.Units.begin()),
              claimedTimes(In, *Source, Run, *Claim),
              {}};
    if (!Pair.ToOld ||
        !Matcher(In, Old, New, Run, Pair).match(Source->Code, Run.Code))
      return llvm::createStringError("a statement differs from its original");
    Copies.push_back(std::move(Pair));
  }
  if (!isBijection(In, Old, New, Copies))
    return llvm::createStringError("an iteration is lost, added or repeated");
  return Copies;
}

} // namespace loopcert::nests
