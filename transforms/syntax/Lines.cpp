#include "transforms/syntax/Lines.h"

using llvm::StringRef;

namespace loopcert {

StringRef firstLine(StringRef Text) {
  size_t Length = Text.take_until(isLineEnd).size();
  return Text.take_front(Length +
                         (Text.substr(Length).starts_with("\r\n") ? 2 : 1));
}

StringRef lastLine(StringRef Text) {
  return Text.substr(Text.find_last_of("\r\n") + 1);
}

StringRef withoutLineEnd(StringRef Text) {
  Text.consume_back("\n");
  Text.consume_back("\r");
  return Text;
}

std::vector<StringRef> linesOf(StringRef Text) {
  std::vector<StringRef> Lines;
  do {
    Lines.push_back(firstLine(Text));
    Text = Text.drop_front(Lines.back().size());
  } while (withoutLineEnd(Lines.back()).size() < Lines.back().size());
  return Lines;
}

size_t countLineEnds(StringRef Text) {
  return Text.count('\n') + Text.count('\r') - Text.count("\r\n");
}

std::optional<unsigned> lineDirective(StringRef Line) {
  Line = Line.ltrim(" \t");
  if (!Line.consume_front("#"))
    return std::nullopt;
  Line = Line.ltrim(" \t");
  Line.consume_front("line");
  Line = Line.ltrim(" \t");
  unsigned Number = 0;
  return Line.consumeInteger(10, Number) ? std::nullopt : std::optional(Number);
}

unsigned presumedLastLine(StringRef Text) {
  for (unsigned Below = 0;; ++Below) {
    Text = Text.drop_back(lastLine(Text).size());
    if (Text.empty())
      return Below + 1;
    Text = withoutLineEnd(Text);
    if (std::optional<unsigned> Number = lineDirective(lastLine(Text)))
      return *Number + Below;
  }
}

} // namespace loopcert
