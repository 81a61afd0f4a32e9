#include "semantics/cminor/Build.h"
#include "semantics/cminor/ExprParser.h"
#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Text.h"
#include "semantics/cminor/WellFormed.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace loopcert {
namespace {

class Parser : public ExprParser {
public:
  using ExprParser::ExprParser;
  using ExprParser::type;

  StmtRef statement() {
    llvm::SaveAndRestore Guard(Nesting, Nesting + 1);
    if (!mayNest())
      return makeSkip();
    if (at("{"))
      return sequence();
    if (accept("if"))
      return conditional();
    if (accept("loop")) {
      bool MustProgress = accept("mustprogress");
      return makeLoop(statement(), MustProgress);
    }
    if (accept("block")) {
      llvm::SaveAndRestore Inside(Blocks, Blocks + 1);
      return makeBlock(statement());
    }
    if (accept("switch"))
      return switchStmt();
    if (at("for") || at("while") || at("do"))
      return writtenLoop();
    StmtRef S = simpleStmt();
    expect(";");
    return S;
  }

  /// \p Result is the function that this parser was made with.
  void function(Function &Result) {
    expect("function");
    Result.Name = name();
    expect("(");
    if (!at(")"))
      variableDeclarations(Result);
    Result.ParamCount = Result.Vars.size();
    expect(")");
    if (accept("target"))
      target(Result.Target);
    while (declaration(Result))
      expect(";");
    Result.Body = statement();
  }

private:
  StmtRef sequence() {
    std::vector<StmtRef> Kids;
    expect("{");
    while (!at("}") && !atEnd())
      Kids.push_back(statement());
    expect("}");
    return makeSeq(std::move(Kids));
  }

  ExprRef parenthesized() {
    expect("(");
    ExprRef Value = expression();
    expect(")");
    return Value;
  }

  StmtRef conditional() {
    ExprRef Condition = parenthesized();
    StmtRef Then = statement();
    return makeIf(Condition, Then, accept("else") ? statement() : makeSkip());
  }

  Case caseLabel(Type Ty) {
    Case Label;
    if (!at("default"))
      expect("case");
    for (bool More = !at(":"); More; More = accept(",")) {
      if (accept("default")) {
        Label.IsDefault = true;
        continue;
      }
      llvm::APInt Low = integer(Ty);
      Label.Ranges.emplace_back(Low, accept("to") ? integer(Ty) : Low);
    }
    expect(":");
    return Label;
  }

  StmtRef switchStmt() {
    ExprRef Value = parenthesized();
    if (!Value->Ty.isInt())
      fail("a switch needs an integer");
    std::vector<Case> Cases;
    std::vector<StmtRef> Arms;
    expect("{");
    while (!at("}") && !atEnd()) {
      Cases.push_back(caseLabel(Value->Ty));
      Arms.push_back(statement());
    }
    expect("}");
    return makeSwitch(Value, std::move(Cases), std::move(Arms));
  }

  /// The first or last clause of a `for`.
  StmtRef clause(llvm::StringRef Closer) {
    std::vector<StmtRef> Parts;
    for (bool More = !at(Closer); More; More = accept(","))
      Parts.push_back(simpleStmt());
    expect(Closer);
    return Parts.empty() ? makeSkip() : makeSeq(std::move(Parts));
  }

  /// Shorthand for the forms of LoopShape.h.
  StmtRef writtenLoop() {
    LoopShape Shape;
    if (accept("for")) {
      expect("(");
      Shape.Init = clause(";");
      Shape.Condition = at(";") ? nullptr : expression();
      expect(";");
      Shape.Step = clause(")");
    } else if (accept("while")) {
      Shape.Condition = parenthesized();
    } else {
      expect("do");
      Shape.TestsFirst = false;
    }
    Shape.Body = loopBody();
    if (!Shape.TestsFirst) {
      expect("while");
      Shape.Condition = parenthesized();
      expect(";");
    }
    Shape.MustProgress = Shape.Condition && Shape.Condition->Kind != Op::Const;
    return buildLoop(Shape);
  }

  StmtRef loopBody() {
    constexpr unsigned LevelsAroundBody = 4;
    llvm::SaveAndRestore Guard(Nesting, Nesting + LevelsAroundBody);
    llvm::SaveAndRestore Inside(Blocks, Blocks + 2);
    llvm::SaveAndRestore Body(BlocksAtLoopBody, Blocks);
    return statement();
  }

  StmtRef simpleStmt() {
    if (accept("skip"))
      return makeSkip();
    if (accept("barrier"))
      return make(Stmt{.Barrier = true});
    if (accept("unset"))
      return makeUnset(variable());
    if (accept("fresh"))
      return makeFresh(expression());
    if (accept("exit"))
      return makeExit(count(MaxTreeDepth));
    if (at("break") || at("continue"))
      return loopExit();
    if (accept("return"))
      return makeReturn(at(";") ? nullptr : expression());
    if (accept("label"))
      return makeLabel(name());
    if (accept("goto"))
      return makeGoto(name());
    if (accept("call"))
      return call(std::nullopt);
    return atTypedForm() ? store() : assignment();
  }

