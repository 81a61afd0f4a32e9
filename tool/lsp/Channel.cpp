#include "tool/lsp/Channel.h"

#include "tool/support/Files.h"

#include <poll.h>
#include <unistd.h>

namespace loopcert::lsp {
namespace {

using llvm::StringRef;

constexpr StringRef LengthField = "Content-Length:";
constexpr size_t LongestMessage = size_t{256} << 20;

struct Frame {
  size_t Begin, Length;
};

/// The first message in \p Bytes whose header is complete and well formed.
std::optional<Frame> findFrame(StringRef Bytes) {
  for (size_t At = 0;
       (At = Bytes.find_insensitive(LengthField, At)) != StringRef::npos;) {
    At += LengthField.size();
    size_t End = std::min(Bytes.find("\n\r\n", At), Bytes.find("\n\n", At));
    if (End == StringRef::npos)
      break;
    size_t Length = 0;
    StringRef Value = Bytes.substr(At).split('\n').first.trim();
    if (!Value.getAsInteger(10, Length) && Length <= LongestMessage)
      return Frame{Bytes.find('\n', End + 1) + 1, Length};
  }
  return std::nullopt;
}

} // namespace

std::optional<std::string> Channel::receive() {
  while (!Broken) {
    std::optional<Frame> Next = findFrame(Buffer);
    size_t End = Next ? Next->Begin + Next->Length : Buffer.size() + 1;
    while (Buffer.size() < End)
      if (!readSome(STDIN_FILENO, Buffer))
        return std::nullopt;
    if (Next) {
      std::string Body = Buffer.substr(Next->Begin, Next->Length);
      Buffer.erase(0, End);
      return Body;
    }
  }
  return std::nullopt;
}

bool Channel::hasInput() const {
  pollfd Input{.fd = STDIN_FILENO, .events = POLLIN};
  return findFrame(Buffer) || poll(&Input, 1, 0) > 0;
}

void Channel::send(llvm::json::Object Message) {
  Message["jsonrpc"] = "2.0";
  std::string Body;
  llvm::raw_string_ostream(Body) << llvm::json::Value(std::move(Message));
  Broken |= !writeAll(STDOUT_FILENO, LengthField.str() + " " +
                                         std::to_string(Body.size()) +
                                         "\r\n\r\n" + Body);
}

} // namespace loopcert::lsp
