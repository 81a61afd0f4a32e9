#include "tool/verify/Verifier.h"

#include "tool/certificate/Sources.h"
#include "tool/engine/Claims.h"
#include "tool/engine/EditedUnit.h"
#include "tool/support/Errors.h"
#include "tool/support/Files.h"
#include "tool/support/LineMarkers.h"

namespace loopcert {
namespace {

/// By absolute path.
using Texts = std::map<std::string, std::string>;
using LoopList = std::vector<const LoopReport *>;

class FileVerifier {
public:
  /// \p OldTexts holds each file of the certificate that could be recovered.
  FileVerifier(const CertifiedFile &File, const CertificateLocation &Location,
               const Texts &OldTexts, Solver &Smt, Verification &Result)
      : File(File), Location(Location), OldTexts(OldTexts), Smt(Smt),
        Result(Result), IsPreprocessed(!File.Preprocessed.empty()),
        Path(realPath(
            Location.absolute(IsPreprocessed ? File.Unit : File.Path))) {}

  void run(const Certificate &Cert);

private:
  /// False, after an objection about \p Loops, if \p Outcome is a failure.
  bool check(llvm::Error Outcome, LoopList Loops);
  LoopList rewrittenLoops(const FunctionRewrite *Within = nullptr) const;

  bool defines(const LoweredFunction &F) const;
  llvm::Error checkSource() const;
  llvm::Error checkDependencies(CompileJob &Job) const;
  llvm::Error lowerOriginal(const CompileJob &Job);
  bool checkLoopList();
  bool findFunctions();
  llvm::Error findFunction(const FunctionRewrite &Rewrite);
  bool proveEdits(const CompileJob &Job);
  bool proveFunction(const EditedUnit &Edited, size_t Index,
                     const FunctionRewrite &Rewrite);
  llvm::Error checkHashes(llvm::StringRef OldText) const;

