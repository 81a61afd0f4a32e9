#include "semantics/cminor/Callees.h"

#include "semantics/cminor/Walk.h"

namespace loopcert {

const Object *calleeOf(const Stmt &S) {
  bool IsDirect = S.Kind == StmtKind::Call && S.Name == "call" &&
                  !S.Args.empty() && S.Args[0]->Kind == Op::Addr;
  return IsDirect ? S.Args[0]->Obj.get() : nullptr;
}

llvm::StringRef transferOf(const Stmt &S) {
  // The event's name goes on with the types of its operands.
  llvm::StringRef Name = llvm::StringRef(S.Name).split(' ').first;
  return S.Kind == StmtKind::Call && S.Args.size() == 3 &&
                 (Name == FillBuiltin || Name == MoveBuiltin)
             ? Name
             : "";
}

CallEffect effectOf(const Stmt &Call) {
  const Object *Callee = calleeOf(Call);
  // What it reads would depend on the order that the compiler chooses.
  if (!Callee || (Callee->Effect == CallEffect::Reads &&
                  llvm::StringRef(Call.Mem.Tag).contains("store")))
    return CallEffect::Any;
  return Callee->Effect;
}

bool setsErrno(CallEffect Effect) {
  return Effect >= CallEffect::DomainError &&
         Effect <= CallEffect::AnyMathError;
}

bool neverReturns(const Stmt &S) {
  const Object *Callee = calleeOf(S);
  return Callee && Callee->NeverReturns;
}

const ObjectRef &errnoObject() {
  static const ObjectRef Errno =
      std::make_shared<Object>(Object{.Name = "$errno"});
  return Errno;
}

std::string assumptionAbout(const Object &Callee) {
  return CalleePrefix.str() + Callee.Name;
}

CallEffect effectOf(const Stmt &Call, const std::set<std::string> &Assumes) {
  const Object *Callee = calleeOf(Call);
  return Callee && Assumes.contains(assumptionAbout(*Callee)) ? effectOf(Call)
                                                              : CallEffect::Any;
}

std::set<std::string> assumptionsAboutCallees(const StmtRef &S) {
  std::set<std::string> Found;
  forEachStmt(S, [&](const StmtRef &Part) {
    if (effectOf(*Part) != CallEffect::Any)
      Found.insert(assumptionAbout(*calleeOf(*Part)));
  });
  return Found;
}

} // namespace loopcert
