#include "tool/report/Excerpts.h"

#include "tool/engine/Edits.h"
#include "tool/support/LineMarkers.h"
#include "tool/support/Text.h"
#include "transforms/syntax/Lines.h"

#include "llvm/ADT/StringExtras.h"

namespace loopcert {
namespace {

struct Passage {
  size_t Begin, End;
  std::vector<const LoopReport *> Loops;
  /// Indices into the edits of the file.
  std::vector<size_t> Edits;
};

/// One version of the file. The Old of each edit is text of this version.
struct Version {
  const std::string &Text;
  std::vector<TextEdit> Edits;
  bool IsPreprocessed;
  LineTable Lines{Text};
  LineMarkers Markers{IsPreprocessed ? llvm::StringRef(Text) : ""};

  std::vector<ExcerptLine> excerpt(size_t Begin, size_t End,
                                   const Passage &Part) const {
    Begin = std::min(Begin, Text.size());
    End = std::clamp(End, Begin, Text.size());
    unsigned First = Lines.lineOf(Begin);
    std::vector<ExcerptLine> Result;
    for (unsigned N = First; N <= Lines.lineOf(End - (End > Begin)); ++N)
      Result.push_back({N, Lines.textOf(N).str()});
    for (size_t Index : Part.Edits) {
      llvm::StringRef Own = Edits[Index].Old, Core = Own.trim();
      if (Core.empty())
        continue;
      size_t Start = Edits[Index].Offset + (Core.begin() - Own.begin());
      for (unsigned N = Lines.lineOf(Start);
           N <= Lines.lineOf(Start + Core.size() - 1); ++N)
        if (N - First < Result.size())
          Result[N - First].Edited = true;
    }
    if (IsPreprocessed) {
      for (ExcerptLine &Line : Result)
        Line.Number = Markers.placeOf(Lines.startOf(Line.Number)).Line;
      std::erase_if(Result, [](const ExcerptLine &Line) {
        return LineMarker::parse(Line.Text).has_value();
      });
    }
    return Result;
  }
};

} // namespace

static std::vector<Passage> nestsOf(const CertifiedFile &File) {
  std::vector<Passage> Nests;
  for (const LoopReport &Loop : File.Loops) {
    if (Nests.empty() || Loop.Begin < Nests.back().Begin ||
        Loop.End > Nests.back().End)
      Nests.push_back({Loop.Begin, Loop.End});
    Nests.back().Loops.push_back(&Loop);
  }
  return Nests;
}

/// Gives each edit to the nearest rewritten nest of its function.
static void assignEdits(const CertifiedFile &File,
                        std::vector<Passage> &Nests) {
  std::map<std::string, std::vector<Passage *>> Rewritten;
  for (Passage &Nest : Nests)
    if (std::ranges::count(Nest.Loops, LoopStatus::Rewritten,
                           &LoopReport::Status))
      Rewritten[Nest.Loops[0]->Function].push_back(&Nest);
  size_t Index = 0;
  for (const FunctionRewrite &Rewrite : File.Rewrites)
    for (const TextEdit &Edit : Rewrite.Edits) {
      auto Distance = [&](const Passage *Nest) {
        return std::max<size_t>(Nest->Begin, Edit.Offset) -
               std::min({Nest->End, endOf(Edit),
                         std::max<size_t>(Nest->Begin, Edit.Offset)});
      };
      const std::vector<Passage *> &Near = Rewritten[Rewrite.Function];
      if (!Near.empty())
        (*std::ranges::min_element(Near, {}, Distance))->Edits.push_back(Index);
      ++Index;
    }
}

/// Widens each passage to its edits, and joins those that then overlap.
static std::vector<Passage> coverEdits(std::vector<Passage> Nests,
                                       llvm::ArrayRef<TextEdit> Edits) {
  std::vector<Passage> Joined;
  for (Passage &Next : Nests) {
    for (size_t Index : Next.Edits) {
      Next.Begin = std::min<size_t>(Next.Begin, Edits[Index].Offset);
      Next.End = std::max(Next.End, endOf(Edits[Index]));
    }
    while (!Joined.empty() && Next.Begin < Joined.back().End &&
           Joined.back().Begin < Next.End) {
      Passage Last = std::move(Joined.back());
      Joined.pop_back();
      llvm::append_range(Last.Loops, Next.Loops);
      llvm::append_range(Last.Edits, Next.Edits);
      Last.Begin = std::min(Last.Begin, Next.Begin);
      Last.End = std::max(Last.End, Next.End);
      Next = std::move(Last);
    }
    Joined.push_back(std::move(Next));
  }
  return Joined;
}

static void appendEditedLines(llvm::StringRef Text,
                              std::vector<ExcerptLine> &Lines) {
  for (llvm::StringRef Line : linesOf(Text))
    Lines.push_back({0, withoutLineEnd(Line).str(), true});
}

std::vector<Excerpt> excerptsOf(const CertifiedFile &File,
                                const std::optional<std::string> &OldText) {
  std::vector<TextEdit> Edits = editsOf(File.Rewrites);
  std::vector<Passage> Nests = nestsOf(File);
  assignEdits(File, Nests);
  std::optional<std::string> NewText;
  std::optional<Version> Old, New;
  if (OldText)
    NewText = llvm::expectedToStdOptional(applyEdits(*OldText, Edits));
  if (NewText) {
    Old.emplace(Version{*OldText, Edits, !File.Preprocessed.empty()});
    New.emplace(
        Version{*NewText, invertEdits(Edits), !File.Preprocessed.empty()});
  }

  std::vector<Excerpt> Excerpts;
  for (const Passage &Part : coverEdits(std::move(Nests), Edits)) {
    Excerpt &Shown = Excerpts.emplace_back(Excerpt{Part.Loops});
    if (!NewText) {
      for (size_t Index : Part.Edits) {
        appendEditedLines(Edits[Index].Old, Shown.Before);
        appendEditedLines(Edits[Index].New, Shown.After);
      }
      continue;
    }
    Shown.Before = Old->excerpt(Part.Begin, Part.End, Part);
    if (Part.Edits.empty())
      continue;
    size_t First = Part.Edits.front(), Last = Part.Edits.back();
    Shown.After = New->excerpt(
        New->Edits[First].Offset - (Edits[First].Offset - Part.Begin),
        endOf(New->Edits[Last]) + (Part.End - endOf(Edits[Last])), Part);
  }
  return Excerpts;
}

} // namespace loopcert
