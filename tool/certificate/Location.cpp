#include "tool/certificate/Location.h"

#include "tool/support/Files.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

namespace loopcert {

using Components = llvm::SmallVector<llvm::StringRef>;

static Components componentsOf(llvm::StringRef Path) {
  Components Parts;
  Path.split(Parts, '/', -1, /*KeepEmpty=*/false);
  return Parts;
}

static size_t sharedDepth(llvm::StringRef First, llvm::StringRef Second) {
  Components A = componentsOf(First), B = componentsOf(Second);
  return std::ranges::mismatch(A, B).in1 - A.begin();
}

static std::string relativePath(llvm::StringRef From, llvm::StringRef To) {
  size_t Shared = sharedDepth(From, To);
  Components Parts(componentsOf(From).size() - Shared, "..");
  Components Target = componentsOf(To);
  Parts.append(Target.begin() + Shared, Target.end());
  return Parts.empty() ? "." : llvm::join(Parts, "/");
}

/// Without a look at the disk, where \p From may be gone.
static std::string joinPath(llvm::StringRef From, llvm::StringRef Path) {
  llvm::SmallString<256> Joined(Path);
  llvm::sys::fs::make_absolute(From, Joined);
  llvm::sys::path::remove_dots(Joined, /*remove_dot_dot=*/true);
  return Joined.str().str();
}

/// Passes each path among \p Flags through \p Change.
static std::vector<std::string> changePaths(
    std::vector<std::string> Flags,
    llvm::function_ref<std::string(const std::string &Path, bool IsSystem)>
        Change) {
  static constexpr std::pair<llvm::StringLiteral, bool> Options[] = {
      {"-I", false},       {"-iquote", false},   {"-include", false},
      {"-imacros", false}, {"-isystem", true},   {"-idirafter", true},
      {"-isysroot", true}, {"--sysroot=", true}, {"--sysroot", true}};
  for (size_t I = 0; I < Flags.size(); ++I) {
    const auto *Option = llvm::find_if(Options, [&](const auto &Known) {
      return llvm::StringRef(Flags[I]).starts_with(Known.first);
    });
    if (Option == std::end(Options))
      continue;
    auto [Name, IsSystem] = *Option;
    if (Flags[I] != Name)
      Flags[I] = Name.str() + Change(Flags[I].substr(Name.size()), IsSystem);
    else if (++I < Flags.size())
      Flags[I] = Change(Flags[I], IsSystem);
  }
  return Flags;
}

CertificateLocation::CertificateLocation(const std::string &CertificatePath)
    : Folder(llvm::sys::path::parent_path(
          realPath(absolutePath(CertificatePath)))) {}

bool CertificateLocation::movesWithProject(const std::string &Path,
                                           bool IsSystem,
                                           const CompileJob &Job) const {
  std::string Source = realPath(Job.File);
  size_t Needed = IsSystem
                      ? std::min(sharedDepth(Source, Folder),
                                 sharedDepth(Source, realPath(Job.Directory)))
                      : 0;
  return sharedDepth(Source, Path) >= std::max<size_t>(Needed, 1);
}

void CertificateLocation::recordJob(const CompileJob &Job,
                                    CertifiedFile &File) const {
  std::string Directory = realPath(Job.Directory);
  File.Unit = relative(absolutePath(Job.File));
  File.Directory = relative(Directory);
  File.Compiler = Job.Compiler;
  File.Tolerant = Job.Tolerant;
  File.Flags =
      changePaths(Job.Flags, [&](const std::string &Path, bool IsSystem) {
        if (!llvm::sys::path::is_absolute(Path))
          return Path;
        std::string Real = realPath(Path);
        return movesWithProject(Real, IsSystem, Job)
                   ? relativePath(Directory, Real)
                   : Path;
      });
}

/// The flags for these two start with their defaults.
static CompilerFamily familyByFlags(llvm::ArrayRef<std::string> Flags) {
  std::string Start = llvm::join(Flags.take_front(3), " ");
  if (Start == "-fno-strict-aliasing -fwrapv -ffp-contract=on")
    return CompilerFamily::CompCert;
  return Start.starts_with("-ffp-contract=on") ? CompilerFamily::Clang
                                               : CompilerFamily::Unnamed;
}

CompileJob CertificateLocation::jobOf(const CertifiedFile &File) const {
  CompileJob Job{
      .File = absolute(File.Unit),
      .Directory = absolute(File.Directory),
      .Flags = File.Flags,
      .Compiler = File.Compiler.value_or(Downstream{familyByFlags(File.Flags)}),
      .Preprocessed = !File.Preprocessed.empty(),
      .Tolerant = File.Tolerant};
  if (llvm::sys::fs::is_directory(Job.Directory))
    return Job;
  // A build folder is often left behind.
  Job.Flags = changePaths(Job.Flags, [&](const std::string &Path, bool) {
    std::string Joined = joinPath(Job.Directory, Path);
    return llvm::sys::fs::exists(Joined) ? Joined : Path;
  });
  Job.Directory = Folder;
  return Job;
}

std::string CertificateLocation::relative(const std::string &Absolute) const {
  return relativePath(Folder, Absolute);
}

std::string CertificateLocation::absolute(const std::string &Recorded) const {
  return joinPath(Folder, Recorded);
}

std::string CertificateLocation::display(const std::string &Recorded) const {
  std::string Path = absolute(Recorded);
  return pathBelow(currentDirectory(), Path).value_or(Path);
}

} // namespace loopcert
