// The text form of Cminor, for dumps, tests and certificates. Parsing what was
// printed gives the same tree, without provenance and notes. The parser takes
// untrusted input.

#ifndef LOOPCERT_SEMANTICS_CMINOR_TEXT_H
#define LOOPCERT_SEMANTICS_CMINOR_TEXT_H

#include "semantics/cminor/Cminor.h"

#include "llvm/Support/Error.h"

namespace loopcert {

std::string toText(Type Ty);
std::string toText(const ExprRef &E, const Function &F);
std::string toText(const StmtRef &S, const Function &F);
/// With the declarations of its variables and objects.
std::string toText(const Function &F);

llvm::Expected<Type> parseType(llvm::StringRef Text);
llvm::Expected<Function> parseFunction(llvm::StringRef Text);
/// These resolve names among the variables of \p F and the objects that its
/// body mentions.
llvm::Expected<StmtRef> parseStmt(llvm::StringRef Text, const Function &F);
llvm::Expected<ExprRef> parseExpr(llvm::StringRef Text, const Function &F);

} // namespace loopcert

#endif
