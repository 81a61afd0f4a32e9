// The main job, for one translation unit: lower, transform, prove, print,
// and prove the printed text. It writes no file.

#ifndef LOOPCERT_TOOL_ENGINE_ENGINE_H
#define LOOPCERT_TOOL_ENGINE_ENGINE_H

#include "lowering/Frontend.h"
#include "tool/printer/CPrinter.h"
#include "transforms/Profile.h"

namespace loopcert {

struct LoopPlace {
  const SourceFile &File;
  const std::string &Function;
  unsigned Line, EndLine;
};

struct EngineOptions {
  Profile Goal = Profile::Portable;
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
};

enum class LoopStatus { Rewritten, Unchanged, Unsupported, Unproved };

struct CheckRecord {
  std::string Kind;
  /// "proved", "tested", "failed" or "unknown".
  std::string Result;
  std::string Detail;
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
};

/// The edits of one function. They were proved together, so they are applied
/// together.
struct FunctionRewrite {
  std::string Function;
  unsigned Begin = 0, End = 0;
  std::vector<TextEdit> Edits;
  /// Its steps and witnesses, as JSON for the certificate.
  std::string Evidence;
};

struct FileReport {
  std::string Path, Before, After;
  std::vector<LoopReport> Loops;
  std::vector<FunctionRewrite> Rewrites;
};

struct UnitReport {
  CompileJob Job;
  Profile Goal = Profile::Portable;
  bool SingleConfig = false;
  std::string Target;
  /// The main file, then each wanted header.
  std::vector<FileReport> Files;
  std::map<std::string, Unit::Dependency> Dependencies;
  /// Each stage, if DumpCminor was set.
  std::string CminorDump;
};

/// Fails with a CompileError if the file does not compile.
llvm::Expected<UnitReport> optimize(const CompileJob &Job,
                                    const EngineOptions &Options);

/// Carry a report from a worker process to its parent, without loss.
std::string serializeReport(const UnitReport &Report);
llvm::Expected<UnitReport> deserializeReport(llvm::StringRef Bytes);

} // namespace loopcert

#endif
