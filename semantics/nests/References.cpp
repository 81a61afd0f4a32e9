#include "semantics/nests/References.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::nests {

static constexpr size_t MaxOffsetDegree = 6, MaxOffsetTerms = 64;

static std::optional<Number> constantOf(const ExprRef &E) {
  std::optional<Polynomial> Value =
      toPolynomial(E, [](const Expr &Node, const Polynomial &P) {
        std::optional<Number> Exact = P.asConstant();
        return Exact && minOf(Node.Ty) <= *Exact && *Exact <= maxOf(Node.Ty);
      });
  return Value ? Value->asConstant() : std::nullopt;
}

/// The greatest value of \p E, if it is a small one and \p E is never negative.
static std::optional<Number> smallLimit(const Expr &E) {
  if (!isCountable(E.Ty))
    return std::nullopt;
  std::optional<Number> Limit;
  if (E.Kind == Op::Cast && isCountable(E.Args[0]->Ty) && !mayWrap(E))
    Limit = smallLimit(*E.Args[0]);
  else if (E.Kind == Op::Bounded && constantOf(E.Args[1]))
    Limit = *constantOf(E.Args[1]) - (E.Wraps ? 0 : 1);
  else if (E.Kind == Op::BitAnd)
    Limit = constantOf(E.Args[1]);
  else if (!E.Ty.Signed)
    Limit = maxOf(E.Ty);
  return Limit && *Limit >= 0 && *Limit <= UINT16_MAX ? Limit : std::nullopt;
}

Address splitAddress(const ExprRef &Pointer, WrapTest IsExact) {
  if (Pointer->Kind == Op::Cast && Pointer->Args[0]->Ty == Pointer->Ty)
    return splitAddress(Pointer->Args[0], IsExact);
  if (Pointer->Kind != Op::PtrAdd)
    return {Pointer, Polynomial()};
  Address Result = splitAddress(Pointer->Args[0], IsExact);
  if (Pointer->Args.size() == 3 && Result.Slack == 0 &&
      !toPolynomial(Pointer->Args[1], IsExact)) {
    std::optional<Number> Limit = smallLimit(*Pointer->Args[1]),
                          Size = constantOf(Pointer->Args[2]);
    if (Limit && Size && *Size > 0 && *Size <= UINT8_MAX)
      return {Result.Base, Result.Offset, unsigned(int64_t(*Limit * *Size))};
  }
  Polynomial Product = 1;
  for (const ExprRef &Factor : llvm::drop_begin(Pointer->Args)) {
    std::optional<Polynomial> Value = toPolynomial(Factor, IsExact);
    if (Value)
      Product = Product * *Value;
    if (!Value || Product.degree() > MaxOffsetDegree ||
        Product.terms().size() > MaxOffsetTerms)
      return {Result.Base, std::nullopt};
  }
  if (Result.Offset)
    Result.Offset = *Result.Offset + Product;
  return Result;
}

static std::optional<Polynomial> exactValue(Space &In, const ExprRef &E,
                                            const Scope &Here) {
  return toPolynomial(E, [&](const Expr &Node, const Polynomial &P) {
    return In.fits(P, Node.Ty, Here);
  });
}

/// Keeps the times at which the subscripts along \p Pointer are in bounds.
static void keepInBounds(Space &In, const ExprRef &Pointer, Scope &Here) {
  if (Pointer->Kind != Op::PtrAdd)
    return;
  keepInBounds(In, Pointer->Args[0], Here);
  for (const ExprRef &Factor : Pointer->Args) {
    if (Factor->Kind != Op::Bounded)
      continue;
    std::optional<Polynomial> Index = exactValue(In, Factor->Args[0], Here);
    std::optional<Polynomial> Limit = exactValue(In, Factor->Args[1], Here);
    if (!Index || !Limit)
      continue;
    isl::Aff At = In.value(*Index, Here);
    isl::Aff Last = In.value(*Limit - (Factor->Wraps ? 0 : 1), Here);
    if (At && Last)
      Here.Reach =
          Here.Reach & (In.Isl.constant(Number(0)) <= At) & (At <= Last);
  }
}

ExprRef rowsOf(const ExprRef &Table) { return makeLoad(Table->Ty, Table); }

