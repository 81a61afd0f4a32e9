#include "tool/compare/Compare.h"

#include "tool/cli/SimpleCommand.h"
#include "tool/compare/Comparison.h"
#include "tool/compiler/Command.h"
#include "tool/support/Errors.h"
#include "tool/support/Files.h"

#include "llvm/ADT/StringExtras.h"

namespace loopcert {

static constexpr llvm::StringLiteral Help =
    R"(usage: loopcert compare [--solver=PROGRAM] OLD.c NEW.c [-- COMPILER-FLAGS]

Decides, for each function that differs, whether the new one refines the old.

  --solver=PROGRAM   cvc5 (the default) or z3

Exit status: 0 proved, 1 refuted, 2 bad input, 3 unknown.
)";

namespace {
struct Conclusion {
  llvm::StringLiteral Word, Summary;
  int Status;
};
} // namespace

static const Conclusion &conclusionOf(Difference::Result Outcome) {
  static constexpr Conclusion All[] = {
      {"proved", "the new file refines the old", 0},
      {"unknown", "found neither a proof nor a counterexample", 3},
      {"refuted", "the new file does not refine the old", 1}};
  return All[static_cast<size_t>(Outcome)];
}

static llvm::Expected<std::unique_ptr<Unit>>
lowerOperand(const std::string &Path, const std::vector<std::string> &Flags) {
  CompileJob Job{absolutePath(Path), currentDirectory()};
  if (llvm::Error Unreadable = readFile(Path).takeError())
    return Unreadable;
  llvm::Expected<CompilerCommand> Command =
      CompilerCommand::parseFlags(Flags, Job.Directory);
  if (!Command)
    return Command.takeError();
  if (llvm::Error Failure =
          parserFlags(*Command, CompilerFamily::Unnamed).moveInto(Job.Flags))
    return Failure;
  return llvm::handleExpected(
      lowerForComparison(Job),
      [&] { return failure("'" + Path + "' does not compile"); },
      [](const CompileError &Failure) { llvm::errs() << Failure.Rendered; });
}

int runCompare(const std::vector<std::string> &Arguments) {
  SimpleCommand Command{.Help = Help,
                        .OperandCount = 2,
                        .Options = {{"--solver", "cvc5"}},
                        .TakesFlags = true};
  if (std::optional<int> Status = Command.parse(Arguments))
    return *Status;
  std::unique_ptr<Unit> Units[2];
  for (auto [Path, Lowered] : llvm::zip_equal(Command.Operands, Units))
    if (llvm::Error Failure =
            lowerOperand(Path, Command.Flags).moveInto(Lowered))
      return badInput(std::move(Failure));

  Solver Smt(Command.Options["--solver"]);
  std::vector<Difference> Differences = compareUnits(*Units[0], *Units[1], Smt);
  if (!Smt.failure().empty())
    return badInput(failure(Smt.failure()));
  Difference::Result Worst = Difference::Result::Proved;
  for (const auto &[Name, Outcome, Detail] : Differences) {
    llvm::outs() << Name << ": " << conclusionOf(Outcome).Word << "\n";
    if (!Detail.empty())
      for (llvm::StringRef Line :
           llvm::split(llvm::StringRef(Detail).rtrim(), '\n'))
        llvm::outs() << "  " << Line << "\n";
    Worst = std::max(Worst, Outcome);
  }
  const Conclusion &Overall = conclusionOf(Worst);
  llvm::outs() << Overall.Word << ": "
               << (Differences.empty() ? "no definition differs"
                                       : Overall.Summary)
               << "\n";
  return Overall.Status;
}

} // namespace loopcert
