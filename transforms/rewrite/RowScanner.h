// Designs the loops that test the rows of tables such as `double **a`.

#ifndef LOOPCERT_TRANSFORMS_REWRITE_ROWSCANNER_H
#define LOOPCERT_TRANSFORMS_REWRITE_ROWSCANNER_H

#include "transforms/rewrite/TestBuilder.h"

namespace loopcert::transforms {

class RowScanner {
public:
  RowScanner(const PassContext &Ctx, TestBuilder &Test)
      : Ctx(Ctx), Test(Test) {}

  /// Like extentsOf, with nests::rowsOf as the base of rows. If some rows
  /// cannot be scanned, each keeps its own Load.
  std::vector<Extent> survey(llvm::ArrayRef<NestAccess> Accesses);
  bool scans(const Extent &Bytes) const;
  /// \p A and \p B are from survey(); the scan covers at least one of them.
  llvm::Error separate(const Extent &A, const Extent &B);
  /// Fails unless the scan can be quicker than the nest. The test then leaves
  /// out the sizes for which it is not.
  llvm::Expected<RowScan> finish(llvm::ArrayRef<NestAccess> Accesses);

private:
  /// The entries that Load reads while Counter runs from First to Last.
  struct Rows {
    ExprRef Base, Load;
    VarId Counter = 0;
    Polynomial First, Last;
    /// The offset of an entry is Origin + Step * Counter.
    Polynomial Origin;
    Number Step;
    /// The body of the loop over them.
    std::vector<StmtRef> Tests;

    Polynomial count() const { return Last - First + 1; }
    /// Takes in \p Other, if that is these rows but for a few at the ends.
    bool absorb(const Rows &Other);
  };
  std::optional<Rows> rowsOf(const NestAccess &Cell) const;
  void requireLoopsToRun(const NestAccess &Cell);
  ExprRef variable(const std::string &Hint, Type Ty);
  ExprRef counterOf(const Rows &Part, bool IsInner);
  StmtRef loopOver(const Rows &Part, const ExprRef &Counter,
                   const ExprRef &First, std::vector<StmtRef> Body);
  llvm::Expected<StmtRef> compare(const Extent &A, const Extent &B);

  const PassContext &Ctx;
  TestBuilder &Test;
  std::vector<Rows> All;
  std::map<std::pair<std::string, std::string>, ExprRef> Variables;
  /// How often the nest's deepest statement runs, and how many pairs of ranges
  /// the scan compares; then the depths of their loops.
  Polynomial Work, Comparisons;
  size_t NestDepth = 0, ScanDepth = 0;
};

} // namespace loopcert::transforms

#endif
