// Finds the macros in types, array lengths and layouts that the author may
// edit, and writes down what each is today.

#include "lowering/OriginBuilder.h"
#include "lowering/Traversal.h"

#include "llvm/ADT/StringExtras.h"

using llvm::dyn_cast;
using llvm::isa;
using llvm::StringRef;

namespace loopcert::lowering {

/// Adds the Pins of the macros that name the types in \p S, or of its objects.
void OriginBuilder::pinTypesIn(const clang::Stmt *S, Origin &Out) const {
  const auto *Size = dyn_cast<clang::UnaryExprOrTypeTraitExpr>(S);
  if (Size && Size->isArgumentType())
    pinDeclaredType(Size->getArgumentTypeInfo(), /*IsRow=*/false, Out);
  else if (const clang::DeclaratorDecl *D = declaratorIn(S))
    pinDeclaredType(D->getTypeSourceInfo(), /*IsRow=*/false, Out);
  for (const clang::Stmt *Part : S->children())
    if (Part)
      pinTypesIn(Part, Out);
}

/// For a `sizeof`, whose own text may name a loop's counter.
std::optional<Pin> OriginBuilder::pinOfTypes(const clang::Expr *E) const {
  Origin Types;
  if (isa<clang::UnaryExprOrTypeTraitExpr>(E))
    pinTypesIn(E, Types);
  std::set<std::string> Conditions;
  for (const Pin &Next : Types.Pins)
    if (Next.What != Pin::Kind::Length)
      Conditions.insert(Next.Condition);
  if (Conditions.empty())
    return std::nullopt;
  return Pin{.Condition = llvm::join(Conditions, " && ")};
}

void OriginBuilder::pinSize(const clang::DeclaratorDecl *D,
                            Origin &Loop) const {
  if (D->getType()->isPointerType())
    return;
  Origin Found;
  pinDeclaredType(D->getTypeSourceInfo(), /*IsRow=*/true, Found);
  for (Pin &Next : Found.Pins)
    Loop.Pins.emplace_back(std::move(Next)).What = Pin::Kind::Choice;
}

/// Computed once, although each loop around \p Loop asks again.
const std::vector<Pin> &OriginBuilder::choicesOf(const clang::Stmt *Loop) {
  if (auto Known = Choices.find(Loop); Known != Choices.end())
    return Known->second;
  Origin Found;
  pinChoices(Loop, Found);
  return Choices[Loop] = std::move(Found.Pins);
}

void OriginBuilder::pinChoices(const clang::Stmt *S, Origin &Loop) {
  if (const auto *Choice = dyn_cast<clang::ChooseExpr>(S))
    pinAll(Choice->getCond(), Pin::Kind::Choice, Loop);
  // `&a + 1` is the end of the array.
  const auto *Address = dyn_cast<clang::UnaryOperator>(S);
  if (Address && Address->getOpcode() == clang::UO_AddrOf &&
      Address->getSubExpr()->getType()->isConstantArrayType())
    if (const auto *D = declaratorIn(Address->getSubExpr()->IgnoreParens()))
      pinSize(D, Loop);
  // Where a struct is also seen as bytes, it matters where its members lie.
  if (const auto *Member =
          llvm::dyn_cast_or_null<clang::FieldDecl>(declaratorIn(S));
      Member && Facts.Reinterpreted.contains(Member->getParent()))
    for (const clang::FieldDecl *Earlier : Member->getParent()->fields())
      if (Earlier->getFieldIndex() < Member->getFieldIndex())
        pinSize(Earlier, Loop);
  for (const clang::Stmt *Part : S->children())
    if (llvm::isa_and_nonnull<clang::ForStmt, clang::WhileStmt, clang::DoStmt>(
            Part))
      llvm::append_range(Loop.Pins, choicesOf(Part));
    else if (Part)
      pinChoices(Part, Loop);
}

/// \p IsRow: an array here is an element of another, or is pointed to.
void OriginBuilder::pinDeclaredType(const clang::TypeSourceInfo *Written,
                                    bool IsRow, Origin &Out) const {
  for (clang::TypeLoc Part = Written ? Written->getTypeLoc() : clang::TypeLoc();
       Part; Part = Part.getNextTypeLoc()) {
    if (auto Array = Part.getAs<clang::ConstantArrayTypeLoc>(); Array && IsRow)
      pinAll(Array.getSizeExpr(), Pin::Kind::Length, Out);
    IsRow |= Part.getAs<clang::ArrayTypeLoc>() ||
             Part.getAs<clang::PointerTypeLoc>();
    if (auto Alias = Part.getAs<clang::TypedefTypeLoc>();
        Alias && Alias.getType()->isArrayType())
      pinDeclaredType(Alias.getTypedefNameDecl()->getTypeSourceInfo(), IsRow,
                      Out);
    if (Part.getNextTypeLoc() || !Part.getType()->isArithmeticType())
      continue;
    std::string Macro = macroFor(Part.getSourceRange()).str();
    // As in `unsigned WORD`.
    if (SourceLocation Last = Part.getEndLoc();
        Macro.empty() && Part.getAs<clang::BuiltinTypeLoc>()) {
      StringRef Word = macroFor({Last, Last});
      if (!Word.empty())
        Out.Pins.push_back({.What = Pin::Kind::IntegerType,
                            .Condition = "sizeof(" + Word.str() +
                                         ") == sizeof(" +
                                         Part.getType().getAsString() + ")"});
    }
    if (Macro.empty())
      continue;
    Out.Pins.push_back(
        {.What = Part.getType()->isIntegerType() ? Pin::Kind::IntegerType
                                                 : Pin::Kind::FloatType,
         .Condition = Shared.Context.getLangOpts().C11
                          ? "_Generic((" + Macro + ")0, " +
                                Part.getType().getAsString() +
                                ": 1, default: 0)"
                          : "sizeof(" + Macro + ") == sizeof(" +
                                Part.getType().getAsString() + ")"});
  }
}

} // namespace loopcert::lowering
