// loop-promote. A variable stands for a cell of memory for as long as nothing
// else may write the cell: through the whole loop, from one iteration into the
// next, or within one iteration. A store is put off only if nothing may read
// the cell or leave in between, and never made where the loop would make none.

#include "semantics/cminor/Walk.h"
#include "transforms/rewrite/MergeUpdates.h"
#include "transforms/rewrite/Redirect.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/scalar/Stages.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::scalar {

/// More variables than this would not stay in registers.
static constexpr size_t MaxCells = 32, MaxModestCells = 4, MaxWindow = 5;

using Touches = std::vector<const Touch *>;

static bool isStore(const Touch *T) { return T->isStore(); }

static Touches touchesOf(const Lap &Survey, const Touch &Cell) {
  Touches Own;
  for (const Touch &Other : Survey.touches())
    if (Other.isSameCell(Cell))
      Own.push_back(&Other);
  return Own;
}

namespace {
class Promoter {
public:
  explicit Promoter(Frame &Loop) : Loop(Loop), F(Loop.function()) {}
  Outcome run();

private:
  /// Each leaves the frame as it was if it fails.
  using Method = bool (Promoter::*)(Frame &, Lap &, const Touch &);
  void applyToAll(Method Apply);

  bool keep(Frame &Next, Lap &Survey, const Touch &Cell);
  bool isHardToTellApart(Lap &Survey, const Touch &Cell) const;
  bool paysToKeep(Lap &Survey, const Touch &Cell) const;
  bool mayDefer(Lap &Survey, const Touches &Own, Assumptions &Assumes) const;

  bool carry(Frame &Next, Lap &Survey, const Touch &Cell);
  bool carryInPlace(Frame &Next, const Touches &Earlier, const Touches &Stored);
  std::vector<Touches> windowFrom(Lap &Survey, const Touch &Cell,
                                  Assumptions &Assumes) const;

  bool reuse(Frame &Next, Lap &Survey, const Touch &Cell);
  Touches reusedAfter(Lap &Survey, const Touch &First,
                      Assumptions &Assumes) const;
  bool isOverwritten(Lap &Survey, const Touch &Store, const Touches &Own,
                     Assumptions &Assumes) const;

  ExprRef variableFor(const Touch &Cell, const std::string &Name) const;
  bool redirect(Frame &Next, const Touches &Own, const ExprRef &Var,
                bool WritesThrough) const;

  Frame &Loop;
  const Function &F;
  std::vector<std::string> Promoted;
  std::string Obstacle;
};
} // namespace

ExprRef Promoter::variableFor(const Touch &Cell,
                              const std::string &Name) const {
  std::string Declarator = declaratorOfCell(Cell.Address, Cell.Ty, F);
  if (Declarator.empty() || !isMovable(Cell.Address, F))
    return nullptr;
  return Loop.makeVariable(Name, Cell.Ty, Declarator);
}

bool Promoter::redirect(Frame &Next, const Touches &Own, const ExprRef &Var,
                        bool WritesThrough) const {
  return Var && Next.rewrite([&](const StmtRef &S) {
    return redirectCell(S, Own, Var, WritesThrough, F);
  });
}

static void claim(Frame &Next, const Touch &Cell, const ExprRef &Var,
                  bool Deferred) {
  changeNote(Next.Shape, [&](LoopNote &Note) {
    Note.Pace.Cells.push_back({Var->Var, Cell.Address, Cell.Mem, Deferred});
  });
}

/// Whether the loop stores to several cells of the array of \p Cell, and has
/// subscripts that are products or may wrap. The proof would take seconds, and
/// often fail.
bool Promoter::isHardToTellApart(Lap &Survey, const Touch &Cell) const {
  bool IsHard = false;
  const Touch *Stored = nullptr;
  bool StoresSeveral = false;
  for (const Touch &T : Survey.touches()) {
    if (!sameExpr(T.Where.Base, Cell.Where.Base))
      continue;
    IsHard |= (T.Where.Offset - Cell.Where.Offset).degree() > 0 &&
              (T.Where.Offset.degree() > 1 ||
               Loop.context().Options.SignedOverflowWraps);
    if (T.isStore()) {
      StoresSeveral |= Stored && !T.isSameCell(*Stored);
      Stored = &T;
    }
  }
  return IsHard && StoresSeveral;
}

bool Promoter::mayDefer(Lap &Survey, const Touches &Own,
                        Assumptions &Assumes) const {
  if (isHardToTellApart(Survey, *Own[0]))
    return false;
  Assumptions Needed;
  bool May =
      llvm::any_of(
          Own, [](const Touch *T) { return T->isStore() && T->OpensLap; }) &&
      !jumpsAway(Loop.Shape.Body, true) &&
      llvm::all_of(Survey.touches(), [&](const Touch &Other) {
        return Other.isSameCell(*Own[0]) ||
               Survey.areApart(*Own[0], Other, !Other.isStore(), Needed);
      });
  if (May)
    Assumes.merge(Needed);
  return May;
}

