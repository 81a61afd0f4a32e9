#include "semantics/interp/BigStep.h"

#include "llvm/ADT/STLExtras.h"

#include <variant>

namespace loopcert::interp {

static Outcome okIf(bool Succeeded) {
  return {Succeeded ? Outcome::Ok : Outcome::Partial};
}

static bool holdsLabel(const Stmt &S, const std::string &Label) {
  return (S.Kind == StmtKind::Label && S.Name == Label) ||
         llvm::any_of(S.Kids, [&](const StmtRef &Kid) {
           return holdsLabel(*Kid, Label);
         });
}

Behaviour BigStep::run(const Stmt &Root) {
  Outcome Out = execute(Root);
  switch (Out.Kind) {
  case Outcome::Ok:
    return M.terminated({Ending::Normal});
  case Outcome::Exit:
    return M.terminated({Ending::Exit, Out.Depth});
  case Outcome::Return:
    return M.terminated(std::move(*Returned));
  case Outcome::Goto:
    return M.terminated({.Kind = Ending::Goto, .Label = Out.Jump->Name});
  case Outcome::Partial:
    return M.halted();
  }
  llvm_unreachable("unknown outcome");
}

Outcome BigStep::execute(const Stmt &S) {
  // Any statement may be cut short before it starts.
  if (!M.spendFuel())
    return {Outcome::Partial};
  Outcome Out = applyRule(S);
  return Out.Kind == Outcome::Goto ? ruleGoto(S, Out) : Out;
}

Outcome BigStep::applyRule(const Stmt &S) {
  switch (S.Kind) {
  case StmtKind::Skip:
  case StmtKind::Label:
    return {Outcome::Ok};
  case StmtKind::Assign:
    return okIf(M.assign(S));
  case StmtKind::Unset:
    M.unset(S);
    return {Outcome::Ok};
  case StmtKind::Store:
    return okIf(M.store(S));
  case StmtKind::Fresh:
    return okIf(M.refresh(S));
  case StmtKind::Call:
    return okIf(M.call(S));
  case StmtKind::Seq:
    return ruleSeq(S, 0, {Outcome::Ok});
  case StmtKind::If:
    return ruleIf(S);
  case StmtKind::Loop:
    return ruleLoop(S, {Outcome::Ok});
  case StmtKind::Block:
    return ruleBlock(execute(*S.Kids[0]));
  case StmtKind::Exit:
    return {Outcome::Exit, S.Depth};
  case StmtKind::Switch:
    return ruleSwitch(S);
  case StmtKind::Return:
    return ruleReturn(S);
  case StmtKind::Goto:
    return {.Kind = Outcome::Goto, .Jump = &S};
  }
  llvm_unreachable("unknown statement");
}

Outcome BigStep::ruleIf(const Stmt &S) {
  std::optional<bool> Holds = M.test(*S.Args[0]);
  return Holds ? execute(*S.Kids[*Holds ? 0 : 1]) : Outcome{Outcome::Partial};
}

Outcome BigStep::ruleSwitch(const Stmt &S) {
  std::optional<size_t> Arm = M.selectArm(S);
  return ruleSeq(S, Arm.value_or(0), okIf(Arm.has_value()));
}

Outcome BigStep::ruleReturn(const Stmt &S) {
  Returned = M.returning(S);
  return {.Kind = Returned ? Outcome::Return : Outcome::Partial, .Jump = &S};
}

/// seq_cont while the outcome is Ok, then seq_exit or seq_div.
Outcome BigStep::ruleSeq(const Stmt &S, size_t Next, Outcome SoFar) {
  for (; SoFar.Kind == Outcome::Ok && Next < S.Kids.size(); ++Next)
    SoFar = execute(*S.Kids[Next]);
  return SoFar;
}

/// loop_cont while the outcome is Ok, then loop_exit or loop_div. A state that
/// comes again closes the coinductive derivation of loop'_cont.
Outcome BigStep::ruleLoop(const Stmt &S, Outcome SoFar) {
  RepeatDetector<std::monostate> Head;
  while (SoFar.Kind == Outcome::Ok) {
    if (Head.repeats(M, {}))
      return {Outcome::Partial};
    SoFar = execute(*S.Kids[0]);
  }
  return SoFar;
}

/// block_exit1 and block_exit2; any other outcome passes, as in block_div.
Outcome BigStep::ruleBlock(Outcome Inner) {
  if (Inner.Kind != Outcome::Exit)
    return Inner;
  return Inner.Depth == 0 ? Outcome{Outcome::Ok}
                          : Outcome{Outcome::Exit, Inner.Depth - 1};
}

/// A statement that holds the label catches the Goto.
Outcome BigStep::ruleGoto(const Stmt &S, Outcome Jumped) {
  RepeatDetector<std::string> Labels;
  while (Jumped.Kind == Outcome::Goto && holdsLabel(S, Jumped.Jump->Name)) {
    if (Labels.repeats(M, Jumped.Jump->Name))
      return {Outcome::Partial};
    Jumped = resumeAt(S, Jumped.Jump->Name);
  }
  return Jumped;
}

/// Runs the rest of \p S, from a label that it holds.
Outcome BigStep::resumeAt(const Stmt &S, const std::string &Label) {
  if (S.Kind == StmtKind::Label)
    return {Outcome::Ok};
  size_t Index = 0;
  while (!holdsLabel(*S.Kids[Index], Label))
    ++Index;
  Outcome Inner = resumeAt(*S.Kids[Index], Label);
  switch (S.Kind) {
  case StmtKind::If:
    return Inner;
  case StmtKind::Loop:
    return ruleLoop(S, Inner);
  case StmtKind::Block:
    return ruleBlock(Inner);
  default:
    return ruleSeq(S, Index + 1, Inner);
  }
}

} // namespace loopcert::interp
