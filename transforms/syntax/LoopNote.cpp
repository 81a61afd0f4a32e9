#include "transforms/syntax/LoopNote.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Walk.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert {

static const LoopNote &orBlank(const std::shared_ptr<const LoopNote> &Note) {
  static const LoopNote Blank;
  return Note ? *Note : Blank;
}

static void change(std::shared_ptr<const LoopNote> &Note, NoteChange Change) {
  auto New = std::make_shared<LoopNote>(orBlank(Note));
  Change(*New);
  Note = std::move(New);
}

const LoopNote &noteOf(const LoopShape &Shape) { return orBlank(Shape.Note); }

const LoopNote &noteOf(const Stmt &S) { return orBlank(S.Note); }

void changeNote(LoopShape &Shape, NoteChange Change) {
  change(Shape.Note, Change);
}

StmtRef withNote(const StmtRef &S, NoteChange Change) {
  Stmt Copy = *S;
  change(Copy.Note, Change);
  return make(std::move(Copy));
}

StmtRef changeNotes(const StmtRef &Root, NoteChange Change) {
  StmtRef Result = Root->Kind == StmtKind::Loop ? withNote(Root, Change) : Root;
  std::vector<StmtRef> Kids;
  Kids.reserve(Root->Kids.size());
  for (const StmtRef &Kid : Root->Kids)
    Kids.push_back(changeNotes(Kid, Change));
  return withKids(Result, std::move(Kids));
}

void absorb(LoopShape &Shape, const LoopShape &Other) {
  changeNote(Shape, [&](LoopNote &Note) {
    llvm::append_range(Note.Absorbed, noteOf(Other).Absorbed);
    if (Other.Written)
      Note.Absorbed.push_back(Other.Written);
  });
}

std::vector<const Origin *> writtenLoopsIn(const StmtRef &Root) {
  std::vector<const Origin *> Written;
  for (const StmtRef &Loop : loopsOf(Root)) {
    if (Loop->Source.From)
      Written.push_back(Loop->Source.From);
    llvm::append_range(Written, noteOf(*Loop).Absorbed);
  }
  return Written;
}

StmtRef asScaffold(Scaffold Purpose, const StmtRef &S) {
  return withNote(S, [&](LoopNote &Note) { Note.Purpose = Purpose; });
}

StmtRef makeGuard(ExprRef Test, StmtRef Usual, StmtRef Rare) {
  return asScaffold(Scaffold::Guard,
                    makeIf(std::move(Test), std::move(Usual),
                           Rare ? std::move(Rare) : makeSkip()));
}

} // namespace loopcert
