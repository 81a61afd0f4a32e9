#include "lowering/UnitLowering.h"

#include "lowering/Callees.h"
#include "lowering/Callers.h"
#include "lowering/Dialect.h"
#include "lowering/Facts.h"
#include "lowering/FileScope.h"
#include "lowering/FunctionLowering.h"
#include "lowering/Loops.h"
#include "lowering/Unmodelled.h"

#include "clang/Basic/SourceManager.h"
#include "clang/Basic/TargetInfo.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SHA256.h"

namespace loopcert::lowering {

/// The matchers do not go in source order. Ties, as in a macro, stay as found.
static void sortLoops(std::vector<WrittenLoop> &Loops) {
  std::multimap<std::pair<unsigned, unsigned>, WrittenLoop> ByPlace;
  for (WrittenLoop &Loop : Loops) {
    std::pair OuterFirst(Loop.Where->Begin, ~Loop.Where->End);
    ByPlace.emplace(OuterFirst, std::move(Loop));
  }
  Loops.clear();
  llvm::append_range(Loops, llvm::make_second_range(ByPlace));
}

namespace {

class UnitLowering {
public:
  UnitLowering(const ParsedUnit &Parsed, const LoweringOptions &Options,
               Unit &Result)
      : Parsed(Parsed), Options(Options), Result(Result),
        Text(Parsed.Tokens, Parsed.Context.getSourceManager()),
        Shared(Parsed.Context, Parsed.Log, Text,
               rulesOf(Parsed.Context, Parsed.Job, Parsed.Flags, Text, Options),
               Result.Origins) {}

  void run() {
    std::vector<Doubt> Doubts = Parsed.Tokens.Doubts;
    llvm::append_range(Doubts, findUnmodelled(Shared));
    Shared.Barred.emplace(Text, std::move(Doubts));
    Result.HandsOff = Shared.Command.HandsOff;
    if (Result.HandsOff.empty() && Shared.Command.FrozenIsNews)
      Result.HandsOff = Shared.Command.Frozen;
    Result.TestsCompiler = Parsed.Tokens.TestsCompiler;
    Result.Triple = Shared.Context.getTargetInfo().getTriple().str();
    Result.Language = dialectOf(Shared);
    for (clang::FileID File : Parsed.Log.Files)
      addFile(File);
    for (const clang::Decl *D :
         Shared.Context.getTranslationUnitDecl()->decls())
      if (const auto *Definition = llvm::dyn_cast<clang::FunctionDecl>(D))
        if (Definition->doesThisDeclarationHaveABody() && Definition->getBody())
          addFunction(*Definition);
    describeCallees(Shared, Parsed.Flags, Result.Functions);
    describeCallers(Shared, Result.Functions);
    if (Options.DescribeDeclarations)
      Result.Declarations = describeFileScope(Shared, Parsed.Flags);
  }

private:
  std::string realPath(clang::FileEntryRef Entry) const {
    clang::FileManager &Files = Shared.Sources.getFileManager();
    llvm::SmallString<128> Path;
    if (Files.getVirtualFileSystem().getRealPath(Entry.getName(), Path)) {
      Path = Entry.getName();
      Files.makeAbsolutePath(Path);
    }
    return Path.str().str();
  }

  void addFile(clang::FileID File) {
    const clang::SourceManager &Sources = Shared.Sources;
    clang::OptionalFileEntryRef Entry = Sources.getFileEntryRefForID(File);
    if (!Entry)
      return;
    std::string Path = realPath(*Entry);
    auto [Dependency, IsNew] = Result.Dependencies.try_emplace(Path);
    if (IsNew) {
      llvm::StringRef Bytes = Sources.getBufferData(File);
      bool IsMain = File == Sources.getMainFileID();
      bool IsSystem =
          Sources.isInSystemHeader(Sources.getLocForStartOfFile(File));
      Dependency->second = {
          llvm::toHex(llvm::SHA256::hash(llvm::arrayRefFromStringRef(Bytes)),
                      /*LowerCase=*/true),
          IsSystem};
      if (IsMain ||
          (!IsSystem && Options.WantsHeader && Options.WantsHeader(Path)))
        ByPath[Path] =
            &Result.Files.emplace_back(SourceFile{Path, Bytes.str()});
    }
    Wanted[File] = ByPath.lookup(Path);
  }

