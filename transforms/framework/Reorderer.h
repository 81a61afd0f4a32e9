// Offers the loops of a nest to a reordering pass, and takes what pays.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_REORDERER_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_REORDERER_H

#include "transforms/framework/Draft.h"

namespace loopcert::transforms {

/// No later round, and no later run, reorders these loops again.
StmtRef planned(const StmtRef &Nest);

class Reorderer {
public:
  Reorderer(Draft &Chain, Phase Tune);

  /// With \p IsInsisted, a proposal need not pay.
  void run(const Pass &P, bool IsInsisted);
  /// Whether the validator refused a proposal, and not for a dependence.
  bool sizesMayHelp() const { return SizesMayHelp; }

private:
  void visitLoops(const Pass &P);
  bool visitPairs(const Pass &P, const Path &Place);
  bool takeBest(const Pass &P, std::vector<Proposal> Proposals);
  std::string whyNotTry(const Proposal &Change) const;
  bool take(const Pass &P, const Proposal &Change);

  Draft &Chain;
  Phase Tune;
  Assumptions Assumes;
  bool Insists = false, SizesMayHelp = false;
  unsigned Attempts = 0;
};

} // namespace loopcert::transforms

#endif
