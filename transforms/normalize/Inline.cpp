// loop-inline. A call of a small function that this file defines gives way to
// the function's body, so that the passes see what the loop does. The lowering
// says which definitions are sure to be the ones that run.

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Walk.h"
#include "semantics/proof/Inlining.h"
#include "transforms/analysis/Calls.h"
#include "transforms/framework/Pass.h"
#include "transforms/framework/Permissions.h"
#include "transforms/rewrite/Plain.h"
#include "transforms/rewrite/Propagate.h"
#include "transforms/syntax/ControlFlow.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/syntax/LoopNote.h"
#include "transforms/syntax/Messages.h"
#include "transforms/syntax/Provenance.h"
#include "transforms/syntax/Size.h"
#include "transforms/syntax/Statements.h"

namespace loopcert::transforms {

/// In operations, for one step.
static constexpr unsigned MaxGrowth = 500;

/// Whether the text of \p Callee means the same in the function \p F.
static bool namesAreShared(const Function &Callee, const Function &F) {
  const Origin &Text = *Callee.Body->Source.From, &Own = *F.Body->Source.From;
  std::set<std::string> Locals, Declared;
  for (const Variable &V : F.Vars)
    if (V.From)
      Locals.insert(nameOf(V));
  forEachExpr(F.Body, [&](const ExprRef &E) {
    if (E->Obj)
      (E->Obj->Kind == Object::Local ? Locals : Declared)
          .insert(llvm::StringRef(E->Obj->Name).split('.').first.str());
  });
  bool AreShared =
      Text.File == Own.File && Text.Exact && whyNotCopy(Callee.Body).empty();
  forEachExpr(Callee.Body, [&](const ExprRef &E) {
    if (E->Obj && E->Obj->Kind != Object::Literal &&
        E->Obj->Kind != Object::Local)
      AreShared &= !Locals.contains(E->Obj->Name) &&
                   (Text.Begin < Own.Begin || Declared.contains(E->Obj->Name));
  });
  return AreShared;
}

namespace {

class Inliner {
public:
  Inliner(const StmtRef &Nest, const PassContext &Ctx,
          std::set<std::string> Spared)
      : Ctx(Ctx), Host(firstWrittenLoop(Nest)), Spared(std::move(Spared)) {}

  StmtRef walk(const StmtRef &S, bool MayInline);

  Proposal Result;
  std::set<std::string> Callees;

private:
  const Function *calleeToInline(const Stmt &Call) const;
  bool maySplit(const StmtRef &S) const;
  StmtRef expand(const Stmt &Call, const Function &Callee, unsigned At);

  const PassContext &Ctx;
  const Origin *Host;
  std::set<std::string> Spared;
  unsigned Position = 0, Growth = 0;
};

} // namespace

const Function *Inliner::calleeToInline(const Stmt &Call) const {
  const Function *Callee = smallCalleeOf(Call, Ctx.F, Ctx.Around);
  auto HasType = [](const Variable &V) {
    return isTemporary(V) || !declaratorOf(V).empty();
  };
  return Callee && !Spared.contains(Callee->Name) &&
                 llvm::all_of(Callee->Vars, HasType) &&
                 namesAreShared(*Callee, Ctx.F)
             ? Callee
             : nullptr;
}

/// False if the written statement \p S must keep its text.
bool Inliner::maySplit(const StmtRef &S) const {
  if (isWritten(S, Origin::Kind::Switch) ||
      (isWritten(S, Origin::Kind::Return) && contains(S, StmtKind::Return)))
    return false;
  bool May = true;
  if (isWritten(S, Origin::Kind::Expression) ||
      isWritten(S, Origin::Kind::Declaration))
    forEachStmt(S, [&](const StmtRef &Part) {
      May &= Part->Kind != StmtKind::Call || calleeToInline(*Part) ||
             (Part->Name == "call" &&
              (Part->Mem.Tag.empty() || effectOf(*Part) != CallEffect::Any));
    });
  return May;
}

StmtRef Inliner::expand(const Stmt &Call, const Function &Callee, unsigned At) {
  InlinedCall &Record = Result.Calls.emplace_back(InlinedCall{At, {}});
  for (const Variable &V : Callee.Vars)
    Record.Variables.push_back(Ctx.Variables.make(
        isTemporary(V) ? "$" : nameOf(V), V.Ty, declaratorOf(V)));
  Result.Assumes.insert(assumptionAbout(*calleeOf(Call)));
  Callees.insert(Callee.Name);
  Growth += sizeOf(Callee.Body);
  // The user hears of the callee's loops as parts of the caller's.
  return mapStmts(expandCall(Call, Record.Variables), [&](const StmtRef &S) {
    if (S->Kind != StmtKind::Loop)
      return S;
    return withNote(withSource(S, {Host}), [&](LoopNote &Note) {
      Note.Absorbed.push_back(S->Source.From);
    });
  });
}

StmtRef Inliner::walk(const StmtRef &S, bool MayInline) {
  unsigned At = Position++;
  if (const Function *Callee =
          MayInline && Growth < MaxGrowth ? calleeToInline(*S) : nullptr)
    return expand(*S, *Callee, At);
  MayInline = MayInline && maySplit(S);
  std::vector<StmtRef> Kids = S->Kids;
  for (StmtRef &Kid : Kids)
    Kid = walk(Kid, MayInline);
  return withKids(S, std::move(Kids));
}

static bool canPrintInlined(const StmtRef &Nest, const PassContext &Ctx) {
  NameScope Names(Ctx.Variables);
  StmtRef Plain = toPlain(Nest, Ctx);
  return Plain && hasPlainHeads(propagateCopies(Plain, Ctx));
}

static Answer inlineCalls(const StmtRef &Nest, const PassContext &Ctx) {
  // If not all callees can be printed, one is tried at a time.
  std::vector<std::set<std::string>> Attempts = {{}};
  for (size_t Index = 0; Index < Attempts.size(); ++Index) {
    NameScope Names(Ctx.Variables);
    Inliner Calls(Nest, Ctx, Attempts[Index]);
    Calls.Result.Result = Calls.walk(Nest, true);
    std::vector<std::string> Quoted;
    for (const std::string &Name : Calls.Callees) {
      Quoted.push_back("'" + Name + "'");
      if (Index == 0 && Calls.Callees.size() > 1)
        Attempts.emplace_back(Calls.Callees).erase(Name);
    }
    if (Quoted.empty() || !canPrintInlined(Calls.Result.Result, Ctx))
      continue;
    Calls.Result.Message = "loop can have " + listOf(Quoted) + " inlined";
    return Answer::propose(Calls.Result);
  }
  return {};
}

extern const Pass InlinePass = {
    .Check = {"loop-inline",
              "Puts the bodies of small functions in place of a loop's calls"},
    .Run = inlineCalls,
    .Visits = Pass::Input::Nest,
    .ProvedBy = Witness::Rule::Inlining};

} // namespace loopcert::transforms
