#include "tool/verify/Verify.h"

#include "tool/certificate/Sources.h"
#include "tool/cli/SimpleCommand.h"
#include "tool/support/Errors.h"
#include "tool/support/Files.h"
#include "tool/support/Text.h"
#include "tool/verify/Verifier.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatVariadic.h"

namespace loopcert {

static constexpr llvm::StringLiteral Help =
    R"(usage: loopcert verify [--emit-smt=DIR] [--solver=PROGRAM] CERTIFICATE

Proves every rewrite of a certificate again, from the files on disk.

  --emit-smt=DIR     Write each query that the solver refuted as SMT-LIB
  --solver=PROGRAM   cvc5 (the default) or z3

Exit status: 0 it holds, 1 it does not, 2 it cannot be read.
)";

/// Keeps what a certificate says from moving the terminal's cursor.
static std::string printable(llvm::StringRef Text) {
  std::string Safe = toValidUtf8(Text);
  std::ranges::replace_if(
      Safe, [](unsigned char C) { return C < ' ' && C != '\n' && C != '\t'; },
      '?');
  return Safe;
}

static std::string describe(const Objection &Fault,
                            const CertificateLocation &Location) {
  std::string File = Location.display(Fault.File->Path);
  auto At = [&](const LoopReport *Loop) {
    return llvm::formatv("{0}:{1}:{2}: ", File, Loop->Line, Loop->Column).str();
  };
  if (Fault.Loops.size() == 1)
    return At(Fault.Loops[0]) + "error: loop in '" + Fault.Loops[0]->Function +
           "': " + Fault.Reason + "\n";
  std::string Text = File + ": error: " + Fault.Reason + "\n";
  for (const LoopReport *Loop : Fault.Loops)
    Text +=
        At(Loop) + "note: this concerns the loop in '" + Loop->Function + "'\n";
  return Text;
}

static std::string summarize(const Certificate &Cert, const StepCount &Steps) {
  size_t Loops = 0;
  for (const CertifiedFile &File : Cert.Files)
    Loops += std::ranges::count(File.Loops, LoopStatus::Rewritten,
                                &LoopReport::Status);
  return llvm::formatv("the certificate holds: {0} in {1}; {2} proved again, "
                       "of which {3} needed no solver\n",
                       countOf(Loops, "rewritten loop"),
                       countOf(Cert.Files.size(), "file"),
                       countOf(Steps.Proved, "step"), Steps.WithoutSolver);
}

static llvm::Error writeQueries(const std::string &Folder,
                                const std::vector<std::string> &Scripts) {
  if (std::error_code Failure = llvm::sys::fs::create_directories(Folder))
    return failure("cannot make '" + Folder + "': " + Failure.message());
  for (auto [Index, Script] : llvm::enumerate(Scripts))
    if (llvm::Error Failure = writeFile(
            llvm::formatv("{0}/query-{1,0+5}.smt2", Folder, Index + 1), Script))
      return Failure;
  llvm::outs() << "wrote " << countOf(Scripts.size(), "SMT-LIB file") << " to "
               << Folder << "\n";
  return llvm::Error::success();
}

int runVerify(const std::vector<std::string> &Arguments) {
  SimpleCommand Command{.Help = Help,
                        .Options = {{"--emit-smt", ""}, {"--solver", "cvc5"}}};
  if (std::optional<int> Status = Command.parse(Arguments))
    return *Status;
  llvm::Expected<Certificate> Cert = loadCertificate(Command.Operands[0]);
  if (!Cert)
    return badInput(Cert.takeError());

  const std::string &SmtFolder = Command.Options["--emit-smt"];
  std::vector<std::string> Scripts;
  Solver Smt(Command.Options["--solver"]);
  if (!SmtFolder.empty())
    Smt.onRefuted(
        [&](const std::string &Script) { Scripts.push_back(Script); });
  CertificateLocation Location(Command.Operands[0]);
  Verification Result = verifyCertificate(*Cert, Location, Smt);
  if (!Smt.failure().empty())
    return badInput(failure(Smt.failure()));
  if (!SmtFolder.empty())
    if (llvm::Error Failure = writeQueries(SmtFolder, Scripts))
      return badInput(std::move(Failure));

  for (const Objection &Fault : Result.Objections)
    llvm::errs() << printable(describe(Fault, Location));
  if (!Result.Objections.empty()) {
    llvm::errs() << "the certificate does not hold\n";
    return 1;
  }
  llvm::outs() << summarize(*Cert, Result.Steps);
  return 0;
}

} // namespace loopcert
