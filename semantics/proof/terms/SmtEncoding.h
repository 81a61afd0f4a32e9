// Terms as SMT-LIB, over integers and uninterpreted functions. Each real state
// gives a model of the encoding, so `unsat` rules out every real state.

#ifndef LOOPCERT_SEMANTICS_PROOF_TERMS_SMTENCODING_H
#define LOOPCERT_SEMANTICS_PROOF_TERMS_SMTENCODING_H

#include "semantics/proof/terms/Memory.h"

namespace loopcert {

class SmtEncoding {
public:
  /// How much of a term the solver sees. The rest is just another unknown.
  enum class Depth {
    /// Not where a loaded value or a function's result comes from.
    Shallow,
    /// Not a product of unknowns.
    Linear,
    Whole,
  };
  SmtEncoding(Terms &T, Memory &M, unsigned PointerBits, Depth Sees)
      : T(T), M(M), PointerBits(PointerBits), Sees(Sees) {}

  /// Asserts that one of them holds.
  void require(llvm::ArrayRef<Term> Alternatives);
  const std::string &text() const { return Text; }

private:
  /// A pointer is its origin and its address; any other term is one word.
  using Words = llvm::SmallVector<std::string, 2>;
  bool hidesOperands(Term X) const;
  Words encode(Term X);
  Words spell(Term X, const std::vector<Words> &Args);
  Words uninterpreted(Term X, const std::vector<Words> &Args);
  std::string inOneBlock(const Words &A, const Words &B);
  std::string within(const Words &Pointer, const Number &Bytes);
  std::string function(const std::string &Key, const Words &Args, bool IsBool);
  void describe(Term X, const Words &Name);
  void describeLoad(Term Load, const Words &Name);
  void assertThat(const std::string &Formula);

  Terms &T;
  Memory &M;
  unsigned PointerBits;
  Depth Sees;
  std::string Text;
  unsigned Definitions = 0;
  llvm::DenseMap<Term, Words> Encoded;
  std::map<std::string, std::string> Functions;
  std::set<std::string> Blocks;
};

} // namespace loopcert

#endif
