#include "semantics/obligation/Root.h"

#include "semantics/obligation/Witness.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

bool sameRoot(const Root &A, const Root &B) {
  if (A.Kind != B.Kind)
    return false;
  return A.Kind == Root::Named ? A.Obj->Name == B.Obj->Name : A.Var == B.Var;
}

/// Whether no call passes for \p Parameter a pointer into the block of \p
/// Other.
static bool isPassedApart(const Root &Parameter, const Root &Other) {
  if (!Parameter.Passed ||
      !(Other.Kind == Root::Named ? !Other.Obj->Aliased : bool(Other.Passed)))
    return false;
  for (auto [Way, Block] : llvm::enumerate(Parameter.Passed->Blocks)) {
    const std::string &Rival =
        Other.Obj ? Other.Obj->Name : Other.Passed->Blocks[Way];
    if (Block.empty() || Rival.empty() || Block == Rival)
      return false;
  }
  return true;
}

std::optional<std::string> rootsApart(const Root &A, const Root &B,
                                      const std::set<std::string> &Private) {
  if (A.Kind < B.Kind)
    return rootsApart(B, A, Private);
  if (sameRoot(A, B))
    return std::nullopt;
  if (A.Kind == Root::Named) {
    if (Private.count(A.Obj->Name))
      return "";
    if (B.Kind == Root::Named) {
      bool MayShare = A.Obj->Kind != Object::Local &&
                      B.Obj->Kind != Object::Local &&
                      (A.Obj->Aliased || B.Obj->Aliased);
      return MayShare ? std::nullopt : std::optional<std::string>("");
    }
    // A local does not exist yet when the parameters get their values.
    if (B.Kind == Root::Parameter && A.Obj->Kind == Object::Local)
      return "";
  }
  if (isPassedApart(B, A))
    return "";
  // An unknown pointer may be based on the restrict one.
  if (B.Kind != Root::Unknown &&
      (A.Kind == Root::Restrict || B.Kind == Root::Restrict))
    return assumption::Restrict;
  return std::nullopt;
}

} // namespace loopcert
