#include "lowering/MacroTable.h"

#include "clang/Basic/TargetInfo.h"
#include "clang/Lex/Preprocessor.h"
#include "llvm/ADT/StringExtras.h"

using llvm::ArrayRef;
using llvm::is_contained;
using llvm::StringRef;

namespace loopcert::lowering {

MacroTable::Definition MacroTable::definitionOf(const clang::MacroInfo &Macro) {
  Definition Result{.TakesArguments = Macro.isFunctionLike()};
  for (const clang::IdentifierInfo *Parameter : Macro.params())
    Result.Parameters.push_back(Parameter->getName());
  for (const clang::Token &Word : Macro.tokens()) {
    if (Word.isLiteral())
      Result.Body.emplace_back(Word.getLiteralData(), Word.getLength());
    else if (const clang::IdentifierInfo *Name = Word.getIdentifierInfo())
      Result.Body.push_back(Name->getName());
    else if (const char *Mark =
                 clang::tok::getPunctuatorSpelling(Word.getKind()))
      Result.Body.emplace_back(Mark);
  }
  return Result;
}

MacroTable::Definition MacroTable::definitionOf(const Directive &Line) {
  ArrayRef<StringRef> Rest = ArrayRef(Line.Words).drop_front();
  Definition Result{.TakesArguments = !Rest.empty() && Rest[0] == "(" &&
                                      Rest[0].begin() == Line.Operand.end()};
  if (Result.TakesArguments) {
    Result.Parameters = Rest.take_until([](StringRef W) { return W == ")"; });
    Rest = Rest.drop_front(std::min(Result.Parameters.size() + 1, Rest.size()));
  }
  Result.Body = Rest;
  return Result;
}

void MacroTable::add(StringRef Name, Definition Other) {
  Others[Name].push_back(std::move(Other));
}

const clang::MacroInfo *MacroTable::current(StringRef Name) const {
  auto Known = PP.getIdentifierTable().find(Name);
  return Known == PP.getIdentifierTable().end()
             ? nullptr
             : PP.getMacroInfo(Known->second);
}

std::vector<const MacroTable::Definition *>
MacroTable::othersAt(StringRef Name, SourceLocation Use) const {
  std::vector<const Definition *> Found;
  if (auto Known = Others.find(Name); Known != Others.end())
    for (const Definition &Other : Known->second)
      if (Other.Excludes.isInvalid() || !Log.alwaysReaches(Other.Excludes, Use))
        Found.push_back(&Other);
  return Found;
}

void MacroTable::expand(ArrayRef<StringRef> Text, llvm::StringSet<> &Seen,
                        Words &Out) const {
  for (StringRef Word : Text) {
    Out.push_back(Word);
    if (!isName(Word) || !Seen.insert(Word).second)
      continue;
    auto Add = [&](Definition Macro) {
      llvm::erase_if(Macro.Body, [&](StringRef Inner) {
        return isName(Inner) && is_contained(Macro.Parameters, Inner);
      });
      expand(Macro.Body, Seen, Out);
    };
    if (const clang::MacroInfo *Here = current(Word))
      Add(definitionOf(*Here));
    for (const Definition *Other : othersAt(Word, {}))
      Add(*Other);
  }
}

Words MacroTable::withMacros(ArrayRef<StringRef> Text) const {
  llvm::StringSet<> Seen;
  Words Out;
  expand(Text, Seen, Out);
  return Out;
}

static bool namesType(StringRef Word) {
  return isTypeKeyword(Word) || Word.ends_with("_t");
}

/// A name in capitals is taken for a constant, unless it is called.
bool MacroTable::isConstant(ArrayRef<StringRef> Expanded) const {
  if (Expanded.empty())
    return false;
  bool Measures = is_contained(Expanded, "sizeof");
  for (auto [Index, Word] : llvm::enumerate(Expanded)) {
    if (isAssignment(Word) || Word == ";" || Word == "{")
      return false;
    if (!isName(Word) || namesType(Word) || Word == "sizeof" || current(Word) ||
        Others.contains(Word))
      continue;
    bool IsCalled = Index + 1 < Expanded.size() && Expanded[Index + 1] == "(";
    bool IsCast = Index > 0 && Index + 2 < Expanded.size() &&
                  Expanded[Index - 1] == "(" && Expanded[Index + 1] == ")" &&
                  llvm::isAlnum(Expanded[Index + 2][0]);
    if (IsCast)
      continue;
    if (IsCalled || (!Measures && Word != Word.upper()))
      return false;
  }
  return true;
}

/// All that may bear on the type of a constant expression.
std::set<std::string>
MacroTable::typeMarks(ArrayRef<StringRef> Expanded) const {
  uint64_t Largest = llvm::maxUIntN(PP.getTargetInfo().getIntWidth());
  std::set<std::string> Marks;
  for (auto [Index, Word] : llvm::enumerate(Expanded)) {
    bool IsCast = Index + 1 < Expanded.size() && Expanded[Index + 1] == ")" &&
                  Word != Word.upper();
    if (namesType(Word) || Word == "sizeof")
      Marks.insert(Word.str());
    else if (isName(Word) && !current(Word) && !Others.contains(Word) &&
             !is_contained(Expanded, "sizeof"))
      Marks.insert(IsCast ? Word.str() : "a name");
    if (!llvm::isDigit(Word[0]) && !(Word[0] == '.' && Word.size() > 1))
      continue;
    std::string Number = Word.lower();
    StringRef Digits = StringRef(Number).rtrim("ul");
    Marks.insert(Number.substr(Digits.size()));
    uint64_t Value = 0;
    if (Digits.getAsInteger(0, Value))
      Marks.insert(Digits.ends_with("f") ? "float" : "double");
    else if (Value > INT32_MAX)
      Marks.insert(Value > UINT32_MAX ? "64 bits" : "32 bits");
    else if (Value > Largest / 2)
      Marks.insert(Value > Largest ? "31 bits" : "16 bits");
  }
  Marks.erase("");
  return Marks;
}

/// The binary operators outside all brackets.
static Words operatorsOf(ArrayRef<StringRef> Body) {
  Words Found;
  int Depth = 0;
  for (auto [Index, Word] : llvm::enumerate(Body)) {
    Depth += (Word == "(") - (Word == ")");
    if (Depth == 0 && Index > 0 && Word != ")" &&
        StringRef("+-*/%<>=!&|^?,").contains(Word[0]))
      Found.push_back(Word);
  }
  return Found;
}

MacroVariants MacroTable::compare(StringRef Name, const clang::MacroInfo *Here,
                                  SourceLocation Use) const {
  bool IsOpen =
      isOpen(Name) || (Here && PP.getSourceManager().isWrittenInCommandLineFile(
                                   Here->getDefinitionLoc()));
  Words Own = Here ? definitionOf(*Here).Body : Words();
  HiddenCode OwnCode = skim(Own);
  bool IsBracketed = !Own.empty() && Own[0] == "(" && operatorsOf(Own).empty();
  MacroVariants Result{.MayBeLoose = IsOpen};
  Result.Does.Jumps = IsOpen;

  // A macro in one of its definitions may have several, too.
  Words Names = withMacros(Name);
  Result.Does.Targets = skim(Names).Targets;
  Result.Names = is_contained(Names, "sizeof") ? Words{Name} : Names;
  for (StringRef Inner : std::set(Names.begin(), Names.end())) {
    Result.MayBeLoose |= isOpen(Inner) && !IsBracketed;
    Result.Does.Jumps |= is_contained({"goto", "break", "continue"}, Inner);
    Result.Does.CallsSetjmp |= Inner.ends_with("setjmp");
    const clang::MacroInfo *Twin = current(Inner);
    for (const Definition *Other : othersAt(Inner, Use)) {
      // As in a header that is skipped the second time.
      if (Twin && Other->Body == definitionOf(*Twin).Body)
        continue;
      Words Expanded = withMacros(Other->Body);
      Words Operators = operatorsOf(Other->Body);
      Result.MayNotBeConstant |= !Other->TakesArguments &&
                                 !isConstant(Expanded) &&
                                 (Inner == Name || !Expanded.empty());
      Result.MayBeLoose |= !Operators.empty();
      Result.IsUnlike |= llvm::any_of(Operators, [](StringRef Mark) {
        return !is_contained({"+", "-", "*", "/", "%", "<<", ">>"}, Mark);
      });
      if (Twin)
        Result.IsUnlike |= typeMarks(Expanded) !=
                           typeMarks(withMacros(definitionOf(*Twin).Body));
      if (Inner != Name)
        continue;
      HiddenCode Code = skim(Other->Body);
      Result.OpensOtherwise |= Code.OpensBranch != OwnCode.OpensBranch ||
                               Code.OpensLoop != OwnCode.OpensLoop;
      Result.Does.add(Code);
    }
  }
  return Result;
}

} // namespace loopcert::lowering
