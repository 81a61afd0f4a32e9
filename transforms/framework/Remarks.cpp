#include "transforms/framework/Remarks.h"

#include "semantics/cminor/Walk.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace loopcert::transforms {

static constexpr llvm::StringLiteral NotProved = "not proved: ";

Remarks::Remarks(const Function &F, llvm::ArrayRef<CheckInfo> Checks)
    : Checks(Checks) {
  for (const StmtRef &Loop : loopsOf(F.Body))
    if (Loop->Source.From)
      Outcomes[Loop->Source.From];
}

void Remarks::declined(const Remark &Why) {
  Remark &Known = Reasons[Why.Loop][Why.Check];
  if (!Why.Text.empty() && !Known.Text.starts_with(NotProved))
    Known = Why;
}

void Remarks::rejected(Remark Why) {
  Why.Text.insert(0, NotProved);
  Reasons[Why.Loop][Why.Check] = Why;
  if (Why.Loop)
    Outcomes[Why.Loop].Unproved = true;
}

void Remarks::rewrote(const Remark &What, ChainNumber Chain) {
  auto Found = Outcomes.find(What.Loop);
  if (Found == Outcomes.end())
    return;
  LoopOutcome &Outcome = Found->second;
  if (Outcome.Chains.empty() || Outcome.Chains.back() != Chain)
    Outcome.Chains.push_back(Chain);
  bool IsCheck = llvm::any_of(
      Checks, [&](const CheckInfo &Check) { return Check.Name == What.Check; });
  if (IsCheck &&
      llvm::none_of(Outcome.Rewrites, [&](const LoopOutcome::Applied &Earlier) {
        return Earlier.Check == What.Check;
      }))
    Outcome.Rewrites.push_back({What.Check, What.Text});
}

std::string Remarks::reasonFor(const Origin *Loop) {
  if (auto Found = Obstacles.find(Loop); Found != Obstacles.end())
    return Found->second;
  bool AllObvious = llvm::all_of(Reasons[Loop], [](const auto &Entry) {
    return Entry.second.IsObvious || Entry.second.Text.empty();
  });
  // Checks that meet the same obstacle share it.
  std::vector<std::pair<std::string, std::string>> ChecksByText;
  for (const CheckInfo &Check : Checks) {
    const Remark &Said = Reasons[Loop][Check.Name.str()];
    std::string Text = AllObvious || !Said.IsObvious ? Said.Text : "";
    auto Same = llvm::find_if(
        ChecksByText, [&](const auto &Entry) { return Entry.first == Text; });
    if (Same != ChecksByText.end())
      Same->second += ", " + Check.Name.str();
    else if (!Text.empty())
      ChecksByText.emplace_back(Text, Check.Name);
  }
  std::vector<std::string> Parts;
  Parts.reserve(ChecksByText.size());
  for (const auto &[Text, Names] : ChecksByText)
    Parts.push_back((llvm::Twine(Names) + ": " + Text).str());
  return Parts.empty() ? "no enabled check applies" : llvm::join(Parts, "; ");
}

LoopOutcomes Remarks::finish() && {
  for (auto &[Loop, Outcome] : Outcomes)
    if (Outcome.Rewrites.empty())
      Outcome.Reason = reasonFor(Loop);
  return std::move(Outcomes);
}

} // namespace loopcert::transforms
