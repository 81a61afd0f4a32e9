// Runs a whole lowered program, to compare with native execution.

#ifndef LOOPCERT_TESTS_SUPPORT_INTERPRET_H
#define LOOPCERT_TESTS_SUPPORT_INTERPRET_H

#include "lowering/Frontend.h"

namespace loopcert::test {

/// Runs \p Entry, which has no parameters, in both interpreters. Calls to the
/// functions of \p Program are followed; they must not be recursive. Globals
/// that are not const start as zero, whatever their initializers say.
///
/// The result has a line for each other call, such as "emit 3 -1" with its
/// integer arguments, and then "return 7", "return", "diverges", "out of fuel"
/// or "goes wrong: " and why.
std::string interpret(const Unit &Program, const std::string &Entry,
                      uint64_t Fuel = 10'000'000);

} // namespace loopcert::test

#endif
