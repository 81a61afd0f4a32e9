#include "transforms/syntax/Messages.h"

#include "transforms/syntax/Provenance.h"
#include "transforms/syntax/Tokens.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace loopcert {

std::string nameOf(const Variable &V) {
  return isSetting(V) ? V.From->Name : V.Name.substr(0, V.Name.find('.'));
}

std::string quote(const ExprRef &E, const Function &F) {
  constexpr size_t Longest = 48;
  bool IsPlace = E->Source.From && E->Source.From->What == Origin::Kind::Place;
  if (E->Kind == Op::Var && !IsPlace && !isTemporary(F.Vars[E->Var]))
    return "'" + llvm::StringRef(nameOf(F.Vars[E->Var])).trim("()").str() + "'";
  const Origin *Where = E->Source.From ? E->Source.From : slotOf(E);
  // The bytes that hold a bit-field have no text.
  if (!Where && E->Kind == Op::Load)
    return "what " + quote(E->Args[0], F) + " points to";
  if (!Where)
    return E->Args.empty() ? "a value" : quote(E->Args[0], F);
  llvm::SmallVector<llvm::StringRef> Words;
  llvm::SplitString(textOf(*Where), Words);
  std::string Text = llvm::join(Words, " ");
  // Messages are UTF-8, whatever the file is.
  llvm::transform(Text, Text.begin(),
                  [](char C) { return llvm::isPrint(C) ? C : '?'; });
  if (Text.size() > Longest)
    Text = Text.substr(0, Longest - 3) + "...";
  return "'" + Text + "'";
}

std::string listOf(llvm::ArrayRef<std::string> Quoted) {
  if (Quoted.size() == 1)
    return Quoted[0];
  return Quoted[0] + " and " +
         (Quoted.size() == 2 ? Quoted[1]
                             : std::to_string(Quoted.size() - 1) + " more");
}

std::string onLine(const StmtRef &S) {
  const Origin *Where = slotOf(S);
  for (const ExprRef &Arg : S->Args)
    Where = Where ? Where : slotOf(Arg);
  return Where ? " on line " + std::to_string(Where->Line) : "";
}

} // namespace loopcert