/// Fills in where \p Ref is.
static void locate(Space &In, const Model &Nest, const ExprRef &Written,
                   bool HasRows, Reference &Ref) {
  const Unit &Owner = Nest.Units[Ref.Unit];
  ExprRef Pointer = substituted(Written, Owner.Definitions);
  Ref.Where = Owner.Where;
  keepInBounds(In, Pointer, Ref.Where);
  auto IsExact = [&](const Expr &Node, const Polynomial &P) {
    return In.fits(P, Node.Ty, Ref.Where);
  };
  Address Parts = splitAddress(Pointer, IsExact);
  bool IsRow = HasRows && Parts.Base->Kind == Op::Load;
  Address Stem = IsRow ? splitAddress(Parts.Base->Args[0], IsExact) : Parts;
  if ((Stem.Base->Kind != Op::Addr &&
       (Stem.Base->Kind != Op::Var ||
        Nest.Assigned.contains(Stem.Base->Var))) ||
      (IsRow && (!Stem.Offset || Stem.Slack > 0)))
    return;
  Ref.Base = IsRow ? rowsOf(Stem.Base) : Stem.Base;
  Ref.Row = IsRow ? *Stem.Offset : 0;
  Ref.Offset = Parts.Offset;
  Ref.Bytes += Parts.Slack;
}

std::vector<Reference> referencesOf(Space &In, const Model &Nest,
                                    const Premise &Given) {
  std::vector<Reference> Result;
  for (size_t Index = 0; Index < Nest.Units.size(); ++Index) {
    auto Add = [&](const ExprRef &Pointer, Type Ty, const Access &Mem,
                   const Stmt *Store) {
      Result.push_back({.Unit = Index,
                        .Writes = Store != nullptr,
                        .Store = Store,
                        .Mem = Mem,
                        .Bytes = Ty.bytes()});
      locate(In, Nest, Pointer, Given.hasRows(), Result.back());
    };
    forEachStmt(Nest.Units[Index].Code, [&](const StmtRef &S) {
      if (S->Kind == StmtKind::Store)
        Add(S->Args[0], S->Args[1]->Ty, S->Mem, S.get());
    });
    forEachExpr(Nest.Units[Index].Code, [&](const ExprRef &E) {
      if (E->Kind == Op::Load)
        Add(E->Args[0], E->Ty, E->Mem, nullptr);
    });
  }
  return Result;
}

namespace {

/// An offset on its way to being taken apart.
struct Subscripts {
  const Reference *Of;
  std::optional<Polynomial> Rest;
  std::vector<isl::Aff> Outer;
};

} // namespace

static Monomial invariantPart(const Model &Nest, Monomial Product) {
  std::erase_if(Product, [&](VarId V) { return Nest.Assigned.contains(V); });
  return Product;
}

/// Drops the invariant products that all offsets share.
static void dropCommonOrigin(const Model &Nest, std::vector<Subscripts> &All) {
  auto Known =
      llvm::make_filter_range(All, [](Subscripts &S) { return bool(S.Rest); });
  if (Known.empty())
    return;
  Polynomial First = *Known.begin()->Rest;
  for (const auto &Term : First.terms()) {
    if (Term.first.size() < 2 || invariantPart(Nest, Term.first) != Term.first)
      continue;
    if (llvm::all_of(Known, [&](const Subscripts &S) {
          return llvm::is_contained(S.Rest->terms(), Term);
        }))
      for (Subscripts &S : Known)
        S.Rest = *S.Rest - Polynomial(Term.second, Term.first);
  }
}

/// The longest invariant product that multiplies a counter.
static Monomial outermostStride(const Model &Nest,
                                const std::vector<Subscripts> &All) {
  Monomial Longest;
  for (const Subscripts &S : All) {
    if (!S.Rest)
      continue;
    for (const auto &[Product, Coefficient] : S.Rest->terms()) {
      Monomial Stride = invariantPart(Nest, Product);
      if (Stride != Product && Stride.size() > Longest.size())
        Longest = Stride;
    }
  }
  return Longest;
}

