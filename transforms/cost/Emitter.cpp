#include "transforms/cost/Emitter.h"

#include "semantics/cminor/Arithmetic.h"
#include "transforms/syntax/FoldExpr.h"
#include "transforms/syntax/Provenance.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace loopcert::transforms::cost {

using Storage = CompilerModel::Storage;

static constexpr size_t MaxTerms = 16, MaxDegree = 3, MaxAvailable = 64;

Id Emitter::emit(Opcode Kind, Type Ty, llvm::ArrayRef<Id> Operands,
                 Op Operator) {
  Id Index = Code.Instructions.size();
  Instruction New{.Kind = Kind,
                  .Operator = Operator,
                  .Ty = Ty,
                  .Operands = {Operands.begin(), Operands.end()},
                  .Loop = CurrentLoop,
                  .Frequency = Now.Frequency,
                  .Value = Polynomial::variable(Index),
                  .Base = Index,
                  .IsNeeded = !Code.Compiler.Simplifies};
  for (Id Operand : Operands)
    New.Depth = std::max(New.Depth, Code[Operand].Depth);
  Code.Instructions.push_back(std::move(New));
  ScopeOf.push_back(Scope);
  return Index;
}

Id Emitter::emitNeeded(Opcode Kind, llvm::ArrayRef<Id> Operands) {
  Id Index = emit(Kind, {}, Operands);
  Code[Index].IsNeeded = true;
  return Index;
}

Id Emitter::emitCopy(Opcode Kind, Id Source) {
  Id Copy = emit(Kind, Code[Source].Ty, Source);
  Code[Copy].Value = Code[Source].Value;
  Code[Copy].UpperBounds = Code[Source].UpperBounds;
  Code[Copy].Base = Code[Source].Base;
  return Copy;
}

Id Emitter::constant(Type Ty, const Polynomial &Value) {
  std::optional<int64_t> Small = smallConstant(Value);
  std::pair Key(Ty.Bits + Ty.Kind, Small.value_or(0));
  if (auto Found = Literals.find(Key); Small && Found != Literals.end())
    return Found->second;
  Id Index = emit(Opcode::Free, Ty, {});
  Code[Index].Loop = 0;
  Code[Index].IsConstant = true;
  Code[Index].Value = Value;
  if (Small)
    Literals.emplace(Key, Index);
  return Index;
}

void Emitter::inOwnScope(llvm::function_ref<void()> Emit) {
  llvm::SaveAndRestore Own(Scope, unsigned(IsScopeOpen.size()));
  IsScopeOpen.push_back(true);
  Emit();
  IsScopeOpen[Scope] = false;
}

Id Emitter::input(VarId Var) {
  const Variable &Declared = Code.Ctx.F.Vars[Var];
  auto Known = Code.Ctx.Around.Inputs.find(Var);
  Input Facts = Known == Code.Ctx.Around.Inputs.end() ? Input() : Known->second;
  if (Facts.Constant && nests::isCountable(Declared.Ty))
    return constant(Declared.Ty, nests::toNumber(*Facts.Constant, Declared.Ty));
  Id Index = emit(Opcode::Free, Declared.Ty, {});
  Code[Index].Loop = 0;
  Code[Index].From = Facts.From;
  // A compiler learns it by inlining, as it does a function with one caller.
  if (Facts.From.Passed &&
      (!Code.Compiler.OptimizesLoops || Facts.From.Passed->Blocks.size() > 1))
    Code[Index].From.Passed = nullptr;
  Code[Index].IsConstant = isSetting(Declared);
  return Index;
}

Id Emitter::valueOf(VarId Var) {
  if (auto Found = Now.Variables.find(Var); Found != Now.Variables.end())
    return Found->second;
  if (!Inputs.contains(Var))
    Inputs.emplace(Var, input(Var));
  return Inputs.at(Var);
}

bool Emitter::isOnStack(VarId Var) const {
  const Variable &Declared = Code.Ctx.F.Vars[Var];
  return !isTemporary(Declared) && !isSetting(Declared) &&
         (Code.Compiler.Variables == Storage::Stack ||
          (Code.Compiler.Variables != Storage::Registers &&
           !Declared.Declarator.starts_with("register ")));
}

Id Emitter::read(VarId Var) {
  Id Value = valueOf(Var);
  if (isOnStack(Var))
    return emitCopy(Opcode::Load, Value);
  if (Code.Compiler.Simplifies || Code[Value].IsConstant)
    return Value;
  // Such a compiler copies about every other operand to a scratch register.
  Id Copy = emitCopy(Opcode::Move, Value);
  Code[Copy].Count = 0.5;
  return Copy;
}

