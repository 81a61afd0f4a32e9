#include "tool/printer/Items.h"

#include "transforms/syntax/Edit.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::printer {

bool isVanishedBranch(const StmtRef &S) {
  return S->Source.For && S->Source.For->What == Origin::Kind::If && isBlank(S);
}

namespace {
class Flattener {
public:
  Flattener(const Origin &Replaced, Source &Text)
      : Replaced(Replaced), Text(Text) {}

  /// \p HasScope: no other statement shares the braces that \p S will be in.
  void add(const StmtRef &S, bool HasScope) {
    if (isVanishedBranch(S))
      return;
    llvm::SmallVector<const Origin *, 2> Texts;
    for (const Origin *Where : {S->Source.For, S->Source.From})
      if (Where && Where->What != Origin::Kind::Place &&
          Where->Begin > Replaced.Begin && Where->End <= Replaced.End)
        Texts.push_back(Where);
    for (const Origin *Where : Texts)
      addCommentsBefore(Where->Begin);
    size_t Count = List.size();
    addContents(S, HasScope);
    for (const Origin *Where : llvm::reverse(Texts))
      for (const Token &Comment : Text.trailingComments(Where->End))
        addComment(Comment, /*Trails=*/List.size() == Count + 1);
  }

  Items List;

private:
  void addContents(const StmtRef &S, bool HasScope) {
    if (!isList(S) || (!HasScope && llvm::any_of(S->Kids, isDeclaration))) {
      if (!isBlank(S))
        push({.Statement = S});
      return;
    }
    HasScope &= llvm::count_if(S->Kids, std::not_fn(isBlank)) == 1;
    for (const StmtRef &Kid : S->Kids)
      add(Kid, HasScope);
    if (const Origin *From = S->Source.From)
      for (const Token &Comment : Text.leadingComments(From->End - 1))
        addComment(Comment, false);
  }

  void addCommentsBefore(unsigned Offset) {
    llvm::ArrayRef<Token> Comments = Text.leadingComments(Offset);
    unsigned First = Comments.empty() ? Offset : Comments[0].Begin;
    BlankIsDue |= Text.lineEndsIn(Text.before(First).end(), First) > 1;
    for (const Token &Comment : Comments)
      addComment(Comment, false);
  }

  void addComment(const Token &Comment, bool Trails) {
    if (Comment.Begin < Replaced.Begin || Comment.end() > Replaced.End ||
        marksFallthrough(Comment) || !Text.claim(Comment))
      return;
    if (Trails && List.back().Statement &&
        llvm::none_of(List.back().Trailing, [](const Token *Earlier) {
          return Earlier->Text.starts_with("//");
        }))
      List.back().Trailing.push_back(&Comment);
    else
      push({.Comment = &Comment});
  }

  /// A blank line parts the copies of a body of several lines.
  void noteRepetition(const Origin *Where) {
    if (!Where)
      return;
    if (!Copy.empty() && Where == Copy.front()) {
      BlankIsDue |=
          Where->What != Origin::Kind::Compound &&
          (Copy.size() > 2 || Text.lineEndsIn(Where->Begin, Where->End) > 1);
      Copy.clear();
    }
    Copy.push_back(Where);
  }

  void push(Item Next) {
    if (Next.Statement)
      noteRepetition(Next.Statement->Source.From);
    Next.FollowsBlankLine = std::exchange(BlankIsDue, false) && !List.empty();
    List.push_back(std::move(Next));
  }

  const Origin &Replaced;
  Source &Text;
  bool BlankIsDue = false;
  /// The written statements since the first of them last came up.
  std::vector<const Origin *> Copy;
};
} // namespace

Items itemsOf(const StmtRef &S, const Origin &Replaced, Source &Text) {
  Flattener Flat(Replaced, Text);
  Flat.add(S, true);
  return std::move(Flat.List);
}

bool declaresName(const Items &List) {
  return llvm::any_of(List, [](const Item &Next) {
    return Next.Statement && isDeclaration(Next.Statement);
  });
}

StmtRef onlyStatement(const Items &List) {
  return List.size() == 1 && !declaresName(List) ? List[0].Statement : nullptr;
}

} // namespace loopcert::printer
