// loop-hoist, for the sizes and pointers that a nest reads from a struct, a
// table or a global. Each is loaded once, under the tests on which the first
// iteration would load it. Where a store may overlap it, a run-time test shows
// that none does.

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Clobbers.h"
#include "semantics/nests/Model.h"
#include "semantics/nests/References.h"
#include "semantics/proof/DeadCode.h"
#include "semantics/proof/Site.h"
#include "transforms/analysis/Evolution.h"
#include "transforms/analysis/ForLoop.h"
#include "transforms/analysis/Subscripts.h"
#include "transforms/framework/Checks.h"
#include "transforms/rewrite/Plain.h"

#include "transforms/rewrite/TestBuilder.h"
#include "transforms/syntax/ControlFlow.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/syntax/FoldExpr.h"
#include "transforms/syntax/Messages.h"
#include "transforms/syntax/Provenance.h"

#include "llvm/ADT/SetOperations.h"

namespace loopcert::transforms {

static constexpr size_t MaxCells = 20;

namespace {

struct Cell {
  /// Its address reads the variables of earlier cells.
  ExprRef Load;
  /// As the nest spells it.
  ExprRef Written;
  VarId Var = 0;
  /// The tests on the way to it.
  std::vector<ExprRef> Guards;
};

/// Follows the first iteration, and collects the cells that it is sure to load.
class CellFinder {
public:
  CellFinder(const StmtRef &Nest, const PassContext &Ctx,
             llvm::ArrayRef<ExprRef> Spared)
      : Ctx(Ctx), Spelling(Ctx.respeller()), Spared(Spared),
        Assigned(assignedVariables(Nest)), Wanted(subscriptVariables(Nest)),
        Around(Ctx.Around) {
    for (VarId Var : Assigned)
      if (!Around.Inputs.contains(Var))
        Values[Var] = nullptr;
  }

  /// False if what follows \p S may not be reached.
  bool follow(const StmtRef &S);
  /// With the variables of the cells so far.
  StmtRef forwarded(const StmtRef &S);

  std::vector<Cell> Cells;
  /// What their Guards read beside them. These have a product in place of a
  /// Load.
  std::vector<Cell> Products;
  Context &context() { return Around; }

private:
  ExprRef variableFor(const ExprRef &E);
  ExprRef forwarded(const ExprRef &E);
  bool isFresh(const ExprRef &E) const;
  ExprRef valueOnEntry(const ExprRef &E);
  void scan(const ExprRef &E, bool IsWanted);
  bool assume(const ExprRef &Test);
  ExprRef withProductsNamed(const ExprRef &Test);
  bool followLoop(const StmtRef &S, const LoopShape &Shape);
  void skip(const StmtRef &S);

