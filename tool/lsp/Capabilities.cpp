#include "tool/lsp/Capabilities.h"

#include "llvm/ADT/StringExtras.h"

namespace loopcert::lsp {

namespace json = llvm::json;
using llvm::StringRef;

/// Follows the dotted \p Path through nested objects; null if a key is missing.
static json::Value valueAt(const json::Value *At, StringRef Path) {
  for (StringRef Key : llvm::split(Path, '.'))
    At = At && At->getAsObject() ? At->getAsObject()->get(Key) : nullptr;
  return At ? *At : json::Value(nullptr);
}

Capabilities Capabilities::read(const json::Object &Params) {
  const json::Value *Declared = Params.get("capabilities");
  auto Has = [&](StringRef Path) {
    return valueAt(Declared, Path).getAsBoolean().value_or(false);
  };
  Capabilities Client{
      .VersionedEdits = Has("workspace.workspaceEdit.documentChanges"),
      .VersionedDiagnostics =
          Has("textDocument.publishDiagnostics.versionSupport")};
  if (valueAt(Declared, "textDocument.codeAction.codeActionLiteralSupport")
          .getAsObject())
    Client.Actions = ActionForm::Literal;
  else if (Has("workspace.applyEdit"))
    Client.Actions = ActionForm::Command;
  json::Value Formats = valueAt(Declared, "textDocument.hover.contentFormat");
  if (const json::Array *Listed = Formats.getAsArray()) {
    if (llvm::is_contained(*Listed, json::Value("plaintext")))
      Client.Hovers = HoverForm::PlainText;
    else if (llvm::is_contained(*Listed, json::Value("markdown")))
      Client.Hovers = HoverForm::Markdown;
  }
  return Client;
}

json::Object Capabilities::offer() const {
  constexpr int WholeText = 1;
  // Every client must take UTF-16, whatever else it lists.
  json::Object Offer{{"positionEncoding", "utf-16"},
                     {"textDocumentSync", json::Object{{"openClose", true},
                                                       {"change", WholeText},
                                                       {"save", true}}},
                     {"hoverProvider", true},
                     {"codeActionProvider", Actions != ActionForm::None}};
  if (Actions == ActionForm::Literal)
    Offer["codeActionProvider"] = json::Object{
        {"codeActionKinds", json::Array{"quickfix", "source.fixAll.loopcert"}}};
  if (Actions == ActionForm::Command)
    Offer["executeCommandProvider"] =
        json::Object{{"commands", json::Array{ApplyCommand}}};
  return Offer;
}

json::Object Capabilities::hoverContents(const std::string &Text) const {
  if (Hovers == HoverForm::PlainText)
    return json::Object{{"kind", "plaintext"}, {"value", Text}};
  // Outside a code block, the `*` of a C expression would be emphasis.
  if (Hovers == HoverForm::Markdown)
    return json::Object{{"kind", "markdown"},
                        {"value", "```text\n" + Text + "\n```"}};
  return json::Object{{"language", "text"}, {"value", Text}};
}

} // namespace loopcert::lsp
