#include "semantics/proof/terms/Memory.h"

#include "semantics/proof/WorkLimit.h"

#include "llvm/ADT/SetVector.h"

namespace loopcert {

Term Memory::object(const ObjectRef &Obj) {
  // Two sides that describe an object differently get different terms.
  Number Traits(Obj->Kind * 4 + Obj->ReadOnly * 2 + Obj->Aliased);
  Number SureSize(Obj->Aliased ? 0 : int64_t(Obj->Size.value_or(0)));
  Term Base = T.intern({.Kind = Form::Object,
                        .Is = Sort::Ptr,
                        .Numbers = {Traits, SureSize},
                        .Name = Obj->Name});
  Roots.try_emplace(Base, Root{.Kind = Root::Named, .Obj = Obj});
  return Base;
}

void Memory::setApart(Term A, Term B) {
  if (A != B)
    Apart.insert({{A->Id, B->Id}, {B->Id, A->Id}});
}

Root Memory::rootOf(Term Pointer) const {
  return Roots.lookup(Terms::baseOf(Pointer));
}

std::string Memory::aliasClassOf(Term Pointer) const {
  unsigned Base = Terms::baseOf(Pointer)->Id;
  if (auto Pair = Apart.lower_bound({Base, 0});
      Pair != Apart.end() && Pair->first == Base)
    return "base " + std::to_string(Base);
  if (!assumes(assumption::Restrict))
    return "";
  Root From = rootOf(Pointer);
  return std::to_string(From.Kind) + " " +
         (From.Obj ? From.Obj->Name : std::to_string(From.Var));
}

Term Memory::blank() { return T.apply(Sort::Memory, {}, "blank", {}); }

static TermNode writeNode(Form Kind, Term Mem, const Cell &At, Term Value) {
  return {.Kind = Kind,
          .Is = Sort::Memory,
          .Ty = At.Ty,
          .Args = {Mem, At.Pointer, Value},
          .Numbers = {Number(At.Ty.bytes())},
          .Name = At.Tag};
}

Term Memory::store(Term Mem, const Cell &At, Term Value) {
  return T.intern(writeNode(Form::Store, Mem, At, Value));
}

Term Memory::known(Term Mem, const Cell &At, Term Value) {
  return T.intern(writeNode(Form::Known, Mem, At, Value));
}

Term Memory::refresh(Term Mem, const ObjectRef &Obj) {
  Term Base = object(Obj);
  TermNode Write = writeNode(Form::Store, Mem, {Base},
                             T.apply(Sort::Data, {}, "indeterminate", {}));
  Write.Numbers[0] = Obj->Size ? Number(int64_t(*Obj->Size)) : powerOfTwo(62);
  return T.intern(std::move(Write));
}

Term Memory::event(Term Mem, std::string Name, llvm::ArrayRef<Term> Operands) {
  TermNode Node{.Kind = Form::Event,
                .Is = Sort::Memory,
                .Args = {Mem},
                .Name = std::move(Name)};
  Node.Args.append(Operands.begin(), Operands.end());
  return T.intern(std::move(Node));
}

Cell Memory::cellOf(Term Write) {
  return {Write->Args[1], Write->Ty, Write->Name};
}

Term Memory::rebase(Term Write, Term Mem) {
  if (Mem == Write->Args[0])
    return Write;
  TermNode Node = *Write;
  Node.Args[0] = Mem;
  Node.Scope = 0;
  return T.intern(std::move(Node));
}

static bool sameBytes(Term A, Term B) {
  return A->Args[1] == B->Args[1] && A->number() == B->number();
}

bool Memory::misses(Term Write, Term Probe) {
  Term Written = Write->Args[1], Read = Probe->Args[1];
  Term WrittenBase = Terms::baseOf(Written), ReadBase = Terms::baseOf(Read);
  if (WrittenBase == ReadBase) {
    Term WrittenOffset = T.offsetOf(Written);
    const Interval &Gap = T.subtract(T.offsetOf(Read), WrittenOffset)->Range;
    return Gap.atLeast(Write->number()) || Gap.atMost(-Probe->number());
  }
  if (Apart.count({WrittenBase->Id, ReadBase->Id}))
    return true;
  std::optional<std::string> Reason =
      rootsApart(rootOf(Written), rootOf(Read), Private);
  if (Reason && (Reason->empty() || Assumes.count(*Reason)))
    return true;
  return !Write->Name.empty() && !Probe->Name.empty() &&
         Write->Name != Probe->Name &&
         Assumes.count(assumption::StrictAliasing);
}

/// The part of \p Mem that can affect the cell of \p Probe.
Term Memory::visible(Term Mem, Term Probe) {
  if (Term Done = Visible.lookup({Mem, Probe}))
    return Done;
  Term Result = Mem;
  if (T.exhausted())
    return Result;
  WorkLimit::charge(work::MemoryStep);
  switch (Mem->Kind) {
  case Form::Known:
    Result = sameBytes(Mem, Probe) && Mem->Ty == Probe->Ty
                 ? store(blank(), cellOf(Probe), Mem->Args[2])
                 : visible(Mem->Args[0], Probe);
    break;
  case Form::Store:
    if (sameBytes(Mem, Probe))
      Result = rebase(Mem, blank());
    else if (misses(Mem, Probe))
      Result = visible(Mem->Args[0], Probe);
    else
      Result = rebase(Mem, visible(Mem->Args[0], Probe));
    break;
  case Form::Choice: {
    Term Then = visible(Mem->Args[1], Probe);
    Result = T.choose(Mem->Args[0], Then, visible(Mem->Args[2], Probe));
    break;
  }
  case Form::Event:
    if (Root From = rootOf(Probe->Args[1]);
        From.Obj && Private.count(From.Obj->Name))
      Result = visible(Mem->Args[0], Probe);
    break;
  default:
    break;
  }
  return Visible[{Mem, Probe}] = Result;
}

Term Memory::read(Term Mem, Term Pointer, Type Ty) {
  if (Mem->Kind == Form::Store && Mem->Args[1] == Pointer) {
    if (Mem->Ty == Ty)
      return Mem->Args[2];
    if (Ty.isInt() && Mem->Ty.isInt() && Ty.Bits == Mem->Ty.Bits)
      return T.wrap(Mem->Args[2], Ty);
  }
  return T.intern(
      {.Kind = Form::Load, .Is = sortOf(Ty), .Ty = Ty, .Args = {Mem, Pointer}});
}

Term Memory::load(Term Mem, const Cell &At) {
  if (Root From = rootOf(At.Pointer); From.Obj && From.Obj->ReadOnly)
    return read(T.apply(Sort::Memory, {}, "constants", {}), At.Pointer, At.Ty);
  llvm::DenseMap<Term, Term> Done;
  auto Read = [&](auto &Self, Term Seen) -> Term {
    if (Seen->Kind != Form::Choice)
      return read(Seen, At.Pointer, At.Ty);
    if (Term Value = Done.lookup(Seen))
      return Value;
    Term Then = Self(Self, Seen->Args[1]), Else = Self(Self, Seen->Args[2]);
    return Done[Seen] = T.choose(Seen->Args[0], Then, Else);
  };
  return Read(Read, visible(Mem, probe(At)));
}

Term Memory::probe(const Cell &At) {
  Term Nothing = blank();
  return store(Nothing, At, Nothing);
}

bool Memory::dependsOnlyOnIndices(Term Mem, const Cell &At) {
  llvm::SmallSetVector<Term, 8> Chain;
  Chain.insert(visible(Mem, probe(At)));
  for (size_t I = 0; I < Chain.size(); ++I) {
    Term Link = Chain[I];
    if (Link->Kind == Form::Choice)
      Chain.insert(Link->Args.begin() + 1, Link->Args.end());
    else if (Link->Kind == Form::Event)
      return false;
    // A Known cell shows as a store of its value on blank memory.
    else if (Link->Kind == Form::Store && Link->Args[1] != At.Pointer) {
      if (Terms::baseOf(Link->Args[1]) != Terms::baseOf(At.Pointer))
        return false;
      Chain.insert(Link->Args[0]);
    }
  }
  return llvm::any_of(Chain, [&](Term Link) {
    return Link->Kind == Form::Store && Link->Args[1] != At.Pointer;
  });
}

bool Memory::isFresh(Term Mem, Term Refresh) {
  return visible(Mem, Refresh) == rebase(Refresh, blank());
}

Term Memory::without(Term Mem, Term Write) {
  if (Term Done = Without.lookup({Mem, Write}))
    return Done;
  Term Result = Mem;
  if (T.exhausted())
    return Result;
  WorkLimit::charge(work::MemoryStep);
  if (Mem->Kind == Form::Known || Mem->Kind == Form::Store) {
    Result = without(Mem->Args[0], Write);
    bool IsWholeObject = Write->Ty.Kind == Type::Void;
    bool Covered = IsWholeObject ? Terms::baseOf(Mem->Args[1]) == Write->Args[1]
                                 : sameBytes(Mem, Write);
    if (Mem->Kind == Form::Store && !Covered)
      Result = rebase(Mem, Result);
  } else if (Mem->Kind == Form::Choice) {
    Term Then = without(Mem->Args[1], Write);
    Result = T.choose(Mem->Args[0], Then, without(Mem->Args[2], Write));
  }
  return Without[{Mem, Write}] = Result;
}

bool Memory::isInsideObject(Term Pointer, unsigned Bytes) {
  Term Base = Terms::baseOf(Pointer);
  const Interval &Offset = T.offsetOf(Pointer)->Range;
  return Base->Kind == Form::Object && Base->number() > 0 &&
         Offset.atLeast(Number(0)) && Offset.atMost(Base->number() - Bytes);
}

bool Memory::isSafeToRead(Term Mem, const Cell &At, unsigned Align) {
  if (!isInsideObject(At.Pointer, At.Ty.bytes()))
    return false;
  // A local may be unset or out of scope.
  Object::Class Kind = rootOf(At.Pointer).Obj->Kind;
  if (Kind != Object::Global && Kind != Object::Literal)
    return false;
  Term Offset = T.offsetOf(At.Pointer);
  if (T.modulo(Offset, Number(std::max(Align, 1U))) != T.number(0))
    return false;
  // Assumptions about overlap speak only of accesses that the old code makes.
  // A load that sees this memory as a whole has skipped nothing on their word.
  while (Mem->Kind == Form::Known && Mem->Args[1] != At.Pointer)
    Mem = Mem->Args[0];
  return Mem->Kind == Form::Symbol || Mem->Kind == Form::Event ||
         (Assumes.empty() && Apart.empty());
}

} // namespace loopcert
