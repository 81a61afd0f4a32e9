// loop-promote. A variable stands for a cell of memory for as long as nothing
// else may write the cell: through the whole loop, from one iteration into the
// next, or within one iteration. A store is put off only if nothing may read
// the cell or leave in between, and never made where the loop would make none.

#include "semantics/cminor/Walk.h"
#include "transforms/rewrite/LoopEditor.h"
#include "transforms/rewrite/MergeUpdates.h"
#include "transforms/rewrite/Redirect.h"
#include "transforms/syntax/Declarators.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

/// More variables than this would not stay in registers.
static constexpr size_t MaxCells = 32, MaxWindow = 5;

using Accesses = std::vector<const LoopAccess *>;

static bool isStore(const LoopAccess *T) { return T->isStore(); }

static Accesses accessesTo(const LoopAccesses &Memory, const LoopAccess &Cell) {
  Accesses Own;
  for (const LoopAccess &Other : Memory.all())
    if (Other.isSameCell(Cell))
      Own.push_back(&Other);
  return Own;
}

namespace {
/// Which values pass from one iteration to the next.
enum class Carry {
  Stores,
  /// The same, in one variable and not two where that will do.
  StoresInPlace,
  StoresAndLoads,
};

/// A value, so that several proposals can grow from one start.
class Promoter {
public:
  explicit Promoter(LoopEditor Loop)
      : Loop(std::move(Loop)), F(this->Loop.function()) {}

  void keepCells() { applyToAll(&Promoter::keep); }
  // These two are false if they find no cell.
  bool carryCells(Carry Wanted);
  bool reuseCells() { return applyToAll(&Promoter::reuse); }

  /// Adds the loop as it is now, and again with its updates merged.
  void offer(Answer &Offered) const;

private:
  /// Each changes a copy of the loop, which is dropped if it fails.
  using Method = bool (Promoter::*)(LoopEditor &, LoopAccesses &,
                                    const LoopAccess &);
  bool applyToAll(Method Apply);

  bool keep(LoopEditor &Next, LoopAccesses &Memory, const LoopAccess &Cell);
  bool isHardToTellApart(LoopAccesses &Memory, const LoopAccess &Cell) const;
  bool mayDefer(LoopAccesses &Memory, const Accesses &Own,
                Assumptions &Assumes) const;

  bool carry(LoopEditor &Next, LoopAccesses &Memory, const LoopAccess &Cell);
  bool carryInPlace(LoopEditor &Next, const Accesses &Earlier,
                    const Accesses &Stored);
  std::vector<Accesses> windowFrom(LoopAccesses &Memory, const LoopAccess &Cell,
                                   Assumptions &Assumes) const;

  bool reuse(LoopEditor &Next, LoopAccesses &Memory, const LoopAccess &Cell);
  Accesses reusedAfter(LoopAccesses &Memory, const LoopAccess &First,
                       Assumptions &Assumes) const;
  bool isOverwritten(LoopAccesses &Memory, const LoopAccess &Store,
                     const Accesses &Own, Assumptions &Assumes) const;

  ExprRef variableFor(const LoopAccess &Cell, const std::string &Name) const;
  bool redirect(LoopEditor &Next, const Accesses &Own, const ExprRef &Var,
                bool WritesThrough) const;

  LoopEditor Loop;
  const Function &F;
  Carry Carries = Carry::Stores;
  std::vector<std::string> Promoted;
  std::string Obstacle;
};
} // namespace

ExprRef Promoter::variableFor(const LoopAccess &Cell,
                              const std::string &Name) const {
  std::string Declarator = declaratorOfCell(Cell.Address, Cell.Ty, F);
  if (Declarator.empty() || !isMovable(Cell.Address, F))
    return nullptr;
  return Loop.makeVariable(Name, Cell.Ty, Declarator);
}

bool Promoter::redirect(LoopEditor &Next, const Accesses &Own,
                        const ExprRef &Var, bool WritesThrough) const {
  return Var && Next.rewrite([&](const StmtRef &S) {
    return redirectCell(S, Own, Var, WritesThrough, F);
  });
}

static void claim(LoopEditor &Next, const LoopAccess &Cell, const ExprRef &Var,
                  bool Deferred) {
  changeNote(Next.Shape, [&](LoopNote &Note) {
    Note.Pace.Cells.push_back({Var->Var, Cell.Address, Cell.Mem, Deferred});
  });
}

