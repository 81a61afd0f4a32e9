#include "tool/config/Config.h"

#include "tool/config/CheckList.h"
#include "tool/config/Yaml.h"
#include "tool/support/Errors.h"
#include "tool/support/Files.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Regex.h"

namespace loopcert {
namespace {

using llvm::StringRef;

void appendGlobs(std::string &List, StringRef More) {
  if (!List.empty() && !More.empty())
    List += ",";
  List += More;
}

llvm::Error addGlobs(std::string &List, StringRef More) {
  appendGlobs(List, More.trim());
  return CheckList(More).validate();
}

llvm::Error setRegex(std::optional<std::string> &Slot, StringRef Pattern) {
  std::string Problem;
  if (!Pattern.empty() && !llvm::Regex(Pattern).isValid(Problem))
    return failure("'" + Pattern + "' is not a regular expression: " + Problem);
  Slot = Pattern.str();
  return llvm::Error::success();
}

llvm::Error setProfile(std::optional<Profile> &Slot, StringRef Name) {
  Slot = parseProfile(Name);
  if (Slot)
    return llvm::Error::success();
  std::vector<std::string> Names(profileNames().begin(), profileNames().end());
  return failure(llvm::toString(unknownName("profile", Name, Names)) +
                 " (the profiles are " + llvm::join(Names, ", ") + ")");
}

bool takesList(StringRef Key) {
  return Key == "Checks" || Key == "WarningsAsErrors" ||
         Key.starts_with("ExtraArgs");
}

std::string listOf(const std::vector<std::string> &Items) {
  return "[" + llvm::join(llvm::map_range(Items, yamlString), ", ") + "]";
}

llvm::Error setFromYaml(Config &Result, StringRef Key, const YamlValue &Value) {
  if (Value.What == YamlValue::Kind::Scalar)
    return Result.set(Key, Value.Text);
  if (Value.What == YamlValue::Kind::Null)
    return Key.starts_with("ExtraArgs") ? llvm::Error::success()
                                        : Result.set(Key, "");
  if (Value.What == YamlValue::Kind::Mapping || !takesList(Key)) {
    // A mistyped key is the likelier fault.
    std::string Problem = llvm::toString(Config().set(Key, ""));
    return failure(Problem.starts_with("unknown key")
                       ? Problem
                       : "'" + Key.str() + "' takes a single value");
  }
  for (const YamlValue &Item : Value.Items) {
    if (Item.What != YamlValue::Kind::Scalar)
      return failure("'" + Key + "' takes a list of strings");
    if (llvm::Error Failure = Result.set(Key, Item.Text))
      return Failure;
  }
  return llvm::Error::success();
}

} // namespace

llvm::Expected<bool> parseBoolean(StringRef Text) {
  std::string Word = Text.lower();
  if (llvm::is_contained<StringRef>({"true", "yes", "on", "1"}, Word))
    return true;
  if (llvm::is_contained<StringRef>({"false", "no", "off", "0"}, Word))
    return false;
  return failure("'" + Text + "' is neither true nor false");
}

llvm::Error Config::set(StringRef Key, StringRef Value) {
  if (Key == "Checks")
    return addGlobs(Checks, Value);
  if (Key == "WarningsAsErrors")
    return addGlobs(WarningsAsErrors, Value);
  if (Key == "HeaderFilterRegex")
    return setRegex(HeaderFilterRegex, Value);
  if (Key == "ExcludeHeaderFilterRegex")
    return setRegex(ExcludeHeaderFilterRegex, Value);
  if (Key == "Profile")
    return setProfile(Goal, Value);
  if (Key == "SingleConfig")
    return parseBoolean(Value).moveInto(SingleConfig);
  if (Key == "InheritParentConfig")
    return parseBoolean(Value).moveInto(InheritParentConfig);
  if (Key == "FormatStyle")
    FormatStyle = Value.str();
  else if (Key == "ExtraArgs")
    ExtraArgs.push_back(Value.str());
  else if (Key == "ExtraArgsBefore")
    ExtraArgsBefore.push_back(Value.str());
  else
    return unknownName("key", Key,
                       {"Checks", "WarningsAsErrors", "HeaderFilterRegex",
                        "ExcludeHeaderFilterRegex", "Profile", "SingleConfig",
                        "InheritParentConfig", "FormatStyle", "ExtraArgs",
                        "ExtraArgsBefore"});
  return llvm::Error::success();
}

void Config::overrideWith(const Config &Above) {
  auto Override = [](auto &Slot, const auto &Value) {
    if (Value)
      Slot = Value;
  };
  appendGlobs(Checks, Above.Checks);
  appendGlobs(WarningsAsErrors, Above.WarningsAsErrors);
  llvm::append_range(ExtraArgs, Above.ExtraArgs);
  llvm::append_range(ExtraArgsBefore, Above.ExtraArgsBefore);
  Override(HeaderFilterRegex, Above.HeaderFilterRegex);
  Override(ExcludeHeaderFilterRegex, Above.ExcludeHeaderFilterRegex);
  Override(FormatStyle, Above.FormatStyle);
  Override(Goal, Above.Goal);
  Override(SingleConfig, Above.SingleConfig);
}

std::string Config::toYaml() const {
  std::string Text = "---\n";
  auto Add = [&](StringRef Key, StringRef Value) {
    Text += (Key + ": " + Value + "\n").str();
  };
  Add("Checks", yamlString(Checks));
  Add("WarningsAsErrors", yamlString(WarningsAsErrors));
  Add("HeaderFilterRegex", yamlString(HeaderFilterRegex.value_or("")));
  Add("ExcludeHeaderFilterRegex",
      yamlString(ExcludeHeaderFilterRegex.value_or("")));
  Add("FormatStyle", yamlString(FormatStyle.value_or("none")));
  Add("Profile", nameOf(Goal.value_or(Profile::Portable)));
  Add("SingleConfig", SingleConfig.value_or(false) ? "true" : "false");
  Add("ExtraArgs", listOf(ExtraArgs));
  Add("ExtraArgsBefore", listOf(ExtraArgsBefore));
  return Text + "...\n";
}

llvm::Expected<Config> parseConfig(StringRef Yaml, StringRef Source) {
  llvm::Expected<YamlValue> Root = parseYaml(Yaml, Source);
  if (!Root)
    return Root.takeError();
  if (Root->What != YamlValue::Kind::Mapping &&
      Root->What != YamlValue::Kind::Null)
    return failure(Source + ": expected lines of the form 'Key: value'");
  Config Result;
  for (const YamlValue &Entry : Root->Items)
    if (llvm::Error Failure = setFromYaml(Result, Entry.Key, Entry))
      return failure(Source + ":" + llvm::Twine(Entry.Line) + ": " +
                     llvm::toString(std::move(Failure)));
  return Result;
}

llvm::Expected<Config> ConfigFinder::inFolder(StringRef Folder) {
  if (Folder.empty())
    return Config{.Checks = "*"};
  if (auto Known = ByFolder.find(Folder); Known != ByFolder.end())
    return Known->second;

  Config Own{.InheritParentConfig = true};
  std::string Path = Folder.rtrim('/').str() + "/.loopcert";
  if (llvm::sys::fs::is_regular_file(Path)) {
    llvm::Expected<std::string> Text = readSettingsFile(Path);
    if (!Text)
      return Text.takeError();
    if (llvm::Error Failure = parseConfig(*Text, Path).moveInto(Own))
      return Failure;
  }
  llvm::Expected<Config> Result = inFolder(
      Own.InheritParentConfig ? llvm::sys::path::parent_path(Folder) : "");
  if (Result) {
    Result->overrideWith(Own);
    ByFolder.emplace(Folder, *Result);
  }
  return Result;
}

llvm::Expected<Config> ConfigFinder::settingsFor(StringRef File) {
  bool Searches = !Given || Given->InheritParentConfig;
  llvm::Expected<Config> Result =
      inFolder(Searches ? llvm::sys::path::parent_path(File) : "");
  if (Result) {
    Result->overrideWith(Given.value_or(Config()));
    Result->overrideWith(CommandLine);
  }
  return Result;
}

} // namespace loopcert
