#include "lowering/tables/FlagTable.h"

#include "lowering/tables/NameList.h"

using llvm::StringRef;

namespace loopcert::lowering {

// `-fNAME` and `-mNAME` also stand for `-fno-NAME` and `-mno-NAME`.

static const NameList RefusedFlags(
    "-funsigned-bitfields -fno-signed-bitfields -fsso-struct* -mint8");

static const NameList InstrumentingFlags(
    "--coverage -coverage -fprofile-arcs -ftest-coverage -fcondition-coverage "
    "-fprofile-generate* -fcs-profile-generate* -fprofile-instr-generate* "
    "-fcoverage-mapping -fcoverage-mcdc -fsanitize-coverage* "
    // A profile is matched to the branches of the text that it came from.
    "-fprofile-use* -fprofile-instr-use* -fbranch-probabilities");

static const NameList ParsedFlags(
    "-D* -U* -I* -idirafter* -imacros* -include* -iprefix* -iquote* "
    "-isysroot* -isystem* -iwithprefix* --sysroot=* --embed-dir=* "
    "--gcc-toolchain=* --gcc-install-dir=* --target=* -std=* -ansi -nostdinc "
    "-nostdlibinc -nobuiltininc -pthread -trigraphs -undef "
    "-Wwrite-strings -Wno-write-strings "
    "-O -O0 -O1 -O2 -O3 -O4 -O5 -O6 -O9 -Og -Os -Oz -Ofast "
    "-fPIC -fPIE -fpic -fpie -fasm -fbuiltin -fbuiltin-* -fcommon -fdeclspec "
    "-fdigraphs -fdollars-in-identifiers -fexceptions -ffast-math "
    "-ffinite-math-only -ffixed-point -ffp-contract=* -ffp-eval-method=* "
    "-ffp-model=* "
    "-ffreestanding -fgnu-keywords -fgnu89-inline -fgnuc-version=* -fhosted "
    "-finline -fmath-errno -fms-extensions -fpack-struct -fpack-struct=* "
    "-fshort-enums -fshort-wchar -fsigned-char -ftrigraphs -funsigned-char");

static const NameList MachineFlags(
    "-m16 -m32 -m64 -mx32 -march=* -mcpu=* -mmcu=* -mabi=* -mfpu=* "
    "-mfloat-abi=* -msoft-float -mhard-float -mthumb -marm -mbig-endian "
    "-mlittle-endian -mbig -mlittle -EB -EL -malign-double -mms-bitfields "
    "-mlong-double-* -mgeneral-regs-only -mcmse "
    // x86
    "-m80387 -mx87 -mmmx -m3dnow* -msse* -mssse3 -mavx* -mamx* -mfma -mfma4 "
    "-mxop -mf16c -mbmi* -mtbm -mlzcnt -mpopcnt -mabm -madx -maes -mvaes "
    "-mpclmul -mvpclmulqdq -msha* -mgfni -mcrc32 -mcx16 -msahf -mmovbe "
    "-mrdrnd -mrdseed -mprfchw -mfxsr -mxsave* -mfsgsbase -mrtm -mshstk "
    "-mclflushopt -mclwb -mevex512 "
    // Others
    "-mcrc -maltivec -mvsx -mcrypto -mpower* -mmsa -mdsp* -mips* -msimd128");

static const NameList ModelledFlags(
    "-fwrapv -fwrapv-pointer -ftrapv -fstrict-overflow -fstrict-aliasing "
    "-fdelete-null-pointer-checks -frounding-math -ftrapping-math "
    "-fsignaling-nans -ffp-exception-behavior=* -mfpmath=* "
    "-fexcess-precision=* -ffloat-store -fsingle-precision-constant -fopenmp* "
    "-fopenacc* -flto* -fexpensive-optimizations -fsanitize=*");

/// These stop only a program whose behaviour is undefined.
static const NameList SanitizersOfUndefinedBehaviour(
    "address kernel-address hwaddress leak thread undefined alignment bool "
    "bounds bounds-strict array-bounds local-bounds builtin enum "
    "float-cast-overflow function integer-divide-by-zero "
    "nonnull-attribute null object-size pointer-overflow return "
    "returns-nonnull-attribute shift shift-base shift-exponent "
    "signed-integer-overflow unreachable vla-bound vptr cfi* kcfi safe-stack "
    "shadow-call-stack");

static const NameList DriverFlags(
    "-c -S -o* -x* -v -w -W* -g* -M* -l* -L* -T* -B* -u* -z* -s -r -p -pg -H "
    "-Q* -pipe -pedantic* -static* -shared* -rdynamic -pie -no-pie -nostdlib* "
    "-nostartfiles -nodefaultlibs -nolibc -specs* --specs* -save-temps* "
    "--param* -Xlinker* -Xassembler* -Rpass* -time -dumpbase* -dumpdir* "
    "--serialize-diagnostics* -no-canonical-prefixes -no-integrated-as "
    "-integrated-as -pthreads -rtlib=* --rtlib=* --ld-path=* -stdlib* "
    "--no-default-config -fuse-ld=* -fuse-linker-plugin");

static const NameList MessageFlags(
    "-fdiagnostics-* -fcolor-diagnostics -fansi-escape-codes "
    "-fcaret-diagnostics -fmessage-length=* -fmax-errors=* -ferror-limit=* "
    "-fshow-* -fspell-checking -fmacro-backtrace-limit=* -ftabstop=* "
    "-ftrack-macro-expansion* -fanalyzer* -fopt-info* -fdump-* -ftime-* "
    "-fstack-usage -fcallgraph-info* -fsave-optimization-record* "
    "-fverbose-asm -fcrash-diagnostics* -fbracket-depth=* "
    "-fdebug-* -ffile-prefix-map=* -fmacro-prefix-map=* -fcanon-prefix-map "
    "-ffile-compilation-dir=* -fvar-tracking* -fdwarf* -femit-struct-debug* "
    "-feliminate-unused-debug-* -fstandalone-debug -flimit-debug-info "
    "-fmerge-debug-strings -frecord-* -frandom-seed=* -fident "
    "-fworking-directory -fcanonical-system-headers -fpch-* -fpreprocessed "
    "-finput-charset=UTF-8 -finput-charset=utf-8 -fexec-charset=UTF-8 "
    "-fexec-charset=utf-8 -fextended-identifiers");

static const NameList CodeFlags(
    "-ffunction-sections -fdata-sections -fvisibility* -fplt "
    "-fsemantic-interposition -fdirect-access-external-data -ftls-model=* "
    "-femulated-tls -fomit-frame-pointer -funwind-tables "
    "-fasynchronous-unwind-tables -fstack-protector* -fstack-clash-protection "
    "-fstack-check* -fstack-reuse=* -fsplit-stack -fcf-protection* -fhardened "
    "-fharden-* -fzero-call-used-regs=* -ftrivial-auto-var-init=* "
    "-fzero-init-padding-bits=* -fzero-initialized-in-bss "
    "-fstrict-flex-arrays* -fstrict-volatile-bitfields -fsigned-bitfields "
    "-fpatchable-function-entry=* -finstrument-functions* -ffat-lto-objects "
    "-faddrsig -fintegrated-as -fintegrated-cc1 -fuse-init-array "
    "-fuse-cxa-atexit -frtti -fthreadsafe-statics -ffixed-* -fjump-tables "
    "-fbit-tests -fkeep-* -fmerge-constants -fsection-anchors "
    "-ftoplevel-reorder -funit-at-a-time -fwhole-program -fconserve-stack "
    "-freg-struct-return -fpcc-struct-return -flax-vector-conversions* "
    "-fsanitize-recover* -fsanitize-trap* -fsanitize-undefined-trap-on-error "
    "-fsanitize-address-* -fsanitize-ignorelist=* -fsanitize-blacklist=* "
    "-fsanitize-minimal-runtime -fsanitize-cfi-* -fpermissive");

static const NameList OptimizationFlags(
    "-falign-* -ftree-* -fipa-* -floop-* -fgraphite* -fgcse* -fsched* "
    "-fsel-sched* -fselective-scheduling* -fmodulo-sched* -fira-* -flra-remat "
    "-finline-* -fearly-inlining -fpartial-inlining -findirect-inlining "
    "-funroll-* -fpeel-loops -funswitch-loops -fsplit-* -fvectorize "
    "-fslp-vectorize -fvect-cost-model* -fsimd-cost-model* "
    "-fversion-loops-for-strides -fpredictive-commoning -fivopts -fweb "
    "-fprefetch-loop-arrays -fmove-loop-* -faggressive-loop-optimizations "
    "-frename-registers -freorder-* -foptimize-* -fcaller-saves -fcse-* "
    "-frerun-* -fstrength-reduce -fforce-addr -fdefer-pop -fcrossjumping "
    "-fthread-jumps -fif-conversion* -fpeephole* -fguess-branch-probability "
    "-fcode-hoisting -fstore-merging -fshrink-wrap* -fdce -fdse -ftracer "
    "-fforward-propagate -fcprop-registers -fauto-inc-dec -fbranch-count-reg "
    "-fcombine-stack-adjustments -fcompare-elim -fdevirtualize* -free "
    "-fhoist-adjacent-loads -fisolate-erroneous-paths-* -fssa-* "
    "-fdelayed-branch -ffunction-cse -fprintf-return-value -fstdarg-opt "
    "-flive-range-shrinkage "
    // The user lets the compiler round as it likes, in either text.
    "-funsafe-math-optimizations -fassociative-math -freciprocal-math "
    "-fsigned-zeros -fcx-limited-range -fcx-fortran-rules -fapprox-func "
    "-fhonor-nans -fhonor-infinities");

static const NameList TuningFlags(
    "-mtune=* -mtune-ctrl=* -mcmodel=* -mred-zone -momit-leaf-frame-pointer "
    "-mstackrealign -mpreferred-stack-boundary=* -mincoming-stack-boundary=* "
    "-mstack-protector-guard* -mindirect-branch* -mfunction-return* "
    "-mretpoline* -mharden-sls=* -mbranch-protection=* -mfentry "
    "-mrecord-mcount -mnop-mcount -mtls-* -mprefer-* -mvzeroupper "
    "-maccumulate-* -mskip-rax-setup -minline-* -mbranches-within-* "
    "-mbranch-cost=* -malign-data=* -malign-branch* -mthumb-interwork "
    "-mlong-calls -mlongcalls -munaligned-access -mstrict-align -mpure-code "
    "-mexecute-only -mslow-flash-data -mword-relocations -msingle-pic-base "
    "-mpic-* -mapcs* -msched-prolog -mimplicit-it=* -masm-syntax-unified "
    "-mtp=* -mfix-* -moutline* -mrelax* -msave-restore -msmall-data-limit=* "
    "-mdiv -mfdiv -mexplicit-relocs -mcall-prologues -mstrict-X -mtiny-stack "
    "-mhwmult=* -meabi -msdata* -mtext-section-literals -mabicalls -mgpopt "
    "-mplt -mmacosx-version-min=* -mmacos-version-min=*");

/// Of CompCert, tcc and SDCC. Those that choose a target only choose what the
/// compiler is then asked about.
static const NameList OtherCompilersFlags(
    "-Obranchless -conf -fall -fnone -fbitfields -flongdouble "
    "-fstruct-passing -fstruct-return* -fvararg-calls -funprototyped "
    "-funstructured-switch -fpacked-structs -ftailcalls -fconst-prop -fcse "
    "-fredundancy -ffpu -fsse -ffloat-const-prop -fsmall-data -fsmall-const "
    "-dprepro -dparse -dc -dclight -dcminor -drtl -dltl -dmach -dasm -sdump* "
    "-timings -bench -bt* "
    "-mz80 -mz180 -mz80n -mez80_z80 -mr2k -mr3ka -msm83 -mstm8 -mhc08 -ms08 "
    "-mmos6502 -mmcs51 --std-c* --std-sdcc* --opt-code-* --model-* --debug "
    "--stack-auto --max-allocs-per-node --Werror --less-pedantic");

static std::string withoutNegation(StringRef Flag) {
  bool IsNegated = Flag.starts_with("-fno-") || Flag.starts_with("-mno-");
  return IsNegated ? (Flag.take_front(2) + Flag.drop_front(5)).str()
                   : Flag.str();
}

FlagEffect effectOfFlag(StringRef Flag) {
  if (RefusedFlags.contains(Flag))
    return FlagEffect::Refused;
  if (InstrumentingFlags.contains(Flag))
    return FlagEffect::Instruments;
  if (StringRef List = Flag; List.consume_front("-fsanitize="))
    for (StringRef Name : llvm::split(List, ','))
      if (!SanitizersOfUndefinedBehaviour.contains(Name))
        return FlagEffect::Unknown;

  std::string Name = withoutNegation(Flag);
  if (ParsedFlags.contains(Name))
    return FlagEffect::Parsed;
  if (MachineFlags.contains(Name))
    return FlagEffect::Machine;
  if (ModelledFlags.contains(Name))
    return FlagEffect::Modelled;
  for (const NameList *Harmless :
       {&DriverFlags, &MessageFlags, &CodeFlags, &OptimizationFlags,
        &TuningFlags, &OtherCompilersFlags})
    if (Harmless->contains(Name))
      return FlagEffect::Harmless;
  bool TurnsOff = Name != Flag && (RefusedFlags.contains(Name) ||
                                   InstrumentingFlags.contains(Name) ||
                                   Name == "-fallow-store-data-races");
  return TurnsOff ? FlagEffect::Harmless : FlagEffect::Unknown;
}

bool isSafeToPassOn(StringRef Flag) {
  static const NameList Writing("-conf* -d* -sdump*");
  std::string Name = withoutNegation(Flag);
  FlagEffect Effect = effectOfFlag(Flag);
  if (Effect == FlagEffect::Harmless)
    return !DriverFlags.contains(Name) && !MessageFlags.contains(Name) &&
           !Writing.contains(Name);
  return Effect == FlagEffect::Parsed || Effect == FlagEffect::Machine ||
         Effect == FlagEffect::Modelled;
}

} // namespace loopcert::lowering
