#include "Sites.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Walk.h"
#include "semantics/proof/Transfers.h"

namespace loopcert::test {
namespace {

const Assumptions Library = {assumption::CLibrary, assumption::FlatAddresses};

std::string loop(const std::string &Body,
                 const std::string &Header = "i < n; i = i + 1") {
  return "for (i = 0; " + Header + ") {" + Body + "}";
}

bool matches(const std::string &Loop) {
  Sites Code(Loop);
  return matchTransfer(*matchLoop(Code.open(0).current()),
                       Code.Proof.function())
      .has_value();
}

const std::string Element = "i32[ptradd(a, i, 4)]",
                  Copy = Element + " = i32[ptradd(b, i, 4)];";

TEST(Transfers, AreLoopsThatTreatEachByteAlike) {
  for (const std::string &Body :
       {Element + " = 0;", Element + " = 16843009;", Copy,
        std::string("u8[ptradd(a, m + i, 1)] = u8(c);")})
    EXPECT_TRUE(matches(loop(Body))) << Body;
  for (const char *Value : {"1", "c", "i32[b]", "i32[ptradd(b, i, 8)]",
                            "i32(i8[ptradd(b, i, 4)])", "i32(u8(255))"})
    EXPECT_FALSE(matches(loop(Element + " = " + Value + ";"))) << Value;
  for (const char *Body :
       {"i32[ptradd(a, i, 8)] = 0;", "i32[ptradd(a, m - i, 4)] = 0;",
        "i32[ptradd(a, i + i, 4)] = 0;", "i32[ptradd(a, m +% i, 4)] = 0;",
        "i32[ptradd(a, u8(i), 4)] = 0;", "i32[ptradd(ptr[b], i, 4)] = 0;",
        "i32[ptradd(ptradd(a, i, 4), i, 4)] = 0;",
        "u8[ptradd(a, i, 1)] = u8(i);", "u8[ptradd(a, i, 1)] = u8[b];",
        "f64[ptradd(a, i, 8)] = -f64(0);", "i32[ptradd(a, i, 4)] = 0; s = i;"})
    EXPECT_FALSE(matches(loop(Body))) << Body;
  for (const char *Header :
       {"i <= n; i = i + 1", "i < n; i = i + 2", "i < n - i; i = i + 1",
        "i < i32[b]; i = i + 1", "j < n; i = i + 1"})
    EXPECT_FALSE(matches(loop(Element + " = 0;", Header))) << Header;
}

TEST(Transfers, GiveWayToTheirOwnCallAlone) {
  Sites Code(loop(Copy), Library);
  const Function &F = Code.Proof.function();
  LoopShape Shape = *matchLoop(Code.open(0).current());
  const Transfer Right = *matchTransfer(Shape, F);
  auto Proves = [&](const StmtRef &New, const Assumptions &Assumes = Library) {
    return Code.open(0).advance(
        {"test", New, {.By = Witness::Rule::Transfer, .Assumes = Assumes}});
  };
  const char *Move = "__builtin_memmove (void *)";
  StmtRef New = withLibraryCall(Shape, Right, Move, F), Choice = New->Kids[1];
  EXPECT_TRUE(accepted(Proves(New)));
  EXPECT_TRUE(rejected(Proves(New, {assumption::FlatAddresses}), "C library"));
  EXPECT_TRUE(rejected(Proves(
      replaceAt(New, {{{1}, withArgs(Choice, {Choice->Args[0]->Args[0]})}}))))
      << "no test of overlap";
  EXPECT_TRUE(rejected(
      Proves(replaceAt(New, {{{1, 0}, makeSeq({Choice->Kids[0]->Kids[0]})}}))))
      << "the counter stays";
  EXPECT_TRUE(rejected(
      Proves(withLibraryCall(Shape, Right, "__builtin_memcpy (void *)", F))));
  Transfer Swapped = Right, Short = Right;
  std::swap(Swapped.Source, Swapped.Target);
  Short.Size = 1;
  for (const Transfer &Wrong : {Swapped, Short})
    EXPECT_TRUE(rejected(Proves(withLibraryCall(Shape, Wrong, Move, F))));
}

} // namespace
} // namespace loopcert::test
