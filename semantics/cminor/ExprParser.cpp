#include "semantics/cminor/ExprParser.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Walk.h"
#include "semantics/cminor/WellFormed.h"

#include "llvm/ADT/APFloat.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace loopcert {

using llvm::APInt;
using llvm::StringRef;

static constexpr uint64_t MaxConstantBits = uint64_t(8) * MaxBlobBits;
static constexpr size_t MaxDecimalLength = 400;

ExprParser::ExprParser(StringRef Text, const Function &F)
    : F(F), Input(Text), Rest(Text) {
  for (VarId Var = 0; Var < F.Vars.size(); ++Var)
    if (!Variables.try_emplace(F.Vars[Var].Name, Var).second)
      Variables[F.Vars[Var].Name].reset();
  advance();
}

void ExprParser::failAt(StringRef Where, const llvm::Twine &Why) {
  if (Fault.empty()) {
    StringRef Before = Input.take_front(Where.data() - Input.data());
    size_t Column = Before.size() - Before.rfind('\n');
    Fault = (llvm::Twine(Before.count('\n') + 1) + ":" + llvm::Twine(Column) +
             ": " + Why + ", at " +
             (Where.empty() ? "the end" : quote(Where.take_front(40))))
                .str();
  }
  Rest = Input.take_back(0);
  Next = {Lexeme::End, Rest};
}

llvm::Error ExprParser::finish() {
  if (!atEnd())
    fail("expected the end of the text");
  return Fault.empty() ? llvm::Error::success()
                       : llvm::createStringError(llvm::Twine(Fault));
}

Lexeme ExprParser::advance() {
  Lexeme Taken = std::exchange(Next, takeLexeme(Rest));
  if (Next.Kind == Lexeme::Invalid)
    fail("a string does not end, or has an escape other than \\XX");
  return Taken;
}

bool ExprParser::atTypedForm() const {
  return typeNamed(Next.Text) &&
         (Rest.ltrim().starts_with("(") || Rest.ltrim().starts_with("[") ||
          Rest.starts_with("%("));
}

bool ExprParser::accept(StringRef Spelling) {
  if (!at(Spelling))
    return false;
  advance();
  return true;
}

void ExprParser::expect(StringRef Spelling) {
  if (!accept(Spelling))
    fail("expected '" + Spelling + "'");
}

bool ExprParser::acceptWraps() { return accept("%"); }

bool ExprParser::mayNest() {
  // One level of the tree can be an operator and a pair of parentheses.
  if (Nesting > 2 * MaxTreeDepth)
    fail("nested too deeply");
  return Fault.empty();
}

std::string ExprParser::name() {
  if (Next.Kind == Lexeme::String)
    return unquote(advance().Text);
  if (Next.Kind != Lexeme::Word)
    fail("expected a name");
  return advance().Text.str();
}

Type ExprParser::type() {
  std::optional<Type> Ty = typeNamed(Next.Text);
  if (!Ty || (*Ty != Type() && !isValueType(*Ty))) {
    fail(Ty ? "no type has this width" : "expected a type");
    return DefaultType;
  }
  advance();
  return *Ty;
}

uint64_t ExprParser::count(uint64_t Limit) {
  uint64_t Value = 0;
  if (Next.Text.getAsInteger(10, Value) || Value > Limit)
    fail("expected a number up to " + llvm::Twine(Limit));
  advance();
  return Value;
}

APInt ExprParser::integer(Type Ty) {
  bool Negative = accept("-");
  return integerBits({.Digits = advance().Text, .Negative = Negative}, Ty);
}

void ExprParser::declareVariable(VarId Var) {
  if (!Variables.try_emplace(F.Vars[Var].Name, Var).second)
    fail("the variable " + quote(F.Vars[Var].Name) + " is declared twice");
}

VarId ExprParser::variable() {
  StringRef Where = Next.Text;
  auto Found = Variables.find(name());
  if (Found != Variables.end() && Found->second)
    return *Found->second;
  failAt(Where, Found == Variables.end() ? "unknown variable"
                                         : "two variables have this name");
  return 0;
}

/// Linear in the digits, unlike APInt's own parser.
static std::optional<APInt> parseHex(StringRef Digits) {
  if (Digits.empty() || Digits.size() > MaxBlobBits / 4 ||
      !llvm::all_of(Digits, llvm::isHexDigit))
    return std::nullopt;
  APInt Value(Digits.size() * 4, 0);
  for (size_t I = 0; I < Digits.size(); ++I)
    Value.insertBits(llvm::hexDigitValue(Digits[Digits.size() - 1 - I]), I * 4,
                     4);
  return Value;
}

