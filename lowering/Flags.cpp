#include "lowering/Flags.h"

#include "lowering/tables/FlagTable.h"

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

/// GCC 12 only warns of these.
static constexpr StringRef LegacyDiagnostics[] = {
    "implicit-function-declaration",       "implicit-int",    "int-conversion",
    "incompatible-function-pointer-types", "return-mismatch", "return-type"};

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

/// Whether one of \p Names is among the sanitizers that end up turned on.
static bool sanitizes(llvm::ArrayRef<std::string> Flags,
                      llvm::ArrayRef<StringRef> Names) {
  return llvm::any_of(Flags, [&](StringRef Flag) {
    return Flag.consume_front("-fsanitize=") &&
           llvm::any_of(llvm::split(Flag, ','), [&](StringRef Name) {
             return llvm::is_contained(Names, Name);
           });
  });
}

static void readOverflow(llvm::ArrayRef<std::string> Flags,
                         CompilerFamily Family, ParseFlags &Out) {
  bool IsStrict = feature(Flags, "strict-overflow").value_or(true);
  bool Wraps = feature(Flags, "wrapv").value_or(!IsStrict);
  bool Traps = feature(Flags, "trapv").value_or(false);
  Out.PointersWrap = feature(Flags, "wrapv-pointer").value_or(!IsStrict) ||
                     (Wraps && Family == CompilerFamily::Clang);
  Out.NullIsAnAddress =
      !feature(Flags, "delete-null-pointer-checks").value_or(true);
  Out.SignedOverflowTraps =
      Traps || sanitizes(Flags, {"undefined", "signed-integer-overflow"});

  auto Last = [&](StringRef Flag) {
    return llvm::find(llvm::reverse(Flags), Flag).base();
  };
  // GCC heeds the later of the two. Clang always traps.
  bool TrapsLast = Traps && Last("-ftrapv") > Last("-fwrapv") &&
                   feature(Flags, "wrapv").value_or(false) && IsStrict;
  Out.SignedOverflowWraps = Wraps && !TrapsLast;
  if (Out.SignedOverflowWraps &&
      (Traps || sanitizes(Flags, {"signed-integer-overflow", "shift"})))
    Out.HandsOff = "the flags say both that signed overflow wraps and that it "
                   "traps";
}

/// Reads the flags whose meaning to GCC matters, whatever Clang makes of them.
static void readSemantics(llvm::ArrayRef<std::string> Flags,
                          CompilerFamily Family, ParseFlags &Out) {
  for (StringRef Flag : Flags) {
    unsigned Level = 0;
    if (Flag.consume_front("-O")) {
      Out.Optimizes = Flag != "0";
      Out.OptimizesFully = Flag == "s" || Flag == "z" || Flag == "fast" ||
                           (!Flag.getAsInteger(10, Level) && Level >= 2);
    } else if (Flag.starts_with("-ffp-contract=")) {
      Out.NamesContraction = true;
    } else if (Flag.consume_front("-mfpmath=")) {
      Out.FloatUnit = Flag;
    } else if (Flag == "-ffp-model=strict" ||
               (Flag.consume_front("-ffp-exception-behavior=") &&
                Flag != "ignore")) {
      Out.FloatEnvironment = true;
    }
    if (Flag.starts_with("-fvisibility="))
      Out.InterposesByDefault = Flag == "-fvisibility=default";
    Out.KeepsCalls |= Flag == "-p" || Flag == "-pg" ||
                      Flag.starts_with("-finstrument-functions");
    Out.ShunsLibrary |= llvm::is_contained(
        {"-nostdlib", "-nodefaultlibs", "-nolibc", "-fno-hosted",
         "-fno-tree-loop-distribute-patterns"},
        Flag);
    Out.OptimizesAtLinkTime |= Flag.starts_with("-flto");
    Out.OpenMP |= Flag.starts_with("-fopenmp");
    Out.OpenACC |= Flag.starts_with("-fopenacc");
  }
  Out.Interposes = feature(Flags, "semantic-interposition").value_or(true);
  Out.KeepsCalls |= !feature(Flags, "inline").value_or(true);
  Out.StrictAliasing =
      feature(Flags, "strict-aliasing").value_or(Out.OptimizesFully);
  Out.Vectorizes =
      feature(Flags, "tree-slp-vectorize")
          .value_or(
              feature(Flags, "tree-vectorize").value_or(Out.OptimizesFully));
  Out.OptimizesFully |=
      feature(Flags, "expensive-optimizations").value_or(false);
  // The other compilers ignore it.
  if ((Family == CompilerFamily::Gcc || Family == CompilerFamily::Unnamed) &&
      feature(Flags, "single-precision-constant").value_or(false))
    Out.Language.emplace_back("-cl-single-precision-constant");
  for (const char *Name : {"rounding-math", "trapping-math", "signaling-nans"})
    Out.FloatEnvironment |= feature(Flags, Name).value_or(false);
}

