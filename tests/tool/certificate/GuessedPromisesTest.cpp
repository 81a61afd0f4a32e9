#include "CertifiedProject.h"

#include <regex>

namespace loopcert::test {
namespace {

const char *const Source = R"(
struct point { long x; long long y; };
struct shape { int n, weights[64]; struct point *points; volatile int port; };
union word { int i; float f; };
long sum(struct shape *s, const int *p, const long long *q, union word *w) {
  long total = 0;
  for (int i = 0; i < s->n; i++) {
    const struct point *at = s->points + i;
    total += s->weights[i] * p[i] + at->x + at->y + q[i] + w[i].i;
  }
  for (int i = 0; i < 3; i++)
    s->port = s->weights[i] + p[i];
  return total;
}
)";

TEST_F(CertifiedProject, VerifiesStepsThatStateNoPromises) {
  Dir.write("my project/src/filter.c", Source);
  // No such certificate forwards a cell, as loop-hoist would under `eager`.
  for (auto [Profile, Checks] :
       {std::pair("--profile=O0", "--checks=*"),
        std::pair("--profile=eager", "--checks=*,-loop-hoist")}) {
    ASSERT_TRUE(says(runLoopcert({Profile, Checks, "--certificate=cert.json",
                                  "src/filter.c", "--", "-O0"},
                                 {.Directory = Root}),
                     0, {}));
    Cert = llvm::cantFail(parseCertificate(readFile(path("cert.json"))));
    ASSERT_FALSE(source().Rewrites.empty());
    source().Lowering.reset();
    const std::regex Promise(",? as \"[^\"]*\"");
    for (RoundText &Round : source().Rewrites[0].Evidence.Rounds)
      for (ChainText &Chain : Round.Chains)
        for (StepText &Step : Chain.Steps) {
          ASSERT_TRUE(std::regex_search(Step.Result, Promise));
          Step.Result = std::regex_replace(Step.Result, Promise, "");
        }
    forge();
    EXPECT_TRUE(says(verify(), 0, {"the certificate holds"}));
  }
}

} // namespace
} // namespace loopcert::test
