#include "tool/printer/Statements.h"

#include "transforms/syntax/ControlFlow.h"
#include "transforms/syntax/Declarators.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using llvm::ArrayRef;
using llvm::StringRef;

namespace loopcert::printer {

StatementPrinter::StatementPrinter(const Function &F, const Dialect &Language,
                                   Source &Text, const Notation &Numbers)
    : F(F), Language(Language), Text(Text), Layout(Text.Layout),
      Expressions(F, Language, Text, Numbers,
                  [this](const Splice &Part, const Shift &Move) {
                    return replaceStatement(Part, Move, {});
                  }) {}

static void flatten(const StmtRef &S, std::vector<StmtRef> &Parts) {
  if (isBlank(S))
    return;
  if (S->Source.From || !isList(S))
    return Parts.push_back(S);
  for (const StmtRef &Kid : S->Kids)
    flatten(Kid, Parts);
}

bool isSimple(const Items &List) {
  StmtRef S = onlyStatement(List);
  if (!S || !S->Source.From || S->Kind != StmtKind::Seq)
    return S && S->Kids.empty();
  using Kind = Origin::Kind;
  static const Kind Simple[] = {Kind::Expression, Kind::Break, Kind::Continue,
                                Kind::Goto, Kind::Return};
  return llvm::is_contained(Simple, S->Source.From->What);
}

Code StatementPrinter::newline(const std::string &Indent) const {
  return Layout.Newline + Indent;
}

std::string StatementPrinter::keyword(const char *Word) const {
  return std::string(Word) + (Layout.SpacesKeywords ? " (" : "(");
}

Items StatementPrinter::itemsOf(const StmtRef &S) {
  return printer::itemsOf(S, *Replaced, Text);
}

Code StatementPrinter::comment(const Token &Comment,
                               const std::string &Indent) {
  // It has been claimed already.
  Text.Claimed.erase(Comment.Begin);
  return Text.copy(Comment.Begin, Comment.end(),
                   {Text.indentAt(Comment.Begin).str(), Indent});
}

/// C89 has no declarations after statements.
Items StatementPrinter::withDeclarationsFirst(const Items &List) {
  Items First, Rest;
  bool AfterStatement = false;
  for (const Item &Next : List) {
    const StmtRef &S = Next.Statement;
    if (AfterStatement && S && isDeclaration(S) && !S->Source.From) {
      First.push_back({.Line = declaration(*S, false).text() + ";"});
      if (!isBlank(S->Kids[1]))
        Rest.push_back({.Statement = S->Kids[1]});
      continue;
    }
    AfterStatement |= !Next.Comment && !(S && isDeclaration(S));
    (AfterStatement ? Rest : First).push_back(Next);
  }
  llvm::append_range(First, Rest);
  return First;
}

/// The statement after the label of \p S; null if it has no label.
static const Origin *labelledBy(const StmtRef &S) {
  return S && isWritten(S, Origin::Kind::Labelled) && !S->Kids.empty()
             ? slotOf(S->Kids.back())
             : nullptr;
}

/// A label stays as far to the left of its statement, or in the first column.
static std::string indentOf(const StmtRef &S, const std::string &Indent,
                            const Source &Text) {
  const Origin *Labelled = labelledBy(S);
  if (!Labelled || !Text.startsLine(S->Source.From->Begin))
    return Indent;
  StringRef Own = Text.indentAt(S->Source.From->Begin),
            Inner = Text.indentAt(Labelled->Begin);
  if (!Inner.consume_front(Own) || Inner.size() > Indent.size())
    return Indent;
  return Own.empty() ? "" : StringRef(Indent).drop_back(Inner.size()).str();
}

Code StatementPrinter::list(const Items &List, const std::string &Indent) {
  Code Result;
  for (const Item &Next : Language.C99 ? List : withDeclarationsFirst(List)) {
    if (!Result.text().empty())
      Result += (Next.FollowsBlankLine ? newline("") : "") +
                newline(indentOf(Next.Statement, Indent, Text));
    Result += Next.Statement       ? statement(Next.Statement, Indent)
              : Next.Comment       ? comment(*Next.Comment, Indent)
              : Next.Block.empty() ? Code(Next.Line)
                                   : block(Next.Block, Indent);
    for (const Token *Trailing : Next.Trailing)
      Result += Text.gapBefore(*Trailing).str() + comment(*Trailing, Indent);
  }
  return Result;
}

Code StatementPrinter::block(const Items &List, const std::string &Indent) {
  if (List.empty())
    return "{}";
  std::string Inner = Indent + Layout.Step;
  return "{" + newline(Inner) + list(List, Inner) + newline(Indent) + "}";
}

Code StatementPrinter::body(const Items &List, const std::string &Indent,
                            bool Braced) {
  std::string Inner = Indent + Layout.Step;
  if (!Braced)
    return newline(Inner) + list(List, Inner);
  const std::string &At =
      Layout.Brace == Style::Braces::Indented ? Inner : Indent;
  Code Start = Layout.Brace == Style::Braces::Attached ? " " : newline(At);
  // A compound statement that cannot be taken apart has its own braces.
  StmtRef Only = onlyStatement(List);
  if (Only && List[0].Trailing.empty() &&
      isWritten(Only, Origin::Kind::Compound) &&
      textOf(*Only->Source.From).starts_with("{"))
    return Start + written(Only, At);
  return Start + block(List, At);
}

Code StatementPrinter::written(const StmtRef &S, const std::string &Indent) {
  const Origin &From = *S->Source.From;
  if (!From.Exact)
    return Expressions.fail("a statement from inside a macro").Text;
  std::optional<llvm::SaveAndRestore<std::set<unsigned>>> OwnComments;
  if (matchLoop(S))
    OwnComments.emplace(Text.Claimed, std::set<unsigned>());
  const Origin *Labelled = labelledBy(S);
  Shift Move{Text.indentAt((Labelled ? *Labelled : From).Begin).str(), Indent};
  llvm::SaveAndRestore Copying(IsInCopy, true);
  std::vector<Replacement> Parts;
  for (const Splice &Part : splicesOf(S))
    Parts.push_back(replace(Part, From, Move));
  tidyDeletions(Parts);
  return Text.copy(From.Begin, From.End, Move, Parts);
}

Code StatementPrinter::test(const ExprRef &E, ArrayRef<StmtRef> Effects,
                            const std::string &Indent) {
  Expressions.Indent = Indent;
  const Origin *From = E->Source.From;
  return {Expressions.test(E, Effects).Text,
          From ? Text.lineOf(From->Begin) : 0};
}

/// A later pass may have emptied a copy of an unswitched loop.
static Branch withoutEmptyThen(const Branch &Parts, const Function &F) {
  if (!isBlank(Parts.Then) || isBlank(Parts.Else))
    return Parts;
  return {Parts.Effects, negate(Parts.Condition, F), Parts.Else, Parts.Then};
}

/// Two new tests in a row, without an `else`, read better as one.
static Branch joinGuards(Branch Outer, Type Int) {
  std::vector<StmtRef> Inside;
  flatten(Outer.Then, Inside);
  std::optional<Branch> Inner =
      Inside.size() == 1 && Inside[0]->Kind == StmtKind::If
          ? matchBranch(Inside[0])
          : std::nullopt;
  if (!Inner || !Outer.Effects.empty() || !isBlank(Outer.Else) ||
      !isBlank(Inner->Else) || !contains(Inner->Then, StmtKind::Loop))
    return Outer;
  Inner->Condition = makeOp(Op::And, Int, {Outer.Condition, Inner->Condition});
  return joinGuards(*Inner, Int);
}

Code StatementPrinter::branch(const Branch &Parts, const std::string &Indent,
                              bool NeedsBraces) {
  Code Result =
      keyword("if") + test(Parts.Condition, Parts.Effects, Indent) + ")";
  Items Then = itemsOf(Parts.Then), Else = itemsOf(Parts.Else);
  StmtRef Only = onlyStatement(Else);
  std::optional<Branch> Chained =
      Only && Else[0].Trailing.empty() ? matchBranch(Only) : std::nullopt;
  bool Braced = NeedsBraces || !isSimple(Then) ||
                !(Else.empty() || Chained || isSimple(Else));
  Result += body(Then, Indent, Braced);
  if (Else.empty())
    return Result;
  Result += (Braced && Layout.CuddlesElse ? " " : newline(Indent)) + "else";
  if (!Chained)
    return Result + body(Else, Indent, Braced);
  return Result + " " +
         (Only->Source.From ? written(Only, Indent)
                            : branch(*Chained, Indent, Braced));
}

Code StatementPrinter::declaration(const Stmt &S, bool WithValue) {
  const Variable &Declared = F.Vars[*S.Kids[0]->Var];
  std::string Type = declaratorOf(Declared);
  auto [Before, After] = StringRef(Type).split('@');
  if (Before.empty())
    return Expressions.fail("a variable without a type").Text;
  bool IsRegister =
      Declared.From && Text.Registers.contains(Declared.From->RegisterAt);
  Code Result = Code(((IsRegister ? RegisterKeyword : "") + Before).str()) +
                nameOf(Declared) + After.str();
  if (WithValue && !isBlank(S.Kids[1]))
    Result += " = " + Expressions.value(S.Kids[1]->Args[0], Use::Converted)
                          .at(Precedence::Assignment);
  return Result;
}

static bool isExpression(const StmtRef &S) {
  return isWritten(S, Origin::Kind::Expression) ||
         S->Kind == StmtKind::Assign || S->Kind == StmtKind::Store ||
         S->Kind == StmtKind::Call;
}

static bool fitsInClause(const StmtRef &S, bool MayDeclare) {
  std::vector<StmtRef> Parts;
  flatten(S, Parts);
  return llvm::all_of(Parts, isExpression) ||
         (Parts.size() == 1 && isDeclaration(Parts[0]) &&
          (MayDeclare || Parts[0]->Source.From));
}

/// Expressions joined by commas, or a declaration; without a semicolon.
Code StatementPrinter::clause(const StmtRef &S, const std::string &Indent) {
  if (!fitsInClause(S, Language.C99))
    return Expressions.fail("a statement in the head of a loop").Text;
  std::vector<StmtRef> Parts;
  flatten(S, Parts);
  Code Result;
  for (const StmtRef &Part : Parts) {
    Code Whole = statement(Part, Indent);
    StringRef Bare = Whole.text();
    Bare.consume_back(";");
    const Origin *From = Part->Source.From;
    Result += Code(Result.text().empty() ? "" : ", ") +
              Code(Bare.rtrim().str(), From ? Text.lineOf(From->Begin) : 0);
  }
  return Result;
}

/// New statements among the effects of a test stand before it, with commas.
Code StatementPrinter::loopTest(const LoopShape &Shape,
                                const std::string &Indent) {
  ArrayRef<StmtRef> Effects = Shape.TestEffects;
  ArrayRef<StmtRef> Added = Effects.take_while([&](const StmtRef &S) {
    return !hasEffectText(Shape.Condition) ||
           (S->Kind == StmtKind::Seq && !S->Source.From);
  });
  Code Before = clause(makeSeq(Added), Indent);
  return Before + (Before.text().empty() ? "" : ", ") +
         test(Shape.Condition, Effects.drop_front(Added.size()), Indent);
}

Code StatementPrinter::doLoop(const Items &Body, const Code &Test,
                              const std::string &Indent) {
  Code Result = "do" + body(Body, Indent, true);
  Result += Layout.Brace == Style::Braces::Indented ? newline(Indent) : " ";
  return Result + keyword("while") + Test + ");";
}

Code StatementPrinter::loop(LoopShape Shape, const std::string &Indent) {
  if (!isBlank(Shape.Init) &&
      (!Shape.TestsFirst || !fitsInClause(Shape.Init, Language.C99))) {
    std::vector<StmtRef> Parts;
    flatten(std::exchange(Shape.Init, nullptr), Parts);
    Parts.push_back(buildLoop(Shape));
    return block(itemsOf(makeSeq(std::move(Parts))), Indent);
  }
  llvm::SaveAndRestore OwnComments(Text.Claimed, {});
  Items Body = itemsOf(Shape.Body);
  Code Test = Shape.Condition ? loopTest(Shape, Indent) : "";
  if (!Shape.TestsFirst)
    return doLoop(Body, Shape.Condition ? Test : "1", Indent);

  Code Init = clause(Shape.Init, Indent), Step = clause(Shape.Step, Indent);
  auto Spaced = [](const Code &Part) {
    return Part.text().empty() ? Part : " " + Part;
  };
  Code Head =
      Shape.Condition && Init.text().empty() && Step.text().empty()
          ? keyword("while") + Test
          : keyword("for") + Init + ";" + Spaced(Test) + ";" + Spaced(Step);
  StmtRef Only = onlyStatement(Body);
  bool IsPlain = isSimple(Body) || (Only && matchLoop(Only));
  return Head + ")" + body(Body, Indent, !IsPlain);
}

/// The labels at the start of \p Arm as written; none if a macro hides one.
static std::vector<std::string> writtenLabels(const Origin &Arm, Source &Text) {
  std::vector<std::string> Labels;
  std::optional<unsigned> Start;
  unsigned OpenChoices = 0;
  for (const Token &T : Text.tokens(Arm.Begin, Arm.End)) {
    if (!Start && (T.Text == "case" || T.Text == "default"))
      Start = T.Begin;
    else if (!Start && T.Kind != Token::Comment)
      break;
    OpenChoices += T.Text == "?";
    if (T.Text == ":" && OpenChoices-- == 0) {
      ArrayRef<Token> Trailing = Text.trailingComments(T.end());
      for (const Token &Comment : Trailing) {
        Text.claim(Comment);
        Text.Printed.insert(Comment.Begin);
      }
      Labels.push_back(
          Text.slice(*Start, Trailing.empty() ? T.end() : Trailing.back().end())
              .str());
      Start.reset();
      OpenChoices = 0;
    }
  }
  return Labels;
}

std::vector<std::string> StatementPrinter::labelsOf(const Stmt &Switch,
                                                    size_t Arm) {
  const Case &Values = Switch.Cases[Arm];
  std::vector<std::string> Labels;
  if (const Origin *For = Switch.Kids[Arm]->Source.For)
    Labels = writtenLabels(*For, Text);
  if (Labels.size() == Values.Ranges.size() + Values.IsDefault)
    return Labels;
  Labels.clear();
  auto Spell = [&](const llvm::APInt &Value) {
    return Expressions
        .value(makeConst(Switch.Args[0]->Ty, Value), Use::Converted)
        .Text;
  };
  for (const auto &[Low, High] : Values.Ranges)
    Labels.push_back("case " + Spell(Low) +
                     (Low == High ? "" : " ... " + Spell(High)) + ":");
  if (Values.IsDefault)
    Labels.emplace_back("default:");
  return Labels;
}

/// A last `default: break;` that the author did not write.
static bool isIdleDefault(const Stmt &Switch, size_t Arm) {
  std::vector<StmtRef> Parts;
  flatten(Switch.Kids[Arm], Parts);
  return Arm > 0 && Arm + 1 == Switch.Kids.size() &&
         !slotOf(Switch.Kids[Arm]) && Switch.Cases[Arm].Ranges.empty() &&
         Parts.size() == 1 && Parts[0]->Kind == StmtKind::Exit &&
         Parts[0]->Depth == 0;
}

Code StatementPrinter::switchOn(const Stmt &Switch, const std::string &Indent) {
  Expressions.Indent = Indent;
  Code Result = keyword("switch") +
                Expressions.value(Switch.Args[0], Use::Exact).Text + ")";
  std::string Outer =
      Indent + (Layout.Brace == Style::Braces::Indented ? Layout.Step : "");
  std::string AtLabel = Outer + (Layout.IndentsCases ? Layout.Step : "");
  Result +=
      (Layout.Brace == Style::Braces::Attached ? " " : newline(Outer)) + "{";
  for (auto [Index, Arm] : llvm::enumerate(Switch.Kids)) {
    if (isIdleDefault(Switch, Index))
      continue;
    for (const std::string &Label : labelsOf(Switch, Index))
      Result += newline(AtLabel) + Label;
    Items List = itemsOf(withSource(Arm, {}));
    Result += body(List, AtLabel, List.empty() || declaresName(List));
  }
  return Result + newline(Outer) + "}";
}

Code StatementPrinter::statement(const StmtRef &S, const std::string &Indent) {
  if (S->Kind == StmtKind::Seq && S->Source.From) {
    // The step of a `for` has no semicolon of its own.
    Code Own = written(S, Indent);
    bool IsStep = isExpression(S) && !textOf(*S->Source.From).ends_with(";") &&
                  Text.codeAfter(S->Source.From->End) == ")";
    return IsStep ? Own + ";" : Own;
  }
  Expressions.Indent = Indent;
  if (std::optional<LoopShape> Shape = matchLoop(S))
    return loop(*Shape, Indent);
  if (std::optional<Branch> Parts = matchBranch(S))
    return branch(joinGuards(withoutEmptyThen(*Parts, F), F.Target.intType()),
                  Indent);
  if (ExprRef Kept = matchKeepInUse(S))
    return "(void)" +
           (Kept->Obj ? Expressions.place(Kept)
                      : Expressions.value(Kept, Use::Exact))
               .Text +
           ";";
  if (StmtRef Switch = matchSwitch(S))
    return switchOn(*Switch, Indent);
  if (isDeclaration(S))
    return declaration(*S, true) + ";";
  switch (S->Kind) {
  case StmtKind::Assign:
  case StmtKind::Store:
    return {Expressions.assignment(*S) + ";",
            S->Source.From ? Text.lineOf(S->Source.From->Begin) : 0};
  case StmtKind::Call:
    return Expressions.call(*S) + ";";
  case StmtKind::Seq:
    return block(itemsOf(S), Indent);
  case StmtKind::Block:
    return doLoop(itemsOf(S->Kids[0]), "0", Indent);
  case StmtKind::Exit:
    return "break;";
  default:
    return Expressions.fail("a new label or jump").Text;
  }
}

} // namespace loopcert::printer
