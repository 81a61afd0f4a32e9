#include "tool/compiler/Confirm.h"

#include "tool/compiler/Preprocessed.h"
#include "tool/compiler/SameView.h"

#include "llvm/ADT/StringExtras.h"

namespace loopcert {
namespace {

/// After this many runs of the compiler, a group with a false fact is not
/// searched further.
constexpr unsigned MaxProbes = 48;

using FactList = llvm::ArrayRef<const Fact *>;

/// Finds the false facts among many by bisection.
class Prober {
public:
  Prober(const Compiler &Real, const std::string &Text)
      : Real(Real), Text(Text) {}

  llvm::Error probe(FactList Facts) {
    ++Probes;
    std::set<Fact::Insertion> All;
    for (const Fact *Next : Facts)
      All.insert(Next->Insertions.begin(), Next->Insertions.end());
    std::string Probe;
    size_t Copied = 0;
    for (const auto &[Offset, Inserted] : All) {
      Probe.append(Text, Copied, Offset - Copied) += Inserted;
      Copied = Offset;
      if (Offset == Text.size())
        Probe += '\n';
    }
    return Real.check(Probe.append(Text, Copied));
  }

  /// One of \p Facts is false.
  void search(FactList Facts) {
    if (Facts.size() == 1 || Probes >= MaxProbes) {
      for (const Fact *Next : Facts)
        Refuted.insert(Next->Insertions);
      return;
    }
    FactList Front = Facts.take_front(Facts.size() / 2),
             Back = Facts.drop_front(Front.size());
    bool FrontFails = llvm::errorToBool(probe(Front));
    if (FrontFails)
      search(Front);
    if (!FrontFails || llvm::errorToBool(probe(Back)))
      search(Back);
  }

  std::set<std::vector<Fact::Insertion>> Refuted;

private:
  const Compiler &Real;
  const std::string &Text;
  unsigned Probes = 0;
};

llvm::Expected<CompileJob> realView(const CompileJob &Job,
                                    const Compiler &Real) {
  if (Job.Preprocessed)
    return Job;
  auto Unsaved = Job.Overlay.find(Job.File);
  llvm::Expected<std::string> Output = Real.preprocess(
      Job.File, Unsaved == Job.Overlay.end() ? nullptr : &Unsaved->second);
  return Output ? preprocessedJob(Job, Real, *Output) : Output.takeError();
}

const LoweredFunction *named(const Unit &File, const std::string &Name) {
  auto Found = llvm::find_if(File.Functions, [&](const LoweredFunction &F) {
    return F.Code.Name == Name && F.Code.Body;
  });
  return Found == File.Functions.end() ? nullptr : &*Found;
}

class Confirmation {
public:
  Confirmation(const CompileJob &Job, const LoweringOptions &Options,
               const std::set<std::string> &Functions, const Compiler &Real)
      : Job(Job), Options(Options), Functions(Functions), Real(Real),
        Name("'" + Real.name() + "'") {}

  llvm::Expected<Objections> run() && {
    llvm::Expected<CompileJob> View = realView(Job, Real);
    if (!View)
      return View.takeError();
    LoweringOptions WithFacts = Options;
    WithFacts.CollectFacts = true;
    llvm::Expected<std::unique_ptr<Unit>> Seen = lowerFile(*View, WithFacts);
    if (!Seen)
      return Seen.takeError();
    if (!Job.Preprocessed)
      if (llvm::Error Failure = compareWithClangsView(**Seen))
        return Failure;
    if (llvm::Error Failure = checkFacts(**Seen))
      return Failure;
    return std::move(Found);
  }

private:
  llvm::Error compareWithClangsView(const Unit &Seen) {
    llvm::Expected<std::unique_ptr<Unit>> Own = lowerFile(Job, Options);
    if (!Own)
      return Own.takeError();
    // The proof then holds for both ways of the #if, and neither is the user's.
    if (Job.Compiler.Family == CompilerFamily::Unnamed && (*Own)->TestsCompiler)
      return llvm::Error::success();
    for (const std::string &Function : Functions) {
      const LoweredFunction *Clangs = named(**Own, Function),
                            *Its = named(Seen, Function);
      // A callee of the library's has no body in either.
      if (!Clangs && !Its)
        continue;
      if (!Clangs || !Its || !isSameView(Clangs->Code, Its->Code))
        Found[Function] = Name + " reads its function otherwise than Clang: a "
                                 "macro, a type or a header differs";
    }
    return llvm::Error::success();
  }

  llvm::Error checkFacts(const Unit &Seen) {
    std::vector<const Fact *> All;
    std::set<std::vector<Fact::Insertion>> Listed;
    for (const LoweredFunction &F : Seen.Functions)
      for (const Fact &Next : F.Facts)
        if (Listed.insert(Next.Insertions).second)
          All.push_back(&Next);
    Prober Facts(Real, Seen.Files.front().Text);
    if (!llvm::errorToBool(Facts.probe(All)))
      return llvm::Error::success();
    if (llvm::Error Failure = Facts.probe({}))
      return Failure;
    Facts.search(All);
    for (const LoweredFunction &F : Seen.Functions)
      for (const Fact &Next : F.Facts)
        if (Facts.Refuted.contains(Next.Insertions))
          Found.try_emplace(F.Code.Name,
                            Name + " does not confirm " + Next.Statement);
    return llvm::Error::success();
  }

  const CompileJob &Job;
  const LoweringOptions &Options;
  const std::set<std::string> &Functions;
  const Compiler &Real;
  std::string Name;
  Objections Found;
};

} // namespace

Objections confirm(const CompileJob &Job, LoweringOptions Options,
                   const std::set<std::string> &Functions,
                   const Compiler &Real) {
  Options.SingleConfig = Options.FollowsClang = true;
  Options.DescribeDeclarations = false;
  Options.WantsHeader = [](const std::string &) { return true; };
  Options.WantsFunction = [&](const std::string &Name) {
    return Functions.contains(Name);
  };
  llvm::Expected<Objections> Found =
      Confirmation(Job, Options, Functions, Real).run();
  if (Found)
    return std::move(*Found);
  std::string Said = llvm::toString(Found.takeError());
  // No one said that GCC builds this file, and it does not.
  if (Job.Compiler.Family == CompilerFamily::Unnamed && !accepts(Real, Job))
    return {};
  auto Lines = llvm::split(Said, '\n');
  auto Error = llvm::find_if(
      Lines, [](llvm::StringRef Line) { return Line.contains("error"); });
  Objections All;
  for (const std::string &Function : Functions)
    All[Function] = "'" + Real.name() + "' cannot confirm the proof: " +
                    (Error == Lines.end() ? *Lines.begin() : *Error).str();
  return All;
}

bool accepts(const Compiler &Real, const CompileJob &Job) {
  llvm::Expected<CompileJob> View = realView(Job, Real);
  return !llvm::errorToBool(View ? Real.check(View->Overlay.at(Job.File))
                                 : View.takeError());
}

} // namespace loopcert
