// What the passes know of a loop. A pass gets loops that are numbered, and each
// copy of a Loop node carries its note along, so the witness of a rewrite can
// be read off its result.

#ifndef LOOPCERT_TRANSFORMS_LOOPNOTE_H
#define LOOPCERT_TRANSFORMS_LOOPNOTE_H

#include "semantics/cminor/LoopShape.h"
#include "semantics/proof/Witness.h"

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringRef.h"

namespace loopcert {

struct LoopNote {
  /// For this step alone: the old loop that it keeps pace with, and how. A pass
  /// sets what differs from running in step; New is filled in for it.
  LoopPair Pace;

  // The rest is history, which lasts to the end of the run.

  /// How many copies of the written loop there are.
  unsigned Copies = 1;
  /// The checks that must leave it alone: a remainder is not unrolled again.
  std::set<std::string> Done;
  /// No pass may touch it or the loops in it: the fallback of a version.
  bool Fallback = false;
  /// A second run would rewrite it again, so the printer puts SealComment
  /// before its nest. Set it wherever Done or Fallback keeps a pass away.
  bool Sealed = false;
};

/// The pipeline leaves alone the statement that follows this comment.
inline constexpr llvm::StringLiteral SealComment = "/* loopcert: optimized */";

/// The note of a loop, or a blank one.
const LoopNote &noteOf(const LoopShape &Shape);
void changeNote(LoopShape &Shape, llvm::function_ref<void(LoopNote &)> Change);
/// Changes the note of every loop under \p Root, in source order.
StmtRef changeNotes(const StmtRef &Root,
                    llvm::function_ref<void(LoopNote &)> Change);

/// Starts a step: each loop keeps pace with itself.
StmtRef numberLoops(const StmtRef &Root);
/// The witness of a step whose result is \p Result.
Witness witnessFor(const StmtRef &Result, Assumptions Assumes = {});

} // namespace loopcert

#endif
