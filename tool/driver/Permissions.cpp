#include "tool/driver/Permissions.h"

#include "tool/support/Files.h"
#include "tool/support/Text.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Regex.h"

namespace loopcert {

using llvm::StringRef;

static bool matches(const std::optional<std::string> &Pattern, StringRef Path) {
  return Pattern && !Pattern->empty() && llvm::Regex(*Pattern).match(Path);
}

Permissions::Permissions(const Task &Work, const LineFilter &Lines)
    : Work(Work), Lines(Lines) {
  if (!Work.Job.Preprocessed)
    return;
  StringRef Whole = Work.Job.Overlay.at(Work.Job.File);
  Markers.emplace(Whole);
  TextIsAnnotated = Whole.contains("NOLINT");
  for (const std::string &Name : Markers->usersFiles()) {
    std::string Path = absolutePath(Name, Work.Job.Directory);
    if (llvm::sys::fs::is_regular_file(Path))
      if (auto Text = llvm::expectedToOptional(readFile(Path));
          Text && StringRef(*Text).contains("NOLINT"))
        Annotated[Name] = std::move(*Text);
  }
}

bool Permissions::wantsHeader(const std::string &Path) const {
  return Work.ExtraHeaders.contains(Path) ||
         (matches(Work.Settings.HeaderFilterRegex, Path) &&
          !matches(Work.Settings.ExcludeHeaderFilterRegex, Path));
}

std::string Permissions::markerIn(const std::string &Path, StringRef Text,
                                  unsigned Line, StringRef Check) {
  StringRef Marker =
      Comments.try_emplace(Path, Text).first->second.markerFor(Line, Check);
  return Marker.empty() ? "" : "it is marked " + Marker.str();
}

std::string Permissions::forbidsPreprocessed(const LoopPlace &Loop,
                                             StringRef Check) {
  if (!Markers)
    return "";
  auto [File, Line] = Markers->placeOf(Loop.Offset);
  const auto &Excluded = Work.Settings.ExcludeHeaderFilterRegex;
  if (Excluded && matches(Excluded, absolutePath(File, Work.Job.Directory)) &&
      File != Markers->usersFiles().front())
    return "the header filter excludes its file";
  if (auto Source = Annotated.find(File); Source != Annotated.end())
    return markerIn(File, Source->second, Line, Check);
  if (!TextIsAnnotated)
    return "";
  StringRef Text = Loop.File.Text;
  return markerIn("", Text, Text.take_front(Loop.Offset).count('\n') + 1,
                  Check);
}

std::string Permissions::forbids(const LoopPlace &Loop, StringRef Check) {
  if (Markers)
    return forbidsPreprocessed(Loop, Check);
  const std::string &Path = Loop.File.Path;
  if (std::string Marked = markerIn(Path, Loop.File.Text, Loop.Line, Check);
      !Marked.empty())
    return Marked;
  if (!Lines.admits(Path, Loop.Line))
    return "it is outside the line filter";
  for (const Ban &B : Work.Bans)
    if (B.First <= Loop.Line && Loop.Line <= B.Last && B.Path == Path)
      return B.Reason;
  return "";
}

std::vector<std::string> Permissions::grounds() const {
  std::vector<std::string> All;
  if (const auto &Excluded = Work.Settings.ExcludeHeaderFilterRegex)
    All = {*Excluded, Work.Job.Directory};
  for (const auto &[Name, Text] : Annotated)
    All.insert(All.end(), {Name, Text});
  return All;
}

} // namespace loopcert
