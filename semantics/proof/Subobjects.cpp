#include "semantics/proof/Subobjects.h"

#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Walk.h"

#include "llvm/ADT/STLExtras.h"

#include <map>
#include <set>

namespace loopcert {
namespace {

/// Where a pointer may point.
struct Target {
  /// An object or a parameter; empty if it is not known.
  std::string Root;
  /// The size of the member; 0 for the whole.
  uint64_t Extent = 0;
  /// A member that is not the first, or the whole at an offset.
  bool Shifted = false;
  auto operator<=>(const Target &) const = default;
};
using Targets = std::set<Target>;

constexpr const char *ToMemory = "memory", *ToVariable = "a variable";

/// For each way out of a function, the targets that take it, in source order.
class Escapes {
public:
  explicit Escapes(const Function &F) : Held(F.Vars.size()) {
    for (VarId Param = 0; Param < F.ParamCount; ++Param)
      Held[Param] = {{"#" + std::to_string(Param)}};
    for (bool Changed = true; std::exchange(Changed, false);)
      forEachStmt(F.Body, [&](const StmtRef &S) {
        if (!S->Var || S->Kind == StmtKind::Unset ||
            !F.Vars[*S->Var].Ty.isPtr())
          return;
        for (const Target &To :
             S->Kind == StmtKind::Assign ? targetsOf(*S->Args[0]) : Targets{{}})
          Changed |= Held[*S->Var].insert(To).second;
      });
    forEachExpr(F.Body, [&](const ExprRef &E) {
      if (E->Kind == Op::Addr && E->Obj->Declared.starts_with("temporary "))
        Temporaries.insert(E->Obj->Name);
    });
    forEachStmt(F.Body, [&](const StmtRef &S) { survey(*S); });
  }

  llvm::ArrayRef<Target> through(const std::string &Way) const {
    auto Found = ByWay.find(Way);
    if (Found == ByWay.end())
      return {};
    return Found->second;
  }

  std::map<std::string, std::vector<Target>> ByWay;

private:
  Targets targetsOf(const Expr &E) const {
    if (E.Kind == Op::Var)
      return Held[E.Var];
    if (E.Kind == Op::Addr)
      return {{E.Obj->Name}};
    if (E.Kind == Op::Select) {
      Targets Both = targetsOf(*E.Args[1]);
      Both.merge(targetsOf(*E.Args[2]));
      return Both;
    }
    if ((E.Kind != Op::PtrAdd && E.Kind != Op::Cast) || !E.Args[0]->Ty.isPtr())
      return {{}};
    Targets Narrowed;
    bool IsLaterMember =
        E.Extent && E.Args.size() == 2 && !E.Args[1]->Value.isZero();
    for (Target To : targetsOf(*E.Args[0])) {
      if (E.Extent)
        To = {To.Root, E.Extent, (To.Extent && To.Shifted) || IsLaterMember};
      else if (!To.Extent)
        To.Shifted |= E.Kind == Op::PtrAdd;
      Narrowed.insert(To);
    }
    return Narrowed;
  }

  void add(const std::string &Way, const Expr &Value) {
    if (!Value.Ty.isPtr())
      return;
    for (const Target &To : targetsOf(Value))
      if ((Way != ToVariable || Temporaries.contains(To.Root)) &&
          !llvm::is_contained(ByWay[Way], To))
        ByWay[Way].push_back(To);
  }

  void survey(const Stmt &S) {
    if (S.Kind == StmtKind::Store)
      add(ToMemory, *S.Args[1]);
    // A temporary dies with its expression, sooner than Cminor says.
    if (S.Kind == StmtKind::Assign)
      add(ToVariable, *S.Args[0]);
    if (S.Kind == StmtKind::Return && !S.Args.empty())
      add("the caller", *S.Args[0]);
    // A transfer keeps no pointer, and may range over the whole object.
    if (S.Kind != StmtKind::Call || !transferOf(S).empty())
      return;
    std::string Callee = S.Name == "call" && !S.Args.empty() && S.Args[0]->Obj
                             ? S.Args[0]->Obj->Name
                             : S.Name;
    for (size_t I = !S.Mem.Promise.empty(); I < S.Args.size(); ++I)
      add("operand " + std::to_string(I) + " of '" + Callee + "'", *S.Args[I]);
  }

  std::vector<Targets> Held;
  std::set<std::string> Temporaries;
};

} // namespace

/// Whether \p Old has given \p Member to \p Way wherever \p New does.
static bool wasNarrowed(const Escapes &Old, const Escapes &New,
                        const std::string &Way, const Target &Member) {
  llvm::ArrayRef<Target> Before = Old.through(Way), After = New.through(Way);
  if (!llvm::is_contained(Before, Member))
    // The old code may have loaded what the new keeps in a variable.
    return llvm::is_contained(Before, Target{}) &&
           llvm::is_contained(Old.through(ToMemory), Member);
  // Where the whole may have the member's address, it must keep its turn.
  auto IsRival = [&](const Target &To) {
    return !To.Extent && To.Root == Member.Root &&
           (To.Shifted || !Member.Shifted);
  };
  if (Member.Root.empty() || llvm::none_of(Before, IsRival))
    return true;
  auto RivalIsFirst = [&](llvm::ArrayRef<Target> All) {
    return llvm::find_if(All, IsRival) < llvm::find(All, Member);
  };
  return llvm::any_of(After, IsRival) &&
         RivalIsFirst(Before) == RivalIsFirst(After);
}

/// Each name of a local, with the types that it is declared with in turn.
static std::map<std::string, std::vector<std::string>>
declaredTypes(const Function &F) {
  std::map<std::string, std::vector<std::string>> Types;
  forEachExpr(F.Body, [&](const ExprRef &E) {
    if (E->Kind == Op::Addr && E->Obj->Kind == Object::Local &&
        !llvm::is_contained(Types[E->Obj->Name], E->Obj->Declared))
      Types[E->Obj->Name].push_back(E->Obj->Declared);
  });
  return Types;
}

llvm::Error checkSubobjects(const Function &Source, const Function &New) {
  auto OldTypes = declaredTypes(Source);
  for (const auto &[Name, Types] : declaredTypes(New)) {
    std::vector<std::string> &Was = OldTypes[Name];
    bool IsShared = !Was.empty();
    std::erase_if(Was, [&All = Types](const std::string &Ty) {
      return !llvm::is_contained(All, Ty);
    });
    if (IsShared && Was != Types)
      return llvm::createStringError("the local '" +
                                     llvm::StringRef(Name).split('.').first +
                                     "' has another type or alignment");
  }
  Escapes Before(Source), After(New);
  for (const auto &[Way, All] : After.ByWay)
    for (const Target &To : All)
      if ((To.Extent || Way == ToVariable) &&
          !wasNarrowed(Before, After, Way, To))
        return llvm::createStringError(
            "the new code gives " + llvm::Twine(Way) +
            " a pointer into a member or a temporary, where the old does not");
  return llvm::Error::success();
}

} // namespace loopcert
