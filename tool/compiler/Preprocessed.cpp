#include "tool/compiler/Preprocessed.h"

#include "lowering/Flags.h"
#include "lowering/tables/Pragmas.h"
#include "tool/support/Errors.h"
#include "tool/support/Files.h"
#include "tool/support/LineMarkers.h"
#include "tool/support/Text.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"

namespace loopcert {
namespace {

using llvm::StringRef;

/// Outside functions, a marker is shorter than more empty lines than this.
constexpr unsigned MaxEmptyLines = 8;

class Tidier {
public:
  Tidier(const CompileJob &Job, const Compiler &Real)
      : Family(Real.family()), Directory(Job.Directory),
        Flags(lowering::sanitizeFlags(Job.Flags, Family)),
        SystemFolders(Real.unmarkedSystemFolders()),
        OwnName(quoteFileName(Job.File)) {}

  llvm::Expected<std::string> run(StringRef Text) && {
    Text = withoutByteOrderMark(Text);
    if (!LineMarker::parse(Text.ltrim().split('\n').first))
      marker({1, OwnName});
    for (StringRef Line : llvm::split(Text, '\n')) {
      Line.consume_back("\r");
      std::optional<LineMarker> Marker =
          InComment ? std::nullopt : LineMarker::parse(Line);
      if (Marker) {
        marker(*Marker);
        continue;
      }
      if (!InComment && Line.ltrim().starts_with("#")) {
        if (llvm::Error Failure = directive(Line.ltrim()))
          return Failure;
      } else if (InComment || !Line.trim().empty()) {
        code(Line);
      }
      ++Wanted.Line;
    }
    return std::move(Out);
  }

private:
  bool isSystem(const LineMarker &Marker) {
    auto [Known, IsNew] = IsSystem.try_emplace(Marker.Quoted, Marker.IsSystem);
    // GCC also sets the flag for what a system header's macro puts in a file.
    if (IsNew && !Known->second && IsSystem.size() > 1) {
      std::string Path = realPath(absolutePath(Marker.file(), Directory));
      Known->second = llvm::any_of(SystemFolders, [&](StringRef Folder) {
        return pathBelow(Folder, Path).has_value();
      });
    }
    return Known->second;
  }

  void marker(LineMarker Next) {
    if (Next.Quoted.empty())
      Next.Quoted = Wanted.Quoted;
    Next.IsSystem = isSystem(Next);
    // Text that a function includes can then be copied like any other.
    if (Next.Enters) {
      Next.Enters = Braces == 0;
      Entered.push_back(Next.Enters);
    } else if (Next.Returns) {
      Next.Returns = !Entered.empty() && Entered.pop_back_val();
    }
    Wanted = {Next.Line, Next.Quoted, false, false, Next.IsSystem};
    if (Next.Enters || Next.Returns || Next.Quoted != Written.Quoted)
      write(Next);
  }

  void write(const LineMarker &Marker) {
    Out += Marker.text();
    Written = Marker;
    EndsInCode = false;
  }

  void startLine() {
    if (Wanted.Line < Written.Line ||
        (Braces == 0 && Wanted.Line - Written.Line > MaxEmptyLines))
      write(Wanted);
    Out.append(Wanted.Line - Written.Line, '\n');
    Written.Line = Wanted.Line + 1;
  }

  llvm::Error directive(StringRef Line) {
    StringRef Rest = Line.drop_front().ltrim();
    bool IsPragma = Rest.consume_front("pragma");
    // With -g3, GCC lists the macros for the debugger.
    bool IsNote = Rest.starts_with("ident") ||
                  (Family == CompilerFamily::Gcc &&
                   (Rest.starts_with("define") || Rest.starts_with("undef")));
    if (!IsPragma && !IsNote)
      return failure("its preprocessed text still has the directive `" +
                     Line.take_front(40) + "`");
    if (IsPragma && Braces > 0 &&
        lowering::effectOfPragma(Rest, Flags, Family) ==
            lowering::PragmaEffect::Inert)
      return llvm::Error::success();
    startLine();
    (Out += Line) += '\n';
    EndsInCode = false;
    return llvm::Error::success();
  }

  void code(StringRef Line) {
    if (EndsInCode && Wanted.Line + 1 == Written.Line) {
      Out.back() = ' ';
      Line = Line.ltrim();
    } else {
      startLine();
    }
    (Out += Line) += '\n';
    EndsInCode = scan(Line);
  }

  /// Follows braces and comments. False if the line ends in a comment.
  bool scan(StringRef Line) {
    char Quote = 0;
    for (; !Line.empty(); Line = Line.substr(1)) {
      if (InComment) {
        InComment = !Line.starts_with("*/");
        Line = Line.substr(!InComment);
      } else if (Quote) {
        Quote = Line[0] == Quote ? 0 : Quote;
        Line = Line.substr(Line[0] == '\\');
      } else if (Line.starts_with("//")) {
        return false;
      } else if (Line.starts_with("/*")) {
        InComment = true;
        Line = Line.substr(1);
      } else if (Line[0] == '"' || Line[0] == '\'') {
        Quote = Line[0];
      } else {
        Braces += (Line[0] == '{') - (Line[0] == '}' && Braces > 0);
      }
    }
    return !InComment;
  }

  CompilerFamily Family;
  const std::string &Directory;
  lowering::ParseFlags Flags;
  std::vector<std::string> SystemFolders;
  std::string OwnName;

  std::string Out;
  /// The place of the next line of the input, and of the output.
  LineMarker Wanted, Written;
  /// For each open include, whether its marker was written as one.
  llvm::SmallVector<bool> Entered;
  llvm::StringMap<bool> IsSystem;
  int Braces = 0;
  bool InComment = false, EndsInCode = false;
};

std::string withoutLayout(StringRef Text) {
  std::string Rest;
  for (StringRef Line : llvm::split(Text, '\n'))
    if (!LineMarker::parse(Line))
      llvm::copy_if(Line, std::back_inserter(Rest), std::not_fn(llvm::isSpace));
  return Rest;
}

} // namespace

llvm::Expected<CompileJob> preprocessedJob(CompileJob Job, const Compiler &Real,
                                           StringRef Output) {
  llvm::Expected<std::string> Text = Tidier(Job, Real).run(Output);
  if (!Text)
    return Text.takeError();
  Job.Overlay = {{Job.File, std::move(*Text)}};
  Job.Compiler.Family = Real.family();
  Job.Preprocessed = Job.Tolerant = true;
  return Job;
}

bool haveSameText(StringRef First, StringRef Second) {
  return withoutLayout(First) == withoutLayout(Second);
}

} // namespace loopcert
