#include "semantics/cminor/Promise.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace loopcert::promise {

static constexpr llvm::StringLiteral Separator = " > ";

void append(std::string &Promise, llvm::StringRef Part) {
  if (!Promise.empty() && !Part.empty())
    Promise += Separator;
  Promise += Part;
}

llvm::SmallVector<llvm::StringRef, 4> implied(llvm::StringRef Promise) {
  llvm::SmallVector<llvm::StringRef, 4> All = {Promise};
  while (!All.back().empty())
    All.push_back(All.back().split(Separator).second);
  return All;
}

bool implies(llvm::StringRef Strong, llvm::StringRef Weak) {
  return Weak.empty() || (Strong.consume_back(Weak) &&
                          (Strong.empty() || Strong.ends_with(Separator)));
}

bool hasPart(llvm::StringRef Promise, llvm::StringRef Part) {
  return llvm::is_contained(llvm::split(Promise, Separator), Part);
}

} // namespace loopcert::promise
