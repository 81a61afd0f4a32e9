#include "tool/output/ExportFixes.h"

#include "tool/config/CheckList.h"
#include "tool/engine/Edits.h"
#include "tool/support/Text.h"

#include "clang/Tooling/DiagnosticsYaml.h"
#include "llvm/Support/Path.h"

namespace loopcert {
namespace {

namespace tooling = clang::tooling;

/// One replacement for all edits of a function. They were proved together, and
/// this way no tool applies some of them, or mixes in those of another run.
tooling::Replacement replacementFor(const FileReport &File,
                                    const FunctionRewrite &Rewrite) {
  unsigned Begin = Rewrite.Begin, Length = Rewrite.End - Begin;
  std::vector<TextEdit> Edits = Rewrite.Edits;
  for (TextEdit &Edit : Edits)
    Edit.Offset -= Begin;
  return {File.Path, Begin, Length,
          llvm::cantFail(applyEdits(File.Before.substr(Begin, Length), Edits))};
}

void addDiagnostics(const FileFinding &Found,
                    std::vector<tooling::Diagnostic> &To) {
  const FileReport &File = Found.File;
  CheckList AsErrors(Found.Settings.WarningsAsErrors);
  std::set<const FunctionRewrite *> Exported;
  for (const LoopReport &Loop : File.Loops)
    for (auto [Check, Message] : llvm::zip(Loop.Passes, Loop.Messages)) {
      tooling::Diagnostic &Next = To.emplace_back(
          Check,
          AsErrors.contains(Check) ? tooling::Diagnostic::Error
                                   : tooling::Diagnostic::Warning,
          llvm::sys::path::parent_path(File.Path));
      Next.Message.Message = toValidUtf8(Message);
      Next.Message.FilePath = File.Path;
      Next.Message.FileOffset = Loop.Begin;
      const FunctionRewrite *Rewrite = rewriteOf(File, Loop);
      if (!Rewrite || !Exported.insert(Rewrite).second)
        continue;
      tooling::Replacement Fix = replacementFor(File, *Rewrite);
      // YAML holds only Unicode, and other bytes would come back damaged.
      if (toValidUtf8(Fix.getReplacementText()) == Fix.getReplacementText())
        Next.Message.Fix[File.Path] = tooling::Replacements(Fix);
      else
        Next.Message.Message += " (not UTF-8, so only --fix can apply it)";
    }
}

} // namespace

std::string exportFixes(llvm::ArrayRef<FileFinding> Findings) {
  tooling::TranslationUnitDiagnostics Document;
  if (!Findings.empty())
    Document.MainSourceFile = Findings.front().File.Path;
  for (const FileFinding &Found : Findings)
    addDiagnostics(Found, Document.Diagnostics);
  std::string Text;
  llvm::raw_string_ostream OS(Text);
  llvm::yaml::Output Writer(OS);
  Writer << Document;
  return Text;
}

} // namespace loopcert