void Emitter::assign(VarId Var, Id Value) {
  if (isOnStack(Var)) {
    Value = emitCopy(Opcode::Store, Value);
  } else if (!Code.Compiler.Simplifies) {
    Value = emitCopy(Opcode::Move, Value);
    Code[Value].Count = 0.5;
  }
  Now.Variables[Var] = Value;
}

Id Emitter::addressOf(const Expr &Object) {
  auto [Entry, IsNew] = Objects.try_emplace(Object.Obj->Name);
  if (IsNew) {
    Entry->second = emit(Opcode::Free, Object.Ty, {}, Op::Addr);
    Code[Entry->second].Loop = 0;
    Code[Entry->second].From = {.Kind = Root::Named, .Obj = Object.Obj};
  }
  return Entry->second;
}

Id Emitter::access(Opcode Kind, Type Ty, const Access &Mem,
                   llvm::ArrayRef<Id> Operands) {
  Id Index = emit(Kind, Ty, Operands, Op::Load);
  const Instruction &Address = Code[Operands.back()];
  Code[Index].Memory = {Address.Value, Address.Base, Mem.Tag};
  if (!Code.Compiler.OptimizesMemory)
    return Index;
  // An address at a fixed distance from an earlier one is only a displacement.
  auto Near = llvm::find_if(Addresses, [&](Id Earlier) {
    return isAtHand(Earlier) && Code[Earlier].Base == Address.Base &&
           smallConstant(Code[Earlier].Value - Address.Value);
  });
  if (Near != Addresses.end())
    Code[Index].Operands.back() = *Near;
  else if (Addresses.size() < MaxAvailable)
    Addresses.push_back(Operands.back());
  return Index;
}

static bool isSameCell(const Instruction &A, const Instruction &B) {
  return A.Ty.Bits == B.Ty.Bits && A.Memory->Address == B.Memory->Address;
}

Id Emitter::load(const Expr &E) {
  Id Load = access(Opcode::Load, E.Ty, E.Mem, evaluate(E.Args[0]));
  for (Id Earlier : Available) {
    if (!isAtHand(Earlier) || !isSameCell(Code[Earlier], Code[Load]))
      continue;
    bool IsStore = Code[Earlier].Kind == Opcode::Store;
    Id Value = IsStore ? Code[Earlier].Operands[0] : Earlier;
    if (Code.Compiler.Simplifies)
      return Value;
    Code[Load].Value = Code[Value].Value;
    Code[Load].Base = Code[Value].Base;
    break;
  }
  // The load must wait for the last store to its cell.
  for (Id Store : llvm::reverse(LastStores))
    if (isSameCell(Code[Store], Code[Load])) {
      Code[Load].Operands.insert(Code[Load].Operands.begin(), Store);
      break;
    }
  for (Id Store : LastStores)
    Code[Store].IsLive |= Code.mayAlias(Code[Store], Code[Load]);
  if (Available.size() < MaxAvailable)
    Available.push_back(Load);
  return Load;
}

void Emitter::store(const Stmt &S) {
  Id Value = evaluate(S.Args[1]);
  Id Store =
      access(Opcode::Store, S.Args[1]->Ty, S.Mem, {Value, evaluate(S.Args[0])});
  Code[Store].IsNeeded = true;
  llvm::erase_if(Available, [&](Id Earlier) {
    return Code.mayAlias(Code[Earlier], Code[Store]);
  });
  llvm::erase_if(LastStores, [&](Id Earlier) {
    if (!isSameCell(Code[Earlier], Code[Store]))
      return false;
    if (Code.Compiler.OptimizesLoops && ScopeOf[Earlier] == Scope &&
        !Code[Earlier].IsLive)
      Code[Earlier].IsNeeded = false;
    return true;
  });
  for (std::vector<Id> *List : {&Available, &LastStores})
    if (List->size() < MaxAvailable)
      List->push_back(Store);
}

void Emitter::forgetMemory() {
  Available.clear();
  LastStores.clear();
}

