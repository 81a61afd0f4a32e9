// What an expression is sure to hold, whenever its function evaluates it.

#ifndef LOOPCERT_LOWERING_FIXEDVALUES_H
#define LOOPCERT_LOWERING_FIXEDVALUES_H

#include "lowering/UnitContext.h"

namespace loopcert::lowering {

struct FixedValue {
  std::optional<int64_t> Constant;
  /// As in Argument::Blocks.
  std::string Block;
  auto operator<=>(const FixedValue &) const = default;
};

class FixedValues {
public:
  FixedValues(UnitContext &Shared, const clang::FunctionDecl &Definition);

  /// The calls that the function makes by name.
  const std::set<const clang::CallExpr *> &calls() const { return Calls; }
  /// \p Parameters is what the function was given; it may be empty.
  FixedValue of(const clang::Expr *E, llvm::ArrayRef<FixedValue> Parameters,
                unsigned Depth = 0) const;

private:
  FixedValue ofVariable(const clang::VarDecl &Var,
                        llvm::ArrayRef<FixedValue> Parameters,
                        unsigned Depth) const;
  std::optional<int64_t> constantOf(const clang::Expr *E,
                                    llvm::ArrayRef<FixedValue> Parameters,
                                    unsigned Depth) const;
  std::string blockOfPointer(const clang::Expr *E,
                             llvm::ArrayRef<FixedValue> Parameters,
                             unsigned Depth) const;
  std::string blockOfPlace(const clang::Expr *E,
                           llvm::ArrayRef<FixedValue> Parameters,
                           unsigned Depth) const;

  UnitContext &Shared;
  std::set<const clang::CallExpr *> Calls;
  /// For each local, its uses other than reads: the value of an assignment, or
  /// null for any other.
  std::map<const clang::VarDecl *, std::vector<const clang::Expr *>> Changes;
};

} // namespace loopcert::lowering

#endif
