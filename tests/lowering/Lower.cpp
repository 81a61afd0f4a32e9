#include "Lower.h"

#include "semantics/cminor/Text.h"
#include "semantics/cminor/Walk.h"
#include "semantics/cminor/WellFormed.h"
#include "support/Paths.h"

#include "llvm/ADT/StringExtras.h"

#include <stdexcept>

namespace loopcert::test {

std::string dataPath(const std::string &Name) {
  return sourcePath("tests/data/lowering/" + Name);
}

static std::unique_ptr<Unit> lowerJob(const CompileJob &Job,
                                      LoweringOptions Options) {
  Options.WantsFunction = [](const std::string &) { return true; };
  auto Result = lowerFile(Job, Options);
  if (!Result)
    throw std::runtime_error(llvm::toString(Result.takeError()));
  for (const LoweredFunction &F : (*Result)->Functions)
    if (F.Code.Body) {
      EXPECT_EQ(llvm::toString(checkWellFormed(F.Code.Body, F.Code)), "");
    }
  return std::move(*Result);
}

std::unique_ptr<Unit> lowerPath(const std::string &Path, const Flags &Command,
                                LoweringOptions Options) {
  return lowerJob({Path, dataPath(""), Command}, std::move(Options));
}

Snippet::Snippet(const std::string &Text, const Flags &Command,
                 LoweringOptions Options) {
  std::string Path = dataPath("snippet.c");
  Flags All = {"--target=x86_64-linux-gnu"};
  llvm::append_range(All, Command);
  File =
      lowerJob({Path, dataPath(""), All, {{Path, Text}}}, std::move(Options));
}

std::string Snippet::code() const {
  std::string Text = toText(function().Code.Body, function().Code);
  llvm::SmallVector<llvm::StringRef> Words;
  llvm::SplitString(Text, Words, " \n{}");
  return llvm::join(Words, " ");
}

const Origin &Snippet::origin(Origin::Kind What,
                              const std::string &Text) const {
  const Origin *Found = nullptr;
  auto Consider = [&](const auto &Node) {
    const Origin *From = Node->Source.From;
    if (!Found && From && From->What == What && textOf(*From) == Text)
      Found = From;
  };
  forEachStmt(function().Code.Body, Consider);
  forEachExpr(function().Code.Body, Consider);
  if (!Found)
    throw std::runtime_error("no node has the text " + Text);
  return *Found;
}

std::string textOf(const Origin &Where) {
  return Where.File->Text.substr(Where.Begin, Where.End - Where.Begin);
}

testing::AssertionResult holds(const std::string &Text,
                               const std::string &Part) {
  if (Text.find(Part) != std::string::npos)
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << "no `" << Part << "` in: " << Text;
}

} // namespace loopcert::test
