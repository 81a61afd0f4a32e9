// The Cminor form of C's loops:
//
//   for, while   Seq[Init, Block(Loop(Seq[Test, Block(Body), Step])), ends...]
//   do           Seq[Init, Block(Loop(Seq[Block(Body), Test]))]
//   Test         Seq[effects..., If(Condition, Skip, Exit 0)], or Skip
//
// In Body, `continue` is Exit 0 and `break` is Exit 1. An absent Init or Step
// is Skip; a present one is a Seq From its text (Step has no `;`).

#ifndef LOOPCERT_SEMANTICS_CMINOR_LOOPSHAPE_H
#define LOOPCERT_SEMANTICS_CMINOR_LOOPSHAPE_H

#include "semantics/cminor/Cminor.h"

namespace loopcert {

struct LoopShape {
  bool TestsFirst = true;
  StmtRef Init, Body, Step;
  /// What runs before Condition is read, each time.
  std::vector<StmtRef> TestEffects;
  /// Null in `for (;;)`.
  ExprRef Condition;
  /// The scope ends of what Init declared.
  std::vector<StmtRef> ScopeEnds;
  bool MustProgress = false;
  /// The Note of the Loop node.
  std::shared_ptr<const LoopNote> Note;
  /// The From of the Loop node: the written loop that this one descends from.
  const Origin *Written = nullptr;
};

/// Takes apart the outer Seq of a loop; empty for any other statement.
std::optional<LoopShape> matchLoop(const StmtRef &S);

/// The outer Seq has no provenance. A null Init or Step counts as Skip.
StmtRef buildLoop(const LoopShape &Shape);

} // namespace loopcert

#endif
