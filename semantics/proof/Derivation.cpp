#include "semantics/proof/Derivation.h"

#include "semantics/proof/Evaluator.h"

namespace loopcert {

void Derivation::followRestrict(const Function &New) {
  ParamCount = New.ParamCount;
  for (const Variable &V : New.Vars)
    if (V.Restrict)
      Restricted.insert(V.Name);
}

void Derivation::setHolder(Term Value, const Variable &Holder) {
  if (Holder.Restrict)
    Holders.emplace(Value, Holder.Name);
}

static std::string basedOn(const std::string &Name) {
  return "based on " + Name;
}

bool Derivation::isBasedOn(Term Pointer, const std::string &Name) const {
  Term Base = Terms::baseOf(Pointer);
  return (Base->Kind == Form::Derived && Base->Name == basedOn(Name)) ||
         Holders.contains({Base, Name});
}

Term Derivation::assigned(const Variable &Target, Term Value) {
  if (!Target.Restrict || Value->Is != Sort::Ptr ||
      !Restricted.contains(Target.Name) || isBasedOn(Value, Target.Name))
    return Value;
  return T.derive(Value, basedOn(Target.Name));
}

/// A value that only the same marking of the same value equals.
Term Derivation::marked(Term Value, const char *Why,
                        llvm::ArrayRef<Term> Details) {
  if (Value->Is == Sort::Ptr)
    return T.derive(Value, Why, Details);
  llvm::SmallVector<Term> Args = {Value};
  llvm::append_range(Args, Details);
  return T.apply(Value->Is, {}, Why, Args);
}

Term Derivation::stored(Term Value, const State &Now) {
  for (const ObjectRef &Local : llvm::make_second_range(Watched))
    if (Memory::carries(Value, M.object(Local)))
      return marked(Value, "stored", Now.Lifetimes);
  return Value;
}

static constexpr const char *Dead = "dead";

static bool isDead(Term Value) {
  Term Base = Terms::baseOf(Value);
  return (Base->Kind == Form::Derived || Base->Kind == Form::Apply) &&
         Base->Name == Dead;
}

void Derivation::refresh(State &Now, const ObjectRef &Local) {
  Term Before = std::exchange(Now.Mem, M.refresh(Now.Mem, Local));
  if (!Watched.contains(Local->Name))
    return;
  Term Base = M.object(Local);
  // A lifetime in which nothing happened may be left out.
  if (!M.isFresh(Before, Now.Mem))
    Now.Lifetimes =
        T.apply(Sort::Memory, {}, "lifetime", {Now.Lifetimes, Base});
  // Every instance of a local has one name, and this is not the next one.
  for (Slot &Held : llvm::make_second_range(Now.Vars))
    if (!isDead(Held.Value) && Memory::carries(Held.Value, Base))
      Held.Value = marked(Held.Value, Dead, {});
}

bool Derivation::mayDangle(Term Pointer) const {
  if (Watched.empty())
    return false;
  Root From = M.rootOf(Pointer);
  if (From.Kind == Root::Named)
    return Watched.contains(From.Obj->Name);
  return From.Kind == Root::Unknown || From.Var >= ParamCount;
}

} // namespace loopcert
