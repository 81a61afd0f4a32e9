// Builds a proposal that changes a loop and puts code around it:
//
//   if (first test) { preheader...; loop; exit code... }

#ifndef LOOPCERT_TRANSFORMS_REWRITE_LOOPEDITOR_H
#define LOOPCERT_TRANSFORMS_REWRITE_LOOPEDITOR_H

#include "transforms/analysis/LoopAccesses.h"
#include "transforms/framework/Pass.h"
#include "transforms/syntax/Edit.h"
#include "transforms/syntax/LoopNote.h"

namespace loopcert::transforms {

/// Why a LoopEditor may not take \p Loop; empty if it may.
std::string whyNotEdit(const StmtRef &Loop);

/// A value: to try a change, make it on a copy.
class LoopEditor {
public:
  LoopEditor(const StmtRef &Loop, const PassContext &Ctx);

  const Function &function() const { return Ctx->F; }
  const Limits &limits() const { return Ctx->limits(); }
  /// The context of loop().
  PassContext context() const { return Ctx->within(Inside); }
  /// Of loop() as it is now.
  LoopAccesses accesses() const;

  StmtRef loop() const { return buildLoop(Shape); }
  Proposal propose(std::string Message) const;

  /// Whether what the first iteration evaluates can be evaluated before it.
  bool canGuard() const { return CanGuard; }
  void guard() { NeedsGuard = true; }
  /// The value of \p E in the first iteration, spelled for the preheader; null
  /// if it cannot be.
  ExprRef atStart(const ExprRef &E) const;

  /// A new variable, which is `register` if the compiler heeds that.
  ExprRef makeVariable(const std::string &Hint, Type Ty,
                       const std::string &Declarator) const;
  /// Declares \p Var in the preheader. \p Value may be null.
  void declareBefore(const ExprRef &Var, const ExprRef &Value);
  void addAfter(const StmtRef &S);

  std::vector<StmtRef> statements() const { return bodyStatements(Shape); }
  void setStatements(std::vector<StmtRef> List);
  /// Rewrites the test, the body and the step. False, with nothing changed, if
  /// \p Rewrite gives null for one of them.
  bool rewrite(llvm::function_ref<StmtRef(const StmtRef &)> Rewrite);
  bool rewriteExprs(ExprRewriter Replace);
  /// Turns `while (c) { ...; i++; }` into `for (; c; i++) { ... }`.
  void moveStepsToHeader();
  void seal();

  LoopShape Shape;
  Assumptions Assumes;

private:
  const PassContext *Ctx;
  std::shared_ptr<const Effects> OfNest;
  StmtRef Original;
  Context Inside;
  std::vector<StmtRef> Preheader, After;
  /// An earlier step has put the loop's first test around it.
  bool IsGuarded = false;
  bool CanGuard = false, NeedsGuard = false;
};

} // namespace loopcert::transforms

#endif
