// The form of the tables of flags, pragmas, attributes, builtins and macros.

#ifndef LOOPCERT_LOWERING_TABLES_NAMELIST_H
#define LOOPCERT_LOWERING_TABLES_NAMELIST_H

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

#include <vector>

namespace loopcert::lowering {

class NameList {
public:
  /// \p Names are separated by spaces. One that ends in `*` is a prefix.
  explicit NameList(llvm::StringRef Names) {
    for (llvm::StringRef Name : llvm::split(Names, ' ')) {
      if (Name.consume_back("*"))
        Prefixes.push_back(Name);
      else if (!Name.empty())
        Whole.insert(Name);
    }
  }

  bool contains(llvm::StringRef Name) const {
    return Whole.contains(Name) ||
           llvm::any_of(Prefixes, [&](llvm::StringRef Prefix) {
             return Name.starts_with(Prefix);
           });
  }

private:
  llvm::StringSet<> Whole;
  std::vector<llvm::StringRef> Prefixes;
};

} // namespace loopcert::lowering

#endif
