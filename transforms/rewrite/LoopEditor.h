// A loop, with the code that the scalar passes have put around it:
//
//   if (first test) { Before...; loop; After... }

#ifndef LOOPCERT_TRANSFORMS_SCALAR_FRAME_H
#define LOOPCERT_TRANSFORMS_SCALAR_FRAME_H

#include "transforms/syntax/LoopNote.h"
#include "transforms/analysis/Algebra.h"
#include "transforms/scalar/Policy.h"
#include "transforms/syntax/Edit.h"
#include "transforms/analysis/Effects.h"

namespace loopcert::scalar {

/// What the frames of one site share.
struct Scene {
  Scene(const StmtRef &Root, const PassContext &Ctx, Policy Rules)
      : Root(Root), Ctx(Ctx), Rules(Rules), Whole(Root, Ctx) {}

  StmtRef Root;
  const PassContext &Ctx;
  Policy Rules;
  Effects Whole;
};

/// \p Statements, with each list that declares nothing spread out.
std::vector<StmtRef> flattened(llvm::ArrayRef<StmtRef> Statements);

class Frame {
public:
  /// For the loop at \p Place in the scene.
  Frame(const Scene &Site, Path Place);

  const Scene &scene() const { return *Site; }
  const Policy &rules() const { return Site->Rules; }
  const Function &function() const { return Site->Ctx.F; }
  const Path &place() const { return Place; }
  /// The context of loop().
  PassContext context() const;
  /// What holds in the body of each loop around this one.
  const Algebra &outerFacts() const { return OuterFacts; }
  void forgetOuterFacts() { OuterFacts = {}; }

  StmtRef loop() const { return buildLoop(Shape); }
  /// All that takes the place of the loop.
  StmtRef build() const;

  /// Whether what the first iteration evaluates can be evaluated before it.
  bool canGuard() const { return CanGuard; }
  void guard() { IsGuarded = true; }
  /// The value of \p E in the first iteration, spelled for a place before the
  /// loop; null if it cannot be.
  ExprRef atStart(const ExprRef &E) const;

  /// A new variable, which is `register` if the profile wants that.
  ExprRef makeVariable(const std::string &Hint, Type Ty,
                       const std::string &Declarator) const;
  /// Declares \p Var before the loop. \p Value may be null.
  void declareBefore(const ExprRef &Var, const ExprRef &Value);
  void addAfter(const StmtRef &S);

  /// The statements of the body.
  std::vector<StmtRef> statements() const;
  void setStatements(std::vector<StmtRef> List);
  /// Rewrites the test, the body and the step. False, with nothing changed, if
  /// \p Rewrite gives null for one of them.
  bool rewrite(llvm::function_ref<StmtRef(const StmtRef &)> Rewrite);
  bool rewriteExprs(ExprRewriter Replace);
  /// Turns `while (c) { ...; i++; }` into `for (; c; i++) { ... }`.
  void moveStepsToHeader();

  LoopShape Shape;
  /// If not null, it runs in place of the loop, and no pass may follow.
  StmtRef Unrolled;
  Assumptions Assumes;

private:
  const Scene *Site;
  Path Place;
  StmtRef Original;
  Context Outside, Inside;
  Algebra OuterFacts;
  std::vector<StmtRef> Before, After;
  bool CanGuard = false, IsGuarded = false;
};

} // namespace loopcert::scalar

#endif
