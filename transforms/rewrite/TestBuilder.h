// Designs the run-time test of a proposal: bounds on its inputs, and gaps
// between ranges of addresses.

#ifndef LOOPCERT_TRANSFORMS_REWRITE_TESTBUILDER_H
#define LOOPCERT_TRANSFORMS_REWRITE_TESTBUILDER_H

#include "transforms/analysis/NestAccesses.h"
#include "transforms/framework/Pass.h"

namespace loopcert::transforms {

/// The bytes that a nest reaches from one base: from Begin up to End.
struct Extent {
  ExprRef Base;
  bool IsWritten = false;
  std::optional<Polynomial> Begin, End;

  /// Makes it cover the bytes of \p Other too.
  void include(const Extent &Other);
};

/// One for each base.
std::vector<Extent> extentsOf(llvm::ArrayRef<NestAccess> Accesses);
/// Whether \p P is not negative where each variable is at least one.
bool looksNonNegative(const Polynomial &P);
/// \p Sum, if given, plus \p P, in the type \p Ty.
ExprRef spell(const Polynomial &P, Type Ty, const PassContext &Ctx,
              ExprRef Sum = nullptr);
/// The signed type that is as wide as a pointer.
Type indexType(const Function &F);

/// The value of a definition that may go wrong: \p Value where \p Guards and
/// the tests of the earlier steps hold, and otherwise 0.
ExprRef whereReached(const ExprRef &Value, std::vector<ExprRef> Guards,
                     const PassContext &Ctx);

/// A value: to try a change, make it on a copy.
class TestBuilder {
public:
  /// \p Fixed are the variables that a test may read.
  TestBuilder(const PassContext &Ctx, std::set<VarId> Fixed);

  bool isFixed(const Polynomial &P) const;
  /// Keeps the variables of \p P so small that it has at most \p Bits beside
  /// its sign. False if that would take a test of one that is not fixed.
  bool limit(const Polynomial &P, unsigned Bits);
  /// Keeps each product of \p P positive, and well within \p Bits.
  void keepSmall(const Polynomial &P, unsigned Bits);
  /// How many bits \p P may have by now.
  unsigned bitsOf(const Polynomial &P) const;
  void requireAtLeast(VarId Var, int64_t Least, bool ComesFirst = false);
  /// Whether \p Var has a bound from this builder.
  bool bounds(VarId Var) const { return Limited.contains(Var); }
  /// False unless \p P is linear and fixed, and can be true.
  bool requireNonNegative(const Polynomial &P);
  void require(const ExprRef &Condition);
  /// A new input of the nest.
  VarId define(const std::string &Hint, const ExprRef &Value,
               const std::string &Declarator);
  void define(const Definition &Defined, bool IsFixed = true);
  /// Lets the steps know that \p Var holds its definition, which loads nothing.
  ExprRef reveal(VarId Var);
  /// Adds the gaps between the two.
  llvm::Error separate(const Extent &A, const Extent &B);
  /// The same gaps, for the caller to test. A base may also be a Load.
  llvm::Expected<std::vector<ExprRef>> gapsBetween(const Extent &A,
                                                   const Extent &B);
  /// Adds a conjunct that no step may rely on.
  void prefer(const ExprRef &Condition) { Others.Gaps.push_back(Condition); }

  RunTimeTest finish() const;
  Assumptions Assumes;

private:
  /// What the test asks of one variable.
  struct Range {
    std::optional<int64_t> Least;
    /// It must be below 2 to this power.
    unsigned Bits = 64;
    bool ComesFirst = false;
  };

  unsigned bitsOf(VarId Var) const;
  ExprRef compare(Op Kind, const ExprRef &A, const ExprRef &B) const;

  const PassContext *Ctx;
  std::set<VarId> Fixed;
  /// By earlier steps, and by this one.
  std::map<VarId, Range> Known, Limited;
  RunTimeTest Others;
};

/// Keeps the inputs of \p Nest so small that no subscript or counter wraps
/// around.
void keepFromWrapping(const StmtRef &Nest, TestBuilder &Test,
                      const PassContext &Ctx);

} // namespace loopcert::transforms

#endif
