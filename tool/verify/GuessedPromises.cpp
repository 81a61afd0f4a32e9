#include "tool/verify/GuessedPromises.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Text.h"
#include "semantics/cminor/Walk.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetOperations.h"

#include <map>
#include <set>

namespace loopcert {
namespace {

/// A load, a store or an event, apart from its promise.
struct Use {
  /// All that a pass leaves as it is.
  std::string Kind;
  ExprRef Address;
};
using Respelling = llvm::function_ref<std::string(const Use &, const Access &)>;

std::string kindOf(Type Ty, const Access &Mem) {
  return toText(Ty) + " " + std::to_string(Mem.Align) + " " + Mem.Tag;
}

ExprRef respell(const ExprRef &E, Respelling Promise) {
  if (E->Args.empty())
    return E;
  Expr Copy = *E;
  for (ExprRef &Arg : Copy.Args)
    Arg = respell(Arg, Promise);
  if (E->Kind == Op::Load)
    Copy.Mem.Promise = Promise({kindOf(E->Ty, E->Mem), Copy.Args[0]}, E->Mem);
  return make(std::move(Copy));
}

/// Leaves each statement for which \p Known gives one to that.
StmtRef respell(const StmtRef &S, Respelling Promise,
                llvm::function_ref<StmtRef(const StmtRef &)> Known = nullptr) {
  if (StmtRef Same = Known ? Known(S) : nullptr)
    return Same;
  Stmt Copy = *S;
  for (ExprRef &Arg : Copy.Args)
    Arg = respell(Arg, Promise);
  if (S->Kind == StmtKind::Store)
    Copy.Mem.Promise =
        Promise({kindOf(S->Args[1]->Ty, S->Mem), Copy.Args[0]}, S->Mem);
  if (S->Kind == StmtKind::Call && S->Name != "call" && !S->Args.empty())
    Copy.Mem.Promise = Promise({S->Name, Copy.Args[0]}, S->Mem);
  for (StmtRef &Kid : Copy.Kids)
    Kid = respell(Kid, Promise, Known);
  return make(std::move(Copy));
}

/// The ways to an address, by variables, loads and members. Passes change the
/// subscripts along them, and put variables for their first parts.
class Routes {
public:
  explicit Routes(const StmtRef &Code) {
    forEachStmt(Code, [&](const StmtRef &S) {
      if (S->Kind == StmtKind::Assign && S->Args[0]->Ty.isPtr())
        Values[*S->Var].push_back(S->Args[0]);
    });
  }

  std::set<std::string> to(const ExprRef &Address) {
    std::set<std::string> Found;
    std::set<VarId> Seen;
    follow(*Address, "", Seen, Found);
    return Found;
  }

private:
  void follow(const Expr &E, const std::string &Rest, std::set<VarId> &Seen,
              std::set<std::string> &Found) {
    if (E.Kind == Op::PtrAdd || E.Kind == Op::Cast) {
      bool IsMember = E.Args.size() == 2 && E.Args[1]->Kind == Op::Const;
      follow(*E.Args[0],
             IsMember
                 ? "." + std::to_string(E.Args[1]->Value.getLimitedValue()) +
                       Rest
                 : Rest,
             Seen, Found);
    } else if (E.Kind == Op::Load) {
      follow(*E.Args[0], "*" + Rest, Seen, Found);
    } else if (E.Kind == Op::Select) {
      follow(*E.Args[1], Rest, Seen, Found);
      follow(*E.Args[2], Rest, Seen, Found);
    } else if (E.Kind == Op::Var) {
      Found.insert(std::to_string(E.Var) + Rest);
      if (Seen.insert(E.Var).second)
        for (const ExprRef &Value : Values[E.Var])
          follow(*Value, Rest, Seen, Found);
    } else {
      Found.insert("&" + (E.Obj ? E.Obj->Name : "") + Rest);
    }
  }

  std::map<VarId, std::vector<ExprRef>> Values;
};

class Guesser {
public:
  Guesser(const StmtRef &Previous, const StmtRef &Result)
      : New(makeSeq({Previous, Result})) {
    Routes Old(Previous);
    respell(Previous, [&](const Use &Made, const Access &Mem) {
      Earlier[Made.Kind].push_back(
          {Made.Address, Old.to(Made.Address), Mem.Promise});
      return Mem.Promise;
    });
  }

  std::string operator()(const Use &Made, const Access &) {
    std::set<std::string> Ways = New.to(Made.Address);
    std::vector<const Model *> Closest;
    std::tuple<bool, size_t, ptrdiff_t> Best;
    for (const Model &Other : Earlier[Made.Kind]) {
      size_t Shared = llvm::set_intersection(Ways, Other.Ways).size();
      std::tuple<bool, size_t, ptrdiff_t> Likeness(
          sameExpr(Made.Address, Other.Address), Shared,
          -ptrdiff_t(Other.Ways.size() - Shared));
      if (Closest.empty() || Likeness > Best) {
        Closest.clear();
        Best = Likeness;
      }
      if (Likeness == Best)
        Closest.push_back(&Other);
    }
    // Copies of a body make its accesses in the same order.
    return Closest.empty()
               ? ""
               : Closest[Turns[Closest]++ % Closest.size()]->Promise;
  }

private:
  struct Model {
    ExprRef Address;
    std::set<std::string> Ways;
    std::string Promise;
  };
  Routes New;
  std::map<std::string, std::vector<Model>> Earlier;
  std::map<std::vector<const Model *>, size_t> Turns;
};

} // namespace

StmtRef withGuessedPromises(const StmtRef &Result, const StmtRef &Previous,
                            const StmtRef &Original) {
  bool MakesAny = false;
  auto Forget = [&](const Use &, const Access &Mem) {
    MakesAny |= !Mem.Promise.empty();
    return std::string();
  };
  respell(Result, Forget);
  if (MakesAny)
    return Result;
  // A run-time test chooses between these two, which must be exact.
  StmtRef BarePrevious = respell(Previous, Forget),
          BareOriginal = respell(Original, Forget);
  Guesser Guess(Previous, Result);
  return respell(Result, Guess, [&](const StmtRef &S) {
    return sameStmt(S, BarePrevious)   ? Previous
           : sameStmt(S, BareOriginal) ? Original
                                       : nullptr;
  });
}

} // namespace loopcert
