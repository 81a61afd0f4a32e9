#include "tool/lsp/Server.h"

#include "tool/lsp/Analysis.h"
#include "tool/lsp/Channel.h"
#include "tool/support/Errors.h"
#include "tool/support/Files.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/xxhash.h"

#include <csignal>

namespace loopcert::lsp {
namespace {

namespace json = llvm::json;
using llvm::StringRef;

enum ErrorCode {
  ParseError = -32700,
  InvalidRequest = -32600,
  MethodNotFound = -32601,
  InvalidParams = -32602,
  ServerNotInitialized = -32002,
  RequestFailed = -32803,
};

struct Document {
  std::string Path, Text;
  int64_t Version = 0;
  /// Null until this version has been analyzed.
  std::unique_ptr<Analysis> Result;
  bool Published = false;
  /// False after a change that could not be applied, until the whole text
  /// comes.
  bool InStep = true;
};

/// Unlike a version, it tells texts apart across a close and an open.
std::string fingerprintOf(const Document &Open) {
  return llvm::utohexstr(llvm::xxh3_64bits(Open.Text));
}

std::string uriIn(const json::Object &Params) {
  const json::Object *Named = Params.getObject("textDocument");
  return Named ? Named->getString("uri").value_or("").str() : "";
}

void applyChange(Document &Open, const json::Value &Value) {
  const json::Object *Change = Value.getAsObject();
  auto Text = Change ? Change->getString("text") : std::nullopt;
  const json::Object *Range = Change ? Change->getObject("range") : nullptr;
  std::optional<Span> Bytes = Positions(Open.Text).spanOf(Range);
  if (Text && Bytes) {
    Open.Text.replace(Bytes->Begin, Bytes->End - Bytes->Begin, Text->str());
    return;
  }
  Open.InStep = Text && !Range;
  if (Open.InStep)
    Open.Text = Text->str();
}

/// Without a list, the actions for the cursor's place, not for the whole file.
bool isWanted(StringRef Kind, const json::Object &Params) {
  const json::Object *Context = Params.getObject("context");
  const json::Array *Only = Context ? Context->getArray("only") : nullptr;
  if (!Only || Only->empty())
    return Kind == "quickfix";
  return llvm::any_of(*Only, [&](const json::Value &Prefix) {
    StringRef Parent = Prefix.getAsString().value_or("?"), Rest = Kind;
    return Parent.empty() || (Rest.consume_front(Parent) &&
                              (Rest.empty() || Rest.starts_with(".")));
  });
}

/// It analyzes only when no input waits, so typing never builds up a queue.
class Server {
public:
  explicit Server(const Options &Given) : Given(Given) {}
  int run();

private:
  enum class Phase { New, Serving, ShutDown };

  void handle(StringRef Body);
  void onRequest(StringRef Method, const json::Value &Id,
                 const json::Object &Params);
  void onNotification(StringRef Method, const json::Object &Params);
  void refuse(const json::Value &Id, ErrorCode Code, const std::string &Why);

  json::Value initialize(const json::Object &Params);
  /// Each gives nothing for malformed parameters.
  std::optional<json::Value> hover(const json::Object &Params);
  std::optional<json::Value> codeActions(const json::Object &Params);
  json::Object offer(const std::string &Uri, Action Next) const;
  void executeCommand(const json::Value &Id, const json::Object &Params);
  json::Object workspaceEdit(const std::string &Uri, json::Array Edits) const;
  void didOpen(const json::Object &Params);
  void didChange(const json::Object &Params);

  /// Null unless it is open and its text is known.
  Document *documentIn(const json::Object &Params);
  Analysis &analysisOf(Document &Open);
  void invalidate(const std::string &ChangedPath);
  bool advanceOneDocument();
  void publish(json::Object Params);

