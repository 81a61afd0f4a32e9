#include "semantics/proof/InvariantSearch.h"

namespace loopcert {

/// Older conditions and facts are forgotten, so that cost stays linear.
static constexpr size_t RememberedConditions = 64, RememberedFacts = 192;

static constexpr unsigned StepGuesses = 4, LimitGuesses = 4;

InvariantSearch::InvariantSearch(Prover &P, unsigned Rank,
                                 std::vector<Place> Places, LoopPair Hints)
    : P(P), T(P.T), EntryScope(2 * Rank), LoopScope(2 * Rank + 1),
      Hints(std::move(Hints)), Shapes(Places.size()) {
  Current.Places = std::move(Places);
  unsigned Bits = this->Hints.TripBits;
  Current.Iterations =
      T.bounded("laps", LoopScope, Number(0),
                Bits ? std::optional(powerOfTwo(Bits)) : std::nullopt);
}

void InvariantSearch::restart() {
  Disturbed.clear();
  Current.Bound = T.truth(true);
  TriedBound = false;
}

void InvariantSearch::forgetContext() {
  Blind = true;
  for (auto [Part, S] : llvm::zip(Current.Places, Shapes))
    if (Part.What != Place::IsSet) {
      S.Changes = Shape::Free;
      S.Roams = true;
    }
}

/// A new symbol for a place whose contents are of the kind of \p Like.
Term InvariantSearch::symbolFor(unsigned Index, Term Like, bool KeepsBase,
                                bool OnEntry) {
  const Place &Part = Current.Places[Index];
  bool IsOffset = KeepsBase && Like->Is == Sort::Ptr;
  Type Ty = Part.What == Place::Value && !IsOffset ? Part.Declared->Ty : Type();
  Term Symbol =
      T.symbol(IsOffset ? Sort::Int : Like->Is, Ty, std::to_string(Index),
               OnEntry ? EntryScope : LoopScope);
  Current.Bindings.push_back({Symbol, Part, IsOffset, OnEntry});
  return IsOffset ? T.advance(Terms::baseOf(Like), Symbol) : Symbol;
}

/// Tells apart the places that cannot share a symbol.
static unsigned kindOf(const Place &Part) {
  if (Part.What != Place::Value)
    return Part.What;
  Type Ty = Part.Declared->Ty;
  return ((Ty.Bits * 8 + Ty.Kind) * 2 + Ty.Signed) * 4;
}

/// What each place holds on entry, whichever way it is entered.
std::vector<Term> InvariantSearch::joinEntries(Arrivals Entries) {
  std::vector<Term> Joined;
  std::map<std::vector<unsigned>, Term> Symbols;
  for (unsigned I = 0; I < Shapes.size(); ++I) {
    const Place &Part = Current.Places[I];
    Term First = Part.readFrom(*Entries[0], T);
    std::vector<unsigned> Key = {kindOf(Part)};
    bool Agree = true, ShareBase = true;
    for (const Joint *Entry : Entries) {
      Term Value = Part.readFrom(*Entry, T);
      Agree &= Value == First;
      ShareBase &= Terms::baseOf(Value) == Terms::baseOf(First);
      Key.push_back(Value->Id);
    }
    if (!Agree && !Symbols.count(Key))
      Symbols[Key] = symbolFor(I, First, ShareBase, true);
    Joined.push_back(Agree ? First : Symbols[Key]);
  }
  return Joined;
}

Term InvariantSearch::advanced(unsigned Index, Term Amount) {
  Term Value = Proposed[Index];
  if (Value->Is == Sort::Ptr)
    return T.advance(Value, Amount);
  Value = T.add(Value, Amount);
  return Shapes[Index].Changes == Shape::Wrapped
             ? T.wrap(Value, Current.Places[Index].Declared->Ty)
             : Value;
}

void InvariantSearch::publish(const Place &Part, Term Value) {
  State &Now = Current.At.Sides[Part.Of];
  if (Part.What == Place::Value)
    Now.Vars[Part.Var].Value = Value;
  else if (Part.What == Place::IsSet)
    Now.Vars[Part.Var].IsSet = Value;
  else
    for (State &Each : Current.At.Sides)
      Each.*Part.member() = Value;
}

void InvariantSearch::proposeValues(Arrivals Entries) {
  Proposed = joinEntries(Entries);
  std::map<std::tuple<unsigned, unsigned, unsigned, bool>, Term> Symbols;
  for (unsigned I = 0; I < Shapes.size(); ++I) {
    const Shape &S = Shapes[I];
    Term &Value = Proposed[I];
    if (S.Changes == Shape::Stepped || S.Changes == Shape::Wrapped) {
      Value = advanced(I, T.multiply(S.Step, Current.Iterations));
    } else if (S.Changes == Shape::Free) {
      Term &Symbol =
          Symbols[{kindOf(Current.Places[I]), S.Class, Value->Id, S.Roams}];
      if (!Symbol)
        Symbol = symbolFor(I, Value, !S.Roams, false);
      Value = Symbol;
    }
    publish(Current.Places[I], Value);
  }
}

void InvariantSearch::proposeClaimedValues() {
  for (const ValueClaim &Claimed : Hints.Values)
    for (auto [Part, S, Value] : llvm::zip(Current.Places, Shapes, Proposed)) {
      if (Part.What != Place::Value || (Part.Of == NewSide) != Claimed.IsNew ||
          Part.Var != Claimed.Var)
        continue;
      Demands Ignored;
      S.Changes = Shape::Claimed;
      Value = Evaluator(P, Current.At.Sides[NewSide], T.truth(true), Ignored)
                  .value(*Claimed.Value, T.truth(true));
      publish(Part, Value);
    }
}

/// The facts of \p Entry that hold outright, newest last.
static std::vector<Term> certainFacts(const Joint &Entry, Terms &T) {
  Term Reached = T.both(Entry.Given.Path, Entry.alive());
  std::vector<Term> Certain;
  for (auto [When, Holds] : Entry.Given.facts())
    if (T.both(Reached, When) == Reached)
      Certain.push_back(Holds);
  return Certain;
}

void InvariantSearch::proposeFacts(Arrivals Entries) {
  Term Path = T.truth(false);
  for (const Joint *Entry : Entries)
    Path = T.either(Path, Entry->Given.Path);
  if (std::vector<Term> Tested = Terms::subjectsOf(Path);
      Tested.size() > RememberedConditions)
    Path = T.project(Path, [&](Term Subject) {
      return Subject->Rank > Tested[RememberedConditions]->Rank;
    });
  Current.At.Given.Path = T.both(Path, Current.Bound);
  if (P.Level == Effort::Syntactic)
    return;

  std::vector<Term> Shared = certainFacts(*Entries[0], T);
  for (const Joint *Entry : Entries.drop_front()) {
    std::vector<Term> Certain = certainFacts(*Entry, T);
    llvm::DenseSet<Term> Present(Certain.begin(), Certain.end());
    llvm::erase_if(Shared, [&](Term Fact) { return !Present.count(Fact); });
  }
  for (Term Fact : llvm::ArrayRef(Shared).take_back(RememberedFacts))
    Current.At.Given.add(T.truth(true), Fact);
}

void InvariantSearch::holdInMemory(const Cell &Where, Term Value) {
  Current.Cells.emplace_back(Where, Value);
  for (State &Now : Current.At.Sides)
    Now.Mem = P.M.known(Now.Mem, Where, Value);
}

/// Guesses that the cells read on the way here keep their values.
void InvariantSearch::proposeCells(Arrivals Entries) {
  Current.At.Loaded = Entries[0]->Loaded;
  if (P.Level == Effort::Syntactic ||
      Current.At.Sides[NewSide].Mem->Scope < EntryScope)
    return;
  for (const Cell &Where : Entries[0]->Loaded) {
    auto HeldAt = [&](const Joint *Entry) {
      return P.M.load(Entry->Sides[NewSide].Mem, Where);
    };
    Term Value = HeldAt(Entries[0]);
    if (!llvm::is_contained(Disturbed, Where) &&
        llvm::all_of(Entries, [&](const Joint *Entry) {
          return HeldAt(Entry) == Value;
        }))
      holdInMemory(Where, Value);
  }
}

void InvariantSearch::proposeClaims() {
  std::vector<std::pair<Cell, Term>> Deferred;
  const State &New = Current.At.Sides[NewSide];
  for (const CellClaim &Claimed : Hints.Cells) {
    auto Held = New.Vars.find(Claimed.Var);
    if (Held == New.Vars.end())
      continue;
    Demands Ignored;
    Term Pointer = Evaluator(P, New, T.truth(true), Ignored)
                       .value(*Claimed.Address, T.truth(true));
    auto Declared = llvm::find_if(Current.Places, [&](const Place &Part) {
      return Part.Declared && Part.Of == NewSide && Part.Var == Claimed.Var;
    });
    Cell Where{Pointer, Declared->Declared->Ty, Claimed.Mem.Tag};
    if (Claimed.Deferred)
      Deferred.emplace_back(Where, Held->second.Value);
    else
      holdInMemory(Where, Held->second.Value);
  }
  Term &OldMemory = Current.At.Sides[OldSide].Mem;
  for (const auto &[Where, Value] : Deferred) {
    OldMemory = P.M.store(OldMemory, Where, Value);
    Current.Deferred.push_back(Where);
  }
}

const Invariant &InvariantSearch::propose(Arrivals Entries) {
  Current.At = {};
  Current.Bindings.clear();
  Current.Cells.clear();
  Current.Deferred.clear();
  Current.At.Given.Path = T.truth(true);
  for (State &Now : Current.At.Sides)
    Now.Alive = T.truth(true);
  proposeValues(Entries);
  proposeClaimedValues();
  if (!Blind) {
    proposeFacts(Entries);
    proposeCells(Entries);
  }
  GuessedCells = Current.Cells.size();
  proposeClaims();
  return Current;
}

/// What \p Return adds to a place, if that is the same in each iteration.
Term InvariantSearch::guessStep(unsigned Index, const Joint &Return) {
  const Place &Part = Current.Places[Index];
  Term Before = Proposed[Index], After = Part.readFrom(Return, T);
  Term Step = nullptr;
  if (Before->Is == Sort::Int) {
    Step =
        T.reduce(T.subtract(After, Before), powerOfTwo(Part.Declared->Ty.Bits));
  } else if (Before->Is == Sort::Ptr &&
             Terms::baseOf(Before) == Terms::baseOf(After)) {
    Term Start = T.offsetOf(Before);
    Step = T.subtract(T.offsetOf(After), Start);
  }
  return Step && Step->Scope < LoopScope ? Step : nullptr;
}

bool InvariantSearch::keepsShape(unsigned Index, const Joint &Return) {
  const Place &Part = Current.Places[Index];
  const Shape &S = Shapes[Index];
  Term Expected =
      S.Changes == Shape::Kept ? Proposed[Index] : advanced(Index, S.Step);
  Term Actual = Part.readFrom(Return, T);
  if (Actual == Expected)
    return true;
  Term When = Part.relevance(Return, T), Holds = P.Equal(Actual, Expected);
  // The solver is only worth asking whether a right step wraps around, and the
  // answer may depend on the bound.
  if (S.Changes == Shape::Stepped && guessStep(Index, Return) == S.Step)
    return (seeksBound() && !TriedBound) ||
           P.follows(Return.Given, When, Holds);
  return P.isEvident(Return.Given, When, Holds);
}

bool InvariantSearch::weakenSteps(Arrivals Returns) {
  bool Changed = false;
  for (unsigned I = 0; I < Shapes.size(); ++I) {
    Shape &S = Shapes[I];
    if (S.Changes == Shape::Free || S.Changes == Shape::Claimed)
      continue;
    const auto *Breaks = llvm::find_if(
        Returns, [&](const Joint *Return) { return !keepsShape(I, *Return); });
    if (Breaks == Returns.end())
      continue;
    Changed = true;
    Term Step = P.Level == Effort::Syntactic ? nullptr : guessStep(I, **Breaks);
    if (Step && Step != S.Step && ++S.Guesses <= StepGuesses)
      S.Changes = Shape::Stepped;
    else if (Step == S.Step && S.Changes == Shape::Stepped &&
             Proposed[I]->Is == Sort::Int && P.Level == Effort::Exhaustive)
      S.Changes = Shape::Wrapped;
    else
      S.Changes = Shape::Free;
    S.Step = Step;
  }
  return Changed;
}

bool InvariantSearch::weakenClasses(Arrivals Returns) {
  bool Changed = false;
  std::map<std::vector<unsigned>, unsigned> Classes;
  llvm::DenseMap<Term, unsigned> ClassOfSymbol;
  for (unsigned I = 0; I < Shapes.size(); ++I) {
    Shape &S = Shapes[I];
    if (S.Changes != Shape::Free)
      continue;
    std::vector<unsigned> Key = {kindOf(Current.Places[I]), Proposed[I]->Id};
    for (const Joint *Return : Returns) {
      Term Value = Current.Places[I].readFrom(*Return, T);
      Key.push_back(Value->Id);
      if (Value->Is == Sort::Ptr && !S.Roams &&
          Terms::baseOf(Value) != Terms::baseOf(Proposed[I]))
        S.Roams = Changed = true;
    }
    S.Class = Classes.try_emplace(Key, I).first->second;
    Changed |= ClassOfSymbol.try_emplace(Proposed[I], S.Class).first->second !=
               S.Class;
  }
  return Changed;
}

/// Whether one side has put \p Value by, or branched on it, so that the other
/// may have to find it in memory again.
bool InvariantSearch::isPutBy(Term Value) const {
  auto Holds = [&](Term Whole) {
    return Value->Kind == Form::Bits
               ? Whole == Value
               : anySubterm(Whole, [&](Term Part) { return Part == Value; });
  };
  llvm::DenseSet<Term> Held[2];
  for (auto [Part, Contents] : llvm::zip(Current.Places, Proposed))
    if (Part.What == Place::Value)
      Held[Part.Of].insert(Contents);
  for (Side Of : {OldSide, NewSide})
    for (Term Contents : Held[Of])
      if (!Held[1 - Of].contains(Contents) && Holds(Contents))
        return true;
  return Value->isNumber() || Holds(Current.At.Given.Path);
}

bool InvariantSearch::weakenCells(Arrivals Returns) {
  size_t Before = Disturbed.size();
  for (const std::pair<Cell, Term> &Guess :
       llvm::ArrayRef(Current.Cells).take_front(GuessedCells)) {
    bool IsWorthAsking = !P.HasRanges && (P.Level == Effort::Exhaustive ||
                                          isPutBy(Guess.second));
    auto Keeps = [&](const Joint *Return) {
      Term Held = P.M.load(Return->Sides[NewSide].Mem, Guess.first);
      Term Holds = P.Equal(Held, Guess.second);
      return IsWorthAsking && P.M.dependsOnlyOnIndices(
                                  Return->Sides[NewSide].Mem, Guess.first)
                 ? P.follows(Return->Given, Return->alive(), Holds)
                 : P.isEvident(Return->Given, Return->alive(), Holds);
    };
    if (!llvm::all_of(Returns, Keeps))
      Disturbed.push_back(Guess.first);
  }
  return Disturbed.size() != Before;
}

/// Whether \p Subject changes with the iteration count and with nothing else.
bool InvariantSearch::countsIterations(Term Subject) const {
  return Subject->Scope == LoopScope && !anySubterm(Subject, [&](Term Part) {
           return Part->Kind == Form::Symbol && Part->Scope == LoopScope &&
                  Part != Current.Iterations;
         });
}

Term InvariantSearch::atIteration(Term Iteration, Term Condition) {
  Instantiation Then(T, P.M);
  Then.bind(Current.Iterations, Iteration);
  return Then(Condition);
}

/// That \p Condition held in the previous iteration, if there was one.
Term InvariantSearch::heldBefore(Term Condition) {
  Term IsFirst = T.isZero(Current.Iterations);
  return T.either(
      IsFirst,
      atIteration(T.subtract(Current.Iterations, T.number(1)), Condition));
}

Term InvariantSearch::passedTests(Arrivals Returns) {
  Term Tests = T.truth(false);
  for (const Joint *Return : Returns)
    Tests = T.either(Tests, T.project(Return->Given.Path, [&](Term Subject) {
      return countsIterations(Subject);
    }));
  return heldBefore(Tests);
}

/// That the iterations so far fit in an array, so that a counter as wide as a
/// pointer has not wrapped.
Term InvariantSearch::guessExtent(const Joint &Return) {
  for (Term Fact : llvm::make_second_range(Return.Given.facts()))
    if (Fact->Kind == Form::Branch && Fact->Args[0]->Kind == Form::InBounds &&
        countsIterations(Fact))
      return heldBefore(T.both(Fact, atIteration(T.number(0), Fact)));
  return T.truth(true);
}

/// That a counter which starts short of a tested value never gets past it.
std::vector<Term> InvariantSearch::guessLimits(Arrivals Returns) {
  std::vector<Term> Tested = Terms::subjectsOf(Returns[0]->Given.Path), Guesses;
  auto IsTested = [&](Term Value) {
    return llvm::any_of(Tested, [&](Term Subject) {
      return Subject->Scope == LoopScope &&
             anySubterm(Subject, [&](Term Part) { return Part == Value; });
    });
  };

  for (auto [Counter, Moves] : llvm::zip(Proposed, Shapes)) {
    if (Moves.Changes != Shape::Stepped || !Moves.Step->isNumber() ||
        Counter->Is != Sort::Int)
      continue;
    for (auto [Limit, Stays] : llvm::zip(Proposed, Shapes)) {
      if (Stays.Changes != Shape::Kept || Limit->Is != Sort::Int ||
          !IsTested(Limit))
        continue;
      Term Short = Moves.Step->number() > 0 ? T.atMost(Counter, Limit)
                                            : T.atMost(Limit, Counter);
      Term Guess = T.implies(atIteration(T.number(0), Short), Short);
      if (Guesses.size() < LimitGuesses && !llvm::is_contained(Guesses, Guess))
        Guesses.push_back(Guess);
    }
  }
  return Guesses;
}

/// Proposes a bound, or gives up the parts of it that an iteration breaks.
bool InvariantSearch::boundIterations(Arrivals Returns) {
  if (!seeksBound())
    return false;
  bool IsFirstTry = !std::exchange(TriedBound, true);
  if (IsFirstTry) {
    Passed = passedTests(Returns);
    Limits.clear();
    if (!P.HasRanges) {
      Limits = guessLimits(Returns);
      Limits.push_back(guessExtent(*Returns[0]));
    }
    // A pointer that has been stepped is still in its array.
    for (auto [Value, S] : llvm::zip(Proposed, Shapes))
      if (S.Changes == Shape::Claimed && Value->Is == Sort::Ptr)
        Limits.push_back(T.either(
            T.isZero(Current.Iterations),
            T.test(T.intern({.Kind = Form::InBounds, .Args = {Value}}))));
  } else {
    Term NextIteration = T.add(Current.Iterations, T.number(1));
    llvm::erase_if(Limits, [&](Term Limit) {
      return llvm::any_of(Returns, [&](const Joint *Return) {
        return !P.follows(Return->Given, Return->alive(),
                          atIteration(NextIteration, Limit));
      });
    });
  }
  Term Bound = Passed;
  for (Term Limit : Limits)
    Bound = T.both(Bound, Limit);
  return std::exchange(Current.Bound, Bound) != Bound || IsFirstTry;
}

bool InvariantSearch::weaken(Arrivals Returns) {
  if (Returns.empty())
    return false;
  bool Changed = weakenSteps(Returns);
  Changed |= weakenClasses(Returns);
  if (Changed || weakenCells(Returns)) {
    Current.Bound = T.truth(true);
    TriedBound = false;
    return true;
  }
  return boundIterations(Returns);
}

} // namespace loopcert