/// The 1 of `a[i * (m + 1) + j]`.
static Number guessPad(const Model &Nest, const std::vector<Subscripts> &All,
                       const Monomial &Stride) {
  for (const Subscripts &S : All)
    for (VarId Counter : Nest.Control) {
      auto [Rows, Rest] =
          S.Rest.value_or(0).split({Counter}).first.split(Stride);
      std::optional<Number> Size = Rows.asConstant(), Pad = Rest.asConstant();
      if (Size && Pad && *Size != 0)
        return *Pad / *Size;
    }
  return Number(0);
}

/// Divides the offset by Size * (Stride + Pad). Quotient and remainder identify
/// a byte only if the remainder of each byte is in range, so that must be
/// proved.
static void divide(Space &In, Subscripts &S, const Number &Size,
                   const Monomial &Stride, const Number &Pad) {
  auto [Rows, Rest] = S.Rest->split(Stride);
  Rest = Rest - Rows * Pad;
  Polynomial Row = Polynomial(Size, Stride) + Size * Pad;
  S.Rest.reset();
  for (int Borrowed : {0, 1, -1}) {
    Polynomial Column = Rest + Row * Borrowed;
    if (In.isNonNegative(Column, S.Of->Where) &&
        In.isNonNegative(Row - Column - S.Of->Bytes, S.Of->Where)) {
      S.Outer.push_back(In.value(Rows.dividedBy(Size) - Borrowed, S.Of->Where));
      S.Rest = Column;
      return;
    }
  }
}

std::vector<isl::Map> cellsOf(Space &In, const Model &Nest,
                              llvm::ArrayRef<const Reference *> Sharing) {
  std::vector<Subscripts> All;
  for (const Reference *Ref : Sharing) {
    All.push_back({Ref, Ref->Offset, {}});
    if (Ref->Base->Kind == Op::Load)
      All.back().Outer.push_back(In.value(Ref->Row, Ref->Where));
  }
  dropCommonOrigin(Nest, All);
  for (Monomial Stride = outermostStride(Nest, All); !Stride.empty();
       Stride = outermostStride(Nest, All)) {
    Number Size(0);
    for (const Subscripts &S : All)
      if (S.Rest)
        Size = gcd(Size, S.Rest->split(Stride).first.content());
    auto DividedWith = [&](const Number &Pad) {
      std::vector<Subscripts> Result = All;
      for (Subscripts &S : Result)
        if (S.Rest)
          divide(In, S, Size, Stride, Pad);
      return Result;
    };
    auto IsKnown = [](const Subscripts &S) { return bool(S.Rest); };
    std::vector<Subscripts> Next = DividedWith(Number(0));
    if (Number Pad = guessPad(Nest, All, Stride);
        Pad != 0 && !llvm::all_of(Next, IsKnown))
      Next = DividedWith(Pad);
    All = std::move(Next);
  }

  std::vector<isl::Map> Cells;
  for (const Subscripts &S : All) {
    isl::Aff First = S.Rest ? In.value(*S.Rest, S.Of->Where) : isl::Aff();
    Cells.push_back(isl::Map::tuple(S.Of->Where.Reach, S.Outer)
                        .beside(First.span(S.Of->Bytes)));
  }
  return Cells;
}

static Root rootOf(const Context &Around, const ExprRef &Base) {
  if (Base && Base->Kind == Op::Addr)
    return {.Kind = Root::Named, .Obj = Base->Obj};
  if (Base && Base->Kind == Op::Var && Around.Inputs.contains(Base->Var))
    return Around.Inputs.at(Base->Var).From;
  return {};
}

std::optional<std::string> basesApart(const Context &Around, const ExprRef &A,
                                      const ExprRef &B) {
  if (!A || !B)
    return std::nullopt;
  for (const ExprRef &Base : {A, B})
    if (Base->Kind == Op::Addr && Base->Obj->ReadOnly)
      return "";
  return rootsApart(rootOf(Around, A), rootOf(Around, B), Around.Private);
}

bool assumeOnEntry(Space &In, const ExprRef &Condition) {
  isl::Set Wrong = In.Isl.nowhere();
  isl::Set Holds = In.truth(Condition, {In.Isl.everywhere(), {}}, Wrong);
  bool IsSafe = Holds && In.never(Wrong);
  if (Holds)
    In.assume(Holds);
  return IsSafe;
}

} // namespace loopcert::nests
