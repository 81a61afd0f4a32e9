// --format-style: clang-format on the lines that a rewrite touches.

#ifndef LOOPCERT_TOOL_DRIVER_FORMAT_H
#define LOOPCERT_TOOL_DRIVER_FORMAT_H

#include "tool/engine/Engine.h"

namespace loopcert {

using Formatter = decltype(EngineOptions::Reformat);

/// Unset for the style "none". Fails if \p Style is not usable for \p File.
llvm::Expected<Formatter> makeFormatter(const std::string &Style,
                                        const std::string &File);

} // namespace loopcert

#endif
