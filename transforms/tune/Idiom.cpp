// loop-idiom. The C library fills and copies memory with the widest stores that
// the machine has. The loop stays, for few elements and for arrays that
// overlap.

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Walk.h"
#include "semantics/proof/Transfers.h"
#include "transforms/analysis/ForLoop.h"
#include "transforms/framework/Pass.h"
#include "transforms/syntax/LoopNote.h"
#include "transforms/syntax/Provenance.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

/// As the lowering names it.
static std::string eventFor(const Transfer &Loop, const CDialect &Language) {
  return (Loop.Source ? MoveBuiltin + " (void *, const void *, "
                      : FillBuiltin + " (void *, int, ")
             .str() +
         Language.SizeType + ") -> void *";
}

static Answer callLibrary(const StmtRef &Loop, const PassContext &Ctx) {
  LoopShape Shape = *matchLoop(Loop);
  std::optional<Transfer> Found = matchTransfer(Shape, Ctx.F);
  std::optional<ForLoop> Counted = asForLoop(Loop);
  if (!Found || !Counted ||
      Counted->tripCount().value_or(LeastTransfer) < LeastTransfer)
    return {};
  if (!Ctx.Allowed.contains(assumption::CLibrary) ||
      Ctx.Language.AddressType.empty())
    return Answer::doesNotApply("the C library may not be there");
  if (!Ctx.limits().IsExhaustive &&
      Ctx.Cost.transfersWell(Found->Source != nullptr))
    return Answer::doesNotApply("the compiler does as well by itself");
  for (ExprRef *Part : {&Found->Counter, &Found->Bound, &Found->Target,
                        &Found->Source, &Found->Byte})
    if (*Part)
      *Part = lifted(*Part);
  changeNote(Shape, [](LoopNote &Note) { Note.Fallback = Note.Sealed = true; });
  StmtRef Result =
      withLibraryCall(Shape, *Found, eventFor(*Found, Ctx.Language), Ctx.F);
  return Answer::propose(
      {.Result = replaceAt(
           Result, {{{1}, asScaffold(Scaffold::Guard, Result->Kids[1])}}),
       .Message = Found->Source ? "loop can be a call of 'memmove'"
                                : "loop can be a call of 'memset'",
       .Assumes = {assumption::CLibrary, assumption::FlatAddresses}});
}

extern const Pass IdiomPass = {
    .Check = {"loop-idiom", "Has the C library fill or copy an array"},
    .Run = callLibrary,
    .ProvedBy = Witness::Rule::Transfer};

} // namespace loopcert::transforms
