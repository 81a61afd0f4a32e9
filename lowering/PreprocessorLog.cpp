#include "lowering/PreprocessorLog.h"

#include "lowering/Frontend.h"
#include "lowering/VariantRecorder.h"

#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Preprocessor.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringExtras.h"

using clang::MacroDefinition;
using clang::MacroInfo;
using clang::Token;
using llvm::StringRef;

namespace loopcert::lowering {

static unsigned groupAt(const PreprocessorLog &Log, SourceLocation InFile) {
  auto After = Log.GroupFrom.upper_bound(InFile);
  return After == Log.GroupFrom.begin() ? 0 : std::prev(After)->second;
}

bool PreprocessorLog::alwaysReaches(SourceLocation Definition,
                                    SourceLocation Use) const {
  unsigned Outer = groupAt(*this, Definition), Inner = groupAt(*this, Use);
  while (Groups[Outer].IsIncludeGuard)
    Outer = Groups[Outer].Parent;
  while (Inner > Outer)
    Inner = Groups[Inner].Parent;
  return Inner == Outer;
}

bool PreprocessorLog::hasConditional(SourceRange InFile) const {
  auto Branch = GroupFrom.upper_bound(InFile.getBegin());
  return Branch != GroupFrom.end() && Branch->first <= InFile.getEnd();
}

bool PreprocessorLog::varies(SourceRange InFile) const {
  auto Use = ConfiguredUses.lower_bound(InFile.getBegin());
  return hasConditional(InFile) || holdsAny(Others.Altered, InFile) ||
         (Use != ConfiguredUses.end() && Use->first <= InFile.getEnd());
}

bool PreprocessorLog::isQuoted(SourceLocation InFile) const {
  auto After = Quoting.lower_bound(InFile);
  return After != Quoting.begin() && InFile <= std::prev(After)->second;
}

void scanText(const clang::SourceManager &Sources,
              const clang::LangOptions &Language, SourceRange InFile,
              llvm::function_ref<void(const Directive &)> OnDirective,
              llvm::function_ref<void(StringRef)> OnToken) {
  auto [File, Offset] = Sources.getDecomposedLoc(InFile.getBegin());
  StringRef Text = Sources.getBufferData(File);
  clang::Lexer Lexer(Sources.getLocForStartOfFile(File), Language, Text.begin(),
                     Text.begin() + Offset, Text.end());
  Token Next;
  auto Take = [&] {
    StringRef Spelling(Sources.getCharacterData(Next.getLocation()),
                       Next.getLength());
    Lexer.LexFromRawLexer(Next);
    return Spelling;
  };
  Lexer.LexFromRawLexer(Next);
  while (Next.isNot(clang::tok::eof) && Next.getLocation() < InFile.getEnd()) {
    if (Next.isNot(clang::tok::hash) || !Next.isAtStartOfLine()) {
      OnToken(Take());
      continue;
    }
    Directive Line{.Hash = Next.getLocation()};
    Take();
    while (Next.isNot(clang::tok::eof) && !Next.isAtStartOfLine()) {
      StringRef Word = Take();
      if (!Line.Keyword.empty())
        Line.Words.push_back(Word);
      if (Line.Keyword.empty())
        Line.Keyword = Word;
      else if (Line.Operand.empty())
        Line.Text = Line.Operand = Word;
      else
        Line.Text = {Line.Operand.begin(),
                     size_t(Word.end() - Line.Operand.begin())};
    }
    OnDirective(Line);
  }
}

/// Whether a pragma may say something about the statement after it.
static bool governsStatement(StringRef Pragma) {
  for (StringRef Start :
       {"scop", "endscop", "GCC diagnostic", "clang diagnostic", "message",
        "warning", "region", "endregion", "mark", "STDC"})
    if (Pragma.starts_with(Start))
      return false;
  return true;
}

static bool usesAnArgument(const MacroInfo &Macro) {
  return llvm::any_of(Macro.tokens(), [&](const Token &Word) {
    return Word.getIdentifierInfo() &&
           Macro.getParameterNum(Word.getIdentifierInfo()) >= 0;
  });
}

static bool quotesArguments(const MacroInfo &Macro) {
  return Macro.isFunctionLike() &&
         llvm::any_of(Macro.tokens(), [](const Token &Word) {
           return Word.isOneOf(clang::tok::hash, clang::tok::hashhash);
         });
}

namespace {

/// Finds the names in unparsed text that `&`, or a macro with one, applies to.
class AddressFinder {
public:
  AddressFinder(const llvm::StringSet<> &Macros, SourceLocation Start,
                PreprocessorLog &Log)
      : Macros(Macros), Start(Start), Log(Log) {}

