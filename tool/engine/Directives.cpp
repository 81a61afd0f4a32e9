#include "tool/engine/Directives.h"

#include "semantics/cminor/Walk.h"
#include "tool/engine/Reliance.h"
#include "transforms/syntax/Lines.h"

#include "clang/Lex/Lexer.h"
#include "llvm/ADT/StringExtras.h"

namespace loopcert {
namespace {

struct Outline {
  /// The text between two conditional directives.
  struct Group {
    size_t Begin, End;
    bool Conditional;
  };
  std::vector<std::string> Conditionals, Others;
  std::set<std::string> Pragmas;
  std::vector<Group> Groups;
};

struct Word {
  llvm::StringRef Text;
  size_t Offset;
  bool StartsLine, IsHash;
};

} // namespace

static std::vector<Word> wordsOf(const std::string &Text) {
  clang::LangOptions Language;
  Language.LineComment = Language.Digraphs = Language.Trigraphs = true;
  const char *Start = Text.c_str();
  clang::Lexer Lexer({}, Language, Start, Start, Start + Text.size());
  std::vector<Word> Words;
  for (clang::Token Token;;) {
    Lexer.LexFromRawLexer(Token);
    if (Token.is(clang::tok::eof))
      return Words;
    size_t Offset = Lexer.getCurrentBufferOffset() - Token.getLength();
    Words.push_back({{Start + Offset, Token.getLength()},
                     Offset,
                     Token.isAtStartOfLine(),
                     Token.is(clang::tok::hash)});
  }
}

static std::string spell(llvm::ArrayRef<Word> Words) {
  std::string Text;
  for (const Word &W : Words)
    Text += W.Text.str() + " ";
  return Text;
}

/// `#line 7`, or a marker such as `# 7 "a.c" 3` that enters or leaves no file.
static bool onlyNumbersLines(llvm::ArrayRef<Word> Line) {
  if (Line.empty() || !llvm::isDigit(Line[0].Text[0]))
    return !Line.empty() && Line[0].Text == "line";
  return Line.size() < 3 || (Line[2].Text != "1" && Line[2].Text != "2");
}

static Outline outlineOf(const std::string &Text) {
  Outline Result;
  Result.Groups.push_back({0, Text.size(), false});
  int Depth = 0;
  std::vector<Word> Words = wordsOf(Text);
  for (llvm::ArrayRef<Word> Rest = Words; !Rest.empty();
       Rest = Rest.drop_front()) {
    if (Rest[0].Text == "_Pragma")
      Result.Pragmas.insert(spell(Rest.take_front(3)));
    if (!Rest[0].IsHash || !Rest[0].StartsLine)
      continue;
    llvm::ArrayRef<Word> Line = Rest.drop_front().take_until(
        [](const Word &W) { return W.StartsLine; });
    llvm::StringRef Name = Line.empty() ? "" : Line[0].Text;
    if (Name == "pragma") {
      Result.Pragmas.insert(spell(Line));
    } else if (Name.starts_with("if") || Name.starts_with("el") ||
               Name == "endif") {
      Result.Conditionals.push_back(spell(Line));
      Depth += Name.starts_with("if") - (Name == "endif");
      Result.Groups.back().End = Rest[0].Offset;
      Result.Groups.push_back({Rest[0].Offset, Text.size(), Depth != 0});
    } else if (!onlyNumbersLines(Line)) {
      Result.Others.push_back(spell(Line));
    }
  }
  return Result;
}

/// Where the statements that this build compiles start, from the function's.
static std::set<size_t> statementStarts(const LoweredFunction &F) {
  std::set<size_t> Starts;
  forEachStmt(F.Code.Body, [&](const StmtRef &S) {
    if (const Origin *From = S->Source.From;
        From && From->File == F.Where->File)
      Starts.insert(From->Begin - F.Where->Begin);
  });
  return Starts;
}

std::string withoutGuard(const LoweredFunction &F, llvm::StringRef Old,
                         llvm::StringRef New) {
  llvm::StringRef Rest = New.ltrim("\r\n");
  llvm::StringRef Test = withoutLineEnd(firstLine(Rest));
  Rest = Rest.substr(firstLine(Rest).size());
  auto DropLast = [&](llvm::StringRef Lines) {
    Rest = Rest.rtrim("\r\n");
    return Rest.consume_back(Lines.rtrim("\r\n"));
  };
  if (!Test.consume_front("#if ") || !Test.consume_back(GuardComment) ||
      !DropLast("#endif") || !DropLast(Old) || !DropLast("#else"))
    return New.str();
  std::vector<const Pin *> Known = pinsIn(F.Code.Body);
  for (llvm::StringRef Part : llvm::split(Test.rtrim(), " && "))
    if (llvm::none_of(Known,
                      [&](const Pin *P) { return P->Condition == Part; }))
      return New.str();
  return Rest.str();
}

llvm::Error checkDirectives(const LoweredFunction &Old, llvm::StringRef NewText,
                            bool SingleConfig) {
  llvm::StringRef OldText = llvm::StringRef(Old.Where->File->Text)
                                .slice(Old.Where->Begin, Old.Where->End);
  Outline Before = outlineOf(OldText.str()), After = outlineOf(NewText.str());
  if (Before.Others != After.Others || Before.Pragmas != After.Pragmas ||
      (!SingleConfig && Before.Conditionals != After.Conditionals))
    return llvm::createStringError(
        "the edit adds, removes or changes a preprocessor directive");
  if (SingleConfig || Before.Conditionals.empty())
    return llvm::Error::success();

  std::set<size_t> Starts = statementStarts(Old);
  for (auto [Was, Is] : llvm::zip_equal(Before.Groups, After.Groups)) {
    auto First = Starts.lower_bound(Was.Begin);
    bool Compiled =
        !Was.Conditional || (First != Starts.end() && *First < Was.End);
    if (!Compiled &&
        OldText.slice(Was.Begin, Was.End) != NewText.slice(Is.Begin, Is.End))
      return llvm::createStringError(
          "the edit changes text that this build does not compile");
  }
  return llvm::Error::success();
}

} // namespace loopcert
