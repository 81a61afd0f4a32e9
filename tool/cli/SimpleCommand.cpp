#include "tool/cli/SimpleCommand.h"

#include "tool/support/Errors.h"

namespace loopcert {

int badInput(llvm::Error Failure) {
  reportError(std::move(Failure));
  return BadInputStatus;
}

std::optional<int>
SimpleCommand::parse(const std::vector<std::string> &Arguments) {
  for (auto It = Arguments.begin(); It != Arguments.end(); ++It) {
    llvm::StringRef Word = *It;
    if (Word == "--help" || Word == "-h") {
      llvm::outs() << Help;
      return 0;
    }
    if (Word == "--") {
      llvm::append_range(TakesFlags ? Flags : Operands,
                         llvm::make_range(It + 1, Arguments.end()));
      break;
    }
    if (!Word.starts_with("-")) {
      Operands.push_back(*It);
      continue;
    }
    auto [Name, Value] = Word.split('=');
    auto Option = Options.find(Name.str());
    if (Option == Options.end())
      return badInput(unknownName(
          "option", Name,
          llvm::to_vector_of<std::string>(llvm::make_first_range(Options))));
    if (Name == Word && It + 1 != Arguments.end())
      Value = *++It;
    if (Value.empty())
      return badInput(failure("'" + Name + "' needs a value"));
    Option->second = Value;
  }
  if (Operands.size() != OperandCount)
    return badInput(failure(Help.split('\n').first));
  return std::nullopt;
}

} // namespace loopcert
