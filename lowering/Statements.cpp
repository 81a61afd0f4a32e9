// Blocks, conditions and loops, in the shapes of Origin.h and LoopShape.h.

#include "lowering/FunctionLowering.h"
#include "lowering/Loops.h"
#include "semantics/cminor/LoopShape.h"

#include "clang/Basic/SourceManager.h"
#include "llvm/Support/SaveAndRestore.h"

namespace loopcert::lowering {

StmtRef FunctionLowering::sequence(Origin *From,
                                   llvm::function_ref<void()> Lower) {
  size_t Known = CopyHazards.size();
  Stmts Kids = collect(Lower);
  if (CopyHazards.size() > Known)
    From->NoCopy = "it holds " + CopyHazards[Known];
  else if (Marks.usesCounter(*From))
    From->NoCopy = "it uses __COUNTER__";
  return make(
      Stmt{.Kind = StmtKind::Seq, .Kids = std::move(Kids), .Source = {From}});
}

StmtRef FunctionLowering::statement(const clang::Stmt *S) {
  Origin *From = Text.ofStatement(S);
  return withPrefix(S, *From,
                    sequence(From, [&] { statementParts(S, *From); }));
}

/// Makes a Barrier of the event that \p Governing is.
StmtRef FunctionLowering::asConstruct(const StmtRef &S,
                                      const Region &Governing) {
  Placed.insert(Governing.Next);
  Stmt Event = S ? *S : Stmt();
  Event.Barrier = true;
  Event.Name += Governing.Name;
  for (auto [Index, D] : llvm::enumerate(Governing.Reaches)) {
    if (auto Known = Variables.find(D); Known != Variables.end())
      Event.Args.push_back(makeVar(Code, Known->second));
    else if (ExprRef Address = Addresses.lookup(D))
      Event.Args.push_back(Address);
    if (Index < Governing.ReadAtEnd)
      Event.Depth = Event.Args.size();
  }
  return make(std::move(Event));
}

/// Ends a list of statements. A pragma such as `omp barrier` may stand between
/// it and the token \p Next.
void FunctionLowering::lastConstruct(SourceLocation Next, StmtRef Barrier) {
  if (const Region *Last = Parallel.before(Next))
    Barrier = asConstruct(Barrier, *Last);
  if (Barrier)
    emit(std::move(Barrier));
}

/// Heeds what governs \p S without being in the AST: a pragma, or an `if` that
/// an #if hides. That must go on governing the same text.
StmtRef FunctionLowering::withPrefix(const clang::Stmt *S, Origin &From,
                                     const StmtRef &Lowered) {
  const Variants &Others = Shared.Log.Others;
  const Region *Governing = Parallel.before(S->getBeginLoc());
  bool IsGuarded = Others.Guarded.contains(S->getBeginLoc());
  bool PrecedesElse = !Others.BeforeElse.empty() &&
                      Others.BeforeElse.contains(Text.lastToken(S));
  if (Governing || IsGuarded || PrecedesElse)
    From.Editable = false;
  if ((IsGuarded || PrecedesElse) && LoopOrigins.contains(S) &&
      From.Frozen.empty())
    From.Frozen = "in another build it is a part of an `if` that an #if hides";
  if (!Governing && !IsGuarded)
    return Lowered;
  if (Governing)
    return asConstruct(Lowered, *Governing);
  Stmt Guarded = *Lowered;
  Guarded.Barrier = true;
  return make(std::move(Guarded));
}

/// Since C99, the body of an `if` or a loop is a block even without braces.
StmtRef FunctionLowering::substatement(const clang::Stmt *S) {
  if (!isa<clang::Expr>(S) || !Context.getLangOpts().C99)
    return statement(S);
  Origin *From = Text.ofStatement(S);
  StmtRef Lowered = sequence(From, [&] {
    openScope(S);
    statementParts(S, *From);
    closeScope();
  });
  return withPrefix(S, *From, Lowered);
}

void FunctionLowering::statementParts(const clang::Stmt *S, Origin &From) {
  if (const auto *E = dyn_cast<clang::Expr>(S))
    return expressionStatement(E);
  if (const auto *Block = dyn_cast<clang::CompoundStmt>(S))
    return compound(Block, From);
  if (const auto *Declaration = dyn_cast<clang::DeclStmt>(S))
    return declaration(Declaration);
  if (const auto *If = dyn_cast<clang::IfStmt>(S))
    return ifStatement(If);
  if (isa<clang::ForStmt, clang::WhileStmt, clang::DoStmt>(S))
    return loop(S, From);
  if (const auto *Switch = dyn_cast<clang::SwitchStmt>(S))
    return switchStatement(Switch, From);
  if (isa<clang::BreakStmt, clang::ContinueStmt>(S))
    return leave(isa<clang::BreakStmt>(S) ? Break : Continue);
  if (const auto *Return = dyn_cast<clang::ReturnStmt>(S))
    return returnStatement(Return);
  if (const auto *Goto = dyn_cast<clang::GotoStmt>(S))
    return jump(Goto->getLabel());
  if (const auto *Goto = dyn_cast<clang::IndirectGotoStmt>(S))
    return computedGoto(Goto);
  if (const auto *Asm = dyn_cast<clang::GCCAsmStmt>(S))
    return assembly(Asm);

  if (const auto *Label = dyn_cast<clang::LabelStmt>(S)) {
    forbidCopy("the label `" + std::string(Label->getName()) + "`");
    emit(makeLabel(labelName(Label->getDecl())));
    emit(statement(Label->getSubStmt()));
  } else if (isa<clang::SwitchCase>(S)) {
    forbidCopy("a `case` label that is nested in another statement");
    while (const auto *Label = dyn_cast<clang::SwitchCase>(S)) {
      emit(makeLabel(labelName(Label, "case")));
      S = Label->getSubStmt();
    }
    emit(statement(S));
  } else if (const auto *Attributed = dyn_cast<clang::AttributedStmt>(S)) {
    emit(statement(Attributed->getSubStmt()));
  } else if (!isa<clang::NullStmt>(S)) {
    unknown(S, {});
  }
}

void FunctionLowering::expressionStatement(const clang::Expr *E) {
  auto Result = Results.find(E);
  if (Result == Results.end())
    return effects(E);
  VarId Into = Result->second;
  emit(makeAssign(Into, value(E)));
}

/// Lowers an item of a compound, which follows the byte \p Cursor.
void FunctionLowering::listItem(const clang::Stmt *S, unsigned &Cursor,
                                bool TakesBarriers) {
  StmtRef Item = statement(S);
  const Origin &From = *Item->Source.From;
  auto Take = [&](unsigned Begin, unsigned End) {
    return TakesBarriers ? Marks.takeBarrier(Begin, End) : nullptr;
  };
  StmtRef Before = Take(Cursor, From.Begin),
          Inside = Take(From.Begin, From.End);
  if (Before || Inside)
    emit(Before && (!Inside || Before->MayJump) ? Before : Inside);
  emit(Item);
  // Any Barrier counts as reached, but no build gets past such a jump.
  bool AlwaysJumps = isa<clang::ReturnStmt, clang::GotoStmt, clang::BreakStmt,
                         clang::ContinueStmt>(S) &&
                     S->getBeginLoc().isFileID() &&
                     !Shared.Log.hasConditional(
                         {S->getBeginLoc(),
                          Shared.Sources.getExpansionLoc(Text.lastToken(S))});
  if (Inside)
    emit(AlwaysJumps ? makeSkip() : Inside);
  Cursor = From.End;
}

void FunctionLowering::compound(const clang::CompoundStmt *S,
                                const Origin &From) {
  // The items of a macro's compound all have the range of the macro's use.
  bool TakesBarriers = S->getLBracLoc().isFileID();
  unsigned Cursor = From.Begin;
  openScope(S);
  for (const clang::Stmt *Item : S->body())
    listItem(Item, Cursor, TakesBarriers);
  lastConstruct(S->getRBracLoc(),
                TakesBarriers ? Marks.takeBarrier(Cursor, From.End) : nullptr);
  closeScope();
}

void FunctionLowering::ifStatement(const clang::IfStmt *S) {
  openScope(S);
  ExprRef Condition = condition(S->getCond());
  StmtRef Then = substatement(S->getThen());
  StmtRef Else = S->getElse() ? substatement(S->getElse()) : makeSkip();
  emit(makeIf(Condition, Then, Else));
  closeScope();
}

namespace {

struct LoopParts {
  const clang::Stmt *Init, *Body;
  const clang::Expr *Condition, *Step;
};

} // namespace

static LoopParts partsOf(const clang::Stmt *S) {
  if (const auto *For = dyn_cast<clang::ForStmt>(S))
    return {For->getInit(), For->getBody(), For->getCond(), For->getInc()};
  if (const auto *While = dyn_cast<clang::WhileStmt>(S))
    return {nullptr, While->getBody(), While->getCond(), nullptr};
  const auto *Do = llvm::cast<clang::DoStmt>(S);
  return {nullptr, Do->getBody(), Do->getCond(), nullptr};
}

/// A loop with any other condition may be assumed to end.
static bool isConstant(const clang::ASTContext &Context,
                       const clang::Expr *Condition) {
  return !Condition || Condition->isIntegerConstantExpr(Context) ||
         isa<clang::FloatingLiteral>(Condition->IgnoreParenImpCasts());
}

/// Lowers a body that is about to be put in a Block. `break` leaves the Block
/// that is \p BreakBlocks deep.
StmtRef FunctionLowering::loopBody(const clang::Stmt *Body,
                                   unsigned BreakBlocks) {
  llvm::SaveAndRestore Depth(Blocks, Blocks + 1);
  llvm::SaveAndRestore<std::optional<Target>> OnBreak(
      Break, Target{BreakBlocks, Scopes.size()}),
      OnContinue(Continue, Target{Blocks, Scopes.size()});
  return substatement(Body);
}

/// GCC and Clang disagree on where a `break` in a condition or a step goes.
void FunctionLowering::loopHeader(llvm::function_ref<void()> Lower) {
  llvm::SaveAndRestore<std::optional<Target>> OnBreak(Break, std::nullopt),
      OnContinue(Continue, std::nullopt);
  Lower();
}

void FunctionLowering::loop(const clang::Stmt *S, Origin &From) {
  LoopParts Parts = partsOf(S);
  LoopOrigins[S] = &From;
  openScope(S);
  if (isDoOnce(Context, *S) &&
      !Shared.Config.changesConstant(Parts.Condition)) {
    From.What = Origin::Kind::DoOnce;
    emit(makeBlock(loopBody(Parts.Body, Blocks + 1)));
    return closeScope();
  }

  LoopShape Shape{.TestsFirst = !isa<clang::DoStmt>(S), .Written = &From};
  const Region *Governing = Parallel.before(S->getBeginLoc());
  Governing = Governing ? Governing : NestConstruct;
  if (Parts.Init)
    Shape.Init = statement(Parts.Init);
  {
    llvm::SaveAndRestore Depth(Blocks, Blocks + 1);
    llvm::SaveAndRestore Nest(
        UnderNestPragma,
        UnderNestPragma ||
            Shared.Log.Prefixes.lookup(S->getBeginLoc()).CoversNest);
    llvm::SaveAndRestore Shares(
        NestConstruct,
        UnderNestPragma && onlyLoopIn(Parts.Body) ? Governing : nullptr);
    loopHeader([&] {
      if (Parts.Condition)
        Shape.TestEffects =
            collect([&] { Shape.Condition = condition(Parts.Condition); });
      if (Parts.Step)
        Shape.Step = sequence(Text.ofTokens(Origin::Kind::Expression,
                                            Parts.Step->getSourceRange()),
                              [&] { effects(Parts.Step); });
    });
    Shape.Body = loopBody(Parts.Body, Blocks);
  }
  Shape.MustProgress = !isConstant(Context, Parts.Condition);
  Shape.ScopeEnds = collect([&] { closeScope(); });
  From.Frozen = whyFrozen(S, From);

  // What no inner compound has a Barrier for happens on every iteration.
  StmtRef Barrier = S->getBeginLoc().isFileID()
                        ? Marks.takeBarrier(From.Begin, From.End)
                        : nullptr;
  if (Barrier)
    Marks.needBarrier(From.Begin);
  // The next iteration may be another thread's.
  if (Governing)
    Barrier = asConstruct(Barrier, Parallel.forIterationsOf(S, *Governing));
  if (Barrier && Shape.Condition)
    Shape.TestEffects.insert(Shape.TestEffects.begin(), Barrier);
  else if (Barrier)
    Shape.Body = makeSeq({Barrier, Shape.Body});
  Out = buildLoop(Shape)->Kids;
}

std::string FunctionLowering::whyFrozen(const clang::Stmt *Loop,
                                        const Origin &From) const {
  if (Facts.ReturnsTwice)
    return "its function calls " + Facts.ReturnsTwice->getNameAsString() +
           ", which may return twice";
  if (!Shared.Command.Frozen.empty())
    return Shared.Command.Frozen;
  if (Loop->getBeginLoc().isMacroID())
    return "it is written in the definition or an argument of a macro";
  if (!From.Editable)
    return "it starts or ends inside a macro or an included file";
  if (auto Prefix = Shared.Log.Prefixes.find(Loop->getBeginLoc());
      Prefix != Shared.Log.Prefixes.end())
    return Prefix->second.What + " stands before it";
  if (llvm::isa_and_nonnull<clang::AttributedStmt>(Facts.parent(Loop)))
    return "an attribute or a #pragma stands before it";
  if (UnderNestPragma)
    return "the #pragma before an outer loop covers it";
  if (std::string Risk = Shared.Rounding.whyFrozen(*Loop); !Risk.empty())
    return Risk;
  return Marks.whyFrozen(From);
}

} // namespace loopcert::lowering
