#include "tool/cli/CommandLine.h"

#include "tool/certificate/Certificate.h"
#include "tool/cli/Optimize.h"
#include "tool/compare/Compare.h"
#include "tool/launch/Launch.h"
#include "tool/lsp/Server.h"
#include "tool/support/Errors.h"

#include "llvm/Config/llvm-config.h"
#include "llvm/Support/FileSystem.h"

namespace loopcert {
namespace {

int runWithOptions(CommandKind For, llvm::ArrayRef<std::string> Arguments,
                   int (*Run)(const Options &)) {
  llvm::Expected<Options> Given = parseOptions(For, Arguments);
  if (!Given) {
    reportError(Given.takeError());
    return 1;
  }
  if (Given->Help)
    llvm::outs() << helpText(For);
  else if (Given->Version)
    llvm::outs() << "loopcert " LOOPCERT_VERSION " (Clang " LLVM_VERSION_STRING
                    ")\n";
  else
    return Run(*Given);
  return 0;
}

bool isMistypedSubcommand(llvm::StringRef Word) {
  return !Word.empty() && Word.find_first_of("-./") == llvm::StringRef::npos &&
         !llvm::sys::fs::exists(Word);
}

} // namespace

int runCommandLine(const std::vector<std::string> &Arguments) {
  std::string First = Arguments.empty() ? "" : Arguments.front();
  std::vector<std::string> Rest(Arguments.begin() + !Arguments.empty(),
                                Arguments.end());
  if (First == "verify")
    return runVerify(Rest);
  if (First == "compare")
    return runCompare(Rest);
  if (First == "report")
    return runReport(Rest);
  if (First == "launch")
    return runWithOptions(CommandKind::Launch, Rest, runLaunch);
  if (First == "lsp")
    return runWithOptions(CommandKind::Lsp, Rest, runLanguageServer);
  if (isMistypedSubcommand(First)) {
    reportError(unknownName("command or file", First,
                            {"verify", "compare", "report", "launch", "lsp"}));
    return 1;
  }
  return runWithOptions(CommandKind::Optimize, Arguments, runOptimize);
}

} // namespace loopcert
