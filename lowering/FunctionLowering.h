// Lowers one function. The members are spread over a file for each part of C.

#ifndef LOOPCERT_LOWERING_FUNCTIONLOWERING_H
#define LOOPCERT_LOWERING_FUNCTIONLOWERING_H

#include "lowering/Frontend.h"
#include "lowering/Hazards.h"
#include "lowering/OpenOrder.h"
#include "lowering/Regions.h"
#include "semantics/cminor/Build.h"

#include "clang/AST/Stmt.h"

namespace loopcert::lowering {

using llvm::dyn_cast;
using llvm::isa;
using Stmts = std::vector<StmtRef>;

/// As findLostLoops, for a function that is not taken as Clang reads it.
std::vector<SourceLocation>
lostLoops(const UnitContext &Shared, const clang::FunctionDecl &Definition,
          llvm::ArrayRef<const clang::Stmt *> Parsed);

/// \p Loops are those that get an entry.
LoweredFunction lowerFunction(UnitContext &Shared, HomeFile Home,
                              const clang::FunctionDecl &Definition,
                              llvm::ArrayRef<const clang::Stmt *> Loops);

/// What an lvalue designates: a variable, or memory at an address.
struct Place {
  struct BitRange {
    /// From Address, in the target's order of allocation.
    unsigned Offset, Width;
  };
  QualType Ty;
  std::optional<VarId> Var;
  ExprRef Address;
  unsigned Align = 1;
  /// It is reached through a union or a `may_alias` type.
  bool MayAlias = false;
  std::optional<BitRange> Bits;
  const Origin *From = nullptr;
  /// As in OpenOrder.
  llvm::StringRef Unordered = "";
  /// The start of its promise: the aggregates that it is reached through.
  std::string Path;
  /// One of these is what makes it MayAlias.
  bool Excused = false;
};

/// Effects are appended to a list of statements as they are met. An expression
/// that is returned is pure, and is to be evaluated after them.
class FunctionLowering {
public:
  FunctionLowering(UnitContext &Shared, HomeFile Home,
                   const clang::FunctionDecl &Definition, Survey &Facts,
                   const Origin &Whole, const Doubts &Found,
                   const Regions &Parallel);
  /// Sets Code, or Failure. To be discarded if it adds to Survey::InMemory.
  void run();

  Function Code;
  std::string Failure;
  std::set<std::string> Assumes;
  bool LayoutsVary = false;
  /// What the names mean in the text that `unknown` events stand for.
  std::string Unmodelled;
  llvm::DenseMap<const clang::Stmt *, Origin *> LoopOrigins;

private:
  /// Whether the value of an expression is wanted, or only its effects.
  enum class Want { Value, Effects };
  /// Whether an lvalue is accessed, so that it may not be one past the end.
  enum class Purpose { Access, Address };
  /// Counters that tell what the lowering of a piece of text met.
  struct Progress {
    size_t Effects, Names;
  };
  /// Something to do when a scope is left.
  struct ScopeEnd {
    const clang::Stmt *Declaration;
    StmtRef Action;
  };
  struct Scope {
    const clang::Stmt *Owner;
    std::vector<ScopeEnd> Ends;
    std::vector<std::string> ObjectNames;
  };
  /// Where `break` or `continue` goes: how many are open just inside it.
  struct Target {
    unsigned Blocks;
    size_t Scopes;
  };
  struct Arm {
    std::vector<const clang::SwitchCase *> Labels;
    std::vector<const clang::Stmt *> Body;
    const clang::Stmt *First = nullptr;
  };

