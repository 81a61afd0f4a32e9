#include "semantics/cminor/Syntax.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace loopcert {

using llvm::StringRef;

/// In the order of Op.
static constexpr OpSyntax Operators[] = {
    {Op::Const, "constant"},
    {Op::Var, "variable"},
    {Op::Addr, "address"},
    {Op::Load, "load"},
    {Op::Neg, "-", OpSyntax::Prefix},
    {Op::Add, "+", OpSyntax::Infix, 9},
    {Op::Sub, "-", OpSyntax::Infix, 9},
    {Op::Mul, "*", OpSyntax::Infix, 10},
    {Op::Div, "/", OpSyntax::Infix, 10},
    {Op::Rem, "%", OpSyntax::Infix, 10},
    {Op::Shl, "<<", OpSyntax::Infix, 8},
    {Op::Shr, ">>", OpSyntax::Infix, 8},
    {Op::BitNot, "~", OpSyntax::Prefix},
    {Op::BitAnd, "&", OpSyntax::Infix, 5},
    {Op::BitOr, "|", OpSyntax::Infix, 3},
    {Op::BitXor, "^", OpSyntax::Infix, 4},
    {Op::FusableMul, "fusable", OpSyntax::Named},
    {Op::Eq, "==", OpSyntax::Infix, 6},
    {Op::Ne, "!=", OpSyntax::Infix, 6},
    {Op::Lt, "<", OpSyntax::Infix, 7},
    {Op::Le, "<=", OpSyntax::Infix, 7},
    {Op::Gt, ">", OpSyntax::Infix, 7},
    {Op::Ge, ">=", OpSyntax::Infix, 7},
    {Op::Not, "!", OpSyntax::Prefix},
    {Op::And, "&&", OpSyntax::Infix, 2},
    {Op::Or, "||", OpSyntax::Infix, 1},
    {Op::Select, "select", OpSyntax::Named},
    {Op::Cast, "cast"},
    {Op::PtrAdd, "ptradd", OpSyntax::Named},
    {Op::PtrDiff, "ptrdiff", OpSyntax::Named},
    {Op::Bounded, "bounded", OpSyntax::Named},
    {Op::Slice, "slice", OpSyntax::Named},
    {Op::Opaque, "opaque", OpSyntax::Named},
};

const OpSyntax &syntaxOf(Op Kind) {
  const OpSyntax &Entry = llvm::ArrayRef(Operators)[size_t(Kind)];
  assert(Entry.Kind == Kind);
  return Entry;
}

const OpSyntax *findOperator(StringRef Spelling, OpSyntax::Shape Form) {
  for (const OpSyntax &Entry : Operators)
    if (Entry.Form == Form && Entry.Spelling == Spelling)
      return &Entry;
  return nullptr;
}

std::optional<unsigned> typeGivingOperand(Op Kind) {
  if ((Kind >= Op::Neg && Kind <= Op::FusableMul) || Kind == Op::PtrAdd ||
      Kind == Op::Bounded)
    return 0;
  if (Kind == Op::Select)
    return 1;
  return std::nullopt;
}

llvm::ArrayRef<StringRef> objectKeywords() {
  static constexpr StringRef Words[] = {"global", "local", "function",
                                        "literal"};
  return Words;
}

std::optional<Type> typeNamed(StringRef Word) {
  if (Word == "void")
    return Type();
  if (Word == "ptr")
    return Type::pointer(64);
  static constexpr std::pair<StringRef, Type> Prefixes[] = {
      {"i", {Type::Int, true}}, {"u", {Type::Int}},     {"f", {Type::Float}},
      {"ptr", {Type::Ptr}},     {"blob", {Type::Blob}},
  };
  for (auto [Prefix, Ty] : Prefixes)
    if (Word.starts_with(Prefix) &&
        !Word.drop_front(Prefix.size()).getAsInteger(10, Ty.Bits))
      return Ty;
  return std::nullopt;
}

static bool isWordPart(char C) {
  return llvm::isAlnum(C) || C == '_' || C == '$' || C == '.';
}

bool isPlainName(StringRef Name) {
  static constexpr StringRef Keywords[] = {
      "barrier",      "block",   "break",  "call",  "case",
      "continue",     "default", "do",     "else",  "exit",
      "for",          "fresh",   "goto",   "if",    "label",
      "loop",         "null",    "return", "skip",  "unset",
      "mustprogress", "var",     "switch", "while", "target"};
  return !Name.empty() && !llvm::isDigit(Name[0]) &&
         llvm::all_of(Name, isWordPart) &&
         !llvm::is_contained(Keywords, Name) &&
         !llvm::is_contained(objectKeywords(), Name) &&
         !findOperator(Name, OpSyntax::Named);
}

static size_t numberLength(StringRef Text) {
  size_t Length = std::min(Text.find_if_not(isWordPart), Text.size());
  bool HasSignedExponent = !Text.starts_with("0x") && Length < Text.size() &&
                           llvm::toLower(Text[Length - 1]) == 'e' &&
                           (Text[Length] == '+' || Text[Length] == '-');
  return HasSignedExponent ? Text.find_if_not(llvm::isDigit, Length + 1)
                           : Length;
}

/// Zero if the string does not end, or has a bad escape.
static size_t stringLength(StringRef Text) {
  for (size_t I = 1; I < Text.size(); ++I) {
    if (Text[I] == '"')
      return I + 1;
    if (Text[I] == '\\' &&
        (I + 2 >= Text.size() || !llvm::isHexDigit(Text[I + 1]) ||
         !llvm::isHexDigit(Text[I + 2])))
      break;
  }
  return 0;
}

Lexeme takeLexeme(StringRef &Rest) {
  for (Rest = Rest.ltrim(); Rest.starts_with("//"); Rest = Rest.ltrim())
    Rest = Rest.drop_until([](char C) { return C == '\n'; });
  auto Take = [&](Lexeme::Class Kind, size_t Length) {
    Lexeme Taken{Kind, Rest.take_front(Length)};
    Rest = Rest.drop_front(Taken.Text.size());
    return Taken;
  };
  if (Rest.empty())
    return Take(Lexeme::End, 0);
  if (llvm::isDigit(Rest[0]))
    return Take(Lexeme::Number, numberLength(Rest));
  if (isWordPart(Rest[0]))
    return Take(Lexeme::Word, Rest.find_if_not(isWordPart));
  if (Rest[0] == '"') {
    size_t Length = stringLength(Rest);
    return Length ? Take(Lexeme::String, Length) : Take(Lexeme::Invalid, 1);
  }
  bool IsPair =
      Rest.size() > 1 && findOperator(Rest.take_front(2), OpSyntax::Infix);
  return Take(Lexeme::Symbol, IsPair ? 2 : 1);
}

std::string quote(StringRef Bytes) {
  std::string Text = "\"";
  for (char C : Bytes) {
    if (llvm::isPrint(C) && C != '"' && C != '\\')
      Text += C;
    else
      Text += "\\" + llvm::toHex(StringRef(&C, 1));
  }
  return Text + '"';
}

std::string unquote(StringRef Quoted) {
  std::string Bytes;
  for (size_t I = 1; I + 1 < Quoted.size(); ++I) {
    if (Quoted[I] != '\\') {
      Bytes += Quoted[I];
      continue;
    }
    Bytes += char(llvm::hexFromNibbles(Quoted[I + 1], Quoted[I + 2]));
    I += 2;
  }
  return Bytes;
}

} // namespace loopcert
