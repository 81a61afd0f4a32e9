// What a client can take beyond the base protocol, and what it is offered.

#ifndef LOOPCERT_TOOL_LSP_CAPABILITIES_H
#define LOOPCERT_TOOL_LSP_CAPABILITIES_H

#include "llvm/Support/JSON.h"

namespace loopcert::lsp {

/// Carries a code action's edits for a client that takes only commands.
inline constexpr llvm::StringLiteral ApplyCommand = "loopcert.applyRewrite";

struct Capabilities {
  /// From the parameters of `initialize`.
  static Capabilities read(const llvm::json::Object &Params);
  /// The server's capabilities, for this client.
  llvm::json::Object offer() const;
  /// \p Text as the contents of a hover, shown as it is.
  llvm::json::Object hoverContents(const std::string &Text) const;

  enum class ActionForm { None, Command, Literal };
  ActionForm Actions = ActionForm::None;
  enum class HoverForm { MarkedString, Markdown, PlainText };
  HoverForm Hovers = HoverForm::MarkedString;
  bool VersionedEdits = false, VersionedDiagnostics = false;
};

} // namespace loopcert::lsp

#endif