  // FunctionLowering.cpp
  void emit(StmtRef S) { Out.push_back(std::move(S)); }
  Stmts collect(llvm::function_ref<void()> Lower);
  void fail(const std::string &Reason);
  VarId temporary(Type Ty);
  ExprRef save(ExprRef Value);
  ExprRef event(Type Result, std::string Name, std::vector<ExprRef> Args);
  void leaveUnordered(llvm::StringRef With);
  llvm::StringRef unorderedWith(const clang::Expr *E) const;
  Progress progress() const { return {Out.size(), Names}; }
  Origin *originOf(Origin::Kind What, const clang::Expr *E, Progress Before);
  static ExprRef withOrigin(const ExprRef &Value, Origin *From);
  void forbidCopy(std::string What) { CopyHazards.push_back(std::move(What)); }
  void dependOnConstant(const clang::Expr *E);

  // Statements.cpp
  StmtRef statement(const clang::Stmt *S);
  StmtRef substatement(const clang::Stmt *S);
  StmtRef sequence(Origin *From, llvm::function_ref<void()> Lower);
  StmtRef withPrefix(const clang::Stmt *S, Origin &From,
                     const StmtRef &Lowered);
  StmtRef asConstruct(const StmtRef &S, const Region &Governing);
  void lastConstruct(SourceLocation Next, StmtRef Barrier);
  void statementParts(const clang::Stmt *S, Origin &From);
  void expressionStatement(const clang::Expr *E);
  void compound(const clang::CompoundStmt *S, const Origin &From);
  void listItem(const clang::Stmt *S, unsigned &Cursor, bool TakesBarriers);
  void ifStatement(const clang::IfStmt *S);
  void loop(const clang::Stmt *S, Origin &From);
  StmtRef loopBody(const clang::Stmt *Body, unsigned BreakBlocks);
  void loopHeader(llvm::function_ref<void()> Lower);
  std::string whyFrozen(const clang::Stmt *Loop, const Origin &From) const;

  // Jumps.cpp
  void switchStatement(const clang::SwitchStmt *S, Origin &From);
  static std::vector<Arm> armsOf(const clang::Stmt *Body);
  static std::vector<const clang::SwitchCase *>
  nestedLabels(const clang::SwitchStmt *S, llvm::ArrayRef<Arm> Arms);
  Case caseOf(llvm::ArrayRef<const clang::SwitchCase *> Row, Type Operand);
  void leave(const std::optional<Target> &To);
  void jump(const clang::LabelDecl *Label);
  void returnStatement(const clang::ReturnStmt *S);
  void computedGoto(const clang::IndirectGotoStmt *S);
  void dispatchComputedGotos();
  ExprRef labelAddress(const clang::LabelDecl *Label);
  std::string labelName(const void *Label, llvm::StringRef Base);
  std::string labelName(const clang::LabelDecl *Label);

  // Declarations.cpp
  void parameters();
  void openScope(const clang::Stmt *Owner);
  void closeScope();
  void endScope(const Scope &Left, bool OnlyCleanups);
  std::string uniqueName(llvm::StringRef Base);
  VarId addVariable(const clang::VarDecl *D, Type Ty, const Origin *From);
  ExprRef addObject(llvm::StringRef Name, QualType T, std::string Declared);
  ExprRef addObject(const clang::VarDecl *D);
  void declaration(const clang::DeclStmt *S);
  void local(const clang::VarDecl *D, const clang::DeclStmt *S,
             const Origin *From);
  void initialize(const Place &Target, const clang::Expr *Init, bool Zeroed);
  void initializeParts(const Place &Target, const clang::InitListExpr *List,
                       bool Zeroed);
  void copyFrom(const Place &Target, ObjectRef Source);
  Place unnamedObject(const clang::Expr *Init, QualType T, bool IsTemporary);
  void evaluateSizes(QualType T);
  ExprRef ifUnchanging(const ExprRef &Value) const;
  ExprRef lengthOf(const clang::VariableArrayType *Array);
  std::vector<ExprRef>
  sizeFactors(QualType T, int64_t Sign = 1,
              llvm::ArrayRef<const clang::Expr *> Lengths = {});
  ExprRef sizeOf(QualType T, Type Result);

  // Extents.cpp
  std::optional<Shape> shapeOf(const clang::Expr *Base);
  ExprRef writtenLength(const clang::Expr *Size);
  static void hideLengths(Origin &From);

