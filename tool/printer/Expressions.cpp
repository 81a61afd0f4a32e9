#include "tool/printer/Expressions.h"

#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Walk.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/FoldExpr.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using llvm::StringRef;

namespace loopcert::printer {

namespace {
struct Operator {
  Op Kind;
  const char *Text;
  Precedence Binds;
};
} // namespace

static const Operator *operatorOf(Op Kind) {
  using enum Precedence;
  static const Operator Table[] = {{Op::Neg, "-", Unary},
                                   {Op::BitNot, "~", Unary},
                                   {Op::Not, "!", Unary},
                                   {Op::Mul, "*", Multiplicative},
                                   {Op::FusableMul, "*", Multiplicative},
                                   {Op::Div, "/", Multiplicative},
                                   {Op::Rem, "%", Multiplicative},
                                   {Op::Add, "+", Additive},
                                   {Op::Sub, "-", Additive},
                                   {Op::PtrDiff, "-", Additive},
                                   {Op::Shl, "<<", Precedence::Shift},
                                   {Op::Shr, ">>", Precedence::Shift},
                                   {Op::Lt, "<", Relational},
                                   {Op::Le, "<=", Relational},
                                   {Op::Gt, ">", Relational},
                                   {Op::Ge, ">=", Relational},
                                   {Op::Eq, "==", Equality},
                                   {Op::Ne, "!=", Equality},
                                   {Op::BitAnd, "&", BitAnd},
                                   {Op::BitXor, "^", BitXor},
                                   {Op::BitOr, "|", BitOr},
                                   {Op::And, "&&", LogicalAnd},
                                   {Op::Or, "||", LogicalOr}};
  const Operator *Found = llvm::find_if(
      Table, [&](const Operator &Row) { return Row.Kind == Kind; });
  return Found == std::end(Table) ? nullptr : Found;
}

Spelling ExpressionPrinter::fail(const std::string &What) {
  if (Failure.empty())
    Failure = What;
  return {"0"};
}

static bool hasText(const Expr &E, bool WithEffects) {
  const Origin *From = E.Source.From;
  return From && From->Exact && (WithEffects || !From->HasEffects);
}

static bool isPlace(const Origin *Where) {
  return Where && Where->What == Origin::Kind::Place;
}

Spelling ExpressionPrinter::written(const ExprRef &E, Use How) {
  const Origin &From = *E->Source.From;
  Shift Move{Text.indentAt(From.Begin).str(), Indent};
  std::vector<Splice> Splices =
      splicesOf(E, How, From.HasEffects ? Effects : llvm::ArrayRef<StmtRef>());
  llvm::SaveAndRestore Inner(Effects, {});
  std::vector<Replacement> Parts;
  for (const Splice &Part : Splices)
    if (Part.For->Begin >= From.Begin && Part.For->End <= From.End)
      Parts.push_back(Part.Expression || isPlace(Part.For)
                          ? replace(Part, From)
                          : SpliceStatement(Part, Move));
  Spelling Result{Text.copy(From.Begin, From.End, Move, Parts).text(),
                  From.Binds};
  // As when the address under a Load gives way to `*p`.
  if (Parts.size() == 1 && Parts[0].Begin == From.Begin &&
      Parts[0].End == From.End && Result.Text.starts_with("*"))
    Result.Binds = std::min(Result.Binds, Precedence::Unary);
  return Result;
}

/// Whether -Wparentheses asks for them around \p New in the place of \p Old, as
/// in `(i + 1) & 7`.
static bool looksAmbiguous(const Spelling &New, const Origin &Old,
                           const Source &Text) {
  if (New.Binds >= Precedence::Unary || New.Binds == Old.Binds)
    return false;
  StringRef Before = Text.slice(0, Old.Begin).rtrim();
  StringRef After = Text.slice(Old.End, ~0U).ltrim();
  auto Touches = [&](StringRef Mark) {
    return Before.ends_with(Mark) || After.starts_with(Mark);
  };
  if (New.Binds == Precedence::LogicalAnd)
    return Touches("||");
  bool Compares =
      New.Binds == Precedence::Equality || New.Binds == Precedence::Relational;
  return Old.Needs >= Precedence::BitOr &&
         ((Touches("&") && Old.Needs >= Precedence::BitAnd) || Touches("|") ||
          Touches("^") || Touches("<<") || Touches(">>") || Compares);
}

Replacement ExpressionPrinter::replace(const Splice &Part,
                                       const Origin &Template) {
  const Origin &For = *Part.For;
  Spelling New = Part.Statement ? Spelling{nameOf(F.Vars[*Part.Statement->Var])}
                 : isPlace(&For) ? place(Part.Expression)
                                 : value(Part.Expression, Part.How);
  Replacement Result{
      For.Begin, For.End,
      New.at(looksAmbiguous(New, For, Text) ? Precedence::Unary : For.Needs)};

  // `(i + 1) * x` becomes `2 * x`.
  const Token &Open = Text.before(For.Begin), &Close = Text.after(For.End);
  const Token &Outer = Text.before(Open.Begin);
  bool OnlyGroups = Open.Text == "(" && Close.Text == ")" &&
                    For.Needs == Precedence::Comma &&
                    Outer.Kind == Token::Mark && Open.Begin >= Template.Begin &&
                    Close.end() <= Template.End;
  // Clang warns of `if ((a == b))`.
  bool IsDoubled = Outer.Text == "(" && Text.after(Close.end()).Text == ")" &&
                   New.Binds == Precedence::Equality;
  if (OnlyGroups && (IsDoubled || New.Binds == Precedence::Postfix) &&
      For.Binds < New.Binds) {
    Result.Begin = Open.Begin;
    Result.End = Close.end();
  }
  return Result;
}

/// Objects are named `global`, `local.size` or `function.static.number`.
std::string objectName(const Object &Named) {
  auto [First, Rest] = StringRef(Named.Name).split('.');
  return (Named.Kind == Object::Global && Rest.contains('.')
              ? Rest.split('.').first
              : First)
      .str();
}

static bool movesBack(const Expr &Address) {
  const Expr &Size = *Address.Args.back();
  return Size.Kind == Op::Const && Size.Ty.Signed && Size.Value.isNegative();
}

/// Whether the pointer under \p Address is a row of an array.
static bool indexesRow(const Expr &Address) {
  const Expr &Inner = *Address.Args[0];
  if (Inner.Kind != Op::PtrAdd || Inner.Source.From)
    return false;
  const Expr &Size = *Address.Args.back(), &InnerSize = *Inner.Args.back();
  return Address.Args[1]->Kind == Op::Bounded ||
         Inner.Args.size() != Address.Args.size() ||
         (Size.Kind == Op::Const && InnerSize.Kind == Op::Const &&
          !llvm::APInt::isSameValue(Size.Value.abs(), InnerSize.Value.abs()));
}

/// The pointer or the array that a PtrAdd starts from.
Spelling ExpressionPrinter::base(const Expr &Address) {
  const ExprRef &Inner = Address.Args[0];
  if (Address.Args.size() < 3)
    return fail("the address of a member");
  const Origin *From = Inner->Source.From;
  bool IsArray =
      hasText(*Inner, false)
          ? isPlace(From) && StringRef(From->Declarator).contains("@[")
          : Inner->Kind == Op::Addr || indexesRow(Address);
  return IsArray ? place(Inner) : value(Inner, Use::Exact);
}

Spelling ExpressionPrinter::element(const Expr &Address) {
  Spelling Index = value(Address.Args[1], Use::Value);
  if (movesBack(Address))
    return {"*(" + offset(Address).Text + ")", Precedence::Unary};
  return {base(Address).at(Precedence::Postfix) + "[" +
          Index.at(Precedence::Assignment) + "]"};
}

Spelling ExpressionPrinter::offset(const Expr &Address) {
  return {base(Address).at(Precedence::Additive) +
              (movesBack(Address) ? " - " : " + ") +
              value(Address.Args[1], Use::Value).at(Precedence::Multiplicative),
          Precedence::Additive};
}

Spelling ExpressionPrinter::place(const ExprRef &Address) {
  if (hasText(*Address, false) && isPlace(Address->Source.From))
    return written(Address, Use::Exact);
  if (!hasText(*Address, false) && Address->Kind == Op::PtrAdd)
    return element(*Address);
  if (!hasText(*Address, false) && Address->Kind == Op::Addr)
    return {objectName(*Address->Obj)};
  return {"*" + value(Address, Use::Exact).at(Precedence::Unary),
          Precedence::Unary};
}

static bool keepsValue(Type From, Type To) {
  return From.isInt() && To.isInt() && To.Bits > From.Bits &&
         (To.Signed || !From.Signed);
}

/// Whether C's usual arithmetic conversions take \p From to \p To.
static bool isUsualConversion(Type From, Type To, const TargetInfo &Target) {
  if (To.isFloat())
    return From.isInt() || From.Bits < To.Bits;
  // A change of sign stays written, or compilers would warn.
  return keepsValue(From, To) && To.Bits >= Target.IntBits;
}

Spelling ExpressionPrinter::cast(const Expr &E, Use How) {
  const ExprRef &Inner = E.Args[0];
  Type From = Inner->Ty, To = E.Ty;
  if (isConversion(E)) {
    auto [Before, After] = StringRef(E.Source.From->Declarator).split('@');
    return {("(" + Before.rtrim() + After + ")").str() +
                value(Inner, Use::Exact).at(Precedence::Unary),
            Precedence::Unary};
  }
  if (From.isPtr() && To.isPtr())
    return value(Inner, How);
  std::optional<llvm::APInt> Number = evaluate(Inner, {});
  bool StaysNumber =
      Number && To.isInt() && To.Bits >= From.Bits && Number->isNonNegative();
  if (StaysNumber && Inner->Kind == Op::Const && !Inner->Source.From)
    return value(makeConst(To, Number->zext(To.Bits)), How);
  bool AreNumbers = !From.isPtr() && !To.isPtr();
  bool IsImplied =
      (To == F.Target.intType() && keepsValue(From, To)) ||
      (How == Use::Converted && AreNumbers && !truncatesConstant(E)) ||
      (How == Use::Value && (StaysNumber || keepsValue(From, To))) ||
      (How == Use::Balanced && AreNumbers &&
       (StaysNumber || isUsualConversion(From, To, F.Target)));
  Spelling Operand = value(Inner, Use::Value);
  if (IsImplied)
    return Operand;
  std::string Name = typeName(To, F.Target);
  if (!Language.AddressType.empty() && From.isPtr() &&
      To == Type::integer(From.Bits, false))
    Name = Language.AddressType;
  if (Name.empty())
    return fail("a conversion to a type that has no name");
  return {"(" + Name + ")" + Operand.at(Precedence::Unary), Precedence::Unary};
}

/// Also with the parentheses that -Wparentheses asks for.
std::string ExpressionPrinter::operand(const Expr &E, size_t Index,
                                       Precedence Needs) {
  const ExprRef &Arg = E.Args[Index];
  Spelling Result = value(Arg, useOfOperand(E, Index));
  Precedence Own = operatorOf(E.Kind)->Binds;
  bool IsBitwise = Own == Precedence::Shift ||
                   (Own >= Precedence::BitOr && Own <= Precedence::BitAnd);
  if (IsBitwise && !(Index == 0 && Arg->Kind == E.Kind))
    Needs = Precedence::Unary;
  else if (mirrorOf(E.Kind))
    Needs = Arg->Kind == Op::Not ? Precedence::Postfix : Precedence::Shift;
  else if (E.Kind == Op::Or && Result.Binds == Precedence::LogicalAnd)
    Needs = Precedence::BitOr;
  return Result.at(Needs);
}

Spelling ExpressionPrinter::operation(const Expr &E) {
  if (E.Kind == Op::Select) {
    auto Part = [&](size_t Index) {
      return value(E.Args[Index], useOfOperand(E, Index))
          .at(Precedence::LogicalOr);
    };
    std::string Test = Part(0), Then = Part(1);
    return {Test + " ? " + Then + " : " + Part(2), Precedence::Conditional};
  }
  const Operator *Row = operatorOf(E.Kind);
  if (!Row)
    return fail("an operation that is not modelled");
  std::string Left = operand(E, 0, Row->Binds);
  if (E.Args.size() == 1)
    return {Row->Text + (wouldMerge(Row->Text, Left) ? "(" + Left + ")" : Left),
            Row->Binds};
  return {Left + " " + Row->Text + " " +
              operand(E, 1, Precedence(unsigned(Row->Binds) + 1)),
          Row->Binds};
}

Spelling ExpressionPrinter::value(const ExprRef &E, Use How) {
  if (hasText(*E, !Effects.empty())) {
    Spelling Own = written(E, How);
    if (!isPlace(E->Source.From))
      return Own;
    StringRef Pointer = Own.Text;
    if (Own.Binds == Precedence::Unary && Pointer.consume_front("*"))
      return {Pointer.ltrim().str(), Precedence::Unary};
    return {"&" + Own.at(Precedence::Unary), Precedence::Unary};
  }
  switch (E->Kind) {
  case Op::Const: {
    Spelling Literal = spellConstant(*E, How, F.Target);
    Literal.Text = Numbers.respell(*E, Literal.Text);
    return Literal.Text.empty() ? fail("a constant that has no literal")
                                : Literal;
  }
  case Op::Var:
    return isTemporary(F.Vars[E->Var]) ? fail("a value from another statement")
                                       : Spelling{nameOf(F.Vars[E->Var])};
  case Op::Addr:
    if (E->Obj->Kind == Object::Literal)
      return {'"' + StringRef(E->Obj->Contents).drop_back().str() + '"'};
    return {"&" + objectName(*E->Obj), Precedence::Unary};
  case Op::Load:
    return place(E->Args[0]);
  case Op::PtrAdd:
    if (E->Args[1]->Kind == Op::Bounded || indexesRow(*E))
      return {"&" + element(*E).Text, Precedence::Unary};
    return offset(*E);
  case Op::Bounded:
    return value(E->Args[0], How);
  case Op::Cast:
    return cast(*E, How);
  default:
    return operation(*E);
  }
}

Spelling ExpressionPrinter::test(const ExprRef &E,
                                 llvm::ArrayRef<StmtRef> OwnEffects) {
  llvm::SaveAndRestore Current(Effects, OwnEffects);
  // C itself compares a float with zero.
  bool IsImplicit = E->Kind == Op::Ne && !E->Source.From &&
                    E->Args[0]->Ty.isFloat() && E->Args[1]->Kind == Op::Const &&
                    !E->Args[1]->Source.From && E->Args[1]->Value.isZero();
  Spelling Result = value(IsImplicit ? E->Args[0] : E, Use::Value);
  if (Result.Binds == Precedence::Assignment)
    return {Result.at(Precedence::Postfix)};
  return Result;
}

/// `x += e` or `x++` for `x = x + e`; empty for another assignment.
std::string ExpressionPrinter::update(const Stmt &S,
                                      const std::string &Target) {
  ExprRef Sum = S.Args.back();
  bool IsPromoted = Sum->Kind == Op::Cast && !hasText(*Sum, false) &&
                    Sum->Args[0]->Ty == F.Target.intType();
  Sum = IsPromoted ? Sum->Args[0] : Sum;
  if (hasText(*Sum, false) || Sum->Args.size() < 2)
    return "";
  ExprRef Old = Sum->Args[0];
  Old = IsPromoted && Old->Kind == Op::Cast ? Old->Args[0] : Old;
  if (S.Var ? Old->Kind != Op::Var || Old->Var != *S.Var
            : Old->Kind != Op::Load || !sameExpr(Old->Args[0], S.Args[0]))
    return "";
  bool MovesPointer = Sum->Kind == Op::PtrAdd && Sum->Args.size() > 2;
  const Operator *Row = operatorOf(!MovesPointer     ? Sum->Kind
                                   : movesBack(*Sum) ? Op::Sub
                                                     : Op::Add);
  if (!Row || mirrorOf(Row->Kind) || Row->Binds <= Precedence::LogicalAnd)
    return "";
  std::string Amount =
      value(Sum->Args[1], IsPromoted ? Use::Value : useOfOperand(*Sum, 1))
          .at(Precedence::Assignment);
  if (Amount == "1" && Row->Binds == Precedence::Additive && S.Var)
    return Target + Row->Text + Row->Text;
  return Target + " " + Row->Text + "= " + Amount;
}

std::string ExpressionPrinter::call(const Stmt &S) {
  StringRef Builtin = transferOf(S);
  if ((S.Name != "call" && Builtin.empty()) ||
      (S.Var && isTemporary(F.Vars[*S.Var])))
    return fail("a part of an expression as a statement").Text;
  std::vector<std::string> Operands;
  for (size_t Index = Builtin.empty(); Index < S.Args.size(); ++Index)
    Operands.push_back(value(S.Args[Index], useOfOperand(S, Index))
                           .at(Precedence::Assignment));
  return (S.Var ? nameOf(F.Vars[*S.Var]) + " = " : "") +
         (Builtin.empty() ? value(S.Args[0], Use::Exact).at(Precedence::Postfix)
                          : Builtin.str()) +
         "(" + llvm::join(Operands, ", ") + ")";
}

std::string ExpressionPrinter::assignment(const Stmt &S) {
  if (S.Var && isTemporary(F.Vars[*S.Var]))
    return fail("a part of an expression as a statement").Text;
  std::string Target =
      S.Var ? nameOf(F.Vars[*S.Var]) : place(S.Args[0]).at(Precedence::Unary);
  if (std::string Short = update(S, Target); !Short.empty())
    return Short;
  return Target + " = " +
         value(S.Args.back(), Use::Converted).at(Precedence::Assignment);
}

} // namespace loopcert::printer
