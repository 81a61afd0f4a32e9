#include "support/Project.h"

#include <nlohmann/json.hpp>

namespace loopcert::test {
namespace {

class WholeUnit : public ProjectTest {
protected:
  /// The new text of \p Function, each edit on a line of its own.
  std::string build(const std::string &Level, const std::string &Function) {
    add("whole_unit.c");
    EXPECT_EQ(
        shell("loopcert launch gcc " + Level + " whole_unit.c -o p; ./p").Out,
        "42\n1\n-1\n0\n0\n");
    EXPECT_TRUE(succeeded(loopcert({"verify", "p.loopcert.json"})));
    std::string Text;
    nlohmann::json Certificate = nlohmann::json::parse(read("p.loopcert.json"));
    for (const nlohmann::json &Rewrite : Certificate["files"][0]["rewrites"])
      if (Rewrite["function"] == Function)
        for (const nlohmann::json &Edit : Rewrite["edits"])
          Text += Edit["new"].get<std::string>() + "\n";
    return Text;
  }
};

TEST_F(WholeUnit, WhatCallersPassNeedsNoTestButIsListed) {
  std::string Text = build("-O2", "product");
  EXPECT_TRUE(has(Text, "for (int k"));
  EXPECT_FALSE(has(Text, "unsigned long"));
  std::string Certificate = read("p.loopcert.json");
  ASSERT_TRUE(has(Certificate, "\"callers\""));
  nlohmann::json Forged = nlohmann::json::parse(Certificate);
  for (nlohmann::json &Loop : Forged["files"][0]["loops"])
    if (Loop.contains("assumptions"))
      std::erase(Loop["assumptions"].get_ref<nlohmann::json::array_t &>(),
                 "callers");
  write("p.loopcert.json", Forged.dump());
  RunResult Refused = loopcert({"verify", "p.loopcert.json"});
  EXPECT_TRUE(has(Refused.Out + Refused.Err, "is not proved"));
}

TEST_F(WholeUnit, AtO0TheVariablesOfLoopsAreDeclaredRegister) {
  std::string Text = build("-O0", "count_down");
  EXPECT_TRUE(Text.starts_with("register \nwhile")) << Text;
  EXPECT_TRUE(has(Text, "register int next"));
  EXPECT_FALSE(has(build("-O0", "wait_a_little"), "register"));
  EXPECT_FALSE(has(build("-O1", "count_down"), "register"));
}

} // namespace
} // namespace loopcert::test
