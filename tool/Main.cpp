#include "tool/cli/CommandLine.h"
#include "tool/support/Errors.h"

#include <csignal>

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
