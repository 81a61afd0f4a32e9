#include "tool/lsp/Positions.h"

#include "support/Project.h"

namespace loopcert::test {
namespace {

namespace json = llvm::json;

std::string frame(const std::string &Body) {
  return "Content-Length: " + std::to_string(Body.size()) + "\r\n\r\n" + Body;
}

std::string print(const json::Value &Value) {
  std::string Text;
  llvm::raw_string_ostream(Text) << Value;
  return Text;
}

json::Object position(int Line, int Column) {
  return json::Object{{"line", Line}, {"character", Column}};
}

/// Sends a whole conversation at once, and then reads the answers.
class Server : public ProjectTest {
protected:
  void SetUp() override {
    start(
        R"({"textDocument": {"codeAction": {"codeActionLiteralSupport": {}}}})");
  }
  /// Begins the conversation anew.
  void start(llvm::StringRef Capabilities) {
    Input.clear();
    json::Object Params{
        {"capabilities", llvm::cantFail(json::parse(Capabilities))}};
    send(json::Object{{"id", "start"},
                      {"method", "initialize"},
                      {"params", std::move(Params)}});
  }
  void send(json::Object Message) { Input += frame(print(std::move(Message))); }
  void sendForDocument(const std::string &Method, json::Object Params,
                       json::Object Document = {}, int Id = 0) {
    Document["uri"] = uri();
    Params["textDocument"] = std::move(Document);
    json::Object Message{{"method", "textDocument/" + Method},
                         {"params", std::move(Params)}};
    if (Id)
      Message["id"] = Id;
    send(std::move(Message));
  }
  std::string uri() const { return "file://" + path("new%20file.c"); }

  void open(const std::string &Text) {
    sendForDocument("didOpen", {},
                    json::Object{{"version", 1}, {"text", Text}});
  }
  void change(int Version, json::Object Change) {
    sendForDocument(
        "didChange",
        json::Object{{"contentChanges", json::Array{std::move(Change)}}},
        json::Object{{"version", Version}});
  }
  void hover(int Id, int Line, int Column) {
    sendForDocument("hover", json::Object{{"position", position(Line, Column)}},
                    {}, Id);
  }
  void askActions(int Id, int Line) {
    json::Object Range{{"start", position(Line, 0)},
                       {"end", position(Line, 0)}};
    sendForDocument("codeAction", json::Object{{"range", std::move(Range)}}, {},
                    Id);
  }

  /// By id.
  std::map<std::string, json::Object> answers() {
    send(json::Object{{"id", "stop"}, {"method", "shutdown"}});
    send(json::Object{{"method", "exit"}});
    RunResult Result = exec({loopcertPath(), "lsp"}, Input);
    EXPECT_TRUE(succeeded(Result));
    std::map<std::string, json::Object> ById;
    for (llvm::StringRef Rest = Result.Out;
         Rest.consume_front("Content-Length: ");) {
      size_t Length = 0;
      EXPECT_FALSE(Rest.consumeInteger(10, Length));
      json::Value Body = llvm::cantFail(json::parse(Rest.substr(4, Length)));
      ById[print((*Body.getAsObject())["id"])] = *Body.getAsObject();
      Rest = Rest.substr(4 + Length);
    }
    return ById;
  }

  std::string applied(const json::Value &Action, std::string Text) const {
    const json::Array &Edits = *Action.getAsObject()
                                    ->getObject("edit")
                                    ->getObject("changes")
                                    ->getArray(uri());
    for (const json::Value &Edit : llvm::reverse(Edits)) {
      lsp::Span Bytes = lsp::Positions(Text)
                            .spanOf(Edit.getAsObject()->getObject("range"))
                            .value();
      Text.replace(Bytes.Begin, Bytes.End - Bytes.Begin,
                   Edit.getAsObject()->getString("newText")->str());
    }
    return Text;
  }

