// Terms as SMT-LIB, over integers and uninterpreted functions. Each real state
// gives a model of the encoding, so `unsat` rules out every real state.

#ifndef LOOPCERT_SEMANTICS_PROOF_TERMS_SMTENCODING_H
#define LOOPCERT_SEMANTICS_PROOF_TERMS_SMTENCODING_H

#include "semantics/proof/terms/Memory.h"

namespace loopcert {

class SmtEncoding {
public:
  /// Unless \p Nonlinear, a product of unknowns is just another unknown.
  SmtEncoding(Terms &T, Memory &M, unsigned PointerBits, bool Nonlinear)
      : T(T), M(M), PointerBits(PointerBits), Nonlinear(Nonlinear) {}

  /// Asserts that one of them holds.
  void require(llvm::ArrayRef<Term> Alternatives);
  const std::string &text() const { return Text; }
  bool hasProducts() const { return HasProducts; }

private:
  /// A pointer is its block and its address; any other term is one word.
  using Words = llvm::SmallVector<std::string, 2>;
  Words encode(Term X);
  Words spell(Term X, const std::vector<Words> &Args);
  Words uninterpreted(Term X, const std::vector<Words> &Args);
  std::string within(const Words &Pointer, const Number &Bytes);
  std::string function(const std::string &Key, const Words &Args, bool IsBool);
  void describe(Term X, const Words &Name);
  void describeLoad(Term Load, const Words &Name);
  void assertThat(const std::string &Formula);

  Terms &T;
  Memory &M;
  unsigned PointerBits;
  bool Nonlinear, HasProducts = false;
  std::string Text;
  unsigned Definitions = 0;
  llvm::DenseMap<Term, Words> Encoded;
  std::map<std::string, std::string> Functions;
  std::set<std::string> Blocks;
};

} // namespace loopcert

#endif
