// States a rewrite as two pieces of Cminor text.

#ifndef LOOPCERT_TESTS_SEMANTICS_PROOF_REWRITE_H
#define LOOPCERT_TESTS_SEMANTICS_PROOF_REWRITE_H

#include "semantics/proof/Proof.h"

#include <gtest/gtest.h>

namespace loopcert::test {

/// A function with the parameters a, b, r (restrict), n, m, c, u and x, and the
/// locals i, j, k, s, t, w, y, p and q. Its body is \p Code, then a use of s.
Function functionAround(const std::string &Code);

/// Proves \p New against \p Old in functionAround. Without pairs in \p How, the
/// loops are paired in order.
Verdict prove(const std::string &Old, const std::string &New, Witness How = {});

/// A witness with these pairs.
inline Witness pairs(std::vector<LoopPair> Loops) {
  return {.Loops = std::move(Loops)};
}

/// A claim that t stands for the i32 at \p Address.
CellClaim cellInT(const std::string &Address, bool Deferred);

testing::AssertionResult accepted(const Verdict &Result);
/// Rejected, with a reason that contains \p Because.
testing::AssertionResult rejected(const Verdict &Result,
                                  const std::string &Because = "");

} // namespace loopcert::test

#endif
