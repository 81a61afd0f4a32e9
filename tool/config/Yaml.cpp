#include "tool/config/Yaml.h"

#include "tool/support/Errors.h"
#include "tool/support/Text.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/SourceMgr.h"
#include "llvm/Support/YAMLParser.h"

namespace loopcert {
namespace {

namespace yaml = llvm::yaml;

class TreeBuilder {
public:
  TreeBuilder(llvm::SourceMgr &Sources, yaml::Stream &Input)
      : Sources(Sources), Input(Input) {}

  YamlValue build(yaml::Node *Node) {
    using Kind = YamlValue::Kind;
    if (!Node || llvm::isa<yaml::NullNode>(Node))
      return {};
    if (auto *Scalar = llvm::dyn_cast<yaml::ScalarNode>(Node)) {
      llvm::SmallString<64> Storage;
      return {.What = Kind::Scalar, .Text = Scalar->getValue(Storage).str()};
    }
    if (auto *Block = llvm::dyn_cast<yaml::BlockScalarNode>(Node))
      return {.What = Kind::Scalar, .Text = Block->getValue().str()};
    if (llvm::isa<yaml::AliasNode>(Node)) {
      Input.printError(Node, "a value that starts with '*' needs quotes");
      return {};
    }
    if (auto *Mapping = llvm::dyn_cast<yaml::MappingNode>(Node))
      return buildMapping(*Mapping);
    YamlValue Result{.What = Kind::Sequence};
    for (yaml::Node &Item : *llvm::cast<yaml::SequenceNode>(Node))
      Result.Items.push_back(build(&Item));
    return Result;
  }

private:
  YamlValue buildMapping(yaml::MappingNode &Mapping) {
    YamlValue Result{.What = YamlValue::Kind::Mapping};
    for (yaml::KeyValueNode &Entry : Mapping) {
      yaml::Node *KeyNode = Entry.getKey();
      std::string Key = build(KeyNode).Text;
      if (Key.empty()) {
        Input.printError(&Entry, "expected a key");
        continue;
      }
      if (llvm::any_of(Result.Items,
                       [&](const YamlValue &Item) { return Item.Key == Key; }))
        Input.printError(KeyNode, "the key '" + Key + "' is given twice");
      YamlValue Item = build(Entry.getValue());
      Item.Key = Key;
      Item.Line = Sources.FindLineNumber(KeyNode->getSourceRange().Start);
      Result.Items.push_back(std::move(Item));
    }
    return Result;
  }

  llvm::SourceMgr &Sources;
  yaml::Stream &Input;
};

void keepFirstProblem(const llvm::SMDiagnostic &Problem, void *Slot) {
  auto &First = *static_cast<std::string *>(Slot);
  if (First.empty())
    First = std::to_string(std::max(1, Problem.getLineNo())) + ": " +
            Problem.getMessage().str();
}

} // namespace

llvm::Expected<YamlValue> parseYaml(llvm::StringRef Text,
                                    llvm::StringRef Source) {
  if (nestsTooDeeply(Text))
    return failure(Source + ": it nests too deeply");
  if (size_t At = 0; !llvm::json::isUTF8(Text, &At))
    return failure(Source + ":" + llvm::Twine(LineTable(Text).lineOf(At)) +
                   ": this line is not UTF-8; save the file as UTF-8");
  // LLVM's scanner reads one byte past its input.
  std::string Terminated = Text.str();
  std::string Problem;
  llvm::SourceMgr Sources;
  Sources.setDiagHandler(keepFirstProblem, &Problem);
  yaml::Stream Input(Terminated, Sources);
  YamlValue Root;
  for (yaml::Document &Document : Input) {
    YamlValue Next = TreeBuilder(Sources, Input).build(Document.getRoot());
    if (Root.What == YamlValue::Kind::Null)
      Root = std::move(Next);
    else if (Next.What != YamlValue::Kind::Null)
      Input.printError(Document.getRoot(), "expected only one document");
  }
  if (!Problem.empty())
    return failure(Source + ":" + Problem);
  return Root;
}

std::string yamlString(const std::string &Text) {
  return '"' + yaml::escape(Text, /*EscapePrintable=*/false) + '"';
}

} // namespace loopcert