  void operator()(StringRef Word) {
    if (Word == "(") {
      Depth += Depth > 0 || Macros.contains(Previous);
      return;
    }
    Depth -= Depth > 0 && Word == ")";
    if (Depth > 0 || Previous == "&")
      Log.HiddenAddresses.emplace(Start, Word);
    // After a name or a number, `&` is the binary operator.
    bool IsBinary =
        Word == "&" && llvm::isAlnum(Previous.back()) && Previous != "return";
    Previous = IsBinary ? "|" : Word;
  }

private:
  const llvm::StringSet<> &Macros;
  SourceLocation Start;
  PreprocessorLog &Log;
  StringRef Previous = ";";
  /// Of parentheses, within the use of such a macro.
  unsigned Depth = 0;
};

class Recorder : public clang::PPCallbacks {
public:
  Recorder(clang::Preprocessor &PP, bool SingleConfig, PreprocessorLog &Log)
      : PP(PP), Sources(PP.getSourceManager()), Language(PP.getLangOpts()),
        SingleConfig(SingleConfig), Log(Log), Others(PP, Log) {}

  void token(const Token &Next) {
    if (Next.isAnnotation())
      return;
    SourceLocation Place = Next.getLocation();
    if (!Pending.What.empty())
      Log.Prefixes[Place] = std::exchange(Pending, {});
    if (!PendingConstruct.Words.empty()) {
      Log.ParallelStatements.insert(Sources.getExpansionLoc(Place));
      Log.Constructs[Place] = std::exchange(PendingConstruct, {});
    }
    if (!SingleConfig)
      Others.token(Next);
    if (Next.is(clang::tok::semi))
      Log.Semicolons[Previous] = Place;
    Previous = Place;
    followExpansion(Place);
  }

  void FileChanged(SourceLocation Place, FileChangeReason Reason,
                   clang::SrcMgr::CharacteristicKind,
                   clang::FileID Left) override {
    if (Reason == ExitFile && ChosenFiles.contains(Left))
      Group = Log.Groups[Group].Parent;
    if (Reason != EnterFile)
      return;
    clang::FileID File = Sources.getFileID(Place);
    // With `#include CONFIG_FILE`, another build reads another file.
    if (Sources.getIncludeLoc(File).isValid() &&
        !Sources.isInSystemHeader(Place) &&
        Log.ConfiguredUses.contains(
            Sources.getExpansionLoc(Sources.getIncludeLoc(File)))) {
      ChosenFiles.insert(File);
      enterGroup(Place);
    }
    Log.Files.push_back(File);
    Log.GroupFrom[Sources.getLocForStartOfFile(File)] = Group;
  }

  void If(SourceLocation Place, SourceRange Condition,
          ConditionValueKind) override {
    enterGroup(Place);
    StringRef Text = lineAt(Sources.getExpansionLoc(Condition.getBegin()));
    if (Text.ends_with(GuardComment) && !Sources.isInSystemHeader(Place))
      Log.Groups[Group].IsIncludeGuard = Log.Groups[Group].IsOurGuard = true;
    if (Text.consume_front("!") && Text.ltrim().starts_with("defined"))
      GuardName = Text.ltrim().drop_front(strlen("defined")).trim(" \t()");
  }
  void Defined(const Token &Name, const MacroDefinition &Definition,
               SourceRange) override {
    Others.tested(Name, bool(Definition));
  }
  void Ifdef(SourceLocation Place, const Token &Name,
             const MacroDefinition &Definition) override {
    Others.tested(Name, bool(Definition));
    enterGroup(Place);
  }
  void Ifndef(SourceLocation Place, const Token &Name,
              const MacroDefinition &Definition) override {
    Others.tested(Name, bool(Definition));
    enterGroup(Place);
    GuardName = Name.getIdentifierInfo()->getName();
  }
  void Elif(SourceLocation Place, SourceRange, ConditionValueKind,
            SourceLocation) override {
    nextGroup(Place);
  }
  using PPCallbacks::Elifdef;
  void Elifdef(SourceLocation Place, const Token &,
               const MacroDefinition &) override {
    nextGroup(Place);
  }
  using PPCallbacks::Elifndef;
  void Elifndef(SourceLocation Place, const Token &,
                const MacroDefinition &) override {
    nextGroup(Place);
  }
  void Else(SourceLocation Place, SourceLocation) override {
    if (!Sources.isInSystemHeader(Place))
      Log.Groups[Group].IsIncludeGuard = Log.Groups[Group].IsOurGuard;
    nextGroup(Place);
  }
  void Endif(SourceLocation Place, SourceLocation) override {
    GuardName = {};
    if (!Sources.isInSystemHeader(Place))
      Log.GroupFrom[Place] = Group = Log.Groups[Group].Parent;
  }