  StmtRef loopExit() {
    if (BlocksAtLoopBody == 0)
      fail("not inside a for, while or do");
    return makeExit(Blocks - BlocksAtLoopBody +
                    (advance().Text == "break" ? 1 : 0));
  }

  StmtRef call(std::optional<VarId> Result) {
    std::string Name = at("(") ? "call" : name();
    Stmt Call = *makeCall(Result, std::move(Name), arguments());
    if (accept("as"))
      Call.Mem.Promise = name();
    if (accept("unordered"))
      Call.Mem.Tag = name();
    return make(std::move(Call));
  }

  StmtRef store() {
    Type Ty = type();
    Access Mem;
    std::string Unordered;
    ExprRef Address = cell(Mem, Unordered);
    expect("=");
    ExprRef Value = expression(Ty);
    if (Value->Ty != Ty)
      fail("a store of " + toText(Ty) + " is given " + toText(Value->Ty));
    Stmt Store = *makeStore(Address, Value, std::move(Mem));
    Store.Name = Unordered;
    return make(std::move(Store));
  }

  StmtRef assignment() {
    if (Next.Kind != Lexeme::Word && Next.Kind != Lexeme::String)
      fail("expected a statement");
    VarId Var = variable();
    expect("=");
    if (accept("call"))
      return call(Var);
    if (Var >= F.Vars.size())
      return makeSkip();
    return makeAssign(Var, expression(F.Vars[Var].Ty));
  }

  void variableDeclarations(Function &Result) {
    do {
      Variable V{.Name = name()};
      expect(":");
      V.Ty = type();
      V.Restrict = accept("restrict");
      if (accept("as"))
        V.Declarator = name();
      declareVariable(Result.addVariable(std::move(V)));
    } while (accept(","));
  }

  bool declaration(Function &Result) {
    if (accept("var")) {
      variableDeclarations(Result);
      return true;
    }
    const auto *Keyword = llvm::find(objectKeywords(), Next.Text);
    if (Keyword == objectKeywords().end())
      return false;
    advance();
    objectDeclaration(Object::Class(Keyword - objectKeywords().begin()));
    return true;
  }

  void objectDeclaration(Object::Class Kind) {
    Object Obj{.Name = name(), .Kind = Kind};
    if (accept("[")) {
      Obj.Size = count(UINT64_MAX);
      expect("]");
    }
    Obj.ReadOnly = accept("readonly");
    Obj.Aliased = accept("aliased");
    Obj.Scoped = accept("scoped");
    if (accept("align"))
      Obj.Align = count(UINT32_MAX);
    if (accept("as"))
      Obj.Declared = name();
    if (accept("="))
      Obj.Contents = name();
    if (!Objects.try_emplace(Obj.Name, std::make_shared<Object>(Obj)).second)
      fail("the object " + quote(Obj.Name) + " is declared twice");
  }

  void target(TargetInfo &Target) {
    std::pair<llvm::StringRef, unsigned &> Widths[] = {
        {"short", Target.ShortBits},
        {"int", Target.IntBits},
        {"long", Target.LongBits},
        {"longlong", Target.LongLongBits},
        {"pointer", Target.PointerBits}};
    for (auto &[Word, Bits] : Widths) {
      if (accept(Word))
        Bits = count(64);
      if (Bits == 0 || Bits % 8 != 0)
        fail("a width must be a whole number of bytes");
    }
    Target.BigEndian = accept("bigendian");
    expect(";");
  }

  /// The Blocks around the current statement, and around the body of the
  /// nearest `for`, `while` or `do`.
  unsigned Blocks = 0, BlocksAtLoopBody = 0;
};

template <typename Node>
llvm::Expected<Node> checked(Node Result, Parser &P, const Function &F) {
  if (llvm::Error Fault = P.finish())
    return Fault;
  if (llvm::Error Fault = checkWellFormed(Result, F))
    return Fault;
  return Result;
}

} // namespace

llvm::Expected<Type> parseType(llvm::StringRef Text) {
  Function None;
  Parser P(Text, None);
  Type Ty = P.type();
  if (llvm::Error Fault = P.finish())
    return Fault;
  return Ty;
}

llvm::Expected<Function> parseFunction(llvm::StringRef Text) {
  Function F;
  Parser P(Text, F);
  P.function(F);
  if (llvm::Error Fault = checked(F.Body, P, F).takeError())
    return Fault;
  return F;
}

llvm::Expected<StmtRef> parseStmt(llvm::StringRef Text, const Function &F) {
  Parser P(Text, F);
  return checked(P.statement(), P, F);
}

llvm::Expected<ExprRef> parseExpr(llvm::StringRef Text, const Function &F) {
  Parser P(Text, F);
  return checked(P.expression(), P, F);
}

} // namespace loopcert
