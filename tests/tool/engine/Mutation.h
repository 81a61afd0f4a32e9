// Small random changes to C text and to Cminor.

#ifndef LOOPCERT_TESTS_TOOL_ENGINE_MUTATION_H
#define LOOPCERT_TESTS_TOOL_ENGINE_MUTATION_H

#include "semantics/cminor/Cminor.h"

#include <random>

namespace loopcert::test {

/// Changes a token or a line of \p Body. The result may not compile.
std::string mutateText(const std::string &Body, std::mt19937 &Random);

/// Changes one node of \p Code. The result may not be well formed.
StmtRef mutateCode(const StmtRef &Code, std::mt19937 &Random);

} // namespace loopcert::test

#endif
