#include "tool/config/LineFilter.h"

#include "tool/config/Yaml.h"
#include "tool/support/Errors.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

namespace loopcert {

llvm::Expected<LineFilter> LineFilter::parse(llvm::StringRef Text) {
  auto Malformed = [] {
    return failure(
        R"(expected [{"name":"FILE","lines":[[FIRST,LAST],...]},...])");
  };
  llvm::Expected<YamlValue> Root = parseYaml(Text, "line");
  if (!Root)
    return Root.takeError();
  if (Root->What == YamlValue::Kind::Scalar ||
      Root->What == YamlValue::Kind::Mapping)
    return Malformed();

  LineFilter Filter;
  for (const YamlValue &File : Root->Items) {
    std::string Name;
    llvm::ArrayRef<YamlValue> Lines;
    for (const YamlValue &Field : File.Items) {
      if (Field.Key == "name")
        Name = llvm::sys::path::remove_leading_dotslash(Field.Text);
      else if (Field.Key != "lines")
        return unknownName("key", Field.Key, {"name", "lines"});
      else if (Field.What != YamlValue::Kind::Sequence)
        return Malformed();
      else
        Lines = Field.Items;
    }
    if (Name.empty())
      return Malformed();
    if (Lines.empty())
      Filter.Ranges.push_back({Name, 1, ~0U});
    for (const YamlValue &Pair : Lines) {
      Range Next{Name, 0, 0};
      if (Pair.Items.size() != 2 ||
          !llvm::to_integer(Pair.Items[0].Text, Next.First, 10) ||
          !llvm::to_integer(Pair.Items[1].Text, Next.Last, 10) ||
          Next.First == 0 || Next.Last < Next.First)
        return Malformed();
      Filter.Ranges.push_back(Next);
    }
  }
  return Filter;
}

bool LineFilter::admits(llvm::StringRef Path, unsigned Line) const {
  return Ranges.empty() || llvm::any_of(Ranges, [&](const Range &R) {
           return Path.ends_with(R.Name) && R.First <= Line && Line <= R.Last;
         });
}

} // namespace loopcert
