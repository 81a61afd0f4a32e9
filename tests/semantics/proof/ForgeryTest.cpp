// No value of any field of a witness gets a wrong step proved.

#include "Rewrite.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Text.h"

namespace loopcert::test {
namespace {

const std::string Upto = "for (i = 0; i < n; i = i + 1)";
const Assumptions Both = {assumption::Restrict, assumption::StrictAliasing};

std::string guarded(const std::string &Code) {
  return "if (0 < n) {" + Code + "}";
}

TEST(Forged, PacesProveNothingWrong) {
  std::string Body = " call(&f, i);";
  std::vector<std::string> WrongLoops = {"for (i = 0; i < n; i = i + 2)" + Body,
                                         "for (i = 1; i < n; i = i + 1)" + Body,
                                         "call(&f, 0);" + Upto + Body,
                                         "loop skip;"};
  for (const std::string &Wrong : WrongLoops)
    for (unsigned Bits = 0; Bits < 64; ++Bits) {
      auto Bit = [&](unsigned Index) { return (Bits >> Index) & 1; };
      LoopPair Pair{.Stride = 1 + Bit(0),
                    .Peeled = Bit(1),
                    .Resumes = Bit(2) != 0,
                    .OldCut = Bit(3),
                    .NewCut = Bit(4),
                    .Silent = Bit(5) != 0};
      EXPECT_TRUE(rejected(prove(Upto + Body, Wrong, pairs({Pair}))))
          << Wrong << Bits;
    }
}

TEST(Forged, PartnersAndCutPointsProveNothingWrong) {
  std::string First = Upto + "call(&f, i);", Second = Upto + "call(&f, m);";
  for (unsigned A : {0, 1})
    for (unsigned B : {0, 1}) {
      EXPECT_TRUE(rejected(
          prove(First + Second, Second + First, pairs({{A, 0}, {B, 1}}))));
      EXPECT_TRUE(rejected(prove("s = m; s = s ^ c;", "s = c; s = s ^ c;",
                                 {.CutPoints = {{{A}, {B}}}})));
    }
}

TEST(Forged, RulesProveNothingWrong) {
  using enum Witness::Rule;
  for (Witness::Rule By : {Simulation, Reordering, Versioning})
    EXPECT_TRUE(rejected(prove("s = m;", "if (c) s = m; else s = c;",
                               {.By = By, .Assumes = Both})));
}

TEST(Forged, InstancesProveNothingWrong) {
  std::string Shift = " i32[ptradd(a, i + 1, 4)] = i32[ptradd(a, i, 4)];";
  std::string Up = "for (i = 0; i < 8; i = i + 1)" + Shift,
              Down = "for (i = 7; i >= 0; i = i - 1)" + Shift;
  Function F = functionAround("");
  for (const char *Counter : {"i", "7 - i", "0", "n"})
    for (unsigned Place = 0; Place < 16; ++Place)
      EXPECT_TRUE(rejected(prove(
          Up, Down,
          {.By = Witness::Rule::Reordering,
           .Instances = {
               {Place, Place, {llvm::cantFail(parseExpr(Counter, F))}}}})));
}

/// Tries every claim about t.
void expectNoClaimProves(const std::string &Old, const std::string &New) {
  for (const char *Address : {"a", "b"})
    for (const char *Tag : {"", "int", "float", "bogus"})
      for (bool Deferred : {false, true}) {
        CellClaim Claim = cellInT(Address, Deferred);
        Claim.Mem = {.Align = 64, .Tag = Tag, .Promise = Tag};
        EXPECT_TRUE(rejected(
            prove(Old, New, {.Loops = {{.Cells = {Claim}}}, .Assumes = Both})))
            << Address << " " << Tag << " " << Deferred;
      }
}

const std::string A = "i32[a, tag int]", B = "i32[b, tag int]";

TEST(Forged, CellsOutliveNoStore) {
  expectNoClaimProves(
      Upto + "{ s = s ^ " + A + ";" + B + " = i; }",
      guarded("t = " + A + ";" + Upto + "{ s = s ^ t;" + B + " = i; p = a; }"));
  // Only the first load has the type that keeps it apart.
  std::string Store = "f32[b, tag float] = 1.0;";
  expectNoClaimProves(
      "s = " + A + ";" + Upto + "{ s = s ^ i32[a];" + Store + "}",
      "t = " + A + "; s = t;" + Upto + "{ s = s ^ t;" + Store + " p = a; }");
}

TEST(Forged, CellsHideNoStoreFromALoad) {
  auto Pair = [](const std::string &Cell, const std::string &Other) {
    expectNoClaimProves(
        Upto + "{" + Cell + " = " + Cell + " ^ i; s = s ^ " + Other + "; }",
        guarded("t = " + Cell + ";" + Upto + "{ t = t ^ i; s = s ^ " + Other +
                "; }" + Cell + " = t;"));
  };
  Pair(A, B);
  auto Stores = [&](const std::string &Cell) {
    expectNoClaimProves(Upto + "{ s = s ^ " + B + ";" + Cell + " = i; }",
                        guarded("t = " + Cell + ";" + Upto + "{ s = s ^ " + B +
                                "; t = i; }" + Cell + " = t;"));
  };
  Stores(A);
  Stores("i32[a]");
}

TEST(Cells, MayBeDeferredPastALoadOfAnotherType) {
  std::string Other = "s = s ^ i32(i16[b, tag short]);";
  CellClaim Claim = cellInT("a", true);
  Claim.Mem.Tag = "int";
  EXPECT_TRUE(
      accepted(prove(Upto + "{" + A + " = " + A + " ^ i;" + Other + "}",
                     guarded("t = " + A + ";" + Upto + "{ t = t ^ i;" + Other +
                             "}" + A + " = t;"),
                     {.Loops = {{.Cells = {Claim}}}, .Assumes = Both})));
}

Verdict replaceBody(const std::string &Old, const std::string &New) {
  Solver Smt;
  FunctionProof Proof(
      llvm::cantFail(parseFunction(
          "function f(a: ptr, b: ptr, n: i32) var r: ptr restrict, p: ptr, "
          "s: i32; local t[4] scoped; function g; {" +
          Old + "}")),
      Both, Smt);
  return llvm::cantFail(Proof.open({}))
      .advance({"test",
                llvm::cantFail(parseStmt("{" + New + "}", Proof.function()))});
}

TEST(Forged, StepsRouteNoAccessThroughRestrict) {
  EXPECT_TRUE(rejected(
      replaceBody("unset r; return i32[a];", "r = a; return i32[r];"), "load"));
  EXPECT_TRUE(rejected(
      replaceBody("r = a; return i32[r];", "r = a; return i32[a];"), "load"));
  EXPECT_TRUE(accepted(
      replaceBody("r = a; p = r; return i32[p];", "r = a; return i32[r];")));
}

TEST(Forged, StepsAddNoPromise) {
  auto As = [](const std::string &Old, const std::string &New) {
    return replaceBody("i32[a, as \"" + Old + "\"] = n;",
                       "i32[a, as \"" + New + "\"] = n;");
  };
  EXPECT_TRUE(accepted(As("struct s.x > int", "int")));
  EXPECT_TRUE(accepted(As("int", "")));
  EXPECT_TRUE(rejected(As("int", "struct s.x > int")));
  EXPECT_TRUE(rejected(As("unsigned int", "int")));
  EXPECT_TRUE(rejected(As("union u > any", "int")));
  EXPECT_TRUE(rejected(replaceBody("call volatile.store(a, n) as any;",
                                   "call volatile.store(a, n) as int;"),
                       "promises more"));
  std::string First = "s = i32[a, as int]; i32[b] = 0;";
  EXPECT_TRUE(rejected(replaceBody(First + "return s ^ i32[a];",
                                   First + "return s ^ i32[a, as int];"),
                       "promises more"));
}

TEST(Forged, StepsMoveNoLoadBehindAStoreOfAnotherType) {
  std::string Load = "s = " + A + ";", Store = "f32[b, tag float] = 1.0;";
  EXPECT_TRUE(accepted(prove(Store + Load, Load + Store, {.Assumes = Both})));
  EXPECT_TRUE(rejected(prove(Load + Store, Store + Load, {.Assumes = Both}),
                       "another type"));
}

TEST(Forged, StepsMoveNoLifetime) {
  std::string Start = "fresh &t; i32[&t] = n; p = &t;";
  EXPECT_TRUE(rejected(replaceBody(Start + "s = i32[p]; fresh &t;",
                                   Start + "fresh &t; s = i32[p];"),
                       "load"));
  EXPECT_TRUE(rejected(replaceBody(Start + "fresh &t; i32[&t] = n; fresh &t;",
                                   Start + "fresh &t;"),
                       "lifetime"));
}

TEST(Forged, TextKeepsTheTypesOfLocalsAndTheExtentsOfPointers) {
  auto Giving = [](const std::string &Declared, uint64_t Extent) {
    Function F =
        llvm::cantFail(parseFunction("function f() local t[8] as " + Declared +
                                     "; function g; call(&g, ptradd(&t, 0));"));
    Expr Member = *F.Body->Args[1];
    Member.Extent = Extent;
    F.Body = withArgs(F.Body, {F.Body->Args[0], make(std::move(Member))});
    return F;
  };
  Solver Smt;
  auto Prove = [&](const Function &Old, const Function &New) {
    return proveFunction(Old, New, {}, Smt);
  };
  EXPECT_TRUE(accepted(Prove(Giving("int", 4), Giving("int", 0))));
  EXPECT_TRUE(rejected(Prove(Giving("int", 0), Giving("int", 4)), "member"));
  EXPECT_TRUE(rejected(Prove(Giving("int", 0), Giving("float", 0)), "type"));
}

} // namespace
} // namespace loopcert::test
