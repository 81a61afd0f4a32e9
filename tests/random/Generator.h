// Seeded C programs that aim at the edges of the passes. They use
// tests/data/random/runtime.h. Nearly all are free of undefined behaviour; the
// rest have only kinds that the sanitizers find.

#ifndef LOOPCERT_TESTS_RANDOM_GENERATOR_H
#define LOOPCERT_TESTS_RANDOM_GENERATOR_H

#include "semantics/interp/Values.h"
#include "support/Seeds.h"

namespace loopcert::test {

using interp::Dice;

/// Defines `kernel<Seed>`, which holds the loops, and `void run<Seed>(void)`,
/// which calls it on many inputs and emits all that it may have changed.
std::string generateProgram(uint64_t Seed);

/// The programs of \p Range as one file, with the table that main.c reads.
std::string generateBatch(Seeds Range);

/// A function over arrays a, b and c, sizes n and m, and a small number k.
struct Kernel {
  /// Names of element types, as in runtime.h: of a and b, and of c.
  std::string Element, ThirdElement;
  bool Restrict = false;
  std::string Parameters, Arguments, Body;
  /// The elements that each array needs, as C over n and m.
  std::string Length;
  /// It is worth running on sizes beyond a tile.
  bool Scales = false;
};

inline bool isReal(const std::string &Element) {
  return Element == "float" || Element == "double";
}

/// Loops of every form, with early exits, calls and invariant tests.
Kernel generateLoops(Dice &Roll);
/// Affine nests with every kind of dependence.
Kernel generateNests(Dice &Roll);

} // namespace loopcert::test

#endif
