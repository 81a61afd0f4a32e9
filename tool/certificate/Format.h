// A certificate as a value, and its JSON form. docs/certificate.md describes
// the fields.

#ifndef LOOPCERT_TOOL_CERTIFICATE_FORMAT_H
#define LOOPCERT_TOOL_CERTIFICATE_FORMAT_H

#include "tool/engine/Engine.h"

namespace loopcert {

/// The latest. A certificate of no preprocessed text has schema 1.
inline constexpr unsigned CertificateSchema = 2;

/// Goes up when a release lowers some function to other Cminor.
inline constexpr unsigned LoweringRevision = 2;

/// One file as one translation unit reads it. Paths are relative to the folder
/// of the certificate.
struct CertifiedFile {
  struct Dependency {
    std::string Path, Sha256;
    bool System = false;
  };

  std::string Path, Sha256Before, Sha256After;
  std::vector<std::string> Flags;
  std::string Target;
  std::vector<LoopReport> Loops;
  /// The file that is compiled, and what relative paths in Flags start from.
  std::string Unit, Directory;
  Profile Goal = Profile::Portable;
  bool SingleConfig = false;
  std::vector<FunctionRewrite> Rewrites;
  std::vector<Dependency> Dependencies;
  /// As in CompileJob. Without the first, Flags tell the family.
  std::optional<Downstream> Compiler;
  bool Tolerant = false;
  /// The LoweringRevision that the fingerprints were made with, if known.
  std::optional<unsigned> Lowering;
  /// The SHA-256 of the preprocessed text that the offsets count in, if any,
  /// and what its line markers call this file.
  std::string Preprocessed, Marker;
  std::string Seal;
};

struct PackedText {
  std::string Sha256;
  unsigned Size = 0;
  /// zlib's format, in base 64.
  std::string Zlib;
};

struct Certificate {
  std::vector<CertifiedFile> Files;
  std::vector<PackedText> Preprocessed;
};

std::string toJson(const Certificate &Cert);
/// Takes untrusted input, and checks only its form.
llvm::Expected<Certificate> parseCertificate(llvm::StringRef Json);

/// A hash of all the other fields of \p File. Anyone can compute it, so it
/// shows only that the entry is as it was written, and no proof rests on it.
std::string sealOf(CertifiedFile File);

} // namespace loopcert

#endif
