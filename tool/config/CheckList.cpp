#include "tool/config/CheckList.h"

#include "tool/support/Errors.h"
#include "transforms/Pipeline.h"

#include "llvm/Support/GlobPattern.h"

namespace loopcert {
namespace {

bool matches(llvm::StringRef Pattern, llvm::StringRef Check) {
  auto Glob = llvm::expectedToOptional(llvm::GlobPattern::create(Pattern));
  return Glob && Glob->match(Check);
}

std::vector<std::string> checkNames() {
  std::vector<std::string> Names;
  for (const CheckInfo &Check : allChecks())
    Names.push_back(Check.Name.str());
  return Names;
}

} // namespace

CheckList::CheckList(llvm::StringRef Text) {
  while (!Text.empty()) {
    size_t End = std::min(Text.find_first_of(",\n"), Text.size());
    llvm::StringRef Pattern = Text.take_front(End).trim();
    Text = Text.substr(End + 1);
    if (Pattern.empty())
      continue;
    bool Enables = !Pattern.consume_front("-");
    Globs.push_back({Enables, Pattern.trim().str()});
  }
}

bool CheckList::contains(llvm::StringRef Check) const {
  for (const Glob &G : llvm::reverse(Globs))
    if (matches(G.Pattern, Check))
      return G.Enables;
  return false;
}

llvm::Error CheckList::validate() const {
  std::vector<std::string> Names = checkNames();
  for (const Glob &G : Globs)
    if (llvm::none_of(Names, [&](const std::string &Name) {
          return matches(G.Pattern, Name);
        }))
      return unknownName("check", G.Pattern, Names);
  return llvm::Error::success();
}

std::vector<std::string> CheckList::checks() const {
  std::vector<std::string> Names = checkNames();
  std::erase_if(Names,
                [&](const std::string &Name) { return !contains(Name); });
  return Names;
}

} // namespace loopcert
