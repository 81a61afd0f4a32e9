#include "semantics/proof/AccessOrder.h"

#include "semantics/cminor/Promise.h"

namespace loopcert {

using Accesses = llvm::ArrayRef<MadeAccess>;

/// How many old pairs, whose pointers only the solver can match, it is shown.
static constexpr unsigned InexactMatches = 16;

static bool saysAllThat(const MadeAccess &Strong, const MadeAccess &Weak) {
  return promise::implies(Strong.Promise, Weak.Promise) &&
         (Weak.At.Tag.empty() || Weak.At.Tag == Strong.At.Tag);
}

/// When one of \p Others that \p Fits is the access \p Made, with the same
/// value.
static Term whenRepeated(Prover &P, const MadeAccess &Made, Accesses Others,
                         llvm::function_ref<bool(const MadeAccess &)> Fits) {
  Term When = P.T.truth(false);
  for (const MadeAccess &Other : Others)
    if (Other.At.Pointer == Made.At.Pointer && Other.Stores == Made.Stores &&
        Fits(Other) &&
        P.M.seenBy(Other.Mem, Other.At) == P.M.seenBy(Made.Mem, Made.At))
      When = P.T.either(When, Other.When);
  return When;
}

/// Where the old code reaches one cell in two ways, the right that the bolder
/// one gives must not serve to respell the other.
static void keepSpellings(Prover &P, Accesses Old, size_t Ahead, Accesses New,
                          std::vector<Claim> &Goals) {
  Terms &T = P.T;
  using Spelling = std::pair<llvm::StringRef, llvm::StringRef>;
  llvm::DenseMap<std::pair<Term, unsigned>,
                 std::map<Spelling, std::vector<const MadeAccess *>>>
      Alike;
  auto KeyOf = [](const MadeAccess &A) {
    return std::pair(Terms::baseOf(A.At.Pointer), A.At.Ty.bytes());
  };
  for (const MadeAccess &A : Old)
    Alike[KeyOf(A)][{A.Promise, A.At.Tag}].push_back(&A);

  for (const MadeAccess &Bold : New) {
    Term Repeats = nullptr;
    for (const auto &Group : llvm::make_second_range(Alike[KeyOf(Bold)])) {
      if (saysAllThat(*Group[0], Bold))
        continue;
      // Paths through different members meet only where that is plain to see.
      bool IsWeaker = saysAllThat(Bold, *Group[0]) ||
                      promise::hasPart(Group[0]->Promise, promise::AnyType);
      for (const MadeAccess *Wary : Group) {
        Term Meet = IsWeaker ? T.same(Wary->At.Pointer, Bold.At.Pointer)
                             : T.truth(Wary->At.Pointer == Bold.At.Pointer);
        if (Meet == T.truth(false))
          continue;
        if (!Repeats)
          Repeats = whenRepeated(P, Bold, Old, [&](const MadeAccess &Twin) {
            return saysAllThat(Twin, Bold);
          });
        Term Kept = Repeats;
        if (Wary->Stores && Bold.Stores && Wary < Old.end() - Ahead)
          Kept = T.both(
              Kept, whenRepeated(P, *Wary, New, [&](const MadeAccess &Twin) {
                return saysAllThat(*Wary, Twin);
              }));
        Term When = T.both(Bold.When, Wary->When);
        if (T.implies(When, Kept) == T.truth(true))
          continue;
        Goals.push_back(
            {When, T.implies(Meet, Kept),
             "the new code may spell an access so that it promises more"});
      }
    }
  }
}

namespace {
/// A load that takes the word of the tags about an earlier Store or Known.
struct Trust {
  Term Write;
  const MadeAccess *Load;
  Term When;
  /// The write is a part of the invariant.
  bool IsInvariant;

