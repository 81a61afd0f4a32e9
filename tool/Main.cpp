#include "tool/cli/CommandLine.h"
#include "tool/support/Errors.h"

#include <csignal>

int main(int Count, char **Arguments) {
  // A write past the size limit should fail like any other.
  signal(SIGXFSZ, SIG_IGN);
  int Status = loopcert::runCommandLine({Arguments + 1, Arguments + Count});

  llvm::outs().flush();
  if (std::error_code Code = llvm::outs().error()) {
    llvm::outs().clear_error();
    llvm::errs() << loopcert::errorLine("cannot write standard output: " +
                                        Code.message());
    return Status ? Status : 1;
  }
  return Status;
}
