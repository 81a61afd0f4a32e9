#ifndef LOOPCERT_TESTS_SEMANTICS_PROOF_SITES_H
#define LOOPCERT_TESTS_SEMANTICS_PROOF_SITES_H

#include "Rewrite.h"

#include "semantics/cminor/Text.h"

namespace loopcert::test {

/// Rewrites single statements of the code in functionAround.
class Sites {
public:
  explicit Sites(const std::string &Code, const Assumptions &Allowed = {})
      : Proof(functionAround(Code), Allowed, Smt) {}

  Site open(unsigned Index) { return llvm::cantFail(Proof.open({1, Index})); }
  Verdict advance(Site &Place, const std::string &New, Premise Supposes = {}) {
    return Place.advance({"test",
                          llvm::cantFail(parseStmt(New, Proof.function())),
                          {},
                          std::move(Supposes)});
  }
  Verdict replace(unsigned Index, const std::string &New) {
    Site Place = open(Index);
    return advance(Place, New);
  }
  ExprRef expr(const std::string &Text) {
    return llvm::cantFail(parseExpr(Text, Proof.function()));
  }

  Solver Smt;
  FunctionProof Proof;
};

} // namespace loopcert::test

#endif
