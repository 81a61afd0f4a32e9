#include "tool/driver/Format.h"

#include "tool/engine/Edits.h"
#include "tool/support/Errors.h"

#include "clang/Format/Format.h"

namespace loopcert {
namespace {

namespace format = clang::format;
namespace tooling = clang::tooling;

llvm::Expected<format::FormatStyle> styleFor(const std::string &Style,
                                             const std::string &File) {
  return format::getStyle(Style, File, /*FallbackStyle=*/"none");
}

/// Formats the one function alone, so that the cost does not grow with the
/// file. If that fails, the edits stay as they are.
std::vector<TextEdit> reformat(format::FormatStyle Style,
                               const SourceFile &File, unsigned Begin,
                               unsigned End,
                               const std::vector<TextEdit> &Edits) {
  std::string Old = File.Text.substr(Begin, End - Begin);
  tooling::Replacements Plain;
  for (const TextEdit &Edit : Edits)
    if (llvm::errorToBool(
            Plain.add({File.Path, Edit.Offset - Begin,
                       static_cast<unsigned>(Edit.Old.size()), Edit.New})))
      return Edits;
  Style.SortIncludes = format::FormatStyle::SI_Never;
  auto Formatted =
      llvm::expectedToOptional(format::formatReplacements(Old, Plain, Style));
  if (!Formatted)
    return Edits;

  std::vector<TextEdit> Result;
  for (const tooling::Replacement &R : *Formatted) {
    // The function's head and closing brace are not ours to edit.
    if (R.getOffset() <= Old.find('{') ||
        R.getOffset() + R.getLength() >= Old.size())
      continue;
    Result.push_back({Begin + R.getOffset(),
                      Old.substr(R.getOffset(), R.getLength()),
                      R.getReplacementText().str()});
  }
  bool KeepsEveryEdit = llvm::all_of(Edits, [&](const TextEdit &Edit) {
    return llvm::any_of(Result, [&](const TextEdit &Wider) {
      return Wider.Offset <= Edit.Offset && endOf(Edit) <= endOf(Wider);
    });
  });
  return KeepsEveryEdit ? Result : Edits;
}

} // namespace

llvm::Expected<Formatter> makeFormatter(const std::string &Style,
                                        const std::string &File) {
  if (Style.empty() || Style == "none")
    return Formatter();
  if (llvm::Error Failure = styleFor(Style, File).takeError())
    return failure("cannot use the format style '" + Style +
                   "': " + llvm::toString(std::move(Failure)));
  return Formatter([Style](const SourceFile &Source, unsigned Begin,
                           unsigned End, const std::vector<TextEdit> &Edits) {
    auto Found = llvm::expectedToOptional(styleFor(Style, Source.Path));
    return Found ? reformat(*Found, Source, Begin, End, Edits) : Edits;
  });
}

} // namespace loopcert
