#include "lowering/Rules.h"

#include "lowering/tables/Attributes.h"
#include "lowering/tables/FlagTable.h"
#include "lowering/tables/NameList.h"
#include "lowering/tables/Pragmas.h"

#include "clang/AST/ASTContext.h"
#include "clang/Basic/TargetInfo.h"

using llvm::StringRef;

namespace loopcert::lowering {
namespace {

/// What pragmas and attributes set. Inlining carries code into and out of their
/// reach, so each counts for the whole unit.
class SourceOptions {
public:
  SourceOptions(const TopLevel &Text, const ParseFlags &Flags,
                CompilerFamily Family)
      : Family(Family) {
    for (const TokenLog::Pragma &Pragma : Text.tokens().Pragmas)
      pragma(Pragma, Flags);
    for (const TopLevel::Declaration &D : Text.all())
      for (const WrittenAttribute &Attribute : D.Attributes)
        if (!D.InSystemHeader &&
            effectOfAttribute(Attribute.Name) == AttributeEffect::SetsFlags)
          setFlags(Attribute.Name.contains("optimize"),
                   spellWords(Attribute.Words));
  }

  bool SetsOptimization = false;
  bool FloatEnvironment = false, AddsFusion = false, UsesX87 = false;
  bool Contracts = false, ContractsFast = false;
  std::string Frozen, HandsOff;

private:
  void pragma(const TokenLog::Pragma &Pragma, const ParseFlags &Flags) {
    StringRef Text = Pragma.Text;
    PushedOptions +=
        Text.contains("push_options") - Text.contains("pop_options");
    FloatEnvironment |= Text.contains("FENV_ACCESS") && !Text.contains("OFF");
    PragmaEffect Effect = effectOfPragma(Text, Flags, Family);
    if (Effect == PragmaEffect::Modelled) {
      Contracts |= Text.contains_insensitive("contract") &&
                   !Text.contains_insensitive("off");
      ContractsFast |= Text.contains("fast") ||
                       (Text.contains("precise") && Text.contains("off"));
    }
    // A header of intrinsics takes back what it sets.
    bool IsContained = Pragma.InSystemHeader &&
                       (PushedOptions > 0 || Text.starts_with("clang"));
    if (IsContained)
      return;
    if (Effect == PragmaEffect::SetsFlags)
      setFlags(Text.contains("optimize"), Text);
    if (Effect == PragmaEffect::Unknown || Effect == PragmaEffect::Unmodelled)
      (Effect == PragmaEffect::Unknown ? Frozen : HandsOff) =
          "`#pragma " + Text.take_front(60).str() +
          "` may change the meaning of C in a way that is not modelled";
  }

  void setFlags(bool IsOptimize, StringRef Text) {
    if (IsOptimize && Family == CompilerFamily::Clang)
      return;
    SetsOptimization |= IsOptimize;
    llvm::SmallVector<StringRef> Parts;
    Text.split(Parts, '"');
    // A macro may stand for any flag.
    if (Parts.size() == 1 && Text.find_first_of("0123") == StringRef::npos &&
        !Text.ends_with("pop"))
      refuse(Text);
    for (size_t Quoted = 1; Quoted < Parts.size(); Quoted += 2)
      for (StringRef Option : llvm::split(Parts[Quoted], ','))
        IsOptimize ? optimizeOption(Option.trim())
                   : targetOption(Option.trim());
  }

  void optimizeOption(StringRef Option) {
    static const NameList Followed("-O* -ffast-math -ffinite-math-only "
                                   "-ffp-contract=* -fstrict-aliasing "
                                   "-fexpensive-optimizations -finline "
                                   "-fmath-errno -ftrapping-math");
    std::string Flag = Option.starts_with("-")   ? Option.str()
                       : Option.starts_with("O") ? "-" + Option.str()
                       : Option.size() <= 1      ? "-O" + Option.str()
                                                 : "-f" + Option.str();
    StringRef Negated = Flag;
    std::string Positive =
        Negated.consume_front("-fno-") ? "-f" + Negated.str() : Flag;
    if (Flag == "-frounding-math" || Flag == "-fsignaling-nans" ||
        Flag == "-ftrapping-math" || Flag == "-fmath-errno")
      FloatEnvironment = true;
    else if (!Followed.contains(Positive) &&
             effectOfFlag(Flag) != FlagEffect::Harmless)
      refuse(Option);
  }

  void targetOption(StringRef Option) {
    static const NameList WithoutFusion(
        "default no-* mmx sse* ssse3 avx avx2 popcnt lzcnt bmi* aes pclmul sha "
        "crc32 f16c tune=*");
    UsesX87 |= Option == "no-sse" || Option == "no-sse2" ||
               Option.starts_with("fpmath=");
    AddsFusion |= !WithoutFusion.contains(Option);
    FlagEffect Effect = effectOfFlag("-m" + Option.str());
    if (Option != "default" && !Option.starts_with("+") &&
        (Effect == FlagEffect::Unknown || Effect == FlagEffect::Refused))
      refuse(Option);
  }

  void refuse(StringRef Option) {
    HandsOff = "a pragma or an attribute in the file sets `" + Option.str() +
               "`, which may change the meaning of C";
  }

