#include "tool/certificate/Sources.h"

#include "tool/engine/Edits.h"
#include "tool/support/Errors.h"
#include "tool/support/Files.h"

#include "llvm/Support/FileSystem.h"

namespace loopcert {

llvm::Expected<Certificate> loadCertificate(const std::string &Path) {
  llvm::Expected<std::string> Json = readFile(Path);
  if (!Json)
    return Json.takeError();
  llvm::Expected<Certificate> Cert = parseCertificate(*Json);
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

llvm::Expected<std::string>
recoverOldText(const CertifiedFile &File, const CertificateLocation &Location) {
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
