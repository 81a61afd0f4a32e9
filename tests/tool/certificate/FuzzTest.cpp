// Damaged certificates, from a fixed seed. None may crash a reader, and none
// that differs from the true one may verify.

#include "CertifiedProject.h"

#include "tool/report/Report.h"
#include "tool/verify/Verifier.h"

#include "llvm/ADT/StringExtras.h"

#include <random>

namespace loopcert::test {
namespace {

class Damage {
public:
  /// Anywhere, so mostly to the syntax.
  std::string toBytes(std::string Json) {
    size_t At = below(Json.size()), Length = 1 + below(40);
    switch (below(4)) {
    case 0:
      return Json.erase(At, Length);
    case 1:
      return Json.insert(below(Json.size()), Json.substr(At, Length));
    case 2:
      return Json.replace(At, 1, 1, static_cast<char>(below(256)));
    default:
      return Json.replace(At, Length,
                          oneOf({"null", "[]", "{}", "-1", "1e999",
                                 "\"\\ud800\"", "{\"latin1\": \"\\u0100\"}"}));
    }
  }

  /// To one number, in a field or in a string, which keeps the syntax.
  std::string toNumber(std::string Json) {
    while (true) {
      size_t At = 1 + below(Json.size() - 2);
      if (llvm::isDigit(Json[At]) && !llvm::isAlnum(Json[At - 1]) &&
          !llvm::isAlpha(Json[At + 1]))
        return Json.replace(At, Json.find_first_not_of("0123456789", At) - At,
                            oneOf({"0", "1", "2", "3", "7", "64", "200",
                                   "65536", "2147483647", "4294967295"}));
    }
  }

private:
  size_t below(size_t Limit) { return Random() % Limit; }
  const char *oneOf(std::initializer_list<const char *> Choices) {
    return Choices.begin()[below(Choices.size())];
  }
  std::mt19937 Random{5};
};

using Fuzzing = CertifiedProject;

TEST_F(Fuzzing, WhatTheReaderAcceptsCanBeWrittenAndReported) {
  certify();
  std::string Json = toJson(Cert);
  CertificateLocation Location(path("cert.json"));
  Damage Do;
  unsigned Accepted = 0, Refused = 0;
  for (int I = 0; I < 2000; ++I) {
    llvm::Expected<Certificate> Read =
        parseCertificate(I % 4 ? Do.toBytes(Json) : Do.toNumber(Json));
    if (!Read) {
      Refused += !llvm::toString(Read.takeError()).empty();
      continue;
    }
    ++Accepted;
    std::string Again = toJson(*Read);
    ASSERT_EQ(toJson(llvm::cantFail(parseCertificate(Again))), Again);
    printReport(*Read, Location, llvm::nulls());
  }
  EXPECT_GT(Accepted, 200U);
  EXPECT_EQ(Accepted + Refused, 2000U);
}

TEST_F(Fuzzing, NoDamagedCertificateVerifies) {
  certify();
  std::string Json = toJson(Cert);
  CertificateLocation Location(path("cert.json"));
  Solver Smt;
  Damage Do;
  for (int Tried = 0; Tried < 100;) {
    std::string Damaged = Do.toNumber(Json);
    auto Read = llvm::expectedToOptional(parseCertificate(Damaged));
    if (!Read || Damaged == Json)
      continue;
    ++Tried;
    ASSERT_FALSE(verifyCertificate(*Read, Location, Smt).Objections.empty())
        << Damaged;
  }
}

} // namespace
} // namespace loopcert::test
