#include "semantics/cminor/Text.h"
#include "semantics/cminor/Build.h"
#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Syntax.h"
#include "semantics/cminor/Walk.h"
#include "semantics/interp/Values.h"
#include "support/Seeds.h"

#include "llvm/ADT/StringExtras.h"

#include <gtest/gtest.h>

namespace loopcert {
namespace {

const char *const Sample =
    R"cminor(function "odd name"(p: ptr restrict, "if": i32)
  var i1: i64;
  var $1: f32 as "float @";
  var b: blob96;
  global g[16] readonly = "a\00\22\5C";
  function f aliased;
  local "x y"[4];
{
  i1 = -9223372036854775808:i64;
  $1 = fusable(0.1:f32, -$1) + 0x7FC00001:f32;
  "if" = -(1) - -1 -% ("if" - 2) * 3 %% 4;
  u8[&g, align 2, tag "a b"] = (1e+100 < -0.0):u8;
  b = 0xFF00000000000000AB:blob96;
  i1 = call volatile.load(ptradd(p, bounded%(i1, 4), 8));
  call(&f, slice(b, 4):u64, opaque "x"(), i64(!"if"), (!p):u1, null);
  fresh &"x y";
  if (p == null || i1 && 1) if (1) exit 3; else skip; else barrier;
  block loop mustprogress switch ("if") {
    case -1, 4 to 6: unset b;
    case : label "a-b";
    case 7, default: goto out;
  }
  {}
  return select(p, ptrdiff(p, p, 4):i64, ~i1 << 2);
}
)cminor";

Function sample() { return llvm::cantFail(parseFunction(Sample)); }

std::string faultOf(llvm::StringRef Text) {
  return llvm::toString(parseStmt(Text, sample()).takeError());
}

TEST(Text, PrintsWhatItParsed) { EXPECT_EQ(toText(sample()), Sample); }

TEST(Text, KeepsTheTarget) {
  const char *Text = "function f(p: ptr16)\n"
                     "  target short 16 int 16 long 32 longlong 64 pointer 16 "
                     "bigendian;\n"
                     "p = null;\n";
  EXPECT_EQ(toText(llvm::cantFail(parseFunction(Text))), Text);
}

TEST(Text, BareLiteralsTakeTheTypeOfTheirPlace) {
  Function F = sample();
  auto Reprint = [&](llvm::StringRef Text) {
    return toText(llvm::cantFail(parseStmt(Text, F)), F);
  };
  EXPECT_EQ(Reprint("i1 = 1 + i1 * 2;"), "i1 = 1:i64 + i1 * 2:i64;");
  EXPECT_EQ(Reprint("$1 = 2;"), "$1 = 2.0:f32;");
  EXPECT_EQ(Reprint("u8[p] = 255; // the largest"), "u8[p] = 255:u8;");
}

TEST(Text, ReadsCLoopsAsTheirLoweredForm) {
  Function F = sample();
  StmtRef Loop = llvm::cantFail(parseStmt(
      "for (i1 = 0; i1 < 3; i1 = i1 + 1) { block break; continue; }", F));
  std::optional<LoopShape> Shape = matchLoop(Loop);
  ASSERT_TRUE(Shape);
  EXPECT_TRUE(Shape->MustProgress);
  EXPECT_TRUE(sameStmt(
      Shape->Body, llvm::cantFail(parseStmt("{ block exit 2; exit 0; }", F))));
}

TEST(Text, SaysWhereAndWhyItFails) {
  EXPECT_EQ(faultOf("{\n  y = 1; }"), "2:3: unknown variable, at \"y\"");
  EXPECT_EQ(faultOf("{ skip;"), "1:8: expected '}', at the end");
  EXPECT_EQ(faultOf("u8[p] = 256;"),
            "1:9: expected an integer that fits its type, at \"256\"");
  EXPECT_EQ(faultOf("fresh &h;"), "1:8: unknown object, at \"h\"");
  EXPECT_EQ(faultOf("return 0:i99999;"),
            "1:10: no type has this width, at \"i99999\"");
  EXPECT_EQ(faultOf("return i1 + $1;"),
            "ill-formed Cminor: '+' of (i64, f32) cannot give this i64");
}

TEST(Text, RefusesInputThatWouldExhaustTheStackOrMemory) {
  auto Repeat = [](const std::string &Piece) {
    std::string Text;
    for (int I = 0; I < 100000; ++I)
      Text += Piece;
    return Text;
  };
  for (const char *Piece : {"{", "block ", "if (1) ", "while (1) "})
    EXPECT_NE(faultOf(Repeat(Piece)).find("too deeply"), std::string::npos);
  for (const char *Piece : {"(", "!", "1 + ", "i32(", "ptr[", "select("})
    EXPECT_NE(faultOf("return " + Repeat(Piece)).find("too deeply"),
              std::string::npos);
  EXPECT_NE(
      faultOf("call(" + Repeat("0:blob134217728,") + "0);").find("too large"),
      std::string::npos);
}

/// The sample with a few tokens dropped, repeated, swapped or garbled.
std::string mangledSample(uint64_t Seed) {
  std::vector<std::string> Tokens;
  for (llvm::StringRef Rest = Sample; !Rest.empty();)
    Tokens.push_back(takeLexeme(Rest).Text.str());
  interp::Dice Roll(Seed);
  for (uint64_t Edits = 1 + Roll.below(2); Edits > 0; --Edits) {
    std::string Other = Roll.pick(Tokens);
    std::string &Victim = Tokens[Roll.below(Tokens.size())];
    std::string Noise(1, char(Roll.next()));
    Victim = Roll.pick<std::string>(
        {"", Other, test::join({Victim, " ", Other}),
         test::join({Victim, Noise}), test::join({Victim, "0"}),
         Victim.substr(0, Victim.size() / 2)});
  }
  return llvm::join(Tokens, " ");
}

TEST(Text, MangledInputIsRefusedOrRoundTrips) {
  unsigned Accepted = 0;
  for (uint64_t Seed = 0; Seed < 5000; ++Seed) {
    std::string Text = mangledSample(Seed);
    llvm::Expected<Function> F = parseFunction(Text);
    if (!F) {
      ASSERT_NE(llvm::toString(F.takeError()), "");
      continue;
    }
    ++Accepted;
    llvm::Expected<Function> Again = parseFunction(toText(*F));
    ASSERT_EQ(llvm::toString(Again.takeError()), "") << Text;
    ASSERT_TRUE(sameStmt(F->Body, Again->Body)) << Text;
  }
  EXPECT_GT(Accepted, 100U);
}

} // namespace
} // namespace loopcert
