#include "tool/launch/Outputs.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

namespace loopcert {

namespace fs = llvm::sys::fs;
namespace path = llvm::sys::path;
using llvm::StringRef;

bool producesCode(const CompilerCommand &Command) {
  const CompilerArgument *Output = Command.last({"-o"});
  if (Output &&
      (Output->Value == "-" || Output->Value.starts_with("/dev/std") ||
       (fs::exists(Output->Value) && !fs::is_regular_file(Output->Value) &&
        !fs::is_directory(Output->Value))))
    return false;
  return llvm::none_of(Command.Arguments, [](const CompilerArgument &Argument) {
    return llvm::is_contained<StringRef>({"-E", "-M", "-MM", "-fsyntax-only",
                                          "-###", "-run", "-interp", "-",
                                          "--analyze", "--help", "--version"},
                                         Argument.Words[0]);
  });
}

SourceKind kindOf(const CompilerCommand &Command,
                  const CompilerArgument &Input) {
  if (Input.What != CompilerArgument::Role::Input ||
      !fs::is_regular_file(Input.Value))
    return SourceKind::None;
  auto Is = [&](StringRef Language, StringRef Extension) {
    return Input.Language.empty() ? Input.Value.ends_with(Extension) &&
                                        Command.readsAsC(Input.Value, "")
                                  : Input.Language == Language;
  };
  return Is("c", ".c")            ? SourceKind::C
         : Is("cpp-output", ".i") ? SourceKind::Preprocessed
                                  : SourceKind::None;
}

std::string outputFor(const CompilerCommand &Command, StringRef Source) {
  bool IsSdcc = path::filename(Command.Compiler).contains("sdcc");
  std::string Object = path::stem(Source).str() + (IsSdcc ? ".rel" : ".o");
  if (const CompilerArgument *Output = Command.last({"-o"})) {
    // SDCC takes a folder.
    if (!fs::is_directory(Output->Value))
      return Output->Value;
    return Output->Value + "/" + Object;
  }
  if (!Command.last({"-c", "-S"}))
    return "a.out";
  return Command.last({"-S"}) ? path::stem(Source).str() + ".s" : Object;
}

} // namespace loopcert
