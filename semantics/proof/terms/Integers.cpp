// Integers as polynomials over whatever is not a sum or a product.

#include "semantics/proof/terms/Terms.h"

#include "semantics/obligation/Limits.h"

namespace loopcert {

struct Terms::Polynomial {
  llvm::SmallVector<std::pair<Term, Number>, 4> Parts;
  Number Constant;

  Polynomial() = default;
  explicit Polynomial(Term A) { add(A, Number(1)); }

  void add(Term A, const Number &Factor) {
    if (A->Kind != Form::Sum) {
      Parts.emplace_back(A, Factor);
      return;
    }
    for (size_t I = 0; I < A->Args.size(); ++I)
      Parts.emplace_back(A->Args[I], A->Numbers[I] * Factor);
    Constant += A->number() * Factor;
  }

  unsigned degree() const {
    unsigned Degree = 0;
    for (const auto &[Part, Factor] : Parts)
      Degree = std::max<unsigned>(
          Degree, Part->Kind == Form::Product ? Part->Args.size() : 1);
    return Degree;
  }
};

Term Terms::finish(Polynomial Sum) {
  llvm::sort(Sum.Parts, [](const auto &A, const auto &B) {
    return A.first->Id < B.first->Id;
  });
  TermNode Node{.Kind = Form::Sum, .Is = Sort::Int};
  for (size_t I = 0; I < Sum.Parts.size();) {
    Term Part = Sum.Parts[I].first;
    Number Factor;
    for (; I < Sum.Parts.size() && Sum.Parts[I].first == Part; ++I)
      Factor += Sum.Parts[I].second;
    if (Factor == 0)
      continue;
    Node.Args.push_back(Part);
    Node.Numbers.push_back(Factor);
  }
  if (Node.Args.size() == 1 && Node.Numbers[0] == 1 && Sum.Constant == 0)
    return Node.Args[0];
  Node.Numbers.push_back(Sum.Constant);
  return intern(std::move(Node));
}

Term Terms::number(const Number &Value) {
  return intern({.Kind = Form::Sum, .Is = Sort::Int, .Numbers = {Value}});
}

Term Terms::add(Term A, Term B) {
  Polynomial Sum(A);
  Sum.add(B, Number(1));
  return finish(std::move(Sum));
}

Term Terms::subtract(Term A, Term B) {
  Polynomial Sum(A);
  Sum.add(B, Number(-1));
  return finish(std::move(Sum));
}

Term Terms::scale(Term A, const Number &Factor) {
  Polynomial Sum;
  Sum.add(A, Factor);
  return finish(std::move(Sum));
}

/// Whether \p A is a tree of choices, such as a clamp, no deeper than \p Depth.
static bool isShallow(Term A, unsigned Depth) {
  return A->Kind != Form::Choice ||
         (Depth > 0 && isShallow(A->Args[1], Depth - 1) &&
          isShallow(A->Args[2], Depth - 1));
}

Term Terms::product(Term A, Term B) {
  // In each arm of a choice, the product is one that linear reasoning knows.
  for (auto [Chosen, Other] : {std::pair(A, B), std::pair(B, A)})
    if (Chosen->Kind == Form::Choice && Other->Kind == Form::Symbol &&
        isShallow(Chosen, limits::ProductChoices)) {
      Term Then = multiply(Chosen->Args[1], Other);
      return choose(Chosen->Args[0], Then, multiply(Chosen->Args[2], Other));
    }

  TermNode Node{.Kind = Form::Product, .Is = Sort::Int};
  for (Term Factor : {A, B}) {
    if (Factor->Kind == Form::Product)
      Node.Args.append(Factor->Args);
    else
      Node.Args.push_back(Factor);
  }
  llvm::sort(Node.Args, [](Term X, Term Y) { return X->Id < Y->Id; });
  return intern(std::move(Node));
}

Term Terms::multiply(Term A, Term B) {
  if (A->isNumber())
    return scale(B, A->number());
  if (B->isNumber())
    return scale(A, B->number());
  Polynomial Left(A), Right(B), Sum;
  if (Left.Parts.size() * Right.Parts.size() > limits::ProductTerms ||
      Left.degree() + Right.degree() > limits::ProductDegree) {
    if (A->Id > B->Id)
      std::swap(A, B);
    return apply(Sort::Int, {}, "times", {A, B});
  }
  Sum.add(B, Left.Constant);
  for (const auto &[X, XFactor] : Left.Parts) {
    Sum.add(X, XFactor * Right.Constant);
    for (const auto &[Y, YFactor] : Right.Parts)
      Sum.add(product(X, Y), XFactor * YFactor);
  }
  return finish(std::move(Sum));
}

/// The residue nearest to zero, so that -1 stays -1.
static Number nearestResidue(const Number &Value, const Number &Divisor) {
  Number Residue = mod(Value, Divisor);
  return Residue * 2 > Divisor ? Residue - Divisor : Residue;
}

Term Terms::reduce(Term A, const Number &Divisor) {
  Polynomial Whole(A), Flat;
  Flat.Constant = Whole.Constant;
  for (const auto &[Part, Factor] : Whole.Parts) {
    bool Absorbed = Part->Kind == Form::Modulo &&
                    mod(Factor * Part->number(), Divisor) == 0;
    Flat.add(Absorbed ? Part->Args[0] : Part, Factor);
  }
  Polynomial Sum(finish(std::move(Flat)));
  for (auto &[Part, Factor] : Sum.Parts)
    Factor = nearestResidue(Factor, Divisor);
  Sum.Constant = nearestResidue(Sum.Constant, Divisor);
  return finish(std::move(Sum));
}

/// The quotient, if all values of \p A have the same one.
static std::optional<Number> fixedQuotient(Term A, const Number &Divisor) {
  if (!A->Range.Low)
    return std::nullopt;
  Number Quotient = floorDiv(*A->Range.Low, Divisor);
  if (!A->Range.atMost((Quotient + 1) * Divisor - 1))
    return std::nullopt;
  return Quotient;
}

Term Terms::modulo(Term A, const Number &Divisor) {
  if (!fixedQuotient(A, Divisor))
    A = reduce(A, Divisor);
  if (std::optional<Number> Quotient = fixedQuotient(A, Divisor))
    return subtract(A, number(*Quotient * Divisor));
  return intern({.Kind = Form::Modulo,
                 .Is = Sort::Int,
                 .Args = {A},
                 .Numbers = {Divisor}});
}

Term Terms::floor(Term A, const Number &Divisor) {
  if (std::optional<Number> Quotient = fixedQuotient(A, Divisor))
    return number(*Quotient);
  Polynomial Sum(A);
  if (!llvm::all_of(Sum.Parts, [&](const auto &Part) {
        return mod(Part.second, Divisor) == 0;
      }))
    return intern({.Kind = Form::Floor,
                   .Is = Sort::Int,
                   .Args = {A},
                   .Numbers = {Divisor}});
  for (auto &[Part, Factor] : Sum.Parts)
    Factor /= Divisor;
  Sum.Constant = floorDiv(Sum.Constant, Divisor);
  return finish(std::move(Sum));
}

Term Terms::wrap(Term A, Type Ty) {
  Term Lowest = number(*Interval::of(Ty).Low);
  return add(modulo(subtract(A, Lowest), powerOfTwo(Ty.Bits)), Lowest);
}

Term Terms::nonPositive(Term A) {
  if (A->isNumber())
    return truth(A->number() <= 0);
  Polynomial Sum(A);

  // A flag that was set on one path becomes the condition of that path.
  auto [First, Factor] = Sum.Parts.front();
  if (Sum.Parts.size() == 1 && First->Kind == Form::Choice &&
      (First->Args[1]->isNumber() || First->Args[2]->isNumber())) {
    Term Constant = number(Sum.Constant);
    Term Then = nonPositive(add(scale(First->Args[1], Factor), Constant));
    Term Else = nonPositive(add(scale(First->Args[2], Factor), Constant));
    return decide(First->Args[0], Then, Else);
  }

  Number Common;
  for (const auto &Part : Sum.Parts)
    Common = gcd(Common, abs(Part.second));
  Number Limit = floorDiv(-Sum.Constant, Common);
  bool Flipped = Factor < 0;
  for (auto &Part : Sum.Parts)
    Part.second /= Flipped ? -Common : Common;
  Sum.Constant = 0;
  Term Subject = finish(std::move(Sum));
  return Flipped ? negate(bound(Subject, -Limit - 1)) : bound(Subject, Limit);
}

Term Terms::atMost(Term A, Term B) { return nonPositive(subtract(A, B)); }

Term Terms::isZero(Term A) {
  Term NotAbove = nonPositive(A);
  return both(NotAbove, nonPositive(scale(A, Number(-1))));
}

Term Terms::inRange(Term A, Type Ty) {
  Interval Range = Interval::of(Ty);
  if (A->Range.atLeast(*Range.Low) && A->Range.atMost(*Range.High))
    return True;
  Term NotBelow = atMost(number(*Range.Low), A);
  return both(NotBelow, atMost(A, number(*Range.High)));
}

} // namespace loopcert