  std::string Input;
};

TEST_F(Server, AnActionRewritesOneLoopAndAnotherTheFunction) {
  std::string Text = sample("two_loops.c");
  open(Text);
  askActions(1, 7);
  auto Answers = answers();
  const json::Array &Actions = *Answers["1"].getArray("result");
  ASSERT_EQ(Actions.size(), 2U);

  write("a.c", Text);
  loopcert({"--output-dir=one",
            R"(--line-filter=[{"name":"a.c","lines":[[8,8]]}])", "a.c"});
  loopcert({"--output-dir=all", "a.c"});
  EXPECT_NE(read("one/a.c"), read("all/a.c"));
  EXPECT_EQ(applied(Actions[0], Text), read("one/a.c"));
  EXPECT_EQ(applied(Actions[1], Text), read("all/a.c"));
}

TEST_F(Server, AClientWithoutLiteralsGetsCommands) {
  const char *Capabilities = R"({"workspace": {"applyEdit": true}})";
  std::string Text = sample("two_loops.c");
  start(Capabilities);
  open(Text);
  askActions(1, 7);
  auto Answers = answers();
  std::string Offer = print(Answers[R"("start")"]["result"]);
  EXPECT_TRUE(has(Offer, R"("codeActionProvider":true)"));
  EXPECT_TRUE(has(Offer, R"({"commands":["loopcert.applyRewrite"]})"));
  json::Value Command = Answers["1"].getArray("result")->back();
  EXPECT_FALSE(Command.getAsObject()->get("edit"));

  auto Execute = [&](int Id) {
    send(json::Object{{"id", Id},
                      {"method", "workspace/executeCommand"},
                      {"params", Command}});
  };
  start(Capabilities);
  open(Text);
  Execute(1);
  change(2, json::Object{{"text", "\n" + Text}});
  Execute(2);
  Answers = answers();
  write("a.c", Text);
  loopcert({"--fix", "a.c"});
  json::Object &Request = Answers[R"("apply-1")"];
  ASSERT_EQ(Request.getString("method"), "workspace/applyEdit");
  EXPECT_EQ(applied(Request["params"], Text), read("a.c"));
  EXPECT_TRUE(has(print(Answers["2"]["error"]), "the text has changed"));
  EXPECT_FALSE(Answers.contains(R"("apply-2")"));
}

TEST_F(Server, AClientThatDeclaresNothingGetsTheBaseProtocol) {
  start("{}");
  open(sample("two_loops.c"));
  askActions(1, 7);
  hover(2, 1, 4);
  auto Answers = answers();
  EXPECT_TRUE(has(print(Answers[R"("start")"]["result"]),
                  R"("codeActionProvider":false)"));
  EXPECT_EQ(print(Answers["1"]["result"]), "[]");
  EXPECT_TRUE(has(print(Answers["2"]["result"]), R"({"language":"text",)"));
}

TEST_F(Server, HoverComesInAFormatThatTheClientLists) {
  for (std::string Format : {"markdown", "plaintext"}) {
    start(R"({"textDocument": {"hover": {"contentFormat": [")" + Format +
          R"("]}}})");
    open(sample("two_loops.c"));
    hover(1, 1, 4);
    EXPECT_TRUE(has(print(answers()["1"]["result"]), R"("kind":")" + Format));
  }
}

TEST_F(Server, CrLineEndsAreKeptAndEndComments) {
  std::string Text =
      replaced(sample("two_loops.c"), "j++) {", "j++) { // NOLINT");
  write("a.c", Text);
  loopcert({"--fix", "a.c"});
  std::string Expected = read("a.c");
  ASSERT_NE(Expected, Text);
  std::ranges::replace(Text, '\n', '\r');
  std::ranges::replace(Expected, '\n', '\r');
  open(Text);
  askActions(1, 1);
  EXPECT_EQ(applied(answers()["1"].getArray("result")->front(), Text),
            Expected);
  write("a.c", Text);
  EXPECT_TRUE(succeeded(shell("loopcert --diff a.c | patch -p1")));
  EXPECT_EQ(read("a.c"), Expected);
}

