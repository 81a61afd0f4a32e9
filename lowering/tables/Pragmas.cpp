#include "lowering/tables/Pragmas.h"

#include "lowering/tables/NameList.h"

using llvm::StringRef;

namespace loopcert::lowering {

// `GCC.unroll` stands for `#pragma GCC unroll`.

static const NameList InertEverywhere(
    "once message warning region endregion mark scop endscop push_macro "
    "pop_macro GCC.diagnostic GCC.warning GCC.error GCC.poison "
    "GCC.system_header GCC.dependency clang.diagnostic clang.system_header "
    "clang.deprecated clang.final clang.restrict_expansion diag_* "
    "disable_warning coverity CTC PRQA BullseyeCoverage");

static const NameList ModelledEverywhere(
    "pack weak redefine_extname ident comment GCC.visibility GCC.push_options "
    "GCC.pop_options GCC.reset_options STDC.FP_CONTRACT STDC.FENV_ACCESS "
    "STDC.CX_LIMITED_RANGE clang.assume_nonnull "
    // These declare a target's intrinsics, which Clang then lacks
    "GCC.aarch64 GCC.arm clang.riscv "
    // Where CompCert and SDCC put code and data
    "section use_section reserve_register save restore codeseg constseg");

static const NameList ModelledByClang(
    "clang.fp float_control STDC.FENV_ROUND clang.optimize clang.section");

/// The other pragmas that GCC 12 or Clang 19 has for some target.
static const NameList UnmodelledPragmas(
    "GCC.* clang.* STDC.* scalar_storage_order ms_struct options align "
    "long_calls no_long_calls long_calls_off longcall ADDRESS address "
    "fenv_access fp_contract optimize intrinsic function data_seg bss_seg "
    "const_seg code_seg alloc_text init fini OPENCL");

static const NameList GccHints("GCC.unroll GCC.ivdep GCC.novector");
static const NameList ClangHints(
    "clang.loop unroll nounroll unroll_and_jam nounroll_and_jam GCC.unroll "
    "GCC.nounroll");
/// GCC, Clang, tcc and CompCert know none of these.
static const NameList VendorHints(
    "ivdep simd vector novector loop loop_count distribute_point prefetch "
    "noprefetch parallel noparallel nofusion MUST_ITERATE UNROLL HLS "
    "loopbound");

/// Its first word, with the second if the first only names a family.
static std::string nameOfPragma(StringRef Text) {
  auto TakeWord = [&] {
    Text = Text.ltrim();
    StringRef Word =
        Text.take_while([](char C) { return llvm::isAlnum(C) || C == '_'; });
    Text = Text.drop_front(Word.size());
    return Word.str();
  };
  std::string Name = TakeWord();
  return Name == "GCC" || Name == "clang" || Name == "STDC"
             ? Name + "." + TakeWord()
             : Name;
}

PragmaEffect effectOfPragma(StringRef Text, const ParseFlags &Flags,
                            CompilerFamily Family) {
  using enum CompilerFamily;
  std::string Name = nameOfPragma(Text);
  auto GovernsIf = [&](bool IsActive) {
    return IsActive || Family == Other ? PragmaEffect::Governs
                                       : PragmaEffect::Inert;
  };
  if (Text.trim().empty() || InertEverywhere.contains(Name))
    return PragmaEffect::Inert;
  if (ModelledEverywhere.contains(Name))
    return PragmaEffect::Modelled;
  if (ModelledByClang.contains(Name))
    return Family == Clang || Family == Unnamed ? PragmaEffect::Modelled
           : Family == Other                    ? PragmaEffect::Unmodelled
                                                : PragmaEffect::Inert;
  bool AppliesTarget =
      Name == "clang.attribute" &&
      (Text.trim().ends_with("pop") ||
       Text.split("((").second.ltrim(" _").starts_with("target"));
  if (Name == "GCC.optimize" || Name == "GCC.target" || AppliesTarget)
    return PragmaEffect::SetsFlags;
  if (Name == "omp" || Name == "acc")
    return GovernsIf(Name == "omp" ? Flags.OpenMP : Flags.OpenACC);
  bool ForGcc = GccHints.contains(Name), ForClang = ClangHints.contains(Name);
  if (ForGcc || ForClang)
    return GovernsIf(Family == Unnamed || (ForGcc && Family == Gcc) ||
                     (ForClang && Family == Clang));
  if (VendorHints.contains(Name))
    return GovernsIf(false);
  return UnmodelledPragmas.contains(Name) || !isGnuCompatible(Family)
             ? PragmaEffect::Unmodelled
             : PragmaEffect::Unknown;
}

} // namespace loopcert::lowering
