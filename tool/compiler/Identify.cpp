#include "tool/compiler/Identify.h"

#include "lowering/Frontend.h"
#include "tool/support/Errors.h"
#include "tool/support/Files.h"
#include "tool/support/LineMarkers.h"
#include "tool/support/ScratchFolder.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Regex.h"
#include "llvm/TargetParser/Host.h"
#include "llvm/TargetParser/Triple.h"

namespace loopcert {

using llvm::StringRef;

bool isHostTarget(const std::string &Triple) {
  llvm::Triple Given(llvm::Triple::normalize(Triple));
  llvm::Triple Host(llvm::sys::getProcessTriple());
  return Given.getArch() == Host.getArch() && Given.getOS() == Host.getOS() &&
         Given.getEnvironment() == Host.getEnvironment();
}

bool clangKnowsTarget(const std::string &Triple) {
  llvm::Triple::ArchType Machine = llvm::Triple(Triple).getArch();
  return Machine != llvm::Triple::UnknownArch &&
         Machine != llvm::Triple::xtensa;
}

namespace {

/// The widths of `int`, `long` and pointers, and the alignment of the widest
/// integer, all in bytes.
struct DataModel {
  unsigned Int, Long, Pointer, Alignment;
  /// Targets that have it. The first is taken if no macro names another.
  std::vector<std::pair<StringRef, StringRef>> TargetsByMacro;
};

const DataModel DataModels[] = {{4,
                                 8,
                                 8,
                                 8,
                                 {{"", "x86_64-pc-linux-gnu"},
                                  {"__aarch64__", "aarch64-linux-gnu"},
                                  {"__riscv", "riscv64-linux-gnu"},
                                  {"__BIG_ENDIAN__", "powerpc64-linux-gnu"}}},
                                {4,
                                 4,
                                 4,
                                 8,
                                 {{"", "arm-none-eabi"},
                                  {"__riscv", "riscv32-unknown-elf"},
                                  {"__BIG_ENDIAN__", "powerpc-none-eabi"},
                                  {"__PPC__", "powerpc-none-eabi"},
                                  {"__ARMEB__", "armeb-none-eabi"}}},
                                {4, 4, 4, 4, {{"", "i386-pc-linux-gnu"}}},
                                {4, 4, 8, 8, {{"", "x86_64-w64-windows-gnu"}}},
                                {2, 4, 2, 1, {{"", "avr"}}},
                                {2, 4, 2, 2, {{"", "msp430"}}}};

constexpr StringRef Hints[] = {"__COMPCERT__", "__TINYC__",      "__aarch64__",
                               "__riscv",      "__BIG_ENDIAN__", "__PPC__",
                               "__ARMEB__"};

std::vector<std::string> includeFoldersIn(StringRef Answer) {
  StringRef List = Answer.split("#include <...> search starts here:\n")
                       .second.split("End of search list.")
                       .first;
  // Clang's own headers stand in for GCC's, and hand over to the C library's.
  std::vector<std::string> Folders, CompilersOwn;
  for (StringRef Line : llvm::split(List, '\n'))
    if (Line.trim().starts_with("/")) {
      std::string Folder = realPath(Line.trim());
      (StringRef(Folder).contains("/lib/gcc") ? CompilersOwn : Folders)
          .push_back(Folder);
    }
  llvm::append_range(Folders, CompilersOwn);
  return Folders;
}

class Interview {
public:
  explicit Interview(Compiler &Asked) : Asked(Asked) {}

