#include "lowering/Flags.h"

#include "clang/Basic/Version.h"
#include "clang/Driver/Options.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Option/ArgList.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

#include <dlfcn.h>

using llvm::StringRef;
namespace options = clang::driver::options;

namespace loopcert::lowering {

// clang-format off
static constexpr StringRef AllowedOptions[] = {
    "-D", "-U", "-I", "-idirafter", "-imacros", "-iprefix", "-iquote",
    "-isysroot", "-isystem", "-iwithprefix", "-iwithprefixbefore", "--sysroot=",
    "--embed-dir=", "--gcc-toolchain=", "--gcc-install-dir=", "--target=",
    "-std=", "-ansi", "-nostdinc", "-nostdlibinc", "-nobuiltininc", "-pthread",
    "-trigraphs", "-undef"};

/// Each is allowed after -f and after -fno-.
static constexpr StringRef AllowedFeatures[] = {
    "PIC", "PIE", "pic", "pie", "asm", "builtin", "builtin-", "common",
    "declspec", "digraphs", "dollars-in-identifiers", "exceptions", "fast-math",
    "finite-math-only", "fixed-point", "fp-contract=", "fp-eval-method=",
    "freestanding", "gnu-keywords", "gnu89-inline", "gnuc-version=", "hosted",
    "inline", "math-errno", "ms-extensions", "pack-struct", "pack-struct=",
    "short-enums", "short-wchar", "signed-char",
    "trigraphs", "unsigned-char", "writable-strings"};

/// These change the meaning of C for GCC, and Clang has nothing like them.
static constexpr StringRef UnmodelledFlags[] = {
    "-mint8", "-fshort-double", "-fsso-struct=big", "-fsso-struct=little",
    "-fexec-charset=IBM", "-fexec-charset=EBCDIC"};

/// GCC 12 only warns of these.
static constexpr StringRef LegacyDiagnostics[] = {
    "implicit-function-declaration", "implicit-int", "int-conversion",
    "incompatible-function-pointer-types", "return-mismatch", "return-type"};
// clang-format on

static bool isAllowed(StringRef Name) {
  if (llvm::is_contained(AllowedOptions, Name))
    return true;
  return (Name.consume_front("-fno-") || Name.consume_front("-f")) &&
         llvm::is_contained(AllowedFeatures, Name);
}

/// Unwraps `-Wp,-DX` and `-Xpreprocessor -DX`.
static std::vector<std::string>
unwrapPreprocessorFlags(llvm::ArrayRef<std::string> Flags) {
  std::vector<std::string> Plain;
  for (StringRef Flag : Flags) {
    if (Flag.consume_front("-Wp,"))
      llvm::append_range(Plain, llvm::map_range(llvm::split(Flag, ','),
                                                std::mem_fn(&StringRef::str)));
    else if (Flag != "-Xpreprocessor")
      Plain.push_back(Flag.str());
  }
  return Plain;
}

/// The last of -fNAME and -fno-NAME.
static std::optional<bool> feature(llvm::ArrayRef<std::string> Flags,
                                   const std::string &Name) {
  for (const std::string &Flag : llvm::reverse(Flags))
    if (Flag == "-f" + Name || Flag == "-fno-" + Name)
      return Flag == "-f" + Name;
  return std::nullopt;
}

/// Reads the flags whose meaning to GCC matters, whatever Clang makes of them.
static void readSemantics(llvm::ArrayRef<std::string> Flags, ParseFlags &Out) {

  for (StringRef Flag : Flags) {
    unsigned Level = 0;
    for (StringRef Start : UnmodelledFlags)
      if (Flag.starts_with(Start))
        Out.Unmodelled = Flag;
    if (Flag.consume_front("-O"))
      Out.Optimizes = Flag == "s" || Flag == "z" || Flag == "fast" ||
                      (!Flag.getAsInteger(10, Level) && Level >= 2);
    else if (Flag.starts_with("-ffp-contract="))
      Out.NamesContraction = true;
    else if (Flag.consume_front("-mfpmath="))
      Out.FloatUnit = Flag;
    else if (Flag == "-ffp-model=strict" ||
             (Flag.consume_front("-ffp-exception-behavior=") &&
              Flag != "ignore"))
      Out.FloatEnvironment = true;
  }
  Out.StrictAliasing =
      feature(Flags, "strict-aliasing").value_or(Out.Optimizes);
  Out.SignedOverflowWraps =
      feature(Flags, "wrapv")
          .value_or(!feature(Flags, "strict-overflow").value_or(true));
  Out.UnsignedBitFields =
      feature(Flags, "unsigned-bitfields").value_or(false) ||
      !feature(Flags, "signed-bitfields").value_or(true);
  if (feature(Flags, "single-precision-constant").value_or(false))
    Out.Language.emplace_back("-cl-single-precision-constant");
  for (const char *Name : {"rounding-math", "trapping-math", "signaling-nans"})
    Out.FloatEnvironment |= feature(Flags, Name).value_or(false);
}

static void keepIfAllowed(const llvm::opt::Arg &Flag,
                          const llvm::opt::ArgList &All, ParseFlags &Out) {
  // The driver looks for some options without regard to their position.
  for (StringRef Value : Flag.getValues())
    if (Value.starts_with("-") || Value.starts_with("@"))
      return;
  const llvm::opt::Option &Option = Flag.getOption();
  llvm::opt::ArgStringList Words;
  Flag.render(All, Words);
  if (Option.matches(options::OPT_include))
    // The driver would prefer a precompiled header, which may be GCC's.
    Out.Language.insert(Out.Language.end(),
                        {"-Xclang", "-include", "-Xclang", Flag.getValue()});
  else if (Option.matches(options::OPT_fopenmp))
    Out.Language.emplace_back("-D_OPENMP=201511");
  else if (Option.matches(options::OPT_O_Group) ||
           isAllowed(Option.getPrefixedName()))
    llvm::append_range(Out.Language, Words);
  else if (Option.matches(options::OPT_m_Group) && Words.size() == 1 &&
           !Option.matches(options::OPT_mllvm) &&
           !Option.matches(options::OPT_mfpmath_EQ))
    Out.Machine.emplace_back(Words[0]);
}

ParseFlags sanitizeFlags(llvm::ArrayRef<std::string> Flags) {
  std::vector<std::string> Plain = unwrapPreprocessorFlags(Flags);
  std::vector<const char *> Words;
  Words.reserve(Plain.size());
  for (const std::string &Flag : Plain)
    Words.push_back(Flag.c_str());
  unsigned MissingIndex = 0, MissingCount = 0;
  llvm::opt::InputArgList Parsed = clang::driver::getDriverOptTable().ParseArgs(
      Words, MissingIndex, MissingCount,
      llvm::opt::Visibility(options::ClangOption));

  ParseFlags Out;
  for (const llvm::opt::Arg *Flag : Parsed)
    keepIfAllowed(*Flag, Parsed, Out);
  readSemantics(Plain, Out);
  return Out;
}

bool dropRefusedFlags(ParseFlags &Flags, StringRef Complaint) {
  return std::erase_if(Flags.Machine, [&](StringRef Flag) {
           auto [Name, Value] = Flag.split('=');
           return Complaint.contains(("'" + Name + "'").str()) ||
                  Complaint.contains(("'" + Name + "=").str()) ||
                  Complaint.contains(("'" + Value + "'").str());
         }) > 0;
}

/// The folder of Clang's own headers, such as stddef.h. It lies beside the
/// Clang library that is loaded, or where that was at build time.
static std::string findResourceFolder() {
  std::vector<std::string> Libraries;
  Dl_info Loaded;
  llvm::SmallString<128> Real;
  if (dladdr(reinterpret_cast<void *>(&clang::getClangFullVersion), &Loaded) &&
      !llvm::sys::fs::real_path(Loaded.dli_fname, Real))
    Libraries.push_back(llvm::sys::path::parent_path(Real).str());
  Libraries.insert(Libraries.end(), {LOOPCERT_LLVM_LIBRARY_DIR, "/usr/lib"});
  std::string Folder;
  for (const std::string &Library : Libraries) {
    Folder = Library + "/clang/" CLANG_VERSION_MAJOR_STRING;
    if (llvm::sys::fs::exists(Folder + "/include/stddef.h"))
      break;
  }
  return Folder;
}

std::vector<std::string> parseCommand(const ParseFlags &Flags,
                                      const std::string &File) {
  std::vector<std::string> Command = {"clang",
                                      "--no-default-config",
                                      "-fsyntax-only",
                                      "-resource-dir=" + findResourceFolder(),
                                      "-fbracket-depth=20000",
                                      "-Wall",
                                      "-Wextra"};
  for (StringRef Name : LegacyDiagnostics)
    Command.push_back(("-Wno-error=" + Name).str());
  llvm::append_range(Command, Flags.Language);
  llvm::append_range(Command, Flags.Machine);
  Command.insert(Command.end(), {"-x", "c", File});
  return Command;
}

} // namespace loopcert::lowering
