// Takes the step that a pass really makes, breaks its text as a faulty pass
// would, and hands it to the validator with the same witness.

#ifndef LOOPCERT_TESTS_SUPPORT_FAULTS_H
#define LOOPCERT_TESTS_SUPPORT_FAULTS_H

#include <string>
#include <vector>

namespace loopcert::test {

struct Fault {
  /// The last \p Right in the result becomes \p Wrong.
  std::string What, Right, Wrong;
};

/// \p Check, alone under `eager`, must rewrite the last function of \p Source.
void expectRejected(const std::string &Check, const std::string &Source,
                    const std::vector<Fault> &Faults);

} // namespace loopcert::test

#endif