  void MacroDefined(const Token &NameToken,
                    const clang::MacroDirective *Definition) override {
    StringRef Name = NameToken.getIdentifierInfo()->getName();
    Overridable.erase(Name);
    Others.defined(NameToken);
    if (llvm::any_of(Definition->getMacroInfo()->tokens(),
                     [&](const Token &Word) {
                       return Word.is(clang::tok::amp) ||
                              (Word.is(clang::tok::identifier) &&
                               AddressMacros.contains(
                                   Word.getIdentifierInfo()->getName()));
                     }))
      AddressMacros.insert(Name);
    if (std::exchange(GuardName, {}) == Name &&
        looksLikeGuard(*Definition->getMacroInfo())) {
      Log.Groups[Group].IsIncludeGuard = true;
      Overridable.insert(Name);
    }
  }

  void MacroUndefined(const Token &Name, const MacroDefinition &Definition,
                      const clang::MacroDirective *) override {
    if (!SingleConfig)
      Others.undefined(Name, Definition.getMacroInfo());
  }

  void MacroExpands(const Token &NameToken, const MacroDefinition &Definition,
                    SourceRange Range, const clang::MacroArgs *) override {
    SourceRange Written = Sources.getExpansionRange(Range).getAsRange();
    if (PP.isParsingIfOrElifDirective() ||
        Sources.isInSystemHeader(Written.getBegin()))
      return;
    StringRef Name = NameToken.getIdentifierInfo()->getName();
    const MacroInfo &Macro = *Definition.getMacroInfo();
    if (Name == "__COUNTER__")
      Log.Counters.insert(Written.getBegin());
    if (quotesArguments(Macro) && !Log.isQuoted(Written.getBegin()))
      Log.Quoting[Written.getBegin()] = Written.getEnd();
    if (Name == "__LINE__" || Name == "__COUNTER__")
      Log.Others.Positions.insert(Written.getBegin());
    if (configuredSource(Range.getBegin()))
      return;
    if (SingleConfig || !isConfigured(Name, Macro, Written)) {
      if (isInUsersFile(Sources, Macro.getDefinitionLoc()))
        Log.PlainUses[Range.getBegin()] = Name;
      return;
    }
    auto Use =
        Log.ConfiguredUses.insert({Written.getBegin(),
                                   {Name.str(), Macro.isFunctionLike(), 0,
                                    Others.expands(Name, Macro, Written)}});
    UseByName[Range.getBegin()] = &Use->second;
    findAddresses(Written);
    // It may be empty here and a pragma in another build.
    Pending.What = ("the macro " + Name + ", which another build may define " +
                    "otherwise (--single-config lifts this),")
                       .str();
  }

  void PragmaDirective(SourceLocation Place,
                       clang::PragmaIntroducerKind) override {
    SourceLocation Written = Sources.getExpansionLoc(Place);
    if (Sources.isInSystemHeader(Written))
      return;
    StringRef Text = lineAt(Sources.getSpellingLoc(Place));
    bool IsOperator = !Text.starts_with("#");
    Text =
        Text.substr(Text.find("ragma")).substr(strlen("ragma")).ltrim(" \t(\"");
    Log.Pragmas[Written] = IsOperator ? Text.split('"').first : Text;
    notePragma(Text);
    std::vector<StringRef> Words = restOfDirective();
    noteConstruct(Words);
    if (!SingleConfig && !Log.alwaysReaches(Written, {}))
      Others.conditionalPragma(Words);
  }