  const CertifiedFile &File;
  const CertificateLocation &Location;
  const Texts &OldTexts;
  Solver &Smt;
  Verification &Result;
  bool IsPreprocessed;
  /// Of the text that the offsets count in.
  std::string Path;
  std::optional<LineMarkers> Markers;
  LoweringOptions Lowering;
  std::unique_ptr<Unit> Original;
  /// By the function's index in Original.
  std::map<size_t, const FunctionRewrite *> Rewrites;
};

} // namespace

static bool belongsTo(const LoopReport &Loop, const FunctionRewrite &Rewrite) {
  return Loop.Function == Rewrite.Function && Rewrite.Begin <= Loop.Begin &&
         Loop.Begin < Rewrite.End;
}

static bool cites(const LoopReport &Loop, ChainIndex Chain) {
  return llvm::is_contained(Loop.Chains, Chain);
}

/// Whether \p Loop says what follows from the proved \p Rewrite.
static llvm::Error checkClaims(const LoopReport &Loop,
                               const FunctionRewrite &Rewrite,
                               const LoweredFunction &Old,
                               const LoweredFunction &New) {
  const std::vector<RoundText> &Rounds = Rewrite.Evidence.Rounds;
  std::set<std::string> Taken;
  for (ChainIndex At : Loop.Chains) {
    if (At.Round >= Rounds.size() || At.Chain >= Rounds[At.Round].Chains.size())
      return failure("it cites a proof that the certificate does not have");
    for (const StepText &S : Rounds[At.Round].Chains[At.Chain].Steps)
      Taken.insert(S.Pass);
  }
  if (Loop.Passes.empty() || !llvm::all_of(Loop.Passes, [&](const auto &Pass) {
        return Taken.contains(Pass);
      }))
    return failure("its list of passes is not that of its proof");
  if (llvm::none_of(Rewrite.Edits, [&](const TextEdit &Edit) {
        return Edit.Offset <= Loop.End && Loop.Begin <= endOf(Edit);
      }))
    return failure("it is called rewritten, but no edit touches it");

  LoopReport Derived{.Chains = Loop.Chains};
  claimRewrite(Derived, Rewrite.Evidence, Old, New);
  if (Derived.Assumptions != Loop.Assumptions)
    return failure("its list of assumptions is not that of its proof");
  std::vector<CheckRecord> Claimed = Loop.Checks;
  std::erase_if(Claimed, [](const CheckRecord &Check) {
    return Check.Kind == InterpreterCheck && Check.Result != "proved";
  });
  if (Derived.Checks != Claimed)
    return failure("its list of checks is not that of its proof");
  return llvm::Error::success();
}

/// Whether \p Loops own up to each pass that \p Evidence has a step of.
static llvm::Error checkPassesAreListed(const FunctionEvidence &Evidence,
                                        const LoopList &Loops) {
  std::set<std::tuple<size_t, size_t, std::string>> Listed;
  for (const LoopReport *Loop : Loops)
    for (ChainIndex At : Loop->Chains)
      for (const std::string &Pass : Loop->Passes)
        Listed.emplace(At.Round, At.Chain, Pass);
  for (auto [RoundIndex, R] : llvm::enumerate(Evidence.Rounds))
    for (auto [Index, C] : llvm::enumerate(R.Chains))
      for (const StepText &S : C.Steps)
        if (S.Pass.starts_with("loop-") &&
            !Listed.contains({RoundIndex, Index, S.Pass}))
          return failure("no loop lists the pass '" + S.Pass +
                         "' that the proof has a step of");
  return llvm::Error::success();
}

bool FileVerifier::check(llvm::Error Outcome, LoopList Loops) {
  if (!Outcome)
    return true;
  Result.Objections.push_back(
      {&File, llvm::toString(std::move(Outcome)), std::move(Loops)});
  return false;
}

LoopList FileVerifier::rewrittenLoops(const FunctionRewrite *Within) const {
  LoopList Loops;
  for (const LoopReport &Loop : File.Loops)
    if (Loop.Status == LoopStatus::Rewritten &&
        (!Within || belongsTo(Loop, *Within)))
      Loops.push_back(&Loop);
  return Loops;
}

bool FileVerifier::defines(const LoweredFunction &F) const {
  return Markers ? Markers->placeOf(F.Where->Begin).File == File.Marker
                 : F.Where->File->Path == Path;
}

/// The file that a preprocessed text was made from, if `launch` saw that.
llvm::Error FileVerifier::checkSource() const {
  if (!IsPreprocessed || File.Sha256Before == File.Preprocessed)
    return llvm::Error::success();
  llvm::Expected<std::string> Text =
      readRegularFile(Location.absolute(File.Path));
  if (!Text)
    return Text.takeError();
  if (sha256Of(*Text) != File.Sha256Before)
    return failure("the file has changed since it was compiled");
  return llvm::Error::success();
}

/// System headers differ between machines, so only their effect on the proofs
/// counts.
llvm::Error FileVerifier::checkDependencies(CompileJob &Job) const {
  for (const CertifiedFile::Dependency &Read : File.Dependencies) {
    std::string Where = realPath(Location.absolute(Read.Path));
    std::string Text;
    if (auto Listed = OldTexts.find(Where); Listed != OldTexts.end())
      Job.Overlay[Where] = Text = Listed->second;
    else if (Read.System)
      continue;
    else if (llvm::Error Failure = readRegularFile(Where).moveInto(Text))
      return Failure;
    if (sha256Of(Text) != Read.Sha256)
      return failure("'" + Location.display(Read.Path) +
                     "', which it depends on, has changed");
  }
  return llvm::Error::success();
}

static llvm::Error notCompiling(llvm::StringRef What, llvm::Error Failure) {
  return failure("the " + What + " text does not compile:\n" +
                 llvm::StringRef(llvm::toString(std::move(Failure))).rtrim());
}

llvm::Error FileVerifier::lowerOriginal(const CompileJob &Job) {
  if (!IsPreprocessed)
    if (llvm::Error Unreadable = readRegularFile(Job.File).takeError())
      return Unreadable;
  Lowering = wholeUnitOptions(File.Goal, File.SingleConfig);
  Lowering.WantsHeader = [this](const std::string &Header) {
    return Header == Path;
  };
  if (llvm::Error Failure = lowerFile(Job, Lowering).moveInto(Original))
    return notCompiling("old", std::move(Failure));
  if (Original->Triple != File.Target)
    return failure("the flags select the target " + Original->Triple +
                   ", not " + File.Target);
  std::set<std::string> Listed = {Path};
  for (const CertifiedFile::Dependency &Read : File.Dependencies)
    Listed.insert(realPath(Location.absolute(Read.Path)));
  for (const auto &[Header, Read] : Original->Dependencies)
    if (!Read.System && !Listed.contains(Header))
      return failure("it reads '" + Header +
                     "', which the certificate does not list");
  return llvm::Error::success();
}

static llvm::Error checkLoop(const LoopReport &Claimed, const LoopReport &Found,
                             llvm::ArrayRef<FunctionRewrite> Rewrites) {
  auto Place = [](const LoopReport &L) {
    return std::tie(L.Function, L.Line, L.Column, L.Begin, L.End);
  };
  if (Place(Claimed) != Place(Found))
    return failure("the source has no such loop");
  // Two versions of the tool may differ in what they lower.
  if (Found.Status == LoopStatus::Unsupported &&
      Claimed.Status == LoopStatus::Rewritten)
    return failure("it cannot be lowered: " + Found.Reason);
  if (Claimed.Status == LoopStatus::Rewritten) {
    if (llvm::none_of(Rewrites,
                      [&](const auto &R) { return belongsTo(Claimed, R); }))
      return failure("it is called rewritten, but has no edit and no proof");
  } else if (!Claimed.Passes.empty() || !Claimed.Assumptions.empty() ||
             !Claimed.Chains.empty() ||
             llvm::any_of(Claimed.Checks,
                          [](const auto &C) { return C.Result == "proved"; })) {
    return failure("it is not rewritten, but lists passes, assumptions or "
                   "proofs");
  }
  return llvm::Error::success();
}

bool FileVerifier::checkLoopList() {
  std::vector<LoopReport> Found;
  for (const LoweredFunction &F : Original->Functions)
    for (const WrittenLoop &Loop : F.Loops)
      if (defines(F) && Loop.Where->File == F.Where->File)
        Found.push_back(describeLoop(F, Loop));
  if (Found.size() != File.Loops.size())
    return check(failure("the source has " + llvm::Twine(Found.size()) +
                         " loops, but the certificate lists " +
                         llvm::Twine(File.Loops.size())),
                 rewrittenLoops());
  bool Holds = true;
  for (auto [Claimed, Fresh] : llvm::zip_equal(File.Loops, Found))
    Holds &= check(checkLoop(Claimed, Fresh, File.Rewrites), {&Claimed});
  return Holds;
}

llvm::Error FileVerifier::findFunction(const FunctionRewrite &Rewrite) {
  auto Found =
      llvm::find_if(Original->Functions, [&](const LoweredFunction &F) {
        return F.Where->Begin == Rewrite.Begin && F.Where->End == Rewrite.End &&
               F.Code.Name == Rewrite.Function && defines(F);
      });
  std::string Name = "'" + Rewrite.Function + "'";
  if (Found == Original->Functions.end())
    return failure("the source has no function " + Name + " at that place");
  if (!Rewrites.emplace(Found - Original->Functions.begin(), &Rewrite).second)
    return failure(Name + " is edited twice");
  if (rewrittenLoops(&Rewrite).empty())
    return failure(Name + " is edited, but has no rewritten loop");
  if (llvm::Error Failure =
          checkEdits(*Found, Rewrite.Edits, File.SingleConfig))
    return Failure;
  // No proof rests on this: each starts from what the function means now.
  if (File.Lowering == LoweringRevision &&
      fingerprintOf(*Found) != Rewrite.Evidence.Original)
    return failure("the function does not mean what it did when it was "
                   "proved: its text, a header or the flags have changed");
  return llvm::Error::success();
}

bool FileVerifier::findFunctions() {
  bool Holds = true;
  for (const FunctionRewrite &Rewrite : File.Rewrites)
    Holds &= check(findFunction(Rewrite), rewrittenLoops(&Rewrite));
  return Holds;
}

bool FileVerifier::proveFunction(const EditedUnit &Edited, size_t Index,
                                 const FunctionRewrite &Rewrite) {
  LoweredFunction Old = Original->Functions[Index];
  const LoweredFunction *New = nullptr;
  LoopList Loops = rewrittenLoops(&Rewrite);
  if (!check(Edited.function(Index).moveInto(New), Loops))
    return false;
  // A proof that does not list the assumption must hold for any caller.
  if (llvm::none_of(Loops, [](const LoopReport *Loop) {
        return llvm::is_contained(Loop->Assumptions, assumption::Callers);
      }))
    for (Variable &Var : Old.Code.Vars)
      Var.Passed = nullptr;
  Replay Proof(Old.Code, allowedAssumptions(Original->Language, File.Goal), Smt,
               Result.Steps, File.Lowering == LoweringRevision);
  if (llvm::Error Failure = Proof.run(Rewrite.Evidence, New->Code)) {
    LoopList Citing = Loops;
    std::erase_if(Citing, [&](const LoopReport *Loop) {
      return !Proof.culprit() || !cites(*Loop, *Proof.culprit());
    });
    return check(std::move(Failure), Citing.empty() ? Loops : Citing);
  }
  bool Holds = true;
  for (const LoopReport *Loop : Loops)
    Holds &= check(checkClaims(*Loop, Rewrite, Old, *New), {Loop});
  return Holds && check(checkPassesAreListed(Rewrite.Evidence, Loops), Loops);
}

bool FileVerifier::proveEdits(const CompileJob &Job) {
  if (Rewrites.empty())
    return true;
  EditsByFunction Edits;
  for (auto [Index, Rewrite] : Rewrites)
    Edits[Index] = Rewrite->Edits;
  EditedUnit Edited(*Original, std::move(Edits));
  if (llvm::Error Failure = Edited.lower(Job, Lowering))
    return check(notCompiling("new", std::move(Failure)), rewrittenLoops());
  bool Holds = true;
  for (auto [Index, Rewrite] : Rewrites)
    Holds &= proveFunction(Edited, Index, *Rewrite);
  return Holds && check(Edited.checkRest(), rewrittenLoops());
}

llvm::Error FileVerifier::checkHashes(llvm::StringRef OldText) const {
  llvm::Expected<std::string> New = applyEdits(OldText, editsOf(File.Rewrites));
  if (!New)
    return New.takeError();
  if ((File.Rewrites.empty() ? File.Sha256Before : sha256Of(*New)) !=
      File.Sha256After)
    return failure("the edits do not give the new text of the certificate");
  if (sealOf(File) != File.Seal)
    return failure("the certificate's entry was changed after it was written "
                   "(its flags, hashes, edits, witnesses or assumptions)");
  return llvm::Error::success();
}

void FileVerifier::run(const Certificate &Cert) {
  std::string OldText;
  if (!check(recoverOldText(Cert, File, Location).moveInto(OldText),
             rewrittenLoops()))
    return;
  CompileJob Job = Location.jobOf(File);
  if (!check(checkSource(), rewrittenLoops()) ||
      !check(checkDependencies(Job), rewrittenLoops()))
    return;
  Job.Overlay[Path] = OldText;
  if (IsPreprocessed) {
    Job.File = Path;
    Markers.emplace(OldText);
  }
  // The hashes come last, since the other checks can name the loop at fault.
  if (check(lowerOriginal(Job), rewrittenLoops()) && checkLoopList() &&
      findFunctions() && proveEdits(Job))
    check(checkHashes(OldText), rewrittenLoops());
}

Verification verifyCertificate(const Certificate &Cert,
                               const CertificateLocation &Location,
                               Solver &Smt) {
  Texts OldTexts;
  for (const CertifiedFile &File : Cert.Files)
    if (File.Preprocessed.empty())
      if (auto Text =
              llvm::expectedToOptional(recoverOldText(Cert, File, Location)))
        OldTexts.emplace(realPath(Location.absolute(File.Path)), *Text);
  Verification Result;
  for (const CertifiedFile &File : Cert.Files)
    FileVerifier(File, Location, OldTexts, Smt, Result).run(Cert);
  return Result;
}

} // namespace loopcert
