#include "semantics/proof/terms/SmtEncoding.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/raw_ostream.h"

namespace loopcert {

static std::string call(const std::string &Head,
                        llvm::ArrayRef<std::string> Args) {
  return Args.empty() ? Head : "(" + Head + " " + llvm::join(Args, " ") + ")";
}

static std::string literal(const Number &Value) {
  std::string Digits;
  llvm::raw_string_ostream(Digits) << abs(Value);
  return Value < 0 ? call("-", {Digits}) : Digits;
}

static std::string allEqual(llvm::ArrayRef<std::string> A,
                            llvm::ArrayRef<std::string> B) {
  std::string First = call("=", {A[0], B[0]});
  return A.size() == 1 ? First : call("and", {First, call("=", {A[1], B[1]})});
}

static std::string between(const Interval &Range, const std::string &Value) {
  return call("<=", {literal(*Range.Low), Value, literal(*Range.High)});
}

void SmtEncoding::assertThat(const std::string &Formula) {
  Text += call("assert", {Formula}) + "\n";
}

void SmtEncoding::require(llvm::ArrayRef<Term> Alternatives) {
  Words Parts = {"false"};
  for (Term Condition : Alternatives)
    Parts.push_back(encode(Condition)[0]);
  assertThat(call("or", Parts));
}

/// Names are numbers, so no text of the user's reaches the solver.
std::string SmtEncoding::function(const std::string &Key, const Words &Args,
                                  bool IsBool) {
  auto [Entry, IsNew] =
      Functions.try_emplace(Key, "f" + std::to_string(Functions.size()));
  if (IsNew) {
    std::string Sorts =
        llvm::join(std::vector<std::string>(Args.size(), "Int"), " ");
    Text += call("declare-fun",
                 {Entry->second, "(" + Sorts + ")", IsBool ? "Bool" : "Int"}) +
            "\n";
  }
  return call(Entry->second, Args);
}

SmtEncoding::Words SmtEncoding::uninterpreted(Term X,
                                              const std::vector<Words> &Args) {
  Words Flat;
  for (const Words &Arg : Args)
    Flat.append(Arg);
  std::string Key;
  llvm::raw_string_ostream OS(Key);
  OS << int(X->Kind) << ' ' << int(X->Is) << ' ' << int(X->Ty.Kind) << ' '
     << X->Ty.Signed << ' ' << X->Ty.Bits << ' ' << Flat.size() << ' '
     << (Args.empty() ? X->Id : 0);
  for (const Number &Value : X->Numbers)
    OS << ' ' << Value;
  OS << ':' << (X->Kind == Form::Store ? "" : X->Name);
  Words Result = {function(Key, Flat, X->Is == Sort::Bool)};
  if (X->Is == Sort::Ptr)
    Result.push_back(function("address " + Key, Flat, false));
  return Result;
}

std::string SmtEncoding::within(const Words &Pointer, const Number &Bytes) {
  std::string Start = function("start", {Pointer[0]}, false);
  std::string End = function("end", {Pointer[0]}, false);
  if (Blocks.insert(Pointer[0]).second) {
    assertThat(
        call("<=", {"0", Start, End, literal(powerOfTwo(PointerBits) - 1)}));
    // On smaller machines an object can fill more than half the address space.
    if (PointerBits >= 64)
      assertThat(call("<", {call("-", {End, Start}),
                            literal(powerOfTwo(PointerBits - 1))}));
  }
  return call("<=", {Start, Pointer[1], call("-", {End, literal(Bytes)})});
}

/// Weaker than equal origins, so that no comparison lets one pointer stand for
/// another: `restrict` and lifetimes tell equal addresses apart.
std::string SmtEncoding::inOneBlock(const Words &A, const Words &B) {
  auto LimitsOf = [&](const Words &Pointer) {
    return Words{function("start", {Pointer[0]}, false),
                 function("end", {Pointer[0]}, false)};
  };
  Words First = LimitsOf(A);
  return allEqual(First, LimitsOf(B));
}

SmtEncoding::Words SmtEncoding::spell(Term X, const std::vector<Words> &Args) {
  Words Parts;
  switch (X->Kind) {
  case Form::True:
    return {"true"};
  case Form::False:
    return {"false"};
  case Form::Branch:
    return {call("ite", {X->Numbers.empty()
                             ? Args[0][0]
                             : call("<=", {Args[0][0], literal(X->number())}),
                         Args[1][0], Args[2][0]})};
  case Form::Choice:
    for (size_t I = 0; I < Args[1].size(); ++I)
      Parts.push_back(call("ite", {Args[0][0], Args[1][I], Args[2][I]}));
    return Parts;
  case Form::Same:
    return {allEqual(Args[0], Args[1])};
  case Form::Sum:
    Parts = {literal(X->number())};
    for (size_t I = 0; I < Args.size(); ++I)
      Parts.push_back(call("*", {literal(X->Numbers[I]), Args[I][0]}));
    return {Args.empty() ? Parts[0] : call("+", Parts)};
  case Form::Product:

    if (Sees != Depth::Whole)
      return uninterpreted(X, Args);
    for (const Words &Factor : Args)
      Parts.push_back(Factor[0]);
    return {call("*", Parts)};
  case Form::Modulo:
    return {call("mod", {Args[0][0], literal(X->number())})};
  case Form::Floor:
    return {call("div", {Args[0][0], literal(X->number())})};
  case Form::Address:
    return {Args[0][1]};
  case Form::Bits:
    return {literal(X->number())};
  case Form::Null:
    return {"0", "0"};
  case Form::Offset:
    return {Args[0][0], call("+", {Args[0][1], Args[1][0]})};
  case Form::InBounds:
    return {within(Args[0], Number(0))};
  case Form::SameBlock:
    return {inOneBlock(Args[0], Args[1])};
  case Form::Derived:
    Parts = {uninterpreted(X, Args)[0], Args[0][1]};
    assertThat(inOneBlock(Parts, Args[0]));
    return Parts;
  case Form::Accessible:
    return {
        call("and", {uninterpreted(X, Args)[0], within(Args[1], X->number())})};
  case Form::Known:
    return Args[0];
  default:
    return uninterpreted(X, Args);
  }
}

bool SmtEncoding::hidesOperands(Term X) const {
  return Sees == Depth::Shallow &&
         (X->Kind == Form::Load || X->Kind == Form::Apply ||
          X->Is == Sort::Memory || X->Is == Sort::Data);
}

SmtEncoding::Words SmtEncoding::encode(Term X) {
  if (auto Found = Encoded.find(X); Found != Encoded.end())
    return Found->second;
  std::vector<Words> Args;
  if (!hidesOperands(X))
    for (Term Arg : X->Args)
      Args.push_back(encode(Arg));
  // Describing an operand may have encoded this term already.
  if (auto Found = Encoded.find(X); Found != Encoded.end())
    return Found->second;
  Words Name = hidesOperands(X) ? uninterpreted(X, {}) : spell(X, Args);
  for (std::string &Word : Name) {
    if (X->Args.empty() || Word.front() != '(')
      continue;
    std::string Short = "t" + std::to_string(Definitions++);
    Text += call("define-fun",
                 {Short, "()", X->Is == Sort::Bool ? "Bool" : "Int", Word}) +
            "\n";
    Word = Short;
  }
  Encoded[X] = Name;
  describe(X, Name);
  return Name;
}

/// States what holds of \p X in every state.
void SmtEncoding::describe(Term X, const Words &Name) {
  bool IsUnknown = X->Kind == Form::Symbol || X->Kind == Form::Apply ||
                   X->Kind == Form::Load || X->Kind == Form::Product;
  if (IsUnknown && X->Range.Low)
    assertThat(call("<=", {literal(*X->Range.Low), Name[0]}));
  if (IsUnknown && X->Range.High)
    assertThat(call("<=", {Name[0], literal(*X->Range.High)}));
  if (X->Kind == Form::Object && X->number() > 0)
    assertThat(within(Name, X->number()));
  if (X->Kind == Form::Load && !hidesOperands(X))
    describeLoad(X, Name);
}

void SmtEncoding::describeLoad(Term Load, const Words &Name) {
  Term Mem = Load->Args[0], Pointer = Load->Args[1];
  auto ReadFrom = [&](Term Earlier) {
    return M.read(Earlier, Pointer, Load->Ty);
  };
  // A value that overflowed was never stored, so nothing follows from it.
  auto EqualsIf = [&](const std::string &Condition, Term Value) {
    Words Word = encode(Value);
    std::string Fits =
        Load->Ty.isInt() ? between(Interval::of(Load->Ty), Word[0]) : "true";
    assertThat(
        call("=>", {call("and", {Condition, Fits}), allEqual(Name, Word)}));
  };
  if (Mem->Kind == Form::Choice) {
    EqualsIf(encode(Mem->Args[0])[0], ReadFrom(Mem->Args[1]));
    EqualsIf(encode(T.negate(Mem->Args[0]))[0], ReadFrom(Mem->Args[2]));
  }
  if (Mem->Kind != Form::Store)
    return;
  Words Written = encode(Mem->Args[1]), Read = encode(Pointer);
  if (Mem->Ty == Load->Ty)
    EqualsIf(allEqual(Written, Read), Mem->Args[2]);
  std::string Below =
      call("<=", {call("+", {Written[1], literal(Mem->number())}), Read[1]});
  std::string Above =
      call("<=", {call("+", {Read[1], literal(Number(Load->Ty.bytes()))}),
                  Written[1]});
  EqualsIf(call("or", {Below, Above}), ReadFrom(Mem->Args[0]));
}

} // namespace loopcert
