#include "tool/verify/Omissions.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Text.h"
#include "semantics/cminor/Walk.h"

namespace loopcert {

/// On the statement itself, and on each kid that it keeps.
static StmtRef withBarriersOf(const StmtRef &Old, const StmtRef &Parsed,
                              const Function &F) {
  if (Old->Kind != StmtKind::Seq || Parsed->Kind != StmtKind::Seq ||
      !hasBarrier(Old))
    return Parsed;
  std::vector<StmtRef> Kids = Parsed->Kids;
  auto Rest = Kids.begin();
  for (const StmtRef &Kid : Old->Kids) {
    if (!hasBarrier(Kid))
      continue;
    std::string Text = toText(Kid, F);
    auto Same = std::find_if(Rest, Kids.end(), [&](const StmtRef &Other) {
      return toText(Other, F) == Text;
    });
    if (Same == Kids.end())
      continue;
    *Same = Kid;
    Rest = std::next(Same);
  }
  return withKids(Old->Barrier ? Old : Parsed, std::move(Kids));
}

static bool isLine(const Expr &E) {
  return E.Kind == Op::Opaque && E.Name.starts_with("__LINE__");
}

static std::vector<std::string> linesIn(const StmtRef &S) {
  std::vector<std::string> Names;
  forEachExpr(S, [&](const ExprRef &E) {
    if (isLine(*E))
      Names.push_back(E->Name);
  });
  return Names;
}

/// Each copy of a body has its uses in the old order.
static StmtRef withLinesOf(const StmtRef &Old, const StmtRef &Parsed) {
  auto IsNumbered = [](const std::string &Name) { return Name != "__LINE__"; };
  std::vector<std::string> Names = linesIn(Old);
  if (llvm::none_of(Names, IsNumbered) ||
      llvm::any_of(linesIn(Parsed), IsNumbered))
    return Parsed;
  size_t Count = 0;
  return mapExprs(Parsed, [&](const ExprRef &E) {
    return isLine(*E) ? makeOpaque(E->Ty, Names[Count++ % Names.size()], {})
                      : E;
  });
}

StmtRef withOmissions(const StmtRef &Old, const StmtRef &Parsed,
                      const Function &F) {
  return withBarriersOf(Old, withLinesOf(Old, Parsed), F);
}

} // namespace loopcert
