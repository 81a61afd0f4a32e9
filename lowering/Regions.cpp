#include "lowering/Regions.h"

#include "lowering/Traversal.h"

#include "clang/AST/Stmt.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/StringExtras.h"

using clang::VarDecl;
using llvm::dyn_cast;
using llvm::is_contained;
using llvm::isa;
using llvm::StringRef;

namespace loopcert::lowering {

using Variables = llvm::SetVector<const VarDecl *>;

const clang::Stmt *onlyLoopIn(const clang::Stmt *Body) {
  if (const auto *Block = dyn_cast<clang::CompoundStmt>(Body))
    return Block->size() == 1 ? onlyLoopIn(Block->body_front()) : nullptr;
  return isa<clang::ForStmt>(Body) ? Body : nullptr;
}

namespace {

/// The pragmas before one token, and the statement that starts there.
struct Construct {
  SourceLocation Next;
  llvm::ArrayRef<std::string> Words;
  /// Null before a closing brace or a `case`.
  const clang::Stmt *Body = nullptr;
  const Construct *Outer = nullptr;
  /// The locals from outside that the clauses or the body name.
  Variables Named;

  bool says(std::initializer_list<StringRef> Any) const {
    return llvm::any_of(
        Words, [&](StringRef Word) { return is_contained(Any, Word); });
  }

  bool lists(const VarDecl *D, std::initializer_list<StringRef> Clauses) const {
    bool Inside = false;
    for (StringRef Word : Words) {
      Inside = is_contained(Clauses, Word) || (Inside && Word != ")");
      if (Inside && Word == D->getName())
        return true;
    }
    return false;
  }

  /// What becomes of the copy is lost.
  bool discards(const VarDecl *D) const {
    return lists(D, {"private", "firstprivate"}) && !lists(D, {"lastprivate"});
  }

  bool copies(const VarDecl *D) const {
    bool Counts = false;
    for (const auto *Loop = llvm::dyn_cast_or_null<clang::ForStmt>(Body);
         Loop && says({"for", "loop", "simd", "distribute", "taskloop"});
         Loop = says({"collapse", "tile", "ordered"})
                    ? llvm::cast_or_null<clang::ForStmt>(
                          onlyLoopIn(Loop->getBody()))
                    : nullptr)
      forEachNode(Loop->getInc(),
                  [&](const clang::Stmt &S) { Counts |= assignedBy(S) == D; });
    return Counts || lists(D, {"private", "firstprivate", "lastprivate",
                               "reduction", "linear"});
  }

  bool makesThreads() const {
    return says({"parallel", "teams", "kernels", "taskloop"});
  }

  /// It may still run when the statement after it does.
  bool isDeferred() const {
    return says({"task", "nogroup", "async"}) ||
           (says({"target"}) && says({"nowait"}));
  }
};

class RegionFinder {
public:
  RegionFinder(const UnitContext &Shared, const clang::FunctionDecl &Definition,
               Survey &Facts)
      : Shared(Shared), Definition(Definition), Facts(Facts) {
    llvm::append_range(InScope, Definition.parameters());
    visit(Definition.getBody(), nullptr);
    for (const Construct &C : All)
      shareBetweenEvents(C);
  }

  std::deque<Construct> All;

private:
  const Construct *open(SourceLocation Next, const clang::Stmt *Body,
                        const Construct *Outer) {
    auto Found = Shared.Log.Constructs.find(Next);
    if (Found == Shared.Log.Constructs.end() || !Seen.insert(Next).second)
      return Outer;
    Construct &Added =
        All.emplace_back(Construct{Next, Found->second.Words, Body, Outer});
    Variables InBody;
    forEachNode(Body,
                [&](const clang::Stmt &S) { InBody.insert(variableIn(S)); });
    for (const VarDecl *D : InScope)
      if (InBody.contains(D) || is_contained(Added.Words, D->getName()))
        Added.Named.insert(D);
    return &Added;
  }

  void visit(const clang::Stmt *S, const Construct *Outer) {
    if (S != Definition.getBody()) {
      const Construct *Own = open(
          S->getBeginLoc(), isa<clang::SwitchCase>(S) ? nullptr : S, Outer);
      Outer = Own && Own->Body ? Own : Outer;
    }
    if (const auto *Declaration = dyn_cast<clang::DeclStmt>(S))
      for (const clang::Decl *D : Declaration->decls())
        if (const auto *Var = dyn_cast<VarDecl>(D);
            Var && Var->hasLocalStorage())
          InScope.push_back(Var);
    if (const VarDecl *D = assignedBy(*S))
      Assignments.push_back({D, S, Outer});
    size_t Known = InScope.size();
    for (const clang::Stmt *Child : S->children())
      if (Child)
        visit(Child, Outer);
    if (const auto *Block = dyn_cast<clang::CompoundStmt>(S))
      open(Block->getRBracLoc(), nullptr, Outer);
    if (isa<clang::CompoundStmt, clang::ForStmt>(S))
      InScope.resize(Known);
  }

