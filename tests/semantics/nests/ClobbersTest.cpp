#include "Fixture.h"

#include "semantics/nests/Clobbers.h"

namespace loopcert::test {
namespace {

class Clobbers : public NestTest {
protected:
  bool mayWrite(const std::string &Code, const std::string &Load) {
    start("t = " + Load + ";" + Code);
    return !nests::clobbersOf(*expr(Load), F.Body, Around, Assumes).empty();
  }
};

TEST_F(Clobbers, TellTheMembersOfOneObjectApart) {
  std::string Count = "i32[ptradd(a, 16)]";
  EXPECT_FALSE(
      mayWrite("u8[ptradd(a, 15)] = 0; u8[ptradd(a, 20)] = 0;", Count));
  EXPECT_FALSE(mayWrite("i32[ptradd(a, bounded(n, 4), 4)] = 0;", Count));
  for (const char *Store :
       {"u8[ptradd(a, 16)]", "u8[ptradd(a, 19)]", "i16[ptradd(a, 15)]",
        "i32[ptradd(a, bounded(n, 5), 4)]", "i32[ptradd(a, n, 4)]", "i32[b]"})
    EXPECT_TRUE(mayWrite(Store + std::string(" = 0;"), Count)) << Store;
  EXPECT_TRUE(mayWrite("a = b; u8[ptradd(a, 15)] = 0;", Count));
}

TEST_F(Clobbers, UseTypesOnlyUnderStrictAliasing) {
  std::string Load = "i32[a, tag \"int\"]",
              Store = "i16[b, tag \"short\"] = 0;";
  EXPECT_TRUE(mayWrite(Store, Load));
  Assumes = {assumption::StrictAliasing};
  EXPECT_FALSE(mayWrite(Store, Load));
  EXPECT_TRUE(mayWrite("u8[b] = 0;", Load));
}

TEST_F(Clobbers, IncludeCallsAndBarriers) {
  EXPECT_FALSE(mayWrite("i32[&h] = 0;", "i32[&g]"));
  EXPECT_TRUE(mayWrite("call(b);", "i32[&g]"));
  EXPECT_TRUE(mayWrite("barrier;", "i32[&g]"));
}

} // namespace
} // namespace loopcert::test
