#include "transforms/rewrite/Pack.h"

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/LoopAccesses.h"
#include "transforms/rewrite/Redirect.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/syntax/FoldExpr.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

/// The vectors that every target with any has.
static constexpr unsigned VectorBytes = 16, MaxLanes = 4;

/// Whether each variable that the body assigns is also declared in it.
static bool carriesNoVariable(const LoopEditor &Loop) {
  const Context &Around = Loop.context().Around;
  return llvm::none_of(assignedVariables(Loop.Shape.Body),
                       [&](VarId Var) { return Around.Inputs.contains(Var); });
}

unsigned lanesOf(const LoopEditor &Loop) {
  const StmtRef &Body = Loop.Shape.Body;
  bool Branches =
      contains(Body, StmtKind::If) || contains(Body, StmtKind::Block);
  forEachExpr(Body, [&](const ExprRef &E) {
    Branches |= (E->Kind == Op::Select &&
                 !isMinOrMax(*E->Args[0], E->Args[1], E->Args[2])) ||
                E->Kind == Op::And || E->Kind == Op::Or;
  });
  LoopAccesses Memory = Loop.accesses();
  if (Branches || !carriesNoVariable(Loop) ||
      llvm::none_of(Memory.all(),
                    [](const LoopAccess &T) { return T.isStore(); }))
    return 1;
  unsigned Size = Memory.all().back().Ty.bytes();
  Assumptions Ignored;
  for (const LoopAccess &T : Memory.all()) {
    std::optional<Polynomial> Step = Memory.strideOf(T.Where.Offset, Ignored);
    bool IsFixed = Step == Polynomial(0) && !T.isStore();
    if (!Memory.whyVaries(T.Where.Base, Ignored).empty() ||
        (!IsFixed && (Step != Polynomial(Size) || T.Ty.bytes() != Size)))
      return 1;
  }
  unsigned Lanes = VectorBytes / Size;
  return Lanes > MaxLanes ? 1 : Lanes;
}

namespace {
class StoreSinker {
public:
  explicit StoreSinker(LoopEditor &Loop)
      : Loop(Loop), Memory(Loop.accesses()) {}

  /// Null if \p S cannot run before the stores that were taken out so far.
  StmtRef withoutStores(const StmtRef &S);

  std::vector<StmtRef> Declarations, Stores;

private:
  bool loadsMayPrecede(const StmtRef &S);
  StmtRef takeStore(const StmtRef &S, const StmtRef &Store);

  LoopEditor &Loop;
  LoopAccesses Memory;
};
} // namespace

bool StoreSinker::loadsMayPrecede(const StmtRef &S) {
  bool May = true;
  forEachExpr(S, [&](const ExprRef &E) {
    for (const StmtRef &Store : Stores)
      May =
          May && (E->Kind != Op::Load ||
                  Memory.areApart(MemoryAccess::of(E), MemoryAccess::of(Store),
                                  true, Loop.Assumes));
  });
  return May;
}

StmtRef StoreSinker::takeStore(const StmtRef &S, const StmtRef &Store) {
  const Function &F = Loop.function();
  LoopAccess Cell{MemoryAccess::of(Store)};
  std::string Declarator = declaratorOfCell(Cell.Address, Cell.Ty, F);
  if (Declarator.empty() || !isMovable(Cell.Address, F))
    return nullptr;
  ExprRef Var = Loop.makeVariable(arrayName(Cell.Address, F) + "_new", Cell.Ty,
                                  Declarator);
  StmtRef Update = redirectCell(S, &Cell, Var, false, F);
  if (!Update)
    return nullptr;
  Declarations.push_back(declare(Var->Var, nullptr));
  Stores.push_back(storeTo(Cell, Var));
  if (!readVariables(Update).contains(Var->Var))
    return Update;
  return makeSeq({makeAssign(Var->Var, loadOf(Cell)), Update});
}

StmtRef StoreSinker::withoutStores(const StmtRef &S) {
  if (StmtRef Store = onlyStore(S))
    return loadsMayPrecede(S) ? takeStore(S, Store) : nullptr;
  if (!writesMemory(S))
    return loadsMayPrecede(S) ? S : nullptr;
  if (!isList(S))
    return nullptr;
  std::vector<StmtRef> Kids = S->Kids;
  for (StmtRef &Kid : Kids) {
    Kid = withoutStores(Kid);
    if (!Kid)
      return nullptr;
  }
  return makeSeq(std::move(Kids));
}

StmtRef withStoresLast(LoopEditor &Loop, llvm::ArrayRef<StmtRef> Copies) {
  StoreSinker Sinker(Loop);
  StmtRef Computation = Sinker.withoutStores(makeSeq(Copies));
  if (!Computation)
    return nullptr;
  std::vector<StmtRef> List = std::move(Sinker.Declarations);
  List.push_back(Computation);
  llvm::append_range(List, Sinker.Stores);
  return makeSeq(std::move(List));
}

} // namespace loopcert::transforms
