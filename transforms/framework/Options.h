// What the pipeline is told about one function, and what it reports back.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_OPTIONS_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_OPTIONS_H

#include "semantics/proof/Proof.h"
#include "transforms/cost/Profile.h"

namespace loopcert {

struct CheckInfo {
  llvm::StringRef Name, Summary;
};

/// What new code may be written in.
struct CDialect {
  bool C99 = true;
  bool SignedOverflowWraps = false;
  /// An unsigned type that holds an address; empty if there is none.
  std::string AddressType;
  /// `size_t`; empty unless new code may call the C library.
  std::string SizeType;
};

struct PipelineOptions {
  Profile Goal = Profile::Portable;
  /// The CompilerModel of the compiler that reads the result, if it is known.
  std::string Compiler;
  CDialect Language;
  /// Whether a new variable may not have this name.
  std::function<bool(llvm::StringRef)> IsTaken;
  std::function<bool(llvm::StringRef Check)> IsEnabled;
  /// Why an enabled check may not rewrite this written loop; empty if it may.
  std::function<std::string(const Origin &Loop, llvm::StringRef Check)> Forbids;
};

/// A chain in FunctionProof::rounds(), as (round, index).
using ChainNumber = std::pair<unsigned, unsigned>;

/// What became of one written loop.
struct LoopOutcome {
  /// One for each check that rewrote it, in order.
  struct Applied {
    std::string Check;
    /// For a diagnostic: "loop can be unswitched on 'mode'".
    std::string Message;
  };
  std::vector<Applied> Rewrites;
  /// The chains that hold those rewrites and the folding that they led to.
  std::vector<ChainNumber> Chains;
  /// A pass made a rewrite and the validator would not accept it.
  bool Unproved = false;
  /// What stands in the way, unless it was rewritten.
  std::string Reason;
};

/// By the From of each Loop node of the function.
using LoopOutcomes = std::map<const Origin *, LoopOutcome>;

} // namespace loopcert

#endif
