#include "tool/engine/Guards.h"

#include "semantics/cminor/Walk.h"
#include "tool/engine/Edits.h"
#include "tool/printer/Source.h"
#include "transforms/syntax/Lines.h"

#include "llvm/ADT/StringExtras.h"

using llvm::StringRef;

namespace loopcert {

namespace {

class Guarder {
public:
  Guarder(const LoweredFunction &F, const Dialect &Language)
      : Whole(*F.Where), Body(*F.Code.Body->Source.From), Language(Language),
        Text(Whole, Whole, /*KeepLines=*/false), Newline(Text.Layout.Newline) {}

  /// Edits that share a line, or have adjacent ones, get one #if.
  std::vector<TextEdit> underDirectives(llvm::ArrayRef<TextEdit> Edits,
                                        llvm::ArrayRef<Reliance> Needs) const {
    std::vector<TextEdit> Result;
    while (!Edits.empty()) {
      std::vector<std::string> Tests = testsFor(Edits.front(), Needs);
      size_t Count = 1;
      for (; Count < Edits.size(); ++Count) {
        unsigned Gap = endOf(Edits[Count - 1]), Next = Edits[Count].Offset;
        if (Tests.empty() || testsFor(Edits[Count], Needs) != Tests ||
            Text.lineEndsIn(Gap, Next) > 1)
          break;
      }
      unsigned Low = Result.empty() ? Whole.Begin + 1 : endOf(Result.back());
      unsigned High =
          Count < Edits.size() ? Edits[Count].Offset : Whole.End - 1;
      Result.push_back(
          Tests.empty() ? Edits.front()
                        : wrap(wholeLines(Edits.take_front(Count), Low, High),
                               llvm::join(Tests, " && ")));
      Edits = Edits.drop_front(Count);
    }
    return Result;
  }

  /// It is a declaration, so that it may follow one in any dialect.
  TextEdit assertion(unsigned After, const std::string &Test,
                     unsigned Number) const {
    unsigned At = After ? After : Body.Begin + 1;
    std::string Indent = Text.indentAt(At - 1).str();
    if (!After)
      Indent = Text.startsLine(Text.after(At).Begin)
                   ? Text.indentAt(Text.after(At).Begin).str()
                   : Indent + Text.Layout.Step;
    StringRef Why = "a loop was rewritten for this";
    // A long test leaves no room for the message on its line.
    std::string Gap =
        Test.size() > 24 ? Newline + Indent + Text.Layout.Step : " ";
    std::string Line =
        Language.HasStaticAssert
            ? ("_Static_assert(" + Test + "," + Gap + "\"" + Why + "\");").str()
            : ("enum { " + unusedName(Number) + " = 1 / (" + Test + ") }; /* " +
               Why + " */")
                  .str();
    return {At, "", Newline + Indent + Line};
  }

private:
  std::string unusedName(unsigned Number) const {
    std::string Name = "still_holds_" + std::to_string(Number);
    while (Language.IsTaken && Language.IsTaken(Name))
      Name += "_";
    return Name;
  }

  static std::vector<std::string> testsFor(const TextEdit &Edit,
                                           llvm::ArrayRef<Reliance> Needs) {
    std::vector<std::string> Tests;
    for (const Reliance &Part : Needs)
      if (Edit.Offset < Part.End &&
          Part.Begin < std::max<size_t>(endOf(Edit), Edit.Offset + 1))
        for (const Pin *Needed : Part.Pins)
          if (!llvm::is_contained(Tests, Needed->Condition))
            Tests.push_back(Needed->Condition);
    return Tests;
  }

  /// Not within a comment, a literal or a continued line.
  bool mayHoldDirective(unsigned LineStart) const {
    llvm::ArrayRef<Token> Before = Text.tokens(Whole.Begin, LineStart);
    return Before.back().end() <= LineStart && Before.back().Text != "\\";
  }