APInt ExprParser::integerBits(const Operand &Literal, Type Ty) {
  StringRef Digits = Literal.Digits;
  bool IsHex = Digits.consume_front("0x");
  std::optional<APInt> Size = IsHex ? parseHex(Digits) : APInt();
  if (!IsHex &&
      (Digits.size() > MaxDecimalLength || Digits.getAsInteger(10, *Size)))
    Size.reset();
  if (Size && Size->getActiveBits() <= Ty.Bits) {
    APInt Bits = Size->zextOrTrunc(Ty.Bits);
    if (Literal.Negative)
      Bits.negate();
    bool HasSign = Literal.Negative && !Bits.isZero();
    if (IsHex || HasSign == (Ty.Signed && Bits.isNegative()))
      return Bits;
  }
  failAt(Literal.Digits, "expected an integer that fits its type");
  return {Ty.Bits, 0};
}

APInt ExprParser::floatBits(const Operand &Literal, Type Ty) {
  llvm::APFloat Value(Ty.Bits == 32 ? llvm::APFloat::IEEEsingle()
                                    : llvm::APFloat::IEEEdouble());
  if (Literal.Digits.size() > MaxDecimalLength ||
      llvm::errorToBool(
          Value
              .convertFromString(Literal.Digits,
                                 llvm::APFloat::rmNearestTiesToEven)
              .takeError()))
    failAt(Literal.Digits, "expected a floating-point number");
  return (Literal.Negative ? -Value : Value).bitcastToAPInt();
}

ExprRef ExprParser::resolve(const Operand &Part, std::optional<Type> Wanted) {
  if (Part.Value)
    return Part.Value;
  bool IsNull = Part.Digits == "null", IsHex = Part.Digits.starts_with("0x");
  bool IsFloat = !IsHex && Part.Digits.find_first_of(".eE") != StringRef::npos;
  Type Ty = Wanted.value_or(IsNull    ? F.Target.pointerType()
                            : IsFloat ? Type::floating(64)
                                      : DefaultType);
  ConstantBits += Ty.Bits;
  if (Fault.empty() && (!isValueType(Ty) || IsNull != Ty.isPtr()))
    failAt(Part.Digits, "this constant cannot have the type of its place");
  if (Fault.empty() && ConstantBits > MaxConstantBits)
    failAt(Part.Digits, "the constants are too large");
  if (!Fault.empty())
    return makeInt(DefaultType, 0);
  if (IsNull)
    return makeInt(Ty, 0);
  return makeConst(Ty, Ty.isFloat() && !IsHex ? floatBits(Part, Ty)
                                              : integerBits(Part, Ty));
}

/// The first of two operands that must have one type, if there are such.
static std::optional<unsigned> firstTwin(Op Kind) {
  if (Kind == Op::Select)
    return 1;
  if (Kind >= Op::Add && Kind <= Op::Ge && Kind != Op::Shl && Kind != Op::Shr)
    return 0;
  return std::nullopt;
}

/// On the heap, since a node in each frame of the parser would fill the stack.
static std::shared_ptr<Expr> newNode(Op Kind, Type Ty, bool Wraps) {
  auto Node = std::make_shared<Expr>();
  Node->Kind = Kind;
  Node->Ty = Ty;
  Node->Wraps = Wraps;
  return Node;
}

ExprParser::Operand ExprParser::build(std::shared_ptr<Expr> Node,
                                      std::vector<Operand> Args) {
  if (auto Twin = firstTwin(Node->Kind); Twin && Args.size() == *Twin + 2) {
    Operand &A = Args[*Twin], &B = Args[*Twin + 1];
    if (B.Value)
      A.Value = resolve(A, B.Value->Ty);
    else if (A.Value)
      B.Value = resolve(B, A.Value->Ty);
  }
  unsigned Height = 1;
  for (const Operand &Arg : Args) {
    Node->Args.push_back(resolve(Arg, std::nullopt));
    Height = std::max(Height, Arg.Height + 1);
  }
  if (Height > MaxTreeDepth)
    fail("nested too deeply");
  if (auto Giver = typeGivingOperand(Node->Kind); Giver && *Giver < Args.size())
    Node->Ty = Node->Args[*Giver]->Ty;
  return {std::move(Node), Height};
}

ExprRef ExprParser::expression(std::optional<Type> Wanted) {
  return resolve(infix(0), Wanted);
}

