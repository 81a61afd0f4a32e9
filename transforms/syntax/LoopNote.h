// What passes record on the statements that they make. Proofs ignore notes.
// Each copy of a statement carries its note along, so the witness of a step can
// be read off the step's result.

#ifndef LOOPCERT_TRANSFORMS_SYNTAX_LOOPNOTE_H
#define LOOPCERT_TRANSFORMS_SYNTAX_LOOPNOTE_H

#include "semantics/cminor/LoopShape.h"
#include "semantics/obligation/Witness.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringRef.h"

namespace loopcert {

/// What a statement that a pass put around a loop is for.
enum class Scaffold : uint8_t {
  None,
  /// An `if` whose test nearly always holds.
  Guard,
  /// A Guard whose test is the first test of the loop in it.
  EntryGuard,
  /// A list of a loop's preheader, the loop, and what follows it.
  Preheader,
};

struct LoopNote {
  // These two are for one step.

  /// On a loop: the old loop that it keeps pace with. A pass sets only what
  /// differs from running in step with it.
  LoopPair Pace;
  /// On a statement of a nest that is being reordered: which run of which old
  /// statement it is.
  std::optional<InstanceMap> Instance;

  // The rest lasts to the end of the run.

  Scaffold Purpose = Scaffold::None;
  /// Other written loops whose bodies it has taken over. What is forbidden for
  /// them is forbidden for it.
  std::vector<const Origin *> Absorbed;
  /// How many copies of the written loop there are.
  unsigned Copies = 1;
  /// The share of the written loop's range that it covers, where that is
  /// unknown.
  double Share = 1;
  /// The checks that must leave it alone: a remainder is not unrolled again.
  std::set<std::string> Done;
  /// The reordering checks that it has been offered to.
  std::set<std::string> Seen;
  /// The printer declares these variables `register` where they are declared.
  std::set<VarId> Registers;
  /// The order of its iterations is settled.
  bool IsPlanned = false;
  /// It is tuned, and no pass touches it again.
  bool IsFinal = false;
  /// It seldom runs, so no pass touches it or the loops in it.
  bool Fallback = false;
  /// It runs where a guess about its inputs was wrong, so no pass guesses
  /// again.
  bool IsSecondChoice = false;
  /// A second run of loopcert, which has no notes, would rewrite it again. The
  /// printer therefore puts SealComment before its nest.
  bool Sealed = false;
};

/// The pipeline leaves alone the statement that follows this comment.
inline constexpr llvm::StringLiteral SealComment = "/* loopcert: optimized */";

using NoteChange = llvm::function_ref<void(LoopNote &)>;

/// The note of a loop, or of the node \p S itself; a blank one if it has none.
const LoopNote &noteOf(const LoopShape &Shape);
const LoopNote &noteOf(const Stmt &S);
void changeNote(LoopShape &Shape, NoteChange Change);
/// \p S with the note of that one node changed.
StmtRef withNote(const StmtRef &S, NoteChange Change);
/// Changes the note of every loop under \p Root, in source order.
StmtRef changeNotes(const StmtRef &Root, NoteChange Change);

/// Notes that \p Shape now runs the body of \p Other.
void absorb(LoopShape &Shape, const LoopShape &Other);
/// The written loops that the loops in \p Root descend from or have absorbed.
std::vector<const Origin *> writtenLoopsIn(const StmtRef &Root);

StmtRef asScaffold(Scaffold Purpose, const StmtRef &S);
/// `if (Test) Usual else Rare`; \p Rare may be null.
StmtRef makeGuard(ExprRef Test, StmtRef Usual, StmtRef Rare = nullptr);

} // namespace loopcert

#endif
