#include "semantics/cminor/Walk.h"

#include "semantics/cminor/Build.h"

#include <algorithm>
#include <map>
#include <span>

namespace loopcert {

void forEachStmt(const StmtRef &Root,
                 llvm::function_ref<void(const StmtRef &)> Visit) {
  Visit(Root);
  for (const StmtRef &Kid : Root->Kids)
    forEachStmt(Kid, Visit);
}

void forEachExpr(const ExprRef &Root,
                 llvm::function_ref<void(const ExprRef &)> Visit) {
  Visit(Root);
  for (const ExprRef &Arg : Root->Args)
    forEachExpr(Arg, Visit);
}

void forEachExpr(const StmtRef &Root,
                 llvm::function_ref<void(const ExprRef &)> Visit) {
  forEachStmt(Root, [&](const StmtRef &S) {
    for (const ExprRef &Arg : S->Args)
      forEachExpr(Arg, Visit);
  });
}

ExprRef mapExprs(const ExprRef &E,
                 llvm::function_ref<ExprRef(const ExprRef &)> Change) {
  std::vector<ExprRef> Args = E->Args;
  for (ExprRef &Arg : Args)
    Arg = mapExprs(Arg, Change);
  return Change(withArgs(E, std::move(Args)));
}

StmtRef mapExprs(const StmtRef &Root,
                 llvm::function_ref<ExprRef(const ExprRef &)> Change) {
  Stmt Copy = *Root;
  for (ExprRef &Arg : Copy.Args)
    Arg = mapExprs(Arg, Change);
  for (StmtRef &Kid : Copy.Kids)
    Kid = mapExprs(Kid, Change);
  return make(std::move(Copy));
}

StmtRef mapStmts(const StmtRef &Root,
                 llvm::function_ref<StmtRef(const StmtRef &)> Change) {
  std::vector<StmtRef> Kids = Root->Kids;
  for (StmtRef &Kid : Kids)
    Kid = mapStmts(Kid, Change);
  return Change(withKids(Root, std::move(Kids)));
}

std::vector<StmtRef> loopsOf(const StmtRef &Root) {
  std::vector<StmtRef> Loops;
  forEachStmt(Root, [&](const StmtRef &S) {
    if (S->Kind == StmtKind::Loop)
      Loops.push_back(S);
  });
  return Loops;
}

const StmtRef &unwrapped(const StmtRef &S) {
  return S->Kind == StmtKind::Seq && S->Kids.size() == 1 && !S->Barrier
             ? unwrapped(S->Kids[0])
             : S;
}

StmtRef stmtAt(const StmtRef &Root, const Path &Place) {
  StmtRef Here = Root;
  for (unsigned Index : Place) {
    if (Index >= Here->Kids.size())
      return nullptr;
    Here = Here->Kids[Index];
  }
  return Here;
}

static StmtRef replaceSorted(const StmtRef &Here, size_t Level,
                             std::span<const std::pair<Path, StmtRef>> Todo) {
  if (Todo.front().first.size() == Level)
    return Todo.front().second;
  std::vector<StmtRef> Kids = Here->Kids;
  while (!Todo.empty()) {
    unsigned Index = Todo.front().first[Level];
    size_t Count = 1;
    while (Count < Todo.size() && Todo[Count].first[Level] == Index)
      ++Count;
    Kids[Index] = replaceSorted(Kids[Index], Level + 1, Todo.first(Count));
    Todo = Todo.subspan(Count);
  }
  return withKids(Here, std::move(Kids));
}

StmtRef replaceAt(const StmtRef &Root,
                  std::vector<std::pair<Path, StmtRef>> Replacements) {
  if (Replacements.empty())
    return Root;
  std::ranges::sort(Replacements, {}, &std::pair<Path, StmtRef>::first);
  return replaceSorted(Root, 0, Replacements);
}

bool sameExpr(const ExprRef &A, const ExprRef &B) {
  if (A == B)
    return true;
  if (A->Kind != B->Kind || A->Ty != B->Ty || A->Var != B->Var ||
      A->Wraps != B->Wraps || A->Name != B->Name || A->Mem != B->Mem)
    return false;
  if (A->Kind == Op::Const)
    return A->Value == B->Value;
  if (A->Kind == Op::Addr)
    return A->Obj->Name == B->Obj->Name;
  return std::ranges::equal(A->Args, B->Args, sameExpr);
}

bool sameStmt(const StmtRef &A, const StmtRef &B) {
  auto SameCase = [](const Case &X, const Case &Y) {
    return X.IsDefault == Y.IsDefault && X.Ranges == Y.Ranges;
  };
  return A == B ||
         (A->Kind == B->Kind && A->Var == B->Var && A->Depth == B->Depth &&
          A->Name == B->Name && A->Mem == B->Mem &&
          A->MustProgress == B->MustProgress && A->Barrier == B->Barrier &&
          std::ranges::equal(A->Args, B->Args, sameExpr) &&
          std::ranges::equal(A->Cases, B->Cases, SameCase) &&
          std::ranges::equal(A->Kids, B->Kids, sameStmt));
}

bool agreeOnObjects(const StmtRef &A, const StmtRef &B) {
  auto Traits = [](const Object &Named) {
    return std::tie(Named.Kind, Named.Size, Named.ReadOnly, Named.Aliased,
                    Named.Align);
  };
  std::map<llvm::StringRef, const Object *> Known;
  bool Agree = true;
  for (const StmtRef &Code : {A, B})
    forEachExpr(Code, [&](const ExprRef &E) {
      if (E->Obj)
        Agree &=
            Traits(*Known.emplace(E->Obj->Name, E->Obj.get()).first->second) ==
            Traits(*E->Obj);
    });
  return Agree;
}

} // namespace loopcert
