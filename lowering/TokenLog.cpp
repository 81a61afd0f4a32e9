#include "lowering/TokenLog.h"

#include "lowering/PreprocessorLog.h"
#include "lowering/tables/Macros.h"

#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Preprocessor.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Regex.h"

using clang::MacroDefinition;
using clang::Token;
using llvm::StringRef;

namespace loopcert::lowering {

std::optional<size_t> TokenLog::indexOf(SourceLocation Place) const {
  for (size_t Index = Words.size(); Index-- > 0;)
    if (Words[Index].Place == Place)
      return Index;
  return std::nullopt;
}

/// The line that starts at \p Start, with its continuations.
static std::string logicalLine(const char *Start) {
  std::string Line;
  for (const char *At = Start; *At && *At != '\n' && *At != '\r'; ++At) {
    if (*At == '\\' && (At[1] == '\n' || At[1] == '\r'))
      At += At[1] == '\r' && At[2] == '\n' ? 2 : 1;
    else
      Line += *At;
  }
  return Line;
}

static llvm::SmallVector<StringRef> namesIn(StringRef Text) {
  auto IsPart = [](char C) { return llvm::isAlnum(C) || C == '_'; };
  llvm::SmallVector<StringRef> Names;
  while (!(Text = Text.drop_until(IsPart)).empty()) {
    Names.push_back(Text.take_while(IsPart));
    Text = Text.drop_front(Names.back().size());
  }
  return Names;
}

/// Clang calls itself GCC 4.2, and every GCC in use is later.
static std::string withoutAgreedTests(std::string Condition) {
  static const llvm::Regex Agreed(
      "(def|defined)[ \t(]+__GNUC__|__GNUC__[ \t)]*(>= *[0-4]|> *[0-3]|"
      "< *[0-4]|(<=|==) *[0-3])([^0-9]|$)");
  while (Agreed.match(Condition))
    Condition = Agreed.sub(" ", Condition);
  return Condition;
}

namespace {

class TokenRecorder : public clang::PPCallbacks {
public:
  TokenRecorder(clang::Preprocessor &PP, CompilerFamily Family,
                bool SingleConfig, TokenLog &Log)
      : PP(PP), Sources(PP.getSourceManager()), Family(Family),
        SingleConfig(SingleConfig), Log(Log) {}

  void token(const Token &Next) {
    if (Next.isAnnotation() || Next.is(clang::tok::eof))
      return;
    SourceLocation Place = Next.getLocation();
    Word Seen{"", nullptr, Place, Next.getKind()};
    if (Next.isLiteral())
      Seen.Text = {Next.getLiteralData(), Next.getLength()};
    else if (const clang::IdentifierInfo *Name = Next.getIdentifierInfo())
      Seen.Text = Name->getName();
    else if (const char *Sign = clang::tok::getPunctuatorSpelling(Seen.Kind))
      Seen.Text = Sign;
    if (Next.is(clang::tok::identifier))
      Seen.Name = Next.getIdentifierInfo();
    if (Next.is(clang::tok::string_literal))
      noteBuildString(Seen);

    if (Place.isMacroID() && !DoubtfulUses.empty())
      if (auto Use = DoubtfulUses.find(Sources.getExpansionLoc(Place));
          Use != DoubtfulUses.end())
        doubt(Use->second);
    if (inDisputedBranch())
      doubtBranch();
    if (PacksByMacro &&
        Next.isOneOf(clang::tok::kw_struct, clang::tok::kw_union))
      doubt("a macro in `#pragma pack`, which not every compiler expands");
    Log.Words.push_back(Seen);
  }

  void MacroExpands(const Token &NameToken, const MacroDefinition &Definition,
                    SourceRange Range, const clang::MacroArgs *) override {
    StringRef Name = NameToken.getIdentifierInfo()->getName();
    if (PP.isParsingIfOrElifDirective()) {
      // The text of the line shows those that are written there.
      if (NameToken.getLocation().isMacroID() && isDisputed(Name))
        ReachedByMacro = Name;
    } else if (describesBuild(Name)) {
      BuildMacros[NameToken.getLocation()] = Name;
    } else if (SingleConfig && DisputedNames.contains(Name)) {
      doubtUse(Range, "`" + Name.str() +
                          "`, which an #if defines by the compiler that reads "
                          "it");
    } else if (Family != CompilerFamily::Clang &&
               isClangsOwn(Name, *Definition.getMacroInfo())) {
      doubtUse(Range, "`" + Name.str() +
                          "`, which another compiler may define otherwise");
    }
  }

  void MacroDefined(const Token &Name, const clang::MacroDirective *) override {
    noteDefinition(Name.getIdentifierInfo()->getName());
  }
  void MacroUndefined(const Token &Name, const MacroDefinition &,
                      const clang::MacroDirective *) override {
    noteDefinition(Name.getIdentifierInfo()->getName());
  }

  void If(SourceLocation Place, SourceRange, ConditionValueKind) override {
    open(Place);
  }
  void Ifdef(SourceLocation Place, const Token &,
             const MacroDefinition &) override {
    open(Place);
  }
  void Ifndef(SourceLocation Place, const Token &,
              const MacroDefinition &) override {
    open(Place);
  }
  void Elif(SourceLocation Place, SourceRange, ConditionValueKind Value,
            SourceLocation) override {
    if (Value != CVK_NotEvaluated)
      test(Place);
  }
  using PPCallbacks::Elifdef;
  void Elifdef(SourceLocation Place, const Token &,
               const MacroDefinition &) override {
    test(Place);
  }
  using PPCallbacks::Elifndef;
  void Elifndef(SourceLocation Place, const Token &,
                const MacroDefinition &) override {
    test(Place);
  }
  void Endif(SourceLocation Place, SourceLocation) override {
    if (Conditionals.empty())
      return;
    if (inDisputedBranch())
      DisputedEnd = Place;
    Conditionals.pop_back();
  }

