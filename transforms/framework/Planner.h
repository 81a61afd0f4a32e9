// Drafts reorderings of one nest, derives their witnesses, and takes those that
// the validator accepts. The validator is the only dependence test.

#ifndef LOOPCERT_TRANSFORMS_NESTS_PLAN_H
#define LOOPCERT_TRANSFORMS_NESTS_PLAN_H

#include "transforms/framework/Draft.h"
#include "transforms/analysis/ForLoop.h"

namespace loopcert::nests {

inline constexpr llvm::StringLiteral InterchangeCheck = "loop-interchange",
                                     DistributeCheck = "loop-distribute",
                                     FuseCheck = "loop-fuse",
                                     JamCheck = "loop-jam",
                                     TileCheck = "loop-tile",
                                     VersionCheck = "loop-version";
inline constexpr llvm::StringLiteral ReorderingChecks[] = {
    InterchangeCheck, DistributeCheck, FuseCheck, JamCheck, TileCheck};

bool isEnabled(llvm::StringRef Check, const PipelineOptions &Options);
/// Whether \p Check is the one reordering check that the user has asked for,
/// under `eager`. It then fires even at a loss, and brings what it needs.
bool isInsisted(llvm::StringRef Check, const PipelineOptions &Options);

class Plan {
public:
  explicit Plan(Workbench &Bench);

  const PassContext Ctx;
  Profile goal() const { return Ctx.Options.Goal; }
  bool insists(llvm::StringRef Check) const {
    return isInsisted(Check, Ctx.Options);
  }

  /// Its statements carry marks that say where they came from, which survive
  /// editing. A rewrite must be made of them.
  const StmtRef &current() const { return Current; }
  ForLoop loopAt(const Path &Place) const;
  /// Calls \p Visit once for each `for` loop that \p Check has not seen, also
  /// for those that it makes.
  void forEachLoop(llvm::StringRef Check,
                   llvm::function_ref<void(const Path &)> Visit);

  /// Notes that \p Part now does the work of the iteration \p Counters.
  StmtRef shifted(const StmtRef &Part, const Substitution &Counters);

  /// Puts Next.Result at \p Place, for now. If it cannot, notes why.
  bool draft(llvm::StringRef Check, const Path &Place, const Attempt &Next);
  /// Keeps all drafts as one step, or undoes them and notes why. \p Place holds
  /// them all.
  bool confirm(llvm::StringRef Check, const Path &Place);
  bool attempt(llvm::StringRef Check, const Path &Place, const Attempt &Next) {
    return draft(Check, Place, Next) && confirm(Check, Place);
  }

  /// Whether the validator refused a draft, and not for a dependence.
  bool sizesMayHelp() const { return SizesMayHelp; }

private:
  StmtRef marked(const StmtRef &S, InstanceMap Descent);
  StmtRef markAll(const StmtRef &S, unsigned &Position,
                  std::vector<ExprRef> Counters);
  void restart(const StmtRef &Nest);
  bool advance(llvm::StringRef Check, const StmtRef &Marked);
  std::string whyForbidden(llvm::StringRef Check, const StmtRef &Part) const;

  Workbench &Bench;
  Assumptions Assumes;
  StmtRef Current;
  std::map<std::shared_ptr<const LoopNote>, InstanceMap> Marks;
  /// What the drafts started from, and what they say.
  StmtRef Undrafted;
  Attempt Drafts;
  unsigned Attempts = 0;
  bool SizesMayHelp = false;
};

/// No later round, and no later run, reorders these loops again.
StmtRef finished(const StmtRef &Nest);

/// The reorderings, in the order in which they are tried.
void interchangeLoops(Plan &Nest);
void fuseLoops(Plan &Nest);
void distributeLoops(Plan &Nest);
void tileLoops(Plan &Nest);
void jamLoops(Plan &Nest);

/// A part of distributeLoops.
void splitRange(Plan &Nest, const Path &Place);

/// Whether two adjacent loops have one header and gain from being one loop.
bool areWorthFusing(const StmtRef &First, const StmtRef &Second,
                    const PassContext &Ctx);

} // namespace loopcert::nests

#endif
