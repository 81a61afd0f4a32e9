#include "lowering/tables/Builtins.h"

#include "lowering/tables/NameList.h"

using llvm::StringRef;

namespace loopcert::lowering {

// A name of the maths library also stands for its forms with `f` and `l`.

static const NameList PureInC89(
    "abs labs acos asin atan atan2 ceil cos cosh exp fabs floor fmod ldexp log "
    "log10 pow sin sinh sqrt tan tanh");

static const NameList PureInC99(
    "llabs acosh asinh atanh cbrt copysign erf erfc exp2 expm1 fdim fma fmax "
    "fmin hypot ilogb llrint llround log1p log2 logb lrint lround nearbyint "
    "nextafter nexttoward remainder rint round scalbln scalbn tgamma trunc "
    "cabs cacos cacosh carg casin casinh catan catanh ccos ccosh cexp cimag "
    "clog conj cpow cproj creal csin csinh csqrt ctan ctanh");

static const NameList PureExtensions(
    "roundeven exp10 powi finite __finite isnan isinf isinf_sign isfinite "
    "isnormal issubnormal iszero issignaling isfpclass fpclassify signbit "
    "isgreater isgreaterequal isless islessequal islessgreater isunordered "
    "complex bswap* bitreverse* rotateleft* rotateright* clz* ctz* clrsb* ffs* "
    "parity* popcount* elementwise_* reduce_* ia32_* arm_rbit* arm_clz* "
    "arm_cls* arm_crc32*");

static const NameList Calls(
    "expect expect_with_probability unpredictable assume assume_aligned "
    "constant_p object_size dynamic_object_size classify_type inf* huge_val* "
    "nan* va_start va_end va_copy alloca* trap debugtrap unreachable prefetch "
    "add_overflow sub_overflow mul_overflow sadd* uadd* ssub* usub* smul* "
    "umul* addc* subc* align_up align_down is_aligned frame_address "
    "return_address extract_return_addr thread_pointer readcyclecounter "
    "flt_rounds cpu_init cpu_is cpu_supports __clear_cache memcpy_inline "
    "memset_inline nontemporal_* setjmp longjmp sve_* __sync_* __atomic_* "
    "__c11_atomic_* _mm_* __rdtsc "
    // Clang calls some of these const although they set or read status flags
    "arm_* neon_* riscv_* altivec_* vsx_*");

static bool isMathsIn(const NameList &Names, StringRef Name) {
  return Names.contains(Name) ||
         ((Name.ends_with("f") || Name.ends_with("l")) &&
          Names.contains(Name.drop_back()));
}

BuiltinEffect effectOfBuiltin(StringRef Name) {
  Name.consume_front("__builtin_");
  if (isMathsIn(PureInC89, Name) || isMathsIn(PureInC99, Name) ||
      isMathsIn(PureExtensions, Name))
    return BuiltinEffect::Pure;
  return Calls.contains(Name) ? BuiltinEffect::Call : BuiltinEffect::Unknown;
}

bool isRoundedCorrectly(StringRef Name) {
  static const NameList Exact(
      "ceil floor trunc round roundeven rint nearbyint fabs copysign fmod "
      "remainder fdim fma fmax fmin sqrt ldexp scalbn scalbln logb frexp modf "
      "nextafter nexttoward creal cimag conj cproj complex inf huge_val nan");
  Name.consume_front("__builtin_");
  return isMathsIn(Exact, Name);
}

CallEffect effectOfLibraryCall(StringRef Name) {
  // The locale is memory, too.
  static const NameList Reading(
      "strlen strnlen strcmp strncmp strcasecmp strncasecmp strchr strrchr "
      "strspn strcspn strpbrk strstr memcmp memchr wcslen wcscmp wcsncmp "
      "wcschr wmemcmp wmemchr tolower toupper isalnum isalpha isblank iscntrl "
      "isdigit isgraph islower isprint ispunct isspace isupper isxdigit");
  // No result of these can underflow or overflow.
  static const NameList OutsideDomain("sqrt acosh acos cos");
  static const NameList OutOfRange("exp exp2 expm1 cosh sinh hypot ldexp");
  if (Reading.contains(Name))
    return CallEffect::Reads;
  if (isMathsIn(OutsideDomain, Name))
    return CallEffect::DomainError;
  if (isMathsIn(OutOfRange, Name))
    return CallEffect::RangeError;
  return isReservedForLibrary(Name, true) ? CallEffect::AnyMathError
                                          : CallEffect::Any;
}

bool isReservedForLibrary(StringRef Name, bool IsC99) {
  return isMathsIn(PureInC89, Name) || (IsC99 && isMathsIn(PureInC99, Name));
}

} // namespace loopcert::lowering