  void SourceRangeSkipped(SourceRange Range, SourceLocation End) override {
    if (!inDisputedBranch() && End != DisputedEnd)
      return;
    scanText(
        Sources, PP.getLangOpts(), Range,
        [&](const Directive &Line) {
          if (Line.Keyword == "define" || Line.Keyword == "undef")
            DisputedNames.insert(Line.Operand);
        },
        [&](StringRef) { doubtBranch(); });
  }

  void PragmaDirective(SourceLocation Place,
                       clang::PragmaIntroducerKind) override {
    // For _Pragma too, the lexer stands at the start of the pragma's text.
    auto *Lexer = static_cast<clang::Lexer *>(PP.getCurrentLexer());
    std::string Text =
        Lexer ? logicalLine(Lexer->getBufferLocation()) : "__pragma";
    llvm::SmallVector<StringRef> Names = namesIn(Text);
    if (!Names.empty() && Names[0] == "pack")
      PacksByMacro = Family != CompilerFamily::Clang &&
                     llvm::any_of(Names, [&](StringRef Name) {
                       return PP.isMacroDefined(Name);
                     });
    Log.Pragmas.push_back(
        {StringRef(Text).trim().str(), Log.Words.size(),
         Sources.isInSystemHeader(Sources.getExpansionLoc(Place))});
  }

private:
  void doubt(const std::string &Reason) {
    size_t Next = Log.Words.size();
    if (Log.Doubts.empty() || Log.Doubts.back().At != Next)
      Log.Doubts.push_back({Next, Reason});
  }
  void doubtBranch() { doubt("text under an #if that tests the compiler"); }
  void doubtUse(SourceRange Use, const std::string &Reason) {
    DoubtfulUses.try_emplace(Sources.getExpansionLoc(Use.getBegin()), Reason);
    // It may expand to nothing.
    doubt(Reason);
  }

  /// The name stands for the string, which differs between two builds.
  void noteBuildString(Word &String) {
    SourceLocation Place = String.Place;
    while (Sources.isMacroArgExpansion(Place))
      Place = Sources.getImmediateSpellingLoc(Place);
    if (!Place.isMacroID())
      return;
    auto Macro =
        BuildMacros.find(Sources.getImmediateExpansionRange(Place).getBegin());
    if (Macro == BuildMacros.end())
      return;
    String.Text = Macro->second;
    Log.BuildStrings.insert(String.Place);
  }

  bool isClangsOwn(StringRef Name, const clang::MacroInfo &Macro) const {
    SourceLocation Definition = Macro.getDefinitionLoc();
    if (Macro.isBuiltinMacro())
      return !hasAgreedValue(Name);
    if (Name.starts_with("__"))
      return Sources.isWrittenInBuiltinFile(Definition) &&
             !hasAgreedValue(Name);
    // Clang's own <stdint.h> makes the fast types as narrow as it can.
    return Name.contains("INT_FAST") &&
           Sources.getFilename(Definition).contains("/clang/");
  }

  bool isDisputed(StringRef Name) const {
    return tellsCompilersApart(Name, Family) || DisputedNames.contains(Name);
  }
  bool inDisputedBranch() const {
    return SingleConfig && !Conditionals.empty() && Conditionals.back();
  }
  void noteDefinition(StringRef Name) {
    if (inDisputedBranch())
      DisputedNames.insert(Name);
  }

  void open(SourceLocation Place) {
    Conditionals.push_back(!Conditionals.empty() && Conditionals.back());
    test(Place);
  }

  void test(SourceLocation Keyword) {
    StringRef Reached = std::exchange(ReachedByMacro, {});
    if (Conditionals.empty() || Sources.isInSystemHeader(Keyword))
      return;
    std::string Line = logicalLine(Sources.getCharacterData(Keyword));
    if (isGnuCompatible(Family))
      Line = withoutAgreedTests(Line);
    if (!Reached.empty() || llvm::any_of(namesIn(Line), [&](StringRef Name) {
          return isDisputed(Name);
        }))
      Conditionals.back() = Log.TestsCompiler = true;
  }

  clang::Preprocessor &PP;
  const clang::SourceManager &Sources;
  CompilerFamily Family;
  bool SingleConfig;
  TokenLog &Log;

  /// For each open #if, whether it or one around it tests the compiler.
  std::vector<bool> Conditionals;
  SourceLocation DisputedEnd;
  /// The macros that some branch of such an #if defines.
  llvm::StringSet<> DisputedNames;
  StringRef ReachedByMacro;
  /// By the place of the outermost macro use.
  llvm::DenseMap<SourceLocation, std::string> DoubtfulUses;
  llvm::DenseMap<SourceLocation, StringRef> BuildMacros;
  bool PacksByMacro = false;
};

} // namespace

std::function<void(const Token &)> recordTokens(clang::Preprocessor &PP,
                                                CompilerFamily Family,
                                                bool SingleConfig,
                                                TokenLog &Log) {
  auto Callbacks =
      std::make_unique<TokenRecorder>(PP, Family, SingleConfig, Log);
  auto Watch = [Self = Callbacks.get()](const Token &Next) {
    Self->token(Next);
  };
  PP.addPPCallbacks(std::move(Callbacks));
  return Watch;
}

} // namespace loopcert::lowering
