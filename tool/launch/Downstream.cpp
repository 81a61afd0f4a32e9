#include "tool/launch/Downstream.h"

#include "llvm/ADT/StringSwitch.h"

namespace loopcert {

Profile profileFor(const CompilerCommand &Command, CompilerFamily Family) {
  if (Family == CompilerFamily::CompCert)
    return Profile::CompCert;
  if (Family == CompilerFamily::Tcc)
    return Profile::O0;
  return llvm::StringSwitch<Profile>(Command.optimizationLevel())
      .Case("0", Profile::O0)
      .Cases("1", "g", Profile::O1)
      .Case("2", Profile::O2)
      .Cases("s", "z", Profile::Size)
      .Default(Profile::O3);
}

std::string compilerModelFor(const CompilerCommand &Command,
                             CompilerFamily Family) {
  Profile Goal = profileFor(Command, Family);
  if (Family == CompilerFamily::Tcc)
    return "tcc";
  // Clang ignores `register` as tcc does, and vectorizes fully from -O2 on.
  if (Family == CompilerFamily::Clang)
    return Goal == Profile::O0                          ? "tcc"
           : Goal == Profile::O2 || Goal == Profile::O3 ? "clang-O3"
                                                        : "";
  if (Family != CompilerFamily::Gcc || Goal == Profile::Size)
    return "";
  if (Command.optimizationLevel() == "g")
    return "gcc-Og";
  bool Vectorizes = false;
  for (const CompilerArgument &Next : Command.Arguments)
    if (llvm::StringRef(Next.Words.front()).ends_with("tree-vectorize"))
      Vectorizes = Next.Words.front() == "-ftree-vectorize";
  if (Goal != Profile::O0 && Vectorizes)
    return "gcc-O3";
  return "gcc-" + nameOf(Goal).str();
}

} // namespace loopcert
