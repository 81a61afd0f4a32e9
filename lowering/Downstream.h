// The compiler that will build the text, as far as it decides what C means.

#ifndef LOOPCERT_LOWERING_DOWNSTREAM_H
#define LOOPCERT_LOWERING_DOWNSTREAM_H

#include "lowering/tables/CompilerFamily.h"

#include <string>
#include <vector>

namespace loopcert {

struct Downstream {
  CompilerFamily Family = CompilerFamily::Unnamed;
  /// It says that it has a fused multiply-add, whatever Clang thinks.
  bool FusesFloats = false;
  /// It says that it computes floats in a wider type.
  bool WidensFloats = false;
  /// `NAME=VALUE` for those of its predefined macros that replace Clang's.
  std::vector<std::string> Macros;
  bool HasBuiltinOffsetof = true;
  /// It could not be run, so what differs between builds of it is unknown.
  bool Unasked = false;
  /// Why no loop may be rewritten for it; empty if any may.
  std::string Obstacle;

  bool operator==(const Downstream &) const = default;
};

} // namespace loopcert

#endif
