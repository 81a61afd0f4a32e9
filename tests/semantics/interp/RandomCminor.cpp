#include "RandomCminor.h"

#include "semantics/cminor/Text.h"
#include "support/Seeds.h"

#include "llvm/ADT/STLExtras.h"

#include <gtest/gtest.h>

namespace loopcert::test {

using std::to_string;

std::string RandomCminor::variable() { return Roll.pick({"a", "b", "c", "d"}); }

std::string RandomCminor::address(unsigned Depth) {
  return join({"i32[ptradd(", Roll.pick({"p", "p", "&g", "&t"}), ", ",
               expression(Depth), Roll.percent(90) ? " & 3" : "",
               ", 4), align 4]"});
}

std::string RandomCminor::expression(unsigned Depth) {
  if (Depth == 0 || Roll.percent(25))
    return Roll.percent(60) ? Roll.pick({"a", "b", "c", "d", "n"})
                            : to_string(int(Roll.below(6)) - 1);
  --Depth;
  switch (Roll.below(12)) {
  case 0:
    return address(Depth);
  case 1:
    return join({Roll.pick({"!", "-", "~"}), "(", expression(Depth), ")"});
  case 2:
    return join({"i32(", Roll.pick({"u8", "i8", "u64", "f32"}), "(",
                 expression(Depth), "))"});
  case 3:
    return join({"select(", expression(Depth), ", ", expression(Depth), ", ",
                 expression(Depth), ")"});
  default:
    return join({"(", expression(Depth), " ",
                 Roll.pick({"+", "+",   "-",  "*",  "+%", "*%", "/",
                            "%", "<<%", ">>", "&",  "&",  "|",  "^",
                            "<", "<",   "<=", "==", "!=", "&&", "||"}),
                 " ", expression(Depth), ")"});
  }
}

std::string RandomCminor::simple() {
  uint64_t Choice = Roll.below(100);
  if (Choice < 12 && Allowed.Calls)
    return "call(&put, " + expression(1) + ");";
  if (Choice < 22 && Allowed.Calls)
    return variable() + " = call(&get);";
  if (Choice >= 22 && Choice < 34 && Blocks > 0)
    return join(
        {"if (", expression(), ") exit ", to_string(Roll.below(Blocks)), ";"});
  if (Choice >= 34 && Choice < 36 && Allowed.Jumps)
    return "return " + expression() + ";";
  if (Choice >= 36 && Choice < 41 && Allowed.Jumps)
    return join(
        {"if (", expression(), ") goto l", to_string(Roll.below(2)), ";"});
  if (Choice >= 41 && Choice < 49 && Allowed.Jumps)
    return "label l" + to_string(Labels++) + ";";
  if (Choice == 49)
    return "unset " + variable() + ";";
  if (Choice == 50)
    return "fresh &t;";
  return join(
      {Choice < 85 ? variable() : address(1), " = ", expression(), ";"});
}

std::string RandomCminor::loop(unsigned Depth) {
  std::string Counter = variable(), Head;
  unsigned Around = 2;
  if (Roll.percent(35)) {
    Head = "block loop ";
    Around = 1;
  } else if (Roll.percent(30)) {
    Head = "while (" + expression() + ") ";
  } else {
    Head = "for (" + Counter + " = 0; " + Counter + " < " + expression(0) +
           "; " + Counter + " = " + Counter + " + 1) ";
  }
  Blocks += Around;
  std::string Body = nested(Depth);
  Blocks -= Around;
  return Head + Body;
}

std::string RandomCminor::compound(unsigned Depth) {
  switch (Roll.below(8)) {
  case 0:
  case 1:
    return join(
        {"if (", expression(), ") ", nested(Depth), " else ", nested(Depth)});
  case 2:
    return join({"switch (", expression(), ") { case 0: ", nested(Depth),
                 Roll.percent(50) ? " default: " : " case -1: ", simple(),
                 " case 2 to 4, 7: ", simple(), " }"});
  case 3: {
    ++Blocks;
    std::string Body = nested(Depth);
    --Blocks;
    return "block " + Body;
  }
  default:
    return loop(Depth);
  }
}

std::string RandomCminor::nested(unsigned Depth) {
  std::string Text = "{ ";
  for (uint64_t Left = 1 + Roll.below(3); Left > 0; --Left)
    Text += Depth > 0 && Roll.percent(45) ? compound(Depth - 1) : simple();
  return Text + " }";
}

std::string RandomCminor::statement(unsigned Depth, Allow May) {
  Allowed = May;
  return nested(Depth);
}

Function programWith(const std::string &Body) {
  return llvm::cantFail(parseFunction(
      "function f(a: i32, b: i32, c: i32, d: i32, n: i32, p: ptr) "
      "global g[16]; local t[16]; function put; function get; " +
      Body));
}

Function randomProgram(uint64_t Seed) {
  return programWith(RandomCminor(Seed).statement(3));
}

Bench::Bench(uint64_t Seed)
    : Code{.Align = 4}, Input({}, Code,
                              {.Scale = 3,
                               .OddVariables = 5,
                               .CallsWrite = Seed % 2 ? 30U : 0U,
                               .CallsNeverReturn = Seed % 5 ? 0U : 10U},
                              Seed) {}

Machine Bench::machine(const Function &F, uint64_t Steps) {
  Variables Start;
  for (VarId Var = 0; Var < F.ParamCount; ++Var)
    Start[Var] = Input.draw(Var, F.Vars[Var].Ty, Input.How.OddVariables,
                            F.Vars[Var].Name);
  Machine M(F, Input, std::move(Start), Steps);
  for (VarId Var = 0; Var < F.ParamCount; ++Var)
    M.Outputs.insert(Var);
  return M;
}

Behaviours Bench::behaviours(const Function &F, bool Big) {
  Behaviours All;
  for (const std::vector<uint64_t> &Script :
       {std::vector<uint64_t>{}, {1}, {1, 2}, {3, 4, 5}}) {
    Input.Script = Script;
    All.push_back(Big ? bigStep(F) : smallStep(F));
  }
  Input.Script.clear();
  return All;
}

bool allComplete(const Behaviours &All) {
  return llvm::none_of(
      All, [](const Behaviour &B) { return B.Kind == Behaviour::Partial; });
}

void Census::add(const Behaviour &B) {
  Terminating += B.Kind == Behaviour::Terminates;
  Silent += B.divergesSilently();
  Reactive += B.reacts();
  Wrong += B.Kind == Behaviour::GoesWrong;
}

void Census::expectEveryKind() const {
  EXPECT_GT(Terminating, 0U);
  EXPECT_GT(Silent, 0U);
  EXPECT_GT(Reactive, 0U);
  EXPECT_GT(Wrong, 0U);
}

} // namespace loopcert::test
