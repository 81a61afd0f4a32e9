#include "lowering/Loops.h"

#include "clang/ASTMatchers/ASTMatchFinder.h"
#include "llvm/ADT/SetVector.h"

namespace loopcert::lowering {

bool isDoOnce(const clang::ASTContext &Context, const clang::Stmt &S) {
  const auto *Do = llvm::dyn_cast<clang::DoStmt>(&S);
  if (!Do)
    return false;
  std::optional<llvm::APSInt> Condition =
      Do->getCond()->getIntegerConstantExpr(Context);
  return Condition && Condition->isZero();
}

std::vector<const clang::Stmt *> findLoops(clang::ASTContext &Context,
                                           const clang::Stmt &Body) {
  using namespace clang::ast_matchers;
  StatementMatcher AnyLoop =
      findAll(stmt(anyOf(forStmt(), whileStmt(), doStmt())).bind("loop"));
  // An initializer list is visited in two forms, and so are the loops in it.
  llvm::SetVector<const clang::Stmt *, std::vector<const clang::Stmt *>> Loops;
  for (const BoundNodes &Match : match(AnyLoop, Body, Context)) {
    const auto *Loop = Match.getNodeAs<clang::Stmt>("loop");
    if (!Loop->getBeginLoc().isMacroID() || !isDoOnce(Context, *Loop))
      Loops.insert(Loop);
  }
  return Loops.takeVector();
}

std::vector<clang::SourceLocation>
findLostLoops(llvm::ArrayRef<Word> Tokens,
              llvm::ArrayRef<const clang::Stmt *> Parsed) {
  std::vector<clang::SourceLocation> Lost;
  // A `while` that ends a `do` stands for both.
  for (auto [Index, Next] : llvm::enumerate(Tokens)) {
    bool IsOnce = Index + 2 < Tokens.size() && Tokens[Index + 2].Text == "0";
    if ((Next.Kind == clang::tok::kw_for ||
         (Next.Kind == clang::tok::kw_while && !IsOnce)) &&
        llvm::none_of(Parsed, [Place = Next.Place](const clang::Stmt *Loop) {
          const auto *Do = llvm::dyn_cast<clang::DoStmt>(Loop);
          return (Do ? Do->getWhileLoc() : Loop->getBeginLoc()) == Place;
        }))
      Lost.push_back(Next.Place);
  }
  return Lost;
}

} // namespace loopcert::lowering
