#include "transforms/analysis/HiddenUses.h"

#include "semantics/cminor/Walk.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/LoopNote.h"
#include "transforms/syntax/Tokens.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringMap.h"

namespace loopcert::transforms {

/// The offsets of the words that no node stands for, by word.
using Mentions = llvm::StringMap<std::vector<unsigned>>;

static llvm::DenseSet<unsigned> offsetsOfNodes(const Function &F) {
  llvm::DenseSet<unsigned> Offsets;
  auto AddName = [&](const Origin &Where, llvm::StringRef Name) {
    std::vector<Token> Tokens = tokensOf(Where);
    auto Found =
        llvm::find_if(Tokens, [&](const Token &T) { return T.Text == Name; });
    if (Found != Tokens.end())
      Offsets.insert(Found->Begin);
  };
  forEachExpr(F.Body, [&](const ExprRef &E) {
    const Origin *From = E->Source.From;
    if (From)
      Offsets.insert(From->Begin);
    // The text of a read may be `*p` or `(int)i`.
    if (From && From->Exact && E->Kind == Op::Var && !From->HasEffects)
      AddName(*From, nameOf(F.Vars[E->Var]));
  });
  forEachStmt(F.Body, [&](const StmtRef &S) {
    const Origin *From = S->Source.From;
    if (From && From->What == Origin::Kind::Place)
      Offsets.insert(From->Begin);
    if (From && From->What == Origin::Kind::Declarator)
      AddName(*From, From->Name);
  });
  return Offsets;
}

static Mentions hiddenMentions(const Function &F) {
  const StmtRef &Body = F.Body;
  llvm::DenseSet<unsigned> Known = offsetsOfNodes(F);
  llvm::StringRef Text = Body->Source.From->File->Text;
  Mentions Hidden;
  for (const Token &T : tokensOf(*Body->Source.From)) {
    llvm::StringRef Before = Text.take_front(T.Begin).rtrim();
    bool IsMember = Before.ends_with(".") || Before.ends_with("->");
    if (T.Kind == Token::Word && !IsMember && !Known.contains(T.Begin))
      Hidden[T.Text].push_back(T.Begin);
  }
  return Hidden;
}

static void collect(const StmtRef &S, unsigned ScopeEnd, const Mentions &Hidden,
                    HiddenUses &Found) {
  if (isWritten(S, Origin::Kind::Compound) || isWritten(S, Origin::Kind::For))
    ScopeEnd = S->Source.From->End;
  if (isWritten(S, Origin::Kind::Declarator) && !S->Kids.empty() &&
      S->Kids[0]->Kind == StmtKind::Unset) {
    const Origin &Declarator = *S->Source.From;
    if (auto Word = Hidden.find(Declarator.Name); Word != Hidden.end()) {
      auto Next = llvm::lower_bound(Word->second, Declarator.End);
      auto End = llvm::lower_bound(Word->second, ScopeEnd);
      if (Next < End)
        Found[*S->Kids[0]->Var].assign(Next, End);
    }
  }
  for (const StmtRef &Kid : S->Kids)
    collect(Kid, ScopeEnd, Hidden, Found);
}

HiddenUses variablesWithHiddenUses(const Function &F) {
  HiddenUses Found;
  if (F.Body->Source.From)
    collect(F.Body, F.Body->Source.From->End, hiddenMentions(F), Found);
  return Found;
}

bool hasHiddenUseIn(const StmtRef &S, VarId Var, const HiddenUses &Hidden) {
  auto Found = Hidden.find(Var);
  if (Found == Hidden.end())
    return false;
  if (const Origin *From = S->Source.From) {
    auto Next = llvm::lower_bound(Found->second, From->Begin);
    return Next != Found->second.end() && *Next < From->End;
  }
  return llvm::any_of(S->Kids, [&](const StmtRef &Kid) {
    return hasHiddenUseIn(Kid, Var, Hidden);
  });
}

bool isSealedInText(const StmtRef &S) {
  const Origin *From = S->Source.From;
  return From && S->Kind == StmtKind::Seq &&
         llvm::StringRef(From->File->Text)
             .take_front(From->Begin)
             .rtrim()
             .ends_with(SealComment);
}

} // namespace loopcert::transforms
