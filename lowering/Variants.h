// What the text that this build skips says about the other builds of a file.

#ifndef LOOPCERT_LOWERING_VARIANTS_H
#define LOOPCERT_LOWERING_VARIANTS_H

#include "lowering/HiddenCode.h"

#include "clang/Basic/SourceLocation.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringSet.h"

#include <map>
#include <set>

namespace loopcert::lowering {

/// How the other definitions of a macro differ from this build's.
struct MacroVariants {
  HiddenCode Does;
  /// One ends in the head of another kind of statement.
  bool OpensOtherwise = false;
  bool MayNotBeConstant = false;
  /// One may be an operation without brackets, such as `1 << 4`.
  bool MayBeLoose = false;
  /// One has another type, or binds more loosely than a shift.
  bool IsUnlike = false;
  /// It is a constant only if none of these is a variable. Its own name is one.
  Words Names;
};

/// The ordered containers are keyed by places in files, the others by tokens.
struct Variants {
  using Place = clang::SourceLocation;
  using Places = std::set<Place>;
  /// A name that only another build defines as a macro.
  struct Renaming {
    llvm::StringRef Name;
    MacroVariants As;
  };

  /// Each skipped text, by its start.
  std::map<Place, HiddenCode> Hidden;
  std::multimap<Place, Renaming> Renamed;
  /// A keyword such as `float` that is renamed somewhere.
  llvm::StringRef RenamedType;
  /// Where a declaration may have more specifiers, or another name.
  Places Altered;
  /// Where it may have `volatile` or the like, and the names that a hidden
  /// declaration of that kind declares.
  Places OtherAccess;
  llvm::StringSet<> OtherAccessNames;
  /// For each other name that hidden text declares, the words before it.
  llvm::StringMap<Words> Specifiers;
  /// As in HiddenCode, for all hidden text.
  llvm::StringSet<> Mutable, NotArrays, Typedefs;
  /// The uses of macros that may declare a pointer.
  Places MayPoint;
  /// Each `const` or `restrict` that a macro supplies or may take away.
  Places Unqualified;
  /// Some global may be another's alias.
  bool JoinsSymbols = false;
  /// Tokens that an operator or an attribute may follow.
  Places Continued;
  /// The uses of __LINE__ and __COUNTER__.
  Places Positions;
  bool HidesCounter = false;
  /// Tokens after a hidden start of a statement, and before a hidden `else`.
  llvm::DenseSet<Place> Guarded, BeforeElse;
  /// Opening braces where another #pragma pack may be in force.
  llvm::DenseSet<Place> Repacked;
};

inline bool holdsAny(const Variants::Places &Places,
                     clang::SourceRange InFile) {
  auto First = Places.lower_bound(InFile.getBegin());
  return First != Places.end() && *First <= InFile.getEnd();
}

} // namespace loopcert::lowering

#endif
