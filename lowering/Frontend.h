// Parses a C file with Clang and lowers its functions to Cminor. This header
// includes none of Clang's.

#ifndef LOOPCERT_LOWERING_FRONTEND_H
#define LOOPCERT_LOWERING_FRONTEND_H

#include "lowering/Downstream.h"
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
  Downstream Compiler;
  /// The text of File is what that compiler's preprocessor made of it.
  bool Preprocessed = false;
  /// That compiler accepts the file, so what Clang cannot parse costs only the
  /// functions that depend on it.
  bool Tolerant = false;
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
  /// With SingleConfig: take the branch that Clang takes of an #if that tests
  /// the compiler. Otherwise what depends on it is not lowered.
  bool FollowsClang = false;
  /// Also fill LoweredFunction::Facts. The job must be Preprocessed.
  bool CollectFacts = false;
  bool ColorDiagnostics = false;
};

/// Something that Clang says of a type or a constant.
struct Fact {
  struct Insertion {
    unsigned Offset;
    std::string Text;
    auto operator<=>(const Insertion &) const = default;
  };
  /// For the user.
  std::string Statement;
  /// With these in it, the text compiles only where the fact holds.
  std::vector<Insertion> Insertions;
};

/// A declaration that compiles only where the constant \p Condition holds.
std::string assertionOf(const std::string &Condition);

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
  /// Body is null if the function could not be lowered at all. Signature then
  /// covers its every token.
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
  /// Why Code is missing, or too coarse to judge an edit that no pass of ours
  /// would make; otherwise empty.
  std::string Incomparable;
  std::vector<Fact> Facts;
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
  /// `size_t`, if new code may call `memset` and `memmove`; otherwise empty.
  std::string SizeType;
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
  /// Each file-scope object, function and type that the user's files declare or
  /// use, by name, in a canonical spelling that holds its layout and
  /// initializer. That starts with "declared " if it defines neither storage
  /// nor code.
  std::map<std::string, std::string> Declarations;
  std::deque<Origin> Origins;
  /// What a Tolerant job let pass.
  std::vector<CompileError::Place> Errors;
  /// A flag or a pragma that is not modelled keeps every loop as written.
  std::string HandsOff;
  /// An #if in the user's files may go another way under the real compiler.
  bool TestsCompiler = false;
};

/// Writes no file and loads no plugin, whatever the flags say. Safe to call
/// from several threads.
llvm::Expected<std::unique_ptr<Unit>> lowerFile(const CompileJob &Job,
                                                const LoweringOptions &Options);

} // namespace loopcert

#endif
