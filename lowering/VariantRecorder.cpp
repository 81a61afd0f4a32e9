#include "lowering/VariantRecorder.h"

#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Preprocessor.h"

using llvm::ArrayRef;
using llvm::is_contained;
using llvm::StringRef;

namespace loopcert::lowering {

bool isInUsersFile(const clang::SourceManager &Sources, SourceLocation Place) {
  return Place.isValid() && !Sources.isInSystemHeader(Place) &&
         Sources.getFileEntryRefForID(
             Sources.getFileID(Sources.getExpansionLoc(Place)));
}

/// Whether \p Text has an alias attribute, or names an array's symbol by `asm`.
static bool joinsSymbols(ArrayRef<StringRef> Text) {
  for (size_t At = 1; At + 1 < Text.size(); ++At) {
    StringRef Word = Text[At].trim('_');
    if (Text[At + 1] == "(" &&
        (Word == "asm" ? Text[At - 1] == "]"
                       : is_contained({"alias", "weakref"}, Word) &&
                             is_contained({"(", ",", "::"}, Text[At - 1])))
      return true;
  }
  return false;
}

VariantRecorder::VariantRecorder(clang::Preprocessor &PP, PreprocessorLog &Log)
    : PP(PP), Sources(PP.getSourceManager()), Log(Log), Out(Log.Others),
      Macros(PP, Log) {}

void VariantRecorder::token(const clang::Token &Next) {
  SourceLocation Place = Next.getLocation();
  SourceLocation InFile = Sources.getExpansionLoc(Place);
  auto Before = std::exchange(Pending, {});
  // The build that has the hidden `if` may lack the next statement, and so on.
  if (OpenStatement.isValid()) {
    Before.Guard |=
        Log.hasConditional({Sources.getExpansionLoc(Previous), InFile});
    if (Log.alwaysReaches(InFile, OpenStatement))
      OpenStatement = {};
  }
  if (Next.isNot(clang::tok::semi)) {
    if (Before.Guard)
      Out.Guarded.insert(Place);
    if (Before.Specifier)
      Out.Altered.insert(InFile);
    if (Before.Access)
      Out.OtherAccess.insert(InFile);
  }
  if (Packs > 0 && Next.is(clang::tok::l_brace))
    Out.Repacked.insert(Place);
  if (const clang::IdentifierInfo *Name = Next.getIdentifierInfo())
    noteRenaming(Name->getName(), InFile);
  if (Next.isOneOf(clang::tok::kw_const, clang::tok::kw_restrict) &&
      (Log.ConfiguredUses.contains(InFile) ||
       !Macros.othersAt(Next.getIdentifierInfo()->getName(), InFile).empty()))
    Out.Unqualified.insert(InFile);
  Previous = Place;
  PreviousIsStar = Next.is(clang::tok::star);
  PreviousEndsStatement = Next.isOneOf(clang::tok::semi, clang::tok::l_brace);
}

void VariantRecorder::noteRenaming(StringRef Name, SourceLocation InFile) {
  // Headers define these away for old compilers. That takes back promises,
  // and changes no result.
  if (Macros.othersAt(Name, InFile).empty() ||
      Sources.isInSystemHeader(InFile) ||
      is_contained({"const", "inline", "restrict", "register", "volatile",
                    "signed", "attribute", "extension", "asm", "typeof"},
                   Name.trim('_')))
    return;
  if (isTypeKeyword(Name))
    Out.RenamedType = Name;
  Out.Renamed.insert({InFile, {Name, Macros.compare(Name, nullptr, InFile)}});
}

void VariantRecorder::tested(const clang::Token &Name, bool IsDefined) {
  if (!IsDefined && isInUsersFile(Sources, Name.getLocation()))
    Absent.insert(Name.getIdentifierInfo()->getName());
}

void VariantRecorder::defined(const clang::Token &NameToken) {
  StringRef Name = NameToken.getIdentifierInfo()->getName();
  if (Absent.contains(Name))
    Macros.leaveOpen(Name);
}

void VariantRecorder::undefined(const clang::Token &NameToken,
                                const clang::MacroInfo *Macro) {
  StringRef Name = NameToken.getIdentifierInfo()->getName();
  SourceLocation Place = NameToken.getLocation();
  if (Log.alwaysReaches(Place, {}))
    return Macros.forget(Name);
  if (!Macro || !isInUsersFile(Sources, Place) ||
      Log.alwaysReaches(Place, Macro->getDefinitionLoc()))
    return;
  MacroTable::Definition Kept = MacroTable::definitionOf(*Macro);
  Kept.Excludes = Place;
  Macros.add(Name, std::move(Kept));
}

void VariantRecorder::conditionalPragma(ArrayRef<StringRef> Text) {
  Out.JoinsSymbols |=
      !Text.empty() && (Text[0] == "redefine_extname" ||
                        (Text[0] == "weak" && is_contained(Text, "=")));
  if (Text.empty() ||
      (Text[0] != "pack" && Text[0] != "options" &&
       Text[0] != "scalar_storage_order" && Text[0] != "ms_struct"))
    return;
  bool Resets = is_contained(Text, "pop") || Text.size() <= 3;
  if (Resets && Packs > 0)
    --Packs;
  else if (Packs == 0 || is_contained(Text, "push"))
    ++Packs;
}

/// As changesAccess, for one word with all that it may expand to.
static bool mayChangeAccess(ArrayRef<StringRef> Expanded) {
  return llvm::any_of(Expanded, changesAccess) &&
         llvm::none_of(Expanded,
                       [](StringRef Part) { return Part.trim('_') == "asm"; });
}

/// The words of \p Text for which mayChangeAccess holds.
llvm::StringSet<>
VariantRecorder::accessWordsIn(ArrayRef<StringRef> Text) const {
  llvm::StringSet<> Found, Seen;
  // Most texts have none, and expanded as a whole they read each macro once.
  if (llvm::none_of(Macros.withMacros(Text), changesAccess))
    return Found;
  for (StringRef Word : Text)
    if (Seen.insert(Word).second && mayChangeAccess(Macros.withMacros(Word)))
      Found.insert(Word);
  return Found;
}

/// Another build may have \p Text between the last token and the next.
void VariantRecorder::insertion(ArrayRef<StringRef> Text) {
  if (Text.empty())
    return;
  SourceLocation Last = Sources.getExpansionRange(Previous).getEnd();
  if (Text[0] == "else" && Previous.isValid())
    Out.BeforeElse.insert(Previous);
  if (!PreviousEndsStatement && Text[0] != "," && Text[0] != ";")
    Out.Continued.insert(Last);
  if (!PreviousEndsStatement && (Text[0] == ":" || Text[0] == "["))
    Out.Altered.insert(Last);
  auto Separator = llvm::find_if(llvm::reverse(Text), [](StringRef Word) {
    return is_contained({";", "}", ","}, Word);
  });
  ArrayRef<StringRef> Tail = Text.take_back(Separator - Text.rbegin());
  Pending.Access |= !accessWordsIn(Tail).empty();
  for (StringRef Word : Tail)
    Pending.Specifier |=
        isTypeKeyword(Word) || Pending.Access ||
        is_contained({"static", "extern", "Thread_local", "thread", "weak",
                      "aligned", "Alignas", "packed"},
                     Word.trim('_'));
}

MacroVariants VariantRecorder::expands(StringRef Name,
                                       const clang::MacroInfo &Macro,
                                       SourceRange InFile) {
  MacroVariants Result = Macros.compare(Name, &Macro, InFile.getBegin());
  Words All = Macros.withMacros(Name);
  Out.HidesCounter |= is_contained(All, "__COUNTER__");
  Out.JoinsSymbols |= joinsSymbols(All);
  if (is_contained(All, "*") || is_contained(All, "="))
    Out.MayPoint.insert(InFile.getBegin());
  if (mayChangeAccess(All))
    Out.OtherAccess.insert(InFile.getBegin());
  if (llvm::any_of(All, [](StringRef Word) {
        return Word == "pack" || Word.ltrim("\" ").starts_with("pack(") ||
               Word.ltrim("\" ").starts_with("pack (");
      })) {
    bool Pops = llvm::any_of(All, [](StringRef Word) {
      return Word.contains("pop") || Word.contains("()");
    });
    Packs = Pops && Packs > 0 ? Packs - 1 : Packs + 1;
  }
  // The macro's own tokens show where it is, if it has any.
  if (!Macro.tokens_empty())
    return Result;
  bool IsOpen = Macros.isOpen(Name) ||
                Sources.isWrittenInCommandLineFile(Macro.getDefinitionLoc());
  Pending.Guard |= IsOpen || Result.Does.OpensBranch;
  for (const MacroTable::Definition *Other :
       Macros.othersAt(Name, InFile.getBegin()))
    insertion(Macros.withMacros(Other->Body));
  // With -D it may be any specifier. After a `*` it leaves the data alone.
  if (IsOpen)
    insertion({PreviousIsStar ? "static" : "volatile"});
  return Result;
}

/// A header that only another build reads may define macros and pack structs.
void VariantRecorder::hiddenInclude(const Directive &Line,
                                    SourceLocation Excludes,
                                    llvm::StringSet<> &Undefined) {
  StringRef Name = Line.Text.drop_front().drop_back();
  if (Name.contains_insensitive("pshpack") ||
      Name.contains_insensitive("poppack"))
    conditionalPragma(
        {"pack", "(", Name.contains("pop") ? "pop" : "push", ")"});
  clang::OptionalFileEntryRef From =
      Sources.getFileEntryRefForID(Sources.getFileID(Line.Hash));
  bool IsAngled = Line.Text.starts_with("<");
  if (!From || !(IsAngled || Line.Text.starts_with("\"")))
    return;
  clang::HeaderSearch &Search = PP.getHeaderSearchInfo();
  clang::OptionalFileEntryRef Header = Search.LookupFile(
      Name, Line.Hash, IsAngled, nullptr, nullptr, {{*From, From->getDir()}},
      nullptr, nullptr, nullptr, nullptr, nullptr, nullptr, /*SkipCache=*/true);
  if (!Header || PP.alreadyIncluded(*Header) ||
      Search.getFileDirFlavor(*Header) != clang::SrcMgr::C_User ||
      !HiddenHeaders.insert(&Header->getFileEntry()).second ||
      !PP.getFileManager().getBufferForFile(*Header))
    return;
  clang::FileID File = PP.getSourceManager().createFileID(
      *Header, Line.Hash, clang::SrcMgr::C_User);
  Words Text;
  scanText(
      Sources, PP.getLangOpts(),
      {Sources.getLocForStartOfFile(File), Sources.getLocForEndOfFile(File)},
      [&](const Directive &Inner) {
        Log.HiddenNames.insert(Inner.Operand);
        hiddenDirective(Inner, Excludes, Undefined);
      },
      [&](StringRef Word) { Text.push_back(Word); });
  Out.JoinsSymbols |= joinsSymbols(Text);
  noteDeclarations(Text, skim(Text));
}

/// \p Code is what skim finds in \p Text.
void VariantRecorder::noteDeclarations(ArrayRef<StringRef> Text,
                                       const HiddenCode &Code) {
  Out.Mutable.insert(Code.Mutable.begin(), Code.Mutable.end());
  Out.Typedefs.insert(Code.Typedefs.begin(), Code.Typedefs.end());
  Out.NotArrays.insert(Code.NotArrays.begin(), Code.NotArrays.end());
  noteAccess(Text);
}

void VariantRecorder::hiddenDirective(const Directive &Line,
                                      SourceLocation Excludes,
                                      llvm::StringSet<> &Undefined) {
  if (Line.Words.empty())
    return;
  if (Line.Keyword == "define") {
    MacroTable::Definition Other = MacroTable::definitionOf(Line);
    Other.Excludes = Excludes;
    Macros.add(Line.Operand, std::move(Other));
  } else if (Line.Keyword == "undef") {
    Undefined.insert(Line.Operand);
  } else if (Line.Keyword == "include" && Line.Text.size() > 2) {
    hiddenInclude(Line, Excludes, Undefined);
  } else if (Line.Keyword == "pragma") {
    conditionalPragma(Line.Words);
    if (Line.Operand == "pop_macro" && Line.Words.size() > 2)
      Undefined.insert(Line.Words[2].trim('"'));
  }
}

/// Finds the objects, members and types that \p Text declares `volatile`, or in
/// a union. What is local to one of its own functions does not count.
void VariantRecorder::noteAccess(ArrayRef<StringRef> Text) {
  // For each open bracket, the `struct` or `union` before it, or else itself.
  Words Open;
  bool InForce = false;
  Words Specifiers;
  llvm::StringSet<> AccessWords = accessWordsIn(Text);
  for (auto [Index, Word] : llvm::enumerate(Text.drop_back(!Text.empty()))) {
    if (Word == "{" || Word == "(") {
      Open.push_back(Word);
      for (StringRef Head : Text.take_front(Index).take_back(2))
        if (Word == "{" && (Head == "struct" || Head == "union"))
          Open.back() = Head;
    } else if ((Word == "}" || Word == ")") && !Open.empty()) {
      Open.pop_back();
    }
    // A hidden head of a function may go with this build's body.
    bool IsParameter = Open.size() == 1 && Open[0] == "(";
    bool IsShared =
        IsParameter || (!is_contained(Open, "{") && !is_contained(Open, "("));
    bool Ends =
        is_contained({";", "{", "="}, Word) || (IsParameter && Word == ",");
    InForce = (AccessWords.contains(Word) && Word != "union" && IsShared) ||
              (InForce && !Ends);
    if (Ends)
      Specifiers.clear();
    if (!IsShared || !isName(Word))
      continue;
    if (!is_contained({";", ",", "=", "[", ":"}, Text[Index + 1]) &&
        !(IsParameter && Text[Index + 1] == ")"))
      Specifiers.push_back(Word);
    else if (InForce || (!Open.empty() && Open.back() == "union"))
      Out.OtherAccessNames.insert(Word);
    else
      llvm::append_range(Out.Specifiers[Word], Specifiers);
  }
}

namespace {

/// Reads skipped text.
class Branches {
public:
  /// The tokens of each branch of its outermost #if.
  std::vector<Words> Texts = {Words()};
  /// An #else or an #elif that this build takes ends it.
  bool EndsInSibling = false;