/// `&&`, `||` and `?:`.
Id Emitter::choice(const Expr &E) {
  llvm::SmallVector<Id, 3> Operands = {evaluate(E.Args[0])};
  std::optional<int64_t> Known = smallConstant(Code[Operands[0]].Value);
  if (Known && E.Kind == Op::Select)
    return evaluate(E.Args[*Known == 0 ? 2 : 1]);
  bool Branches =
      E.Kind != Op::Select || !(Code.Compiler.OptimizesLoops ||
                                (Code.Compiler.Variables != Storage::Stack &&
                                 isMinOrMax(*E.Args[0], E.Args[1], E.Args[2])));
  if (Branches)
    emitNeeded(Opcode::Branch, Operands);
  double Entry = Now.Frequency;
  Now.Frequency *= Branches && E.Kind == Op::Select ? 0.5 : 1;
  for (const ExprRef &Arg : llvm::drop_begin(E.Args))
    inOwnScope([&] { Operands.push_back(evaluate(Arg)); });
  Now.Frequency = Entry;
  Id Result =
      emit(Branches ? Opcode::Move : Opcode::Simple, E.Ty, Operands, E.Kind);
  findBounds(E, Code[Result]);
  return Result;
}

static bool isStep(const Expr &E) {
  return (E.Kind == Op::Add || E.Kind == Op::Sub) &&
         E.Args[1]->Kind == Op::Const;
}

void Emitter::findValue(const Expr &E, Instruction &Result) const {
  auto Operand = [&](unsigned Index) -> const Polynomial & {
    return Code[Result.Operands[Index]].Value;
  };
  auto IsExact = [](Type Ty) { return Ty.isPtr() || nests::isCountable(Ty); };
  if (!IsExact(E.Ty) || Result.Operands.empty() || !IsExact(E.Args[0]->Ty))
    return;
  std::optional<Polynomial> Exact;
  // A cast to a byte is taken to wrap, unless it ends the step of a counter.
  if (E.Kind == Op::Cast &&
      (E.Ty.Bits >= std::min(E.Args[0]->Ty.Bits, 16U) || isStep(*E.Args[0]))) {
    Exact = Operand(0);
  } else if (E.Kind == Op::Add || E.Kind == Op::Sub) {
    Exact = Operand(0) + Operand(1) * (E.Kind == Op::Add ? 1 : -1);
  } else if (E.Kind == Op::Mul || E.Kind == Op::Neg) {
    Exact = Operand(0) * (E.Kind == Op::Mul ? Operand(1) : Polynomial(-1));
  } else if (E.Kind == Op::PtrAdd) {
    Exact = 1;
    for (unsigned Index = 1; Index < E.Args.size(); ++Index)
      Exact = *Exact * Operand(Index);
    Exact = Operand(0) + *Exact;
  } else if (auto Count =
                 E.Kind == Op::Shl ? smallConstant(Operand(1)) : std::nullopt;
             Count && *Count >= 0 && *Count < 16) {
    Exact = Operand(0) * (int64_t(1) << *Count);
  } else if (E.Ty.isInt() && E.Kind != Op::Opaque) {
    std::vector<ExprRef> Numbers;
    for (auto [Index, Arg] : llvm::enumerate(E.Args))
      if (auto Known = smallConstant(Operand(Index)); Known && Arg->Ty.isInt())
        Numbers.push_back(makeInt(Arg->Ty, *Known));
    if (Numbers.size() == E.Args.size())
      if (auto Bits = foldConstant(makeOp(E.Kind, E.Ty, Numbers, E.Wraps),
                                   [](VarId) { return std::nullopt; }))
        Exact = nests::toNumber(*Bits, E.Ty);
  }
  if (Exact && Exact->terms().size() <= MaxTerms &&
      Exact->degree() <= MaxDegree &&
      (Exact->degree() > 0 || smallConstant(*Exact)))
    Result.Value = *Exact;
  if (E.Ty.isPtr() && E.Args[0]->Ty.isPtr())
    Result.Base = Code[Result.Operands[0]].Base;
}

/// For `n & 3`, `n % 4` and `a < b ? a : b`, which may bound a loop.
void Emitter::findBounds(const Expr &E, Instruction &Result) const {
  if (!E.Ty.isInt() || Result.Operands.empty())
    return;
  const Instruction &First = Code[Result.Operands[0]],
                    &Last = Code[Result.Operands.back()];
  if (E.Kind == Op::Cast) {
    Result.UpperBounds = First.UpperBounds;
  } else if (E.Kind == Op::Add || E.Kind == Op::Sub) {
    for (const Polynomial &Bound : First.UpperBounds)
      Result.UpperBounds.push_back(Bound +
                                   Last.Value * (E.Kind == Op::Add ? 1 : -1));
  } else if (E.Kind == Op::BitAnd || E.Kind == Op::Rem) {
    Result.UpperBounds = {Last.Value - int64_t(E.Kind == Op::Rem)};
  } else if (E.Kind == Op::Select && First.Operator >= Op::Lt &&
             First.Operator <= Op::Ge) {
    bool IsLess = First.Operator == Op::Lt || First.Operator == Op::Le;
    const Polynomial &Then = Code[Result.Operands[1]].Value;
    if (Code[First.Operands[!IsLess]].Value == Then &&
        Code[First.Operands[IsLess]].Value == Last.Value)
      Result.UpperBounds = {Then, Last.Value};
  }
}

