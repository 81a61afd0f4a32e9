// What the name of a program in a compile command says about it.

#ifndef LOOPCERT_TOOL_COMPILER_PROGRAMNAME_H
#define LOOPCERT_TOOL_COMPILER_PROGRAMNAME_H

#include "lowering/Downstream.h"

#include "llvm/ADT/StringRef.h"

namespace loopcert {

/// `arm-none-eabi-gcc-12.2` is the tool `gcc` with the prefix `arm-none-eabi`.
struct ProgramName {
  std::string Prefix, Tool;
};

/// For a link such as `cc`, the name that it leads to.
ProgramName nameOfProgram(const std::string &Program);
CompilerFamily familyByName(const std::string &Program);
/// One of a known family, or SDCC.
bool isKnownCompiler(const std::string &Program);
/// A compiler for small targets, by the names that their vendors use.
bool isForeignCompiler(const std::string &Program);
/// It compiles elsewhere, or keeps results: ccache, distcc and their kin.
bool isCompileServer(llvm::StringRef Program);

/// Empty if it is not on PATH.
std::string locateProgram(const std::string &Program,
                          llvm::StringRef Directory = "");

} // namespace loopcert

#endif
