// The slot of a node is the range of source text that it takes up. These say
// whether that text may be replaced or copied; Edit.h has the rules.

#ifndef LOOPCERT_TRANSFORMS_SYNTAX_PROVENANCE_H
#define LOOPCERT_TRANSFORMS_SYNTAX_PROVENANCE_H

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Origin.h"

namespace loopcert {

/// The text that a node takes up in its parent's; null if it has none. An
/// implicit conversion takes up that of its operand.
const Origin *slotOf(const ExprRef &E);
const Origin *slotOf(const StmtRef &S);

/// A cast between pointers that a pass has made.
bool isConversion(const Expr &E);

/// Whether other text may stand where the node does.
bool isReplaceable(const ExprRef &E);
bool isReplaceable(const StmtRef &S);
/// Whether the children of a node are spelled by source text, given whether the
/// node is. Outside text, any node may be replaced.
bool childrenAreInText(const ExprRef &E, bool InText);
bool childrenAreInText(const StmtRef &S, bool InText);
/// Whether the text of \p E includes the statements that run before it.
bool hasEffectText(const ExprRef &E);
/// Whether the text of \p Test spells \p Effects too. The last operand of a
/// comma does not.
bool spellsEffects(const ExprRef &Test, const std::vector<StmtRef> &Effects);
/// Whether a part of it may differ in another build.
bool isConfigured(const ExprRef &E);
/// Whether \p V stands for an integer constant that another build may change.
bool isSetting(const Variable &V);
bool isTemporary(const Variable &V);
/// By its text or by its structure.
bool isPrintable(const ExprRef &E);
/// Whether \p E can be printed at another place.
bool isMovable(const ExprRef &E, const Function &F);
/// Whether each part that \p S takes out of its text has text of its own. The
/// parts of a macro's definition do not.
bool canPrint(const StmtRef &S);

/// \p New, to be printed where \p Old was.
ExprRef inPlaceOf(const ExprRef &Old, const ExprRef &New);
StmtRef inPlaceOf(const StmtRef &Old, const StmtRef &New);
/// Nothing, where \p Old was.
StmtRef removed(const StmtRef &Old);
/// \p E, to be printed outside the text that it came from.
ExprRef lifted(const ExprRef &E);
/// Whether a pass has replaced \p S, or a statement in it.
bool holdsChange(const StmtRef &S);

/// Why the text of \p S must not be duplicated; empty if it may be.
std::string whyNotCopy(const StmtRef &S);
/// Why the iterations of a loop in \p S must not be written out side by side;
/// empty if they may be.
std::string whyNotUnroll(const StmtRef &S);

} // namespace loopcert

#endif
