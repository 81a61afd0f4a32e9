// loop-version. Designs a run-time test that the arrays of a nest are apart,
// that its subscripts stay in their rows, and that its sizes are too small to
// wrap. Later steps take that for granted, and the nest as written stays for
// the case that the test fails.

#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/References.h"
#include "transforms/analysis/Evolution.h"
#include "transforms/analysis/NestAccesses.h"
#include "transforms/framework/Checks.h"
#include "transforms/framework/Pass.h"
#include "transforms/rewrite/RowScanner.h"
#include "transforms/rewrite/TestBuilder.h"
#include "transforms/syntax/Size.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetOperations.h"

namespace loopcert::transforms {

static constexpr size_t MaxPairs = 32;
static constexpr int64_t FewestTrips = 8;

namespace {

class Designer {
public:
  Designer(const StmtRef &Nest, const PassContext &Ctx)
      : Nest(Nest), Ctx(Ctx), Assigned(assignedVariables(Nest)),
        Accesses(accessesOf(Nest)),
        Test(Ctx, llvm::set_difference(readVariables(Nest), Assigned)) {}

  llvm::Expected<Proposal> run();

private:
  void excludeShortRuns();
  void keepInRow(const NestAccess &Cell);

  const StmtRef &Nest;
  const PassContext &Ctx;
  std::set<VarId> Assigned;
  std::vector<NestAccess> Accesses;
  TestBuilder Test;
};

} // namespace

/// A single loop that runs only a few times cannot pay for the rest of the
/// test, so its bound is tested first.
void Designer::excludeShortRuns() {
  std::vector<Path> Loops = loopPaths(Nest);
  std::optional<ForLoop> Loop =
      Loops.size() == 1 ? asForLoop(stmtAt(Nest, Loops[0])) : std::nullopt;
  if (!Loop || !Loop->Start || !Loop->Bound || Ctx.limits().IsExhaustive)
    return;
  std::optional<Polynomial> First = idealValue(Loop->Start),
                            Last = idealValue(Loop->Bound);
  if (!First || !Last)
    return;
  Polynomial Range = (*Last - *First) * (Loop->Stride > 0 ? 1 : -1);
  for (VarId Var : variablesOf(Range))
    if (auto Excess = smallConstant(Range - Polynomial::variable(Var));
        Excess && std::abs(*Excess) < 64 && Test.bounds(Var))
      Test.requireAtLeast(Var, FewestTrips - *Excess, /*ComesFirst=*/true);
}

/// For `a[i * stride + j]`, tests that `j` is between 0 and `stride`.
void Designer::keepInRow(const NestAccess &Cell) {
  bool HasBounds = false;
  forEachExpr(Cell.Pointer,
              [&](const ExprRef &E) { HasBounds |= E->Kind == Op::Bounded; });
  if (HasBounds || !Cell.Offset || Cell.Offset->degree() != 2)
    return;
  for (const auto &[Product, Coefficient] : Cell.Offset->terms()) {
    if (Product.size() != 2 ||
        Assigned.contains(Product[0]) == Assigned.contains(Product[1]))
      continue;
    VarId Stride = Product[Assigned.contains(Product[0])];
    auto [Rows, Column] = Cell.Offset->split({Stride});
    if (std::optional<Polynomial> First = Cell.extreme(Column, false);
        First && First->degree() == 1 && First->terms().size() == 1 &&
        looksNonNegative(*First))
      Test.requireNonNegative(*First);
    std::optional<Polynomial> Last = Cell.extreme(Column, true);
    if (!Last || Last->degree() > 1 || !Test.isFixed(*Last))
      continue;
    Polynomial Slack =
        Polynomial(Rows.content(), {Stride}) - *Last - Cell.Ty.bytes();
    if (Slack.degree() == 0 ||
        (!Slack.mentions(Stride) && looksNonNegative(Slack)))
      continue;
    Test.requireNonNegative(Slack);
  }
}

llvm::Expected<Proposal> Designer::run() {
  RowScanner Rows(Ctx, Test);
  bool MayGuess = llvm::none_of(loopsOf(Nest), [](const StmtRef &Loop) {
    return noteOf(*Loop).IsSecondChoice;
  });
  std::vector<Extent> All = MayGuess && nests::depthOf(Nest) > 1
                                ? Rows.survey(Accesses)
                                : extentsOf(Accesses);
  std::vector<std::pair<ExprRef, ExprRef>> Apart;
  for (auto [Index, A] : llvm::enumerate(All))
    for (const Extent &B : llvm::drop_begin(All, Index + !Rows.scans(A))) {
      auto IsNamed = [&](const Extent &E) {
        return E.Base->Args.empty() || Rows.scans(E);
      };
      std::optional<std::string> Ground =
          IsNamed(A) && IsNamed(B)
              ? nests::basesApart(Ctx.Around, A.Base, B.Base)
              : std::nullopt;
      if ((!A.IsWritten && !B.IsWritten) ||
          (Ground && (Ground->empty() || Ctx.Allowed.contains(*Ground))))
        continue;
      if (Apart.size() == MaxPairs)
        return llvm::createStringError("too many arrays may overlap");
      if (llvm::Error Obstacle = Rows.scans(A) || Rows.scans(B)
                                     ? Rows.separate(A, B)
                                     : Test.separate(A, B))
        return Obstacle;
      Apart.emplace_back(A.Base, B.Base);
    }
  llvm::Expected<RowScan> Scan = Rows.finish(Accesses);
  if (!Scan)
    return Scan.takeError();
  keepFromWrapping(Nest, Test, Ctx);
  excludeShortRuns();
  for (const NestAccess &Cell : Accesses)
    if (llvm::any_of(All, [&](const Extent &E) {
          return E.IsWritten && sameExpr(E.Base, Cell.Base);
        }))
      keepInRow(Cell);

  RunTimeTest Result = Test.finish();
  Result.Given.Apart = Apart;
  Result.Scan = *Scan;
  // Small sizes fail its test, and rows are often shared.
  Result.IsGuess = Scan->Code != nullptr;
  if (Scan->Code && !Result.condition(Ctx.F))
    Result.Gaps.push_back(makeInt(Ctx.F.Target.intType(), 1));
  ExprRef Condition = Result.condition(Ctx.F);
  bool IsConfigured = false;
  forEachExpr(Nest, [&](const ExprRef &E) {
    IsConfigured |= E->Source.From && E->Source.From->Configured;
  });
  if (Condition && IsConfigured)
    return llvm::createStringError(
        "the arrays may have other sizes or types in "
        "another build; see --single-config");
  if (Condition && !isMovable(Condition, Ctx.F))
    return llvm::createStringError(
        "the sizes of the arrays cannot be written in a run-time test");
  if (!Condition)
    return llvm::createStringError("");
  return Proposal{
      .Result = Ctx.Nest,
      .Message = Result.Given.Apart.empty()
                     ? "loop can be versioned on the sizes of its arrays"
                     : "loop can be versioned on whether its arrays overlap",
      .Assumes = Test.Assumes,
      .Test = Result};
}

static Answer versionNest(const StmtRef &Nest, const PassContext &Ctx) {
  Answer Offered;
  Offered.add(
      Designer(nests::withoutLast(Nest, nests::epilogueOf(Nest)), Ctx).run());
  if (Offered.Proposals.empty())
    return Offered;
  if (std::string Why = whyNotCopy(Nest); !Why.empty())
    return Answer::decline(Why);
  return 2 * sizeOf(Nest) > Limits::TotalSize
             ? Answer::decline("the nest is too large")
             : Offered;
}

extern const Pass VersionPass = {.Check = VersionCheck,
                                 .Run = versionNest,
                                 .ProvedBy = Witness::Rule::Versioning};

} // namespace loopcert::transforms
