#include "tool/engine/Engine.h"

#include "tool/engine/Candidate.h"
#include "tool/engine/Claims.h"

#include <algorithm>

namespace loopcert {
namespace {

/// Parses of the edited text after which a function that still fails is left
/// as written.
constexpr unsigned MaxRetries = 4;

/// Both by the function's index in Unit::Functions.
using Candidates = std::map<size_t, Candidate>;
using Faults = std::map<size_t, Fault>;

class UnitOptimizer {
public:
  UnitOptimizer(const CompileJob &Job, const EngineOptions &Options,
                const LoweringOptions &Lowering, const Unit &Original)
      : Job(Job), Options(Options), Lowering(Lowering), Original(Original),
        Smt(Options.SolverProgram) {}

  llvm::Expected<UnitReport> run();

private:
  EditsByFunction edits() const;
  Faults checkEditedText(const EditsByFunction &Edits);
  Faults blameCompileError(llvm::Error Failure, const EditsByFunction &Edits,
                           const EditedUnit &Edited) const;
  Faults blameSideEffect(const EditsByFunction &Edits,
                         const std::string &Reason) const;
  llvm::Expected<UnitReport> report() const;

  const CompileJob &Job;
  const EngineOptions &Options;
  const LoweringOptions &Lowering;
  const Unit &Original;
  Solver Smt;
  Candidates Functions;
};

} // namespace

EditsByFunction UnitOptimizer::edits() const {
  EditsByFunction Edits;
  for (const auto &[Index, Function] : Functions)
    if (!Function.edits().empty())
      Edits[Index] = Function.edits();
  return Edits;
}

Faults UnitOptimizer::checkEditedText(const EditsByFunction &Edits) {
  EditedUnit Edited(Original, Edits);
  if (llvm::Error Failure = Edited.lower(Job, Lowering))
    return blameCompileError(std::move(Failure), Edits, Edited);
  Faults Found;
  for (size_t Index : llvm::make_first_range(Edits))
    if (std::optional<Fault> Failure = Functions.at(Index).link(Edited, Index))
      Found.emplace(Index, std::move(*Failure));
  if (Found.empty())
    if (llvm::Error Failure = Edited.checkRest())
      return blameSideEffect(Edits, llvm::toString(std::move(Failure)));
  return Found;
}

Faults UnitOptimizer::blameCompileError(llvm::Error Failure,
                                        const EditsByFunction &Edits,
                                        const EditedUnit &Edited) const {
  const std::string Prefix = "the rewritten text does not compile: ";
  Faults Found;
  std::string Reason;
  auto Blame = [&](const CompileError::Place &Error) {
    unsigned Offset = Edited.toOld(Error.File)(Error.Offset);
    for (size_t Index : llvm::make_first_range(Edits)) {
      const Origin &Where = *Original.Functions[Index].Where;
      if (Where.File->Path == Error.File && Where.Begin <= Offset &&
          Offset < Where.End)
        Found
            .try_emplace(Index, Fault{EmittedTextCheck, Prefix + Error.Message})
            .first->second.Near.push_back(Offset);
    }
  };
  llvm::handleAllErrors(
      std::move(Failure),
      [&](const CompileError &Compile) {
        Reason = Compile.Errors.empty() ? Compile.Rendered
                                        : Compile.Errors.front().Message;
        llvm::for_each(Compile.Errors, Blame);
      },
      [&](const llvm::ErrorInfoBase &Other) { Reason = Other.message(); });
  return Found.empty() ? blameSideEffect(Edits, Prefix + Reason) : Found;
}

/// Finds by bisection a function whose edits harm the rest of the unit.
Faults UnitOptimizer::blameSideEffect(const EditsByFunction &Edits,
                                      const std::string &Reason) const {
  size_t Harmless = 0, Harmful = Edits.size();
  while (Harmful - Harmless > 1) {
    size_t Count = (Harmless + Harmful) / 2;
    EditedUnit Part(Original, {Edits.begin(), std::next(Edits.begin(), Count)});
    bool Fails = llvm::errorToBool(Part.lower(Job, Lowering)) ||
                 llvm::errorToBool(Part.checkRest());
    (Fails ? Harmful : Harmless) = Count;
  }
  return {{std::next(Edits.begin(), Harmless)->first,
           Fault{EmittedTextCheck, Reason}}};
}

llvm::Expected<UnitReport> UnitOptimizer::run() {
  for (auto [Index, F] : llvm::enumerate(Original.Functions))
    if (!F.Loops.empty())
      Functions.try_emplace(Index, F, Original.Language, Options, Smt);

  for (unsigned Retries = 0; Smt.failure().empty(); ++Retries) {
    EditsByFunction Edits = edits();
    Faults Found = Edits.empty() ? Faults{} : checkEditedText(Edits);
    if (Found.empty())
      break;
    if (Retries == 2 * MaxRetries)
      for (size_t Index : llvm::make_first_range(Edits))
        Found.try_emplace(Index, Found.begin()->second);
    for (const auto &[Index, Cause] : Found)
      if (Retries < MaxRetries)
        Functions.at(Index).retry(Cause);
      else
        Functions.at(Index).abandon(Cause);
  }
  if (!Smt.failure().empty())
    return llvm::createStringError(Smt.failure());
  return report();
}

llvm::Expected<UnitReport> UnitOptimizer::report() const {
  UnitReport Report{.Job = Job,
                    .Goal = Options.Goal,
                    .SingleConfig = Options.SingleConfig,
                    .Target = Original.Triple,
                    .Dependencies = Original.Dependencies,
                    .HandsOff = Original.HandsOff,
                    .TestsCompiler = Original.TestsCompiler};
  for (const SourceFile &Source : Original.Files) {
    FileReport File{.Path = Source.Path, .Before = Source.Text};
    for (const LoweredFunction &F : Original.Functions)
      if (F.Where->File == &Source)
        File.Definitions.emplace_back(F.Where->Begin, F.Where->End);
    for (const Candidate &Function : llvm::make_second_range(Functions)) {
      if (Function.original().Where->File != &Source)
        continue;
      Function.report(File);
      if (Options.DumpCminor)
        Report.CminorDump += Function.dump();
    }
    std::ranges::sort(File.Rewrites, {}, &FunctionRewrite::Begin);
    if (llvm::Error Failure = applyEdits(File.Before, editsOf(File.Rewrites))
                                  .moveInto(File.After))
      return Failure;
    Report.Files.push_back(std::move(File));
  }
  return Report;
}

llvm::Expected<UnitReport> optimize(const CompileJob &Job,
                                    const EngineOptions &Options) {
  LoweringOptions Lowering =
      wholeUnitOptions(Options.Goal, Options.SingleConfig);
  Lowering.WantsHeader = Options.WantsHeader;
  Lowering.ColorDiagnostics = Options.ColorDiagnostics;
  llvm::Expected<std::unique_ptr<Unit>> Original = lowerFile(Job, Lowering);
  if (!Original)
    return Original.takeError();
  // The compiler may take another branch of an #if than Clang did. That is
  // another build, as far as the proof goes.
  if (Options.SingleConfig && !Job.Preprocessed && (*Original)->TestsCompiler) {
    EngineOptions ForAnyBuild = Options;
    ForAnyBuild.SingleConfig = false;
    return optimize(Job, ForAnyBuild);
  }
  return UnitOptimizer(Job, Options, Lowering, **Original).run();
}

llvm::Error withdraw(UnitReport &Report, const std::string &Kind,
                     const std::map<std::string, std::string> &Reasons) {
  for (FileReport &File : Report.Files) {
    std::erase_if(File.Rewrites, [&](const FunctionRewrite &Rewrite) {
      return Reasons.contains(Rewrite.Function);
    });
    for (LoopReport &Loop : File.Loops)
      if (Loop.Status == LoopStatus::Rewritten &&
          Reasons.contains(Loop.Function))
        Loop = {Loop.Function,
                Loop.Line,
                Loop.Column,
                Loop.Begin,
                Loop.End,
                LoopStatus::Unproved,
                Reasons.at(Loop.Function),
                {},
                {},
                {},
                {{Kind, "failed"}}};
    if (llvm::Error Failure = applyEdits(File.Before, editsOf(File.Rewrites))
                                  .moveInto(File.After))
      return Failure;
  }
  return llvm::Error::success();
}

llvm::ArrayRef<llvm::StringRef> loopStatusNames() {
  static const llvm::StringRef Names[] = {"rewritten", "unchanged",
                                          "unsupported", "unproved"};
  return Names;
}

llvm::StringRef nameOf(LoopStatus Status) {
  return loopStatusNames()[static_cast<size_t>(Status)];
}

std::vector<TextEdit> editsOf(const std::vector<FunctionRewrite> &Rewrites) {
  std::vector<TextEdit> Edits;
  for (const FunctionRewrite &Rewrite : Rewrites)
    llvm::append_range(Edits, Rewrite.Edits);
  return Edits;
}

} // namespace loopcert
