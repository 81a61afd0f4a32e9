#include "tool/support/LineMarkers.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

#include <algorithm>

namespace loopcert {

using llvm::StringRef;

std::optional<LineMarker> LineMarker::parse(StringRef Line) {
  Line = Line.ltrim(" \t");
  if (!Line.consume_front("#"))
    return std::nullopt;
  Line = Line.ltrim();
  Line.consume_front("line");
  Line = Line.ltrim();
  LineMarker Marker;
  if (Line.consumeInteger(10, Marker.Line))
    return std::nullopt;
  Line = Line.trim();
  if (Line.starts_with("\"")) {
    Marker.Quoted = Line.take_front(Line.rfind('"') + 1);
    StringRef Flags = Line.drop_front(Marker.Quoted.size());
    Marker.Enters = Flags.contains('1');
    Marker.Returns = Flags.contains('2');
    Marker.IsSystem = Flags.contains('3');
  }
  return Marker;
}

std::string LineMarker::file() const {
  std::string Name;
  StringRef Rest = Quoted.size() < 2 ? "" : Quoted.drop_front().drop_back();
  for (; !Rest.empty(); Rest = Rest.drop_front()) {
    bool IsEscaped = Rest.size() > 1 && Rest.consume_front("\\");
    unsigned Code = 0;
    if (IsEscaped && Rest.size() > 2 &&
        !Rest.take_front(3).getAsInteger(8, Code)) {
      Name += char(Code);
      Rest = Rest.drop_front(2);
    } else {
      Name += IsEscaped && Rest[0] == 'n'   ? '\n'
              : IsEscaped && Rest[0] == 't' ? '\t'
                                            : Rest[0];
    }
  }
  return Name;
}

std::string LineMarker::text() const {
  return "# " + std::to_string(Line) + " " + Quoted.str() +
         (Enters ? " 1" : "") + (Returns ? " 2" : "") + (IsSystem ? " 3" : "") +
         "\n";
}

std::string quoteFileName(StringRef Name) {
  std::string Text = "\"";
  for (char C : Name) {
    if (C == '"' || C == '\\' || C == '\n')
      Text += '\\';
    Text += C == '\n' ? 'n' : C;
  }
  return Text + '"';
}

LineMarkers::LineMarkers(StringRef Text) : Text(Text) {
  LineMarker Current{.Line = 1};
  Markers.emplace_back(0, Current);
  for (StringRef Line : llvm::split(Text, '\n')) {
    std::optional<LineMarker> Next = LineMarker::parse(Line);
    if (!Next)
      continue;
    if (Next->Quoted.empty())
      Current.Line = Next->Line;
    else
      Current = *Next;
    Markers.emplace_back(Line.end() + 1 - Text.begin(), Current);
  }
}

LineMarkers::Place LineMarkers::placeOf(size_t Offset) const {
  const auto &[Start, Marker] = *std::prev(std::ranges::upper_bound(
      Markers, Offset, {}, &std::pair<size_t, LineMarker>::first));
  return {Marker.file(),
          Marker.Line + unsigned(Text.slice(Start, Offset).count('\n'))};
}

std::vector<std::string> LineMarkers::usersFiles() const {
  std::vector<std::string> Files;
  llvm::StringSet<> Seen;
  for (const LineMarker &Marker : llvm::make_second_range(Markers)) {
    // Others are `<built-in>` and the working folder.
    bool IsFile = Marker.Quoted.size() > 2 && Marker.Quoted[1] != '<' &&
                  !Marker.Quoted.ends_with("/\"");
    if (IsFile && Seen.insert(Marker.Quoted).second && !Marker.IsSystem)
      Files.push_back(Marker.file());
  }
  return Files;
}

} // namespace loopcert
