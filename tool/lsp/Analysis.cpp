#include "tool/lsp/Analysis.h"

#include "tool/config/CheckList.h"
#include "tool/driver/Agreement.h"
#include "tool/output/Diagnostics.h"
#include "tool/support/Files.h"

#include "llvm/ADT/StringExtras.h"

namespace loopcert::lsp {
namespace {

namespace json = llvm::json;

enum Severity { Error = 1, Warning = 2 };

bool isInside(const LoopReport &Loop, Span Bytes) {
  return Bytes.Begin <= Loop.Begin && Loop.Begin < Bytes.End;
}

std::vector<const LoopReport *> outermostLoops(const FileReport &File) {
  std::vector<const LoopReport *> Nests;
  for (const LoopReport &Loop : File.Loops)
    if (Nests.empty() || Nests.back()->End <= Loop.Begin)
      Nests.push_back(&Loop);
  return Nests;
}

/// The checks that rewrote a loop in \p Bytes, once for each such loop.
std::vector<std::string> checksIn(const FileReport &File, Span Bytes) {
  std::vector<std::string> Checks;
  for (const LoopReport &Loop : File.Loops)
    if (isInside(Loop, Bytes))
      llvm::append_range(Checks, Loop.Passes);
  return Checks;
}

std::string describe(const LoopReport &Loop) {
  if (Loop.Status != LoopStatus::Rewritten)
    return "loopcert: " + explanationOf(Loop) + " [" +
           nameOf(Loop.Status).str() + "]";
  std::string Text = "loopcert: a rewrite of this loop is proved for all "
                     "inputs and trip counts.\n";
  for (auto [Check, Message] : llvm::zip(Loop.Passes, Loop.Messages))
    Text += ("\n" + llvm::Twine(Check) + ": " + Message).str();
  Text += "\n";
  for (const CheckRecord &Check : Loop.Checks)
    Text += "\n" + Check.Kind + ": " + Check.Result;
  if (!Loop.Assumptions.empty())
    Text += "\n\nAssumes: " + llvm::join(Loop.Assumptions, ", ");
  return Text;
}

} // namespace

Analysis::Analysis(const Options &Given, const std::string &Path,
                   const std::map<std::string, std::string> &Texts)
    : RealPath(realPath(Path)), Text(Texts.at(RealPath)), Places(Text),
      Run(Given.Run) {
  if (llvm::Error Failure = plan(Given, Path)) {
    Problems.push_back(
        diagnostic(0, Error, llvm::toString(std::move(Failure))));
    return;
  }
  for (Task &Work : Tasks) {
    Work.Job.Overlay = Texts;
    Work.Job.Overlay[Work.Job.File] = Text;
    Work.Settings.HeaderFilterRegex.reset();
  }
  std::vector<TaskOutcome> Outcomes = runUntilAgreed(Tasks, Run);
  for (const TaskOutcome &Result : Outcomes) {
    if (!Result.Report) {
      noteFailure(Result);
      return;
    }
    for (const auto &[Header, Hash] : Result.Report->Dependencies)
      Read.insert(Header);
  }
  if (!Tasks.empty())
    Found = std::move(gatherFindings(Tasks, Outcomes).front());
}

/// Reads the database and the settings afresh, since they may have changed.
llvm::Error Analysis::plan(const Options &Given, const std::string &Path) {
  llvm::Expected<Project> Sources = Project::open(Given.Sources);
  if (!Sources)
    return Sources.takeError();
  llvm::Expected<Project::FilePlan> Plan = Sources->plan(Path);
  if (!Plan)
    return Plan.takeError();
  Tasks = std::move(Plan->Tasks);
  return llvm::Error::success();
}

/// One diagnostic is enough: the editor's C server lists the rest.
void Analysis::noteFailure(const TaskOutcome &Failed) {
  if (Failed.Errors.empty()) {
    Problems.push_back(
        diagnostic(0, Error, llvm::StringRef(Failed.Failure).trim().str()));
    return;
  }
  const CompileError::Place &First = Failed.Errors.front();
  bool IsHere = First.File.empty() || realPath(First.File) == RealPath;
  std::string Where =
      IsHere ? "" : First.File + ":" + std::to_string(First.Line) + ": ";
  Problems.push_back(
      diagnostic(IsHere ? First.Offset : 0, Error, Where + First.Message));
}

json::Object Analysis::diagnostic(size_t Offset, int Severity,
                                  const std::string &Message) const {
  return json::Object{{"range", Places.rangeOf(Places.toEndOfLine(Offset))},
                      {"severity", Severity},
                      {"source", "loopcert"},
                      {"message", toValidUtf8(Message)}};
}

json::Array Analysis::diagnosticsIn(Span Bytes) const {
  CheckList AsErrors(Found.Settings.WarningsAsErrors);
  json::Array Result;
  for (const LoopReport &Loop : Found.File.Loops) {
    if (!isInside(Loop, Bytes))
      continue;
    for (auto [Check, Message] : llvm::zip(Loop.Passes, Loop.Messages)) {
      json::Object Next = diagnostic(
          Loop.Begin, AsErrors.contains(Check) ? Error : Warning, Message);
      Next["code"] = Check;
      Result.push_back(std::move(Next));
    }
  }
  return Result;
}

json::Array Analysis::diagnostics() const {
  return Problems.empty() ? diagnosticsIn({0, Text.size()}) : Problems;
}

json::Value Analysis::hover(size_t Offset, const Capabilities &Client) const {
  for (const LoopReport &Loop : llvm::reverse(Found.File.Loops))
    if (Loop.Begin <= Offset && Offset < Loop.End)
      return json::Object{
          {"contents", Client.hoverContents(toValidUtf8(describe(Loop)))},
          {"range", Places.rangeOf({Loop.Begin, Loop.End})}};
  return nullptr;
}

Action Analysis::makeAction(std::string Title, std::string Kind, Span Bytes,
                            llvm::ArrayRef<TextEdit> Edits) const {
  Action Result{std::move(Title), std::move(Kind), diagnosticsIn(Bytes), {}};
  for (const TextEdit &Edit : Edits)
    Result.Edits.push_back(json::Object{
        {"range", Places.rangeOf({Edit.Offset, Edit.Offset + Edit.Old.size()})},
        {"newText", toValidUtf8(Edit.New)}});
  return Result;
}

/// A function's edits are proved together, so part of them needs its own proof.
const std::vector<TextEdit> &Analysis::editsForNest(const LoopReport &Nest) {
  auto [Known, IsNew] = NestEdits.try_emplace(Nest.Begin);
  if (!IsNew)
    return Known->second;
  std::vector<Task> Narrowed = Tasks;
  unsigned LastLine = LineTable(Text).lineOf(Nest.End - 1);
  for (Task &Work : Narrowed)
    Work.Bans = {{RealPath, 0, Nest.Line - 1, "it was not selected"},
                 {RealPath, LastLine + 1, ~0U, "it was not selected"}};
  TaskOutcome Result = std::move(runUntilAgreed(Narrowed, Run).front());
  if (Result.Report)
    Known->second = editsOf(Result.Report->Files.front().Rewrites);
  return Known->second;
}

void Analysis::addActionsFor(const LoopReport &Nest,
                             std::vector<Action> &Actions) {
  const FunctionRewrite *Rewrite = rewriteOf(Found.File, Nest);
  Span Own{Nest.Begin, Nest.End};
  std::vector<std::string> Checks = checksIn(Found.File, Own);
  if (!Rewrite || Checks.empty())
    return;
  Span Whole{Rewrite->Begin, Rewrite->End};
  bool IsAlone = checksIn(Found.File, Whole).size() == Checks.size();
  const std::vector<TextEdit> &Edits =
      IsAlone ? Rewrite->Edits : editsForNest(Nest);
  if (!Edits.empty())
    Actions.push_back(makeAction(
        "Rewrite the loop on line " + std::to_string(Nest.Line) + " (" +
            llvm::join(std::set(Checks.begin(), Checks.end()), ", ") + ")",
        "quickfix", Own, Edits));
  std::string Title = toValidUtf8("Rewrite all loops of " + Nest.Function);
  if (!IsAlone && llvm::none_of(Actions, [&](const Action &Earlier) {
        return Earlier.Title == Title;
      }))
    Actions.push_back(makeAction(Title, "quickfix", Whole, Rewrite->Edits));
}

std::vector<Action> Analysis::actions(Span Selected) {
  std::vector<Action> Actions;
  // A cursor in the indentation before a loop counts.
  size_t Reach = Places.toEndOfLine(Selected.End).End;
  for (const LoopReport *Nest : outermostLoops(Found.File))
    if (Nest->Begin <= Reach && Selected.Begin <= Nest->End)
      addActionsFor(*Nest, Actions);
  if (!Found.File.Rewrites.empty())
    Actions.push_back(makeAction("Rewrite all loops of this file",
                                 "source.fixAll.loopcert", {0, Text.size()},
                                 editsOf(Found.File.Rewrites)));
  return Actions;
}

} // namespace loopcert::lsp