  // Places.cpp
  Place place(const clang::Expr *E, Purpose For = Purpose::Access);
  Place barePlace(const clang::Expr *E, Purpose For);
  Place memoryPlace(const clang::Expr *E, Purpose For);
  Place placeAt(ExprRef Address, QualType T) const;
  Place named(const clang::ValueDecl *D);
  Place part(const Place &Whole, QualType T, uint64_t BitOffset,
             const clang::FieldDecl *Field) const;
  Place element(const clang::ArraySubscriptExpr *E, Purpose For);
  ExprRef bounded(ExprRef Index, const clang::Expr *Array,
                  const clang::Expr *Length, Purpose For);
  ExprRef advance(ExprRef Pointer, ExprRef Count, QualType Element,
                  int64_t Sign = 1,
                  llvm::ArrayRef<const clang::Expr *> Lengths = {});
  void useLayout(QualType T);
  ExprRef addressOf(const clang::Expr *E);
  ExprRef decayed(const Place &P, QualType Pointer);
  std::string accessEvent(const Place &P, const char *Verb) const;
  Type storageOf(const Place &P);
  void descend(const Place &Whole, const clang::FieldDecl *Field,
               Place &Part) const;
  std::string promiseOf(const Place &P) const;
  Access accessTo(const Place &P) const;
  void describeEvent(const Place &P);
  ExprRef read(const Place &P);
  ExprRef asText(const ExprRef &Value, const Place &P, bool Editable);
  void write(const Place &P, ExprRef Value);
  ExprRef asStored(const Place &P, ExprRef Value) const;

  // Expressions.cpp
  ExprRef value(const clang::Expr *E) { return expression(E, Want::Value); }
  void effects(const clang::Expr *E);
  ExprRef condition(const clang::Expr *E);
  ExprRef expression(const clang::Expr *E, Want Wanted);
  ExprRef bareExpression(const clang::Expr *E, Want Wanted);
  const clang::Expr *seeThrough(const clang::Expr *E);
  ExprRef castExpression(const clang::CastExpr *E);
  ExprRef unary(const clang::UnaryOperator *E, Want Wanted);
  ExprRef binary(const clang::BinaryOperator *E, Want Wanted);
  ExprRef logical(const clang::BinaryOperator *E);
  ExprRef conditional(const clang::AbstractConditionalOperator *E, Want Wanted);
  ExprRef statementExpression(const clang::StmtExpr *E, Want Wanted);
  ExprRef memberOfValue(const clang::MemberExpr *E);
  ExprRef loaded(const clang::Expr *E);

  // Constants.cpp
  ExprRef constant(QualType T, const llvm::APInt &Bits);
  ExprRef zero(QualType T);
  ExprRef configured(const std::string &Name, QualType T,
                     const llvm::APInt &Bits);
  ExprRef opaqueConversion(const ExprRef &Value, QualType T);
  ExprRef inConfiguredType(const ExprRef &Value, QualType T);
  ExprRef setting(const std::string &Name, const std::string &Spelling,
                  QualType T, const llvm::APInt &Bits);
  ExprRef configuredMacro(const clang::Expr *E);
  void resolveMacrosIn(const clang::Stmt *Unevaluated);
  ExprRef position(const clang::Expr *E, std::string Name);
  ExprRef integerLiteral(const clang::IntegerLiteral *E);
  ExprRef constantGlobal(const clang::Expr *E);
  ExprRef folded(const clang::Expr *E);
  ExprRef sizeExpression(const clang::UnaryExprOrTypeTraitExpr *E);

