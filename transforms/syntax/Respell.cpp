#include "transforms/syntax/Respell.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Walk.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/syntax/Messages.h"
#include "transforms/syntax/Provenance.h"
#include "transforms/syntax/Tokens.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert {

using llvm::StringRef;

static std::string unqualified(StringRef Declarator) {
  std::string Result = Declarator.str();
  for (StringRef Word :
       {"register ", "const ", "__restrict ", "restrict ", " "})
    for (size_t At; (At = Result.find(Word)) != std::string::npos;)
      Result.erase(At, Word.size());
  return Result;
}

std::string Respeller::typeOf(const ExprRef &E) const {
  const Origin *From = E->Source.From;
  if (!From || From->What != Origin::Kind::Place)
    return declaratorOf(E, F);
  auto [Before, After] = StringRef(From->Declarator).split('@');
  if (Before.empty() || After.contains("[*]"))
    return "";
  return (Before + (After.empty() ? "*@" : "(*@)") + After).str();
}

ExprRef Respeller::converted(const ExprRef &Pointer,
                             const std::string &Declarator) {
  if (!Pointer->Ty.isPtr() ||
      (!Declarator.empty() &&
       unqualified(typeOf(Pointer)) == unqualified(Declarator)))
    return Pointer;
  const Origin &Type =
      Pool.emplace_back(Origin{.What = Origin::Kind::Conversion,
                               .File = F.Body->Source.From->File,
                               .Editable = true,
                               .Declarator = Declarator});
  return withSource(makeOp(Op::Cast, Pointer->Ty, {lifted(Pointer)}), {&Type});
}

const Origin *Respeller::withoutEffects(const Origin *Text) {
  if (!Text || !Text->HasEffects)
    return Text;
  Origin &Copy = Pool.emplace_back(*Text);
  Copy.HasEffects = false;
  return &Copy;
}

/// Cminor has no node for a cast between pointers, so it goes with the text.
ExprRef Respeller::standIn(const ExprRef &Old, ExprRef New) {
  if (const Origin *From = Old->Source.From;
      From && Old->Ty.isPtr() && textOf(*From).contains('('))
    New = converted(New, typeOf(Old));
  const Origin *Slot = withoutEffects(slotOf(Old));
  return withSource(
      New, {New->Source.From, Slot && Slot->Editable ? Slot : nullptr});
}

static bool needsText(const Expr &E) {
  return E.Kind == Op::PtrAdd || E.Kind == Op::Opaque || E.Kind == Op::Slice;
}

/// Whether the text around \p Old can spell \p New in its place.
static bool fitsInText(const ExprRef &Old, const ExprRef &New) {
  if (Old == New || New->Source.For)
    return true;
  if (Old->Kind != New->Kind || Old->Args.empty())
    return false;
  if (const Origin *Text = Old->Source.From)
    return New->Source.From && New->Source.From->Begin == Text->Begin;
  // A node without text is a part of the text around it.
  return std::ranges::equal(Old->Args, New->Args, fitsInText);
}

ExprRef Respeller::walk(const ExprRef &E, ExprRewriter Replace) {
  if (ExprRef New = Replace(E))
    return standIn(E, lifted(New));
  const Origin *From = E->Source.From;
  bool HasText = From && From->What != Origin::Kind::Conversion;
  if (HasText && E->Args.empty()) {
    // The names under a `sizeof` mean nothing in another function.
    const Origin &Own = *F.Body->Source.From;
    bool IsForeign = From->Begin < Own.Begin || From->End > Own.End;
    bool IsStale = E->Kind == Op::Var ? !F.Vars[E->Var].From || !From->Editable
                   : E->Kind == Op::Const
                       ? IsForeign && From->Named && E->Ty.isInt()
                       : IsForeign && E->Obj &&
                             E->Obj->Kind == Object::Literal &&
                             !textOf(*From).starts_with("\"");
    return IsStale || From->HasEffects ? standIn(E, withSource(E, {})) : E;
  }

  Expr Copy = *E;
  bool Changed = false, Splices = true;
  for (ExprRef &Arg : Copy.Args) {
    ExprRef Old = std::exchange(Arg, walk(Arg, Replace));
    Changed |= Arg != Old;
    Splices &= fitsInText(Old, Arg);
  }
  if (E->Kind == Op::Load)
    Copy.Name.clear();
  if (!Changed && !(HasText && From->HasEffects))
    return Copy.Name == E->Name ? E : make(std::move(Copy));
  // The text of a load is that of its address.
  bool KeepsText = E->Kind == Op::Load
                       ? Copy.Args[0]->Source.From && !Copy.Args[0]->Source.For
                       : needsText(*E) || !(HasText && From->HasEffects);
  if (!HasText || (KeepsText && Splices && From->Exact)) {
    Copy.Source = {withoutEffects(From), withoutEffects(E->Source.For)};
    return make(std::move(Copy));
  }
  Copy.Source = {};
  return standIn(E, make(std::move(Copy)));
}

ExprRef Respeller::rewrite(const ExprRef &Root, ExprRewriter Replace) {
  ExprRef Result = walk(Root, Replace);
  return Result == Root || isPrintable(Result) ? Result : nullptr;
}

StmtRef Respeller::rewrite(const StmtRef &Root, ExprRewriter Replace) {
  if (Root->Kind == StmtKind::Seq && Root->Source.From)
    return rewriteExprs(Root, [&](const ExprRef &E) -> ExprRef {
      ExprRef New = Replace(E);
      return New ? standIn(E, New) : nullptr;
    });
  Stmt Copy = *Root;
  for (ExprRef &Arg : Copy.Args)
    if (Arg = rewrite(Arg, Replace); !Arg)
      return nullptr;
  for (StmtRef &Kid : Copy.Kids)
    if (Kid = rewrite(Kid, Replace); !Kid)
      return nullptr;
  return withKids(withArgs(Root, Copy.Args), Copy.Kids);
}

StmtRef Respeller::substitute(const StmtRef &Root, const Substitution &Values) {
  return rewrite(Root, [&](const ExprRef &E) -> ExprRef {
    auto Found = E->Kind == Op::Var ? Values.find(E->Var) : Values.end();
    return Found == Values.end() ? nullptr : Found->second;
  });
}

} // namespace loopcert
