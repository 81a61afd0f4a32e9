#include "tool/compare/Inline.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Walk.h"
#include "tool/support/Errors.h"

namespace loopcert {
namespace {

constexpr unsigned MaxInlinedCalls = 200, MaxCallDepth = 8;

class Inliner {
public:
  Inliner(Function &Result, const Unit &File) : Result(Result), File(File) {}

  /// One copy of a function's body in the result.
  struct Frame {
    VarId FirstVar = 0;
    /// Before its labels and local objects; empty for the outermost.
    std::string Prefix;
    /// The call's variable, in the result.
    std::optional<VarId> Returned;
    unsigned Depth = 0;
  };

  StmtRef expand(const LoweredFunction &F, const Frame &Copy);
  std::string Obstacle;

private:
  StmtRef expand(const StmtRef &S, const Frame &Copy, unsigned Blocks);
  StmtRef expandCall(const StmtRef &Call, unsigned Depth);

  Function &Result;
  const Unit &File;
  unsigned Calls = 0;
};

} // namespace

StmtRef Inliner::expand(const LoweredFunction &F, const Frame &Copy) {
  for (const WrittenLoop &Loop : F.Loops)
    if (!Loop.Unsupported.empty())
      Obstacle =
          "a loop of '" + F.Code.Name + "' is not lowered: " + Loop.Unsupported;
  StmtRef Renamed = mapExprs(F.Code.Body, [&](const ExprRef &E) {
    if (E->Kind == Op::Var)
      return makeVar(E->Ty, Copy.FirstVar + E->Var);
    if (E->Kind != Op::Addr || E->Obj->Kind != Object::Local)
      return E;
    auto Local = std::make_shared<Object>(*E->Obj);
    Local->Name = Copy.Prefix + Local->Name;
    return makeAddr(E->Ty, Local);
  });
  return expand(Renamed, Copy, 0);
}

StmtRef Inliner::expand(const StmtRef &S, const Frame &Copy, unsigned Blocks) {
  if (S->Kind == StmtKind::Return && Copy.Depth > 0) {
    if (!Copy.Returned || S->Args.empty())
      return makeExit(Blocks);
    return makeSeq(
        {makeAssign(*Copy.Returned,
                    makeCast(Result.Vars[*Copy.Returned].Ty, S->Args[0])),
         makeExit(Blocks)});
  }
  Stmt Node = *S;
  if (Node.Var)
    *Node.Var += Copy.FirstVar;
  if (Node.Kind == StmtKind::Label || Node.Kind == StmtKind::Goto)
    Node.Name = Copy.Prefix + Node.Name;
  for (StmtRef &Kid : Node.Kids)
    Kid = expand(Kid, Copy, Blocks + (S->Kind == StmtKind::Block));
  StmtRef Made = make(std::move(Node));
  bool IsDirectCall = S->Kind == StmtKind::Call && S->Name == "call" &&
                      !S->Args.empty() && S->Args[0]->Kind == Op::Addr;
  return IsDirectCall ? expandCall(Made, Copy.Depth + 1) : Made;
}

StmtRef Inliner::expandCall(const StmtRef &Call, unsigned Depth) {
  const std::string &Name = Call->Args[0]->Obj->Name;
  auto Callee = llvm::find_if(File.Functions, [&](const LoweredFunction &F) {
    return F.Code.Name == Name;
  });
  if (Callee == File.Functions.end())
    return Call;
  const Function &Code = Callee->Code;
  llvm::ArrayRef<ExprRef> Arguments = llvm::ArrayRef(Call->Args).drop_front();
  if (!Code.Body || ++Calls > MaxInlinedCalls || Depth > MaxCallDepth ||
      !std::ranges::equal(Arguments,
                          llvm::ArrayRef(Code.Vars).take_front(Code.ParamCount),
                          {}, &Expr::Ty, &Variable::Ty)) {
    Obstacle = "the calls of '" + Name + "' cannot be followed";
    return Call;
  }
  Frame Copy{static_cast<VarId>(Result.Vars.size()),
             Name + "." + std::to_string(Calls) + ".", Call->Var, Depth};
  for (const Variable &Var : Code.Vars)
    Result.addVariable({.Name = Copy.Prefix + Var.Name, .Ty = Var.Ty});
  std::vector<StmtRef> Parts;
  for (auto [Index, Argument] : llvm::enumerate(Arguments))
    Parts.push_back(makeAssign(Copy.FirstVar + Index, Argument));
  Parts.push_back(makeBlock(expand(*Callee, Copy)));
  return makeSeq(std::move(Parts));
}

llvm::Expected<Function> inlineCalls(const LoweredFunction &F,
                                     const Unit &File) {
  Function Result = F.Code;
  Inliner Expansion(Result, File);
  Result.Body = Expansion.expand(F, {});
  if (!Expansion.Obstacle.empty())
    return failure(Expansion.Obstacle);
  return Result;
}

} // namespace loopcert