/// Chooses the opcode, and how many instructions the operator takes.
void Emitter::price(const Expr &E, Instruction &Result) const {
  const Instruction &First = Code[Result.Operands[0]],
                    &Last = Code[Result.Operands.back()];
  std::optional<int64_t> Literal =
      Last.IsConstant ? smallConstant(Last.Value) : std::nullopt;
  bool IsShift = Literal && llvm::isPowerOf2_64(*Literal);
  bool IsNaive = !Code.Compiler.Simplifies;
  if (E.Kind == Op::Div || E.Kind == Op::Rem) {
    Result.Kind = IsShift                              ? Opcode::Simple
                  : !Last.IsConstant || E.Ty.isFloat() ? Opcode::Divide
                                                       : Opcode::Multiply;
    Result.Count = Result.Kind == Opcode::Divide ? 1 : 3;
  } else if (E.Ty.isFloat() || First.Ty.isFloat()) {
    Result.Kind = Opcode::Float;
  } else if (E.Kind == Op::Mul && !IsShift) {
    Result.Kind = Opcode::Multiply;
  } else if (E.Kind == Op::Cast) {
    // A load widens for free, and a narrower register is the same register.
    if (E.Ty.Bits <= First.Ty.Bits || First.Kind == Opcode::Load)
      Result.Kind = Opcode::Free;
  } else if (E.Kind == Op::PtrAdd) {
    // An addressing mode adds a constant, or an index times 1, 2, 4 or 8.
    bool IsScaled = IsShift && *Literal <= 8 && Result.Operands.size() == 3;
    if (Code[Result.Operands[1]].IsConstant && Last.IsConstant)
      Result.Count = IsNaive && Result.Value != First.Value ? 0.7 : 0;
    else
      Result.Count = (IsScaled ? 1 : 3) + (IsNaive ? 1.5 : 0);
  }
}

Id Emitter::operation(const Expr &E, llvm::ArrayRef<Id> Operands) {
  bool Simplifies = Code.Compiler.Simplifies && E.Kind != Op::Opaque;
  std::tuple Key(E.Kind, E.Ty.Bits + E.Ty.Kind, Operands.vec());
  if (auto Found = Simplifies ? Computed.find(Key) : Computed.end();
      Found != Computed.end() && isAtHand(Found->second))
    return Found->second;
  Id Index = emit(Opcode::Simple, E.Ty, Operands, E.Kind);
  Instruction &Result = Code[Index];
  findValue(E, Result);
  findBounds(E, Result);
  if (llvm::all_of(Operands, [&](Id Arg) { return Code[Arg].IsConstant; })) {
    Result.Kind = Opcode::Free;
    Result.IsConstant = true;
    Result.Loop = 0;
  } else {
    price(E, Result);
  }
  if (Simplifies)
    Computed[Key] = Index;
  return Index;
}

Id Emitter::evaluate(const ExprRef &E) {
  switch (E->Kind) {
  case Op::Const:
    if (nests::isCountable(E->Ty))
      return constant(E->Ty, nests::toNumber(E->Value, E->Ty));
    return constant(E->Ty, int64_t(E->Value.urem(9973)));
  case Op::Var:
    return read(E->Var);
  case Op::Addr:
    return addressOf(*E);
  case Op::Load:
    return load(*E);
  case Op::And:
  case Op::Or:
  case Op::Select:
    return choice(*E);
  case Op::Bounded: {
    Id Subscript = evaluate(E->Args[0]);
    const Expr &Length = *E->Args[1];
    if (Length.Kind == Op::Const && Length.Value.isIntN(16) &&
        Now.Frequency > 0.9)
      Code.Loops[CurrentLoop].Subscripts.emplace_back(
          Subscript, Length.Value.getZExtValue());
    return Subscript;
  }
  default: {
    llvm::SmallVector<Id, 3> Operands;
    for (const ExprRef &Arg : E->Args)
      Operands.push_back(evaluate(Arg));
    return operation(*E, Operands);
  }
  }
}

} // namespace loopcert::transforms::cost
