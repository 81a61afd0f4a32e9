#include "tool/engine/EditedUnit.h"

#include "semantics/cminor/Walk.h"
#include "semantics/proof/Subobjects.h"
#include "tool/engine/Directives.h"
#include "transforms/syntax/Lines.h"

#include <algorithm>

namespace loopcert {

LoweringOptions wholeUnitOptions(Profile Goal, bool SingleConfig) {
  return {.SingleConfig = SingleConfig,
          .CompCert = Goal == Profile::CompCert,
          .WantsFunction = [](const std::string &) { return true; },
          .DescribeDeclarations = true};
}

Assumptions allowedAssumptions(const Dialect &Language, Profile Goal) {
  Assumptions Allowed = {assumption::Restrict};
  if (Language.StrictAliasing && Goal != Profile::CompCert)
    Allowed.insert(assumption::StrictAliasing);
  if (Goal != Profile::Portable && Goal != Profile::CompCert)
    Allowed.insert(assumption::FlatAddresses);
  if (Goal != Profile::Portable && Goal != Profile::CompCert &&
      !Language.SizeType.empty())
    Allowed.insert(assumption::CLibrary);
  return Allowed;
}

bool sameFunction(const LoweredFunction &A, const LoweredFunction &B) {
  auto SameVariable = [](const Variable &X, const Variable &Y) {
    return X.Ty == Y.Ty && X.Restrict == Y.Restrict;
  };
  if (A.Code.Name != B.Code.Name || A.Signature != B.Signature)
    return false;
  if (!A.Code.Body || !B.Code.Body)
    return A.Code.Body == B.Code.Body;
  return std::ranges::equal(A.Code.Vars, B.Code.Vars, SameVariable) &&
         sameStmt(A.Code.Body, B.Code.Body) &&
         !llvm::errorToBool(checkSubobjects(A.Code, B.Code));
}

llvm::Error checkEdits(const LoweredFunction &F, llvm::ArrayRef<TextEdit> Edits,
                       bool SingleConfig) {
  const Origin &Where = *F.Where;
  if (!F.Code.Body)
    return llvm::createStringError("the function cannot be lowered");
  std::vector<TextEdit> Local = Edits;
  for (TextEdit &Edit : Local) {
    if (Edit.Offset <= Where.Begin || endOf(Edit) > Where.End)
      return llvm::createStringError("the edit at byte " +
                                     llvm::Twine(Edit.Offset) +
                                     " lies outside the function");
    Edit.Offset -= Where.Begin;
    Edit.New = withoutGuard(F, Edit.Old, Edit.New);
  }
  llvm::Expected<std::string> Text = applyEdits(
      llvm::StringRef(Where.File->Text).slice(Where.Begin, Where.End), Local);
  if (!Text)
    return Text.takeError();
  return checkDirectives(F, *Text, SingleConfig);
}

/// A directive that gives what follows an edited function its old line number,
/// so that __LINE__ there is not taken for a change of meaning.
static TextEdit restoreLineAfter(const Origin &Function) {
  llvm::StringRef Text = Function.File->Text;
  unsigned Line = presumedLastLine(Text.take_front(Function.End));
  return {Function.End, "", "\n#line " + std::to_string(Line) + "\n"};
}

static bool numbersLines(const TextEdit &Edit) {
  return llvm::any_of(linesOf(Edit.New), lineDirective);
}

EditedUnit::EditedUnit(const Unit &Original, EditsByFunction AllEdits)
    : Original(Original), Edits(std::move(AllEdits)) {
  auto InSourceOrder = llvm::to_vector(llvm::make_first_range(Edits));
  std::ranges::sort(InSourceOrder, {}, [&](size_t Index) {
    return Original.Functions[Index].Where->Begin;
  });
  for (size_t Index : InSourceOrder) {
    const std::vector<TextEdit> &OfFunction = Edits.at(Index);
    const Origin &Where = *Original.Functions[Index].Where;
    File &Edited = Files[Where.File->Path];
    Edited.Source = Where.File;
    llvm::append_range(Edited.Edits, OfFunction);
    if (llvm::none_of(OfFunction, numbersLines))
      Edited.Edits.push_back(restoreLineAfter(Where));
  }
  for (auto &[Path, Edited] : Files) {
    Edited.ToNew = OffsetMap(Edited.Edits);
    Edited.ToOld = OffsetMap(invertEdits(Edited.Edits));
  }
}

llvm::Error EditedUnit::newErrors() const {
  auto Failure = std::make_unique<CompileError>();
  for (const CompileError::Place &Error : Lowered->Errors)
    if (llvm::none_of(Original.Errors, [&](const CompileError::Place &Old) {
          return Old.File == Error.File &&
                 Old.Offset == toOld(Error.File)(Error.Offset);
        })) {
      Failure->Errors.push_back(Error);
      Failure->Rendered += Error.Message + "\n";
    }
  return llvm::Error(std::move(Failure));
}

llvm::Error EditedUnit::lower(CompileJob Job, const LoweringOptions &Options) {
  // A header that changed on disk in between must not be read again.
  for (const SourceFile &Source : Original.Files)
    Job.Overlay[Source.Path] = Source.Text;
  for (const auto &[Path, Edited] : Files)
    if (llvm::Error Failure = applyEdits(Edited.Source->Text, Edited.Edits)
                                  .moveInto(Job.Overlay[Path]))
      return Failure;
  // The job may name the main file through a symbolic link.
  Job.Overlay[Job.File] = Job.Overlay[Original.Files.front().Path];
  if (llvm::Error Failure = lowerFile(Job, Options).moveInto(Lowered))
    return Failure;
  if (Lowered->Errors.size() > Original.Errors.size())
    return newErrors();
  for (const LoweredFunction &F : Lowered->Functions)
    NewFunctions[F.Code.Name] = &F;
  return llvm::Error::success();
}

llvm::Expected<const LoweredFunction *>
EditedUnit::function(size_t Index) const {
  const LoweredFunction &Old = Original.Functions[Index];
  auto Found = NewFunctions.find(Old.Code.Name);
  if (Found == NewFunctions.end())
    return llvm::createStringError("the edits remove the function");
  const LoweredFunction &New = *Found->second;
  size_t Size = Old.Where->End - Old.Where->Begin;
  for (const TextEdit &Edit : Edits.at(Index))
    Size += Edit.New.size() - Edit.Old.size();
  if (New.Where->File->Path != Old.Where->File->Path ||
      New.Where->Begin != toNew(Old.Where->File->Path)(Old.Where->Begin) ||
      New.Where->End - New.Where->Begin != Size)
    return llvm::createStringError("the edit reaches outside the function");
  if (New.Signature != Old.Signature)
    return llvm::createStringError(
        "the edit changes the function's type, attributes or static objects");
  if (!New.Code.Body)
    return llvm::createStringError("the edited function cannot be lowered");
  return &New;
}

llvm::Error EditedUnit::checkRest() const {
  auto Changed = [](const std::string &Name) {
    return llvm::createStringError("the edit changes the meaning of '" + Name +
                                   "'");
  };
  if (Lowered->Functions.size() != Original.Functions.size())
    return llvm::createStringError("the edit adds or removes a function");
  for (auto [Index, Old] : llvm::enumerate(Original.Functions))
    if (!Edits.contains(Index) && !sameFunction(Old, Lowered->Functions[Index]))
      return Changed(Old.Code.Name);
  // What only one text uses of the system's headers is listed only for that.
  for (auto [One, Other] : {std::pair(&Original, &std::as_const(*Lowered)),
                            std::pair(&std::as_const(*Lowered), &Original)})
    for (const auto &[Name, Text] : One->Declarations) {
      auto Found = Other->Declarations.find(Name);
      if (Found == Other->Declarations.end() ? !Text.starts_with("declared ")
                                             : Found->second != Text)
        return Changed(Name);
    }
  return llvm::Error::success();
}

const OffsetMap &EditedUnit::toNew(const std::string &Path) const {
  auto Found = Files.find(Path);
  return Found == Files.end() ? Identity : Found->second.ToNew;
}

const OffsetMap &EditedUnit::toOld(const std::string &Path) const {
  auto Found = Files.find(Path);
  return Found == Files.end() ? Identity : Found->second.ToOld;
}

} // namespace loopcert