  void addFunction(const clang::FunctionDecl &Definition) {
    const clang::SourceManager &Sources = Shared.Sources;
    const clang::Stmt &Body = *Definition.getBody();
    clang::FileID File =
        Sources.getFileID(Sources.getExpansionLoc(Body.getBeginLoc()));
    HomeFile Home{File, Wanted.lookup(File)};
    if (!Home.Text || (Options.WantsFunction &&
                       !Options.WantsFunction(Definition.getNameAsString())))
      return;
    std::vector<const clang::Stmt *> Loops = findLoops(Shared.Context, Body);
    if (Loops.empty() && !Options.WantsFunction &&
        lostLoops(Shared, Definition, Loops).empty())
      return;
    LoweredFunction &Lowered = Result.Functions.emplace_back(
        lowerFunction(Shared, Home, Definition, Loops));
    sortLoops(Lowered.Loops);
    findWarnings(File, Lowered);
    freezeIfRepeated(Lowered);
    if (Shared.Command.Preprocessed && isUnusedInHeader(Definition))
      freeze(Lowered, "this file does not use its function");
    if (!Shared.Command.Frozen.empty())
      Lowered.Incomparable = Shared.Command.Frozen;
    if (Options.CollectFacts && Lowered.Code.Body)
      Lowered.Facts = collectFacts(Shared, Definition);
  }

  bool isUnusedInHeader(const clang::FunctionDecl &Definition) const {
    return !Definition.isExternallyVisible() && !Definition.isReferenced() &&
           !Shared.Context.DeclMustBeEmitted(&Definition) &&
           !Shared.Sources.isInMainFile(Definition.getLocation());
  }

  static void freeze(const LoweredFunction &Lowered, const char *Reason) {
    for (const WrittenLoop &Loop : Lowered.Loops)
      const_cast<Origin *>(Loop.Where)->Frozen = Reason;
  }

  void findWarnings(clang::FileID File, LoweredFunction &Lowered) const {
    auto From = [&](unsigned Offset) {
      return Parsed.Warnings.lower_bound(
          Shared.Sources.getComposedLoc(File, Offset));
    };
    for (const auto &[Place, Flag] :
         llvm::make_range(From(Lowered.Where->Begin), From(Lowered.Where->End)))
      Lowered.Warnings[Flag].push_back(Shared.Sources.getFileOffset(Place));
  }

  /// A file that is included twice may make two functions of one text.
  void freezeIfRepeated(const LoweredFunction &Lowered) {
    for (const WrittenLoop &Loop : Lowered.Loops) {
      auto [First, IsNew] =
          Seen.try_emplace({Loop.Where->File, Loop.Where->Begin}, Loop.Where);
      for (const Origin *Copy : {First->second, Loop.Where})
        if (!IsNew && Copy->Frozen.empty())
          const_cast<Origin *>(Copy)->Frozen =
              "its file is included more than once, so its text has several "
              "meanings";
    }
  }

  const ParsedUnit &Parsed;
  const LoweringOptions &Options;
  Unit &Result;
  TopLevel Text;
  UnitContext Shared;
  llvm::StringMap<const SourceFile *> ByPath;
  llvm::DenseMap<clang::FileID, const SourceFile *> Wanted;
  llvm::DenseMap<std::pair<const SourceFile *, unsigned>, const Origin *> Seen;
};

} // namespace

std::unique_ptr<Unit> lowerUnit(const ParsedUnit &Parsed,
                                const LoweringOptions &Options) {
  auto Result = std::make_unique<Unit>();
  UnitLowering(Parsed, Options, *Result).run();
  return Result;
}

} // namespace loopcert::lowering
