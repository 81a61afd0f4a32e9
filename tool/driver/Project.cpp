#include "tool/driver/Project.h"

#include "tool/support/Errors.h"
#include "tool/support/Files.h"

#include "llvm/Support/Path.h"

namespace loopcert {
namespace {

llvm::Expected<std::optional<Config>> givenConfig(const ProjectOptions &From) {
  if (From.ConfigText && !From.ConfigFile.empty())
    return failure("--config and --config-file exclude each other");
  if (From.ConfigText)
    return parseConfig(*From.ConfigText, "--config");
  if (From.ConfigFile.empty())
    return std::nullopt;
  llvm::Expected<std::string> Text = readSettingsFile(From.ConfigFile);
  if (!Text)
    return Text.takeError();
  return parseConfig(*Text, From.ConfigFile);
}

llvm::Error addExtraArguments(CompilerCommand &Command, const Config &Settings,
                              const std::string &Directory) {
  std::vector<std::string> Words = Settings.ExtraArgsBefore;
  for (const CompilerArgument &Argument : Command.Arguments)
    llvm::append_range(Words, Argument.Words);
  llvm::append_range(Words, Settings.ExtraArgs);
  auto Extended = CompilerCommand::parseFlags(Words, Directory);
  if (!Extended)
    return Extended.takeError();
  Command.Arguments = std::move(Extended->Arguments);
  return llvm::Error::success();
}

} // namespace

llvm::Expected<Project> Project::open(const ProjectOptions &Options) {
  llvm::Expected<std::optional<Config>> Given = givenConfig(Options);
  if (!Given)
    return Given.takeError();
  Project Result(Options, std::move(*Given));
  if (!Options.BuildPath.empty() && !Options.Flags)
    if (llvm::Error Failure = Result.databaseFor("").takeError())
      return Failure;
  return Result;
}

llvm::Expected<const Database *> Project::databaseFor(llvm::StringRef File) {
  std::optional<std::string> Place = Options.BuildPath;
  if (Place->empty())
    Place = Database::find(llvm::sys::path::parent_path(File));
  if (!Place || Options.Flags)
    return nullptr;
  auto Known = Databases.find(*Place);
  if (Known != Databases.end())
    return &Known->second;
  llvm::Expected<Database> Loaded = Database::load(*Place);
  if (!Loaded)
    return Loaded.takeError();
  return &Databases.emplace(*Place, std::move(*Loaded)).first->second;
}

std::vector<std::string> Project::listedFiles() const {
  std::set<std::string> Files;
  if (auto Named = Databases.find(Options.BuildPath); Named != Databases.end())
    for (const DatabaseEntry &Entry : Named->second.entries())
      if (CompilerCommand().readsAsC(Entry.File, ""))
        Files.insert(Entry.File);
  return {Files.begin(), Files.end()};
}

llvm::Expected<Config> Project::settingsFor(const std::string &Name) {
  return Configs.settingsFor(absolutePath(Name));
}

llvm::Expected<Task> Project::makeTask(const std::string &Name,
                                       const CompilerCommand &Command,
                                       const std::string &Directory,
                                       bool IsLaunched) {
  llvm::Expected<Config> Settings = settingsFor(Name);
  if (!Settings)
    return Settings.takeError();
  CompilerCommand Extended = Command;
  if (llvm::Error Failure = addExtraArguments(Extended, *Settings, Directory))
    return Failure;
  llvm::Expected<Toolchain> Tools =
      IsLaunched ? Compilers.forLaunched(Command, Extended, Directory)
                 : Compilers.forListed(Extended, Directory);
  if (!Tools)
    return Tools.takeError();
  return Task{.Name = Name,
              .Job = {.File = absolutePath(Name),
                      .Directory = Directory,
                      .Flags = Tools->Flags,
                      .Compiler = Tools->Traits},
              .Settings = *Settings,
              .Real = Tools->Real,
              .MoreIncludeFolders = Tools->MoreIncludeFolders};
}

llvm::Expected<Task> Project::taskForLaunch(const std::string &Name,
                                            const CompilerCommand &Command) {
  return makeTask(Name, Command, currentDirectory(), /*IsLaunched=*/true);
}

llvm::Error Project::addTask(FilePlan &Plan, const std::string &Name,
                             llvm::Expected<CompilerCommand> Command,
                             const std::string &Directory) {
  if (!Command)
    return Command.takeError();
  if (!Command->readsAsC(Name, Command->language()))
    return llvm::Error::success();
  llvm::Expected<Task> Next =
      makeTask(Name, *Command, Directory, /*IsLaunched=*/false);
  if (!Next)
    return Next.takeError();
  if (llvm::none_of(Plan.Tasks, [&](const Task &Known) {
        return Known.Job.Flags == Next->Job.Flags &&
               Known.Job.Compiler == Next->Job.Compiler &&
               Known.Real == Next->Real && Known.Job.Directory == Directory;
      }))
    Plan.Tasks.push_back(std::move(*Next));
  return llvm::Error::success();
}

llvm::Expected<Project::FilePlan> Project::plan(const std::string &Name) {
  std::string File = absolutePath(Name);
  llvm::Expected<const Database *> Listing = databaseFor(File);
  if (!Listing)
    return Listing.takeError();

  FilePlan Plan;
  std::vector<const DatabaseEntry *> Entries;
  if (*Listing)
    Entries = (*Listing)->entriesFor(File);
  if (*Listing && Entries.empty())
    if (const DatabaseEntry *Nearest = (*Listing)->nearestEntry(File)) {
      Entries = {Nearest};
      Plan.BorrowedFrom = Nearest->File;
    }
  for (const DatabaseEntry *Entry : Entries)
    if (llvm::Error Failure = addTask(
            Plan, Name, CompilerCommand::parse(Entry->Words, Entry->Directory),
            Entry->Directory))
      return Failure;
  if (!Entries.empty())
    return Plan;

  std::string Here = currentDirectory();
  auto Flags = Options.Flags.value_or(std::vector<std::string>());
  if (llvm::Error Failure =
          addTask(Plan, Name, CompilerCommand::parseFlags(Flags, Here), Here))
    return Failure;
  return Plan;
}

} // namespace loopcert
