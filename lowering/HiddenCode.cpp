#include "lowering/HiddenCode.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using llvm::is_contained;
using llvm::StringRef;

namespace loopcert::lowering {

void HiddenCode::add(const HiddenCode &Other) {
  Jumps |= Other.Jumps;
  CallsSetjmp |= Other.CallsSetjmp;
  OpensBranch |= Other.OpensBranch;
  OpensLoop |= Other.OpensLoop;
  OpensUnion |= Other.OpensUnion;
  llvm::append_range(Declared, Other.Declared);
  llvm::append_range(Assigned, Other.Assigned);
  llvm::append_range(Labels, Other.Labels);
  llvm::append_range(Targets, Other.Targets);
}

bool isName(StringRef Word) {
  return !Word.empty() && !Word.ends_with("\"") && !Word.ends_with("'") &&
         (llvm::isAlpha(Word[0]) || Word[0] == '_' || Word[0] == '$' ||
          !llvm::isASCII(Word[0]));
}

bool isAssignment(StringRef Word) {
  return Word == "++" || Word == "--" ||
         (Word.ends_with("=") && !is_contained({"==", "!=", "<=", ">="}, Word));
}

bool isTypeKeyword(StringRef Word) {
  return is_contained({"void", "char", "short", "int", "long", "float",
                       "double", "signed", "unsigned", "_Bool", "bool",
                       "_Complex"},
                      Word) ||
         Word.starts_with("__int");
}

bool changesAccess(StringRef Word) {
  return is_contained({"volatile", "Atomic", "union", "may_alias"},
                      Word.trim('_'));
}

static bool isStatementKeyword(StringRef Word) {
  return is_contained({"if", "else", "for", "while", "do", "switch", "case",
                       "default", "goto", "return", "break", "continue",
                       "sizeof", "asm"},
                      Word.trim('_'));
}

namespace {

class Skimmer {
public:
  explicit Skimmer(llvm::ArrayRef<StringRef> Text, unsigned Nesting = 0)
      : Text(Text), Nesting(Nesting) {}

  HiddenCode run() && {
    while (At < Text.size())
      statement();
    Result.OpensBranch = Header == "if" || Header == "else";
    Result.OpensLoop = isLoop(Header);
    for (const Block &Left : Open) {
      Result.OpensLoop |= isLoop(Left.Header);
      llvm::append_range(Result.Declared, Left.Declared);
    }
    for (auto [Index, Word] : llvm::enumerate(Text)) {
      Result.Jumps |= is_contained({"goto", "break", "continue"}, Word);
      Result.CallsSetjmp |= Word.ends_with("setjmp");
      if (Word == "goto" && Index + 1 < Text.size())
        Result.Targets.push_back(Text[Index + 1]);
      if (isAssignment(Word) && Index > 0)
        Result.Assigned.push_back(Text[Index - 1]);
      if ((Word == "++" || Word == "--") && Index + 1 < Text.size())
        Result.Assigned.push_back(Text[Index + 1]);
    }
    Result.OpensUnion = is_contained(Text, "union") &&
                        llvm::count(Text, "{") > llvm::count(Text, "}");
    return std::move(Result);
  }

private:
  struct Block {
    StringRef Header;
    Words Declared;
  };

  static bool isLoop(StringRef Word) {
    return is_contained({"for", "while", "do", "switch"}, Word);
  }
  StringRef peek(size_t Ahead = 0) const {
    return At + Ahead < Text.size() ? Text[At + Ahead] : "";
  }

  void skipBrackets() {
    for (int Depth = 0; At < Text.size();) {
      StringRef Word = Text[At++];
      Depth += is_contained({"(", "[", "{"}, Word) -
               is_contained({")", "]", "}"}, Word);
      if (Depth <= 0)
        return;
    }
  }

  void skipUntil(std::initializer_list<StringRef> Ends) {
    while (At < Text.size() && !is_contained(Ends, peek()))
      skipBrackets();
  }

  /// `T x`, or `T *x` and then what may follow a declarator.
  bool startsDeclaration() const {
    if (!isName(peek()) || isStatementKeyword(peek()))
      return false;
    size_t Ahead = 1;
    while (peek(Ahead) == "*")
      ++Ahead;
    return isTypeKeyword(peek()) || peek().trim('_') == "typeof" ||
           peek() == "enum" || peek() == "struct" || peek() == "union" ||
           peek() == "__attribute__" ||
           (isName(peek(Ahead)) && !isStatementKeyword(peek(Ahead)));
  }

  void declaration() {
    bool InEnum = false, IsConst = false, IsPointer = false, IsTypedef = false;
    while (At < Text.size() && peek() != ";") {
      InEnum |= peek() == "enum";
      IsTypedef |= peek() == "typedef";
      IsConst |= peek().trim('_') == "const";
      IsPointer = peek() == "*" || (IsPointer && peek() != ",");
      if (peek() == "=") {
        skipUntil({",", ";", "}"});
        continue;
      }
      if (peek() == "[" || (peek() == "{" && !InEnum)) {
        size_t Begin = At;
        skipBrackets();
        if (Text[Begin] == "{" && Nesting < MaxNesting)
          llvm::append_range(
              Result.NotArrays,
              Skimmer(Text.slice(Begin + 1, At - Begin - 1), Nesting + 1)
                  .run()
                  .NotArrays);
        continue;
      }
      if (isName(peek()) && !isName(peek(1)) && peek(1) != "*") {
        Open.back().Declared.push_back(peek());
        if (!IsConst && !InEnum && peek(1) != "(")
          Result.Mutable.push_back(peek());
        if (IsTypedef)
          Result.Typedefs.push_back(peek());
        if (IsPointer || peek(1) != "[")
          Result.NotArrays.push_back(peek());
      }
      ++At;
    }
  }

  void statement() {
    StringRef Word = peek();
    if (Word == "if" || Word == "else" || isLoop(Word)) {
      Header = isLoop(Header) ? Header : Word;
      ++At;
      if (Word != "else" && Word != "do")
        skipBrackets();
    } else if (Word == "{") {
      ++At;
      Open.push_back({std::exchange(Header, {})});
    } else if (Word == "}") {
      ++At;
      bool EndsDo = Open.size() > 1 ? Open.back().Header == "do" : true;
      if (Open.size() > 1)
        Open.pop_back();
      if (EndsDo && peek() == "while") {
        ++At;
        skipBrackets();
      }
    } else if (Word == "case" || (isName(Word) && peek(1) == ":")) {
      if (!isStatementKeyword(Word))
        Result.Labels.push_back(Word);
      skipUntil({":"});
      ++At;
    } else {
      if (startsDeclaration())
        declaration();
      else
        skipUntil({";", "{", "}", "if", "for", "while", "do", "switch"});
      At += peek() == ";";
      Header = {};
    }
  }

  /// Of the structs whose members are looked at.
  static constexpr unsigned MaxNesting = 8;

  llvm::ArrayRef<StringRef> Text;
  unsigned Nesting;
  size_t At = 0;
  /// The keyword of the statement whose body is next.
  StringRef Header;
  std::vector<Block> Open = {Block()};
  HiddenCode Result;
};

} // namespace

HiddenCode skim(llvm::ArrayRef<StringRef> Text) { return Skimmer(Text).run(); }

} // namespace loopcert::lowering
