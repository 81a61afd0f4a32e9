#include "tool/printer/Code.h"

#include "transforms/support/SourceText.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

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
  for (StringRef Line : llvm::split(Text, '\n')) {
    bool Counts = FirstLine != 0 && !Line.trim().empty();
    Lines.push_back(Counts ? FirstLine + Lines.size() : 0);
  }
}

Code &Code::operator+=(const Code &Next) {
  if (wouldMerge(Text, Next.Text))
    Text += ' ';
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
  auto Renumber = [&](unsigned Wanted, bool AtLineStart) {
    if (Wanted == 0 || Wanted == Current)
      return;
    Result += (AtLineStart ? "" : Newline.str()) + "#line " +
              std::to_string(Wanted) + Newline.str();
    Current = Wanted;
  };
  size_t Index = 0;
  for (StringRef Line : llvm::split(Text, '\n')) {
    if (Index > 0) {
      Result += '\n';
      ++Current;
    }
    if (!StringRef(Result).rtrim("\r\n").ends_with("\\"))
      Renumber(Lines[Index], Index > 0);
    Result += Line;
    ++Index;
  }
  if (Current != LastLine && RestOfLineIsBlank)
    return Result + Newline.str() + "#line " + std::to_string(LastLine + 1);
  Renumber(LastLine, StringRef(Result).ends_with("\n"));
  return Result;
}

} // namespace loopcert::printer
