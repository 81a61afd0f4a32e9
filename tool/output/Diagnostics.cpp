#include "tool/output/Diagnostics.h"

#include "tool/config/CheckList.h"
#include "tool/config/NoLint.h"
#include "tool/support/LineMarkers.h"
#include "tool/support/Text.h"

#include "llvm/Support/Format.h"

namespace loopcert {
namespace {

using Colors = llvm::raw_ostream::Colors;

struct Level {
  const char *Name;
  Colors Color;
};
constexpr Level Note{"note", Colors::CYAN}, Warning{"warning", Colors::MAGENTA},
    Error{"error", Colors::RED};

void printHead(llvm::raw_ostream &OS, const std::string &File, unsigned Line,
               unsigned Column, Level Kind, const llvm::Twine &Message) {
  OS.changeColor(Colors::SAVEDCOLOR, /*Bold=*/true);
  OS << File << ':' << Line << ':' << Column << ": ";
  OS.changeColor(Kind.Color, /*Bold=*/true) << Kind.Name << ": ";
  OS.resetColor() << toValidUtf8(Message.str()) << '\n';
}

void printExcerpt(llvm::raw_ostream &OS, const LineTable &Lines,
                  const LoopReport &Loop) {
  constexpr size_t LongestLine = 400;
  llvm::StringRef Line = Lines.textOf(Loop.Line);
  if (Line.size() > LongestLine)
    return;
  llvm::StringRef Lead = Line.take_front(Loop.Begin - Lines.startOf(Loop.Line));
  std::string Indent;
  for (unsigned char Byte : toValidUtf8(withoutByteOrderMark(Lead)))
    if ((Byte & 0xC0) != 0x80)
      Indent += Byte == '\t' ? '\t' : ' ';
  OS << llvm::format_decimal(Loop.Line, 5) << " | "
     << toValidUtf8(withoutByteOrderMark(Line)) << "\n      | " << Indent;
  OS.changeColor(Colors::GREEN, /*Bold=*/true) << '^';
  OS.resetColor() << '\n';
}

} // namespace

std::string explanationOf(const LoopReport &Loop) {
  return "loop left alone: " + Loop.Reason;
}

void explainPreprocessed(llvm::raw_ostream &OS, const FileReport &File) {
  // In one piece, since the commands of a build share the stream.
  std::string Text;
  llvm::raw_string_ostream Notes(Text);
  LineMarkers Markers(File.Before);
  for (const LoopReport &Loop : File.Loops) {
    auto Print = [&](const llvm::Twine &Message, llvm::StringRef Tag) {
      printHead(Notes, Markers.placeOf(Loop.Begin).File, Loop.Line, Loop.Column,
                Note, Message + " [" + Tag + "]");
    };
    if (Loop.Status != LoopStatus::Rewritten)
      Print(explanationOf(Loop), nameOf(Loop.Status));
    for (auto [Check, Message] : llvm::zip(Loop.Passes, Loop.Messages))
      Print(Message, Check);
  }
  OS << Text;
}

void DiagnosticPrinter::print(const FileFinding &Found) {
  const FileReport &File = Found.File;
  ++Sum.Files;
  if (File.Loops.empty())
    return;
  NoLintComments Comments(File.Before);
  for (const auto &[Line, Message] : Comments.unmatched()) {
    printHead(OS, Found.Name, Line, 1, Error, Message + " [loopcert-nolint]");
    ++Sum.Errors;
  }

  LineTable Lines(File.Before);
  CheckList AsErrors(Found.Settings.WarningsAsErrors);
  for (const LoopReport &Loop : File.Loops) {
    ++Sum.Loops[Loop.Status];
    if (Loop.Status != LoopStatus::Rewritten) {
      if (Explain)
        printHead(OS, Found.Name, Loop.Line, Loop.Column, Note,
                  explanationOf(Loop) + " [" + nameOf(Loop.Status) + "]");
      continue;
    }
    for (auto [Check, Message] : llvm::zip(Loop.Passes, Loop.Messages)) {
      bool IsError = AsErrors.contains(Check);
      Sum.Errors += IsError;
      printHead(OS, Found.Name, Loop.Line, Loop.Column,
                IsError ? Error : Warning,
                llvm::Twine(Message) + " [" + Check +
                    (IsError ? ",-warnings-as-errors]" : "]"));
    }
    printExcerpt(OS, Lines, Loop);
  }
}

} // namespace loopcert
