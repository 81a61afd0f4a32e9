#include "tool/support/Text.h"

#include "llvm/Support/JSON.h"

namespace loopcert {

LineTable::LineTable(llvm::StringRef Text) : Text(Text), Starts{0} {
  for (size_t I = 0; I < Text.size(); ++I)
    if (Text[I] == '\n' ||
        (Text[I] == '\r' && !Text.substr(I).starts_with("\r\n")))
      Starts.push_back(I + 1);
}

unsigned LineTable::lineOf(size_t Offset) const {
  return llvm::upper_bound(Starts, Offset) - Starts.begin();
}

size_t LineTable::startOf(size_t Line) const {
  return Line - 1 < Starts.size() ? Starts[Line - 1] : Text.size();
}

llvm::StringRef LineTable::textOf(size_t Line) const {
  return Text.slice(startOf(Line), startOf(Line + 1)).rtrim("\r\n");
}

llvm::StringRef withoutByteOrderMark(llvm::StringRef Text) {
  Text.consume_front("\xEF\xBB\xBF");
  return Text;
}

bool isUtf16(llvm::StringRef Bytes) {
  return Bytes.starts_with("\xFF\xFE") || Bytes.starts_with("\xFE\xFF") ||
         Bytes.take_front(4).count('\0') >= 2;
}

std::string toValidUtf8(llvm::StringRef Bytes) {
  return llvm::json::isUTF8(Bytes) ? Bytes.str() : llvm::json::fixUTF8(Bytes);
}

bool nestsTooDeeply(llvm::StringRef Json) {
  constexpr int Limit = 200;
  int Depth = 0;
  bool InString = false;
  for (size_t I = 0; I < Json.size() && Depth <= Limit; ++I) {
    char C = Json[I];
    if (C == '"')
      InString = !InString;
    else if (InString)
      I += C == '\\';
    else
      Depth += (C == '[' || C == '{') - (C == ']' || C == '}');
  }
  return Depth > Limit;
}

std::string countOf(size_t Count, llvm::StringRef Noun) {
  return std::to_string(Count) + " " + Noun.str() + (Count == 1 ? "" : "s");
}

} // namespace loopcert
