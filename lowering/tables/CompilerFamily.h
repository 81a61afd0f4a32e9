// The kinds of compiler that the tables tell apart.

#ifndef LOOPCERT_LOWERING_TABLES_COMPILERFAMILY_H
#define LOOPCERT_LOWERING_TABLES_COMPILERFAMILY_H

namespace loopcert {

/// Unnamed is GCC or Clang, and we are not told which.
enum class CompilerFamily { Unnamed, Gcc, Clang, Tcc, CompCert, Other };

inline bool isGnuCompatible(CompilerFamily Family) {
  return Family <= CompilerFamily::Clang;
}

} // namespace loopcert

#endif
