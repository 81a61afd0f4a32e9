// What a pass is. To add one, write a function and list it in PassList.cpp.
// support/Edit.h says how to make nodes that the printer can print, and
// LoopNote.h how the witness comes about.

#ifndef LOOPCERT_TRANSFORMS_PASS_H
#define LOOPCERT_TRANSFORMS_PASS_H

#include "transforms/Pipeline.h"
#include "transforms/analysis/HiddenUses.h"

#include "llvm/ADT/StringMap.h"

namespace loopcert {

/// A pass's answer for one loop: a statement to put in its place, or why not.
struct Attempt {
  /// Null if the pass declines. The pipeline gives it the loop's place in the
  /// text, and derives the witness from the notes of its loops.
  StmtRef Result;
  /// The diagnostic ("loop can be unswitched on 'mode'"), or what stands in the
  /// way. A pass that has nothing to tell the author declines with "".
  std::string Message;
  Assumptions Assumes;
  /// Other written loops that count as rewritten.
  std::vector<const Origin *> Others;
  /// It declines because of a LoopNote's history, which a second run will not
  /// have. The pipeline then seals the loop.
  bool NeedsSeal = false;
  /// The pass leaves a question to the validator, so a rejection is a decline.
  bool IsProbe = false;
  /// The reason goes without saying, so it is given only if there is no other.
  bool IsObvious = false;
  /// The written loop that Message is about, if not the first in the site.
  const Origin *Loop = nullptr;

  static Attempt decline(std::string Why = "") {
    return {.Message = std::move(Why)};
  }
  static Attempt doesNotApply(std::string Why) {
    return {.Message = std::move(Why), .IsObvious = true};
  }
};

/// Makes the new variables of one function, with names that clash with nothing.
class VariableMaker {
public:
  VariableMaker(FunctionProof &Proof, const PipelineOptions &Options)
      : Proof(Proof), Options(Options) {}

  /// Named \p Hint, or \p Hint and a number. \p Declarator is as in Variable:
  /// `register const double *@`.
  VarId make(const std::string &Hint, Type Ty, std::string Declarator);

  /// The names that are made after a checkpoint can be freed for reuse.
  size_t checkpoint() const { return Made.size(); }
  void release(size_t Checkpoint);

private:
  FunctionProof &Proof;
  const PipelineOptions &Options;
  llvm::StringMap<unsigned> NextNumber;
  std::set<std::string> InUse;
  struct Entry {
    std::string Hint, Name;
    unsigned Number;
  };
  std::vector<Entry> Made;
};

/// All that a pass may know beside the loop itself.
struct PassContext {
  const Function &F;
  const Context &Around;
  /// Not empty only inside a nest that is being versioned.
  const Premise &Given;
  const Assumptions &Allowed;
  const PipelineOptions &Options;
  VariableMaker &Variables;
  /// Variables that the text names where Cminor does not show it, as under
  /// sizeof or in a branch of an #if. Their declarations must stay.
  const HiddenUses &Pinned;
};

class Workbench;

struct Pass {
  /// The checks that it implements. It runs if one of them is enabled.
  std::vector<CheckInfo> Checks;
  /// Takes the outer Seq of a loop that matchLoop accepts and whose text may be
  /// replaced. It is asked again about the loops that it makes, until it
  /// declines.
  Attempt (*Rewrite)(const StmtRef &Loop, const PassContext &Ctx) = nullptr;
  /// In place of Rewrite, for a pass that takes several steps or has a witness
  /// of its own. See Workbench.h.
  void (*Drive)(Workbench &Bench) = nullptr;
  /// Whether Drive wants two adjacent loops at once, as a Seq of both. \p Ctx
  /// is that of the first.
  bool (*Joins)(const StmtRef &First, const StmtRef &Second,
                const PassContext &Ctx) = nullptr;
  enum class Order { InnerFirst, OuterFirst };
  Order Visits = Order::InnerFirst;
  /// Workbench::runInnerPasses runs it.
  bool RunsUnderPremise = false;
};

/// By priority: a pass runs only when none before it has anything left to do.
llvm::ArrayRef<Pass> allPasses();

} // namespace loopcert

#endif