/// Whether the loop stores to several cells of the array of \p Cell, and has
/// subscripts that are products or may wrap. The proof would take seconds, and
/// often fail.
bool Promoter::isHardToTellApart(LoopAccesses &Memory,
                                 const LoopAccess &Cell) const {
  bool IsHard = false;
  const LoopAccess *Stored = nullptr;
  bool StoresSeveral = false;
  for (const LoopAccess &T : Memory.all()) {
    if (!sameExpr(T.Where.Base, Cell.Where.Base))
      continue;
    IsHard |= (T.Where.Offset - Cell.Where.Offset).degree() > 0 &&
              (T.Where.Offset.degree() > 1 ||
               Loop.context().Language.SignedOverflowWraps);
    if (T.isStore()) {
      StoresSeveral |= Stored && !T.isSameCell(*Stored);
      Stored = &T;
    }
  }
  return IsHard && StoresSeveral;
}

bool Promoter::mayDefer(LoopAccesses &Memory, const Accesses &Own,
                        Assumptions &Assumes) const {
  if (isHardToTellApart(Memory, *Own[0]))
    return false;
  Assumptions Needed;
  bool May = llvm::any_of(Own,
                          [](const LoopAccess *T) {
                            return T->isStore() && T->OpensIteration;
                          }) &&
             !jumpsAway(Loop.Shape.Body, true) &&
             llvm::all_of(Memory.all(), [&](const LoopAccess &Other) {
               return Other.isSameCell(*Own[0]) ||
                      Memory.areApart(*Own[0], Other, !Other.isStore(), Needed);
             });
  if (May)
    Assumes.merge(Needed);
  return May;
}

