#include "tool/certificate/Sources.h"

#include "tool/certificate/Embedded.h"
#include "tool/engine/Edits.h"
#include "tool/support/Compression.h"
#include "tool/support/Errors.h"
#include "tool/support/Files.h"

#include "llvm/Support/Base64.h"
#include "llvm/Support/FileSystem.h"

namespace loopcert {

llvm::Expected<Certificate> loadCertificate(const std::string &Path) {
  llvm::Expected<std::string> Bytes = readFile(Path);
  if (!Bytes)
    return Bytes.takeError();
  llvm::Expected<llvm::StringRef> Json = certificateIn(*Bytes);
  llvm::Expected<Certificate> Cert =
      Json ? parseCertificate(*Json) : Json.takeError();
  if (!Cert)
    return failure("cannot read the certificate '" + Path +
                   "': " + llvm::toString(Cert.takeError()));
  return Cert;
}

llvm::Expected<std::string> readRegularFile(const std::string &Path) {
  if (llvm::sys::fs::exists(Path) && !llvm::sys::fs::is_regular_file(Path))
    return failure("'" + Path + "' is not a regular file");
  return readFile(Path);
}

PackedText pack(llvm::StringRef Text) {
  return {sha256Of(Text), unsigned(Text.size()),
          llvm::encodeBase64(compress(Text))};
}

static llvm::Expected<std::string> unpack(const Certificate &Cert,
                                          const std::string &Hash) {
  auto Packed = std::ranges::find(Cert.Preprocessed, Hash, &PackedText::Sha256);
  if (Packed == Cert.Preprocessed.end())
    return failure("the certificate lacks its preprocessed text");
  std::vector<char> Bytes;
  std::string Text;
  if (llvm::errorToBool(llvm::decodeBase64(Packed->Zlib, Bytes)) ||
      llvm::errorToBool(decompress({Bytes.data(), Bytes.size()}, Packed->Size)
                            .moveInto(Text)) ||
      sha256Of(Text) != Hash)
    return failure("the certificate's preprocessed text is damaged");
  return Text;
}

llvm::Expected<std::string>
recoverOldText(const Certificate &Cert, const CertifiedFile &File,
               const CertificateLocation &Location) {
  // Where there is no loop, the text is left out.
  if (!File.Preprocessed.empty())
    return File.Loops.empty() && File.Rewrites.empty()
               ? std::string()
               : unpack(Cert, File.Preprocessed);
  llvm::Expected<std::string> OnDisk =
      readRegularFile(Location.absolute(File.Path));
  if (!OnDisk)
    return OnDisk;
  std::string Hash = sha256Of(*OnDisk);
  if (Hash == File.Sha256Before)
    return OnDisk;
  if (Hash != File.Sha256After)
    return failure("the file has changed: it is neither the old nor the new "
                   "text of the certificate");
  llvm::Expected<std::string> Old =
      applyEdits(*OnDisk, invertEdits(editsOf(File.Rewrites)));
  if (Old && sha256Of(*Old) != File.Sha256Before)
    return failure("undoing the edits does not give the old text");
  return Old;
}

} // namespace loopcert
