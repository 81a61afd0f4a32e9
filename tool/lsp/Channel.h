// Messages framed by Content-Length headers, on standard input and output.

#ifndef LOOPCERT_TOOL_LSP_CHANNEL_H
#define LOOPCERT_TOOL_LSP_CHANNEL_H

#include "llvm/Support/JSON.h"

namespace loopcert::lsp {

class Channel {
public:
  /// The body of the next message; nothing at the end of the input. Whatever
  /// stands before a well-formed header is skipped.
  std::optional<std::string> receive();
  /// Whether there is input that receive has not handed out.
  bool hasInput() const;
  void send(llvm::json::Object Message);

private:
  std::string Buffer;
  bool Broken = false;
};

} // namespace loopcert::lsp

#endif
