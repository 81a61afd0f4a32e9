#include "transforms/syntax/LoopNote.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Walk.h"

namespace loopcert {

static std::shared_ptr<const LoopNote>
changed(const std::shared_ptr<const LoopNote> &Old,
        llvm::function_ref<void(LoopNote &)> Change) {
  auto New = std::make_shared<LoopNote>(Old ? *Old : LoopNote());
  Change(*New);
  return New;
}

const LoopNote &noteOf(const LoopShape &Shape) {
  static const LoopNote Blank;
  return Shape.Note ? *Shape.Note : Blank;
}

void changeNote(LoopShape &Shape, llvm::function_ref<void(LoopNote &)> Change) {
  Shape.Note = changed(Shape.Note, Change);
}

StmtRef changeNotes(const StmtRef &Root,
                    llvm::function_ref<void(LoopNote &)> Change) {
  StmtRef Result = Root;
  if (Root->Kind == StmtKind::Loop) {
    Stmt Loop = *Root;
    Loop.Note = changed(Loop.Note, Change);
    Result = make(std::move(Loop));
  }
  std::vector<StmtRef> Kids;
  Kids.reserve(Root->Kids.size());
  for (const StmtRef &Kid : Root->Kids)
    Kids.push_back(changeNotes(Kid, Change));
  return withKids(Result, std::move(Kids));
}

StmtRef numberLoops(const StmtRef &Root) {
  unsigned Next = 0;
  return changeNotes(Root,
                     [&](LoopNote &Note) { Note.Pace = {.Old = Next++}; });
}

Witness witnessFor(const StmtRef &Result, Assumptions Assumes) {
  Witness How{.Assumes = std::move(Assumes)};
  unsigned Next = 0;
  for (const StmtRef &Loop : loopsOf(Result)) {
    How.Loops.push_back(Loop->Note ? Loop->Note->Pace : LoopPair());
    How.Loops.back().New = Next++;
  }
  return How;
}

} // namespace loopcert
