// What the lowering takes for known about the functions that a unit calls.

#include "semantics/cminor/Callees.h"
#include "lowering/Frontend.h"
#include "semantics/cminor/Walk.h"
#include "support/Files.h"

#include <gtest/gtest.h>

namespace loopcert::test {
namespace {

struct Known {
  CallEffect Effect = CallEffect::Any;
  bool HasBody = false, NeverReturns = false;
};

/// Of the last call in \p Call, after the declarations \p Before.
Known knownOf(const std::string &Before, const std::string &Call = "g(n)",
              std::vector<std::string> Flags = {}, bool SingleConfig = true) {
  TempDir Dir;
  std::string Text = Before +
                     "\nvoid f(int n, char *s, double x) { while (n--) " +
                     Call + "; }\n";
  std::unique_ptr<Unit> File = llvm::cantFail(
      lowerFile({Dir.write("a.c", Text), Dir.path(), std::move(Flags)},
                {.SingleConfig = SingleConfig,
                 .WantsFunction = [](const std::string &) { return true; }}));
  const Object *Callee = nullptr;
  forEachStmt(File->Functions.back().Code.Body, [&](const StmtRef &S) {
    Callee = calleeOf(*S) ? calleeOf(*S) : Callee;
  });
  EXPECT_NE(Callee, nullptr) << Text;
  return Callee ? Known{Callee->Effect, Callee->Definition != nullptr,
                        Callee->NeverReturns}
                : Known();
}

const std::string Twice = "int g(int n) { return 2 * n; }";

TEST(Callees, HaveABodyOnlyIfItIsTheOneThatRuns) {
  EXPECT_TRUE(knownOf("static " + Twice).HasBody);
  EXPECT_TRUE(knownOf(Twice).HasBody);
  EXPECT_TRUE(knownOf("static " + Twice, "g(n)", {"-fPIC"}).HasBody);
  EXPECT_TRUE(knownOf(Twice, "g(n)", {"-fPIC", "-fvisibility=hidden"}).HasBody);
  for (const Known &Callee :
       {knownOf("__attribute__((weak)) " + Twice),
        knownOf("#pragma weak g\n" + Twice), knownOf("inline " + Twice),
        knownOf(Twice + "int g(int) __attribute__((weak));"),
        knownOf(Twice + "void u(void) { int g(int) __attribute__((weak)); }"),
        knownOf(Twice + "__asm__(\".weak g\");"),
        knownOf(Twice, "g(n)", {"-fPIC"}),
        knownOf("static " + Twice, "g(n)", {}, false),
        knownOf("int g(n) int n; { return n; }"),
        knownOf("int g(int n, ...) { return n; }")}) {
    EXPECT_FALSE(Callee.HasBody);
    EXPECT_EQ(Callee.Effect, CallEffect::Any);
  }
}

TEST(Callees, StayWhereTheirAuthorPutThem) {
  for (const char *Attribute :
       {"noinline", "section(\"fast\")", "optimize(\"O0\")"})
    EXPECT_FALSE(knownOf(std::string("__attribute__((") + Attribute +
                         ")) static " + Twice)
                     .HasBody)
        << Attribute;
}

TEST(Callees, StayIfACopyWouldMeanSomethingElse) {
  auto HasBody = [](const std::string &Body) {
    return knownOf("void *alloca(unsigned long); int puts(const char *); const "
                   "char *p; static int g(int n) {" +
                       Body + "}",
                   "g(n)", {"-fno-builtin"})
        .HasBody;
  };
  EXPECT_TRUE(HasBody("puts(\"digit\"); return \"0123\"[n];"));
  for (const char *Body :
       {"return p == \"none\";", "p = __func__; return 0;",
        "return *(char *)alloca(n) = 1;", "return __builtin_LINE();",
        "return __builtin_FUNCTION()[0];"})
    EXPECT_FALSE(HasBody(Body)) << Body;
}

TEST(Callees, AreSummarizedFromTheirBodies) {
  auto EffectOf = [](const std::string &Body) {
    return knownOf("int c; volatile int port; int ask(void); static int g(int "
                   "n) {" +
                   Body + "}")
        .Effect;
  };
  EXPECT_EQ(EffectOf("return n + 1;"), CallEffect::None);
  EXPECT_EQ(EffectOf("return n + c;"), CallEffect::Reads);
  for (const char *Body :
       {"return c = n;", "return port;", "return ask();",
        "return n ? g(n - 1) : 0;", "for (;;) if (n) return 1;",
        "static int k; return k++;"})
    EXPECT_EQ(EffectOf(Body), CallEffect::Any) << Body;
}

TEST(Callees, AreTakenAtTheirAttributes) {
  EXPECT_EQ(knownOf("__attribute__((const)) int g(int);").Effect,
            CallEffect::None);
  EXPECT_EQ(knownOf("__attribute__((pure)) int g(int);").Effect,
            CallEffect::Reads);
  EXPECT_EQ(knownOf("int g(int);").Effect, CallEffect::Any);
  EXPECT_TRUE(knownOf("_Noreturn void g(int);").NeverReturns);
  EXPECT_FALSE(knownOf("void g(int);").NeverReturns);
}

TEST(Callees, AreTheLibrarysOnlyIfTheNameIs) {
  EXPECT_EQ(knownOf("#include <string.h>", "strlen(s)").Effect,
            CallEffect::Reads);
  EXPECT_EQ(knownOf("#include <math.h>", "sqrt(x)").Effect,
            CallEffect::DomainError);
  std::string Declared = "unsigned long strlen(const char *)";
  for (const Known &Callee :
       {knownOf(Declared + ";", "strlen(s)", {"-fno-builtin"}),
        knownOf(Declared + " __asm__(\"mine\");", "strlen(s)"),
        knownOf("int c; double sqrt(double x) { c++; return x; }", "sqrt(x)"),
        knownOf("#include <math.h>\nextern int errno;", "sqrt(errno)")})
    EXPECT_EQ(Callee.Effect, CallEffect::Any);
}

} // namespace
} // namespace loopcert::test
