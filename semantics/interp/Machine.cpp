#include "semantics/interp/Machine.h"

#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Origin.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::interp {

bool State::operator==(const State &Other) const {
  if (Environment != Other.Environment || Vars != Other.Vars)
    return false;
  WorkLimit::charge(Mem.words() / 4);
  return Mem == Other.Mem;
}

Machine::Machine(const Function &F, World &Input, Variables Start,
                 uint64_t Fuel)
    : F(F), Input(Input), Now{std::move(Start), Memory(Input)}, Fuel(Fuel) {}

std::nullopt_t Machine::goWrong(const std::string &Why,
                                const Provenance &Where) {
  Fault = Why;
  if (Where.From)
    Fault += " at line " + std::to_string(Where.From->Line);
  return std::nullopt;
}

std::optional<bool> Machine::test(const Expr &Condition) {
  std::optional<Value> V = evaluate(Condition);
  return V ? std::optional(!V->isZero()) : std::nullopt;
}

std::optional<size_t> Machine::selectArm(const Stmt &Switch) {
  std::optional<Value> V = evaluate(*Switch.Args[0]);
  if (!V)
    return std::nullopt;
  auto Holds = [&](const std::pair<Value, Value> &Range) {
    return (*V - Range.first).ule(Range.second - Range.first);
  };
  size_t Default = Switch.Cases.size();
  for (auto [Index, Arm] : llvm::enumerate(Switch.Cases)) {
    if (llvm::any_of(Arm.Ranges, Holds))
      return Index;
    if (Arm.IsDefault)
      Default = Index;
  }
  return Default;
}

std::optional<Ending> Machine::returning(const Stmt &Return) {
  if (Return.Args.empty())
    return Ending{Ending::Return};
  std::optional<Value> V = evaluate(*Return.Args[0]);
  if (!V)
    return std::nullopt;
  expose(Return.Args[0]->Ty, *V);
  return Ending{.Kind = Ending::Return,
                .Result = TypedValue{Return.Args[0]->Ty, std::move(*V)}};
}

void Machine::expose(Type Ty, const Value &V) {
  if (const Block *B = Ty.isPtr() ? Input.blockAt(V.getZExtValue()) : nullptr)
    Input.Doubted.LocalAddress |= B->isLocal();
}

void Machine::setVariable(VarId Var, Value V) {
  // Only a block of its own is sure to keep a restrict pointer's promise.
  if (F.Vars[Var].Restrict) {
    const Block *B = Input.blockAt(V.getLimitedValue());
    Input.Doubted.Unspecified |= B && B->Owner != Var;
  }
  Now.Vars[Var] = std::move(V);
}

bool Machine::assign(const Stmt &S) {
  std::optional<Value> V = evaluate(*S.Args[0]);
  if (V)
    setVariable(*S.Var, std::move(*V));
  return V.has_value();
}

Block *Machine::access(const Value &Address, Type Ty, const Access &How,
                       bool Stores, const Provenance &Where) {
  uint64_t At = Address.getZExtValue();
  Block *In = Input.blockAt(At);
  const char *Why = nullptr;
  if (!In)
    Why = At ? " through an invalid pointer" : " through a null pointer";
  else if (!In->use(At, At + Ty.bytes()))
    Why = " out of bounds";
  else if (At & (How.Align - 1))
    Why = " that is misaligned";
  else if (Stores && In->isReadOnly())
    Why = " to a constant";
  if (Why) {
    goWrong(std::string(Stores ? "a store" : "a load") + Why, Where);
    return nullptr;
  }
  // Copying a large struct is as much work as many steps.
  uint64_t Work = Ty.bytes() / (2 * WordBytes);
  if (Work > Fuel)
    return nullptr;
  Fuel -= Work;
  WorkLimit::charge(8 + 16 * Work);
  In->Accessed = true;
  Input.noteTag(At, Ty.bytes(), How.Tag);
  return In;
}

bool Machine::store(const Stmt &S) {
  Type Ty = S.Args[1]->Ty;
  std::optional<Value> Address = evaluate(*S.Args[0]);
  std::optional<Value> V = Address ? evaluate(*S.Args[1]) : std::nullopt;
  Block *In = V ? access(*Address, Ty, S.Mem, true, S.Source) : nullptr;
  if (!In)
    return false;
  expose(Ty, *V);
  Now.Mem.store(*In, Address->getZExtValue(), Ty, *V);
  return true;
}

