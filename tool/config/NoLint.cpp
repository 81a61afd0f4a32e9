#include "tool/config/NoLint.h"

#include "tool/support/Text.h"

#include "llvm/ADT/StringExtras.h"

namespace loopcert {
namespace {

using llvm::StringRef;

/// The list in the parentheses that \p Rest starts with; without one, all.
std::string globsAt(StringRef Rest) {
  size_t Close = Rest.find_first_of(")\r\n");
  if (!Rest.starts_with("(") || Close == StringRef::npos || Rest[Close] != ')')
    return "*";
  std::string Globs = Rest.slice(1, Close).str();
  std::erase_if(Globs, llvm::isSpace);
  return Globs;
}

} // namespace

NoLintComments::NoLintComments(StringRef Text) {
  LineTable Lines(Text);
  std::vector<Region> Open;
  for (size_t At = Text.find("NOLINT"); At != StringRef::npos;
       At = Text.find("NOLINT", At + 1)) {
    StringRef Marker = Text.substr(At).take_while(llvm::isAlpha);
    std::string Globs = globsAt(Text.substr(At + Marker.size()));
    unsigned Line = Lines.lineOf(At);
    if (Marker == "NOLINT")
      Regions.push_back({"NOLINT", Line, Line, Globs});
    else if (Marker == "NOLINTNEXTLINE")
      Regions.push_back({"NOLINTNEXTLINE", Line + 1, Line + 1, Globs});
    else if (Marker == "NOLINTBEGIN")
      Open.push_back({"NOLINTBEGIN", Line, ~0U, Globs});
    else if (Marker == "NOLINTEND")
      closeBlock(Open, Line, Globs);
  }
  for (const Region &Block : Open)
    addUnmatched(Block, Block.First, "NOLINTBEGIN has no matching NOLINTEND");
}

void NoLintComments::closeBlock(std::vector<Region> &Open, unsigned Line,
                                const std::string &Globs) {
  if (Open.empty() || Open.back().Globs != Globs)
    return addUnmatched({"NOLINTEND", 1, Line, Globs}, Line,
                        "NOLINTEND has no matching NOLINTBEGIN");
  Open.back().Last = Line;
  Regions.push_back(Open.back());
  Open.pop_back();
}

void NoLintComments::addUnmatched(const Region &Block, unsigned Line,
                                  const char *Message) {
  Regions.push_back(Block);
  if (!CheckList(Block.Globs).checks().empty())
    Problems.push_back({Line, Message});
}

StringRef NoLintComments::markerFor(unsigned Line, StringRef Check) const {
  for (const Region &R : Regions)
    if (R.First <= Line && Line <= R.Last && CheckList(R.Globs).contains(Check))
      return R.Marker;
  return "";
}

} // namespace loopcert
