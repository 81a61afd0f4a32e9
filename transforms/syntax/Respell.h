// Edits expressions more freely than Edit.h does: where text cannot take a
// change, or has effects of its own, the node is printed by its structure.

#ifndef LOOPCERT_TRANSFORMS_SYNTAX_RESPELL_H
#define LOOPCERT_TRANSFORMS_SYNTAX_RESPELL_H

#include "transforms/syntax/Edit.h"

#include <deque>

namespace loopcert {

/// Owns the origins that passes make.
using OriginPool = std::deque<Origin>;

class Respeller {
public:
  Respeller(const Function &F, OriginPool &Pool) : F(F), Pool(Pool) {}

  /// Replaces from the top down. A pointer that is put in place of a variable
  /// or a load must have the C type that typeOf gives for that. The result
  /// leaves no order open. Null if it cannot be printed.
  ExprRef rewrite(const ExprRef &Root, ExprRewriter Replace);
  /// For the statements of rewrite/Plain.h.
  StmtRef rewrite(const StmtRef &Root, ExprRewriter Replace);
  StmtRef substitute(const StmtRef &Root, const Substitution &Values);

  /// \p Pointer with the C type of \p Declarator. Other values stay as they
  /// are.
  ExprRef converted(const ExprRef &Pointer, const std::string &Declarator);
  /// The C type of the value of \p E, also if its text is a place.
  std::string typeOf(const ExprRef &E) const;

private:
  ExprRef walk(const ExprRef &E, ExprRewriter Replace);
  ExprRef standIn(const ExprRef &Old, ExprRef New);
  const Origin *withoutEffects(const Origin *Text);

  const Function &F;
  OriginPool &Pool;
};

} // namespace loopcert

#endif
