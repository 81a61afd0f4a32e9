// `loopcert lsp`: a language server.

#ifndef LOOPCERT_TOOL_LSP_SERVER_H
#define LOOPCERT_TOOL_LSP_SERVER_H

#include "tool/cli/Options.h"

namespace loopcert {

/// Serves standard input and output, and returns the exit status.
int runLanguageServer(const Options &Given);

} // namespace loopcert

#endif
