// Emits the instructions of expressions and memory accesses, and leaves out
// those that the compiler would find redundant.

#ifndef LOOPCERT_TRANSFORMS_COST_EMITTER_H
#define LOOPCERT_TRANSFORMS_COST_EMITTER_H

#include "transforms/cost/Assembly.h"
#include <map>

namespace loopcert::transforms::cost {

/// What is known at a point of the statement.
struct FlowState {
  /// The variables that have been assigned so far.
  std::map<VarId, Id> Variables;
  /// How often each iteration of the current loop gets here.
  double Frequency = 1;
};

class Emitter {
public:
  explicit Emitter(Assembly &Code) : Code(Code) {}

  Id emit(Opcode Kind, Type Ty, llvm::ArrayRef<Id> Operands,
          Op Operator = Op::Const);
  /// The same, for an instruction that is run for its effect.
  Id emitNeeded(Opcode Kind, llvm::ArrayRef<Id> Operands);
  /// An instruction whose value is that of \p Source.
  Id emitCopy(Opcode Kind, Id Source);
  Id constant(Type Ty, const Polynomial &Value);

  Id evaluate(const ExprRef &E);
  /// The present value of a variable, at no cost.
  Id valueOf(VarId Var);
  void assign(VarId Var, Id Value);
  void store(const Stmt &S);
  /// After a call, or at the edge of a loop.
  void forgetMemory();

  /// What \p Emit computes is not at hand afterwards, since it may not run.
  void inOwnScope(llvm::function_ref<void()> Emit);

  FlowState Now;
  unsigned CurrentLoop = 0;

private:
  Id input(VarId Var);
  Id read(VarId Var);
  Id addressOf(const Expr &Object);
  Id load(const Expr &E);
  Id choice(const Expr &E);
  Id operation(const Expr &E, llvm::ArrayRef<Id> Operands);
  void findValue(const Expr &E, Instruction &Result) const;
  void findBounds(const Expr &E, Instruction &Result) const;
  void price(const Expr &E, Instruction &Result) const;
  Id access(Opcode Kind, Type Ty, const Access &Mem,
            llvm::ArrayRef<Id> Operands);
  bool isOnStack(VarId Var) const;
  bool isAtHand(Id Index) const { return IsScopeOpen[ScopeOf[Index]]; }

  Assembly &Code;
  std::map<VarId, Id> Inputs;
  std::map<std::string, Id> Objects;
  std::map<std::pair<unsigned, int64_t>, Id> Literals;
  std::map<std::tuple<Op, unsigned, std::vector<Id>>, Id> Computed;
  /// The accesses whose cells still hold their values.
  std::vector<Id> Available;
  /// The last store to each cell. One that may have been read is marked live.
  std::vector<Id> LastStores;
  std::vector<Id> Addresses;
  std::vector<unsigned> ScopeOf;
  std::vector<bool> IsScopeOpen = {true};
  unsigned Scope = 0;
};

} // namespace loopcert::transforms::cost

#endif
