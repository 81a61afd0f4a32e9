#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Text.h"

#include <gtest/gtest.h>

namespace loopcert {
namespace {

class Predicates : public testing::Test {
protected:
  StmtRef stmt(const char *Text) { return llvm::cantFail(parseStmt(Text, F)); }
  ExprRef expr(const char *Text) { return llvm::cantFail(parseExpr(Text, F)); }
  Function F =
      llvm::cantFail(parseFunction("function f(x: i32, y: i32, p: ptr) {}"));
};

TEST_F(Predicates, ListVariables) {
  StmtRef S = stmt("if (p) x = call(y); else unset p;");
  EXPECT_EQ(readVariables(S), (std::set<VarId>{1, 2}));
  EXPECT_EQ(assignedVariables(S), (std::set<VarId>{0, 2}));
}

TEST_F(Predicates, IndepMindsVariablesAndMemory) {
  EXPECT_TRUE(indep(expr("x"), stmt("{ y = call(); i32[p] = x; }")));
  EXPECT_TRUE(indep(expr("i32[p]"), stmt("x = 1;")));
  EXPECT_FALSE(indep(expr("x"), stmt("loop unset x;")));
  EXPECT_FALSE(indep(expr("x"), stmt("barrier;")));
  EXPECT_FALSE(indep(expr("i32[p]"), stmt("call();")));
}

TEST_F(Predicates, NoexitAllowsJumpsThatStayInside) {
  EXPECT_TRUE(noexit(stmt("{ block exit 0; label l; goto l; }")));
  for (const char *Text : {"block exit 1;", "return;", "goto l;", "barrier;"})
    EXPECT_FALSE(noexit(stmt(Text))) << Text;
}

TEST_F(Predicates, SilentAllowsStores) {
  EXPECT_TRUE(silent(stmt("i32[p] = 1;")));
  EXPECT_FALSE(silent(stmt("if (0) call volatile.load(p);")));
}

} // namespace
} // namespace loopcert