  const Options &Given;
  Channel Client;
  Phase State = Phase::New;
  Capabilities Takes;
  bool Exited = false;
  unsigned RequestsSent = 0;
  /// By URI.
  std::map<std::string, Document> Documents;
};

int Server::run() {
  while (!Exited) {
    if (State == Phase::Serving && !Client.hasInput() && advanceOneDocument())
      continue;
    std::optional<std::string> Body = Client.receive();
    if (!Body)
      break;
    handle(*Body);
  }
  return State == Phase::ShutDown ? 0 : 1;
}

void Server::handle(StringRef Body) {
  if (nestsTooDeeply(Body))
    return refuse(nullptr, ParseError, "the message nests too deeply");
  llvm::Expected<json::Value> Parsed = json::parse(Body);
  if (!Parsed)
    return refuse(nullptr, ParseError, llvm::toString(Parsed.takeError()));
  const json::Object *Message = Parsed->getAsObject();
  if (!Message)
    return refuse(nullptr, InvalidRequest, "a message must be an object");
  const json::Value *Id = Message->get("id");
  std::optional<StringRef> Method = Message->getString("method");
  const json::Object None, *Params = Message->getObject("params");
  if (Method && Id)
    onRequest(*Method, *Id, Params ? *Params : None);
  else if (Method)
    onNotification(*Method, Params ? *Params : None);
  else if (!Message->get("result") && !Message->get("error"))
    refuse(Id ? *Id : json::Value(nullptr), InvalidRequest, "no method");
}

void Server::refuse(const json::Value &Id, ErrorCode Code,
                    const std::string &Why) {
  Client.send(
      json::Object{{"id", Id},
                   {"error", json::Object{{"code", static_cast<int>(Code)},
                                          {"message", toValidUtf8(Why)}}}});
}

void Server::onRequest(StringRef Method, const json::Value &Id,
                       const json::Object &Params) {
  if (State == Phase::New && Method != "initialize")
    return refuse(Id, ServerNotInitialized, "initialize must come first");
  if (State == Phase::ShutDown)
    return refuse(Id, InvalidRequest, "the server has shut down");
  if (State == Phase::Serving && Method == "initialize")
    return refuse(Id, InvalidRequest, "initialize may come only once");
  if (Method == "workspace/executeCommand" &&
      Takes.Actions == Capabilities::ActionForm::Command)
    return executeCommand(Id, Params);
  std::optional<json::Value> Result;
  if (Method == "initialize") {
    Result = initialize(Params);
  } else if (Method == "shutdown") {
    State = Phase::ShutDown;
    Result = json::Value(nullptr);
  } else if (Method == "textDocument/hover") {
    Result = hover(Params);
  } else if (Method == "textDocument/codeAction") {
    Result = codeActions(Params);
  } else {
    return refuse(Id, MethodNotFound, "unknown method " + Method.str());
  }
  if (!Result)
    return refuse(Id, InvalidParams, "malformed parameters");
  Client.send(json::Object{{"id", Id}, {"result", std::move(*Result)}});
}

void Server::onNotification(StringRef Method, const json::Object &Params) {
  Exited = Method == "exit";
  if (State != Phase::Serving)
    return;
  if (Method == "textDocument/didOpen") {
    didOpen(Params);
  } else if (Method == "textDocument/didChange") {
    didChange(Params);
  } else if (Method == "textDocument/didClose") {
    if (auto Closed = Documents.extract(uriIn(Params))) {
      publish(
          json::Object{{"uri", Closed.key()}, {"diagnostics", json::Array()}});
      invalidate(Closed.mapped().Path);
    }
  } else if (Method == "textDocument/didSave") {
    if (const Document *Saved = documentIn(Params))
      invalidate(Saved->Path);
  } else if (Method.starts_with("workspace/didChange")) {
    invalidate("");
  }
}

json::Value Server::initialize(const json::Object &Params) {
  State = Phase::Serving;
  Takes = Capabilities::read(Params);
  return json::Object{{"serverInfo", json::Object{{"name", "loopcert"}}},
                      {"capabilities", Takes.offer()}};
}

std::optional<json::Value> Server::hover(const json::Object &Params) {
  Document *Open = documentIn(Params);
  auto Offset = Positions(Open ? StringRef(Open->Text) : "")
                    .offsetOf(Params.getObject("position"));
  if (!Offset || uriIn(Params).empty())
    return std::nullopt;
  return Open ? analysisOf(*Open).hover(*Offset, Takes) : json::Value(nullptr);
}

json::Object Server::workspaceEdit(const std::string &Uri,
                                   json::Array Edits) const {
  if (!Takes.VersionedEdits)
    return json::Object{{"changes", json::Object{{Uri, std::move(Edits)}}}};
  json::Object Version{{"uri", Uri}, {"version", Documents.at(Uri).Version}};
  return json::Object{
      {"documentChanges",
       json::Array{json::Object{{"textDocument", std::move(Version)},
                                {"edits", std::move(Edits)}}}}};
}

std::optional<json::Value> Server::codeActions(const json::Object &Params) {
  Document *Open = documentIn(Params);
  auto Selected = Positions(Open ? StringRef(Open->Text) : "")
                      .spanOf(Params.getObject("range"));
  if (!Selected || uriIn(Params).empty())
    return std::nullopt;
  json::Array Result;
  if (!Open || Takes.Actions == Capabilities::ActionForm::None)
    return json::Value(std::move(Result));
  // Asking for no place avoids the proofs of single loops.
  Span Place = isWanted("quickfix", Params) ? *Selected : Span();
  for (Action &Next : analysisOf(*Open).actions(Place))
    if (isWanted(Next.Kind, Params))
      Result.push_back(offer(uriIn(Params), std::move(Next)));
  return json::Value(std::move(Result));
}

json::Object Server::offer(const std::string &Uri, Action Next) const {
  if (Takes.Actions == Capabilities::ActionForm::Literal)
    return json::Object{{"title", Next.Title},
                        {"kind", Next.Kind},
                        {"diagnostics", std::move(Next.Diagnostics)},
                        {"edit", workspaceEdit(Uri, std::move(Next.Edits))}};
  return json::Object{
      {"title", Next.Title},
      {"command", ApplyCommand},
      {"arguments", json::Array{Uri, fingerprintOf(Documents.at(Uri)),
                                std::move(Next.Edits)}}};
}

void Server::executeCommand(const json::Value &Id, const json::Object &Params) {
  const json::Array *Arguments = Params.getArray("arguments");
  if (Params.getString("command") != ApplyCommand || !Arguments ||
      Arguments->size() != 3 || !Arguments->back().getAsArray())
    return refuse(Id, InvalidParams, "malformed parameters");
  auto Known =
      Documents.find(Arguments->front().getAsString().value_or("").str());
  if (Known == Documents.end() || !Known->second.InStep ||
      (*Arguments)[1] != fingerprintOf(Known->second))
    return refuse(Id, RequestFailed,
                  "the text has changed since the rewrite was proved");
  json::Object Edit =
      workspaceEdit(Known->first, *Arguments->back().getAsArray());
  Client.send(
      json::Object{{"id", "apply-" + std::to_string(++RequestsSent)},
                   {"method", "workspace/applyEdit"},
                   {"params", json::Object{{"edit", std::move(Edit)}}}});
  Client.send(json::Object{{"id", Id}, {"result", nullptr}});
}

void Server::didOpen(const json::Object &Params) {
  std::optional<std::string> Path = pathOf(uriIn(Params));
  const json::Object *Item = Params.getObject("textDocument");
  if (!Path || !Item->getString("text"))
    return;
  Documents[uriIn(Params)] = {.Path = *Path,
                              .Text = Item->getString("text")->str(),
                              .Version =
                                  Item->getInteger("version").value_or(0)};
  invalidate(*Path);
}

void Server::didChange(const json::Object &Params) {
  auto Known = Documents.find(uriIn(Params));
  const json::Array *Changes = Params.getArray("contentChanges");
  if (Known == Documents.end() || !Changes)
    return;
  Document &Open = Known->second;
  auto Version = Params.getObject("textDocument")->getInteger("version");
  if (Version && *Version < Open.Version)
    return;
  Open.Version = Version.value_or(Open.Version);
  for (const json::Value &Change : *Changes)
    applyChange(Open, Change);
  invalidate(Open.Path);
}

Document *Server::documentIn(const json::Object &Params) {
  auto Known = Documents.find(uriIn(Params));
  return Known != Documents.end() && Known->second.InStep ? &Known->second
                                                          : nullptr;
}

Analysis &Server::analysisOf(Document &Open) {
  if (!Open.Result) {
    std::map<std::string, std::string> Texts;
    for (const Document &Other : llvm::make_second_range(Documents))
      Texts[realPath(Other.Path)] = Other.Text;
    Texts[realPath(Open.Path)] = Open.Text;
    Open.Result = std::make_unique<Analysis>(Given, Open.Path, Texts);
  }
  return *Open.Result;
}

void Server::invalidate(const std::string &ChangedPath) {
  for (Document &Open : llvm::make_second_range(Documents))
    if (ChangedPath.empty() || Open.Path == ChangedPath ||
        (Open.Result && Open.Result->mayRead(realPath(ChangedPath)))) {
      Open.Result.reset();
      Open.Published = false;
    }
}

/// Analyzing and publishing are two steps, so that a change that arrives in
/// between drops the stale result.
bool Server::advanceOneDocument() {
  for (auto &[Uri, Open] : Documents) {
    if (Open.Published)
      continue;
    if (Open.InStep && !Open.Result) {
      analysisOf(Open);
      return true;
    }
    json::Object Params{{"uri", Uri},
                        {"diagnostics", Open.InStep ? Open.Result->diagnostics()
                                                    : json::Array()}};
    if (Takes.VersionedDiagnostics)
      Params["version"] = Open.Version;
    publish(std::move(Params));
    Open.Published = true;
    return true;
  }
  return false;
}

void Server::publish(json::Object Params) {
  Client.send(json::Object{{"method", "textDocument/publishDiagnostics"},
                           {"params", std::move(Params)}});
}

} // namespace
} // namespace loopcert::lsp

int loopcert::runLanguageServer(const Options &Given) {
  if (!Given.Operands.empty()) {
    reportError(failure("'lsp' takes no file; the editor sends them"));
    return 1;
  }
  signal(SIGPIPE, SIG_IGN);
  return lsp::Server(Given).run();
}
