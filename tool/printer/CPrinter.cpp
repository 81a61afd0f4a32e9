#include "tool/printer/CPrinter.h"

#include "semantics/cminor/Walk.h"
#include "tool/printer/LostUses.h"
#include "tool/printer/Statements.h"
#include "transforms/syntax/ControlFlow.h"
#include "transforms/syntax/LoopNote.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

using namespace printer;

/// \p Text, widened to all that \p Rewritten copies.
static Origin withCallees(Origin Text, const Function &Rewritten) {
  auto Cover = [&](const auto &Node) {
    if (const Origin *From = Node->Source.From;
        From && From->Exact && From->File == Text.File) {
      Text.Begin = std::min(Text.Begin, From->Begin);
      Text.End = std::max(Text.End, From->End);
    }
  };
  forEachStmt(Rewritten.Body, Cover);
  forEachExpr(Rewritten.Body, Cover);
  return Text;
}

static bool holdsSealedLoop(const StmtRef &S) {
  return (S->Note && S->Note->Sealed) || llvm::any_of(S->Kids, holdsSealedLoop);
}

/// The comment covers one statement, so several with loops need braces.
static void seal(Items &List) {
  auto HoldsLoop = [](const Item &Next) {
    return Next.Statement && contains(Next.Statement, StmtKind::Loop);
  };
  Item Comment{.Line = SealComment.str()};
  if (llvm::count_if(List, HoldsLoop) == 1)
    List.insert(llvm::find_if(List, HoldsLoop), Comment);
  else
    List = {Comment, {.Block = List}};
}

namespace {
class FunctionPrinter {
public:
  FunctionPrinter(const LoweredFunction &Original, const Function &Rewritten,
                  const Dialect &Language, const PrintOptions &Options)
      : F(Rewritten), Options(Options),
        Text(*Original.Where, withCallees(*Original.Where, Rewritten),
             Options.KeepLines),
        Numbers(Original.Code, Language),
        Statements(Rewritten, Language, Text, Numbers),
        Lost(Original.Code, Rewritten, Language) {}

  llvm::Expected<std::vector<TextEdit>> run() {
    for (const StmtRef &Loop : loopsOf(F.Body))
      for (VarId Var : noteOf(*Loop).Registers)
        Text.Registers.insert(F.Vars[Var].From->RegisterAt);
    std::vector<Replacement> Parts;
    for (Splice &Part : splicesOf(F.Body)) {
      Origin Whole = withLastComment(Part);
      Part.For = &Whole;
      Parts.push_back(replace(Part));
    }
    if (!Statements.failure().empty())
      return llvm::createStringError("cannot print " + Statements.failure());
    Statements.tidyDeletions(Parts);
    std::vector<TextEdit> Edits;
    // A loop counts as rewritten only with an edit, even if its declarations
    // are all that changes.
    for (const Replacement &Part : Parts)
      if (TextEdit Edit = toEdit(Part);
          Edit.Old != Edit.New || !Text.Registers.empty())
        Edits.push_back(std::move(Edit));
    for (unsigned At : Text.Registers)
      if (llvm::none_of(Parts, [&](const Replacement &Part) {
            return Part.Begin <= At && At < Part.End;
          }))
        Edits.push_back({At, "", RegisterKeyword.str()});
    std::ranges::sort(Edits, {}, &TextEdit::Offset);
    return Edits;
  }

private:
  /// A comment after a loop's body that has no braces belongs to that body, and
  /// so to its first copy.
  Origin withLastComment(const Splice &Part) const {
    Origin Whole = *Part.For;
    bool IsLoop =
        Whole.What == Origin::Kind::For || Whole.What == Origin::Kind::While;
    llvm::ArrayRef<Token> Comments = Text.trailingComments(Whole.End);
    if (IsLoop && Part.Where == Splice::Slot::List && !Comments.empty() &&
        textOf(Whole).ends_with(";") && Text.endsLine(Comments.back().end()) &&
        !contains(Part.Statement, StmtKind::Loop))
      Whole.End = Comments.back().end();
    return Whole;
  }

  /// No comment is lost: one whose code is gone moves to the top of the edit.
  Replacement replace(const Splice &Part) {
    std::vector<std::string> Uses = keepInUse(Part);
    Items Orphans;
    auto Finish = [&](const Splice &, Items &List) {
      if (!Options.KeepLines && holdsSealedLoop(Part.Statement))
        seal(List);
      for (const std::string &Use : llvm::reverse(Uses))
        List.insert(declaresName(List) ? List.end() : List.begin(),
                    {.Line = Use});
      List.insert(List.begin(), Orphans.begin(), Orphans.end());
    };
    auto Print = [&] {
      Text.Claimed.clear();
      return Statements.replace(Part, *F.Body->Source.From, {}, Finish);
    };
    Replacement Result = Print();
    for (const Token &T : Text.tokens(Part.For->Begin, Part.For->End))
      if (T.Kind == Token::Comment && !Text.Printed.contains(T.Begin) &&
          !marksFallthrough(T))
        Orphans.push_back({.Comment = &T});
    return Orphans.empty() ? Result : Print();
  }

  /// `(void)x;` for each variable that would now be reported as unused.
  std::vector<std::string> keepInUse(const Splice &Part) {
    std::vector<std::string> Uses;
    if (!Part.Statement || Part.Where == Splice::Slot::Clause ||
        Part.For->What == Origin::Kind::Declarator ||
        Part.For->What == Origin::Kind::Declaration)
      return Uses;
    for (const std::string &Name : Lost.takeNamesIn(*Part.For))
      Uses.push_back("(void)" + Name + ";");
    return Uses;
  }

  TextEdit toEdit(const Replacement &Part) const {
    std::string New = Part.New.text();
    if (Options.KeepLines)
      New = Part.New.withLineDirectives(
          Text.lineOf(Part.Begin), Text.lineOf(Part.End),
          Text.endsLine(Part.End), Text.Layout.Newline);
    llvm::StringRef Before = Text.slice(0, Part.Begin);
    llvm::StringRef After = Text.slice(Part.End, Part.End + 1);
    if (wouldMerge(New.empty() ? Before : New, After))
      New += ' ';
    if (wouldMerge(Before, New))
      New.insert(0, " ");
    return {Part.Begin, Text.slice(Part.Begin, Part.End).str(), New};
  }

  const Function &F;
  const PrintOptions &Options;
  Source Text;
  Notation Numbers;
  StatementPrinter Statements;
  LostUses Lost;
};
} // namespace

llvm::Expected<std::vector<TextEdit>>
printEdits(const LoweredFunction &Original, const Function &Rewritten,
           const Dialect &Language, const PrintOptions &Options) {
  return FunctionPrinter(Original, Rewritten, Language, Options).run();
}

} // namespace loopcert
