// The casts that the lowering models. Any other is an event.

#ifndef LOOPCERT_LOWERING_TABLES_CASTS_H
#define LOOPCERT_LOWERING_TABLES_CASTS_H

#include "clang/AST/OperationKinds.h"
#include "llvm/ADT/STLExtras.h"

namespace loopcert::lowering {

/// Whether the operand's value and the two types decide the result.
inline bool convertsValue(clang::CastKind Kind) {
  using enum clang::CastKind;
  return llvm::is_contained({CK_NoOp,
                             CK_BitCast,
                             CK_ToUnion,
                             CK_AtomicToNonAtomic,
                             CK_NonAtomicToAtomic,
                             CK_IntegralCast,
                             CK_IntegralToBoolean,
                             CK_IntegralToFloating,
                             CK_IntegralToPointer,
                             CK_PointerToBoolean,
                             CK_FloatingCast,
                             CK_FloatingToBoolean,
                             CK_FloatingToIntegral,
                             CK_FloatingRealToComplex,
                             CK_FloatingComplexToReal,
                             CK_FloatingComplexToBoolean,
                             CK_FloatingComplexCast,
                             CK_FloatingComplexToIntegralComplex,
                             CK_IntegralRealToComplex,
                             CK_IntegralComplexToReal,
                             CK_IntegralComplexToBoolean,
                             CK_IntegralComplexCast,
                             CK_IntegralComplexToFloatingComplex},
                            Kind);
}

} // namespace loopcert::lowering

#endif
