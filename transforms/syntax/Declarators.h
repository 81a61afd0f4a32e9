// Names and C types for new variables.

#ifndef LOOPCERT_TRANSFORMS_SYNTAX_DECLARATORS_H
#define LOOPCERT_TRANSFORMS_SYNTAX_DECLARATORS_H

#include "semantics/cminor/Cminor.h"

namespace loopcert {

/// A name that recalls \p E: `c_ij` for `c[i][j]`, `s_len` for `s->len`.
std::string nameAfter(const ExprRef &E, const Function &F);
/// The array that \p Address lies in: `buf` for `s->buf[i]`.
std::string arrayName(const ExprRef &Address, const Function &F);

/// These are as in Variable::Declarator, and empty if the type cannot be
/// written.
std::string declaratorOf(Type Ty, const TargetInfo &Target);
/// For a variable like \p V.
std::string declaratorOf(const Variable &V);
/// For a variable that holds the value of \p E.
std::string declaratorOf(const ExprRef &E, const Function &F);
/// For a variable that holds what is at \p Address.
std::string declaratorOfCell(const ExprRef &Address, Type Ty,
                             const Function &F);

/// Whether \p Code makes an access whose type only the text of \p Address
/// excuses, as a union does. A variable in its place would promise more.
bool excusesAccess(const ExprRef &Address, const StmtRef &Code);

} // namespace loopcert

#endif