  llvm::Expected<CompilerIdentity> run() && {
    bool MayBeGnu = Asked.family() != CompilerFamily::Tcc &&
                    Asked.family() != CompilerFamily::CompCert;
    if (!MayBeGnu || !askAsGnu())
      if (llvm::Error Failure = askByPreprocessing())
        return Failure;
    Asked.setFamily(Found.Traits.Family);
    if (!isGnuCompatible(Found.Traits.Family) ||
        !clangKnowsTarget(Found.Target))
      if (llvm::Error Failure = measure())
        return Failure;
    if (llvm::Triple(Found.Target).getArch() == llvm::Triple::avr)
      Found.Defaults.emplace_back("-fpack-struct");
    if (isHostTarget(Found.Target))
      Found.Target.clear();
    return std::move(Found);
  }

private:
  bool defines(StringRef Name, StringRef Value) const {
    return Macros.lookup(Name) == Value;
  }

  bool askAsGnu() {
    auto Answer = llvm::expectedToOptional(
        Asked.run({"-E", "-v", "-dM", "-xc", "/dev/null"}, Capture::InEnglish));
    IsMute = Answer && *Answer == Finished{} && isGnuCompatible(Asked.family());
    if (!Answer || Answer->Status != 0)
      return false;
    for (StringRef Line : llvm::split(Answer->Output, '\n'))
      if (Line.consume_front("#define "))
        Macros[Line.split(' ').first] = Line.split(' ').second.trim();
    StringRef Said = Answer->Errors;
    Found.Target = Said.split("Target: ").second.split('\n').first.trim();
    if (Found.Target.empty() || Macros.contains("__COMPCERT__") ||
        !(Macros.contains("__GNUC__") || Macros.contains("__clang__")))
      return false;
    Found.Traits.Family = Macros.contains("__clang__") ? CompilerFamily::Clang
                                                       : CompilerFamily::Gcc;
    Found.IncludeFolders = includeFoldersIn(Said);
    readFloats();
    if (Found.Traits.Family == CompilerFamily::Gcc) {
      readDefaults();
      readAddedFlags(
          Said.rsplit("COLLECT_GCC_OPTIONS=").second.split('\n').first);
    }
    return true;
  }

  void readFloats() {
    Found.Traits.FusesFloats =
        Macros.contains("__FP_FAST_FMA") || Macros.contains("__FP_FAST_FMAF");
    // 16 says only how _Float16 is computed.
    Found.Traits.WidensFloats = Macros.contains("__FLT_EVAL_METHOD__") &&
                                !defines("__FLT_EVAL_METHOD__", "0") &&
                                !defines("__FLT_EVAL_METHOD__", "16");
    if (defines("__BYTE_ORDER__", "__ORDER_BIG_ENDIAN__"))
      Macros["__BIG_ENDIAN__"];
  }

  void readDefaults() {
    if (Macros.lookup("__STDC_VERSION__").starts_with("202"))
      Found.Defaults.emplace_back("-std=gnu23");
    if (isHostTarget(Found.Target))
      return;
    Found.Defaults.emplace_back(Macros.contains("__CHAR_UNSIGNED__")
                                    ? "-funsigned-char"
                                    : "-fsigned-char");
    if (defines("__ARM_SIZEOF_MINIMAL_ENUM", "1"))
      Found.Defaults.emplace_back("-fshort-enums");
    // The C library builds <stdint.h> on these.
    static const llvm::Regex Adopted(
        "^__U?INT(_FAST(8|16|32)|(_LEAST)?(16|32))_(TYPE|MAX)__$");
    for (const auto &[Name, Value] : Macros)
      if (Adopted.match(Name))
        Found.Traits.Macros.push_back(Name.str() + "=" + Value);
    llvm::sort(Found.Traits.Macros);
  }

  void readAddedFlags(StringRef Quoted) {
    for (StringRef Flag : llvm::split(Quoted, '\''))
      if (Flag.starts_with("-f") || Flag.starts_with("-O") ||
          Flag.starts_with("-std=") || Flag == "-coverage")
        Found.Added.push_back(Flag.str());
    if (llvm::all_of(Found.Added, [&](const std::string &Flag) {
          return llvm::is_contained(Asked.flags(), Flag);
        }))
      Found.Added.clear();
  }