/// `c[i][j] += ...`. If another load may see the cell, the stores stay.
bool Promoter::keep(LoopEditor &Next, LoopAccesses &Memory,
                    const LoopAccess &Cell) {
  Accesses Own = accessesTo(Memory, Cell);
  if (Cell.isStore() || llvm::none_of(Own, isStore) ||
      !Memory.whyVaries(Cell.Address, Next.Assumes).empty())
    return false;
  std::string Why = Memory.whyClobbered(
      Cell, [&](const LoopAccess &T) { return T.isSameCell(Cell); },
      Next.Assumes);
  if (Why.empty() &&
      (!Cell.OpensIteration || Memory.hasCalls() || !Loop.canGuard()))
    Why = quote(Cell.Address, F) + " cannot be loaded before the loop";
  if (!Why.empty()) {
    Obstacle = Why;
    return false;
  }
  bool Defers = mayDefer(Memory, Own, Next.Assumes);
  // A variable beside a cell that is still stored to reads badly.
  if (!Defers && Loop.limits().IsForPeople) {
    Obstacle =
        "the stores to " + quote(Cell.Address, F) + " must stay in the loop";
    return false;
  }
  ExprRef Var = variableFor(Cell, nameAfter(Cell.Address, F));
  if ((!Defers && llvm::any_of(Own,
                               [](const LoopAccess *T) {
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
std::vector<Accesses> Promoter::windowFrom(LoopAccesses &Memory,
                                           const LoopAccess &Cell,
                                           Assumptions &Assumes) const {
  std::optional<Polynomial> Step = Memory.strideOf(Cell.Where.Offset, Assumes);
  if (!Step || *Step == Polynomial(0) ||
      !Memory.whyVaries(Cell.Where.Base, Assumes).empty())
    return {};
  auto Shifted = [&](int64_t Iterations) {
    LoopAccess Moved = Cell;
    Moved.Where.Offset = Cell.Where.Offset + *Step * Iterations;
    return accessesTo(Memory, Moved);
  };
  auto IsLoadedFirst = [](const Accesses &Slot) {
    return !Slot.empty() && !Slot[0]->isStore() && Slot[0]->OpensIteration;
  };
  if (IsLoadedFirst(Shifted(-1)))
    return {};
  std::vector<Accesses> Window = {Shifted(0)};
  while (IsLoadedFirst(Window.back())) {
    Accesses Slot = Shifted(Window.size());
    if (Slot.empty() || !(Slot[0]->isStore() ? Slot[0]->InEveryIteration
                                             : Slot[0]->OpensIteration))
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
bool Promoter::carryInPlace(LoopEditor &Next, const Accesses &Earlier,
                            const Accesses &Stored) {
  const LoopAccess &Cell = *Earlier[0], &Last = *Stored.back();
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
bool Promoter::carry(LoopEditor &Next, LoopAccesses &Memory,
                     const LoopAccess &Cell) {
  std::vector<Accesses> Window = windowFrom(Memory, Cell, Next.Assumes);
  if (Carries != Carry::StoresAndLoads)
    while (!Window.empty() && llvm::none_of(Window.back(), isStore))
      Window.pop_back();
  if (Window.size() < 2 || Window.size() > MaxWindow ||
      isHardToTellApart(Memory, Cell))
    return false;
  for (const Accesses &Slot : Window) {
    auto IsOwn = [&](const LoopAccess &T) { return T.isSameCell(*Slot[0]); };
    if (!llvm::all_of(Slot, [](const LoopAccess *T) { return T->Statement; }) ||
        !Memory.whyClobbered(*Slot[0], IsOwn, Next.Assumes).empty())
      return false;
  }
  if (const LoopAccess *Last = Window.back().back();
      Carries == Carry::StoresInPlace && Window.size() == 2 &&
      Last->isStore() && Last->InEveryIteration && Window[0].back() < Last &&
      llvm::none_of(Window[0], isStore))
    return carryInPlace(Next, Window[0], Window[1]);

  std::vector<ExprRef> Vars;
  for (const Accesses &Slot : Window) {
    Vars.push_back(
        variableFor(*Slot[0], arrayName(Cell.Address, F) +
                                  slotName(Vars.size(), Window.size())));
    if (!redirect(Next, Slot, Vars.back(), true))
      return false;
  }

  std::vector<StmtRef> List = Next.statements();
  const LoopAccess &Newest = *Window.back()[0];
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
Accesses Promoter::reusedAfter(LoopAccesses &Memory, const LoopAccess &First,
                               Assumptions &Assumes) const {
  std::vector<MemoryAccess> Watched = {First};
  forEachExpr(First.Address, [&](const ExprRef &E) {
    if (E->Kind == Op::Load)
      Watched.push_back(MemoryAccess::of(E));
  });
  std::set<VarId> Read = readVariables(First.Address);
  std::vector<StmtRef> List = Loop.statements();
  Accesses Own;
  for (unsigned Index = *First.Statement; Index < List.size(); ++Index) {
    const StmtRef &S = List[Index];
    if (contains(S, StmtKind::Call) || contains(S, StmtKind::Fresh) ||
        llvm::any_of(assignedVariables(S),
                     [&](VarId Var) { return Read.contains(Var); }))
      break;
    Accesses Here;
    bool IsDisturbed = false;
    for (const LoopAccess &T : Memory.all()) {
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
                          return Memory.areApart(Cell, T, true, Assumes);
                        });
    }
    llvm::append_range(Own, Here);
    if (IsDisturbed)
      break;
  }
  return Own;
}

/// Whether a later store of \p Own follows before anything can see this one.
bool Promoter::isOverwritten(LoopAccesses &Memory, const LoopAccess &Store,
                             const Accesses &Own, Assumptions &Assumes) const {
  auto Later = llvm::find_if(
      Own, [&](const LoopAccess *T) { return T > &Store && T->isStore(); });
  if (Later == Own.end())
    return false;
  std::vector<StmtRef> List = Loop.statements();
  return std::all_of(&List[*Store.Statement], &List[*(*Later)->Statement],
                     noexit) &&
         std::all_of(&Store + 1, *Later, [&](const LoopAccess &T) {
           return T.isSameCell(Store) ||
                  Memory.areApart(Store, T, !T.isStore(), Assumes);
         });
}

/// A cell that one iteration loads twice, or loads after storing it.
bool Promoter::reuse(LoopEditor &Next, LoopAccesses &Memory,
                     const LoopAccess &Cell) {
  if (!Cell.Statement || !Cell.OpensStatement)
    return false;
  Accesses Own = reusedAfter(Memory, Cell, Next.Assumes);
  if (Own.empty() || Own[0] != &Cell ||
      llvm::all_of(llvm::drop_begin(Own), [&](const LoopAccess *T) {
        // The address in `count[s[i]]++` is evaluated once.
        return T->isStore() ||
               (T->Load == Cell.Load && T->Statement == Cell.Statement);
      }))
    return false;
  // An invariant load is for loop-hoist.
  if (Assumptions Ignored; Cell.Load && Cell.OpensIteration &&
                           Loop.canGuard() &&
                           Memory.whyVaries(Cell.Load, Ignored).empty())
    return false;
  ExprRef Var = variableFor(Cell, nameAfter(Cell.Address, F));
  if (!Var)
    return false;
  std::vector<StmtRef> List = Loop.statements();
  for (unsigned Index = *Cell.Statement; Index <= *Own.back()->Statement;
       ++Index) {
    bool Stores = llvm::any_of(Own, [&](const LoopAccess *T) {
      return T->isStore() && T->Statement == Index &&
             !isOverwritten(Memory, *T, Own, Next.Assumes);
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

bool Promoter::applyToAll(Method Apply) {
  size_t Before = Promoted.size();
  VariableMaker &Names = Loop.context().Variables;
  for (size_t Index = 0; Promoted.size() < MaxCells;) {
    LoopAccesses Memory = Loop.accesses();
    const std::vector<LoopAccess> &All = Memory.all();
    for (;; ++Index) {
      if (Index >= All.size())
        return Promoted.size() > Before;
      // Only reuse can start again at a later touch of a cell.
      if (Apply != &Promoter::reuse &&
          accessesTo(Memory, All[Index])[0] != &All[Index])
        continue;
      size_t Checkpoint = Names.checkpoint();
      if (LoopEditor Next = Loop; (this->*Apply)(Next, Memory, All[Index])) {
        Promoted.push_back(quote(All[Index].Address, F));
        Loop = std::move(Next);
        Index = 0;
        break;
      }
      Names.release(Checkpoint);
    }
  }
  return Promoted.size() > Before;
}

bool Promoter::carryCells(Carry Wanted) {
  Carries = Wanted;
  return Loop.canGuard() && !exitsTo(Loop.Shape.Body, 0) &&
         silent(Loop.loop()) && applyToAll(&Promoter::carry);
}

void Promoter::offer(Answer &Offered) const {
  if (Promoted.empty())
    return Offered.add(llvm::createStringError(Obstacle));
  if (Promoted.size() > Loop.limits().NewVariables)
    return Offered.add(
        llvm::createStringError("it would take too many new variables"));
  std::string Message = "loop can keep " + listOf(Promoted) + " in " +
                        (Promoted.size() == 1 ? "a variable" : "variables");
  if (Loop.limits().IsForPeople)
    return Offered.add(Loop.propose(Message));
  // A second run would hoist the loads that now have variables of their own.
  LoopEditor Result = Loop;
  Result.seal();
  Offered.add(Result.propose(Message));
  std::vector<StmtRef> Merged = withUpdatesMerged(Result.statements(), F);
  if (Merged == Result.statements())
    return;
  Result.setStatements(std::move(Merged));
  Offered.add(Result.propose(Message));
}

static Answer promoteCells(const StmtRef &Loop, const PassContext &Ctx) {
  if (loopsOf(Loop).size() > 1)
    return {};
  if (std::string Why = whyNotEdit(Loop); !Why.empty())
    return Answer::decline(Why);
  LoopEditor Start(Loop, Ctx);
  Start.moveStepsToHeader();
  Answer Offered;
  auto OfferWithReuse = [&](Promoter So) {
    NameScope Names(Ctx.Variables);
    So.offer(Offered);
    if (!Ctx.limits().IsForPeople && So.reuseCells())
      So.offer(Offered);
  };

  Promoter Kept(Start);
  Kept.keepCells();
  OfferWithReuse(Kept);
  if (Ctx.limits().IsForPeople)
    return Offered;
  for (Carry Wanted :
       {Carry::Stores, Carry::StoresInPlace, Carry::StoresAndLoads}) {
    NameScope Names(Ctx.Variables);
    if (Promoter Carried = Kept; Carried.carryCells(Wanted))
      OfferWithReuse(Carried);
  }
  return Offered;
}

extern const Pass PromotePass = {
    .Check = {"loop-promote", "Keeps a cell of memory in a variable, and "
                              "reuses what an iteration loads or stores"},
    .Run = promoteCells,
    .MayHideLoop = true};

} // namespace loopcert::transforms
