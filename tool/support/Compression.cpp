#include "tool/support/Compression.h"

#include "tool/support/Errors.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Compression.h"

namespace loopcert {

namespace zlib = llvm::compression::zlib;

std::string compress(llvm::StringRef Text) {
  llvm::SmallVector<uint8_t> Bytes;
  // A build waits for this.
  zlib::compress(llvm::arrayRefFromStringRef(Text), Bytes,
                 zlib::BestSpeedCompression);
  return llvm::toStringRef(Bytes).str();
}

llvm::Expected<std::string> decompress(llvm::StringRef Bytes, size_t Size) {
  constexpr size_t BestRatio = 1032;
  if (Size / BestRatio > Bytes.size())
    return failure("the compressed text cannot be that long");
  llvm::SmallVector<uint8_t> Text;
  if (llvm::Error Failure =
          zlib::decompress(llvm::arrayRefFromStringRef(Bytes), Text, Size))
    return Failure;
  return llvm::toStringRef(Text).str();
}

} // namespace loopcert
