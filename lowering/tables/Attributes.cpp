#include "lowering/tables/Attributes.h"

#include "lowering/tables/NameList.h"

namespace loopcert::lowering {

static const NameList CosmeticAttributes(
    "unused maybe_unused deprecated unavailable fallthrough nodiscard "
    "warn_unused_result warn_unused format format_arg sentinel nonstring "
    "designated_init warn_if_not_aligned flag_enum enum_extensibility "
    "diagnose_if availability fd_arg* tainted_args likely unlikely");

static const NameList HarmlessAttributes(
    "always_inline gnu_inline artificial noinline noclone noipa no_icf flatten "
    "nodebug optnone minsize hot cold used retain externally_visible "
    "visibility dllimport dllexport nothrow leaf const pure noreturn _Noreturn "
    "reproducible unsequenced malloc alloc_size alloc_align assume_aligned "
    "returns_nonnull nonnull access null_terminated_string_arg noescape "
    "warning error constructor destructor no_reorder nocommon common "
    "tls_model symver noplt nocf_check cf_check no_instrument_function "
    "no_profile_instrument_function no_sanitize* no_address_safety_analysis "
    "disable_sanitizer_instrumentation no_stack_protector stack_protect "
    "no_split_stack no_stack_limit zero_call_used_regs "
    "patchable_function_entry force_align_arg_pointer min_vector_width simd "
    "uninitialized noinit persistent counted_by annotate interrupt isr signal "
    "OS_main OS_task progmem long_call short_call nomerge disable_tail_calls "
    "naked cmse_nonsecure_entry no_caller_saved_registers indirect_branch "
    "function_return no_builtin nonnull_if_nonzero btf_decl_tag");

static const NameList ModelledAttributes(
    "aligned packed may_alias mode vector_size ext_vector_type "
    "neon_vector_type neon_polyvector_type transparent_union cleanup weak "
    "weakref alias ifunc section returns_twice address_space overloadable "
    "cdecl stdcall fastcall regparm ms_abi sysv_abi pcs aarch64_vector_pcs "
    "cmse_nonsecure_call");

static llvm::StringRef withoutUnderscores(llvm::StringRef Name) {
  if (Name.consume_front("__"))
    Name.consume_back("__");
  return Name;
}

bool changesItsType(llvm::StringRef Name) {
  static const NameList OnTypes(
      "aligned packed may_alias mode transparent_union");
  return OnTypes.contains(withoutUnderscores(Name));
}

AttributeEffect effectOfAttribute(llvm::StringRef Name) {
  Name = withoutUnderscores(Name);
  if (CosmeticAttributes.contains(Name))
    return AttributeEffect::Cosmetic;
  if (HarmlessAttributes.contains(Name))
    return AttributeEffect::Harmless;
  if (ModelledAttributes.contains(Name))
    return AttributeEffect::Modelled;
  return Name == "optimize" || Name == "target" || Name == "target_clones"
             ? AttributeEffect::SetsFlags
             : AttributeEffect::Unknown;
}

} // namespace loopcert::lowering
