#include "transforms/syntax/Declarators.h"

#include "semantics/cminor/Promise.h"
#include "semantics/cminor/Walk.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/Tokens.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using llvm::StringRef;

namespace loopcert {

static constexpr size_t LongestName = 20;

namespace {
struct Word {
  std::string Text;
  bool IsSubscript = false;
};
} // namespace

static bool isName(StringRef Text) {
  static const StringRef Keywords[] = {"char",   "short",    "int",    "long",
                                       "signed", "unsigned", "float",  "double",
                                       "const",  "struct",   "sizeof", "void"};
  return !Text.empty() && llvm::isAlpha(Text[0]) && !Text.ends_with("_t") &&
         llvm::all_of(Text,
                      [](char C) { return llvm::isAlnum(C) || C == '_'; }) &&
         !llvm::is_contained(Keywords, Text);
}

static void collectWords(const ExprRef &E, const Function &F, bool IsSubscript,
                         std::vector<Word> &Words) {
  auto Add = [&](StringRef Text, bool InBrackets) {
    if (isName(Text.trim('_')))
      Words.push_back({Text.trim('_').str(), IsSubscript || InBrackets});
  };
  if (E->Kind == Op::Var)
    return Add(nameOf(F.Vars[E->Var]), false);
  if (const Origin *From = E->Source.From; From && From->Exact) {
    int Depth = 0;
    for (const Token &T : tokensOf(*From)) {
      Depth += (T.Text == "[") - (T.Text == "]");
      if (T.Kind == Token::Word)
        Add(T.Text, Depth > 0);
    }
    return;
  }
  bool HasIndex = E->Kind == Op::PtrAdd || E->Kind == Op::Bounded;
  for (auto [Index, Arg] : llvm::enumerate(E->Args))
    if (!HasIndex || Index < (E->Kind == Op::PtrAdd ? 2 : 1))
      collectWords(Arg, F, IsSubscript || (HasIndex && Index > 0), Words);
}

static std::vector<Word> wordsOf(const ExprRef &E, const Function &F) {
  std::vector<Word> Words;
  collectWords(E, F, false, Words);
  return Words;
}

std::string nameAfter(const ExprRef &E, const Function &F) {
  std::string Name;
  bool AfterLetter = false, HasParts = false;
  for (const Word &Next : wordsOf(E, F)) {
    if (!Name.empty() && Name.size() + Next.Text.size() >= LongestName)
      break;
    bool IsLetter = Next.IsSubscript && Next.Text.size() == 1;
    HasParts |= !Name.empty();
    Name += (Name.empty() || (IsLetter && AfterLetter) ? "" : "_") + Next.Text;
    AfterLetter = IsLetter;
  }
  return Name.empty() ? "value" : HasParts ? Name : Name + "_val";
}

std::string arrayName(const ExprRef &Address, const Function &F) {
  std::string Name = "cell";
  for (const Word &Next : wordsOf(Address, F)) {
    if (Next.IsSubscript)
      break;
    Name = Next.Text;
  }
  return Name;
}

std::string declaratorOf(Type Ty, const TargetInfo &Target) {
  if (Ty.isFloat())
    return Ty.Bits == 32 ? "float @" : "double @";
  if (Ty.isInt() && Ty.Bits == 8)
    return Ty.Signed ? "signed char @" : "unsigned char @";
  const std::pair<unsigned, const char *> Integers[] = {
      {Target.IntBits, "int @"},
      {Target.LongBits, "long @"},
      {Target.LongLongBits, "long long @"},
      {Target.ShortBits, "short @"}};
  for (auto [Bits, Name] : Integers)
    if (Ty.isInt() && Ty.Bits == Bits)
      return (Ty.Signed ? "" : "unsigned ") + std::string(Name);
  return "";
}

std::string declaratorOf(const Variable &V) {
  if (!V.From)
    return V.Declarator;
  return V.From->Configured ? "" : V.From->Declarator;
}

/// The length of a variable array would be evaluated anew.
static std::string unlessVariable(StringRef Declarator) {
  for (StringRef Rest = Declarator; Rest.contains('[');) {
    Rest = Rest.split('[').second;
    if (!llvm::all_of(Rest.split(']').first, llvm::isDigit))
      return "";
  }
  return Declarator.str();
}

std::string declaratorOf(const ExprRef &E, const Function &F) {
  if (E->Ty.Kind == Type::Blob)
    return "";
  const Origin *From = E->Source.From;
  if (From && (From->What == Origin::Kind::Value || isConversion(*E)))
    return unlessVariable(From->Declarator);
  if (E->Kind == Op::Var) {
    const Variable &Declared = F.Vars[E->Var];
    StringRef Own =
        Declared.From ? Declared.From->Declarator : Declared.Declarator;
    Own.consume_front("register ");
    return unlessVariable(Own);
  }
  if (!E->Ty.isPtr())
    return declaratorOf(E->Ty, F.Target);
  // An element's type has lost its qualifiers, which that of its array keeps.
  bool IsElement = E->Kind == Op::PtrAdd && E->Args.size() == 3;
  const Origin *Array = IsElement ? E->Args[0]->Source.From : nullptr;
  if (Array && Array->What == Origin::Kind::Place)
    return "";
  return IsElement && (Array || E->Args[0]->Kind == Op::Var ||
                       (E->Args[0]->Kind == Op::PtrAdd &&
                        sameExpr(E->Args[0]->Args.back(), E->Args[2])))
             ? declaratorOf(E->Args[0], F)
             : "";
}

std::string declaratorOfCell(const ExprRef &Address, Type Ty,
                             const Function &F) {
  const Origin *Place = slotOf(Address);
  if (Ty.Kind == Type::Blob)
    return "";
  return Place && Place->What == Origin::Kind::Place
             ? unlessVariable(Place->Declarator)
             : declaratorOf(Ty, F.Target);
}

bool excusesAccess(const ExprRef &Address, const StmtRef &Code) {
  bool Excuses = false;
  auto Visit = [&](const auto &Node) {
    if (!promise::hasPart(Node->Mem.Promise, promise::AnyType))
      return;
    // What comes before the first member only leads to the aggregate.
    bool IsInside = false;
    for (ExprRef Part = Node->Args[0]; Part->Kind == Op::PtrAdd;
         Part = Part->Args[0]) {
      IsInside |= sameExpr(Part, Address);
      Excuses |= IsInside && Part->Args.size() == 2;
    }
  };
  forEachStmt(Code, Visit);
  forEachExpr(Code, Visit);
  return Excuses;
}

} // namespace loopcert
