// Runs the passes over one function. Nothing here is trusted: a rewrite only
// counts once the FunctionProof holds it.

#ifndef LOOPCERT_TRANSFORMS_PIPELINE_H
#define LOOPCERT_TRANSFORMS_PIPELINE_H

#include "semantics/proof/Proof.h"
#include "transforms/cost/Profile.h"

namespace loopcert {

struct CheckInfo {
  llvm::StringRef Name, Summary;
};
/// Every check that a user can enable, in pipeline order.
std::vector<CheckInfo> allChecks();

struct PipelineOptions {
  Profile Goal = Profile::Portable;
  bool C99 = true;
  bool SignedOverflowWraps = false;
  /// As in Dialect.
  std::string AddressType;
  /// Whether a new variable may not have this name.
  std::function<bool(llvm::StringRef)> IsTaken;
  std::function<bool(llvm::StringRef Check)> IsEnabled;
  /// Why an enabled check may not rewrite this written loop; empty if it may.
  std::function<std::string(const Origin &Loop, llvm::StringRef Check)> Forbids;
};

/// What became of one written loop.
struct LoopOutcome {
  /// One for each check that rewrote it, in order.
  struct Applied {
    std::string Check;
    /// For a diagnostic: "loop can be unswitched on 'mode'".
    std::string Message;
  };
  std::vector<Applied> Rewrites;
  /// The chains that hold those rewrites and the folding that they led to, as
  /// (round, chain) in FunctionProof::rounds().
  std::vector<std::pair<unsigned, unsigned>> Chains;
  /// A pass made a rewrite and the validator would not accept it.
  bool Unproved = false;
  /// What stands in the way, unless it was rewritten.
  std::string Reason;
};

/// By the From of each Loop node of the function.
using LoopOutcomes = std::map<const Origin *, LoopOutcome>;

LoopOutcomes runPipeline(FunctionProof &Proof, const PipelineOptions &Options);

} // namespace loopcert

#endif
