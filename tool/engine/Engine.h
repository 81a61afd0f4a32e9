// The main job, for one translation unit: lower, transform, prove, print,
// and prove the printed text. It writes no file.

#ifndef LOOPCERT_TOOL_ENGINE_ENGINE_H
#define LOOPCERT_TOOL_ENGINE_ENGINE_H

#include "lowering/Frontend.h"
#include "tool/engine/Evidence.h"
#include "tool/printer/CPrinter.h"
#include "transforms/cost/Profile.h"

namespace loopcert {

struct LoopPlace {
  const SourceFile &File;
  const std::string &Function;
  unsigned Line, EndLine, Offset;
};

struct EngineOptions {
  Profile Goal = Profile::Portable;
  /// As PipelineOptions::Compiler.
  std::string CompilerModel;
  bool SingleConfig = false;
  /// As in PrintOptions.
  bool KeepLines = false;
  bool DumpCminor = false;
  bool ColorDiagnostics = false;
  std::string SolverProgram = "cvc5";
  /// Unset: every check.
  std::function<bool(llvm::StringRef Check)> IsEnabled;
  /// Unset: only the main file.
  std::function<bool(const std::string &Path)> WantsHeader;
  /// Why an enabled check may not rewrite a loop (NOLINT, a line filter);
  /// empty if it may.
  std::function<std::string(const LoopPlace &, llvm::StringRef Check)> Forbids;
  /// Lays out the edits of the function from Begin to End, before their proof.
  std::function<std::vector<TextEdit>(const SourceFile &File, unsigned Begin,
                                      unsigned End,
                                      const std::vector<TextEdit> &Edits)>
      Reformat;
};

enum class LoopStatus { Rewritten, Unchanged, Unsupported, Unproved };

struct CheckRecord {
  std::string Kind;
  /// "proved", "tested", "failed" or "unknown".
  std::string Result;
  std::string Detail;
  bool operator==(const CheckRecord &) const = default;
};

/// A chain of steps in the evidence of a function.
struct ChainIndex {
  unsigned Round = 0, Chain = 0;
  bool operator==(const ChainIndex &) const = default;
};

struct LoopReport {
  std::string Function;
  unsigned Line = 0, Column = 0;
  /// Byte offsets in the original text.
  unsigned Begin = 0, End = 0;
  LoopStatus Status = LoopStatus::Unchanged;
  std::string Reason;
  /// The checks that rewrote it, and the diagnostic of each.
  std::vector<std::string> Passes, Messages;
  std::vector<std::string> Assumptions;
  std::vector<CheckRecord> Checks;
  /// The steps that its rewrite consists of.
  std::vector<ChainIndex> Chains;
};

/// The edits of one function. They were proved together, so they are applied
/// together.
struct FunctionRewrite {
  std::string Function;
  unsigned Begin = 0, End = 0;
  std::vector<TextEdit> Edits;
  FunctionEvidence Evidence;
};

struct FileReport {
  std::string Path, Before, After;
  std::vector<LoopReport> Loops;
  std::vector<FunctionRewrite> Rewrites;
  /// The byte range of every function that it defines, with or without a loop.
  std::vector<std::pair<unsigned, unsigned>> Definitions;
};

struct UnitReport {
  CompileJob Job;
  Profile Goal = Profile::Portable;
  bool SingleConfig = false;
  std::string Target;
  /// The main file, then each wanted header.
  std::vector<FileReport> Files;
  std::map<std::string, Unit::Dependency> Dependencies;
  /// As in Unit.
  std::string HandsOff;
  bool TestsCompiler = false;
  /// Each stage, if DumpCminor was set.
  std::string CminorDump;
};

/// Fails with a CompileError if the file does not compile. SingleConfig is
/// dropped for source text that tests which compiler reads it.
llvm::Expected<UnitReport> optimize(const CompileJob &Job,
                                    const EngineOptions &Options);

/// Takes back the edits of each function that \p Reasons names, since the check
/// of that \p Kind failed.
llvm::Error withdraw(UnitReport &Report, const std::string &Kind,
                     const std::map<std::string, std::string> &Reasons);

/// In the order of the enumerators.
llvm::ArrayRef<llvm::StringRef> loopStatusNames();
llvm::StringRef nameOf(LoopStatus Status);

/// The edits of all \p Rewrites, in order.
std::vector<TextEdit> editsOf(const std::vector<FunctionRewrite> &Rewrites);

/// Carry a report from a worker process to its parent, without loss.
std::string serializeReport(const UnitReport &Report);
llvm::Expected<UnitReport> deserializeReport(llvm::StringRef Bytes);

} // namespace loopcert

#endif