/// Without the store, a vectorizer would gather a column of integers, which is
/// slower than the scalar loop.
bool Promoter::paysToKeep(Lap &Survey, const Touch &Cell) const {
  return !Loop.rules().CompilerVectorizes || !Cell.Ty.isInt() ||
         llvm::none_of(Survey.touches(), [&](const Touch &Other) {
           Assumptions Ignored;
           std::optional<Polynomial> Step =
               Survey.strideOf(Other.Where.Offset, Ignored);
           return Step && std::abs(smallConstant(*Step).value_or(INT_MAX)) >
                              Other.Ty.bytes();
         });
}

/// `c[i][j] += ...`. If another load may see the cell, the stores stay.
bool Promoter::keep(Frame &Next, Lap &Survey, const Touch &Cell) {
  Touches Own = touchesOf(Survey, Cell);
  if (Cell.isStore() || llvm::none_of(Own, isStore) ||
      !Survey.whyVaries(Cell.Address, Next.Assumes).empty() ||
      !paysToKeep(Survey, Cell))
    return false;
  std::string Why = Survey.whyClobbered(
      Cell, [&](const Touch &T) { return T.isSameCell(Cell); }, Next.Assumes);
  if (Why.empty() && (!Cell.OpensLap || Survey.hasCalls() || !Loop.canGuard()))
    Why = quote(Cell.Address, F) + " cannot be loaded before the loop";
  if (!Why.empty()) {
    Obstacle = Why;
    return false;
  }
  bool Defers = mayDefer(Survey, Own, Next.Assumes);
  // Where the variable is itself in memory, that is one store more.
  if (!Defers && Loop.rules().IsModest) {
    Obstacle =
        "the stores to " + quote(Cell.Address, F) + " must stay in the loop";
    return false;
  }
  ExprRef Var = variableFor(Cell, nameAfter(Cell.Address, F));
  if ((!Defers && llvm::any_of(Own,
                               [](const Touch *T) {
                                 return T->isStore() && !T->Statement;
                               })) ||
      !redirect(Next, Own, Var, !Defers))
    return false;
  Next.guard();
  Next.declareBefore(Var, loadOf(Cell));
  if (Defers)
    Next.addAfter(storeTo(Cell, Var));
  claim(Next, Cell, Var, Defers);
  return true;
}

/// The cells that \p Cell will be in the following iterations, as far as this
/// one touches them. Empty unless it is the last of such a row.
std::vector<Touches> Promoter::windowFrom(Lap &Survey, const Touch &Cell,
                                          Assumptions &Assumes) const {
  std::optional<Polynomial> Step = Survey.strideOf(Cell.Where.Offset, Assumes);
  if (!Step || *Step == Polynomial(0) ||
      !Survey.whyVaries(Cell.Where.Base, Assumes).empty())
    return {};
  auto Shifted = [&](int64_t Laps) {
    Touch Moved = Cell;
    Moved.Where.Offset = Cell.Where.Offset + *Step * Laps;
    return touchesOf(Survey, Moved);
  };
  auto IsLoadedFirst = [](const Touches &Slot) {
    return !Slot.empty() && !Slot[0]->isStore() && Slot[0]->OpensLap;
  };
  if (IsLoadedFirst(Shifted(-1)))
    return {};
  std::vector<Touches> Window = {Shifted(0)};
  while (IsLoadedFirst(Window.back())) {
    Touches Slot = Shifted(Window.size());
    if (Slot.empty() ||
        !(Slot[0]->isStore() ? Slot[0]->InEveryLap : Slot[0]->OpensLap))
      break;
    Window.push_back(std::move(Slot));
  }
  return Window;
}

static std::string slotName(size_t Index, size_t Count) {
  if (Index + 1 == Count)
    return "_next";
  return Index + 2 == Count && Count > 2 ? "_cur" : "_prev";
}

