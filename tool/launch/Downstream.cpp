#include "tool/launch/Downstream.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"

namespace loopcert {
namespace {

using llvm::StringRef;

bool namesCompiler(StringRef Macro, CompilerFamily Family) {
  // The others define few of Clang's macros, so all but C's own are in doubt.
  if (!isGnuCompatible(Family))
    return !Macro.starts_with("__builtin_") &&
           !llvm::is_contained<StringRef>(
               {"__FILE__", "__LINE__", "__DATE__", "__TIME__", "__VA_ARGS__",
                "__STDC__", "__func__", "__cplusplus", "__attribute__",
                "__restrict", "__restrict__", "__inline", "__inline__",
                "__asm__", "__volatile__"},
               Macro);
  static constexpr StringRef Prefixes[] = {
      "__clang", "__llvm", "__GNUC",     "__GCC_",         "__VERSION__",
      "__has_",  "__FLT",  "__SANITIZE", "__STDC_VERSION", "__BITINT"};
  return llvm::any_of(
      Prefixes, [&](StringRef Prefix) { return Macro.starts_with(Prefix); });
}

/// `#ifdef X`, `#ifndef X` or `defined X`, where \p Before is the text up to X.
bool onlyAsksIfDefined(StringRef Before) {
  Before = Before.rtrim(" \t(");
  return Before.ends_with("def") || Before.ends_with("defined");
}

bool isIncludeGuard(StringRef Text, StringRef Macro) {
  return (Macro.rtrim('_').ends_with("_H") || Macro.contains("_H_")) &&
         Text.contains(("define " + Macro).str());
}

bool isIdentifierPart(char C) { return llvm::isAlnum(C) || C == '_'; }

} // namespace

Profile profileFor(const CompilerCommand &Command) {
  CompilerFamily Family = familyOf(Command.Compiler);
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

bool testsCompilerIdentity(StringRef Text, CompilerFamily Family) {
  for (size_t At = Text.find("__"); At != StringRef::npos;) {
    StringRef Macro = Text.substr(At).take_while(isIdentifierPart);
    bool StartsWord = At == 0 || !isIdentifierPart(Text[At - 1]);
    bool Agreed = Macro == "__GNUC__" && isGnuCompatible(Family) &&
                  onlyAsksIfDefined(Text.take_front(At));
    if (StartsWord && !Agreed && namesCompiler(Macro, Family) &&
        !isIncludeGuard(Text, Macro))
      return true;
    At = Text.find("__", At + Macro.size());
  }
  return false;
}

} // namespace loopcert
