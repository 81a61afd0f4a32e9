// loop-split. A test of a counter against a border has one outcome in most
// iterations. The range is split where that outcome starts and ends, and the
// test is folded in between. One that guards an error is instead made once, for
// all iterations, before the nest.

#include "transforms/framework/Pass.h"
#include "transforms/rewrite/Interior.h"
#include "transforms/syntax/Messages.h"
#include "transforms/syntax/Size.h"

namespace loopcert::transforms {

static Answer splitRanges(const StmtRef &, const PassContext &Ctx) {
  Interior Inside(Ctx);
  StmtRef Result = Inside.split();
  if (!Result || sizeOf(Result) > Limits::TotalSize)
    return {};
  std::vector<std::string> Quoted;
  for (const std::string &Test : Inside.Folded)
    if (!llvm::is_contained(Quoted, Test))
      Quoted.push_back(Test);
  return Answer::propose(
      {.Result = Result,
       .Message =
           (Inside.HasSplit ? "loop can be split, to run its middle without "
                            : "loop can run without ") +
           listOf(Quoted),
       .Test = Inside.Forms.Test.finish(),
       .EndsChain = Inside.HasSplit});
}

extern const Pass SplitPass = {
    .Check = {"loop-split", "Splits a loop's range, so that its middle runs "
                            "without tests of the counter"},
    .Run = splitRanges,
    .Visits = Pass::Input::Nest};

} // namespace loopcert::transforms
