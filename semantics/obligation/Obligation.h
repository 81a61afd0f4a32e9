// What a proof rule is given, and what it answers.

#ifndef LOOPCERT_SEMANTICS_OBLIGATION_OBLIGATION_H
#define LOOPCERT_SEMANTICS_OBLIGATION_OBLIGATION_H

#include "semantics/obligation/Root.h"
#include "semantics/obligation/Witness.h"

#include <map>

namespace loopcert {

struct Input {
  /// It has a value on every path.
  bool IsSet = false;
  std::optional<llvm::APInt> Constant;
  Root From;
};

/// What the code around a statement guarantees to it and needs from it.
struct Context {
  /// The statement's variables that are live on entry. A rewrite must treat
  /// every other variable as unset.
  std::map<VarId, Input> Inputs;
  /// The statement's variables that later code may read.
  std::set<VarId> Outputs;
  /// Every variable that the statement mentions. A rewrite may assign these
  /// and those from FirstFresh up, which the function does not use yet.
  std::set<VarId> Mentioned;
  VarId FirstFresh = 0;
  /// The statement's local objects whose address is only ever used to load and
  /// store: no pointer and no call reaches them.
  std::set<std::string> Private;
  /// Code outside jumps to a label inside, so the statement must stay.
  bool EnteredByGoto = false;
};

struct Verdict {
  bool Proved = false;
  /// Why not, for a user.
  std::string Reason;
  /// New code near the fault, if known.
  const Origin *Near = nullptr;
  bool UsedSolver = false;
  static Verdict proved() { return {.Proved = true}; }
  static Verdict rejected(std::string Why) {
    return {.Reason = std::move(Why)};
  }
};

/// One step, as a proof rule sees it. Both statements are well formed.
struct Obligation {
  const Function &F;
  const Context &Around;
  const Premise &Given;
  StmtRef Old, New;
  const Witness &How;
};

} // namespace loopcert

#endif
