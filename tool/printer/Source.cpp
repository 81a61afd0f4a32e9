#include "tool/printer/Source.h"

#include "transforms/syntax/Lines.h"

#include "llvm/ADT/STLExtras.h"

using llvm::ArrayRef;
using llvm::StringRef;

namespace loopcert::printer {

static int widthOf(StringRef Indent) {
  constexpr int TabStop = 8;
  int Width = 0;
  for (char C : Indent)
    Width += C == '\t' ? TabStop - Width % TabStop : 1;
  return Width;
}

std::string Shift::apply(StringRef Indent) const {
  if (Indent.consume_front(Old))
    return New + Indent.str();
  // Tabs and spaces are mixed, or the line is outdented.
  int Deeper = widthOf(Indent) - widthOf(Old);
  return Deeper >= 0 && Old != New ? New + std::string(Deeper, ' ')
                                   : Indent.str();
}

Source::Source(const Origin &Function, const Origin &Copied, bool KeepLines)
    : Layout(detectStyle(Function)), Text(Function.File->Text),
      KeepLines(KeepLines), Tokens(tokensOf(Copied)) {
  Tokens.insert(Tokens.begin(), Token{.Begin = Copied.Begin});
  Tokens.push_back({.Begin = Copied.End});
  if (KeepLines)
    numberLines(Function);
}

void Source::numberLines(const Origin &Function) {
  unsigned Start = lineStart(Function.Begin);
  unsigned Number = presumedLastLine(Text.take_front(Start));
  for (; Start < Function.End; Start = nextLine(Start)) {
    // An edit that starts at a directive's end is just before the line named.
    if (std::optional<unsigned> Next = lineDirective(Text.substr(Start)))
      Number = *Next - 1;
    Lines.emplace_back(Start, Number++);
  }
  // The text of a callee may come from another file.
  Lines.emplace_back(Start, 0);
}

unsigned Source::lineOf(unsigned Offset) const {
  auto After = llvm::partition_point(
      Lines, [&](const auto &Line) { return Line.first <= Offset; });
  return After == Lines.begin() ? 0 : std::prev(After)->second;
}

unsigned Source::lineStart(unsigned Offset) const {
  return Offset - lastLine(Text.take_front(Offset)).size();
}

unsigned Source::previousLineEnd(unsigned Offset) const {
  return withoutLineEnd(Text.take_front(lineStart(Offset))).size();
}

unsigned Source::nextLine(unsigned Offset) const {
  return Offset + firstLine(Text.substr(Offset)).size();
}

StringRef Source::indentAt(unsigned Offset) const {
  return Text.substr(lineStart(Offset)).take_while([](char C) {
    return C == ' ' || C == '\t';
  });
}

bool Source::startsLine(unsigned Offset) const {
  StringRef Before = Text.take_front(Offset).rtrim(" \t");
  return !Before.empty() && isLineEnd(Before.back());
}

bool Source::endsLine(unsigned Offset) const {
  StringRef Rest = Text.substr(Offset).ltrim(" \t");
  return !Rest.empty() && isLineEnd(Rest.front());
}

size_t Source::lineEndsIn(unsigned Begin, unsigned End) const {
  return countLineEnds(slice(Begin, End));
}

/// Of the first token from \p Offset on.
size_t Source::indexAt(unsigned Offset) const {
  return std::partition_point(
             Tokens.begin() + 1, Tokens.end() - 1,
             [&](const Token &T) { return T.Begin < Offset; }) -
         Tokens.begin();
}

ArrayRef<Token> Source::tokens(unsigned Begin, unsigned End) const {
  size_t First = indexAt(Begin);
  return ArrayRef(Tokens).slice(First, std::max(indexAt(End), First) - First);
}

const Token &Source::before(unsigned Offset) const {
  return Tokens[indexAt(Offset) - 1];
}

const Token &Source::after(unsigned Offset) const {
  return Tokens[indexAt(Offset)];
}

StringRef Source::codeBefore(unsigned Offset) const {
  const Token *T = &before(Offset);
  while (T->Kind == Token::Comment)
    --T;
  return T->Text;
}

StringRef Source::codeAfter(unsigned Offset) const {
  const Token *T = &after(Offset);
  while (T->Kind == Token::Comment)
    ++T;
  return T->Text;
}

ArrayRef<Token> Source::trailingComments(unsigned Offset) const {
  const Token *First = &after(Offset), *End = First;
  while (End->Kind == Token::Comment && lineEndsIn(Offset, End->Begin) == 0)
    ++End;
  return {First, End};
}

ArrayRef<Token> Source::leadingComments(unsigned Offset) const {
  const Token *End = &after(Offset), *Previous = End - 1;
  while (Previous->Kind == Token::Comment)
    --Previous;
  ArrayRef<Token> Comments(Previous + 1, End);
  if (Previous->Text == ";" || Previous->Text == "}")
    return Comments.drop_front(trailingComments(Previous->end()).size());
  return Comments;
}

StringRef Source::gapBefore(const Token &T) const {
  StringRef Gap = slice(before(T.Begin).end(), T.Begin);
  return Gap.empty() || countLineEnds(Gap) > 0 ? " " : Gap;
}

bool marksFallthrough(const Token &Comment) {
  StringRef Words = Comment.Text.trim("/*!.- \t");
  return Words.starts_with_insensitive("fall") &&
         (Words.ends_with_insensitive("through") ||
          Words.ends_with_insensitive("thru"));
}

bool Source::claim(const Token &Comment) {
  // Compilers and linters read these.
  bool Repeats = marksFallthrough(Comment) || Comment.Text.contains("NOLINT");
  return Claimed.insert(Comment.Begin).second || Repeats || KeepLines;
}

Code Source::reindent(unsigned Begin, unsigned End, const Shift &Move) const {
  std::string Result;
  for (unsigned At = Begin; At < End;) {
    if (Registers.contains(At))
      Result += RegisterKeyword;
    auto Next = Registers.upper_bound(At);
    StringRef Line = firstLine(
        slice(At, Next == Registers.end() ? End : std::min(*Next, End)));
    Result += Line;
    At += Line.size();
    // After a backslash, the next line may be the rest of a token. GCC reads a
    // line marker only in the first column.
    if (!isLineEnd(Line.back()) || withoutLineEnd(Line).ends_with("\\") ||
        endsLine(At) || lineDirective(Text.substr(At)) ||
        (At == End && !indentAt(At).empty()))
      continue;
    StringRef Indent = indentAt(At).take_front(End - At);
    Result += Move.apply(Indent);
    At += Indent.size();
  }
  return {Result, lineOf(Begin)};
}

Code Source::copyOnce(unsigned Begin, unsigned End, const Shift &Move) {
  Code Result;
  for (const Token &T : tokens(Begin, End)) {
    if (T.Kind != Token::Comment)
      continue;
    Printed.insert(T.Begin);
    if (claim(T) || (T.Begin == Begin && !endsLine(T.end())))
      continue;
    // One on a line of its own goes with the newline before it.
    StringRef Kept = slice(Begin, T.Begin);
    if (endsLine(T.end()))
      Kept = withoutLineEnd(Kept.rtrim(" \t"));
    Result += reindent(Begin, Begin + Kept.size(), Move);
    Begin = T.end();
  }
  return Result + reindent(Begin, End, Move);
}

Code Source::copy(unsigned Begin, unsigned End, const Shift &Move,
                  ArrayRef<Replacement> Parts) {
  Code Result;
  for (const Replacement &Part : Parts) {
    Result += copyOnce(Begin, Part.Begin, Move);
    Result += Part.New;
    Begin = std::max(Begin, Part.End);
  }
  return Result + copyOnce(Begin, End, Move);
}

} // namespace loopcert::printer
