// Chooses the command and runs it.

#include "tool/compare/Compare.h"
#include "tool/launch/Launch.h"
#include "tool/lsp/Server.h"
#include "tool/optimize/Optimize.h"
#include "tool/report/Report.h"
#include "tool/support/Errors.h"
#include "tool/verify/Verify.h"

#include "llvm/Config/llvm-config.h"
#include "llvm/Support/FileSystem.h"

#include <csignal>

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

/// Takes the arguments after the program's name and returns the exit status.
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

} // namespace
} // namespace loopcert

static int run(int Count, char **Arguments) {
  try {
    return loopcert::runCommandLine({Arguments + 1, Arguments + Count});
  } catch (const std::exception &Failure) {
    llvm::errs() << loopcert::errorLine(Failure.what());
    // To `compare` and `verify`, 1 would be a verdict.
    return 2;
  }
}

int main(int Count, char **Arguments) {
  // A write past the size limit should fail like any other.
  signal(SIGXFSZ, SIG_IGN);
  int Status = run(Count, Arguments);

  llvm::outs().flush();
  if (std::error_code Code = llvm::outs().error()) {
    llvm::outs().clear_error();
    llvm::errs() << loopcert::errorLine("cannot write standard output: " +
                                        Code.message());
    return Status ? Status : 1;
  }
  return Status;
}
