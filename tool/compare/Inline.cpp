#include "tool/compare/Inline.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Walk.h"
#include "semantics/proof/Inlining.h"
#include "tool/support/Errors.h"

namespace loopcert {
namespace {

constexpr unsigned MaxInlinedCalls = 200, MaxCallDepth = 8;

class Inliner {
public:
  Inliner(Function &Result, const Unit &File) : Result(Result), File(File) {}

  /// \p Code is a copy of the body of \p F, \p Depth calls down.
  StmtRef expand(const LoweredFunction &F, const StmtRef &Code, unsigned Depth);
  std::string Obstacle;

private:
  StmtRef follow(const StmtRef &Call, unsigned Depth);

  Function &Result;
  const Unit &File;
  unsigned Calls = 0;
};

} // namespace

/// \p Body with \p Prefix before its labels and local objects, and with what it
/// returns converted to \p Returned.
static StmtRef adapted(const StmtRef &Body, const std::string &Prefix,
                       std::optional<Type> Returned) {
  StmtRef Renamed = mapExprs(Body, [&](const ExprRef &E) {
    if (E->Kind != Op::Addr || E->Obj->Kind != Object::Local)
      return E;
    auto Local = std::make_shared<Object>(*E->Obj);
    Local->Name = Prefix + Local->Name;
    return makeAddr(E->Ty, Local);
  });
  return mapStmts(Renamed, [&](const StmtRef &S) {
    Stmt Node = *S;
    if (Node.Kind == StmtKind::Label || Node.Kind == StmtKind::Goto)
      Node.Name = Prefix + Node.Name;
    if (Node.Kind == StmtKind::Return && Returned && !Node.Args.empty())
      Node.Args[0] = makeCast(*Returned, Node.Args[0]);
    return make(std::move(Node));
  });
}

StmtRef Inliner::expand(const LoweredFunction &F, const StmtRef &Code,
                        unsigned Depth) {
  for (const WrittenLoop &Loop : F.Loops)
    if (!Loop.Unsupported.empty())
      Obstacle =
          "a loop of '" + F.Code.Name + "' is not lowered: " + Loop.Unsupported;
  return mapStmts(Code, [&](const StmtRef &S) {
    return calleeOf(*S) ? follow(S, Depth + 1) : S;
  });
}

StmtRef Inliner::follow(const StmtRef &Call, unsigned Depth) {
  const std::string &Name = calleeOf(*Call)->Name;
  auto Callee = llvm::find_if(File.Functions, [&](const LoweredFunction &F) {
    return F.Code.Name == Name;
  });
  if (Callee == File.Functions.end())
    return Call;
  Function Code = Callee->Code;
  if (!Code.Body || ++Calls > MaxInlinedCalls || Depth > MaxCallDepth ||
      !std::ranges::equal(llvm::drop_begin(Call->Args),
                          llvm::ArrayRef(Code.Vars).take_front(Code.ParamCount),
                          {}, &Expr::Ty, &Variable::Ty)) {
    Obstacle = "the calls of '" + Name + "' cannot be followed";
    return Call;
  }
  std::string Prefix = Name + "." + std::to_string(Calls) + ".";
  Code.Body = adapted(Code.Body, Prefix,
                      Call->Var ? std::optional(Result.Vars[*Call->Var].Ty)
                                : std::nullopt);
  std::vector<VarId> Variables;
  Variables.reserve(Code.Vars.size());
  for (const Variable &Var : Code.Vars)
    Variables.push_back(
        Result.addVariable({.Name = Prefix + Var.Name, .Ty = Var.Ty}));
  Stmt Defined = *Call;
  Defined.Args[0] = makeAddr(
      Call->Args[0]->Ty, std::make_shared<Object>(Object{.Definition = &Code}));
  return expand(*Callee, expandCall(Defined, Variables), Depth);
}

llvm::Expected<Function> inlineCalls(const LoweredFunction &F,
                                     const Unit &File) {
  Function Result = F.Code;
  Inliner Expansion(Result, File);
  Result.Body = Expansion.expand(F, F.Code.Body, 0);
  if (!Expansion.Obstacle.empty())
    return failure(Expansion.Obstacle);
  return Result;
}

} // namespace loopcert
