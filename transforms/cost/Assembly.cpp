#include "transforms/cost/Assembly.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms::cost {

std::vector<Id> Assembly::bodyOf(unsigned LoopIndex) const {
  std::vector<Id> Body;
  for (Id Index = Loops[LoopIndex].Begin; Index < Loops[LoopIndex].End; ++Index)
    if (Instructions[Index].Loop == LoopIndex)
      Body.push_back(Index);
  return Body;
}

bool Assembly::isWithin(Id Index, unsigned LoopIndex) const {
  unsigned Own = Instructions[Index].Loop;
  while (Own > LoopIndex)
    Own = Loops[Own].Parent;
  return Own == LoopIndex;
}

bool Assembly::mayAlias(const Instruction &A, const Instruction &B) const {
  const MemoryOperand &X = *A.Memory, &Y = *B.Memory;
  if (X.Base == Y.Base) {
    if (std::optional<int64_t> Gap = smallConstant(Y.Address - X.Address))
      return *Gap < int64_t(A.Ty.bytes()) && -*Gap < int64_t(B.Ty.bytes());
  } else if (rootsApart(Instructions[X.Base].From, Instructions[Y.Base].From,
                        Ctx.Around.Private)) {
    return false;
  }
  return !Compiler.OptimizesMemory || X.Tag.empty() || Y.Tag.empty() ||
         X.Tag == Y.Tag || !Ctx.Allowed.contains(assumption::StrictAliasing);
}

std::optional<Assembly::Progression>
Assembly::progressionOf(const Polynomial &Value, unsigned LoopIndex) const {
  std::set<Id> Counters;
  for (const auto &[Product, Coefficient] : Value.terms()) {
    unsigned Varying = 0;
    for (Id Factor : Product) {
      const Instruction &Part = Instructions[Factor];
      if (Part.Depth < Loops[LoopIndex].Depth)
        continue;
      if (Part.Kind != Opcode::Phi || Part.Loop != LoopIndex || !Part.Stride ||
          ++Varying > 1)
        return std::nullopt;
      Counters.insert(Factor);
    }
  }
  Progression Result{Value, 0};
  for (Id Counter : Counters) {
    const Instruction &Phi = Instructions[Counter];
    Result.Stride = Result.Stride + Value.split({Counter}).first * *Phi.Stride;
    Result.Start =
        substituted(Result.Start, Counter, Instructions[Phi.Operands[0]].Value);
  }
  return Result;
}

double vectorInstructions(const Assembly &Code, const Instruction &Scalar) {
  if (Scalar.Kind == Opcode::Divide)
    return Scalar.Ty.isFloat();
  // The baseline of x86-64 has a product of shorts, and makes that of ints from
  // halves.
  if (Scalar.Kind == Opcode::Multiply)
    return Scalar.Ty.Bits > 32                             ? 0
           : Code[Scalar.Operands[0]].Operator == Op::Cast ? 2
                                                           : 7;
  if (Scalar.Operator == Op::Select)
    return Scalar.Kind == Opcode::Simple ? 3 : 0;
  return Scalar.Kind != Opcode::Branch && Scalar.Kind != Opcode::Call &&
         Scalar.Operator != Op::Opaque;
}

} // namespace loopcert::transforms::cost
