#include "semantics/proof/terms/Terms.h"

#include "semantics/obligation/Limits.h"
#include "semantics/obligation/WorkLimit.h"

#include "llvm/ADT/Hashing.h"

namespace loopcert {

Sort sortOf(Type Ty) {
  if (Ty.isInt())
    return Sort::Int;
  return Ty.isPtr() ? Sort::Ptr : Sort::Data;
}

Terms::Terms()
    : True(intern({.Kind = Form::True})), False(intern({.Kind = Form::False})) {
}

bool Terms::exhausted() const {
  return Nodes.size() > limits::Terms || Decided.size() > limits::Decisions ||
         MemorySteps > limits::MemorySteps || WorkLimit::isReached();
}

bool Terms::Shallow::operator()(Term A, Term B) const {
  return A->Kind == B->Kind && A->Is == B->Is && A->Ty == B->Ty &&
         A->Scope == B->Scope && A->Args == B->Args &&
         A->Numbers == B->Numbers && A->Name == B->Name;
}

static size_t hashOf(const TermNode &Node) {
  uint64_t Hash = uint64_t(Node.Kind) + (uint64_t(Node.Scope) << 8);
  auto Mix = [&](uint64_t Part) {
    Hash = (Hash ^ Part) * 0x9E3779B97F4A7C15 + (Hash >> 29);
  };
  for (Term Arg : Node.Args)
    Mix(Arg->Id);
  // A Number's own hash depends on how it is stored.
  for (const Number &Value : Node.Numbers)
    Mix(int64_t(mod(Value, Number(2147483647))));
  if (!Node.Name.empty())
    Mix(llvm::hash_value(Node.Name));
  return Hash;
}

static Interval rangeOf(const TermNode &Node) {
  Interval Range;
  switch (Node.Kind) {
  case Form::Sum:
    Range = {Node.number(), Node.number()};
    for (size_t I = 0; I < Node.Args.size(); ++I)
      Range = Range.plus(Node.Args[I]->Range.times(Node.Numbers[I]));
    return Range;
  case Form::Product:
    Range = {Number(1), Number(1)};
    for (Term Factor : Node.Args)
      Range = Range.times(Factor->Range);
    return Range;
  case Form::Choice:
    return Node.Args[1]->Range.hull(Node.Args[2]->Range);
  case Form::Modulo:
    return {Number(0), Node.number() - 1};
  case Form::Floor:
    Range = Node.Args[0]->Range;
    if (Range.Low)
      Range.Low = floorDiv(*Range.Low, Node.number());
    if (Range.High)
      Range.High = floorDiv(*Range.High, Node.number());
    return Range;
  default:
    if (Node.Kind == Form::Symbol && !Node.Numbers.empty())
      return {Node.Numbers[0], Node.Numbers.size() > 1
                                   ? std::optional(Node.number())
                                   : std::nullopt};
    return Node.Ty.isInt() ? Interval::of(Node.Ty) : Range;
  }
}

Term Terms::intern(TermNode Node) {
  WorkLimit::charge(work::ProofStep +
                    work::TermPart * (Node.Args.size() + Node.Numbers.size()));
  for (Term Arg : Node.Args)
    Node.Scope = std::max(Node.Scope, Arg->Scope);
  Node.Hash = hashOf(Node);
  if (auto Found = Shared.find(&Node); Found != Shared.end())
    return *Found;
  Node.Id = Nodes.size();
  if (Node.Is == Sort::Int)
    Node.Range = rangeOf(Node);
  Term Made = &Nodes.emplace_back(std::move(Node));
  Shared.insert(Made);
  return Made;
}

Term Terms::symbol(Sort Is, Type Ty, std::string Name, unsigned Scope) {
  Term Made = intern({.Kind = Form::Symbol,
                      .Is = Is,
                      .Ty = Ty,
                      .Name = std::move(Name),
                      .Scope = Scope});
  return Is == Sort::Bool ? test(Made) : Made;
}

Term Terms::bounded(std::string Name, unsigned Scope, const Number &Low,
                    const std::optional<Number> &High) {
  TermNode Node{.Kind = Form::Symbol,
                .Is = Sort::Int,
                .Numbers = {Low},
                .Name = std::move(Name),
                .Scope = Scope};
  if (High)
    Node.Numbers.push_back(*High);
  return intern(std::move(Node));
}

Term Terms::apply(Sort Is, Type Ty, std::string Name,
                  llvm::ArrayRef<Term> Args) {
  Term Made = intern({.Kind = Form::Apply,
                      .Is = Is,
                      .Ty = Ty,
                      .Args = {Args.begin(), Args.end()},
                      .Name = std::move(Name)});
  return Is == Sort::Bool ? test(Made) : Made;
}

Term Terms::choose(Term Condition, Term Then, Term Else) {
  if (Then->Is == Sort::Bool)
    return decide(Condition, Then, Else);
  if (Condition == True || Then == Else)
    return Then;
  if (Condition == False)
    return Else;
  if (Then->Is == Sort::Ptr && baseOf(Then) == baseOf(Else)) {
    Term ThenOffset = offsetOf(Then), ElseOffset = offsetOf(Else);
    return advance(baseOf(Then), choose(Condition, ThenOffset, ElseOffset));
  }
  if (Then->Id < Else->Id)
    return choose(negate(Condition), Else, Then);
  return intern(
      {.Kind = Form::Choice, .Is = Then->Is, .Args = {Condition, Then, Else}});
}

Term Terms::null() { return intern({.Kind = Form::Null, .Is = Sort::Ptr}); }

Term Terms::baseOf(Term Pointer) {
  return Pointer->Kind == Form::Offset ? Pointer->Args[0] : Pointer;
}

Term Terms::offsetOf(Term Pointer) {
  return Pointer->Kind == Form::Offset ? Pointer->Args[1] : number(0);
}

Term Terms::advance(Term Pointer, Term Bytes) {
  Term Total = add(offsetOf(Pointer), Bytes);
  if (Total->isNumber() && Total->number() == 0)
    return baseOf(Pointer);
  return intern({.Kind = Form::Offset,
                 .Is = Sort::Ptr,
                 .Args = {baseOf(Pointer), Total}});
}

Term Terms::derive(Term Pointer, std::string Why,
                   llvm::ArrayRef<Term> Details) {
  TermNode Node{.Kind = Form::Derived,
                .Is = Sort::Ptr,
                .Args = {baseOf(Pointer)},
                .Name = std::move(Why)};
  Node.Args.append(Details.begin(), Details.end());
  Term Base = intern(std::move(Node));
  return advance(Base, offsetOf(Pointer));
}

/// The base of \p Pointer, before anything was derived from it.
static Term underived(Term Pointer) {
  Term Base = Terms::baseOf(Pointer);
  return Base->Kind == Form::Derived ? underived(Base->Args[0]) : Base;
}

Term Terms::address(Term Pointer) {
  Term Base = underived(Pointer), Offset = offsetOf(Pointer);
  if (Base->Kind == Form::Null)
    return Offset;
  return add(intern({.Kind = Form::Address, .Is = Sort::Int, .Args = {Base}}),
             Offset);
}

Term Terms::sameBlock(Term A, Term B) {
  A = underived(A);
  B = underived(B);
  if (A == B)
    return True;
  if (A->Id > B->Id)
    std::swap(A, B);
  return test(intern({.Kind = Form::SameBlock, .Args = {A, B}}));
}

Term Terms::same(Term A, Term B) {
  if (A == B)
    return True;
  if (A->Is != B->Is)
    return False;
  if (A->Is == Sort::Bool)
    return decide(A, B, negate(B));
  if (A->Is == Sort::Int)
    return isZero(subtract(A, B));
  if (A->Is == Sort::Ptr && baseOf(A) == baseOf(B)) {
    Term OffsetA = offsetOf(A);
    return same(OffsetA, offsetOf(B));
  }
  if (A->Id > B->Id)
    std::swap(A, B);
  return test(intern({.Kind = Form::Same, .Args = {A, B}}));
}

} // namespace loopcert
