// The checks that have passes in more than one file.

#ifndef LOOPCERT_TRANSFORMS_FRAMEWORK_CHECKS_H
#define LOOPCERT_TRANSFORMS_FRAMEWORK_CHECKS_H

#include "transforms/framework/Options.h"

namespace loopcert::transforms {

inline constexpr CheckInfo HoistCheck = {
    "loop-hoist", "Computes invariant expressions and loads before the loop"};
inline constexpr CheckInfo VersionCheck = {
    "loop-version", "Tests once whether arrays overlap, and keeps the original "
                    "loop in case they do"};
inline constexpr CheckInfo CountCheck = {
    "loop-count",
    "Gives a loop one counter, and turns walking pointers into subscripts"};

inline constexpr CheckInfo ReduceCheck = {
    "loop-reduce", "Steps pointers in place of index arithmetic, and declares "
                   "busy variables 'register'"};

} // namespace loopcert::transforms

#endif
