#include "tool/printer/Style.h"

#include "transforms/syntax/Lines.h"
#include "transforms/syntax/Tokens.h"

#include "llvm/ADT/STLExtras.h"

#include <map>

using llvm::StringRef;

namespace loopcert::printer {

namespace {
/// Each count is the lines for a trait less those against it.
struct Votes {
  std::map<StringRef, int> Steps, Newlines;
  int OwnLine = 0, Indented = 0, Cuddles = 0, Spaces = 0, IndentsCases = 0;

  void read(StringRef Text, int Weight);
  void readLine(StringRef Line, StringRef Previous, int Weight);
};
} // namespace

static StringRef indentOf(StringRef Line) {
  return Line.take_while([](char C) { return C == ' ' || C == '\t'; });
}

void Votes::readLine(StringRef Line, StringRef Previous, int Weight) {
  StringRef Indent = indentOf(Line), Outer = indentOf(Previous);
  StringRef Words = Line.trim(), Before = Previous.trim();
  bool IsDeeper = Indent.size() > Outer.size() && Indent.starts_with(Outer);
  if (IsDeeper && (Before.ends_with("{") || Before.ends_with(")")))
    Steps[Indent.drop_front(Outer.size())] += Weight;
  // The braces of functions have rules of their own.
  if (Indent.empty())
    return;
  if (Words == "{" &&
      (Before.ends_with(")") || Before.ends_with("else") || Before == "do")) {
    OwnLine += Weight;
    Indented += IsDeeper ? Weight : -Weight;
  }
  OwnLine -= Weight * (Words.ends_with(") {") || Words.ends_with("){") ||
                       Words == "do {");
  Cuddles += Weight * (Words.starts_with("} else") -
                       (Words.starts_with("else") && Before == "}"));
  for (StringRef Keyword : {"for", "if", "while"})
    if (StringRef Rest = Words; Rest.consume_front(Keyword))
      Spaces += Weight * (Rest.starts_with(" (") - Rest.starts_with("("));
  if (Words.starts_with("case ") && Before.ends_with("{"))
    IndentsCases += IsDeeper ? Weight : -Weight;
}

void Votes::read(StringRef Text, int Weight) {
  StringRef Previous;
  for (StringRef Line : linesOf(Text)) {
    if (StringRef End = Line.substr(withoutLineEnd(Line).size()); !End.empty())
      Newlines[End] += Weight;
    if (Line.trim().empty() || Line.ltrim().starts_with("#"))
      continue;
    readLine(Line, Previous, Weight);
    Previous = Line;
  }
}

Style detectStyle(const Origin &Function) {
  constexpr unsigned Nearby = 4000;
  constexpr int OwnWeight = 100;
  StringRef Near = StringRef(Function.File->Text)
                       .slice(Function.Begin - std::min(Function.Begin, Nearby),
                              Function.End + Nearby);
  Votes Count;
  Count.read(Near, 1);
  Count.read(textOf(Function), OwnWeight);

  Style Found;
  if (!Count.Newlines.empty())
    Found.Newline =
        llvm::max_element(Count.Newlines, llvm::less_second())->first;
  if (!Count.Steps.empty())
    Found.Step = llvm::max_element(Count.Steps, llvm::less_second())->first;
  if (Count.OwnLine > 0)
    Found.Brace =
        Count.Indented > 0 ? Style::Braces::Indented : Style::Braces::OwnLine;
  Found.CuddlesElse = Count.OwnLine <= 0 && Count.Cuddles >= 0;
  Found.SpacesKeywords = Count.Spaces >= 0;
  Found.IndentsCases = Count.IndentsCases > 0;
  return Found;
}

} // namespace loopcert::printer