/// If nothing needs the earlier value after the store, one variable holds both.
bool Promoter::carryInPlace(Frame &Next, const Touches &Earlier,
                            const Touches &Stored) {
  const Touch &Cell = *Earlier[0], &Last = *Stored.back();
  std::vector<StmtRef> List = Next.statements();
  ExprRef First = Loop.atStart(Cell.Address);
  ExprRef Var = variableFor(Cell, arrayName(Cell.Address, F) + "_prev");
  if (!First || !Var)
    return false;
  for (StmtRef &S : List) {
    S = redirectCell(S, Earlier, Var, true, F);
    if (!S)
      return false;
  }
  StmtRef Store = onlyStore(List[*Last.Statement]);
  if (!Store || !isMovable(Store->Args[1], F) ||
      hasEffectText(Store->Args[1]) || sameExpr(Store->Args[1], Var) ||
      !isMovable(Last.Address, F))
    return false;
  List[*Last.Statement] = makeSeq(
      {makeAssign(Var->Var, lifted(Store->Args[1])), storeTo(Last, Var)});
  Next.declareBefore(Var, loadOf({First, Cell.Ty, Cell.Mem}));
  claim(Next, Cell, Var, false);
  Next.guard();
  Next.setStatements(std::move(List));
  return true;
}

/// `a[i] = a[i - 1] + ...`, and the loads of a stencil.
bool Promoter::carry(Frame &Next, Lap &Survey, const Touch &Cell) {
  std::vector<Touches> Window = windowFrom(Survey, Cell, Next.Assumes);
  if (!Loop.rules().CarriesLoads)
    while (!Window.empty() && llvm::none_of(Window.back(), isStore))
      Window.pop_back();
  if (Window.size() < 2 || Window.size() > MaxWindow ||
      isHardToTellApart(Survey, Cell))
    return false;
  for (const Touches &Slot : Window) {
    auto IsOwn = [&](const Touch &T) { return T.isSameCell(*Slot[0]); };
    if (!llvm::all_of(Slot, [](const Touch *T) { return T->Statement; }) ||
        !Survey.whyClobbered(*Slot[0], IsOwn, Next.Assumes).empty())
      return false;
  }
  if (const Touch *Last = Window.back().back();
      Loop.rules().MergesUpdates && Window.size() == 2 && Last->isStore() &&
      Last->InEveryLap && Window[0].back() < Last &&
      llvm::none_of(Window[0], isStore))
    return carryInPlace(Next, Window[0], Window[1]);

  std::vector<ExprRef> Vars;
  for (const Touches &Slot : Window) {
    Vars.push_back(
        variableFor(*Slot[0], arrayName(Cell.Address, F) +
                                  slotName(Vars.size(), Window.size())));
    if (!redirect(Next, Slot, Vars.back(), true))
      return false;
  }

  std::vector<StmtRef> List = Next.statements();
  const Touch &Newest = *Window.back()[0];
  List.insert(
      List.begin(),
      declare(Vars.back()->Var, Newest.isStore() ? nullptr : loadOf(Newest)));
  for (size_t I = 0; I + 1 < Window.size(); ++I) {
    ExprRef First = Loop.atStart(Window[I][0]->Address);
    if (!First)
      return false;
    Next.declareBefore(Vars[I], loadOf({First, Cell.Ty, Cell.Mem}));
    claim(Next, *Window[I][0], Vars[I], false);
    List.push_back(makeAssign(Vars[I]->Var, Vars[I + 1]));
  }
  Next.guard();
  Next.setStatements(std::move(List));
  return true;
}

/// The touches of a cell from \p First on, up to the statement after which its
/// value or its address may have changed.
Touches Promoter::reusedAfter(Lap &Survey, const Touch &First,
                              Assumptions &Assumes) const {
  std::vector<MemoryAccess> Watched = {First};
  forEachExpr(First.Address, [&](const ExprRef &E) {
    if (E->Kind == Op::Load)
      Watched.push_back(MemoryAccess::of(E));
  });
  std::set<VarId> Read = readVariables(First.Address);
  std::vector<StmtRef> List = Loop.statements();
  Touches Own;
  for (unsigned Index = *First.Statement; Index < List.size(); ++Index) {
    const StmtRef &S = List[Index];
    if (contains(S, StmtKind::Call) || contains(S, StmtKind::Fresh) ||
        llvm::any_of(assignedVariables(S),
                     [&](VarId Var) { return Read.contains(Var); }))
      break;
    Touches Here;
    bool IsDisturbed = false;
    for (const Touch &T : Survey.touches()) {
      if (T.Statement != Index)
        continue;
      bool IsOwn = T.isSameCell(First);
      if (IsOwn && (IsDisturbed || (T.isStore() && !onlyStore(S))))
        return Own;
      if (IsOwn)
        Here.push_back(&T);
      IsDisturbed |=
          T.isStore() &&
          !llvm::all_of(llvm::drop_begin(Watched, IsOwn),
                        [&](const MemoryAccess &Cell) {
                          return Survey.areApart(Cell, T, true, Assumes);
                        });
    }
    llvm::append_range(Own, Here);
    if (IsDisturbed)
      break;
  }
  return Own;
}