  const PassContext &Ctx;
  Respeller Spelling;
  llvm::ArrayRef<ExprRef> Spared;
  std::set<VarId> Assigned, Wanted;
  Context Around;
  /// Over the inputs; null where not known.
  Substitution Values;
  std::vector<ExprRef> Guards;
  std::vector<StmtRef> Passed;
};

} // namespace

ExprRef CellFinder::variableFor(const ExprRef &E) {
  for (const Cell &Known : Cells)
    if (E->Kind == Op::Load &&
        nests::isAccessTo(*Known.Written, E->Args[0], E->Ty, E->Mem))
      return makeVar(E->Ty, Known.Var);
  return nullptr;
}

ExprRef CellFinder::forwarded(const ExprRef &E) {
  return Spelling.rewrite(
      E, [&](const ExprRef &Part) { return variableFor(Part); });
}

StmtRef CellFinder::forwarded(const StmtRef &S) {
  StmtRef Reads = Spelling.rewrite(
      S, [&](const ExprRef &Part) { return variableFor(Part); });
  if (!Reads)
    return nullptr;
  bool IsInText = false;
  auto Own = [&](const StmtRef &Store) {
    return llvm::find_if(Cells, [&](const Cell &Known) {
      return Store->Kind == StmtKind::Store &&
             nests::isAccessTo(*Known.Load, Store->Args[0], Store->Args[1]->Ty,
                               Store->Mem);
    });
  };
  StmtRef Result = mapStmts(Reads, [&](const StmtRef &Part) {
    if (Part->Kind == StmtKind::Seq && Part->Source.From)
      forEachStmt(Part, [&](const StmtRef &Inner) {
        IsInText |= Own(Inner) != Cells.end();
      });
    auto Found = Own(Part);
    if (Found == Cells.end())
      return Part;
    return makeSeq(
        {makeAssign(Found->Var, Part->Args[1]),
         withArgs(Part, {Part->Args[0], makeVar(Ctx.F, Found->Var)})});
  });
  return IsInText ? nullptr : Result;
}

/// Whether no store so far may have changed a cell whose variable \p E reads.
bool CellFinder::isFresh(const ExprRef &E) const {
  std::set<VarId> Read = readVariables(E);
  StmtRef Stores = makeSeq(Passed);
  return llvm::all_of(Cells, [&](const Cell &Known) {
    return !Read.contains(Known.Var) ||
           (!assignedVariables(Stores).contains(Known.Var) &&
            nests::clobbersOf(*Known.Load, Stores, Around, Ctx.Allowed)
                .empty());
  });
}

/// Null if it is not known.
ExprRef CellFinder::valueOnEntry(const ExprRef &E) {
  ExprRef Plain = forwarded(E);
  if (!Plain || readsMemory(Plain) || !isFresh(Plain))
    return nullptr;
  for (VarId Var : readVariables(Plain))
    if (Values.contains(Var)
            ? !Values[Var]
            : !Around.Inputs.contains(Var) || !Around.Inputs[Var].IsSet)
      return nullptr;
  return Spelling.rewrite(Plain, [&](const ExprRef &Part) {
    return Part->Kind == Op::Var && Values.contains(Part->Var)
               ? Values[Part->Var]
               : nullptr;
  });
}

void CellFinder::scan(const ExprRef &E, bool IsWanted) {
  bool IsLazy =
      E->Kind == Op::Select || E->Kind == Op::And || E->Kind == Op::Or;
  for (const ExprRef &Arg :
       llvm::ArrayRef(E->Args).take_front(IsLazy ? 1 : E->Args.size()))
    scan(Arg, IsWanted || E->Kind == Op::Load);
  if (E->Kind != Op::Load || !IsWanted ||
      !(E->Ty.isPtr() || nests::isCountable(E->Ty)) || variableFor(E) ||
      Cells.size() == MaxCells ||
      llvm::any_of(Spared, [&](const ExprRef &Other) {
        return sameExpr(Other->Args[0], E->Args[0]);
      }))
    return;
  ExprRef Load = forwarded(E);
  if (!Load || readsMemory(Load->Args[0]) || !isFresh(Load) ||
      !isMovable(Load, Ctx.F) ||
      llvm::any_of(readVariables(Load),
                   [&](VarId Var) { return Assigned.contains(Var); }) ||
      llvm::any_of(Cells, [&](const Cell &Known) {
        return sameExpr(Known.Load->Args[0], Load->Args[0]);
      }))
    return;
  std::string Type = declaratorOfCell(E->Args[0], E->Ty, Ctx.F);
  if (Type.empty())
    return;
  // Its text may hold a cast, or an operator that changes nothing.
  VarId Var = Ctx.Variables.make(nameAfter(E->Args[0], Ctx.F), E->Ty, Type);
  Cells.push_back({withSource(Load, {}), E, Var, Guards});
  Around.Inputs[Var] = {.IsSet = true};
}

/// The closing test may not overflow, so a signed product gets a variable.
ExprRef CellFinder::withProductsNamed(const ExprRef &Test) {
  return Spelling.rewrite(Test, [&](const ExprRef &E) -> ExprRef {
    if (E->Kind == Op::Cast || !E->Ty.Signed ||
        idealValue(E).value_or(0).degree() < 2)
      return nullptr;
    VarId Var =
        Ctx.Variables.make("product", E->Ty, declaratorOf(E->Ty, Ctx.F.Target));
    Products.push_back({lifted(E), E, Var, Guards});
    return makeVar(E->Ty, Var);
  });
}

/// Goes on where \p Test holds. False if that cannot be tested on entry.
bool CellFinder::assume(const ExprRef &Test) {
  for (const ExprRef &Part : conjunctsOf(Test)) {
    scan(Part, true);
    ExprRef First = valueOnEntry(Part);
    if (!First || !isMovable(First, Ctx.F))
      return false;
    if (std::optional<llvm::APInt> Known =
            evaluate(First, constantsOf(Ctx.Around))) {
      if (Known->isZero())
        return false;
      continue;
    }
    bool IsOnIntegers = true;
    forEachExpr(First,
                [&](const ExprRef &E) { IsOnIntegers &= E->Ty.isInt(); });
    if (!IsOnIntegers)
      return false;
    if (std::optional<Op> Mirrored = mirrorOf(First->Kind);
        Mirrored && evaluate(First->Args[0], {}))
      First = makeOp(*Mirrored, First->Ty, {First->Args[1], First->Args[0]});
    if (First = withProductsNamed(First); !First)
      return false;
    Guards.push_back(lifted(First));
  }
  return true;
}

void CellFinder::skip(const StmtRef &S) {
  for (VarId Var : assignedVariables(S))
    Values[Var] = nullptr;
  StmtRef Stores = forwarded(S);
  Passed.push_back(Stores ? Stores : S);
}

bool CellFinder::followLoop(const StmtRef &S, const LoopShape &Shape) {
  if (!follow(Shape.Init))
    return false;
  size_t Outer = Guards.size();
  StmtRef Effects = makeSeq(Shape.TestEffects);
  if (Shape.TestsFirst ? follow(Effects) && assume(Shape.Condition) &&
                             follow(Shape.Body) && follow(Shape.Step)
                       : follow(Shape.Body) && follow(Effects))
    if (!Shape.TestsFirst && Shape.Condition)
      scan(Shape.Condition, true);
  Guards.resize(Outer);
  skip(S);
  return noexit(S) && silent(S) && loopsEnd(S);
}

bool CellFinder::follow(const StmtRef &S) {
  if (std::optional<LoopShape> Shape = matchLoop(S))
    return followLoop(S, *Shape);
  if (S->Kind == StmtKind::Seq)
    return llvm::all_of(S->Kids,
                        [&](const StmtRef &Kid) { return follow(Kid); });
  auto Stops = [](const StmtRef &Arm) {
    std::vector<StmtRef> List = plainStatements(Arm);
    return !List.empty() && (!fallsThrough(Arm) || neverReturns(*List.back()));
  };
  if (S->Kind == StmtKind::If && Stops(S->Kids[0]) != Stops(S->Kids[1])) {
    bool Stays = Stops(S->Kids[1]);
    return assume(Stays ? S->Args[0] : negate(S->Args[0], Ctx.F)) &&
           follow(S->Kids[!Stays]);
  }
  for (auto [Index, Arg] : llvm::enumerate(S->Args))
    scan(Arg, S->Kind == StmtKind::Store
                  ? Index == 0
                  : S->Kind == StmtKind::Assign && Wanted.contains(*S->Var));
  ExprRef Value =
      S->Kind == StmtKind::Assign ? valueOnEntry(S->Args[0]) : nullptr;
  skip(S);
  if (Value)
    Values[*S->Var] =
        Spelling.converted(Value, declaratorOf(Ctx.F.Vars[*S->Var]));
  bool Returns = true;
  forEachStmt(S, [&](const StmtRef &Part) {
    Returns &= Part->Kind != StmtKind::Call ||
               (effectOf(*Part) != CallEffect::Any && loopsOf(S).empty());
  });
  return Returns && noexit(S) && loopsEnd(S);
}

/// The ranges that \p Nest stores to. A cell's variable that a single loop
/// steps along, as in `buffer[s->used++]`, counts from a copy of its first
/// value.
static std::vector<Extent> storedRanges(const StmtRef &Nest,
                                        llvm::ArrayRef<Cell> Cells,
                                        TestBuilder &Test,
                                        const PassContext &Ctx) {
  std::vector<NestAccess> Stores = accessesOf(Nest);
  std::erase_if(Stores, [](const NestAccess &Cell) { return !Cell.Writes; });
  std::vector<Path> Loops = loopPaths(Nest);
  std::optional<ForLoop> Loop =
      Loops.size() == 1 ? asForLoop(stmtAt(Nest, Loops[0])) : std::nullopt;
  std::optional<Polynomial> Start, End;
  Evolution Iteration;
  if (Loop && Loop->countsUpByOne()) {
    Start = idealValue(Loop->Start);
    End = idealValue(Loop->Bound);
    Iteration.follow(Loop->Shape.Body);
  }
  for (const Cell &Own : Cells) {
    std::optional<SymbolicValue> Next =
        Start && End ? Iteration.valueOf(Own.Var) : std::nullopt;
    int64_t Step =
        Next ? smallConstant(Next->Exact - Polynomial::variable(Own.Var))
                   .value_or(0)
             : 0;
    if (Step <= 0 || !Own.Load->Ty.isInt())
      continue;
    ExprRef Value = makeVar(Ctx.F, Own.Var);
    VarId First = Test.define("first", Value, Ctx.F.Vars[Own.Var].Declarator);
    Test.reveal(First);
    Polynomial Last = Polynomial::variable(First) + (*End - *Start + 1) * Step;
    Test.limit(Last, Value->Ty.Bits - 1);
    for (NestAccess &Store : Stores)
      Store.Loops.push_back({Own.Var, Polynomial::variable(First), Last});
  }
  return extentsOf(Stores);
}

/// The validator tells the members of one struct apart by their offsets.
static bool needTest(const Extent &Stored, const Extent &Read,
                     const Context &Around) {
  if (sameExpr(Stored.Base, Read.Base))
    return !Read.Begin || !variablesOf(*Read.Begin).empty();
  return !Stored.Base->Args.empty() ||
         nests::basesApart(Around, Stored.Base, Read.Base) != "";
}

/// Adds to \p Spared the cells that cannot be kept in variables.
static std::optional<Proposal> forwardAllBut(const StmtRef &Nest,
                                             const PassContext &Ctx,
                                             std::vector<ExprRef> &Spared) {
  CellFinder Finder(Nest, Ctx, Spared);
  Finder.follow(Nest);
  StmtRef Result = Finder.Cells.empty() ? nullptr : Finder.forwarded(Nest);
  if (!Result)
    return std::nullopt;
  StmtRef Subject = nests::withoutLast(Result, nests::epilogueOf(Result));
  std::set<VarId> Assigned = assignedVariables(Subject), Fixed;
  for (VarId Var : llvm::make_first_range(Finder.context().Inputs))
    if (!Assigned.contains(Var))
      Fixed.insert(Var);
  TestBuilder Test(Ctx, Fixed);
  Test.Assumes = llvm::set_intersection(
      Ctx.Allowed,
      Assumptions{assumption::Restrict, assumption::StrictAliasing});
  Assumptions Known = Test.Assumes;
  Known.merge(assumptionsAboutCallees(Nest));

  std::vector<std::string> Quoted;
  std::vector<NestAccess> AtRisk;
  std::vector<std::pair<const Cell *, std::vector<StmtRef>>> Clobbered;
  size_t SparedBefore = Spared.size();
  for (const Cell &Own : Finder.Cells) {
    std::erase_if(Finder.Products, [&](const Cell &Product) {
      bool IsRead = llvm::any_of(Own.Guards, [&](const ExprRef &Guard) {
        return readVariables(Guard).contains(Product.Var);
      });
      if (!IsRead)
        return false;
      ExprRef Value = whereReached(Product.Load, Product.Guards, Ctx);
      Test.define({Product.Var, Value});
      if (Value == Product.Load)
        Test.reveal(Product.Var);
      return true;
    });
    Test.define({Own.Var, whereReached(Own.Load, Own.Guards, Ctx)},
                !Assigned.contains(Own.Var));
    for (const ExprRef &Guard : Own.Guards) {
      Test.require(Guard);
      // The closing test may not overflow, even where the nest would.
      for (const ExprRef &Side : Guard->Args)
        if (std::optional<Polynomial> Sum = idealValue(Side);
            Sum && Sum->degree() == 1 && Side->Ty.Signed &&
            !withoutCasts(Side)->Args.empty())
          Test.keepSmall(*Sum, Side->Ty.Bits);
    }
    Quoted.push_back(quote(Own.Written, Ctx.F));
    std::vector<StmtRef> Clobbers =
        nests::clobbersOf(*Own.Load, Result, Finder.context(), Known);
    bool Moves = llvm::any_of(readVariables(Own.Load), [&](VarId Var) {
      return Assigned.contains(Var);
    });
    if (Moves || llvm::any_of(Clobbers, [](const StmtRef &S) {
          return S->Kind != StmtKind::Store;
        })) {
      Spared.push_back(Own.Written);
    } else if (!Clobbers.empty()) {
      AtRisk.push_back(accessesOf(makeAssign(Own.Var, Own.Load)).back());
      Clobbered.emplace_back(&Own, std::move(Clobbers));
    }
  }
  if (!AtRisk.empty() && Spared.size() == SparedBefore) {
    bool AreApart = !nests::obstacleIn(Subject, nests::Precision::Superset);
    forEachStmt(Subject, [&](const StmtRef &S) {
      std::optional<ForLoop> Loop = asForLoop(S);
      AreApart &=
          !matchLoop(S) || (Loop && Loop->Bound && !readsMemory(Loop->Bound));
    });
    for (const Extent &Stored : storedRanges(Subject, Finder.Cells, Test, Ctx))
      for (const Extent &Read : extentsOf(AtRisk))
        if (needTest(Stored, Read, Finder.context()))
          AreApart =
              AreApart && !llvm::errorToBool(Test.separate(Stored, Read));
    keepFromWrapping(Subject, Test, Ctx);
    if (!AreApart)
      for (const Cell *Own : llvm::make_first_range(Clobbered))
        Spared.push_back(Own->Written);
  }
  if (Spared.size() > SparedBefore)
    return std::nullopt;
  return Proposal{.Result = Result,
                  .Message =
                      "loop can have " + listOf(Quoted) + " loaded before it",
                  .Assumes = Test.Assumes,
                  .Test = Test.finish()};
}

static Answer forwardCells(const StmtRef &Nest, const PassContext &Ctx) {
  std::vector<ExprRef> Spared;
  for (size_t Before = ~size_t(0); Before != Spared.size();) {
    Before = Spared.size();
    NameScope Names(Ctx.Variables);
    if (std::optional<Proposal> Change = forwardAllBut(Nest, Ctx, Spared))
      return Answer::propose(std::move(*Change));
  }
  return {};
}

extern const Pass ForwardPass = {.Check = HoistCheck,
                                 .Run = forwardCells,
                                 .Visits = Pass::Input::Nest,
                                 .ProvedBy = Witness::Rule::Forwarding};

} // namespace loopcert::transforms
