#include "tool/support/Errors.h"

namespace loopcert {

llvm::Error failure(const llvm::Twine &Message) {
  return llvm::createStringError(llvm::inconvertibleErrorCode(), Message);
}

llvm::Error unknownName(llvm::StringRef Kind, llvm::StringRef Name,
                        llvm::ArrayRef<std::string> Known) {
  std::string Hint;
  size_t Best = std::max<size_t>(3, Name.size() / 3 + 1);
  for (llvm::StringRef Candidate : Known) {
    size_t Distance = Name.edit_distance_insensitive(Candidate);
    if (Name.size() > 3 && Candidate.contains_insensitive(Name))
      Distance = std::min<size_t>(Distance, 2);
    if (Distance < std::min(Best, Name.size())) {
      Best = Distance;
      Hint = "; did you mean '" + Candidate.str() + "'?";
    }
  }
  return failure("unknown " + Kind + " '" + Name + "'" + Hint);
}

std::string errorLine(const llvm::Twine &Message) {
  return ("loopcert: error: " + Message + "\n").str();
}

void reportError(llvm::Error Failure) {
  llvm::errs() << errorLine(llvm::toString(std::move(Failure)));
}

} // namespace loopcert