  CompilerFamily Family;
  int PushedOptions = 0;
};

} // namespace

static bool hasExcessPrecision(const clang::ASTContext &Context,
                               const ParseFlags &Flags) {
  const clang::TargetInfo &Machine = Context.getTargetInfo();
  // On 32-bit x86, GCC uses the x87 unless told otherwise.
  if (Machine.getTriple().isX86() &&
      (!Machine.hasFeature("sse2") ||
       (Flags.FloatUnit.empty()
            ? Machine.getTriple().getArch() == llvm::Triple::x86
            : Flags.FloatUnit != "sse")))
    return true;
  auto Widens = [](clang::LangOptions::FPEvalMethodKind Method) {
    return Method == clang::LangOptions::FEM_Double ||
           Method == clang::LangOptions::FEM_Extended;
  };
  return Widens(Machine.getFPEvalMethod()) ||
         Widens(Context.getLangOpts().getFPEvalMethod());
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

static void addFloatRules(const clang::ASTContext &Context,
                          const Downstream &Compiler, const ParseFlags &Flags,
                          const SourceOptions &InSource, Rules &Out) {
  const clang::LangOptions &Language = Context.getLangOpts();
  const clang::TargetInfo &Machine = Context.getTargetInfo();
  bool IsStranger = Compiler.Family == CompilerFamily::Other;
  bool Widens = hasExcessPrecision(Context, Flags) || Compiler.WidensFloats ||
                (InSource.UsesX87 && Machine.getTriple().isX86());
  Out.FloatsAreEvents = Flags.FloatEnvironment || InSource.FloatEnvironment ||
                        Widens || IsStranger;
  Out.WidensFloats = Widens;
  Out.VectorsSkipRounding = (Flags.Vectorizes || InSource.SetsOptimization) &&
                            (Compiler.Family == CompilerFamily::Gcc ||
                             Compiler.Family == CompilerFamily::Unnamed);
  Out.RoundsWhenSpilled =
      Widens && (Flags.Optimizes || InSource.SetsOptimization);

  bool HasFusion = hasFusedMultiplyAdd(Machine) || Compiler.FusesFloats ||
                   Flags.UnknownProcessor || InSource.AddsFusion;
  Out.TargetFuses = HasFusion || !Machine.getTriple().isX86();
  clang::LangOptions::FPModeKind Mode = Language.getDefaultFPContractMode();
  // In its GNU dialects GCC does so by default.
  bool Asked = Mode == clang::LangOptions::FPM_Fast ||
               Mode == clang::LangOptions::FPM_FastHonorPragmas ||
               InSource.SetsOptimization || InSource.ContractsFast ||
               (!Flags.NamesContraction && Language.GNUMode &&
                Flags.OptimizesFully && Compiler.Family != CompilerFamily::Tcc);
  Out.FusesAcrossStatements = (HasFusion && Asked) || IsStranger;
  // LLVM folds constants as if fused, even for a machine that cannot fuse.
  Out.FusesWithinExpressions =
      (Mode != clang::LangOptions::FPM_Off || InSource.Contracts) &&
      (Compiler.Family == CompilerFamily::Clang
           ? HasFusion || Flags.Optimizes
           : HasFusion && Compiler.Family == CompilerFamily::Unnamed);
}

Rules rulesOf(const clang::ASTContext &Context, const CompileJob &Job,
              const ParseFlags &Flags, const TopLevel &Text,
              const LoweringOptions &Options) {
  CompilerFamily Family = Job.Compiler.Family;
  SourceOptions InSource(Text, Flags, Family);
  Rules Out{
      .Family = Family,
      .Preprocessed = Job.Preprocessed,
      .SingleConfig = Options.SingleConfig,
      .HasBuiltinOffsetof = Job.Compiler.HasBuiltinOffsetof,
      .SignedOverflowWraps = Options.CompCert || Flags.SignedOverflowWraps,
      .StrictAliasing = !Options.CompCert && Flags.StrictAliasing &&
                        !InSource.SetsOptimization,
      .PointersWrap = Flags.PointersWrap,
      .NullIsAnAddress = Flags.NullIsAnAddress,
      .InlinesAcrossFiles = Flags.OptimizesAtLinkTime,
      .ShunsLibrary = Flags.ShunsLibrary || InSource.SetsOptimization,
      .OptionalLayoutsAreUnclear = Job.Compiler.Unasked,
      .EnumSignIsUnclear =
          Options.CompCert && Family == CompilerFamily::Unnamed,
      .Frozen = Flags.Frozen.empty() ? InSource.Frozen : Flags.Frozen,
      .HandsOff = Flags.HandsOff.empty() ? InSource.HandsOff : Flags.HandsOff,
      .FrozenIsNews = Flags.Frozen.empty()};
  if (!Job.Compiler.Obstacle.empty())
    Out.Frozen = Job.Compiler.Obstacle;
  addFloatRules(Context, Job.Compiler, Flags, InSource, Out);
  if (Options.CompCert && Flags.SignedOverflowTraps)
    Out.HandsOff = "the profile lets signed overflow wrap, but the flags make "
                   "it trap";
  // Before version 12, GCC forgets the command's flags there.
  if (InSource.SetsOptimization && Flags.SignedOverflowWraps &&
      isGnuCompatible(Family))
    Out.HandsOff = "an `optimize` pragma or attribute in the file may undo "
                   "-fwrapv";
  return Out;
}

} // namespace loopcert::lowering
