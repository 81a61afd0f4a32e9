#include "transforms/syntax/Tokens.h"

#include "transforms/syntax/Lines.h"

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

static bool startsLineMarker(StringRef Text) {
  return Text.consume_front("# ") && !Text.empty() && llvm::isDigit(Text[0]);
}

/// The file that the last line marker before \p Offset to name one names.
static StringRef markedFileBefore(StringRef Text, size_t Offset) {
  while ((Offset = Text.rfind('#', Offset)) != StringRef::npos) {
    StringRef Rest = Text.substr(Offset);
    if (startsLineMarker(Rest) && firstLine(Rest).contains('"'))
      return firstLine(Rest).split('"').second.rsplit('"').first;
  }
  return "";
}

/// The length of the `# 7 "a.c" 3` at \p Offset, or zero. One that changes the
/// file, by its name or by flag 1 or 2, must stay a directive in its place.
static size_t lineMarkerLength(StringRef Text, size_t Offset) {
  if (!startsLineMarker(Text.substr(Offset)))
    return 0;
  StringRef Line = firstLine(Text.substr(Offset));
  auto [Name, Flags] = Line.split('"').second.rsplit('"');
  bool ChangesFile = Flags.starts_with(" 1") || Flags.starts_with(" 2") ||
                     (!Name.empty() && Name != markedFileBefore(Text, Offset));
  return ChangesFile ? 0 : Line.size();
}

std::vector<Token> tokensOf(const SourceFile &File, unsigned Begin,
                            unsigned End) {
  std::vector<Token> Tokens;
  StringRef Rest = StringRef(File.Text).slice(Begin, End);
  for (Rest = Rest.ltrim(); !Rest.empty(); Rest = Rest.ltrim()) {
    unsigned Offset = Rest.data() - File.Text.data();
    // Preprocessed text has these around each use of a system header's macro.
    if (size_t Marker = lineMarkerLength(File.Text, Offset)) {
      Rest = Rest.substr(Marker);
      continue;
    }
    auto [Kind, Length] = firstToken(Rest);
    Tokens.push_back({Kind, Offset, Rest.take_front(Length)});
    Rest = Rest.substr(Length);
  }
  return Tokens;
}

std::vector<Token> tokensOf(const Origin &Where) {
  return tokensOf(*Where.File, Where.Begin, Where.End);
}

} // namespace loopcert
