// Makes the new variables of one function, with names that clash with nothing.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_VARIABLES_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_VARIABLES_H

#include "transforms/framework/Options.h"

namespace loopcert::transforms {

class VariableMaker {
public:
  VariableMaker(FunctionProof &Proof, const PipelineOptions &Options)
      : Proof(Proof), Options(Options), FirstNew(Proof.function().Vars.size()) {
  }

  /// Named \p Hint, or \p Hint and a number. \p Declarator is as in Variable:
  /// `register const double *@`.
  VarId make(const std::string &Hint, Type Ty, std::string Declarator);

  /// The names that are made after a checkpoint can be freed for reuse.
  size_t checkpoint() const { return Reserved.size(); }
  void release(size_t Checkpoint) { Reserved.resize(Checkpoint); }

  /// Frees every name but those that \p Code uses and those that are kept.
  void reserveOnly(const StmtRef &Code);
  /// \p Code is to be committed, so its names are never free again.
  void keep(const StmtRef &Code);
  /// The validator lets a round assign only variables that are new in it.
  void startRound() { Spare.clear(); }

private:
  FunctionProof &Proof;
  const PipelineOptions &Options;
  VarId FirstNew;
  std::set<std::string> Kept;
  std::vector<std::string> Reserved;
  /// The variables of this round by name and declarator. Most belong to
  /// proposals that were dropped, and can be handed out again.
  std::map<std::pair<std::string, std::string>, VarId> Spare;
};

/// Frees the names that are made while it lives. Proposals exclude each other,
/// so each is built in a scope of its own and gets the plainest names.
class NameScope {
public:
  explicit NameScope(VariableMaker &Names)
      : Names(Names), Checkpoint(Names.checkpoint()) {}
  NameScope(const NameScope &) = delete;
  ~NameScope() { Names.release(Checkpoint); }

private:
  VariableMaker &Names;
  size_t Checkpoint;
};

} // namespace loopcert::transforms

#endif