  // Operators.cpp
  struct Operand {
    ExprRef Value;
    QualType Ty;
  };
  bool isFloatEvent(const clang::Expr *At, QualType T) const;
  std::optional<llvm::APInt> constantOf(const Expr &E) const;
  ExprRef fusable(const ExprRef &Term) const;
  ExprRef unmodelled(const clang::Expr *At, const std::string &Name,
                     QualType Result, llvm::ArrayRef<Operand> Operands);
  ExprRef convert(const clang::Expr *At, const Operand &From, QualType To);
  ExprRef isNonZero(const clang::Expr *At, const Operand &Of, QualType Result);
  ExprRef arithmetic(const clang::Expr *At, clang::BinaryOperatorKind Kind,
                     QualType Result, Operand Left, Operand Right);
  ExprRef pointerArithmetic(clang::BinaryOperatorKind Kind, QualType Result,
                            Operand Left, Operand Right);
  ExprRef negate(const clang::UnaryOperator *E);
  ExprRef compoundAssignment(const clang::CompoundAssignOperator *E,
                             Want Wanted);
  ExprRef increment(const clang::UnaryOperator *E, Want Wanted);
  ExprRef assign(const Place &Target, ExprRef Value, Want Wanted);
  ExprRef atomicUpdate(const Place &Target, const std::string &How,
                       std::vector<ExprRef> Args);
  void pinAddress(const clang::Expr *At, Place &Target, QualType Computed);

  // Calls.cpp
  void exposeLocals();
  ExprRef call(const clang::CallExpr *E, Want Wanted);
  ExprRef builtin(const clang::CallExpr *E, unsigned Id);
  bool isPureBuiltin(const clang::CallExpr *E, unsigned Id) const;
  ExprRef special(const clang::Expr *E);
  ExprRef argument(const clang::Expr *E);
  std::vector<Operand> operandsOf(const clang::Expr *E);
  ExprRef eventOver(const clang::Expr *E, std::string Name);
  void assembly(const clang::GCCAsmStmt *S);
  ExprRef unknown(const clang::Stmt *S, Type Result);
  void namedAddresses(const clang::Stmt *S, std::vector<ExprRef> &Args);

  UnitContext &Shared;
  clang::ASTContext &Context;
  TypeMap &Types;
  const clang::FunctionDecl &Definition;
  Survey &Facts;
  OriginBuilder Text;
  Hazards Marks;
  OpenOrder Open;
  const Regions &Parallel;

  Stmts Out;
  /// The variables that stand for configured integers, and their assignments.
  llvm::StringMap<VarId> Settings;
  Stmts Prologue;
  /// Subscripted arrays that are lowered in a way that holds for any length.
  llvm::DenseSet<const clang::Expr *> Shaped;
  /// The values of __LINE__ and its kin that were computed with, in order.
  std::vector<uint64_t> Positions;
  /// The constructs that have become Barriers.
  llvm::DenseSet<SourceLocation> Placed;
  size_t Names = 0;
  /// What was met so far that must not be duplicated.
  std::vector<std::string> CopyHazards;
  /// Set while text is lowered that no other may replace.
  bool TextIsFixed = false;
  bool UnderNestPragma = false;
  /// The construct that shares out the iterations of the loops ahead.
  const Region *NestConstruct = nullptr;

  std::vector<Scope> Scopes;
  unsigned Blocks = 0;
  std::optional<Target> Break, Continue;

  llvm::DenseMap<const clang::Decl *, VarId> Variables;
  llvm::DenseMap<const clang::Decl *, ExprRef> Addresses;
  llvm::StringMap<unsigned> VariableNames, LabelNames, LiveObjects;
  unsigned Temporaries = 0;
  /// The variables that keep the value they start with.
  llvm::DenseSet<VarId> NeverAssigned;
  /// Of labels, and of `case`s that are not directly in their switch.
  llvm::DenseMap<const void *, std::string> Labels;
  std::optional<VarId> ComputedTarget;
  /// The lengths of variable arrays by their size expressions, and the common
  /// operand of `a ?: b`.
  llvm::DenseMap<const clang::Expr *, ExprRef> Evaluated;
  /// Where the last statement of a statement expression leaves its value.
  llvm::DenseMap<const clang::Expr *, VarId> Results;
};

} // namespace loopcert::lowering

#endif
