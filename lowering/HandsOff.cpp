#include "lowering/HandsOff.h"

#include "lowering/tables/Attributes.h"

#include "clang/Basic/IdentifierTable.h"

using clang::IdentifierInfo;

namespace loopcert::lowering {

HandsOff::HandsOff(const TopLevel &Text, std::vector<Doubt> Doubts)
    : Text(Text) {
  for (const TopLevel::Declaration &D : Text.all())
    for (const WrittenAttribute &Attribute : D.Attributes)
      if (effectOfAttribute(Attribute.Name) == AttributeEffect::Unknown)
        Doubts.push_back({Attribute.At, "the attribute `" +
                                            Attribute.Name.str() +
                                            "`, which is not modelled"});
  for (const auto &[At, Reason] : Doubts) {
    const TopLevel::Declaration *D = Text.holding(At);
    if (!D)
      continue;
    Holds.try_emplace(D, Reason);
    // A call is an event, whatever the body of its callee holds.
    if (At < D->Body)
      markHead(*D, Reason);
  }
  for (size_t Known = 0; Known != Causes.size();) {
    Known = Causes.size();
    for (const TopLevel::Declaration &D : Text.all())
      if (const IdentifierInfo *Name = firstMarked(D.Begin, D.Body))
        markHead(D, Causes.lookup(Name));
  }
}

void HandsOff::markHead(const TopLevel::Declaration &D,
                        const std::string &Cause) {
  for (const IdentifierInfo *Name : D.Names)
    Causes.try_emplace(Name, Cause);
}

const IdentifierInfo *HandsOff::firstMarked(size_t Begin, size_t End) const {
  const IdentifierInfo *First = nullptr;
  Text.forEachName(Begin, End, [&](const IdentifierInfo *Name) {
    if (!First && Causes.contains(Name))
      First = Name;
  });
  return First;
}

std::string HandsOff::reasonFor(const TopLevel::Declaration &D) const {
  if (auto Own = Holds.find(&D); Own != Holds.end())
    return "its function has " + Own->second;
  if (const IdentifierInfo *Name = firstMarked(D.Begin, D.End))
    return "its function uses `" + Name->getName().str() +
           "`, which depends on " + Causes.lookup(Name);
  return "";
}

} // namespace loopcert::lowering