  llvm::Expected<std::string> preprocess(const std::string &Text) {
    llvm::Expected<std::string> File = Scratch.write("question.c", Text);
    return File ? Asked.preprocess(*File, nullptr) : File.takeError();
  }

  llvm::Error askByPreprocessing() {
    if (IsMute)
      return failure("it prints nothing for -E");
    std::string Question = "int loopcert_answers;\n";
    for (StringRef Name : Hints)
      Question += ("#ifdef " + Name + "\nint has" + Name + ";\n#endif\n").str();
    llvm::Expected<std::string> Answer = preprocess(Question);
    if (!Answer)
      return failure("it fails with -E: " + llvm::toString(Answer.takeError()));
    if (!StringRef(*Answer).contains("loopcert_answers"))
      return failure("it prints nothing for -E");
    Macros.clear();
    for (StringRef Name : Hints)
      if (StringRef(*Answer).contains(("has" + Name).str()))
        Macros[Name];
    Found.Traits.Family =
        Macros.contains("__COMPCERT__")   ? CompilerFamily::CompCert
        : Macros.contains("__TINYC__")    ? CompilerFamily::Tcc
        : isGnuCompatible(Asked.family()) ? CompilerFamily::Other
                                          : Asked.family();
    return llvm::Error::success();
  }

  bool holds(const std::string &Condition) const {
    return !llvm::errorToBool(Asked.check(
        "struct loopcert_pair { char first, second; } loopcert_probe;" +
        assertionOf(Condition) + "\n"));
  }

  bool has(const DataModel &Model) const {
    std::string Widest = Model.Int == 2 ? "long" : "long long";
    return holds("sizeof(int) == " + std::to_string(Model.Int) +
                 " && sizeof(long) == " + std::to_string(Model.Long) +
                 " && sizeof(void *) == " + std::to_string(Model.Pointer) +
                 " && sizeof(struct { char c; " + Widest + " t; }) - sizeof(" +
                 Widest + ") == " + std::to_string(Model.Alignment));
  }

  llvm::Error measure() {
    if (holds("0"))
      return failure("it accepts an array of negative size, so it cannot "
                     "confirm the sizes of types");
    const auto *Model =
        llvm::find_if(DataModels, [&](const DataModel &M) { return has(M); });
    if (Model == std::end(DataModels))
      return failure("Clang knows no target with its sizes of `int`, `long` "
                     "and pointers");
    for (auto [Macro, Target] : Model->TargetsByMacro)
      if (Macro.empty() || Macros.contains(Macro))
        Found.Target = Target;
    Found.Defaults.emplace_back(holds("(char)-1 < 0") ? "-fsigned-char"
                                                      : "-funsigned-char");
    Found.Traits.HasBuiltinOffsetof =
        holds("__builtin_offsetof(struct loopcert_pair, second) == 1");
    if (holds("sizeof(enum { loopcert_small }) == 1"))
      Found.Defaults.emplace_back("-fshort-enums");
    if (Found.IncludeFolders.empty() && !isHostTarget(Found.Target))
      findHeaders();
    return llvm::Error::success();
  }

  void findHeaders() {
    auto Text = llvm::expectedToOptional(preprocess("#include <stdio.h>\n"));
    if (!Text)
      return;
    for (StringRef Line : llvm::split(*Text, '\n'))
      if (std::optional<LineMarker> Marker = LineMarker::parse(Line))
        if (std::string File = Marker->file();
            File.starts_with("/") && File.ends_with("/stdio.h")) {
          Found.IncludeFolders = {realPath(llvm::sys::path::parent_path(File))};
          return;
        }
  }

  Compiler &Asked;
  ScratchFolder Scratch;
  llvm::StringMap<std::string> Macros;
  CompilerIdentity Found;
  bool IsMute = false;
};

} // namespace

llvm::Expected<CompilerIdentity> identify(Compiler Asked) {
  return Interview(Asked).run();
}

} // namespace loopcert
