#include "semantics/nests/Gaps.h"

#include "semantics/cminor/Walk.h"

namespace loopcert::nests {

bool Point::operator==(const Point &Other) const {
  return sameExpr(Base, Other.Base) && Offset == Other.Offset;
}

/// A polynomial that \p E is congruent to.
static std::optional<Polynomial> residueOf(const ExprRef &E, Type Word) {
  return toPolynomial(
      E, [&](const Expr &Node, const Polynomial &) { return Node.Ty == Word; });
}

static std::optional<Point> pointOf(const ExprRef &E, Type Word) {
  if (E->Kind == Op::Cast && E->Args[0]->Ty.isPtr())
    return Point{E->Args[0], {}};
  if (E->Kind != Op::Add && E->Kind != Op::Sub)
    return std::nullopt;
  std::optional<Point> Start = pointOf(E->Args[0], Word);
  std::optional<Polynomial> Move = residueOf(E->Args[1], Word);
  if (!Start || !Move)
    return std::nullopt;
  return Point{Start->Base,
               Start->Offset + *Move * (E->Kind == Op::Add ? 1 : -1)};
}

std::optional<Gap> matchGap(const ExprRef &Test, Type Word) {
  if (Test->Kind != Op::Ge || Test->Args[0]->Kind != Op::Sub ||
      Test->Args[0]->Ty != Word)
    return std::nullopt;
  std::optional<Point> To = pointOf(Test->Args[0]->Args[0], Word);
  std::optional<Point> From = pointOf(Test->Args[0]->Args[1], Word);
  std::optional<Polynomial> Size = residueOf(Test->Args[1], Word);
  if (!To || !From || !Size)
    return std::nullopt;
  return Gap{*From, *To, *Size};
}

} // namespace loopcert::nests