TEST_F(Server, HoverSaysWhatWasProvedOrWhyNot) {
  list({{"new file.c", "gcc -DINT=int -c 'new file.c'"}});
  open("INT x;" +
       replaced(sample("two_loops.c"), "j++) {", "j++) { // NOLINT"));
  hover(1, 1, 6);
  hover(2, 8, 9);
  hover(3, 0, 0);
  auto Answers = answers();
  EXPECT_TRUE(has(print(Answers["1"]["result"]), "proved for all inputs"));
  EXPECT_TRUE(has(print(Answers["2"]["result"]), "it is marked NOLINT"));
  EXPECT_EQ(print(*Answers["3"].get("result")), "null");
}

TEST_F(Server, FollowsChangesAndIgnoresStaleOnes) {
  open("int broken(");
  askActions(1, 0);
  change(3, json::Object{{"text", sample("two_loops.c")}});
  change(2, json::Object{{"text", "stale"}});
  json::Object Start{{"start", position(0, 0)}, {"end", position(0, 0)}};
  change(4, json::Object{{"range", std::move(Start)}, {"text", "\n\n"}});
  hover(2, 3, 4);
  hover(3, 1, 4);
  auto Answers = answers();
  EXPECT_EQ(print(Answers["1"]["result"]), "[]");
  EXPECT_TRUE(has(print(Answers["2"]["result"]), "loop-unswitch"));
  EXPECT_EQ(print(*Answers["3"].get("result")), "null");
}

TEST_F(Server, SurvivesMalformedMessages) {
  for (const std::string &Body :
       {std::string("{"), std::string("[]"), std::string("\xFF"),
        std::string(100000, '[')})
    Input += frame(Body);
  Input += "noise\r\n\r\nContent-Length: x\r\n\r\nContent-Length: "
           "99999999999999\r\n\r\n";
  for (const char *Method : {"didOpen", "didChange", "didClose", "didSave"}) {
    send(json::Object{{"method", std::string("textDocument/") + Method},
                      {"params", 1}});
    sendForDocument(Method, json::Object{{"contentChanges", json::Array{1}}});
  }
  send(json::Object{{"id", 1}, {"method", "unheard/of"}});
  send(json::Object{{"id", 2}});
  open(sample("two_loops.c"));
  hover(3, -1, 0);
  hover(4, 1000, 1000);
  hover(5, 1, 4);
  auto Answers = answers();
  EXPECT_TRUE(has(print(Answers["null"]["error"]), "-32700"));
  EXPECT_TRUE(has(print(Answers["1"]["error"]), "-32601"));
  EXPECT_TRUE(has(print(Answers["2"]["error"]), "-32600"));
  EXPECT_TRUE(has(print(Answers["3"]["error"]), "-32602"));
  EXPECT_EQ(print(*Answers["4"].get("result")), "null");
  EXPECT_TRUE(has(print(Answers["5"]["result"]), "loop-unswitch"));
}

TEST_F(Server, WorksInNeovim) {
  add("scale.c");
  add("editor.lua");
  RunResult Result = shell("HOME=$PWD nvim --headless --clean -n "
                           "scale.c -c 'luafile editor.lua'");
  ASSERT_TRUE(succeeded(Result)) << read("seen.txt");
  EXPECT_TRUE(has(read("seen.txt"), "expected expression\n"));
  EXPECT_TRUE(has(read("seen.txt"), "loop-unswitch at byte 17\n"));
  EXPECT_TRUE(has(read("seen.txt"), "proved for all inputs"));
  EXPECT_TRUE(has(read("edited.c"), "/* 😀é */ if (negate)"));
  EXPECT_EQ(outputOf("edited.c"), ScaleOutput);
  EXPECT_EQ(read("scale.c"), sample("scale.c"));
}

TEST(Positions, CountUtf16Units) {
  lsp::Positions Places("a\r\né😀x\ry");
  EXPECT_EQ(Places.positionOf(9), position(1, 3));
  EXPECT_EQ(Places.positionOf(11), position(2, 0));
  auto OffsetOf = [&](int Line, int Column) {
    json::Object Position = position(Line, Column);
    return Places.offsetOf(&Position).value();
  };
  EXPECT_EQ(OffsetOf(1, 3), 9U);
  EXPECT_EQ(OffsetOf(1, 2), 5U);
  EXPECT_EQ(OffsetOf(0, 50), 1U);
}

} // namespace
} // namespace loopcert::test
