#include "lowering/UnitLowering.h"

#include "lowering/Describe.h"
#include "lowering/Dialect.h"
#include "lowering/FunctionLowering.h"
#include "lowering/Loops.h"

#include "clang/Basic/SourceManager.h"
#include "clang/Basic/TargetInfo.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SHA256.h"

namespace loopcert::lowering {

static bool hasExcessPrecision(const ParsedUnit &Parsed) {
  const clang::TargetInfo &Machine = Parsed.Context.getTargetInfo();
  const std::string &FloatUnit = Parsed.Flags.FloatUnit;
  // On 32-bit x86, GCC uses the x87 unless told otherwise.
  if (Machine.getTriple().isX86() &&
      (FloatUnit.empty() ? Machine.getTriple().getArch() == llvm::Triple::x86
                         : FloatUnit != "sse"))
    return true;
  auto Widens = [](clang::LangOptions::FPEvalMethodKind Method) {
    return Method == clang::LangOptions::FEM_Double ||
           Method == clang::LangOptions::FEM_Extended;
  };
  return Widens(Machine.getFPEvalMethod()) ||
         Widens(Parsed.Context.getLangOpts().getFPEvalMethod());
}

static bool hasFusedMultiplyAdd(const clang::TargetInfo &Machine) {
  const llvm::Triple &Target = Machine.getTriple();
  const llvm::StringMap<bool> &Features = Machine.getTargetOpts().FeatureMap;
  if (Target.isX86())
    return Features.lookup("fma") || Features.lookup("fma4");
  if (Target.isARM() || Target.isThumb())
    return Features.lookup("vfp4d16sp");
  if (Target.isRISCV())
    return Features.lookup("f") || Features.lookup("zfinx");
  return !Target.isArch16Bit() && !Target.isWasm();
}

/// In its GNU dialects GCC does so by default.
static bool fusesAcrossStatements(const ParsedUnit &Parsed) {
  const clang::LangOptions &Language = Parsed.Context.getLangOpts();
  clang::LangOptions::FPModeKind Mode = Language.getDefaultFPContractMode();
  return hasFusedMultiplyAdd(Parsed.Context.getTargetInfo()) &&
         (Mode == clang::LangOptions::FPM_Fast ||
          Mode == clang::LangOptions::FPM_FastHonorPragmas ||
          (!Parsed.Flags.NamesContraction && Language.GNUMode &&
           Parsed.Flags.Optimizes));
}

static std::string whyAllAreFrozen(const ParsedUnit &Parsed) {
  llvm::StringRef InSource = Parsed.Log.OptimizeOptions;
  if (InSource.contains("wrapv") || InSource.contains("strict-overflow"))
    return "an `optimize` pragma or attribute in the file changes what signed "
           "overflow means";
  if (!Parsed.Flags.Unmodelled.empty())
    return "the flag " + Parsed.Flags.Unmodelled +
           " changes the meaning of C in a way that is not modelled";
  return "";
}

static Rules rulesOf(const ParsedUnit &Parsed, const LoweringOptions &Options) {
  llvm::StringRef InSource = Parsed.Log.OptimizeOptions;
  const clang::TargetInfo &Machine = Parsed.Context.getTargetInfo();
  return {.SingleConfig = Options.SingleConfig,
          .SignedOverflowWraps =
              Options.CompCert || Parsed.Flags.SignedOverflowWraps,
          .StrictAliasing = !Options.CompCert && Parsed.Flags.StrictAliasing &&
                            InSource.empty(),
          .FloatsAreEvents =
              Parsed.Flags.FloatEnvironment || Parsed.Log.FloatEnvironment ||
              InSource.contains("rounding-math") || hasExcessPrecision(Parsed),
          .TargetFuses = !Machine.getTriple().isX86() ||
                         Machine.hasFeature("fma") ||
                         Machine.hasFeature("fma4"),
          .FusesAcrossStatements = fusesAcrossStatements(Parsed),
          .BitFieldSignIsUnclear = Parsed.Flags.UnsignedBitFields,
          .Frozen = whyAllAreFrozen(Parsed)};
}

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
        Shared(Parsed.Context, Parsed.Log, rulesOf(Parsed, Options),
               Result.Origins) {}

  void run() {
    Result.Triple = Shared.Context.getTargetInfo().getTriple().str();
    Result.Language = dialectOf(Shared);
    for (clang::FileID File : Parsed.Log.Files)
      addFile(File);
    for (const clang::Decl *D :
         Shared.Context.getTranslationUnitDecl()->decls())
      if (const auto *Definition = llvm::dyn_cast<clang::FunctionDecl>(D))
        if (Definition->doesThisDeclarationHaveABody())
          addFunction(*Definition);
    if (Options.DescribeDeclarations)
      Result.Declarations = describeDeclarations(Shared);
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
      llvm::StringRef Text = Sources.getBufferData(File);
      bool IsMain = File == Sources.getMainFileID();
      bool IsSystem =
          Sources.isInSystemHeader(Sources.getLocForStartOfFile(File));
      Dependency->second = {
          llvm::toHex(llvm::SHA256::hash(llvm::arrayRefFromStringRef(Text)),
                      /*LowerCase=*/true),
          IsSystem};
      if (IsMain ||
          (!IsSystem && Options.WantsHeader && Options.WantsHeader(Path)))
        ByPath[Path] = &Result.Files.emplace_back(SourceFile{Path, Text.str()});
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
    if (Loops.empty() && !Options.WantsFunction)
      return;
    LoweredFunction &Lowered = Result.Functions.emplace_back(
        lowerFunction(Shared, Home, Definition, Loops));
    sortLoops(Lowered.Loops);
    findWarnings(File, Lowered);
    freezeIfRepeated(Lowered);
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