  void directive(StringRef Keyword) {
    EndsInSibling = Keyword.starts_with("el");
    if (Keyword.starts_with("if") || Open.empty())
      Open.push_back({Unfinished, Unfinished});
    if (EndsInSibling || Keyword == "endif")
      Open.back().AfterSome |= std::exchange(Unfinished, Open.back().Before);
    if (EndsInSibling && Open.size() == 1)
      Texts.emplace_back();
    if (Keyword == "endif")
      Unfinished = Open.pop_back_val().AfterSome;
  }
  void token(StringRef Word) {
    Texts.back().push_back(Word);
    Unfinished = !is_contained({";", "{", "}"}, Word);
  }
  /// With some choice of the #ifs in it.
  bool endsWithinStatement() const {
    return Unfinished || (!Open.empty() && Open.back().AfterSome);
  }

private:
  /// Whether a statement is unfinished before it, and after some branch.
  struct Conditional {
    bool Before, AfterSome;
  };
  llvm::SmallVector<Conditional> Open;
  bool Unfinished = false;
};

} // namespace

bool VariantRecorder::skipped(SourceRange InFile,
                              llvm::StringSet<> &Undefined) {
  Branches All;
  std::vector<Directive> Lines;
  scanText(
      Sources, PP.getLangOpts(), InFile,
      [&](const Directive &Line) {
        All.directive(Line.Keyword);
        Lines.push_back(Line);
      },
      [&](StringRef Word) { All.token(Word); });
  for (const Directive &Line : Lines)
    hiddenDirective(Line,
                    All.EndsInSibling ? InFile.getEnd() : SourceLocation(),
                    Undefined);

  HiddenCode &Code = Out.Hidden[InFile.getBegin()];
  for (const Words &Text : All.Texts) {
    HiddenCode Written = skim(Text);
    Code.add(Written);
    Words Expanded = Macros.withMacros(Text);
    HiddenCode InMacros = skim(Expanded);
    Code.Jumps |= InMacros.Jumps;
    llvm::append_range(Code.Targets, InMacros.Targets);
    Code.CallsSetjmp |= InMacros.CallsSetjmp;
    Out.HidesCounter |= is_contained(Expanded, "__COUNTER__");
    Out.JoinsSymbols |= joinsSymbols(Expanded);
    noteDeclarations(Text, Written);
    insertion(Text);
    Pending.Guard |=
        All.endsWithinStatement() && !Text.empty() && Text.back() != ":";
  }
  if (Pending.Guard && OpenStatement.isInvalid() && Code.OpensBranch)
    OpenStatement = InFile.getBegin();
  return All.endsWithinStatement();
}

} // namespace loopcert::lowering
