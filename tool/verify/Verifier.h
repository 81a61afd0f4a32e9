// Decides whether a certificate holds. It lowers both texts afresh, proves
// every step, and derives what the certificate claims of each loop.

#ifndef LOOPCERT_TOOL_VERIFY_VERIFIER_H
#define LOOPCERT_TOOL_VERIFY_VERIFIER_H

#include "tool/certificate/Location.h"
#include "tool/verify/Replay.h"

namespace loopcert {

/// One way in which a certificate does not hold. It points into it.
struct Objection {
  const CertifiedFile *File;
  std::string Reason;
  /// The loops that it concerns.
  std::vector<const LoopReport *> Loops;
};

struct Verification {
  std::vector<Objection> Objections;
  StepCount Steps;
};

Verification verifyCertificate(const Certificate &Cert,
                               const CertificateLocation &Location,
                               Solver &Smt);

} // namespace loopcert

#endif
