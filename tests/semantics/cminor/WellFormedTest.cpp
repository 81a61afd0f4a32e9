#include "semantics/cminor/WellFormed.h"
#include "semantics/cminor/Build.h"
#include "semantics/cminor/Text.h"

#include <gtest/gtest.h>

namespace loopcert {
namespace {

const Type Int = Type::integer(32, true);

Function scope() {
  return llvm::cantFail(parseFunction(
      "function f(x: i32, u: u32, y: f32, p: ptr, b: blob64) {}"));
}

TEST(WellFormed, RejectsIllTypedText) {
  for (const char *Text : {"x = u;",
                           "return x + u;",
                           "return y % y;",
                           "return p + p;",
                           "return b == b;",
                           "return !y;",
                           "return (x < x):i1;",
                           "return y << x;",
                           "return f32(p);",
                           "return i64(b);",
                           "return i32(x, x);",
                           "return i32[x];",
                           "return void[p];",
                           "return x:u32;",
                           "return i32[p, align 3];",
                           "return select(x, x, u);",
                           "return select(x, x);",
                           "return ptradd(p);",
                           "return ptradd(p, y);",
                           "return fusable(x, x);",
                           "return slice(b, 5);",
                           "return slice(b, x);",
                           "return slice(b, -1:i8):u8;",
                           "i32[x] = 1;",
                           "i32[p, align 0] = 1;",
                           "fresh p;",
                           "if (y) skip;",
                           "{ label l; block label l; }",
                           "switch (x) { case -2 to 3: skip; case 3: skip; }",
                           "switch (x) { case 3 to -2: skip; }",
                           "switch (x) { default: skip; default: skip; }"})
    EXPECT_TRUE(llvm::toString(parseStmt(Text, scope()).takeError())
                    .starts_with("ill-formed"))
        << Text;
}

TEST(WellFormed, RejectsTreesThatNoTextSpells) {
  ExprRef One = makeInt(Int, 1);
  StmtRef Deep = makeSkip();
  for (unsigned I = 0; I < MaxTreeDepth; ++I)
    Deep = makeBlock(Deep);
  Case Narrow{{{llvm::APInt(8, 1), llvm::APInt(8, 1)}}};
  for (const StmtRef &S :
       {makeAssign(99, One), makeReturn(makeVar(Int, 99)), makeLoop(nullptr),
        makeReturn(makeOp(Op::Add, Int, {One})),
        makeReturn(makeOp(Op::Add, Int, {One, nullptr})),
        makeReturn(make(Expr{.Ty = Int})),
        makeReturn(makeInt(Type::pointer(64), 8)),
        makeReturn(makeAddr(Type::pointer(64), nullptr)),
        make(Stmt{.Kind = StmtKind::Unset}), make(Stmt{.Kind = StmtKind::If}),
        makeSwitch(One, {}, {makeSkip()}),
        makeSwitch(One, {Narrow}, {makeSkip()}), makeExit(UINT32_MAX), Deep})
    EXPECT_TRUE(llvm::errorToBool(checkWellFormed(S, scope())));
  EXPECT_FALSE(llvm::errorToBool(checkWellFormed(Deep->Kids[0], scope())));
}

} // namespace
} // namespace loopcert