  void SourceRangeSkipped(SourceRange Range, SourceLocation) override {
    if (Sources.isInSystemHeader(Range.getBegin()))
      return;
    scanText(
        Sources, Language, Range,
        [&](const Directive &Line) { noteHidden(Line); },
        [&](StringRef Word) { Log.HiddenNames.insert(Word); });
    if (SingleConfig || followsOurGuard(Range.getBegin()))
      return;
    findAddresses(Range);
    if (Others.skipped(Range, Overridable))
      Pending.What = "an unfinished statement that an #if hides "
                     "(--single-config lifts this)";
  }

private:
  /// The rest of the line, with its continuation lines.
  StringRef lineAt(SourceLocation InFile) const {
    auto [File, Offset] = Sources.getDecomposedLoc(InFile);
    StringRef Text = Sources.getBufferData(File).substr(Offset);
    size_t End = Text.find_first_of("\r\n");
    while (End != StringRef::npos && Text.take_front(End).ends_with("\\"))
      End = Text.find_first_of(
          "\r\n", End + (Text.substr(End).starts_with("\r\n") ? 2 : 1));
    return Text.take_front(End).trim();
  }

  /// The tokens that the preprocessor has yet to read of a directive, or of the
  /// string of a _Pragma, which a macro may have put together.
  std::vector<StringRef> restOfDirective() const {
    auto *Current = static_cast<clang::Lexer *>(PP.getCurrentLexer());
    if (!Current)
      return {};
    StringRef Buffer = Current->getBuffer();
    clang::Lexer Ahead({}, Language, Buffer.begin(),
                       Current->getBufferLocation(), Buffer.end());
    Ahead.setParsingPreprocessorDirective(true);
    std::vector<StringRef> Words;
    for (Token Next;;) {
      Ahead.LexFromRawLexer(Next);
      if (Next.isOneOf(clang::tok::eod, clang::tok::eof))
        return Words;
      Words.emplace_back(Ahead.getBufferLocation() - Next.getLength(),
                         Next.getLength());
    }
  }

  void noteConstruct(llvm::ArrayRef<StringRef> Words) {
    if (Words.empty() || (Words[0] != "omp" && Words[0] != "acc"))
      return;
    Pending.What = "a #pragma";
    for (StringRef Word : Others.withMacros(Words)) {
      PendingConstruct.Words.push_back(Word.str());
      Pending.CoversNest |=
          Word == "collapse" || Word == "tile" || Word == "ordered";
    }
  }

  bool followsOurGuard(SourceLocation Hash) const {
    return Log.Groups[groupAt(Log, Hash)].IsOurGuard && lineAt(Hash) == "#else";
  }

  void enterGroup(SourceLocation Place) {
    GuardName = {};
    if (Sources.isInSystemHeader(Place))
      return;
    Log.Groups.push_back({.Parent = Group});
    Log.GroupFrom[Place] = Group = Log.Groups.size() - 1;
  }

  void nextGroup(SourceLocation Place) {
    Endif(Place, {});
    enterGroup(Place);
  }

  /// Tells `#define FOO_H` from the default of a setting, `#define TAPS 4`.
  bool looksLikeGuard(const MacroInfo &Macro) const {
    SourceLocation Place = Macro.getDefinitionLoc();
    if (Sources.isInSystemHeader(Place) || Macro.isFunctionLike())
      return false;
    StringRef Name = lineAt(Place).split(' ').first.rtrim('_');
    return Macro.tokens_empty() ||
           (Macro.getNumTokens() == 1 && !Sources.isInMainFile(Place) &&
            (Name.ends_with("_H") || Name.ends_with("_INCLUDED")));
  }

  void findAddresses(SourceRange InFile) {
    AddressFinder Finder(AddressMacros, InFile.getBegin(), Log);
    scanText(Sources, Language, InFile, [](const Directive &) {}, Finder);
  }

  bool assigns(SourceRange InFile) const {
    bool Found = false;
    scanText(
        Sources, Language, InFile, [](const Directive &) {},
        [&](StringRef Word) {
          Found |= Word == "++" || Word == "--" ||
                   (Word.ends_with("=") && Word != "==" && Word != "!=" &&
                    Word != "<=" && Word != ">=");
        });
    return Found;
  }