  auto key() const {
    return std::tuple(Write->Args[1], Write->Name, Load->At.Pointer,
                      Load->At.Tag, Load->Trace,
                      IsInvariant ? Write->Args[2] : nullptr);
  }
};
} // namespace

static std::vector<Trust> trustsOf(Prover &P, Term Start, Accesses Made) {
  Terms &T = P.T;
  std::vector<Trust> All;
  for (const MadeAccess &Load : Made) {
    if (Load.Stores || Load.At.Tag.empty())
      continue;
    Term Sees = Load.When;
    for (const MadeAccess &Store :
         llvm::reverse(Made.take_front(&Load - Made.data()))) {
      if (!Store.Stores)
        continue;
      if (Store.At.Pointer == Load.At.Pointer &&
          Store.At.Ty.bytes() == Load.At.Ty.bytes())
        Sees = T.both(Sees, T.negate(Store.When));
      else if (P.M.trustsTags(Store.Mem, Load.At))
        All.push_back({Store.Mem, &Load, T.both(Sees, Store.When), false});
    }
    for (Term Write = Start;
         Write->Kind == Form::Store || Write->Kind == Form::Known;
         Write = Write->Args[0]) {
      if (P.M.trustsTags(Write, Load.At))
        All.push_back({Write, &Load, Sees, true});
      if (Write->Args[1] == Load.At.Pointer && Write->Ty == Load.At.Ty)
        break;
    }
  }
  return All;
}

/// When \p Old shows what \p New needs, if their pointers are equal.
static Term whenMatched(Prover &P, const Trust &Old, const Trust &New) {
  Terms &T = P.T;
  Term Holds = T.both(Old.When, P.Equal(Old.Load->Trace, New.Load->Trace));
  Holds = T.both(Holds, T.same(Old.Write->Args[1], New.Write->Args[1]));
  Holds = T.both(Holds, T.same(Old.Load->At.Pointer, New.Load->At.Pointer));
  return Old.IsInvariant
             ? T.both(Holds, P.Equal(Old.Write->Args[2], New.Write->Args[2]))
             : Holds;
}

static bool mayMatch(const Trust &Old, const Trust &New) {
  return Old.Write->Kind == New.Write->Kind && Old.Write->Ty == New.Write->Ty &&
         Old.Write->Name == New.Write->Name &&
         Old.Load->At.Tag == New.Load->At.Tag &&
         Terms::baseOf(Old.Write->Args[1]) ==
             Terms::baseOf(New.Write->Args[1]) &&
         Terms::baseOf(Old.Load->At.Pointer) ==
             Terms::baseOf(New.Load->At.Pointer);
}

/// Types keep a load apart from a store only if the old code makes that load
/// after that store. The other way round, the store may reuse the bytes.
static void keepLoadsBeforeStores(Prover &P, const Joint &Start, Accesses Old,
                                  Accesses New, std::vector<Claim> &Goals) {
  Terms &T = P.T;
  std::vector<Trust> Needed = trustsOf(P, Start.Sides[NewSide].Mem, New);
  if (Needed.empty())
    return;
  std::vector<Trust> Shown = trustsOf(P, Start.Sides[OldSide].Mem, Old);
  std::map<decltype(Shown[0].key()), Term> Exact;
  for (const Trust &Each : Shown) {
    Term &When = Exact.try_emplace(Each.key(), T.truth(false)).first->second;
    When = T.either(When, Each.When);
  }
  for (const Trust &Each : Needed) {
    auto Found = Exact.find(Each.key());
    Term Holds = Found == Exact.end() ? T.truth(false) : Found->second;
    unsigned Budget = InexactMatches;
    for (const Trust &Other : Shown) {
      if (Budget == 0 || T.implies(Each.When, Holds) == T.truth(true))
        break;
      if (!mayMatch(Other, Each))
        continue;
      Term Matched = whenMatched(P, Other, Each);
      Budget -= Matched != T.truth(false);
      Holds = T.either(Holds, Matched);
    }
    Goals.push_back({Each.When, Holds,
                     "the new code may load after a store of another type, "
                     "where the old does not"});
  }
}

std::vector<Claim> compareAccesses(Prover &P, const Joint &Start, Accesses Old,
                                   size_t Ahead, Accesses New) {
  std::vector<Claim> Goals;
  keepSpellings(P, Old, Ahead, New, Goals);
  if (P.M.assumes(assumption::StrictAliasing))
    keepLoadsBeforeStores(P, Start, Old, New, Goals);
  return Goals;
}

} // namespace loopcert