  /// A task copies a local, unless a clause or a team around it shares it.
  static bool sharesWithTask(const Construct &Task, const VarDecl *D) {
    if (Task.discards(D))
      return false;
    if (is_contained(Task.Words, D->getName()) || Task.says({"default"}) ||
        !Task.says({"task", "taskloop"}))
      return true;
    for (const Construct *C = Task.Outer; C; C = C->Outer)
      if (C->makesThreads())
        return C->Named.contains(D) && !C->copies(D);
    return false;
  }

  /// Whether \p Assignment can only happen before \p C first starts.
  bool comesFirst(const clang::Stmt *Assignment, const Construct &C) const {
    const clang::Stmt *Repeated = C.Body;
    for (const clang::Stmt *S = C.Body; S; S = Facts.parent(S))
      if (isa<clang::ForStmt, clang::WhileStmt, clang::DoStmt>(S) ||
          Shared.Log.Constructs.contains(S->getBeginLoc()))
        Repeated = S;
    return !Facts.HasGoto && Facts.precedes(Assignment, Repeated);
  }

  void shareBetweenEvents(const Construct &C) {
    if (!C.Body)
      return;
    for (const auto &[D, S, Within] : Assignments) {
      if (!C.Named.contains(D))
        continue;
      const Construct *Inner = Within;
      while (Inner && Inner != C.Outer && !Inner->copies(D))
        Inner = Inner->Outer;
      bool IsInside = Facts.contains(C.Body, S);
      if (IsInside && Inner != C.Outer)
        continue;
      if ((C.makesThreads() && IsInside) ||
          (C.isDeferred() && sharesWithTask(C, D) && !comesFirst(S, C)))
        Facts.InMemory.insert(D);
    }
  }

  struct Assignment {
    const VarDecl *Of;
    const clang::Stmt *At;
    const Construct *Within;
  };

  const UnitContext &Shared;
  const clang::FunctionDecl &Definition;
  Survey &Facts;
  std::vector<const VarDecl *> InScope;
  std::vector<Assignment> Assignments;
  llvm::DenseSet<SourceLocation> Seen;
};

} // namespace

/// Inside a construct, each event may pass values between its threads.
static Region regionOf(const Construct &Inner) {
  Variables Reached;
  for (const Construct *C = &Inner; C; C = C->Outer)
    Reached.insert(C->Named.begin(), C->Named.end());
  auto IsSeen = [&](const VarDecl *D) {
    for (const Construct *C = &Inner; C && C->Outer; C = C->Outer) {
      if (C->discards(D) || C->Outer->discards(D))
        return false;
      if (C->Outer->Named.contains(D))
        return true;
    }
    return false;
  };
  // By name, since the two sides of a proof may declare them in another order.
  std::multimap<std::pair<bool, StringRef>, const VarDecl *> Sorted;
  for (const VarDecl *D : Reached)
    Sorted.insert({{!IsSeen(D), D->getName()}, D});
  Region Result{Inner.Next, llvm::join(Inner.Words, " ")};
  for (const auto &[Key, D] : Sorted) {
    Result.Reaches.push_back(D);
    Result.ReadAtEnd += !Key.first;
    Result.Name += (" @" + D->getName()).str();
  }
  return Result;
}

Regions::Regions(const UnitContext &Shared,
                 const clang::FunctionDecl &Definition, Survey &Facts)
    : Facts(Facts) {
  SourceRange Text =
      Shared.Sources.getExpansionRange(Definition.getSourceRange())
          .getAsRange();
  if (!holdsAny(Shared.Log.ParallelStatements, Text))
    return;
  for (const Construct &C : RegionFinder(Shared, Definition, Facts).All)
    ByToken[C.Next] = regionOf(C);
}

const Region *Regions::before(SourceLocation Token) const {
  auto Found = ByToken.find(Token);
  return Found == ByToken.end() ? nullptr : &Found->second;
}

Region Regions::forIterationsOf(const clang::Stmt *Loop,
                                const Region &Governing) const {
  Region Iteration = Governing;
  Iteration.Name = "lap of " + Iteration.Name;
  // The counters of this loop, and of the others that the construct governs.
  for (const clang::Stmt *S = Loop; S; S = Facts.parent(S)) {
    if (const auto *For = dyn_cast<clang::ForStmt>(S))
      if (const auto *Init =
              llvm::dyn_cast_or_null<clang::DeclStmt>(For->getInit()))
        for (const clang::Decl *D : Init->decls())
          if (const auto *Counter = dyn_cast<VarDecl>(D))
            Iteration.Reaches.push_back(Counter);
    if (S->getBeginLoc() == Governing.Next)
      break;
  }
  return Iteration;
}

} // namespace loopcert::lowering
