#include "semantics/proof/terms/Memory.h"

#include "semantics/cminor/Callees.h"
#include "semantics/cminor/Promise.h"
#include "semantics/obligation/WorkLimit.h"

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
  Apart.insert({{A->Id, B->Id}, {B->Id, A->Id}});
}

Term Memory::rowsOf(Term Table) {
  return Rows[Table] = T.apply(Sort::Ptr, Table->Ty, "rows", {Table});
}

/// The rows that \p Base is one of; otherwise itself.
Term Memory::familyOf(Term Base) const {
  Term Family = Base->Kind == Form::Load
                    ? Rows.lookup(Terms::baseOf(Base->Args[1]))
                    : nullptr;
  return Family ? Family : Base;
}

bool Memory::isSupposedApart(Term A, Term B) {
  if (!Apart.count({familyOf(A)->Id, familyOf(B)->Id}))
    return false;
  if (familyOf(A) != familyOf(B))
    return true;
  const Interval &Gap =
      T.subtract(T.offsetOf(A->Args[1]), T.offsetOf(B->Args[1]))->Range;
  return Gap.atLeast(Number(1)) || Gap.atMost(Number(-1));
}

Root Memory::rootOf(Term Pointer) const {
  return Roots.lookup(Terms::baseOf(Pointer));
}

bool Memory::assumesApart() const {
  return assumes(assumption::Restrict) || assumes(assumption::StrictAliasing) ||
         !Apart.empty();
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

Term Memory::escaped(Term Mem) {
  return seenBy(Mem, {T.symbol(Sort::Ptr, Type::pointer(64), "anywhere", 0),
                      Type::integer(8, false)});
}

Term Memory::setErrno(Term Mem, Term Call) {
  Type Word = Type::integer(32, true);
  Cell Errno{object(errnoObject()), Word, ErrnoTag.str()};
  return store(Mem, Errno,
               T.apply(Sort::Int, Word, "errno", {load(Mem, Errno), Call}));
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
  if (isSupposedApart(WrittenBase, ReadBase))
    return true;
  std::optional<std::string> Reason =
      rootsApart(rootOf(Written), rootOf(Read), Private);
  if (Reason && (Reason->empty() || Assumes.count(*Reason)))
    return true;
  return !Write->Name.empty() && !Probe->Name.empty() &&
         Write->Name != Probe->Name &&
         Assumes.count(assumption::StrictAliasing);
}

/// A cell that has outlived stores on the word of its tag is known only to
/// loads that have this tag.
bool Memory::answers(Term Known, Term Probe) const {
  return sameBytes(Known, Probe) && Known->Ty == Probe->Ty &&
         (Known->Name.empty() || Known->Name == Probe->Name ||
          !assumes(assumption::StrictAliasing));
}

bool Memory::trustsTags(Term Write, const Cell &At) {
  if (Write->Name.empty() || At.Tag.empty() ||
      !assumes(assumption::StrictAliasing))
    return false;
  if (Write->Kind == Form::Known)
    return answers(Write, probe(At));
  return Write->Name != At.Tag && misses(Write, probe(At)) &&
         !misses(Write, probe({At.Pointer, At.Ty}));
}

/// The part of \p Mem that can affect the cell of \p Probe.
Term Memory::visible(Term Mem, Term Probe) {
  if (Term Done = Visible.lookup({Mem, Probe}))
    return Done;
  Term Result = Mem;
  if (T.exhausted())
    return Result;
  WorkLimit::charge(work::MemoryStep);
  ++T.MemorySteps;
  switch (Mem->Kind) {
  case Form::Known:
    Result = answers(Mem, Probe) ? store(blank(), cellOf(Probe), Mem->Args[2])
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
  if (Root From = rootOf(At.Pointer);
      (From.Obj && From.Obj->ReadOnly) || Rows.count(Terms::baseOf(At.Pointer)))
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

bool Memory::carries(Term Value, Term Base) {
  llvm::SmallSetVector<Term, 8> Parts;
  Parts.insert(Value);
  for (size_t I = 0; I < Parts.size(); ++I)
    if (Term Part = Parts[I]; Part->Kind != Form::Load &&
                              Part->Is != Sort::Memory &&
                              Part->Is != Sort::Bool)
      Parts.insert(Part->Args.begin(), Part->Args.end());
  return Parts.contains(Base);
}

bool Memory::isFresh(Term Mem, Term Refresh) {
  if (visible(Mem, Refresh) != rebase(Refresh, blank()))
    return false;
  llvm::SmallSetVector<Term, 8> Chain;
  Chain.insert(Mem);
  for (size_t I = 0; I < Chain.size(); ++I) {
    Term Link = Chain[I];
    if (Link->Kind == Form::Choice)
      Chain.insert(Link->Args.begin() + 1, Link->Args.end());
    else if (Link->Kind == Form::Store && sameBytes(Link, Refresh))
      continue;
    else if (Link->Kind == Form::Store &&
             carries(Link->Args[2], Refresh->Args[1]))
      return false;
    else if (!Link->Args.empty())
      Chain.insert(Link->Args[0]);
  }
  return true;
}

Term Memory::withoutStoresTo(Term Mem, const Cell &At) {
  return without(Mem, probe(At), !At.Tag.empty());
}

Term Memory::without(Term Mem, Term Write, bool OnlyItsTag) {
  if (Term Done = Without.lookup({Mem, Write}))
    return Done;
  Term Result = Mem;
  if (T.exhausted())
    return Result;
  WorkLimit::charge(work::MemoryStep);
  ++T.MemorySteps;
  if (Mem->Kind == Form::Known || Mem->Kind == Form::Store) {
    Result = without(Mem->Args[0], Write, OnlyItsTag);
    bool IsWholeObject = Write->Ty.Kind == Type::Void;
    bool Covered = IsWholeObject ? Terms::baseOf(Mem->Args[1]) == Write->Args[1]
                                 : sameBytes(Mem, Write);
    if (Mem->Kind == Form::Store &&
        (!Covered || (OnlyItsTag && Mem->Name != Write->Name)))
      Result = rebase(Mem, Result);
  } else if (Mem->Kind == Form::Choice) {
    Term Then = without(Mem->Args[1], Write, OnlyItsTag);
    Result =
        T.choose(Mem->Args[0], Then, without(Mem->Args[2], Write, OnlyItsTag));
  }
  return Without[{Mem, Write}] = Result;
}

bool Memory::isInsideObject(Term Pointer, unsigned Bytes) {
  Term Base = Terms::baseOf(Pointer);
  const Interval &Offset = T.offsetOf(Pointer)->Range;
  return Base->Kind == Form::Object && Base->number() > 0 &&
         Offset.atLeast(Number(0)) && Offset.atMost(Base->number() - Bytes);
}

bool Memory::isSafeToRead(const Cell &At, const Access &How) {
  return isInsideObject(At.Pointer, At.Ty.bytes()) &&
         rootOf(At.Pointer).Obj->ReadOnly &&
         rootOf(At.Pointer).Obj->Align >= How.Align &&
         T.modulo(T.offsetOf(At.Pointer), Number(How.Align)) == T.number(0) &&
         !promise::hasPart(How.Promise, promise::ZeroOrOne);
}

} // namespace loopcert
