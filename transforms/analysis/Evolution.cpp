#include "transforms/analysis/Evolution.h"

#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Predicates.h"
#include "transforms/analysis/ForLoop.h"
#include "transforms/syntax/ControlFlow.h"
#include "transforms/syntax/FoldExpr.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/xxhash.h"

namespace loopcert::transforms {

static constexpr size_t MaxDegree = 3, MaxTerms = 12;
/// The address of an object stands in a polynomial as a variable from here up.
static constexpr VarId FirstObject = 1U << 30;

void SymbolicValue::needs(const SymbolicValue &Other) {
  llvm::append_range(Fits, Other.Fits);
  llvm::append_range(NonNegative, Other.NonNegative);
}

std::set<VarId> variablesOf(const Polynomial &P) {
  std::set<VarId> Vars;
  for (const nests::Monomial &Product : llvm::make_first_range(P.terms()))
    Vars.insert(Product.begin(), Product.end());
  return Vars;
}

std::optional<SymbolicValue> Evolution::valueOf(VarId Var) const {
  auto Found = Values.find(Var);
  return Found == Values.end() ? SymbolicValue{Polynomial::variable(Var)}
                               : Found->second;
}

std::optional<SymbolicValue> Evolution::valueOf(const ExprRef &E) const {
  if (!E->Ty.isPtr() && !nests::isCountable(E->Ty))
    return std::nullopt;
  if (E->Kind == Op::Var)
    return valueOf(E->Var);
  if (E->Kind == Op::Addr)
    return SymbolicValue{Polynomial::variable(
        FirstObject + llvm::xxh3_64bits(E->Obj->Name) % FirstObject)};
  if (std::optional<llvm::APInt> Bits =
          E->Ty.isInt() ? evaluate(E, {}) : std::nullopt)
    return SymbolicValue{nests::toNumber(*Bits, E->Ty)};
  if (E->Kind == Op::Bounded)
    return valueOf(E->Args[0]);
  if (!llvm::is_contained(
          {Op::Cast, Op::Neg, Op::Add, Op::Sub, Op::Mul, Op::Shl, Op::PtrAdd},
          E->Kind) ||
      E->Ty.Kind != E->Args[0]->Ty.Kind)
    return std::nullopt;

  SymbolicValue Result;
  std::vector<Polynomial> Args;
  for (const ExprRef &Arg : E->Args) {
    std::optional<SymbolicValue> Operand = valueOf(Arg);
    if (!Operand)
      return std::nullopt;
    Result.needs(*Operand);
    Args.push_back(Operand->Exact);
  }
  switch (E->Kind) {
  case Op::Cast:
    Result.Exact = Args[0];
    break;
  case Op::Neg:
    Result.Exact = Args[0] * -1;
    break;
  case Op::Add:
  case Op::Sub:
    Result.Exact = Args[0] + Args[1] * (E->Kind == Op::Add ? 1 : -1);
    break;
  case Op::Shl: {
    std::optional<int64_t> Count = smallConstant(Args[1]);
    if (!Count || *Count < 0 || *Count > 16)
      return std::nullopt;
    Result.Exact = Args[0] * (int64_t(1) << *Count);
    break;
  }
  default:
    Result.Exact = E->Kind == Op::Mul ? Args[0] : 1;
    for (const Polynomial &Factor : llvm::drop_begin(Args))
      Result.Exact = Result.Exact * Factor;
    if (E->Kind == Op::PtrAdd)
      Result.Exact = Result.Exact + Args[0];
  }
  if (Result.Exact.degree() > MaxDegree ||
      Result.Exact.terms().size() > MaxTerms)
    return std::nullopt;
  if (E->Ty.isInt() && nests::mayWrap(*E))
    Result.Fits.emplace_back(Result.Exact, E->Ty);
  return Result;
}

std::optional<SymbolicValue>
Evolution::resolved(const SymbolicValue &Value) const {
  SymbolicValue Result;
  bool IsKnown = true;
  auto Resolve = [&](const Polynomial &P) {
    Polynomial Sum;
    for (const auto &[Product, Coefficient] : P.terms()) {
      Polynomial Term = Coefficient;
      for (VarId Var : Product) {
        std::optional<SymbolicValue> Factor = valueOf(Var);
        IsKnown &= Factor.has_value();
        if (Factor) {
          Term = Term * Factor->Exact;
          Result.needs(*Factor);
        }
      }
      Sum = Sum + Term;
    }
    return Sum;
  };
  Result.Exact = Resolve(Value.Exact);
  for (const auto &[P, Ty] : Value.Fits) {
    Polynomial Resolved = Resolve(P);
    Result.Fits.emplace_back(Resolved, Ty);
  }
  for (const Polynomial &P : Value.NonNegative) {
    Polynomial Resolved = Resolve(P);
    Result.NonNegative.push_back(Resolved);
  }
  return IsKnown ? std::optional(Result) : std::nullopt;
}

void Evolution::forget(const std::set<VarId> &Vars) {
  for (VarId Var : Vars)
    Values[Var] = std::nullopt;
}

void Evolution::follow(const StmtRef &S) {
  if (S->Kind == StmtKind::Assign)
    return set(*S->Var, valueOf(S->Args[0]));
  if (S->Kind == StmtKind::Seq && !matchLoop(S)) {
    for (const StmtRef &Kid : S->Kids)
      follow(Kid);
    return;
  }
  std::optional<ForLoop> Loop = asForLoop(S);
  bool RunsToBound = Loop && Loop->countsUpByOne() && Loop->Compare == Op::Lt &&
                     Loop->Lead == 0 && !exitsTo(Loop->Shape.Body, 1) &&
                     !assignedVariables(Loop->Shape.Body).contains(Loop->var());
  std::optional<SymbolicValue> Start =
      RunsToBound ? valueOf(Loop->Start) : std::nullopt;
  forget(assignedVariables(S));
  if (std::optional<SymbolicValue> End =
          Start ? valueOf(Loop->Bound) : std::nullopt) {
    End->needs(*Start);
    End->NonNegative.push_back(End->Exact - Start->Exact);
    set(Loop->var(), End);
  }
}

void Evolution::restart() {
  std::set<VarId> Changed;
  for (VarId Var : llvm::make_first_range(Values))
    Changed.insert(Var);
  auto IsStale = [&](const Polynomial &P) {
    return llvm::any_of(variablesOf(P),
                        [&](VarId Var) { return Changed.contains(Var); });
  };
  std::erase_if(Values, [&](const auto &Entry) {
    const std::optional<SymbolicValue> &Value = Entry.second;
    return !Value || IsStale(Value->Exact) ||
           llvm::any_of(llvm::make_first_range(Value->Fits), IsStale) ||
           llvm::any_of(Value->NonNegative, IsStale);
  });
}

/// Like follow, but each variable stays a name for its present value.
static void advance(Evolution &Known, const StmtRef &S) {
  if (S->Kind != StmtKind::Seq || matchLoop(S)) {
    Known.follow(S);
    return Known.restart();
  }
  for (const StmtRef &Kid : S->Kids)
    advance(Known, Kid);
}

Evolution valuesAt(const StmtRef &Root, const Path &Place,
                   const Context &Around) {
  Evolution Known;
  for (const auto &[Var, Facts] : Around.Inputs)
    if (Facts.Constant && Facts.Constant->isIntN(31) &&
        !Facts.Constant->isNegative())
      Known.set(Var, SymbolicValue{int64_t(Facts.Constant->getZExtValue())});
  StmtRef Here = Root;
  for (unsigned Index : Place) {
    if (Here->Kind == StmtKind::Seq)
      for (const StmtRef &Earlier :
           llvm::ArrayRef(Here->Kids).take_front(Index))
        advance(Known, Earlier);
    if (Here->Kind == StmtKind::Loop || Here->Kind == StmtKind::Switch) {
      Known.forget(assignedVariables(Here));
      Known.restart();
    }
    Here = Here->Kids[Index];
  }
  return Known;
}

} // namespace loopcert::transforms
