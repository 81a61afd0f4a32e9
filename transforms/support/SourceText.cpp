#include "transforms/support/SourceText.h"

#include "transforms/support/Lines.h"

#include "llvm/ADT/StringExtras.h"

using llvm::StringRef;

namespace loopcert {

StringRef textOf(const Origin &Where) {
  return StringRef(Where.File->Text).slice(Where.Begin, Where.End);
}

bool isWordCharacter(char C) {
  return llvm::isAlnum(C) || C == '_' || C == '$' || !llvm::isASCII(C);
}

static size_t lineCommentLength(StringRef Text) {
  size_t Length = firstLine(Text).size();
  while (Length < Text.size() &&
         withoutLineEnd(Text.take_front(Length)).ends_with("\\"))
    Length += firstLine(Text.substr(Length)).size();
  return Text.take_front(Length).rtrim("\r\n").size();
}

/// An unclosed literal, as in text that an #if hides, ends with its line.
static size_t literalLength(StringRef Text) {
  size_t At = 1;
  while (At < Text.size() && Text[At] != Text[0] && !isLineEnd(Text[At]))
    At += Text.substr(At).starts_with("\\\r\n") ? 3 : Text[At] == '\\' ? 2 : 1;
  return At + (At < Text.size() && Text[At] == Text[0]);
}

static size_t wordLength(StringRef Text) {
  bool IsNumber = llvm::isDigit(Text[0]);
  return Text.find_if_not(
      [&](char C) { return isWordCharacter(C) || (IsNumber && C == '\''); });
}

static std::pair<Token::Class, size_t> firstToken(StringRef Text) {
  if (Text.starts_with("//"))
    return {Token::Comment, lineCommentLength(Text)};
  if (Text.starts_with("/*"))
    return {Token::Comment, std::min(Text.find("*/", 2), Text.size()) + 2};
  if (Text[0] == '"' || Text[0] == '\'')
    return {Token::Literal, literalLength(Text)};
  if (isWordCharacter(Text[0]))
    return {Token::Word, wordLength(Text)};
  return {Text[0] == '#' ? Token::Directive : Token::Mark, 1};
}

std::vector<Token> tokensOf(const SourceFile &File, unsigned Begin,
                            unsigned End) {
  std::vector<Token> Tokens;
  StringRef Rest = StringRef(File.Text).slice(Begin, End);
  for (Rest = Rest.ltrim(); !Rest.empty(); Rest = Rest.ltrim()) {
    auto [Kind, Length] = firstToken(Rest);
    Tokens.push_back({Kind, unsigned(Rest.data() - File.Text.data()),
                      Rest.take_front(Length)});
    Rest = Rest.substr(Length);
  }
  return Tokens;
}

std::vector<Token> tokensOf(const Origin &Where) {
  return tokensOf(*Where.File, Where.Begin, Where.End);
}

} // namespace loopcert