bool Machine::refresh(const Stmt &S) {
  const Block *B = Input.blockOf(S.Args[0]->Obj);
  if (B)
    Now.Mem.refresh(*B);
  return B != nullptr;
}

/// `memset` or `memmove`.
bool Machine::transfer(const Stmt &S, llvm::ArrayRef<TypedValue> Args) {
  Type Byte = Type::integer(8, false);
  const Value &Target = Args[0].Bits, &From = Args[1].Bits;
  uint64_t Count = Args[2].Bits.getLimitedValue();
  if (Count / WordBytes > Fuel)
    return false;
  Fuel -= Count / WordBytes;
  bool Moves = transferOf(S) == MoveBuiltin,
       Descends = Moves && From.ult(Target);
  for (uint64_t Done = 0; Done < Count; ++Done) {
    uint64_t Offset = Descends ? Count - 1 - Done : Done;
    Value Next = From.zextOrTrunc(8);
    if (Moves) {
      Block *Source = access(From + Offset, Byte, {}, false, S.Source);
      if (!Source)
        return false;
      Next = Now.Mem.load(*Source, From.getZExtValue() + Offset, Byte);
    }
    Block *In = access(Target + Offset, Byte, {}, true, S.Source);
    if (!In)
      return false;
    Now.Mem.store(*In, Target.getZExtValue() + Offset, Byte, Next);
  }
  if (S.Var)
    setVariable(*S.Var, Target);
  return true;
}

bool Machine::call(const Stmt &S) {
  WorkLimit::charge(32 + Now.Mem.words() / 2);
  Event Call{.Name = S.Name};
  llvm::SmallVector<Block *, 4> Given;
  for (const ExprRef &Arg : S.Args) {
    std::optional<Value> V = evaluate(*Arg);
    if (!V)
      return false;
    if (transferOf(S).empty())
      expose(Arg->Ty, *V);
    if (Block *B = Arg->Ty.isPtr() ? Input.blockAt(V->getZExtValue()) : nullptr)
      Given.push_back(B);
    Call.Args.push_back({Arg->Ty, std::move(*V)});
  }

  if (!transferOf(S).empty())
    return transfer(S, Call.Args);

  // A function that only reads is given no memory here, which tests less.
  if (effectOf(S) != CallEffect::Any) {
    uint64_t Key = 0;
    for (const TypedValue &Arg : Call.Args)
      Key = mix(Key, Arg.Bits);
    if (S.Var)
      setVariable(*S.Var, Input.draw(Key, F.Vars[*S.Var].Ty, 0));
    return true;
  }

  Call.Answer = Now.Environment.answer(Input, Call);
  Dice Roll(Call.Answer);
  if (Call.reachesMemory()) {
    Call.Sees = Now.Mem.showToCall(Given);
    Call.Returns =
        !Roll.percent(Input.How.CallsNeverReturn) && !neverReturns(S);
    if (Roll.percent(Input.How.CallsWrite))
      Now.Mem.overwriteEscaped(Call.Answer);
  }
  if (S.Var && Call.Returns) {
    Type Ty = F.Vars[*S.Var].Ty;
    Call.Result = {Ty, Input.draw(Call.Answer, Ty, Input.How.OddMemory)};
    setVariable(*S.Var, Call.Result->Bits);
  }
  Emitted.push_back(std::move(Call));
  if (!Emitted.back().Returns)
    divergeFrom(Emitted.size());
  return Emitted.back().Returns;
}

Behaviour Machine::terminated(Ending Way) {
  if (EndReturns && Way.Kind == Ending::Normal)
    Way.Kind = Ending::Return;
  FinalState Final{std::move(Way), {}, std::move(Now.Mem)};
  if (Final.Way.Kind != Ending::Return)
    for (VarId Var : Outputs)
      if (auto Found = Now.Vars.find(Var); Found != Now.Vars.end())
        Final.Outputs[Var] = {F.Vars[Var].Ty, Found->second};
  return {Behaviour::Terminates, {std::move(Emitted)}, std::move(Final)};
}

/// As in the paper, going wrong is a partial run that nothing extends.
Behaviour Machine::halted() {
  if (CycleStart)
    return {Behaviour::Diverges,
            Trace::repeating(std::move(Emitted), *CycleStart)};
  return {Fault.empty() ? Behaviour::Partial : Behaviour::GoesWrong,
          {std::move(Emitted)},
          std::nullopt,
          Fault};
}

} // namespace loopcert::interp
