#include "transforms/scalar/Policy.h"

namespace loopcert::scalar {

static constexpr Policy Everything = {.KeepsCells = true,
                                      .Reuses = true,
                                      .CarriesStores = true,
                                      .CarriesLoads = true,
                                      .HoistsLoads = true,
                                      .HoistsArithmetic = true,
                                      .HoistsAddresses = true,
                                      .Speculates = true,
                                      .StepsPointers = true,
                                      .UnrolledSize = 160};

Policy policyFor(Profile Goal, bool KnowsMore) {
  Policy Rules = Everything;
  switch (Goal) {
  case Profile::Size:
    return {};
  case Profile::Portable:
    return {.KeepsCells = true,
            .HoistsLoads = true,
            .HoistsArithmetic = true,
            .IsModest = true,
            .CompilerVectorizes = true};
  // Copying one variable to another costs as much as a load.
  case Profile::O0:
    Rules.CarriesLoads = false;
    Rules.UsesRegister = true;
    Rules.MergesUpdates = true;
    break;
  // A hoisted value that is seldom needed takes a register from another.
  case Profile::O1:
  case Profile::CompCert:
    Rules.Speculates = false;
    break;
  // A value that is carried from a load would stop the vectorizer.
  case Profile::O2:
  case Profile::O3:
    return {.KeepsCells = true,
            .Reuses = true,
            .CarriesStores = KnowsMore,
            .HoistsLoads = true,
            .OnlyInPlace = !KnowsMore,
            .UnrolledSize = Goal == Profile::O2 ? 320U : 0U,
            .UnrollsToPack = true,
            .CompilerVectorizes = true};
  case Profile::Eager:
    Rules.HoistsFromNests = true;
    break;
  }
  return Rules;
}

} // namespace loopcert::scalar
