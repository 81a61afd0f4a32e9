#include "tool/compare/LoopSketch.h"

#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"

#include "llvm/ADT/StringExtras.h"

#include <map>

namespace loopcert {

const Expr &withoutCasts(const Expr &E) {
  return E.Kind == Op::Cast ? withoutCasts(*E.Args[0]) : E;
}

static std::optional<int64_t> smallConstant(const ExprRef &E) {
  const Expr &Core = withoutCasts(*E);
  if (Core.Kind != Op::Const || !Core.Ty.isInt() ||
      !Core.Value.isSignedIntN(32))
    return std::nullopt;
  return Core.Value.getSExtValue();
}

/// The `c` of `x = x + c`, in elements for a pointer; otherwise zero.
static int64_t incrementOf(const Stmt &Assign) {
  const Expr &Sum = withoutCasts(*Assign.Args[0]);
  if (Sum.Kind != Op::Add && Sum.Kind != Op::Sub && Sum.Kind != Op::PtrAdd)
    return 0;
  const Expr &Base = withoutCasts(*Sum.Args[0]);
  if (Base.Kind != Op::Var || Base.Var != Assign.Var || Sum.Args.size() < 2)
    return 0;
  return smallConstant(Sum.Args[1]).value_or(0) *
         (Sum.Kind == Op::Sub ? -1 : 1);
}

static void sumIncrements(const StmtRef &S, std::map<VarId, int64_t> &Sums) {
  if (S->Kind == StmtKind::Assign)
    Sums[*S->Var] += incrementOf(*S);
  if (S->Kind != StmtKind::Loop)
    for (const StmtRef &Kid : S->Kids)
      sumIncrements(Kid, Sums);
}

std::string featureOf(const Expr &E, const Function &F) {
  if (E.Kind == Op::Const)
    return "c" + llvm::toString(E.Value, 16, false);
  if (E.Kind == Op::Addr)
    return "&" + E.Obj->Name;
  if (E.Kind == Op::Var && E.Var < F.ParamCount)
    return "p" + std::to_string(E.Var);
  return "o" + std::to_string(static_cast<int>(E.Kind));
}

std::string featureOf(const Stmt &S) {
  return "s" + std::to_string(static_cast<int>(S.Kind));
}

namespace {

class Sketcher {
public:
  explicit Sketcher(const Function &F) : F(F) { visit(F.Body); }
  std::vector<LoopSketch> Loops;

private:
  void visit(const StmtRef &S) {
    if (S->Kind == StmtKind::Assign)
      LastConstant[*S->Var] = smallConstant(S->Args[0]);
    std::optional<unsigned> Outer = Parent;
    if (S->Kind == StmtKind::Loop) {
      Loops.push_back(sketch(S));
      Parent = Loops.size() - 1;
    } else if (std::optional<LoopShape> Shape = matchLoop(S)) {
      Coming = std::move(Shape);
    }
    bool Branches = S->Kind == StmtKind::If || S->Kind == StmtKind::Switch;
    for (auto [Index, Kid] : llvm::enumerate(S->Kids)) {
      if (Branches)
        Arms.emplace_back(S.get(), Index);
      visit(Kid);
      if (Branches)
        Arms.pop_back();
    }
    Parent = Outer;
  }

  LoopSketch sketch(const StmtRef &Loop) {
    LoopSketch Sketch{.Loop = Loop, .Parent = Parent, .Arms = Arms};
    if (std::optional<LoopShape> Shape = std::exchange(Coming, std::nullopt)) {
      Sketch.TestsFirst = Shape->TestsFirst;
      Sketch.HasInit = Shape->Init->Kind != StmtKind::Skip;
      findCounter(*Shape, Sketch);
    }
    forEachStmt(Loop->Kids[0], [&](const StmtRef &S) {
      Sketch.Accesses +=
          S->Kind == StmtKind::Store || S->Kind == StmtKind::Call;
      Sketch.Features.insert(featureOf(*S));
    });
    forEachExpr(Loop, [&](const ExprRef &E) {
      Sketch.Accesses += E->Kind == Op::Load;
      Sketch.Features.insert(featureOf(*E, F));
    });
    return Sketch;
  }

  void findCounter(const LoopShape &Shape, LoopSketch &Sketch) {
    std::map<VarId, int64_t> Sums;
    sumIncrements(Sketch.Loop->Kids[0], Sums);
    std::set<VarId> Tested;
    if (Shape.Condition)
      Tested = readVariables(Shape.Condition);
    for (auto [Var, Sum] : Sums)
      if (Sum != 0 && (Sketch.Step == 0 || Tested.contains(Var))) {
        Sketch.Counter = Var;
        Sketch.Step = Sum;
        Sketch.Start = LastConstant[Var];
      }
  }

  const Function &F;
  std::optional<unsigned> Parent;
  std::vector<std::pair<const Stmt *, unsigned>> Arms;
  /// The shape of the next Loop node.
  std::optional<LoopShape> Coming;
  /// By the last assignment in source order.
  std::map<VarId, std::optional<int64_t>> LastConstant;
};

} // namespace

std::vector<LoopSketch> sketchLoops(const Function &F) {
  return Sketcher(F).Loops;
}

unsigned similarity(const std::set<std::string> &A,
                    const std::set<std::string> &B) {
  size_t Shared = llvm::count_if(
      A, [&](const std::string &Feature) { return B.contains(Feature); });
  return A == B ? 100 : 100 * Shared / (A.size() + B.size() - Shared);
}

bool mayFollow(const LoopSketch &First, const LoopSketch &Later) {
  auto [A, B] = std::ranges::mismatch(First.Arms, Later.Arms);
  bool InOtherArms =
      A != First.Arms.end() && B != Later.Arms.end() && A->first == B->first;
  return First.Parent == Later.Parent && !InOtherArms;
}

} // namespace loopcert
