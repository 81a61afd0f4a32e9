#include "lowering/Hazards.h"

#include "semantics/cminor/Build.h"

#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/StringExtras.h"

namespace loopcert::lowering {

template <typename Ordered, typename Key>
static auto between(Ordered &Entries, Key Begin, Key End) {
  return llvm::make_range(Entries.lower_bound(Begin),
                          Entries.lower_bound(std::max(Begin, End)));
}

Hazards::Hazards(UnitContext &Shared, HomeFile Home, const Origin &Definition,
                 const Doubts &Found)
    : Log(Shared.Log), Start(Shared.Sources.getLocForStartOfFile(Home.Id)),
      DoubtOfAll(Found.OfAll) {
  SourceLocation Begin = at(Definition.Begin), End = at(Definition.End);
  scanText(
      Shared.Sources, Shared.Context.getLangOpts(), {Begin, End},
      [&](const Directive &Line) {
        // The printer copies line markers, and numbers the lines anew.
        if (Line.Keyword.empty() || !llvm::isDigit(Line.Keyword[0]))
          Directives.emplace(offsetOf(Line.Hash), "#" + Line.Keyword.str());
        if (!Shared.Command.SingleConfig &&
            (Line.Keyword.starts_with("if") || Line.Keyword.starts_with("el") ||
             Line.Keyword == "endif"))
          Conditionals.insert(offsetOf(Line.Hash));
      },
      [](llvm::StringRef) {});
  Barriers.insert(Conditionals.begin(), Conditionals.end());
  for (const auto &[Pragma, Text] : between(Log.Pragmas, Begin, End))
    Directives.emplace(offsetOf(Pragma), "_Pragma");
  // Its clauses may give a thread a copy of any variable.
  for (SourceLocation Statement : between(Log.ParallelStatements, Begin, End))
    Barriers.insert(offsetOf(Statement));
  for (const auto &[Place, Use] : between(Log.ConfiguredUses, Begin, End)) {
    Unresolved[&Use] = {
        Use.Copies, addConfigured(offsetOf(Place), "the macro " + Use.Name),
        Use.Others.MayNotBeConstant || Found.MayBeVariables.contains(&Use)};
    if (Use.Others.Does.Jumps)
      Jumps.insert(offsetOf(Place));
  }
  for (const auto &[Place, Code] : between(Log.Others.Hidden, Begin, End))
    if (Code.Jumps)
      Jumps.insert(offsetOf(Place));
  for (const auto &[Place, Why] : between(Found.ByPlace, Begin, End))
    Doubtful.emplace(offsetOf(Place), Why);
}

Hazards::Marks::iterator Hazards::addConfigured(unsigned Offset,
                                                const std::string &Name) {
  Barriers.insert(Offset);
  return Configured.emplace(Offset, Name);
}

void Hazards::dependOn(unsigned Offset, const std::string &Name) {
  addConfigured(Offset, Name);
}

void Hazards::resolve(const PreprocessorLog::MacroUse *Use) {
  auto Open = Unresolved.find(Use);
  if (Open == Unresolved.end() || --Open->second.Copies > 0)
    return;
  unsigned Offset = Open->second.Mark->first;
  if (auto Barrier = Barriers.find(Offset); Barrier != Barriers.end())
    Barriers.erase(Barrier);
  if (auto Jump = Jumps.find(Offset);
      Jump != Jumps.end() && Use->Others.Does.Jumps)
    Jumps.erase(Jump);
  if (Open->second.MayNotBeConstant && DoubtOfAll.empty())
    DoubtOfAll = "its function uses the macro " + Use->Name +
                 ", which is not a constant in another build";
  if (Use->Others.IsUnlike)
    Doubtful.emplace(Offset, "it uses the macro " + Use->Name +
                                 ", which has another type or precedence in "
                                 "another build");
  Configured.erase(Open->second.Mark);
  Unresolved.erase(Open);
}

static bool take(std::multiset<unsigned> &Offsets, unsigned Begin,
                 unsigned End) {
  auto Found = between(Offsets, Begin, End);
  bool Any = !Found.empty();
  Offsets.erase(Found.begin(), Found.end());
  return Any;
}

StmtRef Hazards::takeBarrier(unsigned Begin, unsigned End) {
  if (!take(Barriers, Begin, End))
    return nullptr;
  return make(Stmt{.Barrier = true, .MayJump = take(Jumps, Begin, End)});
}

static constexpr const char *Remedy =
    "; pass --single-config if only these flags matter";

std::string Hazards::whyAllAreFrozen() const {
  return DoubtOfAll.empty() ? "" : DoubtOfAll + Remedy;
}

std::string Hazards::whyFrozen(const Origin &Loop) const {
  if (auto Found = between(Directives, Loop.Begin, Loop.End); !Found.empty())
    return "it holds a preprocessor directive (" + Found.begin()->second + ")";
  if (auto Found = between(Configured, Loop.Begin, Loop.End); !Found.empty())
    return "it uses " + Found.begin()->second +
           ", which another build may define otherwise" + Remedy;
  if (auto Found = between(Doubtful, Loop.Begin, Loop.End); !Found.empty())
    return Found.begin()->second + Remedy;
  return "";
}

bool Hazards::varies(const Origin &Text) const {
  return !between(Conditionals, Text.Begin, Text.End).empty() ||
         !between(Configured, Text.Begin, Text.End).empty();
}

bool Hazards::usesCounter(const Origin &Text) const {
  return !between(Log.Counters, at(Text.Begin), at(Text.End)).empty();
}

} // namespace loopcert::lowering
