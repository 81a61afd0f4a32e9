#include "lowering/tables/Macros.h"

#include "lowering/tables/NameList.h"

using llvm::StringRef;

namespace loopcert::lowering {

/// The target's ABI or the language standard fixes these.
static const NameList AgreedValues(
    "__LINE__ __COUNTER__ _Pragma __STDC__ __STDC_HOSTED__ __STDC_VERSION__ "
    "__CHAR_BIT__ __SCHAR_* __SHRT_* __INT_MAX__ __INT_WIDTH__ __LONG_* "
    "__LLONG_* __SIZE_* __PTRDIFF_* __WCHAR_* __WINT_* __INTMAX_* __UINTMAX_* "
    "__INTPTR_* __UINTPTR_* __INT8_* __INT16_* __INT32_* __INT64_* __UINT8_* "
    "__UINT16_* __UINT32_* __UINT64_* __INT_LEAST* __UINT_LEAST* __SIZEOF_* "
    "__CHAR16_TYPE__ __CHAR32_TYPE__ __SIG_ATOMIC_* __BOOL_WIDTH__ "
    "__FLT_RADIX__ __FLT_MA* __FLT_MIN* __FLT_DIG__ __FLT_EPSILON__ "
    "__FLT_DE* __FLT_HAS_* __FLT_NORM_MAX__ __DBL_* __LDBL_* __DECIMAL_DIG__ "
    "__BYTE_ORDER__ __ORDER_* __ATOMIC_* __USER_LABEL_PREFIX__ "
    "__REGISTER_PREFIX__ __OPTIMIZE__ __OPTIMIZE_SIZE__ __FINITE_MATH_ONLY__ "
    "__LP64__ __ILP32__ __ELF__ __linux__ __unix__ __x86_64__ __i386__ __arm__ "
    "__aarch64__ __riscv_xlen __ARM_ARCH __cdecl __stdcall __fastcall "
    "__declspec __seg_fs __seg_gs __flash*");

static const NameList CompilerIdentities(
    "__clang* __llvm* __GNUC* __GXX* __GCC_* __CLANG_* __VERSION__ __has_* "
    "__is_* __SANITIZE* __BITINT* __FLT_EVAL* __FLT16* __FLT32* __FLT64* "
    "__FLT128* __FLOAT128__ __DEC32* __DEC64* __DEC128* __BFLT* __FP_FAST_* "
    "FP_FAST_* __INT_FAST* __UINT_FAST* INT_FAST* UINT_FAST* "
    "__BIGGEST_ALIGNMENT__ __SIZEOF_FLOAT80__ __SIZEOF_FLOAT128__ "
    "__LITTLE_ENDIAN__ __BIG_ENDIAN__ __FLOAT_WORD_ORDER__ __STDC_IEC_* "
    "__STDC_ISO_10646__ __STDC_NO_* __STDC_EMBED* __STDC_UTF_* __HAVE_* "
    "__NO_MATH_* __NO_TRAPPING_MATH__ __NO_SIGNED_ZEROS__ __ROUNDING_MATH__ "
    "__ASSOCIATIVE_MATH__ __RECIPROCAL_MATH__ __SUPPORT_SNAN__ __SEG_* "
    "__SSP_* __CET__ __k8* __tune_* __code_model_* __MMX_WITH_SSE__ "
    "__ATOMIC_HLE_* __POINTER_WIDTH__ __LLONG_WIDTH__ __LONG_LONG_WIDTH__ "
    "__SCHAR_WIDTH__ __BOOL_WIDTH__ __WCHAR_MIN__ __WINT_MIN__ __OBJC_* "
    "__OPENCL_* __MEMORY_SCOPE_* __FPCLASS_* __CONSTANT_CFSTRINGS__ "
    "__PRAGMA_REDEFINE_EXTNAME __FORTIFY_LEVEL __USE_FORTIFY_LEVEL _OPENACC");

bool hasAgreedValue(StringRef Name) { return AgreedValues.contains(Name); }

bool tellsCompilersApart(StringRef Name, CompilerFamily Family) {
  if (Family == CompilerFamily::Clang)
    return false;
  if (isGnuCompatible(Family) || !Name.starts_with("__"))
    return CompilerIdentities.contains(Name);
  // The others define few of Clang's macros, so all but C's own are in doubt.
  bool IsIncludeGuard = Name.rtrim('_').ends_with("_H") || Name.contains("_H_");
  return !IsIncludeGuard && Name != "__STDC__" && Name != "__cplusplus" &&
         Name != "__LINE__";
}

bool describesBuild(StringRef Name) {
  static const NameList Strings("__FILE__ __BASE_FILE__ __FILE_NAME__ "
                                "__DATE__ __TIME__ __TIMESTAMP__ __VERSION__");
  return Strings.contains(Name);
}

} // namespace loopcert::lowering
