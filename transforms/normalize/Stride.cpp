// loop-version, on a stride of one. Code for vectors takes the distance between
// their elements as a parameter, and nearly every caller passes 1.

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Evolution.h"
#include "transforms/analysis/NestAccesses.h"
#include "transforms/framework/Checks.h"
#include "transforms/framework/Pass.h"
#include "transforms/syntax/FoldExpr.h"
#include "transforms/syntax/LoopNote.h"
#include "transforms/syntax/Messages.h"

namespace loopcert::transforms {

/// The input that is the only thing to move \p Cell along, if there is one.
static std::optional<VarId> strideOf(const NestAccess &Cell) {
  if (!Cell.Offset)
    return std::nullopt;
  std::set<VarId> Counters, Strides;
  for (const CounterRange &Loop : Cell.Loops)
    Counters.insert(Loop.Var);
  for (const auto &[Product, Coefficient] : Cell.Offset->terms()) {
    size_t Moving = llvm::count_if(
        Product, [&](VarId Var) { return Counters.contains(Var); });
    if (Moving == 0)
      continue;
    // Beside a unit stride, a factor is the length of a row.
    if (Product.size() != 2 || Moving != 1 || Coefficient < 0 ||
        Coefficient > 2 * int64_t(Cell.Ty.bytes()))
      return std::nullopt;
    Strides.insert(Product[Counters.contains(Product[0])]);
  }
  return Strides.size() == 1 ? std::optional(*Strides.begin()) : std::nullopt;
}

static Answer assumeUnitStrides(const StmtRef &Nest, const PassContext &Ctx) {
  if (llvm::any_of(loopsOf(Nest), [](const StmtRef &Loop) {
        return noteOf(*Loop).IsSecondChoice;
      }))
    return {};
  std::set<VarId> Strides, Others = assignedVariables(Nest);
  for (const NestAccess &Cell : accessesOf(Nest)) {
    if (std::optional<VarId> Stride = strideOf(Cell))
      Strides.insert(*Stride);
    else if (Cell.Offset && Cell.Offset->degree() > 1)
      Others.merge(variablesOf(*Cell.Offset));
    for (const CounterRange &Loop : Cell.Loops)
      Others.merge(variablesOf(Loop.Greatest.value_or(0)));
  }
  // Where one column is walked, only its name tells a row's length from a
  // stride.
  std::erase_if(Strides, [&](VarId Var) {
    std::string Name = llvm::StringRef(nameOf(Ctx.F.Vars[Var])).lower();
    return Others.contains(Var) || !Ctx.Around.Inputs.contains(Var) ||
           !Ctx.Around.Inputs.at(Var).IsSet ||
           Ctx.Around.Inputs.at(Var).Constant ||
           llvm::StringRef(Name).starts_with("ld") ||
           llvm::any_of(
               std::array{"tda", "pitch", "width", "col", "row", "line", "wpl"},
               [&](const char *Word) {
                 return llvm::StringRef(Name).contains(Word);
               });
  });
  if (Strides.empty())
    return {};

  Respeller Spelling = Ctx.respeller();
  auto IsStride = [&](ExprRef E) {
    E = withoutCasts(E);
    return E->Kind == Op::Var && Strides.contains(E->Var);
  };
  std::function<ExprRef(const ExprRef &)> Fold =
      [&](const ExprRef &E) -> ExprRef {
    for (unsigned Side : {0, 1})
      if (E->Kind == Op::Mul && E->Ty.isInt() && IsStride(E->Args[Side]))
        return Spelling.rewrite(E->Args[1 - Side], Fold);
    return nullptr;
  };
  Proposal Change{.Result = Spelling.rewrite(Nest, Fold),
                  .Test = {.IsGuess = true}};
  if (!Change.Result || sameStmt(Change.Result, Nest))
    return {};
  std::vector<std::string> Quoted;
  for (VarId Var : Strides) {
    ExprRef Stride = makeVar(Ctx.F, Var);
    Quoted.push_back(quote(Stride, Ctx.F));
    Stride = Stride->Ty.Bits < Ctx.F.Target.IntBits
                 ? makeCast(Ctx.F.Target.intType(), Stride)
                 : Stride;
    Change.Test.Given.Holds.push_back(makeOp(Op::Eq, Ctx.F.Target.intType(),
                                             {Stride, makeInt(Stride->Ty, 1)}));
  }
  Change.Message =
      "loop can be versioned on a stride of 1 in " + listOf(Quoted);
  return Answer::propose(std::move(Change));
}

extern const Pass StridePass = {.Check = VersionCheck,
                                .Run = assumeUnitStrides,
                                .Visits = Pass::Input::Nest};

} // namespace loopcert::transforms
