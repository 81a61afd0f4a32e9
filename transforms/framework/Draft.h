// One site, with the record of what passes did to it and why they stopped.

#ifndef LOOPCERT_TRANSFORMS_WORKBENCH_H
#define LOOPCERT_TRANSFORMS_WORKBENCH_H

#include "transforms/framework/Pass.h"

namespace loopcert {

/// What all the sites of one function share.
struct Workshop {
  FunctionProof &Proof;
  const PipelineOptions &Options;
  VariableMaker Variables;
  HiddenUses Pinned;
};

/// Why no pass may rewrite this loop; empty if one may.
std::string whyUntouchable(const StmtRef &Loop, bool InText);

/// Steps that are left under an open premise are dropped when the pass returns.
class Workbench {
public:
  Workbench(Site &Place, Workshop &Shop) : Place(Place), Shop(Shop) {}

  /// Gives \p P its turn at the site's loop.
  void run(const Pass &P);

  /// For suppose and rewind; take steps through advance.
  Site &site() { return Place; }
  PassContext context();
  /// The site's statement, with its loops numbered (see LoopNote.h).
  StmtRef current() const;

  /// Whether the user lets \p Check rewrite these loops. If not, that is
  /// recorded as the reason.
  bool mayUse(llvm::StringRef Check);
  /// Proves and keeps \p Next, or records why it declines or was rejected.
  /// Without \p How, the witness comes from the notes of its loops.
  bool advance(llvm::StringRef Check, Attempt Next,
               std::optional<Witness> How = std::nullopt);
  /// Runs the passes that are RunsUnderPremise over the loops of current().
  void runInnerPasses();

  /// What a check said about a written loop.
  struct Remark {
    const Origin *Loop = nullptr;
    std::string Check, Text;
    bool IsObvious = false;
  };
  /// The diagnostics of the steps that the site still holds.
  std::vector<Remark> rewrites() const;
  const std::vector<Remark> &declines() const { return Declines; }
  const std::vector<Remark> &rejections() const { return Rejections; }

private:
  bool mayUse(llvm::StringRef Check, const StmtRef &Loop);
  bool advance(llvm::StringRef Check, const Origin *Loop, Attempt Next,
               std::optional<Witness> How);
  bool rewriteAt(const Pass &P, const Path &Where, const Context &Around);
  bool sweepInnerPass(const Pass &P, Path &Where, bool InText);
  PassContext contextFor(const Context &Around);

  Site &Place;
  Workshop &Shop;
  /// For each step of the site.
  std::vector<std::vector<Remark>> Rewrites;
  std::vector<Remark> Declines, Rejections;
  /// Inner loops whose rewrite by a pass was rejected.
  std::vector<std::pair<const Pass *, StmtRef>> Refused;
};

} // namespace loopcert

#endif
