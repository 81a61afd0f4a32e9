#include "semantics/interp/SmallStep.h"

namespace loopcert::interp {

Behaviour SmallStep::run() {
  while (M.spendFuel() && step()) {
  }
  return Ended ? M.terminated(std::move(*Ended)) : M.halted();
}

bool SmallStep::stop(std::optional<Ending> Way) {
  Ended = std::move(Way);
  return false;
}

bool SmallStep::step() {
  if (!Focus)
    return Exiting ? stepExit() : stepSkip();
  const Stmt &S = *std::exchange(Focus, nullptr);
  switch (S.Kind) {
  case StmtKind::Skip:
  case StmtKind::Label:
    return stepSkip();
  case StmtKind::Assign:
    return M.assign(S);
  case StmtKind::Unset:
    M.unset(S);
    return true;
  case StmtKind::Store:
    return M.store(S);
  case StmtKind::Fresh:
    return M.refresh(S);
  case StmtKind::Call:
    return M.call(S);
  case StmtKind::Seq:
    Rest.push_back({&S});
    return stepSkip();
  case StmtKind::If:
    return stepIf(S);
  case StmtKind::Loop:
    return stepLoop(S);
  case StmtKind::Block:
    return enter(S);
  case StmtKind::Exit:
    Exiting = S.Depth;
    return stepExit();
  case StmtKind::Switch:
    return stepSwitch(S);
  case StmtKind::Return:
    return stop(M.returning(S));
  case StmtKind::Goto:
    return stepGoto(S);
  }
  llvm_unreachable("unknown statement");
}

/// (skip, Kseq s k) -> (s, k) and (skip, Kblock k) -> (skip, k).
bool SmallStep::stepSkip() {
  if (Rest.empty())
    return stop(Ending{Ending::Normal});
  Frame &Top = Rest.back();
  if (Top.Of->Kind == StmtKind::Loop)
    Focus = Top.Of;
  else if (Top.Of->Kind != StmtKind::Block && Top.Next < Top.Of->Kids.size())
    Focus = Top.Of->Kids[Top.Next++].get();
  if (!Focus || Focus == Top.Of)
    Rest.pop_back();
  return true;
}

/// (exit n, Kseq s k) -> (exit n, k), (exit 0, Kblock k) -> (skip, k) and
/// (exit n+1, Kblock k) -> (exit n, k).
bool SmallStep::stepExit() {
  if (Rest.empty())
    return stop(Ending{Ending::Exit, *Exiting});
  if (Rest.back().Of->Kind == StmtKind::Block)
    Exiting = *Exiting ? std::optional(*Exiting - 1) : std::nullopt;
  Rest.pop_back();
  return true;
}

bool SmallStep::stepIf(const Stmt &S) {
  std::optional<bool> Holds = M.test(*S.Args[0]);
  if (Holds)
    Focus = S.Kids[*Holds ? 0 : 1].get();
  return Holds.has_value();
}

/// (block s, k) -> (s, Kblock k) and (loop s, k) -> (s, Kseq (loop s) k).
bool SmallStep::enter(const Stmt &S) {
  Rest.push_back({&S});
  Focus = S.Kids[0].get();
  return true;
}

bool SmallStep::stepLoop(const Stmt &S) {
  return enter(S) && !LoopHeads.repeats(M, Rest);
}

bool SmallStep::stepSwitch(const Stmt &S) {
  std::optional<size_t> Arm = M.selectArm(S);
  if (Arm)
    Rest.push_back({&S, *Arm});
  return Arm.has_value();
}

/// Builds the continuation of the label, if \p S holds it. The label has a
/// frame of its own, so that no two have the same continuation.
bool SmallStep::findLabel(const Stmt &S, const std::string &Name) {
  WorkLimit::charge(1);
  Rest.push_back({&S});
  if (S.Kind == StmtKind::Label && S.Name == Name)
    return true;
  for (size_t I = 0; I < S.Kids.size(); ++I) {
    Rest.back().Next = S.Kind == StmtKind::If ? S.Kids.size() : I + 1;
    if (findLabel(*S.Kids[I], Name))
      return true;
  }
  Rest.pop_back();
  return false;
}

bool SmallStep::stepGoto(const Stmt &S) {
  Rest.clear();
  if (!findLabel(Root, S.Name))
    return stop(Ending{.Kind = Ending::Goto, .Label = S.Name});
  return !Labels.repeats(M, Rest);
}

} // namespace loopcert::interp
