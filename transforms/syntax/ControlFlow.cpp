#include "transforms/syntax/ControlFlow.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

bool contains(const StmtRef &S, StmtKind Kind) {
  return S->Kind == Kind || llvm::any_of(S->Kids, [&](const StmtRef &Kid) {
           return contains(Kid, Kind);
         });
}

bool exitsTo(const StmtRef &S, unsigned Depth) {
  if (S->Kind == StmtKind::Exit)
    return S->Depth == Depth;
  Depth += S->Kind == StmtKind::Block;
  return llvm::any_of(S->Kids,
                      [&](const StmtRef &Kid) { return exitsTo(Kid, Depth); });
}

bool fallsThrough(const StmtRef &S) {
  switch (S->Kind) {
  case StmtKind::Exit:
  case StmtKind::Return:
  case StmtKind::Goto:
  case StmtKind::Loop:
    return false;
  case StmtKind::Seq:
    return llvm::all_of(S->Kids, fallsThrough) || contains(S, StmtKind::Label);
  case StmtKind::If:
    return llvm::any_of(S->Kids, fallsThrough);
  case StmtKind::Block:
    return exitsTo(S->Kids[0], 0) || fallsThrough(S->Kids[0]);
  default:
    return true;
  }
}

/// Whether an Exit leaves \p S and at least \p Blocks blocks more.
static bool exitsAtLeast(const StmtRef &S, unsigned Blocks) {
  if (S->Kind == StmtKind::Exit)
    return S->Depth >= Blocks;
  Blocks += S->Kind == StmtKind::Block;
  return llvm::any_of(
      S->Kids, [&](const StmtRef &Kid) { return exitsAtLeast(Kid, Blocks); });
}

bool leavesByExitOrGoto(const StmtRef &S) {
  return exitsAtLeast(S, 0) || contains(S, StmtKind::Goto);
}

bool jumpsAway(const StmtRef &Body, bool CountsReturn) {
  return exitsAtLeast(Body, 2) || contains(Body, StmtKind::Goto) ||
         (CountsReturn && contains(Body, StmtKind::Return));
}

} // namespace loopcert
