// Fits new statements into the text around them: braces, lines and commas.

#include "tool/printer/Statements.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using llvm::StringRef;

namespace loopcert::printer {

Replacement StatementPrinter::replace(const Splice &Part,
                                      const Origin &Template, const Shift &Move,
                                      Finisher Finish) {
  if (!Part.Expression && Part.For->What != Origin::Kind::Place)
    return replaceStatement(Part, Move, Finish);
  Expressions.Indent = Move.apply(Text.indentAt(Part.For->Begin));
  return Expressions.replace(Part, Template);
}

Replacement StatementPrinter::replaceStatement(const Splice &Part,
                                               const Shift &Move,
                                               Finisher Finish) {
  if (Part.For->What == Origin::Kind::Declarator)
    return removeDeclarator(Part);
  llvm::SaveAndRestore Range(Replaced, Part.For);
  if (Part.Where == Splice::Slot::Clause)
    return replaceClause(Part, Move);
  Items List = itemsOf(Part.Statement);
  if (Finish)
    Finish(Part, List);
  Replacement Result = Part.Where == Splice::Slot::List
                           ? replaceInList(Part, List, Move)
                           : replaceSingle(Part, List, Move);
  // What follows on the line must not end up in a comment.
  bool EndsInComment = !List.empty() &&
                       !StringRef(Result.New.text()).ends_with("}") &&
                       (List.back().Comment || !List.back().Trailing.empty());
  if (EndsInComment && !Text.endsLine(Result.End))
    Result.New += newline(Move.apply(Text.indentAt(Part.For->Begin)));
  return Result;
}

Replacement StatementPrinter::removeDeclarator(const Splice &Part) const {
  const std::vector<StmtRef> &All = Part.Owner->Kids;
  auto Self = llvm::find(All, Part.Statement);
  auto Stays = [](const StmtRef &S) { return !S->Source.For; };
  if (std::any_of(Self + 1, All.end(), Stays))
    return {Part.For->Begin, slotOf(Self[1])->Begin};
  return {Self == All.begin() ? Part.For->Begin : slotOf(Self[-1])->End,
          Part.For->End};
}

Replacement StatementPrinter::replaceClause(const Splice &Part,
                                            const Shift &Move) {
  const Origin &Old = *Part.For;
  Code New = clause(Part.Statement, Move.apply(Text.indentAt(Old.Begin)));
  if (textOf(Old).ends_with(";"))
    return {Old.Begin, Old.End, New + ";"};
  const Token &Before = Text.before(Old.Begin);
  return {New.text().empty() && Before.Text == ";" ? Before.end() : Old.Begin,
          Old.End, New};
}

Replacement StatementPrinter::removeStatement(const Origin &Old) const {
  if (Text.endsLine(Old.End))
    return {Text.before(Old.Begin).end(), Old.End};
  return {Old.Begin, Text.after(Old.End).Begin};
}

void StatementPrinter::tidyDeletions(std::vector<Replacement> &Parts) const {
  std::vector<Replacement> Merged;
  for (Replacement &Next : Parts) {
    bool Touches = !Merged.empty() && Merged.back().End >= Next.Begin;
    if (Touches && Merged.back().New.text().empty() &&
        Next.New.text().empty()) {
      Merged.back().End = Next.End;
      continue;
    }
    Next.Begin = Touches ? Merged.back().End : Next.Begin;
    Merged.push_back(std::move(Next));
  }
  for (auto [Index, Gap] : llvm::enumerate(Merged)) {
    if (!Gap.New.text().empty() || !Text.endsLine(Gap.End))
      continue;
    const Token &Before = Text.before(Gap.Begin), &After = Text.after(Gap.End);
    unsigned Limit =
        Index + 1 < Merged.size() ? Merged[Index + 1].Begin : After.Begin;
    unsigned Start = Text.after(Gap.Begin).Begin;
    if (Index == 0 || Merged[Index - 1].End <= Before.end())
      Gap.Begin = Before.end();
    // A blank line before the gap stays between statements, and none opens a
    // block.
    bool BlankBefore = Text.lineEndsIn(Gap.Begin, Start) > 1;
    bool BlankAfter = Text.lineEndsIn(Gap.End, After.Begin) > 1;
    if (Before.Text == "{" && BlankAfter)
      Gap.End =
          std::max(Gap.End, std::min(Limit, Text.previousLineEnd(After.Begin)));
    else if (BlankBefore && !BlankAfter && After.Text != "}")
      Gap.Begin = Text.previousLineEnd(Start);
  }
  Parts = std::move(Merged);
}

/// \p Statement with the comments on the lines just above it, and after it.
static Origin withComments(Origin Statement, const Source &Text) {
  if (llvm::ArrayRef<Token> After = Text.trailingComments(Statement.End);
      !After.empty())
    Statement.End = After.back().end();
  for (const Token &Comment :
       llvm::reverse(Text.leadingComments(Statement.Begin))) {
    if (!Text.startsLine(Comment.Begin) ||
        Text.lineEndsIn(Comment.end(), Statement.Begin) > 1)
      break;
    Statement.Begin = Comment.Begin;
  }
  return Statement;
}

/// Whether the written declarations of \p List can stand in the block around
/// it: they are plain variables, and that block has none of their names.
bool StatementPrinter::mayShareScope(const Splice &Part,
                                     const Items &List) const {
  const Origin &Old = *Part.For, &Around = *Part.Owner->Source.From;
  // Each search reads the whole block.
  constexpr size_t MaxTokens = 2000;
  llvm::ArrayRef<Token> Tokens = Text.tokens(Around.Begin, Around.End);
  if (Around.What != Origin::Kind::Compound || Tokens.size() > MaxTokens ||
      Text.codeBefore(Old.Begin) == ":" ||
      (!Language.C99 && Text.codeBefore(Old.Begin) != "{"))
    return false;
  std::set<std::string> Names;
  for (const Item &Next : List) {
    if (!Next.Statement || !isDeclaration(Next.Statement))
      continue;
    for (const StmtRef &Declarator : Next.Statement->Kids) {
      if (!isWritten(Declarator, Origin::Kind::Declarator) ||
          Declarator->Kids.empty() ||
          Declarator->Kids[0]->Kind != StmtKind::Unset)
        return false;
      Names.insert(Declarator->Source.From->Name);
    }
  }
  auto IsParameter = [&](const Variable &V) {
    return Names.contains(nameOf(V));
  };
  return !Names.empty() &&
         llvm::none_of(llvm::ArrayRef(F.Vars).take_front(F.ParamCount),
                       IsParameter) &&
         llvm::none_of(Tokens, [&](const Token &T) {
           return (T.Begin < Old.Begin || T.Begin >= Old.End) &&
                  (T.Kind == Token::Directive || T.Text == "goto" ||
                   T.Text == "case" || Names.contains(T.Text.str()));
         });
}

Replacement StatementPrinter::replaceInList(const Splice &Part,
                                            const Items &List,
                                            const Shift &Move) {
  const Origin &Old = *Part.For;
  StringRef Before = Text.codeBefore(Old.Begin);
  std::string Indent = Move.apply(Text.indentAt(Old.Begin));
  bool FollowsBrace =
      Text.lineStart(Old.Begin) <= Part.Owner->Source.From->Begin;
  if (!Text.startsLine(Old.Begin) &&
      (FollowsBrace || Before == "{" || Before == ":"))
    Indent += Layout.Step;
  bool HasStatement =
      llvm::any_of(List, [](const Item &Next) { return !Next.Comment; });
  // A label needs a statement.
  if (!HasStatement && Before == ":" &&
      llvm::all_of(Part.Owner->Kids, [](const StmtRef &Kid) {
        return isBlank(Kid) || Kid->Kind == StmtKind::Label;
      })) {
    Items Padded = List;
    Padded.push_back({.Line = ";"});
    return {Old.Begin, Old.End, list(Padded, Indent)};
  }
  if (List.empty())
    return removeStatement(isVanishedBranch(Part.Statement) && IsInCopy
                               ? withComments(Old, Text)
                               : Old);
  bool HasOwnBraces = Before == "{" && Text.codeAfter(Old.End) == "}";
  // `{ for (...) f(i); }` on one line opens up.
  const Token &Open = Text.before(Old.Begin), &Close = Text.after(Old.End);
  if (Open.Text == "{" && Close.Text == "}" && !isSimple(List) &&
      Text.lineEndsIn(Open.Begin, Close.Begin) == 0) {
    std::string Outer = Move.apply(Text.indentAt(Old.Begin));
    return {Open.end(), Close.Begin,
            newline(Indent) + list(List, Indent) + newline(Outer)};
  }
  bool StaysInScope = Old.What == Origin::Kind::Declaration || HasOwnBraces ||
                      (declaresName(List) && mayShareScope(Part, List));
  return {Old.Begin, Old.End,
          declaresName(List) && !StaysInScope ? block(List, Indent)
                                              : list(List, Indent)};
}

/// A statement that may end in an `if` must not capture an `else`, nor look as
/// if it did.
bool StatementPrinter::fitsWithoutBraces(const Splice &Part,
                                         const Items &List) const {
  StmtRef Only = onlyStatement(List);
  if (!Only || isSimple(List))
    return Only != nullptr;
  if (Text.codeAfter(Part.For->End) == "else")
    return false;
  if (Text.codeBefore(Part.For->Begin) == "else")
    return matchBranch(Only).has_value() && Part.For->What == Origin::Kind::If;
  return Only->Source.From && matchLoop(Only) &&
         Part.Owner->Source.From->What != Origin::Kind::If;
}

Replacement StatementPrinter::replaceSingle(const Splice &Part,
                                            const Items &List,
                                            const Shift &Move) {
  const Origin &Old = *Part.For;
  std::string Own = Move.apply(Text.indentAt(Old.Begin));
  std::string Outer =
      Part.Owner ? Move.apply(Text.indentAt(Part.Owner->Source.From->Begin))
                 : Own;
  if (textOf(Old).starts_with("{") || !Part.Owner)
    return {Old.Begin, Old.End,
            block(List, Text.startsLine(Old.Begin) ? Own : Outer)};
  if (fitsWithoutBraces(Part, List))
    return {Old.Begin, Old.End, list(List, Own)};

  // The opening brace goes before any comment that follows the head.
  const Token *Head = &Text.before(Old.Begin);
  Items Inside;
  for (; Head->Kind == Token::Comment; --Head)
    Inside.insert(Inside.begin(), {.Comment = Head});
  llvm::append_range(Inside, List);
  Replacement Result{Head->end(), Old.End, body(Inside, Outer, true)};
  const Token &Next = Text.after(Old.End);
  bool GoesOn = Next.Text == "else"
                    ? Layout.CuddlesElse
                    : Part.Owner->Source.From->What == Origin::Kind::Do;
  if (GoesOn && Next.Kind == Token::Word &&
      Next.Begin < Part.Owner->Source.From->End) {
    Result.End = Next.Begin;
    Result.New += " ";
  }
  return Result;
}

} // namespace loopcert::printer
