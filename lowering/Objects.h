// The objects that outlive a call: globals, functions and literals.

#ifndef LOOPCERT_LOWERING_OBJECTS_H
#define LOOPCERT_LOWERING_OBJECTS_H

#include "lowering/Configuration.h"
#include "lowering/Symbols.h"
#include "lowering/Types.h"

#include "clang/AST/Expr.h"

namespace loopcert::lowering {

class ObjectTable {
public:
  ObjectTable(const clang::ASTContext &Context, const TypeMap &Types,
              Configuration &Config)
      : Context(Context), Types(Types), Config(Config), Linker(Context) {}

  /// A function, or a variable with static storage that is called \p Name.
  ObjectRef global(const clang::ValueDecl *D, std::string Name);
  /// Of the objects that global() has made.
  auto declarations() const { return llvm::make_first_range(Globals); }
  Object &objectOf(const clang::Decl *D) { return *Globals.lookup(D); }
  /// Null if no lowered code names \p D.
  const Object *find(const clang::Decl *D) const {
    return Globals.lookup(D).get();
  }
  /// The literal, padded or cut to \p Size bytes.
  ObjectRef string(const clang::StringLiteral *Literal, uint64_t Size);
  ObjectRef zeros(uint64_t Size);
  /// What the address of a label points to.
  ObjectRef label(const std::string &Name);

  /// The initializer of a global number that can never have another value.
  const clang::Expr *constantValue(const clang::VarDecl *D) const;
  /// The bits of \p E, if Clang can fold it to an integer or a float.
  std::optional<llvm::APInt> evaluate(const clang::Expr *E) const;
  const Symbols &symbols() const { return Linker; }

  /// As in Object::Aliased.
  bool isAliased(const clang::ValueDecl *D) const;

private:
  ObjectRef intern(Object New);
  void describeVariable(const clang::VarDecl *D, Object &Result) const;
  bool encode(const clang::Expr *Init, llvm::MutableArrayRef<char> Out) const;
  void encode(const llvm::APInt &Bits, llvm::MutableArrayRef<char> Out) const;

  const clang::ASTContext &Context;
  const TypeMap &Types;
  Configuration &Config;
  Symbols Linker;
  llvm::DenseMap<const clang::Decl *, std::shared_ptr<Object>> Globals;
  llvm::StringMap<ObjectRef> Literals;
};

/// Calls \p Visit with each member or element that \p List gives a value, and
/// its offset in bits. The field is null for an element.
void forEachInitializer(
    const clang::ASTContext &Context, const clang::InitListExpr *List,
    llvm::function_ref<void(const clang::Expr *Init,
                            const clang::FieldDecl *Field, uint64_t Offset)>
        Visit);

/// \p Init without parentheses, and without braces around a single value.
const clang::Expr *withoutBraces(const clang::Expr *Init);

} // namespace loopcert::lowering

#endif
