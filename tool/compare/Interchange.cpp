#include "tool/compare/Interchange.h"

#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "semantics/obligation/WorkLimit.h"
#include "tool/compare/LoopOrder.h"
#include "transforms/analysis/ForLoop.h"
#include "transforms/framework/Draft.h"
#include "transforms/framework/Witnesses.h"
#include "transforms/syntax/Size.h"

namespace loopcert {

namespace transforms {
extern const Pass InterchangePass;
} // namespace transforms

using namespace transforms;

/// For one nest: the orders that are looked at, and those that are tried.
static constexpr size_t MaxOrders = 64, MaxAttempts = 3;

/// \p Nest first, and then what one or more interchanges make of it. Only the
/// whole way to an order must be legal, so none of them is proved here.
static std::vector<StmtRef> ordersOf(FunctionState &State, const Site &Nest) {
  Draft Sketch = Draft(State, Nest).sketch(/*Quietly=*/true);
  std::vector<StmtRef> Orders = {markInstances(Nest.current())};
  for (size_t Next = 0; Next < Orders.size() && !WorkLimit::isReached();
       ++Next) {
    StmtRef From =
        changeNotes(Orders[Next], [](LoopNote &Note) { Note.Done.clear(); });
    Sketch.replace(From);
    for (const Path &Place : loopPaths(From)) {
      WorkLimit::charge(uint64_t(64) * sizeOf(From));
      if (!asForLoop(stmtAt(From, Place)))
        continue;
      for (const Proposal &Change :
           Sketch.ask(InterchangePass, Place).Proposals) {
        StmtRef Order = applied(From, Change);
        if (Orders.size() < MaxOrders &&
            llvm::none_of(Orders, std::bind_front(sameStmt, Order)))
          Orders.push_back(Order);
      }
    }
  }
  return Orders;
}

/// Proves \p Order under as few of \p Allowed as it needs.
static bool reorder(Site &Nest, const StmtRef &Order,
                    const Assumptions &Allowed) {
  Witness How = witnessFor(Order, Witness::Rule::Reordering);
  auto Proves = [&](Site &At) {
    WorkLimit::charge(uint64_t(1024) * sizeOf(Order));
    return !WorkLimit::isReached() &&
           At.advance({InterchangePass.Check.Name.str(), Order, How}).Proved;
  };
  const Site Before = Nest;
  How.Assumes = Allowed;
  if (!Proves(Nest))
    return false;
  for (const std::string &Name : Allowed) {
    How.Assumes.erase(Name);
    if (Site Again = Before; Proves(Again))
      Nest = std::move(Again);
    else
      How.Assumes.insert(Name);
  }
  return true;
}

/// Makes a round of the order of the nest at \p Place that is nearest to \p
/// Goal.
static void interchangeAt(FunctionState &State, const Path &Place,
                          const LoopOrder &Goal) {
  FunctionProof &Proof = State.Proof;
  Site Nest = llvm::cantFail(Proof.open(Place));
  Function Changed = Proof.function();
  unsigned AsItIs = LoopOrder(Changed).distanceTo(Goal);
  if (AsItIs == 0)
    return;
  std::multimap<unsigned, StmtRef> Nearer;
  for (const StmtRef &Order : ordersOf(State, Nest)) {
    Changed.Body = replaceAt(Proof.function().Body, {{Place, Order}});
    WorkLimit::charge(uint64_t(64) * sizeOf(Changed.Body));
    if (WorkLimit::isReached())
      return;
    if (unsigned Distance = LoopOrder(Changed).distanceTo(Goal);
        Distance < AsItIs)
      Nearer.emplace(Distance, Order);
  }
  for (const auto &[Attempt, Order] :
       llvm::enumerate(llvm::make_second_range(Nearer)))
    if (Attempt < MaxAttempts && reorder(Nest, Order, Proof.allowed()))
      return llvm::cantFail(Proof.commit({std::move(Nest)}));
}

PipelineResult interchangeToward(const Function &Old, const Function &New,
                                 const Assumptions &Allowed, Solver &Smt,
                                 const PipelineOptions &Options) {
  auto Proof = std::make_unique<FunctionProof>(Old, Allowed, Smt);
  auto Origins = std::make_shared<OriginPool>();
  FunctionState State(*Proof, Options, allChecks(), *Origins);
  LoopOrder Goal(New);
  // Outer loops come first. If one cannot move, those in it still may.
  for (size_t Index = 0; !WorkLimit::isReached(); ++Index) {
    const StmtRef &Body = Proof->function().Body;
    std::vector<Path> Places = loopPaths(Body);
    if (Index >= Places.size())
      break;
    unsigned Depth = nests::depthOf(stmtAt(Body, Places[Index]));
    if (Depth > 1 && Depth <= nests::MaxDepth)
      interchangeAt(State, Places[Index], Goal);
  }
  return {.Proof = std::move(Proof), .Origins = Origins};
}

} // namespace loopcert
