#include "tool/engine/Reliance.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

using Pins = std::vector<const Pin *>;

/// Each costs a proof. Past this many, a rewrite is taken to rely on all.
static constexpr size_t MaxPinsTried = 12;

static bool has(const Pins &List, const Pin &Wanted) {
  return llvm::any_of(List, [&](const Pin *Listed) {
    return Listed->Condition == Wanted.Condition;
  });
}

static void add(Pins &List, const Pins &More) {
  for (const Pin *Next : More)
    if (!has(List, *Next))
      List.push_back(Next);
}

static Pins pinsIn(const StmtRef &Code, std::optional<Pin::Kind> What) {
  Pins Found;
  auto Add = [&](const Origin *From) {
    if (From)
      for (const Pin &Next : From->Pins)
        if (!What || Next.What == *What)
          add(Found, {&Next});
  };
  forEachExpr(Code, [&](const ExprRef &E) { Add(E->Source.From); });
  forEachStmt(Code, [&](const StmtRef &S) { Add(S->Source.From); });
  return Found;
}

Pins pinsIn(const StmtRef &Code) { return pinsIn(Code, std::nullopt); }

namespace {

/// A function with a new first parameter in place of each of some constants.
class Generalization {
public:
  Generalization(const Function &Stage, const Pins &Unknown)
      : Unknown(Unknown), F(Stage) {
    forEachExpr(Stage.Body, [&](const ExprRef &E) {
      if (std::string Name = nameOf(*E);
          !Name.empty() && Ids.try_emplace(Name, Ids.size()).second)
        F.Vars.insert(F.Vars.begin() + Ids.size() - 1, {Name, E->Ty});
    });
    F.ParamCount += Ids.size();
    F.Body = map(Stage.Body, false);
  }

  const Function &function() const { return F; }

  bool proves(const Chain &Taken, const Assumptions &Allowed,
              Solver &Smt) const {
    FunctionProof Proof(F, Allowed, Smt);
    Site Place = llvm::cantFail(Proof.open(Taken.Place));
    return llvm::all_of(Taken.Steps, [&](const Step &Next) {
      return Place
          .advance({Next.Pass, map(Next.Result, false), map(Next.How),
                    map(Next.Supposes)})
          .Proved;
    });
  }

private:
  /// Of the parameter that stands for \p E; empty if none does.
  std::string nameOf(const Expr &E) const {
    std::string Name;
    bool IsUnknown = false;
    if (E.Source.From && (E.Ty.isInt() || E.Ty.isFloat() || E.Ty.isPtr()))
      for (const Pin &Next : E.Source.From->Pins)
        if (Next.What == Pin::Kind::Value) {
          Name += "$" + Next.Condition;
          IsUnknown |= has(Unknown, Next);
        }
    return IsUnknown ? Name + "." + std::to_string(E.Ty.Bits) +
                           (E.Ty.isFloat() ? "f"
                            : E.Ty.Signed  ? ""
                                           : "u")
                     : "";
  }

  /// A part that is lifted out of a macro is printed as a number.
  static bool isSpelled(const Provenance &Source, bool InText) {
    return (Source.From && Source.From->Exact) || (InText && !Source.For);
  }

  ExprRef map(const ExprRef &E, bool InText) const {
    InText = isSpelled(E->Source, InText);
    if (auto Found = Ids.find(nameOf(*E)); InText && Found != Ids.end())
      return makeVar(E->Ty, Found->second);
    Expr Copy = *E;
    if (Copy.Kind == Op::Var)
      Copy.Var += Ids.size();
    for (ExprRef &Arg : Copy.Args)
      Arg = map(Arg, InText);
    return make(std::move(Copy));
  }

  StmtRef map(const StmtRef &S, bool InText) const {
    InText = isSpelled(S->Source, InText);
    Stmt Copy = *S;
    if (Copy.Var)
      *Copy.Var += Ids.size();
    for (ExprRef &Arg : Copy.Args)
      Arg = map(Arg, InText);
    for (StmtRef &Kid : Copy.Kids)
      Kid = map(Kid, InText);
    return make(std::move(Copy));
  }

  Premise map(Premise Given) const {
    for (ExprRef &Test : Given.Holds)
      Test = map(Test, false);
    for (auto &[First, Second] : Given.Apart)
      std::tie(First, Second) =
          std::pair(map(First, false), map(Second, false));
    for (auto &[Var, Value] : Given.Definitions) {
      Var += Ids.size();
      Value = map(Value, false);
    }
    return Given;
  }

  Witness map(Witness How) const {
    for (LoopPair &Pair : How.Loops)
      for (CellClaim &Cell : Pair.Cells) {
        Cell.Var += Ids.size();
        Cell.Address = map(Cell.Address, true);
      }
    for (LoopPair &Pair : How.Loops)
      for (auto &[Var, Value, IsNew] : Pair.Values) {
        Var += Ids.size();
        Value = map(Value, true);
      }
    for (InlinedCall &Call : How.Calls)
      for (VarId &Var : Call.Variables)
        Var += Ids.size();
    for (InstanceMap &Instance : How.Instances)
      for (ExprRef &Counter : Instance.Counters)
        Counter = map(Counter, true);
    return How;
  }

  const Pins &Unknown;
  Function F;
  std::map<std::string, VarId> Ids;
};

} // namespace

