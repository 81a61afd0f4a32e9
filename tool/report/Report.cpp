#include "tool/report/Report.h"

#include "tool/certificate/Sources.h"
#include "tool/cli/SimpleCommand.h"
#include "tool/report/Excerpts.h"
#include "tool/support/Text.h"

#include "llvm/ADT/StringExtras.h"

namespace loopcert {

static constexpr llvm::StringLiteral Help =
    R"(usage: loopcert report CERTIFICATE

Prints one self-contained HTML page: the totals, then each loop before and after.
It shows what the certificate says; `loopcert verify` checks it.
)";

static constexpr llvm::StringLiteral PageStart = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>loopcert report</title>
<style>
:root { color-scheme: light dark; --text: #1c2128; --soft: #59636e; --rule: #d1d9e0; --page: #fff;
  --panel: #f6f8fa; --good: #17692f; --warn: #8a5a00; --bad: #b3202c; --gone: #ffebe9; --come: #dcf8e3 }
@media (prefers-color-scheme: dark) {
  :root { --text: #e3e9ef; --soft: #9aa4af; --rule: #39414b; --page: #0f1318; --panel: #171c23;
    --good: #56d072; --warn: #e0b040; --bad: #ff8179; --gone: #3b1d20; --come: #15321f } }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--text); background: var(--page);
  max-width: 90rem; margin: 0 auto; padding: 1rem 1.5rem 3rem; overflow-wrap: anywhere }
h2 { margin: 2.5rem 0 0 }
a { color: inherit }
code, pre { font: 13px/1.5 ui-monospace, monospace }
.soft, dt, figcaption, th { color: var(--soft) }
.totals { display: flex; flex-wrap: wrap; gap: .75rem; list-style: none; padding: 0 }
.totals li { border: 1px solid var(--rule); border-radius: 6px; padding: .5rem 1rem; min-width: 7rem }
.totals b { display: block; font-size: 1.7rem }
table { border-collapse: collapse; margin: 1rem 0 }
th, td { padding: .25rem 1.5rem .25rem 0; border-bottom: 1px solid var(--rule); text-align: right }
th:first-child, td:first-child { text-align: left }
.rewritten, .proved { color: var(--good) }
.unsupported, .unknown { color: var(--warn) }
.unproved, .failed { color: var(--bad) }
article { border: 1px solid var(--rule); border-radius: 6px; margin: 1rem 0; overflow: hidden }
h3 { font-size: 1rem; margin: .6rem 1rem 0 }
dl { display: grid; grid-template-columns: 7rem 1fr; margin: .2rem 1rem .6rem }
dd { margin: 0; white-space: pre-wrap }
summary { padding: 0 1rem .6rem; color: var(--soft); cursor: pointer }
.sides { display: grid; grid-auto-flow: column; grid-auto-columns: minmax(0, 1fr);
  border-top: 1px solid var(--rule); background: var(--panel) }
figure { margin: 0 }
figure + figure { border-left: 1px solid var(--rule) }
figcaption { padding: .3rem 1rem }
pre { margin: 0 0 .5rem; tab-size: 4; white-space: pre-wrap }
pre > * { display: block; padding: 0 .5rem 0 4.2em; text-decoration: none; min-height: 1.5em }
pre > ::before { content: attr(data-line); float: left; width: 3.2em; margin-left: -4.2em;
  text-align: right; color: var(--soft) }
del { background: var(--gone) }
ins { background: var(--come) }
</style>
</head>
<body>
<h1>loopcert report</h1>
<p class="soft">This page shows what the certificate says. Run <code>loopcert verify</code> to prove it again.
<i>Proved</i> holds for all inputs and trip counts; <i>tested</i> ran on generated inputs.</p>
)";

/// Text for an element or a quoted attribute. Control characters, and those
/// that reorder the text around them, are shown by number.
static std::string escape(llvm::StringRef Bytes) {
  std::string Valid = toValidUtf8(Bytes), Html;
  llvm::raw_string_ostream OS(Html);
  for (llvm::StringRef Rest = Valid; !Rest.empty();) {
    unsigned Code = static_cast<unsigned char>(Rest[0]);
    size_t Length = 1;
    if (Rest.starts_with("\xE2")) {
      Code = 0x2000 | (Rest[1] & 0x3F) << 6 | (Rest[2] & 0x3F);
      Length = 3;
    }
    if ((Code < ' ' && Code != '\t' && Code != '\n') ||
        (Code >= 0x202A && Code <= 0x202E) ||
        (Code >= 0x2066 && Code <= 0x2069))
      OS << "&lt;U+" << llvm::utohexstr(Code, false, 4) << "&gt;";
    else
      llvm::printHTMLEscaped(Rest.take_front(Length), OS);
    Rest = Rest.drop_front(Length);
  }
  return Html;
}

static size_t countLoops(llvm::ArrayRef<CertifiedFile> Files, size_t Status) {
  size_t Count = 0;
  for (const CertifiedFile &File : Files)
    Count += std::ranges::count(File.Loops, static_cast<LoopStatus>(Status),
                                &LoopReport::Status);
  return Count;
}

static void printTotals(const Certificate &Cert, llvm::raw_ostream &OS) {
  size_t Loops = 0;
  for (const CertifiedFile &File : Cert.Files)
    Loops += File.Loops.size();
  OS << "<ul class=\"totals\">\n<li><b>" << Loops << "</b> "
     << (Loops == 1 ? "loop" : "loops") << "</li>\n";
  for (auto [Status, Name] : llvm::enumerate(loopStatusNames())) {
    size_t Count = countLoops(Cert.Files, Status);
    OS << "<li class=\"" << (Count ? Name : "soft") << "\"><b>" << Count
       << "</b> " << Name << "</li>\n";
  }
  OS << "</ul>\n<table>\n<tr><th>File</th>";
  for (llvm::StringRef Name : loopStatusNames())
    OS << "<th>" << Name << "</th>";
  for (auto [Index, File] : llvm::enumerate(Cert.Files)) {
    OS << "</tr>\n<tr><td><a href=\"#file" << Index << "\">"
       << escape(File.Path) << "</a></td>";
    for (size_t Status = 0; Status < loopStatusNames().size(); ++Status)
      OS << "<td>" << countLoops(File, Status) << "</td>";
  }
  OS << "</tr>\n</table>\n";
}

/// Steps of one kind and result make one line.
static std::string describeChecks(const LoopReport &Loop) {
  std::vector<CheckRecord> Merged;
  for (const CheckRecord &Check : Loop.Checks) {
    if (!Merged.empty() && Merged.back().Kind == Check.Kind &&
        Merged.back().Result == Check.Result)
      Merged.back().Detail += ", " + Check.Detail;
    else
      Merged.push_back(Check);
  }
  std::vector<std::string> Lines;
  Lines.reserve(Merged.size());
  for (const auto &[Kind, Result, Detail] : Merged)
    Lines.push_back(escape(Kind) + ": <b class=\"" + escape(Result) + "\">" +
                    escape(Result) + "</b>" +
                    (Detail.empty() ? ""
                                    : " <span class=\"soft\">" +
                                          escape(Detail) + "</span>"));
  return llvm::join(Lines, "\n");
}

static std::string describePasses(const LoopReport &Loop) {
  std::vector<std::string> Lines;
  for (auto [Index, Pass] : llvm::enumerate(Loop.Passes)) {
    Lines.push_back("<code>" + escape(Pass) + "</code>");
    if (Index < Loop.Messages.size())
      Lines.back() +=
          " <span class=\"soft\">" + escape(Loop.Messages[Index]) + "</span>";
  }
  return llvm::join(Lines, "\n");
}

static void printLoop(const LoopReport &Loop, llvm::raw_ostream &OS) {
  OS << "<h3>" << escape(Loop.Function) << ", line " << Loop.Line
     << ": <span class=\"" << nameOf(Loop.Status) << "\">"
     << nameOf(Loop.Status) << "</span></h3>\n<dl>\n";
  auto Row = [&](llvm::StringRef Name, const std::string &Html) {
    if (!Html.empty())
      OS << "<dt>" << Name << "</dt><dd>" << Html << "</dd>\n";
  };
  Row("Reason", escape(Loop.Reason));
  Row("Passes", describePasses(Loop));
  Row("Checks", describeChecks(Loop));
  if (Loop.Status == LoopStatus::Rewritten)
    Row("Assumptions", Loop.Assumptions.empty()
                           ? "none"
                           : escape(llvm::join(Loop.Assumptions, ", ")));
  OS << "</dl>\n";
}

static void printCode(llvm::StringRef Caption, llvm::StringRef EditedTag,
                      const std::vector<ExcerptLine> &Lines,
                      llvm::raw_ostream &OS) {
  OS << "<figure><figcaption>" << Caption << "</figcaption><pre>";
  for (const ExcerptLine &Line : Lines) {
    llvm::StringRef Tag = Line.Edited ? EditedTag : "span";
    OS << "<" << Tag;
    if (Line.Number)
      OS << " data-line=\"" << Line.Number << "\"";
    OS << ">" << escape(Line.Text) << "\n</" << Tag << ">";
  }
  OS << "</pre></figure>\n";
}

static void printExcerpt(const Excerpt &Shown, llvm::raw_ostream &OS) {
  OS << "<article>\n";
  for (const LoopReport *Loop : Shown.Loops)
    printLoop(*Loop, OS);
  if (!Shown.After.empty()) {
    OS << "<div class=\"sides\">\n";
    printCode("Before", "del", Shown.Before, OS);
    printCode("After", "ins", Shown.After, OS);
    OS << "</div>\n";
  } else if (!Shown.Before.empty()) {
    OS << "<details><summary>Source</summary><div class=\"sides\">\n";
    printCode("As written", "span", Shown.Before, OS);
    OS << "</div></details>\n";
  }
  OS << "</article>\n";
}

static void printFile(const Certificate &Cert, size_t Index,
                      const CertificateLocation &Location,
                      llvm::raw_ostream &OS) {
  const CertifiedFile &File = Cert.Files[Index];
  OS << "<h2 id=\"file" << Index << "\">" << escape(File.Path)
     << "</h2>\n<p class=\"soft\">";
  if (File.Unit != File.Path)
    OS << "As included by " << escape(File.Unit) << ". ";
  OS << "Profile " << nameOf(File.Goal) << ", target " << escape(File.Target);
  if (!File.Flags.empty())
    OS << ", flags <code>" << escape(llvm::join(File.Flags, " ")) << "</code>";
  OS << (File.SingleConfig ? ". It holds for these flags only" : "")
     << (File.Preprocessed.empty() ? "" : ". The text is shown as preprocessed")
     << ".</p>\n";
  std::optional<std::string> OldText =
      llvm::expectedToStdOptional(recoverOldText(Cert, File, Location));
  if (!OldText)
    OS << "<p class=\"unknown\">The file is missing or has changed, so only "
          "the text of the edits is shown.</p>\n";
  for (const Excerpt &Shown : excerptsOf(File, OldText))
    printExcerpt(Shown, OS);
}

void printReport(const Certificate &Cert, const CertificateLocation &Location,
                 llvm::raw_ostream &OS) {
  OS << PageStart;
  printTotals(Cert, OS);
  for (size_t Index = 0; Index < Cert.Files.size(); ++Index)
    printFile(Cert, Index, Location, OS);
  OS << "</body>\n</html>\n";
}

int runReport(const std::vector<std::string> &Arguments) {
  SimpleCommand Command{.Help = Help};
  if (std::optional<int> Status = Command.parse(Arguments))
    return *Status;
  llvm::Expected<Certificate> Cert = loadCertificate(Command.Operands[0]);
  if (!Cert)
    return badInput(Cert.takeError());
  printReport(*Cert, CertificateLocation(Command.Operands[0]), llvm::outs());
  return 0;
}

} // namespace loopcert
