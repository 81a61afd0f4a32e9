// Parses a C file with Clang and lowers its functions to Cminor. This header
// includes none of Clang's.

#ifndef LOOPCERT_LOWERING_FRONTEND_H
#define LOOPCERT_LOWERING_FRONTEND_H

#include "semantics/cminor/Cminor.h"
#include "semantics/cminor/Origin.h"

#include "llvm/Support/Error.h"

#include <deque>
#include <functional>
#include <map>
#include <set>

namespace loopcert {

struct CompileJob {
  /// Absolute.
  std::string File;
  /// What relative paths in Flags start from.
  std::string Directory;
  /// For Clang's driver, without the program, the input and any output.
  std::vector<std::string> Flags;
  /// Text to read in place of what is on disk, by absolute path.
  std::map<std::string, std::string> Overlay;
};

struct LoweringOptions {
  /// The result need hold only for these flags: nothing is Configured, and
  /// there are no Barriers.
  bool SingleConfig = false;
  /// Signed overflow wraps and no access has a Tag, as under CompCert.
  bool CompCert = false;
  /// Whether to lower the functions of a file other than the main one.
  std::function<bool(const std::string &Path)> WantsHeader;
  /// Which functions to lower, by name. If unset, those with a loop.
  std::function<bool(const std::string &Name)> WantsFunction;
  /// Also fill Unit::Declarations.
  bool DescribeDeclarations = false;
  bool ColorDiagnostics = false;
};

/// Ends an #if that holds a rewrite, with the code as written under its #else.
inline constexpr llvm::StringLiteral GuardComment = "/* loopcert */";

/// A loop as written in a file. A loop in a macro's definition has an entry at
/// each use; `do ... while (0)` from a macro has none.
struct WrittenLoop {
  /// The From of its Loop node and of its outer Seq. Never null.
  const Origin *Where = nullptr;
  /// Why it was not lowered; empty if it was.
  std::string Unsupported;
};

struct LoweredFunction {
  /// Body is null if the function could not be lowered at all.
  Function Code;
  /// The whole definition.
  const Origin *Where = nullptr;
  /// In source order.
  std::vector<WrittenLoop> Loops;
  /// Its type, storage class and attributes, and its static objects with their
  /// initializers, in a canonical spelling.
  std::string Signature;
  /// The offsets at which Clang gives each -Wall -Wextra warning in it, by flag
  /// name.
  std::map<std::string, std::vector<unsigned>> Warnings;
  /// Beyond the rules of C, what its lowering takes for granted.
  std::set<std::string> Assumes;
  /// It uses a struct that another build may lay out otherwise, so new text
  /// must not spell a size or an offset in bytes.
  bool LayoutsVary = false;
};

/// What the printer must know of the language.
struct Dialect {
  /// Declarations may follow statements and start a `for`.
  bool C99 = true;
  bool HasStaticAssert = false;
  bool SignedOverflowWraps = false;
  bool StrictAliasing = true;
  /// An unsigned type as wide as a pointer that needs no new #include.
  std::string AddressType;
  /// Every identifier and macro name in the unit, which a new name must avoid.
  std::function<bool(llvm::StringRef)> IsTaken;
  /// A static object or function of the main file: a compiler warns if nothing
  /// uses it.
  std::function<bool(llvm::StringRef)> IsStatic;
  /// The enumerator with this value in the enumeration that has \p Name, if
  /// that counts up by one; otherwise empty.
  std::function<std::string(llvm::StringRef Name, int64_t Value)>
      EnumeratorBeside;
};

/// Owns all that its functions point to. Clang's AST is gone by now.
struct Unit {
  std::string Triple;
  Dialect Language;
  /// The main file, then each wanted header.
  std::deque<SourceFile> Files;
  std::vector<LoweredFunction> Functions;
  /// The SHA-256 of every file that was read, by absolute path, and whether it
  /// is a system header.
  struct Dependency {
    std::string Sha256;
    bool System = false;
  };
  std::map<std::string, Dependency> Dependencies;
  /// Each file-scope object, function and type that the user's files declare,
  /// by name, in a canonical spelling that holds its layout and initializer.
  /// That starts with "declared " if it defines neither storage nor code.
  std::map<std::string, std::string> Declarations;
  std::deque<Origin> Origins;
};

/// The file does not compile. message() is Clang's diagnostics as it prints
/// them.
class CompileError : public llvm::ErrorInfo<CompileError> {
public:
  struct Place {
    std::string File;
    unsigned Offset = 0, Line = 0, Column = 0;
    std::string Message;
  };
  static char ID;
  std::string Rendered;
  std::vector<Place> Errors;
  void log(llvm::raw_ostream &OS) const override;
  std::error_code convertToErrorCode() const override;
};

/// Writes no file and loads no plugin, whatever the flags say. Safe to call
/// from several threads.
llvm::Expected<std::unique_ptr<Unit>> lowerFile(const CompileJob &Job,
                                                const LoweringOptions &Options);

} // namespace loopcert

#endif
