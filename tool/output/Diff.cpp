#include "tool/output/Diff.h"

#include "tool/engine/Edits.h"

namespace loopcert {
namespace {

using llvm::StringRef;

constexpr size_t ContextLines = 3;
/// Past this many pairs of lines, a region is shown as replaced whole.
constexpr size_t MaxComparisons = 4'000'000;

struct DiffLine {
  char Sign;
  StringRef Text;
};

/// Each with its newline, which for patch is LF alone.
std::vector<StringRef> splitLines(StringRef Text) {
  std::vector<StringRef> Lines;
  while (!Text.empty()) {
    size_t Length = std::min(Text.find('\n'), Text.size() - 1) + 1;
    Lines.push_back(Text.take_front(Length));
    Text = Text.drop_front(Length);
  }
  return Lines;
}

void appendLines(std::vector<DiffLine> &Script, char Sign, StringRef Text) {
  for (StringRef Line : splitLines(Text))
    Script.push_back({Sign, Line});
}

/// Keeps a longest common subsequence of the lines.
void appendCompared(std::vector<DiffLine> &Script, StringRef OldText,
                    StringRef NewText) {
  std::vector<StringRef> Old = splitLines(OldText), New = splitLines(NewText);
  if (Old.size() * New.size() > MaxComparisons) {
    appendLines(Script, '-', OldText);
    return appendLines(Script, '+', NewText);
  }
  std::vector Common(Old.size() + 1, std::vector<unsigned>(New.size() + 1));
  for (size_t I = Old.size(); I-- > 0;)
    for (size_t J = New.size(); J-- > 0;)
      Common[I][J] = Old[I] == New[J]
                         ? Common[I + 1][J + 1] + 1
                         : std::max(Common[I + 1][J], Common[I][J + 1]);
  for (size_t I = 0, J = 0; I < Old.size() || J < New.size();) {
    bool Both = I < Old.size() && J < New.size();
    if (Both && Old[I] == New[J]) {
      Script.push_back({' ', Old[I++]});
      ++J;
    } else if (Both ? Common[I + 1][J] >= Common[I][J + 1] : I < Old.size()) {
      Script.push_back({'-', Old[I++]});
    } else {
      Script.push_back({'+', New[J++]});
    }
  }
}

/// Compares only the lines that the edits touch.
std::vector<DiffLine> editScript(StringRef Before, StringRef After,
                                 llvm::ArrayRef<TextEdit> Edits) {
  std::vector<DiffLine> Script;
  size_t Done = 0, NewDone = 0;
  while (!Edits.empty()) {
    size_t Begin = Before.rfind('\n', Edits.front().Offset) + 1;
    appendLines(Script, ' ', Before.slice(Done, Begin));
    size_t NewBegin = NewDone + (Begin - Done), Added = 0, Removed = 0;
    do {
      const TextEdit &Edit = Edits.front();
      Done = std::min(Before.find('\n', endOf(Edit)), Before.size() - 1) + 1;
      Added += Edit.New.size();
      Removed += Edit.Old.size();
      Edits = Edits.drop_front();
    } while (!Edits.empty() && Edits.front().Offset <= Done);
    NewDone = NewBegin + (Done - Begin) + Added - Removed;
    appendCompared(Script, Before.slice(Begin, Done),
                   After.slice(NewBegin, NewDone));
  }
  appendLines(Script, ' ', Before.substr(Done));
  return Script;
}

/// The hunk that starts with the first change from \p From on, as indices.
std::pair<size_t, size_t> nextHunk(llvm::ArrayRef<DiffLine> Script,
                                   size_t From) {
  size_t First = From;
  while (First < Script.size() && Script[First].Sign == ' ')
    ++First;
  if (First == Script.size())
    return {First, First};
  size_t Last = First;
  for (size_t I = First; I < Script.size() && I - Last <= 2 * ContextLines + 1;
       ++I)
    if (Script[I].Sign != ' ')
      Last = I;
  return {First - std::min(First - From, ContextLines),
          std::min(Last + 1 + ContextLines, Script.size())};
}

std::string rangeOf(size_t LinesBefore, size_t Count) {
  return std::to_string(LinesBefore + (Count > 0)) + "," +
         std::to_string(Count);
}

std::string headerLine(const char *Mark, const char *Prefix, StringRef Path) {
  // A tab tells patch where a name with spaces ends.
  return (llvm::Twine(Mark) + (Path.starts_with("/") ? "" : Prefix) + Path +
          (Path.contains(' ') ? "\t\n" : "\n"))
      .str();
}

} // namespace

std::string unifiedDiff(const std::string &Path, StringRef Before,
                        llvm::ArrayRef<TextEdit> Edits) {
  std::string After = llvm::cantFail(applyEdits(Before, Edits));
  if (After == Before)
    return "";
  std::vector<DiffLine> Script = editScript(Before, After, Edits);
  std::string Text =
      headerLine("--- ", "a/", Path) + headerLine("+++ ", "b/", Path);
  size_t Done = 0, OldLines = 0, NewLines = 0;
  while (true) {
    auto [Begin, End] = nextHunk(Script, Done);
    if (Begin == End)
      return Text;
    OldLines += Begin - Done;
    NewLines += Begin - Done;
    std::string Body;
    size_t OldCount = 0, NewCount = 0;
    for (const DiffLine &Line :
         llvm::ArrayRef(Script).slice(Begin, End - Begin)) {
      OldCount += Line.Sign != '+';
      NewCount += Line.Sign != '-';
      Body += Line.Sign + Line.Text.str();
      if (!Line.Text.ends_with("\n"))
        Body += "\n\\ No newline at end of file\n";
    }
    Text += "@@ -" + rangeOf(OldLines, OldCount) + " +" +
            rangeOf(NewLines, NewCount) + " @@\n" + Body;
    OldLines += OldCount;
    NewLines += NewCount;
    Done = End;
  }
}

} // namespace loopcert
