// The OpenMP and OpenACC constructs of a function. Their clauses are not
// modelled: each is an event that may read and write any local that it names.

#ifndef LOOPCERT_LOWERING_REGIONS_H
#define LOOPCERT_LOWERING_REGIONS_H

#include "lowering/Survey.h"
#include "lowering/UnitContext.h"

namespace loopcert::lowering {

struct Region {
  /// The token after its pragmas.
  SourceLocation Next;
  /// Their text.
  std::string Name;
  /// The locals that its events reach.
  std::vector<const clang::VarDecl *> Reaches;
  /// How many of them, from the first, other threads may see at its end.
  size_t ReadAtEnd = 0;
};

class Regions {
public:
  /// Adds to Survey::InMemory the locals that another thread may access
  /// between two of the events.
  Regions(const UnitContext &Shared, const clang::FunctionDecl &Definition,
          Survey &Facts);

  size_t size() const { return ByToken.size(); }
  /// Null if no such pragma stands before the token.
  const Region *before(SourceLocation Token) const;
  /// The event at the head of \p Loop, whose iterations \p Governing shares
  /// out.
  Region forIterationsOf(const clang::Stmt *Loop,
                         const Region &Governing) const;

private:
  const Survey &Facts;
  std::map<SourceLocation, Region> ByToken;
};

/// The loop that is all of \p Body; null if there is none.
const clang::Stmt *onlyLoopIn(const clang::Stmt *Body);

} // namespace loopcert::lowering

#endif