ExprParser::Operand ExprParser::infix(unsigned Level) {
  llvm::SaveAndRestore Guard(Nesting, Nesting + 1);
  if (!mayNest())
    return {};
  Operand Left = prefix();
  for (;;) {
    const OpSyntax *Syntax = findOperator(Next.Text, OpSyntax::Infix);
    if (!Syntax || Syntax->Level < Level)
      return Left;
    advance();
    bool Wraps = acceptWraps();
    Operand Right = infix(Syntax->Level + 1);
    Left = build(newNode(Syntax->Kind, DefaultType, Wraps), {Left, Right});
  }
}

ExprParser::Operand ExprParser::prefix() {
  const OpSyntax *Syntax = findOperator(Next.Text, OpSyntax::Prefix);
  if (!Syntax)
    return annotate(primary());
  advance();
  if (Syntax->Kind == Op::Neg && Next.Kind == Lexeme::Number)
    return annotate({.Digits = advance().Text, .Negative = true});
  bool Wraps = acceptWraps();
  Operand Arg = infix(PrefixLevel);
  return build(newNode(Syntax->Kind, DefaultType, Wraps), {Arg});
}

ExprParser::Operand ExprParser::annotate(Operand Plain) {
  if (!accept(":"))
    return Plain;
  Type Ty = type();
  if (!Plain.Value)
    return {resolve(Plain, Ty)};
  Expr Node = *Plain.Value;
  if (Node.Kind == Op::Const)
    fail("the constant has a type already");
  Node.Ty = Ty;
  return {make(std::move(Node)), Plain.Height};
}

ExprParser::Operand ExprParser::primary() {
  if (Next.Kind == Lexeme::Number || at("null"))
    return {.Digits = advance().Text};
  if (accept("(")) {
    Operand Inner = infix(0);
    expect(")");
    return Inner;
  }
  if (accept("&"))
    return address();
  if (const OpSyntax *Syntax = findOperator(Next.Text, OpSyntax::Named))
    return namedOperation(*Syntax);
  if (atTypedForm())
    return castOrLoad();
  if (Next.Kind != Lexeme::Word && Next.Kind != Lexeme::String)
    fail("expected an expression");
  VarId Var = variable();
  return Fault.empty() ? Operand{makeVar(F, Var)} : Operand();
}

ExprParser::Operand ExprParser::address() {
  if (Objects.empty() && F.Body)
    forEachExpr(F.Body, [&](const ExprRef &E) {
      if (E->Kind == Op::Addr)
        Objects.try_emplace(E->Obj->Name, E->Obj);
    });
  StringRef Where = Next.Text;
  ObjectRef Obj = Objects.lookup(name());
  if (!Obj)
    failAt(Where, "unknown object");
  return {makeAddr(F.Target.pointerType(), std::move(Obj))};
}

ExprParser::Operand ExprParser::namedOperation(const OpSyntax &Syntax) {
  advance();
  std::shared_ptr<Expr> Node = newNode(Syntax.Kind, DefaultType, acceptWraps());
  if (Syntax.Kind == Op::Opaque)
    Node->Name = name();
  return build(std::move(Node), operands());
}

ExprParser::Operand ExprParser::castOrLoad() {
  Type Ty = type();
  std::shared_ptr<Expr> Node = newNode(Op::Cast, Ty, acceptWraps());
  if (!at("["))
    return build(std::move(Node), operands());
  Node->Kind = Op::Load;
  Operand Address = cellOperand(Node->Mem, Node->Name);
  return build(std::move(Node), {Address});
}

ExprParser::Operand ExprParser::cellOperand(Access &Mem,
                                            std::string &Unordered) {
  expect("[");
  Operand Address = infix(0);
  while (accept(",")) {
    if (accept("align")) {
      Mem.Align = count(UINT32_MAX);
    } else if (accept("as")) {
      Mem.Promise = name();
    } else if (accept("unordered")) {
      Unordered = name();
    } else {
      expect("tag");
      Mem.Tag = name();
    }
  }
  expect("]");
  return Address;
}

ExprRef ExprParser::cell(Access &Mem, std::string &Unordered) {
  return resolve(cellOperand(Mem, Unordered), std::nullopt);
}

std::vector<ExprParser::Operand> ExprParser::operands() {
  std::vector<Operand> Args;
  expect("(");
  if (accept(")"))
    return Args;
  do
    Args.push_back(infix(0));
  while (accept(","));
  expect(")");
  return Args;
}

std::vector<ExprRef> ExprParser::arguments() {
  std::vector<ExprRef> Args;
  for (const Operand &Arg : operands())
    Args.push_back(resolve(Arg, std::nullopt));
  return Args;
}

} // namespace loopcert
