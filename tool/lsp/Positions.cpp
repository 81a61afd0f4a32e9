#include "tool/lsp/Positions.h"

#include "llvm/ADT/StringExtras.h"

namespace loopcert::lsp {
namespace {

/// How many UTF-16 units the character that starts with \p Byte takes.
int64_t unitsOf(unsigned char Byte) {
  if ((Byte & 0xC0) == 0x80)
    return 0;
  return Byte >= 0xF0 ? 2 : 1;
}

} // namespace

llvm::json::Object Positions::positionOf(size_t Offset) const {
  unsigned Line = Lines.lineOf(Offset);
  int64_t Column = 0;
  for (char Byte : Lines.textOf(Line).take_front(Offset - Lines.startOf(Line)))
    Column += unitsOf(Byte);
  return llvm::json::Object{{"line", Line - 1}, {"character", Column}};
}

llvm::json::Object Positions::rangeOf(Span Bytes) const {
  return llvm::json::Object{{"start", positionOf(Bytes.Begin)},
                            {"end", positionOf(Bytes.End)}};
}

Span Positions::toEndOfLine(size_t Offset) const {
  unsigned Line = Lines.lineOf(Offset);
  return {Offset, Lines.startOf(Line) + Lines.textOf(Line).size()};
}

std::optional<size_t>
Positions::offsetOf(const llvm::json::Object *Position) const {
  int64_t Line = Position ? Position->getInteger("line").value_or(-1) : -1;
  int64_t Column =
      Position ? Position->getInteger("character").value_or(-1) : -1;
  if (Line < 0 || Column < 0)
    return std::nullopt;
  size_t Number = static_cast<size_t>(Line) + 1;
  size_t Offset = Lines.startOf(Number);
  for (char Byte : Lines.textOf(Number)) {
    Column -= unitsOf(Byte);
    if (Column < 0)
      break;
    ++Offset;
  }
  return Offset;
}

std::optional<Span> Positions::spanOf(const llvm::json::Object *Range) const {
  if (!Range)
    return std::nullopt;
  std::optional<size_t> Begin = offsetOf(Range->getObject("start"));
  std::optional<size_t> End = offsetOf(Range->getObject("end"));
  if (!Begin || !End || *End < *Begin)
    return std::nullopt;
  return Span{*Begin, *End};
}

std::optional<std::string> pathOf(llvm::StringRef Uri) {
  if (!Uri.consume_front("file:"))
    return std::nullopt;
  if (Uri.consume_front("//"))
    Uri.consume_front("localhost");
  if (!Uri.starts_with("/"))
    return std::nullopt;
  std::string Path;
  for (size_t I = 0; I < Uri.size(); ++I) {
    uint8_t Byte = Uri[I];
    if (Byte == '%' && I + 2 < Uri.size() &&
        llvm::tryGetHexFromNibbles(Uri[I + 1], Uri[I + 2], Byte))
      I += 2;
    Path += static_cast<char>(Byte);
  }
  return Path;
}

} // namespace loopcert::lsp