  /// One edit for all, of whole lines if those lie from \p Low to \p High.
  TextEdit wholeLines(llvm::ArrayRef<TextEdit> Edits, unsigned Low,
                      unsigned High) const {
    unsigned Begin = Edits.front().Offset, End = endOf(Edits.back());
    if (unsigned Start = Text.lineStart(Begin);
        Start >= Low && mayHoldDirective(Start))
      Begin = Start;
    if (unsigned Next = Text.nextLine(End);
        Text.lineStart(End) != End && Next <= High && mayHoldDirective(Next))
      End = Next;
    std::vector<TextEdit> Local = Edits;
    for (TextEdit &Edit : Local)
      Edit.Offset -= Begin;
    StringRef Old = Text.slice(Begin, End);
    std::string Edited = llvm::cantFail(applyEdits(Old, Local));
    // A deletion starts at the end of the line before.
    StringRef New = Edited, First = firstLine(Old);
    if (First.size() < Old.size() && mayHoldDirective(Begin + First.size()) &&
        New.consume_front(First))
      return {unsigned(Begin + First.size()), Old.substr(First.size()).str(),
              New.str()};
    return {Begin, Old.str(), Edited};
  }

  TextEdit wrap(TextEdit Edit, const std::string &Test) const {
    auto Lines = [&](const std::string &Code) {
      return Code.empty() || isLineEnd(Code.back()) ? Code : Code + Newline;
    };
    Edit.New = (Text.lineStart(Edit.Offset) == Edit.Offset ? "" : Newline) +
               "#if " + Test + " " + GuardComment.str() + Newline +
               Lines(Edit.New) + "#else" + Newline + Lines(Edit.Old) +
               "#endif" + Newline;
    return Edit;
  }

  const Origin &Whole, &Body;
  const Dialect &Language;
  printer::Source Text;
  std::string Newline;
};

} // namespace

/// The printer spells a number as an enumerator if the loop's bound is one.
static std::vector<Pin> pinsOfNewNames(const Function &Rewritten,
                                       llvm::ArrayRef<TextEdit> Edits,
                                       const Dialect &Language) {
  std::set<int64_t> Numbers;
  forEachExpr(Rewritten.Body, [&](const ExprRef &E) {
    if (E->Kind == Op::Const && E->Source.For && !E->Source.From)
      Numbers.insert(E->Value.getLimitedValue(INT64_MAX));
  });
  std::vector<Pin> Found;
  for (const TextEdit &Edit : Edits) {
    SourceFile New{.Text = Edit.New};
    std::set<StringRef> Names;
    for (const Token &Next : tokensOf(New, 0, New.Text.size()))
      if (Next.Kind == Token::Word && Language.EnumeratorBeside)
        Names.insert(Next.Text);
    SourceFile Old{.Text = Edit.Old};
    for (const Token &Next : tokensOf(Old, 0, Old.Text.size()))
      Names.erase(Next.Text);
    for (StringRef Name : Names)
      for (int64_t Value : Numbers)
        if (Language.EnumeratorBeside(Name, Value) == Name)
          Found.push_back(
              {.Condition = (Name + " == " + llvm::Twine(Value)).str()});
  }
  return Found;
}

llvm::Expected<std::vector<TextEdit>> guardEdits(const LoweredFunction &F,
                                                 const Function &Rewritten,
                                                 std::vector<TextEdit> Edits,
                                                 llvm::ArrayRef<Reliance> Needs,
                                                 const Dialect &Language) {
  std::vector<Pin> Spelled = pinsOfNewNames(Rewritten, Edits, Language);
  if (Needs.empty() && Spelled.empty())
    return Edits;
  std::vector<Reliance> Tested;
  // By Pin::After.
  std::map<unsigned, std::set<std::string>> Asserted;
  for (const Pin &Name : Spelled)
    Asserted[0].insert(Name.Condition);
  for (Reliance Part : Needs) {
    for (const Pin *Needed : Part.Pins)
      if (!Needed->IsTestable)
        return llvm::createStringError(
            "it relies on the value of `" + Needed->Condition +
            "`, and no test could tell when that macro is edited");
    std::erase_if(Part.Pins, [&](const Pin *Needed) {
      if (!Needed->FitsDirective)
        Asserted[Needed->After].insert(Needed->Condition);
      return !Needed->FitsDirective;
    });
    Tested.push_back(std::move(Part));
  }
  Guarder Writer(F, Language);
  Edits = Writer.underDirectives(Edits, Tested);
  unsigned Number = 0;
  for (const auto &[After, Tests] : Asserted) {
    TextEdit Added =
        Writer.assertion(After, llvm::join(Tests, " && "), ++Number);
    Edits.insert(
        std::ranges::lower_bound(Edits, Added.Offset, {}, &TextEdit::Offset),
        std::move(Added));
  }
  return Edits;
}

} // namespace loopcert
