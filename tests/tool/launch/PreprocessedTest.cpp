// `launch` proves the text that the compiler has preprocessed.

#include "support/Project.h"

namespace loopcert::test {
namespace {

class Preprocessed : public ProjectTest,
                     public testing::WithParamInterface<std::string> {
protected:
  void SetUp() override {
    write("pick.h", R"(static int pick(const int *v, int n, int odd) {
  int s = 0;
  for (int i = 0; i < n; i++)
    if (odd) s += v[i] & 1; else s += v[i];
  return s;
}
static int unused(int n) { int s = 0; while (n--) s += n; return s; }
#define EACH(v, n, up) for (int k = 0; k < (n); k++) \
  if (up) (v)[k]++; else (v)[k]--
)");
    write("a.c", R"(#include <assert.h>
#include <stdio.h>
#include "pick.h"
void step(int *v, int n, int up) { EACH(v, n, up); }
void scale(int *v, int n, int negate) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    assert(v != NULL);
#ifdef TWICE
    v[i] *= 2;
#endif
    if (negate) v[i] = -v[i];
  }
}
int main(void) {
  int v[] = {1, 2, 3};
  step(v, 3, 1);
  scale(v, 3, 1);
  printf("%d %d\n", pick(v, 3, 0), __LINE__);
}
)");
  }
  RunResult launch(const std::string &Flags = "") const {
    return shell("loopcert launch --explain --profile=eager " + GetParam() +
                 " -DTWICE " + Flags + " a.c -o p; ./p");
  }
};

TEST_P(Preprocessed, HeadersMacrosAndConditionalsHideNoLoop) {
  for (const char *Flags : {"", "-g3", "-xc"}) {
    RunResult Result = launch(GetParam() == "tcc" ? "" : Flags);
    EXPECT_EQ(Result.Out, "-18 19\n") << Result;
    for (const char *Place : {"pick.h:3:", "a.c:4:", "a.c:7:"})
      EXPECT_TRUE(succeeded(
          exec({"grep", std::string(Place) + ".*loop-unswitch"}, Result.Err)))
          << Place << Result;
    EXPECT_TRUE(has(Result.Err, "this file does not use its function"));
  }
}

TEST_P(Preprocessed, TheCertificateNamesTheSourcesAndNeedsNoCompiler) {
  ASSERT_TRUE(succeeded(launch()));
  EXPECT_EQ(exec({"python3", "-c", R"(import json
for f in json.load(open('p.loopcert.json'))['files']:
    print(f['path'], [l['line'] for l in f['loops']]))"})
                .Out,
            "a.c [4, 7]\npick.h [3, 7]\n");
  EXPECT_TRUE(succeeded(
      exec({"/usr/bin/python3", "-m", "jsonschema", "-i", "p.loopcert.json",
            sourcePath("docs/certificate.schema.json")})));
  EXPECT_TRUE(has(shell("PATH= " + loopcertPath() +
                        " verify --solver=/usr/bin/cvc5 p.loopcert.json")
                      .Out,
                  "3 rewritten loops in 2 files"));
  EXPECT_TRUE(has(loopcert({"report", "p.loopcert.json"}).Out,
                  "data-line=\"3\">  for (int i = 0; i &lt; n; i++)"));
}

TEST_P(Preprocessed, AChangedSourceOrTextFailsTheCertificate) {
  ASSERT_TRUE(succeeded(launch()));
  std::string Json = read("p.loopcert.json");
  write("damaged.json", replaced(Json, "\"zlib\": \"", "\"zlib\": \"AAAA"));
  EXPECT_TRUE(failedWith(loopcert({"verify", "damaged.json"}), "damaged"));
  write("pick.h", read("pick.h") + "\n");
  EXPECT_TRUE(failedWith(loopcert({"verify", "p.loopcert.json"}), "changed"));
}

TEST_P(Preprocessed, NoLintAndTheHeaderFilterApply) {
  write("a.c", replaced(read("a.c"), "up); }", "up); } // NOLINT"));
  write(".loopcert", "ExcludeHeaderFilterRegex: pick\n");
  RunResult Result = launch();
  EXPECT_TRUE(has(Result.Err, "it is marked NOLINT"));
  EXPECT_TRUE(has(Result.Err, "the header filter excludes its file"));
  EXPECT_TRUE(
      has(loopcert({"verify", "p.loopcert.json"}).Out, "1 rewritten loop "));
}

INSTANTIATE_TEST_SUITE_P(Launch, Preprocessed,
                         testing::Values("gcc", "clang-19", "tcc"));

using DotI = ProjectTest;

TEST_F(DotI, ItsCertificateIsInsideTheObject) {
  add("scale.c");
  RunResult Result = shell(R"(
    gcc -E scale.c -o a.i; cp a.i b.i; rm scale.c
    loopcert launch gcc -c a.i; test -f a.o.loopcert.json
    loopcert launch --embed-certificate gcc -c b.i; test ! -f b.o.loopcert.json
    cmp a.o b.o; rm *.i
    loopcert verify b.o >&2; loopcert report b.o | grep -q loop-unswitch
    gcc b.o; ./a.out; readelf -S a.out | grep -c loopcert || true)");
  EXPECT_EQ(Result.Out, ScaleOutput + std::string("0\n")) << Result;
  EXPECT_TRUE(has(Result.Err, "holds: 1 rewritten loop"));
  EXPECT_EQ(loopcert({"verify", "a.out"}).Status, 2);
}

TEST_F(DotI, KeptCommentsCount) {
  write("a.c", replaced(sample("scale.c"), "i++) {", "i++) { // NOLINT }"));
  EXPECT_TRUE(has(shell("gcc -C -E a.c -o b.i; rm a.c\n"
                        "loopcert launch --explain gcc -c b.i")
                      .Err,
                  "it is marked NOLINT"));
}

TEST_F(DotI, ProvedOnADistccWorker) {
  add("scale.c");
  write("bin/loopcert-gcc",
        "#!/bin/sh\nexec loopcert launch --embed-certificate gcc \"$@\"\n");
  RunResult Result = shell(R"sh(
    chmod 755 . bin bin/*; mkdir -m 777 client worker
    install "$(command -v loopcert)" bin/
    export PATH=$PWD/bin:$PATH DISTCC_DIR=$PWD/client DISTCC_FALLBACK=0
    port=$(python3 -c "
import socket
s = socket.socket(); s.bind(('127.0.0.1', 0)); print(s.getsockname()[1])")
    echo "$PWD/bin/loopcert-gcc" > commands
    TMPDIR=$PWD/worker LOOPCERT_CACHE_DIR=$PWD/worker/cache \
      DISTCC_CMDLIST=$PWD/commands distccd --daemon --no-detach --jobs 1 \
      --listen 127.0.0.1 --allow 127.0.0.1 --port $port --log-level info \
      --log-file worker/log &
    trap "kill $!" EXIT
    for try in $(seq 300); do
      (exec 3<>/dev/tcp/127.0.0.1/$port) 2>/dev/null && break; sleep 0.1
    done
    DISTCC_HOSTS=127.0.0.1:$port distcc loopcert-gcc -g -c scale.c -o scale.o
    loopcert verify scale.o >&2
    gcc scale.o; ./a.out; ls worker/cache | grep -c llvmcache-)sh");
  EXPECT_EQ(Result.Out, ScaleOutput + std::string("1\n")) << Result;
  EXPECT_TRUE(has(Result.Err, "holds: 1 rewritten loop"));
}

} // namespace
} // namespace loopcert::test