/// Whether a later store of \p Own follows before anything can see this one.
bool Promoter::isOverwritten(Lap &Survey, const Touch &Store,
                             const Touches &Own, Assumptions &Assumes) const {
  auto Later = llvm::find_if(
      Own, [&](const Touch *T) { return T > &Store && T->isStore(); });
  if (Later == Own.end())
    return false;
  std::vector<StmtRef> List = Loop.statements();
  return std::all_of(&List[*Store.Statement], &List[*(*Later)->Statement],
                     noexit) &&
         std::all_of(&Store + 1, *Later, [&](const Touch &T) {
           return T.isSameCell(Store) ||
                  Survey.areApart(Store, T, !T.isStore(), Assumes);
         });
}

/// A cell that one iteration loads twice, or loads after storing it.
bool Promoter::reuse(Frame &Next, Lap &Survey, const Touch &Cell) {
  if (!Cell.Statement || !Cell.OpensStatement)
    return false;
  Touches Own = reusedAfter(Survey, Cell, Next.Assumes);
  if (Own.empty() || Own[0] != &Cell ||
      llvm::all_of(llvm::drop_begin(Own), [&](const Touch *T) {
        // The address in `count[s[i]]++` is evaluated once.
        return T->isStore() ||
               (T->Load == Cell.Load && T->Statement == Cell.Statement);
      }))
    return false;
  if (Assumptions Ignored; Cell.Load && Loop.rules().HoistsLoads &&
                           Cell.OpensLap && Loop.canGuard() &&
                           Survey.whyVaries(Cell.Load, Ignored).empty())
    return false;
  ExprRef Var = variableFor(Cell, nameAfter(Cell.Address, F));
  if (!Var)
    return false;
  std::vector<StmtRef> List = Loop.statements();
  for (unsigned Index = *Cell.Statement; Index <= *Own.back()->Statement;
       ++Index) {
    bool Stores = llvm::any_of(Own, [&](const Touch *T) {
      return T->isStore() && T->Statement == Index &&
             !isOverwritten(Survey, *T, Own, Next.Assumes);
    });
    List[Index] = redirectCell(List[Index], Own, Var, Stores, F);
    if (!List[Index])
      return false;
  }
  List.insert(List.begin() + *Cell.Statement,
              declare(Var->Var, Cell.isStore() ? nullptr : loadOf(Cell)));
  Next.setStatements(std::move(List));
  return true;
}

void Promoter::applyToAll(Method Apply) {
  VariableMaker &Names = Loop.context().Variables;
  for (size_t Index = 0; Promoted.size() < MaxCells;) {
    Lap Survey(Loop);
    const std::vector<Touch> &All = Survey.touches();
    for (;; ++Index) {
      if (Index >= All.size())
        return;
      // Only reuse can start again at a later touch of a cell.
      if (Apply != &Promoter::reuse &&
          touchesOf(Survey, All[Index])[0] != &All[Index])
        continue;
      size_t Checkpoint = Names.checkpoint();
      if (Frame Next = Loop; (this->*Apply)(Next, Survey, All[Index])) {
        Promoted.push_back(quote(All[Index].Address, F));
        Loop = std::move(Next);
        Index = 0;
        break;
      }
      Names.release(Checkpoint);
    }
  }
}

Outcome Promoter::run() {
  const Policy &Rules = Loop.rules();
  if (Rules.KeepsCells)
    applyToAll(&Promoter::keep);
  if (Rules.CarriesStores && Loop.canGuard() && !exitsTo(Loop.Shape.Body, 0) &&
      silent(Loop.loop()))
    applyToAll(&Promoter::carry);
  if (Rules.Reuses)
    applyToAll(&Promoter::reuse);
  if (Rules.IsModest && Promoted.size() > MaxModestCells)
    return {false, "it would take too many new variables"};
  if (Promoted.empty())
    return {false, Obstacle};
  // A second run would hoist the loads that now have variables of their own.
  if (!Rules.IsModest)
    changeNote(Loop.Shape, [](LoopNote &Note) { Note.Sealed = true; });
  if (Rules.MergesUpdates)
    Loop.setStatements(withUpdatesMerged(Loop.statements(), F));
  return {true, "loop can keep " + listOf(Promoted) + " in " +
                    (Promoted.size() == 1 ? "a variable" : "variables")};
}

Outcome promoteCells(Frame &Loop) {
  if (contains(Loop.Shape.Body, StmtKind::Loop))
    return {};
  if (Loop.rules().OnlyInPlace && !Lap(Loop).worksInPlace())
    return {};
  return Promoter(Loop).run();
}

} // namespace loopcert::scalar
