// What lowering must know of a whole function before it starts.

#ifndef LOOPCERT_LOWERING_SURVEY_H
#define LOOPCERT_LOWERING_SURVEY_H

#include "clang/AST/Expr.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringSet.h"

#include <map>

namespace loopcert::lowering {

/// The deepest syntax tree that is lowered.
inline constexpr unsigned MaxNesting = 900;

class Survey {
public:
  explicit Survey(const clang::FunctionDecl &Definition);

  /// If set, nothing else is valid.
  bool TooDeep = false;
  bool HasGoto = false;
  /// A callee such as setjmp, if there is one.
  const clang::FunctionDecl *ReturnsTwice = nullptr;
  /// Lowering adds to InMemory when it meets another need for an address.
  llvm::DenseSet<const clang::Decl *> InMemory, Assigned;
  /// The structs that a cast lets it see as something else.
  llvm::DenseSet<const clang::RecordDecl *> Reinterpreted;
  /// The names of the locals whose address another build may take.
  llvm::StringSet<> MayEscape;
  llvm::SetVector<const clang::LabelDecl *> ComputedTargets;
  std::vector<const clang::VarDecl *> Statics;

  bool livesInMemory(const clang::VarDecl *D) const;
  /// Null at the top, and for a size in a type.
  const clang::Stmt *parent(const clang::Stmt *S) const {
    return Nodes.lookup(S).Parent;
  }
  /// The statement that declares the local \p D; null if none does.
  const clang::Stmt *declarationOf(const clang::Decl *D) const {
    return Declarations.lookup(D);
  }
  bool contains(const clang::Stmt *Outer, const clang::Stmt *Inner) const;
  bool precedes(const clang::Stmt *First, const clang::Stmt *Second) const {
    return Nodes.lookup(First).First < Nodes.lookup(Second).First;
  }
  /// Whether a jump can reach the part of \p Scope after \p Declaration from
  /// outside that part.
  bool canBypass(const clang::Stmt *Declaration, const clang::Stmt *Scope);

private:
  /// An interval of nodes, numbered parents first.
  struct Span {
    unsigned First = ~0U, Last = 0;
    void cover(Span Other) {
      First = std::min(First, Other.First);
      Last = std::max(Last, Other.Last);
    }
  };
  struct Node : Span {
    const clang::Stmt *Parent = nullptr;
  };
  void visit(const clang::Stmt *S, const clang::Stmt *Parent, unsigned Depth);
  void noteVariables(const clang::Stmt *S);
  void noteJumps(const clang::Stmt *S, unsigned Number);

  unsigned Count = 0;
  llvm::DenseMap<const clang::Stmt *, Node> Nodes;
  llvm::DenseMap<const clang::Decl *, const clang::Stmt *> Declarations;
  /// Where the jumps to each label come from.
  llvm::DenseMap<const clang::Stmt *, Span> Sources;
  std::map<unsigned, const clang::Stmt *> Labels;
  /// The Sources of all labels in a scope.
  llvm::DenseMap<const clang::Stmt *, Span> ScopeSources;
};

} // namespace loopcert::lowering

#endif