static size_t countConstants(const Context &Around) {
  return llvm::count_if(Around.Inputs, [](const auto &Entry) {
    return Entry.second.Constant.has_value();
  });
}

/// Cminor has no node for these, so no proof can tell whether they matter.
static Pins implicitPins(const Function &F, const StmtRef &Old,
                         const Chain &Taken) {
  Pins Found = pinsIn(Old, Pin::Kind::Choice);
  for (const Step &Next : Taken.Steps) {
    if (Next.Pass == "loop-unroll") {
      add(Found, pinsIn(Old, Pin::Kind::Label));
      add(Found, pinsIn(Old, Pin::Kind::IntegerType));
    }
    if (Next.Pass == "loop-reduce" || Next.Pass == "loop-version")
      add(Found, pinsIn(Old, Pin::Kind::Length));
    for (VarId Var : assignedVariables(Next.Result))
      if (!F.Vars[Var].Declarator.empty())
        for (Pin::Kind What : {Pin::Kind::IntegerType, Pin::Kind::FloatType})
          add(Found, pinsIn(Old, What));
  }
  return Found;
}

namespace {

/// The function before one round.
class Stage {
public:
  Stage(const Function &F, const Assumptions &Allowed, Solver &Smt)
      : F(F), Allowed(Allowed), Smt(Smt), All(pinsIn(F.Body, Pin::Kind::Value)),
        General(F, All) {}

  Pins reliedOnBy(const Chain &Taken) {
    StmtRef Old = stmtAt(F.Body, Taken.Place);
    Pins Needed = implicitPins(F, Old, Taken);
    Pins Suspects = pinsIn(Old, Pin::Kind::Value);
    if (!All.empty() && losesConstants(Taken.Place))
      add(Suspects, All);
    if (Suspects.empty() || General.proves(Taken, Allowed, Smt))
      return Needed;
    Pins Free;
    for (const Pin *Next : Suspects) {
      Free.push_back(Next);
      if (Suspects.size() > MaxPinsTried || Free.size() == Suspects.size() ||
          !Generalization(F, Free).proves(Taken, Allowed, Smt)) {
        Free.pop_back();
        add(Needed, {Next});
      }
    }
    return Needed;
  }

private:
  bool losesConstants(const Path &Place) {
    if (!Facts) {
      Facts.emplace(F);
      GeneralFacts.emplace(General.function());
    }
    return countConstants(Facts->contextAt(Place)) >
           countConstants(GeneralFacts->contextAt(Place));
  }

  const Function &F;
  const Assumptions &Allowed;
  Solver &Smt;
  Pins All;
  Generalization General;
  std::optional<FunctionFacts> Facts, GeneralFacts;
};

/// By place in the original function.
using Changes = std::map<Path, Pins>;

} // namespace

static bool holds(const Path &Outer, const Path &Inner) {
  return llvm::ArrayRef(Inner).take_front(Outer.size()).equals(Outer);
}

/// Keeps only the outermost places, which no round has moved.
static void record(Changes &All, const Path &Place, Pins Needed) {
  for (auto &[Outer, Known] : All)
    if (holds(Outer, Place))
      return add(Known, Needed);
  for (auto Inner = All.lower_bound(Place);
       Inner != All.end() && holds(Place, Inner->first);
       Inner = All.erase(Inner))
    add(Needed, Inner->second);
  All[Place] = std::move(Needed);
}

/// Whether each change is right with or without the others. It is if none reads
/// on entry a variable that another assigns.
static bool areIndependent(const Function &Original, const Changes &All) {
  FunctionFacts Facts(Original);
  for (const auto &[Place, Needed] : All) {
    StmtRef Old = stmtAt(Original.Body, Place);
    if (!Old->Source.From || loopsOf(Old).empty())
      return false;
    Context Around = Facts.contextAt(Place);
    for (const auto &[Other, OtherNeeds] : All)
      if (Other != Place && !(Needed.empty() && OtherNeeds.empty()))
        for (VarId Var : assignedVariables(stmtAt(Original.Body, Other)))
          if (Around.Inputs.contains(Var))
            return false;
  }
  return true;
}

std::vector<Reliance> findReliance(const Function &Original,
                                   const FunctionProof &Proof, Solver &Smt) {
  if (pinsIn(Original.Body).empty())
    return {};
  Function Current = Proof.function();
  Current.Body = Original.Body;
  Changes All;
  for (const Round &Chains : Proof.rounds()) {
    Stage Before(Current, Proof.allowed(), Smt);
    std::vector<std::pair<Path, StmtRef>> Results;
    for (const Chain &Taken : Chains) {
      record(All, Taken.Place, Before.reliedOnBy(Taken));
      Results.emplace_back(Taken.Place, Taken.Steps.back().Result);
    }
    Current.Body = replaceAt(Current.Body, std::move(Results));
  }

  std::vector<Reliance> Each;
  Reliance Joint{0, ~0U};
  for (const auto &[Place, Needed] : All) {
    add(Joint.Pins, Needed);
    if (const Origin *Text = stmtAt(Original.Body, Place)->Source.From;
        Text && !Needed.empty())
      Each.push_back({Text->Begin, Text->End, Needed});
  }
  if (Joint.Pins.empty())
    return {};
  return areIndependent(Original, All) ? Each : std::vector{Joint};
}

} // namespace loopcert