static void giveToClang(const llvm::opt::Arg &Flag,
                        const llvm::opt::ArgList &All,
                        std::vector<std::string> &Into) {
  // The driver looks for some options without regard to their position.
  for (StringRef Value : Flag.getValues())
    if (Value.starts_with("-") || Value.starts_with("@"))
      return;
  const llvm::opt::Option &Option = Flag.getOption();
  llvm::opt::ArgStringList Words;
  Flag.render(All, Words);
  if (Option.matches(options::OPT_include))
    // The driver would prefer a precompiled header, which may be GCC's.
    Into.insert(Into.end(),
                {"-Xclang", "-include", "-Xclang", Flag.getValue()});
  else if (!Option.matches(options::OPT_UNKNOWN) &&
           !Option.matches(options::OPT_include_pch))
    llvm::append_range(Into, Words);
}

static void sortFlag(const llvm::opt::Arg &Flag, const llvm::opt::ArgList &All,
                     ParseFlags &Out) {
  const llvm::opt::Option &Option = Flag.getOption();
  if (Option.matches(options::OPT_INPUT))
    return;
  std::string Written = Flag.getAsString(All), Usual = Written;
  if (!Option.matches(options::OPT_UNKNOWN))
    Usual = Option.getPrefixedName().str() +
            llvm::join(Flag.getValues().begin(), Flag.getValues().end(), ",");
  FlagEffect Effect = effectOfFlag(Usual);
  // Clang may take another compiler's flag for an alias, or split it oddly.
  if (Effect == FlagEffect::Unknown &&
      effectOfFlag(All.getArgString(Flag.getIndex())) == FlagEffect::Harmless)
    return;
  if (Option.matches(options::OPT_fopenmp) ||
      Option.matches(options::OPT_fopenmp_EQ))
    Out.Language.emplace_back("-D_OPENMP=201511");
  else if (Effect == FlagEffect::Parsed)
    giveToClang(Flag, All, Out.Language);
  else if (Effect == FlagEffect::Machine)
    giveToClang(Flag, All, Out.Machine);
  else if (Effect == FlagEffect::Instruments)
    Out.Frozen = "the flag " + Written +
                 " ties counts to the branches of the code as it is written";
  else if (Effect == FlagEffect::Unknown || Effect == FlagEffect::Refused)
    Out.HandsOff = "the flag " + Written +
                   " may change the meaning of C in a way that is not modelled";
}

ParseFlags sanitizeFlags(llvm::ArrayRef<std::string> Flags,
                         CompilerFamily Family) {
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
  // Without values such as that of `-Xassembler -O1`.
  std::vector<std::string> Options;
  for (const llvm::opt::Arg *Flag : Parsed) {
    sortFlag(*Flag, Parsed, Out);
    Options.emplace_back(Parsed.getArgString(Flag->getIndex()));
  }
  readSemantics(Options, Family, Out);
  readOverflow(Options, Family, Out);
  return Out;
}

bool dropRefusedFlags(ParseFlags &Flags, StringRef Complaint) {
  return std::erase_if(Flags.Machine, [&](StringRef Flag) {
           auto [Name, Value] = Flag.split('=');
           bool IsRefused = Complaint.contains(("'" + Name + "'").str()) ||
                            Complaint.contains(("'" + Name + "=").str()) ||
                            Complaint.contains(("'" + Flag + "'").str()) ||
                            Complaint.contains(("'" + Value + "'").str());
           Flags.UnknownProcessor |=
               IsRefused &&
               (Name == "-march" || Name == "-mcpu" || Name == "-mfpu");
           return IsRefused;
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
                                      "-ferror-limit=0",
                                      "-fno-spell-checking",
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
