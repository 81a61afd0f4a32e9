#include "support/Interpret.h"

#include "semantics/cminor/Build.h"
#include "semantics/interp/BigStep.h"
#include "semantics/interp/SmallStep.h"

#include "llvm/ADT/StringExtras.h"

namespace loopcert::test {
namespace {

using namespace interp;

/// Makes one function of a program, by copying each callee into its caller.
class Inliner {
public:
  explicit Inliner(const Unit &Program) : Program(Program) {}

  const Function *find(const std::string &Name) const {
    for (const LoweredFunction &F : Program.Functions)
      if (F.Code.Name == Name && F.Code.Body)
        return &F.Code;
    return nullptr;
  }

  Function flatten(const Function &Entry) {
    Flat = Entry;
    Flat.Body = copy(Entry.Body, {});
    return std::move(Flat);
  }

private:
  struct Activation {
    VarId FirstVar = 0;
    /// Keeps its labels and local objects apart; empty for the entry.
    std::string Prefix;
    std::optional<VarId> Result;
  };

  ExprRef copy(const ExprRef &E, const Activation &In) {
    Expr New = *E;
    for (ExprRef &Arg : New.Args)
      Arg = copy(Arg, In);
    if (E->Kind == Op::Var)
      New.Var += In.FirstVar;
    if (E->Kind == Op::Addr) {
      Object Obj = *E->Obj;
      if (Obj.Kind == Object::Local)
        Obj.Name = In.Prefix + Obj.Name;
      if (Obj.Kind == Object::Global && !Obj.ReadOnly)
        Obj.Contents.assign(Obj.Size.value_or(0), '\0');
      New.Obj = Objects.try_emplace(Obj.Name, std::make_shared<Object>(Obj))
                    .first->second;
    }
    return make(std::move(New));
  }

  StmtRef copy(const StmtRef &S, const Activation &In) {
    Stmt New = *S;
    for (ExprRef &Arg : New.Args)
      Arg = copy(Arg, In);
    for (StmtRef &Kid : New.Kids)
      Kid = copy(Kid, In);
    if (New.Var)
      *New.Var += In.FirstVar;
    if (S->Kind == StmtKind::Label || S->Kind == StmtKind::Goto)
      New.Name = In.Prefix + S->Name;
    if (S->Kind == StmtKind::Return && !In.Prefix.empty())
      return makeSeq({In.Result && !New.Args.empty()
                          ? makeAssign(*In.Result, New.Args[0])
                          : makeSkip(),
                      makeGoto(In.Prefix)});
    if (S->Kind == StmtKind::Call && S->Name == "call" &&
        S->Args[0]->Kind == Op::Addr)
      if (const Function *Callee = find(S->Args[0]->Obj->Name))
        return expand(New, *Callee);
    return make(std::move(New));
  }

  StmtRef expand(const Stmt &Call, const Function &Callee) {
    Activation In{VarId(Flat.Vars.size()), std::to_string(++Calls) + ":",
                  Call.Var};
    Flat.Vars.insert(Flat.Vars.end(), Callee.Vars.begin(), Callee.Vars.end());
    std::vector<StmtRef> Parts;
    Parts.reserve(Callee.ParamCount + 2);
    for (unsigned I = 0; I < Callee.ParamCount; ++I)
      Parts.push_back(makeAssign(In.FirstVar + I, Call.Args.at(I + 1)));
    Parts.push_back(copy(Callee.Body, In));
    Parts.push_back(makeLabel(In.Prefix));
    return makeSeq(std::move(Parts));
  }

  const Unit &Program;
  Function Flat;
  std::map<std::string, ObjectRef> Objects;
  unsigned Calls = 0;
};

std::string numberText(const TypedValue &V) {
  return " " + llvm::toString(V.Bits, 10, V.Ty.Signed);
}

std::string endText(const Behaviour &Run) {
  if (Run.Kind == Behaviour::GoesWrong)
    return "goes wrong: " + Run.Fault;
  if (!Run.Final)
    return Run.Kind == Behaviour::Diverges ? "diverges" : "out of fuel";
  const std::optional<TypedValue> &Result = Run.Final->Way.Result;
  return Result ? "return" + numberText(*Result) : "return";
}

} // namespace

std::string interpret(const Unit &Program, const std::string &Entry,
                      uint64_t Fuel) {
  Inliner Calls(Program);
  const Function *Start = Calls.find(Entry);
  if (!Start)
    return Entry + " was not lowered\n";
  Function Flat = Calls.flatten(*Start);
  Hints None;
  World Input(Flat.Target, None, {}, 1);
  Behaviour Run = runSmallStep({Flat, Input, Variables(), Fuel}, *Flat.Body);
  if (!consistent(Run,
                  runBigStep({Flat, Input, Variables(), Fuel}, *Flat.Body)))
    return "the interpreters disagree\n";

  std::string Text;
  for (const Event &E : Run.Events.Prefix) {
    const Block *Callee = E.Name == "call"
                              ? Input.blockAt(E.Args[0].Bits.getZExtValue())
                              : nullptr;
    Text += Callee ? Callee->Name : E.Name;
    for (const TypedValue &Arg : E.Args)
      Text += Arg.Ty.isInt() ? numberText(Arg) : "";
    Text += "\n";
  }
  return Text + endText(Run) + "\n";
}

} // namespace loopcert::test