  bool isConfigured(StringRef Name, const MacroInfo &Macro,
                    SourceRange Use) const {
    if (Macro.isBuiltinMacro())
      return false;
    if (Name == "assert" && (!usesAnArgument(Macro) || assigns(Use)))
      return true;
    SourceLocation Definition = Macro.getDefinitionLoc();
    if (Overridable.contains(Name) ||
        Sources.isWrittenInCommandLineFile(Definition))
      return true;
    return !Sources.isInSystemHeader(Definition) &&
           !Log.alwaysReaches(Definition, Use.getBegin());
  }

  /// The configured macro whose definition supplied the token at \p Place.
  PreprocessorLog::MacroUse *configuredSource(SourceLocation Place) const {
    while (Place.isMacroID() && !UseByName.empty()) {
      if (Sources.isMacroArgExpansion(Place)) {
        Place = Sources.getImmediateSpellingLoc(Place);
        continue;
      }
      Place = Sources.getImmediateExpansionRange(Place).getBegin();
      if (PreprocessorLog::MacroUse *Use = UseByName.lookup(Place))
        return Use;
    }
    return nullptr;
  }

  void followExpansion(SourceLocation Place) {
    PreprocessorLog::MacroUse *Use = configuredSource(Place);
    if (Use && Use != Expanding) {
      ++Use->Copies;
      ExpansionStart = Place;
    }
    Expanding = Use;
    if (Use)
      Log.Expansions[ExpansionStart] = {Use, Place};
  }

  void notePragma(StringRef Text) {
    if (!governsStatement(Text))
      return;
    Pending.What = "a #pragma";
    for (StringRef Clause : {"collapse", "tile", "ordered"})
      Pending.CoversNest |= Text.contains(Clause);
  }

  /// A hidden definition of one, such as NULL, stands in for a missing header.
  bool isSystemMacro(StringRef Name) const {
    const MacroInfo *Macro = PP.getMacroInfo(PP.getIdentifierInfo(Name));
    return Macro && Sources.isInSystemHeader(Macro->getDefinitionLoc()) &&
           !Sources.isWrittenInCommandLineFile(Macro->getDefinitionLoc());
  }

  void noteHidden(const Directive &Line) {
    Log.HiddenNames.insert(Line.Operand);
    if (Line.Keyword == "define" && Line.Text.contains('&'))
      AddressMacros.insert(Line.Operand);
    if ((Line.Keyword == "define" && !isSystemMacro(Line.Operand)) ||
        Line.Keyword == "undef")
      Overridable.insert(Line.Operand);
    if (Line.Keyword == "pragma" && !SingleConfig) {
      notePragma(Line.Text);
      noteConstruct(Line.Words);
    }
  }

  const clang::Preprocessor &PP;
  const clang::SourceManager &Sources;
  const clang::LangOptions &Language;
  bool SingleConfig;
  PreprocessorLog &Log;
  VariantRecorder Others;

  unsigned Group = 0;
  llvm::DenseSet<clang::FileID> ChosenFiles;
  /// The macro that the group just entered tests for absence.
  StringRef GuardName;
  /// Macros that some build sets although their definition here is
  /// unconditional.
  llvm::StringSet<> Overridable;
  /// Macros that have a `&` in some definition.
  llvm::StringSet<> AddressMacros;
  llvm::DenseMap<SourceLocation, PreprocessorLog::MacroUse *> UseByName;
  PreprocessorLog::MacroUse *Expanding = nullptr;
  SourceLocation ExpansionStart, Previous;
  PreprocessorLog::Prefix Pending;
  PreprocessorLog::Construct PendingConstruct;
};

} // namespace

std::function<void(const Token &)> recordPreprocessor(clang::Preprocessor &PP,
                                                      bool SingleConfig,
                                                      PreprocessorLog &Log) {
  auto Callbacks = std::make_unique<Recorder>(PP, SingleConfig, Log);
  auto Watch = [Self = Callbacks.get()](const Token &Next) {
    Self->token(Next);
  };
  PP.addPPCallbacks(std::move(Callbacks));
  return Watch;
}

} // namespace loopcert::lowering
