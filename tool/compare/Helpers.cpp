#include "tool/compare/Helpers.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Walk.h"
#include "semantics/obligation/WorkLimit.h"
#include "semantics/proof/Inlining.h"
#include "transforms/syntax/Size.h"

#include "llvm/Support/Regex.h"

namespace loopcert {

/// Calls are followed this deep, while a function is smaller than this.
static constexpr unsigned MaxDepth = 5, MaxSize = 20000;

/// Whether \p Description has only a function's storage class and type, and
/// attributes that promise nothing.
static bool isPlain(std::string Description) {
  // Clang's own spelling, and in brackets the text, which GCC may heed alone.
  static const llvm::Regex Hint(
      R"((__attribute__\(\(| \[_*))"
      R"((always_inline|unused|hot|cold)_*(\)\)|\]))"),
      More(R"(;|__attribute__|__declspec| \[|_Noreturn)");
  while (Hint.match(Description))
    Description = Hint.sub("", Description);
  return !More.match(Description);
}

/// Null unless \p File defines \p Name, and its Cminor says all about it.
static const LoweredFunction *plainFunction(const std::string &Name,
                                            const Unit &File) {
  auto Found = llvm::find_if(File.Functions, [&](const LoweredFunction &F) {
    return F.Code.Name == Name;
  });
  auto Declared = File.Declarations.find(Name);
  return Found != File.Functions.end() && Found->Code.Body &&
                 isPlain(Found->Signature) &&
                 (Declared == File.Declarations.end() ||
                  isPlain(Declared->second))
             ? &*Found
             : nullptr;
}

static std::set<std::string> calleesOf(const Function &F) {
  std::set<std::string> Names;
  forEachStmt(F.Body, [&](const StmtRef &S) {
    if (const Object *Callee = calleeOf(*S))
      Names.insert(Callee->Name);
  });
  return Names;
}

/// Unfolds the calls that \p F makes itself, but for those of \p Kept. False if
/// there was none.
static bool unfoldOnce(Function &F, const Unit &File, bool IsNew,
                       const std::set<std::string> &Kept,
                       Assumptions &Assumes) {
  uint64_t Size = sizeOf(F.Body);
  bool Changed = false;
  F.Body = mapStmts(F.Body, [&](const StmtRef &S) {
    const Object *Callee = calleeOf(*S);
    if (!Callee || Kept.contains(Callee->Name) || Size > MaxSize ||
        !isInlinable(*S, F) || !plainFunction(Callee->Name, File))
      return S;
    const Function &Code = *Callee->Definition;
    // Unfolding forgets `restrict`. That would hide a false promise of the new
    // code, while the old code only loses a licence.
    if (IsNew && llvm::any_of(Code.Vars, std::mem_fn(&Variable::Restrict)))
      return S;
    std::vector<VarId> Variables;
    Variables.reserve(Code.Vars.size());
    for (const Variable &Own : Code.Vars)
      Variables.push_back(F.addVariable(
          {.Name = Own.Name + "." + Code.Name + std::to_string(F.Vars.size()),
           .Ty = Own.Ty}));
    Size += sizeOf(Code.Body);
    Assumes.insert(assumptionAbout(*Callee));
    Changed = true;
    // A callee may end without a result. That goes to a temporary.
    return makeSeq(
        {S->Var ? makeUnset(*S->Var) : makeSkip(), expandCall(*S, Variables)});
  });
  WorkLimit::charge(Size);
  return Changed;
}

Sides unfoldCalls(const Function &Old, const Unit &OldFile, const Function &New,
                  const Unit &NewFile, Unfolding Where) {
  Sides Both{Old, New};
  bool Changed = true;
  for (unsigned Depth = 0; Changed && Depth < MaxDepth; ++Depth) {
    std::set<std::string> Kept;
    if (Where == Unfolding::WhereOneSideCalls)
      Kept = calleesOf(Both.Old);
    Changed = unfoldOnce(Both.New, NewFile, true, Kept, Both.Assumes);
    Changed |=
        unfoldOnce(Both.Old, OldFile, false, calleesOf(Both.New), Both.Assumes);
  }
  return Both;
}

bool isPrivateHelper(const std::string &Name, const Unit &File,
                     const Unit &Other) {
  const LoweredFunction *Helper = plainFunction(Name, File);
  return Helper && Helper->Signature.starts_with("static ") &&
         !Other.Declarations.contains(Name);
}

} // namespace loopcert
