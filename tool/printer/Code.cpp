#include "tool/printer/Code.h"

#include "transforms/syntax/Lines.h"
#include "transforms/syntax/Tokens.h"

#include "llvm/ADT/STLExtras.h"

using llvm::StringRef;

namespace loopcert::printer {

bool wouldMerge(StringRef Left, StringRef Right) {
  if (Left.empty() || Right.empty())
    return false;
  char A = Left.back(), B = Right.front();
  // `0xE+1` is one token.
  bool EndsInHexE =
      (A == 'e' || A == 'E') &&
      Left.rtrim("0123456789abcdefABCDEF").ends_with_insensitive("0x");
  return (isWordCharacter(A) && isWordCharacter(B)) ||
         (A == B && StringRef("+-&").contains(A)) || (A == '/' && B == '*') ||
         (EndsInHexE && (B == '+' || B == '-'));
}

Code::Code(std::string NewText, unsigned FirstLine) : Text(std::move(NewText)) {
  Lines.clear();
  unsigned Next = FirstLine;
  for (StringRef Line : linesOf(Text)) {
    std::optional<unsigned> Marked = lineDirective(Line);
    Lines.push_back(Marked || Line.trim().empty() ? 0 : Next);
    Next = Marked.value_or(Next == 0 ? 0 : Next + 1);
  }
}

Code &Code::operator+=(const Code &Next) {
  if (wouldMerge(Text, Next.Text))
    Text += ' ';
  // Otherwise the two line ends would read as one.
  if (Text.ends_with('\r') && Next.Text.starts_with('\n'))
    Text += '\n';
  Text += Next.Text;
  if (Lines.back() == 0)
    Lines.back() = Next.Lines.front();
  llvm::append_range(Lines, llvm::drop_begin(Next.Lines));
  return *this;
}

std::string Code::withLineDirectives(unsigned FirstLine, unsigned LastLine,
                                     bool RestOfLineIsBlank,
                                     StringRef Newline) const {
  std::string Result;
  unsigned Current = FirstLine;
  auto Renumber = [&](unsigned Wanted) {
    if (Wanted == 0 || Wanted == Current)
      return;
    if (Result.empty() || !isLineEnd(Result.back()))
      Result += Newline;
    Result += "# " + std::to_string(Wanted) + Newline.str();
    Current = Wanted;
  };
  for (auto [Line, Written] : llvm::zip_equal(linesOf(Text), Lines)) {
    std::optional<unsigned> Marked = lineDirective(Line);
    // New code belongs to what it replaces, not to the lines that follow.
    bool IsNewCode =
        Written == 0 && !Marked && llvm::any_of(Line, isWordCharacter);
    if (!withoutLineEnd(Result).ends_with("\\"))
      Renumber(IsNewCode ? FirstLine : Written);
    Result += Line;
    if (countLineEnds(Line) > 0)
      Current = Marked.value_or(Current + 1);
  }
  if (Current != LastLine && RestOfLineIsBlank)
    return Result + Newline.str() + "# " + std::to_string(LastLine + 1);
  Renumber(LastLine);
  return Result;
}

} // namespace loopcert::printer
