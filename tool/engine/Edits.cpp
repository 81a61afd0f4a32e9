#include "tool/engine/Edits.h"

#include "clang/Tooling/Core/Replacement.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SHA256.h"

#include <algorithm>

namespace loopcert {

llvm::Expected<std::string> applyEdits(llvm::StringRef Text,
                                       llvm::ArrayRef<TextEdit> Edits) {
  // The Rewriter leaves the order of insertions at one offset open, so edits
  // that touch become one.
  std::vector<TextEdit> Joined;
  for (const TextEdit &Edit : Edits) {
    if (Edit.Offset > Text.size() ||
        !Text.substr(Edit.Offset).starts_with(Edit.Old))
      return llvm::createStringError("the edit at byte " +
                                     llvm::Twine(Edit.Offset) +
                                     " does not find the text it replaces");
    if (Joined.empty() || endOf(Joined.back()) < Edit.Offset) {
      Joined.push_back(Edit);
    } else if (endOf(Joined.back()) == Edit.Offset) {
      Joined.back().Old += Edit.Old;
      Joined.back().New += Edit.New;
    } else {
      return llvm::createStringError("the edit at byte " +
                                     llvm::Twine(Edit.Offset) +
                                     " overlaps an earlier one");
    }
  }
  clang::tooling::Replacements All;
  for (const TextEdit &Edit : Joined)
    if (llvm::Error Conflict =
            All.add({"text", Edit.Offset,
                     static_cast<unsigned>(Edit.Old.size()), Edit.New}))
      return Conflict;
  // The Rewriter reads the terminator.
  return clang::tooling::applyAllReplacements(Text.str(), All);
}

std::vector<TextEdit> invertEdits(llvm::ArrayRef<TextEdit> Edits) {
  std::vector<TextEdit> Inverse;
  unsigned Shift = 0;
  for (const TextEdit &Edit : Edits) {
    Inverse.push_back({Edit.Offset + Shift, Edit.New, Edit.Old});
    Shift += Edit.New.size() - Edit.Old.size();
  }
  return Inverse;
}

OffsetMap::OffsetMap(llvm::ArrayRef<TextEdit> Edits) {
  unsigned Shift = 0;
  for (const TextEdit &Edit : Edits) {
    unsigned OldSize = Edit.Old.size(), NewSize = Edit.New.size();
    Spans.push_back({Edit.Offset, Edit.Offset + OldSize, Edit.Offset + Shift,
                     Edit.Offset + Shift + NewSize});
    Shift += NewSize - OldSize;
  }
}

unsigned OffsetMap::operator()(unsigned Offset) const {
  auto Next = std::ranges::upper_bound(Spans, Offset, {}, &Span::OldBegin);
  if (Next == Spans.begin())
    return Offset;
  const Span &Last = *std::prev(Next);
  return Offset < Last.OldEnd ? Last.NewBegin
                              : Last.NewEnd + (Offset - Last.OldEnd);
}

std::string sha256Of(llvm::StringRef Bytes) {
  return llvm::toHex(llvm::SHA256::hash(llvm::arrayRefFromStringRef(Bytes)),
                     /*LowerCase=*/true);
}

} // namespace loopcert
