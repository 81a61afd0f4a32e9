#include "transforms/rewrite/TestBuilder.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Evolution.h"
#include "transforms/analysis/ForLoop.h"
#include "transforms/syntax/Messages.h"
#include "transforms/syntax/Provenance.h"

namespace loopcert::transforms {

bool looksNonNegative(const Polynomial &P) {
  Polynomial Shifted;
  for (const auto &[Product, Coefficient] : P.terms()) {
    Polynomial Term = Coefficient;
    for (VarId Var : Product)
      Term = Term * (Polynomial::variable(Var) + 1);
    Shifted = Shifted + Term;
  }
  return llvm::all_of(Shifted.terms(), [](auto &T) { return T.second > 0; });
}

/// No less than either, where variables are positive.
static Polynomial greaterOf(const Polynomial &A, const Polynomial &B) {
  if (looksNonNegative(A - B))
    return A;
  Polynomial Excess = B - A, Result = A;
  if (looksNonNegative(Excess))
    return B;
  for (const auto &[Product, Coefficient] : Excess.terms())
    if (Coefficient > 0)
      Result = Result + Polynomial(Coefficient, Product);
  return Result;
}

void Extent::include(const Extent &Other) {
  IsWritten |= Other.IsWritten;
  if (Begin && End && Other.Begin && Other.End) {
    Begin = greaterOf(*Begin * -1, *Other.Begin * -1) * -1;
    End = greaterOf(*End, *Other.End);
  } else {
    Begin.reset();
  }
}

std::vector<Extent> extentsOf(llvm::ArrayRef<NestAccess> Accesses) {
  std::vector<Extent> All;
  for (const NestAccess &Cell : Accesses) {
    Extent Own{Cell.Base, Cell.Writes, {}, {}};
    if (Cell.Offset) {
      Own.Begin = Cell.extreme(*Cell.Offset, false);
      Own.End = Cell.extreme(*Cell.Offset + Cell.Slack + Cell.Ty.bytes(), true);
    }
    if (const ObjectRef &Obj = Cell.Base->Obj; Obj && Obj->Size) {
      Own.Begin = 0;
      Own.End = int64_t(*Obj->Size);
    }
    auto Known = llvm::find_if(
        All, [&](const Extent &E) { return sameExpr(E.Base, Cell.Base); });
    if (Known == All.end())
      All.push_back(Own);
    else
      Known->include(Own);
  }
  return All;
}

ExprRef spell(const Polynomial &P, Type Ty, const PassContext &Ctx,
              ExprRef Sum) {
  bool Wraps = Ty.Signed && Ctx.Language.SignedOverflowWraps;
  for (bool Adds : {true, false})
    for (const auto &[Product, Coefficient] : llvm::reverse(P.terms())) {
      if ((Coefficient > 0) != Adds)
        continue;
      ExprRef Term;
      auto Times = [&](const ExprRef &Factor) {
        Term = Term ? makeOp(Op::Mul, Ty, {Term, Factor}, Wraps) : Factor;
      };
      for (VarId Var : Product)
        Times(makeCast(Ty, makeVar(Ctx.F, Var)));
      if (!Term || abs(Coefficient) != 1)
        Times(makeInt(Ty, int64_t(abs(Coefficient) % INT64_MAX)));
      if (!Sum && Adds)
        Sum = Term;
      else
        Sum = makeOp(Adds ? Op::Add : Op::Sub, Ty,
                     {Sum ? Sum : makeInt(Ty, 0), Term}, Wraps);
    }
  return Sum ? Sum : makeInt(Ty, 0);
}

Type indexType(const Function &F) {
  return Type::integer(F.Target.PointerBits, true);
}

ExprRef whereReached(const ExprRef &Value, std::vector<ExprRef> Guards,
                     const PassContext &Ctx) {
  // The nest is as it is only where the earlier tests pass.
  if (!Ctx.Given.empty()) {
    ExprRef Earlier = Ctx.Tested.condition(Ctx.F);
    Guards.insert(Guards.begin(),
                  Earlier ? Earlier : makeInt(Ctx.F.Target.intType(), 1));
  }
  ExprRef Reached = conjunctionOf(Guards, Ctx.F);
  return Reached ? makeOp(Op::Select, Value->Ty,
                          {Reached, Value, makeInt(Value->Ty, 0)})
                 : Value;
}

static unsigned bitsToHold(const Number &Limit) {
  unsigned Bits = 0;
  for (Number Power(1); Power < Limit; Power *= 2)
    ++Bits;
  return Bits;
}

TestBuilder::TestBuilder(const PassContext &Ctx, std::set<VarId> Fixed)
    : Ctx(&Ctx), Fixed(std::move(Fixed)) {
  for (const ExprRef &Holds : Ctx.Given.Holds)
    if (std::optional<VariableBound> Bound = matchBound(Holds)) {
      Range &Own = Known[Bound->Var];
      Own.Least = std::max(Own.Least, Bound->Least);
      if (Bound->Limit)
        Own.Bits = std::min(Own.Bits, bitsToHold(Number(*Bound->Limit)));
    }
}

bool TestBuilder::isFixed(const Polynomial &P) const {
  return std::ranges::includes(Fixed, variablesOf(P));
}

unsigned TestBuilder::bitsOf(VarId Var) const {
  if (Var >= Ctx->F.Vars.size())
    return 64;
  Type Ty = Ctx->F.Vars[Var].Ty;
  unsigned Bits = Ty.Bits - Ty.Signed;
  for (const auto *Ranges : {&Known, &Limited})
    if (auto Found = Ranges->find(Var); Found != Ranges->end())
      Bits = std::min(Bits, Found->second.Bits);
  return Bits;
}

unsigned TestBuilder::bitsOf(const Polynomial &P) const {
  Number Most(0);
  for (const auto &[Product, Coefficient] : P.terms()) {
    Number Term = abs(Coefficient);
    for (VarId Var : Product)
      for (unsigned Bit = bitsOf(Var); Bit > 0; --Bit)
        Term *= 2;
    Most += Term;
  }
  return bitsToHold(Most);
}

bool TestBuilder::limit(const Polynomial &P, unsigned Bits) {
  constexpr unsigned FewestBits = 6;
  if (bitsOf(P) <= Bits)
    return true;
  unsigned Share = bitsToHold(Number(int64_t(P.terms().size())));
  for (const auto &[Product, Coefficient] : P.terms()) {
    int Room = int(Bits) - int(Share + bitsToHold(abs(Coefficient)));
    // The small factors leave their room to the others.
    nests::Monomial BySize = Product;
    llvm::sort(BySize, [&](VarId A, VarId B) {
      return std::tuple(Fixed.contains(A), bitsOf(A), A) <
             std::tuple(Fixed.contains(B), bitsOf(B), B);
    });
    for (auto [Index, Var] : llvm::enumerate(BySize)) {
      int Allowed = Room / int(BySize.size() - Index);
      if (Fixed.contains(Var) && int(bitsOf(Var)) > Allowed) {
        if (Allowed < int(FewestBits))
          return false;
        Limited[Var].Bits = Allowed;
        requireAtLeast(Var, 0);
      }
      Room -= int(bitsOf(Var));
    }
    if (Room < 0)
      return false;
  }
  return true;
}

void TestBuilder::requireAtLeast(VarId Var, int64_t Least, bool ComesFirst) {
  Range &Own = Limited[Var];
  Own.Least = std::max(Own.Least, std::optional(Least));
  Own.ComesFirst |= ComesFirst;
}

ExprRef TestBuilder::compare(Op Kind, const ExprRef &A,
                             const ExprRef &B) const {
  return makeOp(Kind, Ctx->F.Target.intType(), {A, B});
}

bool TestBuilder::requireNonNegative(const Polynomial &P) {
  if (std::optional<Number> Value = P.asConstant())
    return *Value >= 0;
  if (!isFixed(P))
    return false;
  auto Rises = [](const auto &Term) { return Term.second > 0; };
  if (llvm::all_of(P.terms(), Rises) &&
      (P.degree() > 1 || P.terms().size() == 1)) {
    for (VarId Var : variablesOf(P))
      requireAtLeast(Var, 0);
    return true;
  }
  if (P.degree() > 1 || llvm::none_of(P.terms(), Rises))
    return false;
  Polynomial Reduced = P.dividedBy(P.content());
  VarId First = *variablesOf(P).begin();
  if (std::optional<int64_t> Rest =
          smallConstant(Reduced - Polynomial::variable(First))) {
    requireAtLeast(First, std::max<int64_t>(0, -*Rest));
    return true;
  }
  Type Signed = indexType(Ctx->F);
  require(compare(Op::Ge, spell(Reduced, Signed, *Ctx), makeInt(Signed, 0)));
  return limit(Reduced, Signed.Bits - 2);
}

void TestBuilder::require(const ExprRef &Condition) {
  Others.Given.Holds.push_back(Condition);
}

VarId TestBuilder::define(const std::string &Hint, const ExprRef &Value,
                          const std::string &Declarator) {
  VarId Var = Ctx->Variables.make(Hint, Value->Ty, Declarator);
  define({Var, Value});
  return Var;
}

void TestBuilder::define(const Definition &Defined, bool IsFixed) {
  Others.Given.Definitions.push_back(Defined);
  if (IsFixed)
    Fixed.insert(Defined.Var);
}

ExprRef TestBuilder::reveal(VarId Var) {
  ExprRef Name = makeVar(Ctx->F, Var);
  require(
      compare(Op::Eq, Name,
              std::ranges::find(Others.Given.Definitions, Var, &Definition::Var)
                  ->Value));
  return Name;
}

static llvm::Error unknownExtent(const Extent &Range, const Function &F) {
  return llvm::createStringError("the extent of " + quote(Range.Base, F) +
                                 " is not known before the loop");
}

llvm::Error TestBuilder::separate(const Extent &A, const Extent &B) {
  llvm::Expected<std::vector<ExprRef>> Gaps = gapsBetween(A, B);
  if (!Gaps)
    return Gaps.takeError();
  for (const Extent *Range : {&A, &B})
    if (Range->Base->Kind == Op::Load)
      return unknownExtent(*Range, Ctx->F);
  llvm::append_range(Others.Gaps, *Gaps);
  return llvm::Error::success();
}

llvm::Expected<std::vector<ExprRef>> TestBuilder::gapsBetween(const Extent &A,
                                                              const Extent &B) {
  if (Ctx->Language.AddressType.empty() ||
      !Ctx->Allowed.contains(assumption::FlatAddresses))
    return llvm::createStringError("");
  Type Word = Ctx->F.Target.wordType();
  std::vector<ExprRef> Starts, Sizes;
  for (const Extent *Range : {&A, &B}) {
    bool IsFixed =
        Range->Base->Kind == Op::Addr || Range->Base->Kind == Op::Load ||
        (Range->Base->Kind == Op::Var && Fixed.contains(Range->Base->Var));
    if (!IsFixed || !Range->Begin || !Range->End || !isFixed(*Range->Begin) ||
        !isFixed(*Range->End))
      return unknownExtent(*Range, Ctx->F);
    Polynomial Size = *Range->End - *Range->Begin;
    for (const Polynomial &Part : {Size, *Range->Begin})
      keepSmall(Part, Word.Bits);
    for (const auto &[Product, Coefficient] : Size.terms())
      for (VarId Var : Product)
        if (Coefficient > 0)
          requireAtLeast(Var, 1);
    ExprRef Base = Range->Base->Kind == Op::Var
                       ? makeVar(Ctx->F, Range->Base->Var)
                       : lifted(Range->Base);
    Starts.push_back(spell(*Range->Begin, Word, *Ctx, makeCast(Word, Base)));
    Sizes.push_back(spell(Size, Word, *Ctx));
  }
  std::vector<ExprRef> Gaps;
  for (unsigned From : {0, 1})
    Gaps.push_back(
        compare(Op::Ge, makeOp(Op::Sub, Word, {Starts[1 - From], Starts[From]}),
                Sizes[From]));
  Assumes.insert(assumption::FlatAddresses);
  return Gaps;
}

void TestBuilder::keepSmall(const Polynomial &P, unsigned Bits) {
  limit(P, Bits - 2);
  for (VarId Var : variablesOf(P))
    requireAtLeast(Var, 0);
}

void keepFromWrapping(const StmtRef &Nest, TestBuilder &Test,
                      const PassContext &Ctx) {
  for (const NestAccess &Cell : accessesOf(Nest)) {
    forEachExpr(Cell.Pointer, [&](const ExprRef &E) {
      if (E->Args.empty() || E->Kind == Op::Bounded)
        return;
      std::optional<Polynomial> Value = idealValue(E);
      if (Value && nests::mayWrap(*E) && Value->degree() > 0)
        if (auto Greatest = Cell.extreme(*Value, true);
            Greatest && Test.isFixed(*Greatest))
          Test.keepSmall(*Greatest, E->Ty.Bits);
    });
  }
  for (const Path &Place : loopPaths(Nest)) {
    std::optional<ForLoop> Loop = asForLoop(stmtAt(Nest, Place));
    std::optional<Polynomial> Bound =
        Loop && Loop->Bound ? idealValue(Loop->Bound) : std::nullopt;
    if (!Bound || !Test.isFixed(*Bound) ||
        (Loop->Tested->Ty.Signed && !Loop->Wraps &&
         Loop->Counter->Ty.Bits < Ctx.F.Target.LongLongBits))
      continue;
    Test.keepSmall(*Bound,
                   std::min(Loop->Counter->Ty.Bits, Loop->Bound->Ty.Bits));
    auto Constant = Bound->terms().find({});
    if (Constant != Bound->terms().end() && Constant->second < 0 &&
        Constant->second > -INT16_MAX)
      for (VarId Var : readVariables(Loop->Bound))
        Test.requireAtLeast(Var, int64_t(-Constant->second));
  }
}

RunTimeTest TestBuilder::finish() const {
  RunTimeTest Result;
  std::vector<ExprRef> &Tests = Result.Given.Holds;
  for (const auto &[Var, Own] : Limited) {
    ExprRef Value = makeVar(Ctx->F, Var);
    Type Ty = Value->Ty;
    if (Ty.Bits < Ctx->F.Target.IntBits)
      Value = makeCast(Ctx->F.Target.intType(), Value);
    if (Own.Least && (*Own.Least > 0 || Ty.Signed))
      Tests.insert(Own.ComesFirst ? Tests.begin() : Tests.end(),
                   compare(Op::Ge, Value, makeInt(Value->Ty, *Own.Least)));
    if (Own.Bits < Ty.Bits - Ty.Signed)
      Tests.push_back(
          compare(Op::Lt, Value, makeInt(Value->Ty, int64_t(1) << Own.Bits)));
  }
  Result.append(Others);
  return Result;
}

} // namespace loopcert::transforms
