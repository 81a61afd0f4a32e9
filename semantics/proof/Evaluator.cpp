#include "semantics/proof/Evaluator.h"

#include "semantics/cminor/Arithmetic.h"
#include "semantics/cminor/Build.h"
#include "semantics/cminor/Promise.h"
#include "semantics/cminor/Reciprocal.h"
#include "semantics/cminor/Text.h"

namespace loopcert {

static constexpr const char *Read = "read ", *Write = "write ";
static constexpr const char *Overflow = "the new code may overflow";
static constexpr const char *Trap =
    "the new code may run an operation that the old does not";
static constexpr const char *Stray =
    "the new code may leave the bounds of an array";

Term Evaluator::constant(Terms &T, Type Ty, const llvm::APInt &Bits) {
  Number Value = toNumber(Bits, Ty.isInt() && Ty.Signed);
  if (Ty.isInt())
    return T.number(Value);
  if (Ty.isPtr())
    return T.advance(T.null(), T.number(Value));
  return T.intern({.Kind = Form::Bits, .Is = Sort::Data, .Numbers = {Value}});
}

Term Evaluator::filler(Terms &T, Type Ty) {
  return constant(T, Ty, llvm::APInt(8, 0));
}

void Evaluator::require(Term When, Term Holds, const char *Otherwise) {
  if (Holds != T.truth(true) && When != T.truth(false))
    Out.Conditions.push_back({T.both(When, Now.Alive), Holds, Otherwise, Near});
}

Term Evaluator::narrow(Term Condition, Term When) {
  if (Condition->Kind != Form::Branch)
    return Condition;
  Term Possible = T.both(When, Assumed);
  Term Taken = T.both(Possible, Condition);
  if (Taken == T.truth(false) || Taken == Possible)
    return T.truth(Taken != T.truth(false));
  return T.simplify(Condition, Assumed);
}

Term Evaluator::asInteger(Term Condition) {
  Term One = T.number(1);
  return T.choose(Condition, One, T.number(0));
}

Term Evaluator::condition(const Expr &E, Term When) {
  if (E.Kind == Op::Not)
    return T.negate(condition(*E.Args[0], When));
  if (E.Kind == Op::And || E.Kind == Op::Or) {
    Term First = condition(*E.Args[0], When);
    Term GoesOn = E.Kind == Op::And ? First : T.negate(First);
    if (GoesOn == T.truth(false))
      return First;
    Term Second = condition(*E.Args[1], T.both(When, GoesOn));
    return T.choose(GoesOn, Second, First);
  }
  Term Value = value(E, When);
  return narrow(T.negate(T.isZero(E.Ty.isPtr() ? T.address(Value) : Value)),
                When);
}

Term Evaluator::variable(const Expr &E, Term When) {
  auto Found = Now.Vars.find(E.Var);
  Slot Held = Found != Now.Vars.end() ? Found->second
                                      : Slot{filler(T, E.Ty), T.truth(false)};
  require(When, Held.IsSet, "the new code may read a variable that is not set");
  return Held.Value;
}

Term Evaluator::select(const Expr &E, Term When) {
  Term Test = condition(*E.Args[0], When);
  if (Test->Kind != Form::Branch)
    return value(*E.Args[Test == T.truth(true) ? 1 : 2], When);
  Term Then = value(*E.Args[1], T.both(When, Test));
  return T.choose(Test, Then, value(*E.Args[2], T.both(When, T.negate(Test))));
}

/// The right to make an access until the next event, or with \p InLifetime,
/// until a local starts or ends.
Term Evaluator::accessible(const char *Use, const Cell &At, unsigned Align,
                           llvm::StringRef Promise, bool InLifetime) {
  TermNode Right{.Kind = Form::Accessible,
                 .Args = {Now.Trace, At.Pointer},
                 .Numbers = {Number(Align), Number(int64_t(At.Tag.size())),
                             Number(At.Ty.bytes())},
                 .Name = Use + At.Tag + Promise.str()};
  if (InLifetime)
    Right.Args.push_back(Now.Lifetimes);
  return T.test(T.intern(std::move(Right)));
}

Term Evaluator::inBounds(Term Pointer) {
  return T.test(T.intern({.Kind = Form::InBounds, .Args = {Pointer}}));
}

/// What follows from an access that does not go wrong. The solver could tell
/// too, but this spares asking it about each pointer that steps along.
void Evaluator::grant(const Cell &At, const Access &How, bool Stores,
                      Term When) {
  auto Grant = [&](Term Fact) {
    Out.Granted.push_back({T.both(When, Now.Alive), Fact});
  };
  for (llvm::StringRef Promise : promise::implied(How.Promise)) {
    if (Promise != How.Promise && !P.Wanted.contains({At.Ty.bytes(), Promise}))
      continue;
    for (bool InLifetime : {false, true}) {
      if (InLifetime && !P.Pointers.watchesAny())
        continue;
      if (Stores)
        Grant(accessible(Write, At, How.Align, Promise, InLifetime));
      // Until the store, the byte need not be a valid _Bool.
      if (!Stores || !promise::hasPart(Promise, promise::ZeroOrOne))
        Grant(accessible(Read, At, How.Align, Promise, InLifetime));
    }
  }
  Grant(inBounds(At.Pointer));
  Grant(inBounds(T.advance(At.Pointer, T.number(At.Ty.bytes()))));
}

void Evaluator::promiseOfEvent(llvm::StringRef Promise, Term When) {
  for (llvm::StringRef Part : promise::implied(Promise))
    if (!Part.empty())
      require(When,
              T.apply(Sort::Bool, {}, "promises " + Part.str(), {Now.Trace}),
              "the new code may spell an access so that it promises more");
}

void Evaluator::leaveUnordered(llvm::StringRef Action, llvm::StringRef With,
                               Term Pointer, Term When) {
  std::map<llvm::StringRef, unsigned> Counts;
  while (!With.empty()) {
    llvm::StringRef Other;
    std::tie(Other, With) = With.split(' ');
    std::string Use = (Action + " unordered with " + Other + " " +
                       llvm::Twine(++Counts[Other]))
                          .str();
    require(
        When, T.apply(Sort::Bool, {}, Use, {Now.Trace, Pointer}),
        "the new code leaves open an order of evaluation that the old fixes");
  }
}

Term Evaluator::load(const Expr &E, Term Pointer, Term When) {
  Cell At{Pointer, E.Ty, E.Mem.Tag};
  if (!P.M.isSafeToRead(At, E.Mem))
    require(When,
            accessible(Read, At, E.Mem.Align, E.Mem.Promise,
                       P.Pointers.mayDangle(Pointer)),
            "the new code may load what the old does not, or in another way");
  grant(At, E.Mem, /*Stores=*/false, When);
  leaveUnordered("load", E.Name, Pointer, When);
  Out.Loaded.push_back(At);
  Out.Accesses.push_back(
      {At, E.Mem.Promise, false, T.both(When, Now.Alive), Now.Trace, Now.Mem});
  return P.M.load(Now.Mem, At);
}

Term Evaluator::store(const Stmt &Store, Term When) {
  const Access &How = Store.Mem;
  Cell At{value(*Store.Args[0], When), Store.Args[1]->Ty, How.Tag};
  require(When,
          accessible(Write, At, How.Align, How.Promise,
                     P.Pointers.mayDangle(At.Pointer)),
          "the new code may store where the old does not, or in another way");
  grant(At, How, /*Stores=*/true, When);
  leaveUnordered("store", Store.Name, At.Pointer, When);
  Term Value = P.Pointers.stored(value(*Store.Args[1], When), Now);
  Term After = P.M.store(Now.Mem, At, Value);
  Out.Accesses.push_back(
      {At, How.Promise, true, T.both(When, Now.Alive), Now.Trace, After});
  return After;
}

/// Null unless the operands are constants and give one.
Term Evaluator::fold(const Expr &E, Operands Args) {
  if (!llvm::all_of(
          Args,
          [](Term A) { return A->isNumber() || A->Kind == Form::Bits; }) ||
      !isArithmetic(E))
    return nullptr;
  llvm::SmallVector<llvm::APInt, 2> Bits;
  for (size_t I = 0; I < Args.size(); ++I)
    Bits.push_back(toBits(Args[I]->number(), E.Args[I]->Ty.Bits));
  std::optional<llvm::APInt> Result = foldArithmetic(E, Bits);
  return Result ? constant(T, E.Ty, *Result) : nullptr;
}

/// The operator of \p E as an uninterpreted function.
Term Evaluator::unknown(const Expr &E, Operands Args) {
  std::string Name = std::to_string(int(E.Kind));
  for (const ExprRef &Arg : E.Args)
    Name += " " + toText(Arg->Ty);
  return T.apply(sortOf(E.Ty), E.Ty, Name + ":" + E.Name, Args);
}

/// True if computing \p Result is harmless. Only the old code can vouch for it.
Term Evaluator::evaluated(Term Result) {
  return T.apply(Sort::Bool, {}, "evaluated", {Result});
}

Term Evaluator::opaque(const Expr &E, Operands Args, Term When) {
  Term Result = unknown(E, Args);
  bool IsQuiet = E.Ty.isFloat() && E.Kind != Op::Opaque &&
                 P.M.assumes(assumption::QuietFloats);
  if (!Args.empty() && !IsQuiet)
    require(When, evaluated(Result), Trap);
  return Result;
}

Term Evaluator::quietCall(const Stmt &Call, const std::string &Signature,
                          llvm::SmallVector<Term> Args, CallEffect Effect,
                          Term When) {
  if (Effect == CallEffect::Reads)
    Args.append({P.M.escaped(Now.Mem), Now.Lifetimes});
  Term Outcome = T.apply(Sort::Data, {}, Signature + "call", Args);
  require(When, evaluated(Outcome), Trap);
  // What it is unordered with may still be an event, or write what it reads.
  leaveUnordered("call", Call.Mem.Tag, T.null(), When);
  return Outcome;
}

Term Evaluator::arithmetic(const Expr &E, Operands Args, Term When) {
  Term Exact = E.Kind == Op::Neg   ? T.scale(Args[0], Number(-1))
               : E.Kind == Op::Add ? T.add(Args[0], Args[1])
               : E.Kind == Op::Sub ? T.subtract(Args[0], Args[1])
                                   : T.multiply(Args[0], Args[1]);
  if (!E.Ty.Signed || E.Wraps)
    return T.wrap(Exact, E.Ty);
  require(When, T.inRange(Exact, E.Ty), Overflow);
  return Exact;
}

Term Evaluator::divideByVariable(const Expr &E, Term A, Term B) {
  if (P.UsesReciprocals && hasReciprocalForm(E) && !A->isNumber() &&
      B->Range.atLeast(Number(1))) {
    Term Always = T.truth(true);
    State Operands{.Vars = {{0, {A, Always}}, {1, {B, Always}}},
                   .Alive = Always};
    ExprRef Plain = makeOp(E.Kind, E.Ty, {makeVar(E.Ty, 0), makeVar(E.Ty, 1)});
    Demands Ignored;
    return Evaluator(P, Operands, Assumed, Ignored)
        .value(*byReciprocal(*Plain, reciprocalOf(Plain->Args[1]),
                             [](const ExprRef &Part) { return Part; }),
               Always);
  }
  Term Result = unknown(E, {A, B});
  if (E.Kind != Op::Rem || !P.HasRanges)
    return Result;
  // What a remainder is where the dividend is small, and what the next one is.
  Term Zero = T.number(0), One = T.number(1), Next = T.add(Result, One);
  Term IsPositive = T.both(T.atMost(Zero, A), T.less(Zero, B));
  for (Term Fact :
       {T.both(T.atMost(Zero, Result), T.less(Result, B)),
        T.implies(T.less(A, T.add(B, B)),
                  T.same(Result, T.choose(T.less(A, B), A, T.subtract(A, B)))),
        T.same(unknown(E, {T.add(A, One), B}),
               T.choose(T.same(Next, B), Zero, Next))})
    Out.Granted.push_back({IsPositive, Fact});
  return Result;
}

Term Evaluator::divide(const Expr &E, Term A, Term B, Term When) {
  require(When, T.negate(T.isZero(B)), "the new code may divide by zero");
  if (E.Ty.Signed) {
    Term ByMinusOne = T.same(B, T.number(-1));
    if (ByMinusOne != T.truth(false))
      require(T.both(When, ByMinusOne),
              T.less(T.number(*Interval::of(E.Ty).Low), A), Overflow);
  }
  if (!B->isNumber() || B->number() == 0)
    return divideByVariable(E, A, B);

  // C rounds toward zero, so a negative dividend mirrors a positive one.
  Number Divisor = abs(B->number());
  auto OfPositive = [&](Term X) {
    return E.Kind == Op::Div ? T.floor(X, Divisor) : T.modulo(X, Divisor);
  };
  Term Result = OfPositive(A);
  if (E.Ty.Signed) {
    Term Mirrored = T.scale(OfPositive(T.scale(A, Number(-1))), Number(-1));
    Result = T.choose(T.less(A, T.number(0)), Mirrored, Result);
  }
  return E.Kind == Op::Div && B->number() < 0 ? T.scale(Result, Number(-1))
                                              : Result;
}

Term Evaluator::shift(const Expr &E, Term A, Term Count, Term When) {
  Term CountFits = T.atMost(T.number(0), Count);
  CountFits = T.both(CountFits, T.less(Count, T.number(E.Ty.Bits)));
  require(When, CountFits, "the new code may shift too far");

  Term Result, Fits = T.truth(false);
  if (Count->isNumber() && CountFits == T.truth(true)) {
    Number Factor = powerOfTwo(int64_t(Count->number()));
    if (E.Kind == Op::Shr)
      return T.floor(A, Factor);
    Term Exact = T.scale(A, Factor);
    Result = T.wrap(Exact, E.Ty);
    Fits = T.inRange(Exact, Type::integer(E.Ty.Bits - 1, false));
  } else {
    Result = unknown(E, {A, Count});
  }
  // Real code shifts into the sign bit and compilers let it, so nothing is
  // concluded from the old code doing so; the new code may not start to.
  if (E.Kind == Op::Shl && E.Ty.Signed && !E.Wraps && Fits != T.truth(true))
    require(When,
            T.either(Fits, T.apply(Sort::Bool, {}, "shifted " + toText(E.Ty),
                                   {A, Count})),
            Overflow);
  return Result;
}

Term Evaluator::bitwise(const Expr &E, Term A, Term B) {
  if (A->isNumber() || (!B->isNumber() && A->Id > B->Id))
    std::swap(A, B);
  if (A == B)
    return E.Kind == Op::BitXor ? T.number(0) : A;
  if (!B->isNumber())
    return unknown(E, {A, B});
  llvm::APInt Mask = toBits(B->number(), E.Ty.Bits);
  if (Mask.isZero())
    return E.Kind == Op::BitAnd ? B : A;
  if (E.Kind == Op::BitAnd && Mask.isNegatedPowerOf2())
    return T.subtract(A, T.modulo(A, powerOfTwo(Mask.countr_zero())));
  if (E.Kind == Op::BitAnd && Mask.isMask())
    return T.modulo(A, powerOfTwo(Mask.countr_one()));
  return unknown(E, {A, B});
}

Term Evaluator::compare(const Expr &E, Term A, Term B, Term When) {
  Type Ty = E.Args[0]->Ty;
  bool IsEquality = E.Kind == Op::Eq || E.Kind == Op::Ne;
  bool IsStrict = E.Kind == Op::Lt || E.Kind == Op::Gt;
  if (E.Kind == Op::Gt || E.Kind == Op::Ge)
    std::swap(A, B);
  Term Holds;
  if (Ty.isFloat()) {
    std::string Relation = IsEquality ? "== " : IsStrict ? "< " : "<= ";
    Term Outcome = T.apply(Sort::Int, Type::integer(1, false),
                           Relation + toText(Ty), {A, B});
    if (!P.M.assumes(assumption::QuietFloats))
      require(When, evaluated(Outcome), Trap);
    Holds = T.negate(T.isZero(Outcome));
  } else {
    if (Ty.isPtr()) {
      if (!IsEquality)
        require(When, T.sameBlock(A, B), Stray);
      A = T.address(A);
      B = T.address(B);
    }
    Holds = IsEquality ? T.same(A, B)
            : IsStrict ? T.less(A, B)
                       : T.atMost(A, B);
  }
  return asInteger(E.Kind == Op::Ne ? T.negate(Holds) : Holds);
}

Term Evaluator::cast(const Expr &E, Term A, Term When) {
  Type From = E.Args[0]->Ty, To = E.Ty;
  if (From == To)
    return A;
  if (From.isPtr() && To.isInt())
    return T.wrap(T.address(A), To);
  if (From.isInt() && To.isPtr())
    return A == T.number(0) ? T.null() : unknown(E, {A});
  if (!From.isInt() || !To.isInt())
    return opaque(E, {A}, When);
  bool Widens = To.Bits > From.Bits && (To.Signed || !From.Signed);
  return Widens ? A : T.wrap(A, To);
}

Term Evaluator::move(Operands Args, Term When) {
  Term Bytes = T.number(1);
  for (Term Factor : Args.drop_front())
    Bytes = T.multiply(Bytes, Factor);
  Term Moved = T.advance(Args[0], Bytes);
  if (!P.M.isInsideObject(Moved, 0))
    require(When, inBounds(Moved), Stray);
  if (P.HasRanges)
    Out.Granted.push_back({T.both(When, Now.Alive), inBounds(Args[0])});
  return Moved;
}

Term Evaluator::distance(const Expr &E, Operands Args, Term When) {
  require(When, T.sameBlock(Args[0], Args[1]), Stray);
  Term From = T.address(Args[1]), Size = Args[2];
  Term Bytes = T.subtract(T.address(Args[0]), From);
  if (!Size->isNumber() || Size->number() <= 0)
    return opaque(E, {Bytes, Size}, When);
  require(When, T.isZero(T.modulo(Bytes, Size->number())), Stray);
  Term Elements = T.floor(Bytes, Size->number());
  require(When, T.inRange(Elements, E.Ty), Overflow);
  return Elements;
}

Term Evaluator::value(const Expr &E, Term When) {
  switch (E.Kind) {
  case Op::Const:
    return constant(T, E.Ty, E.Value);
  case Op::Var:
    return variable(E, When);
  case Op::Addr:
    return P.M.object(E.Obj);
  case Op::Not:
  case Op::And:
  case Op::Or:
    return asInteger(condition(E, When));
  case Op::Select:
    return select(E, When);
  default:
    break;
  }

  llvm::SmallVector<Term, 3> Args;
  for (const ExprRef &Arg : E.Args)
    Args.push_back(value(*Arg, When));
  if (Term Folded = fold(E, Args))
    return Folded;

  switch (E.Kind) {
  case Op::Load:
    return load(E, Args[0], When);
  case Op::Neg:
    return E.Ty.isInt() ? arithmetic(E, Args, When) : unknown(E, Args);
  case Op::Add:
  case Op::Sub:
  case Op::Mul:
    return E.Ty.isInt() ? arithmetic(E, Args, When) : opaque(E, Args, When);
  case Op::Div:
  case Op::Rem:
    return E.Ty.isInt() ? divide(E, Args[0], Args[1], When)
                        : opaque(E, Args, When);
  case Op::Shl:
  case Op::Shr:
    return shift(E, Args[0], Args[1], When);
  case Op::BitNot:
    return T.subtract(
        T.number(E.Ty.Signed ? Number(-1) : *Interval::of(E.Ty).High), Args[0]);
  case Op::BitAnd:
  case Op::BitOr:
  case Op::BitXor:
    return bitwise(E, Args[0], Args[1]);
  case Op::Eq:
  case Op::Ne:
  case Op::Lt:
  case Op::Le:
  case Op::Gt:
  case Op::Ge:
    return compare(E, Args[0], Args[1], When);
  case Op::Cast:
    return cast(E, Args[0], When);
  case Op::PtrAdd:
    return move(Args, When);
  case Op::PtrDiff:
    return distance(E, Args, When);
  case Op::Bounded:
    require(When, T.atMost(T.number(0), Args[0]), Stray);
    require(When,
            E.Wraps ? T.atMost(Args[0], Args[1]) : T.less(Args[0], Args[1]),
            Stray);
    return Args[0];
  case Op::Slice:
    return unknown(E, Args);
  default:
    return opaque(E, Args, When);
  }
}

} // namespace loopcert
