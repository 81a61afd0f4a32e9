// loop-hoist. An expression that has one value in all iterations is computed
// before the loop, once for all its occurrences. If it can go wrong, the first
// iteration must be sure to evaluate it, and the loop's test guards it.

#include "semantics/cminor/Walk.h"
#include "semantics/nests/Model.h"
#include "transforms/analysis/Anticipation.h"
#include "transforms/framework/Checks.h"
#include "transforms/rewrite/LoopEditor.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/syntax/FoldExpr.h"
#include "transforms/syntax/Size.h"
#include "transforms/syntax/Tokens.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

/// The operations that a rewrite which people keep must save.
static constexpr unsigned LeastSaving = 2;

/// A product that would no longer be fused with its sum.
static bool isFusable(const Expr &E) {
  if (E.Kind == Op::Neg)
    return isFusable(*E.Args[0]);
  return E.Kind == Op::FusableMul;
}

/// Its text has the field's declared type, but C computes with it as an int.
static bool isBitField(const Expr &E) {
  if (E.Kind != Op::Cast && E.Kind != Op::Shr)
    return false;
  const Expr &Inner = *E.Args[0];
  return !slotOf(E.Args[0]) && (Inner.Kind == Op::Load || isBitField(Inner));
}

/// What evaluating \p E costs beyond reading a variable.
static unsigned costOf(const ExprRef &E) {
  bool Converts =
      E->Kind == Op::Cast && E->Ty.isFloat() && !readVariables(E).empty();
  return sizeOf(E) + Converts;
}

/// An address at a fixed distance from a variable or an object.
static bool isCheapAddress(const ExprRef &E) {
  if (E->Kind != Op::PtrAdd)
    return false;
  const ExprRef &Start = E->Args[0];
  return llvm::all_of(llvm::drop_begin(E->Args),
                      [](const ExprRef &Arg) { return evaluate(Arg, {}); }) &&
         (Start->Kind != Op::PtrAdd || isCheapAddress(Start));
}

/// A load from a fixed place in a named object, which costs what a variable
/// does.
static bool isFixedCell(const Expr &E) {
  if (E.Kind != Op::Load || !readVariables(E.Args[0]).empty())
    return false;
  ExprRef Base = E.Args[0];
  while (Base->Kind == Op::PtrAdd)
    Base = Base->Args[0];
  return Base->Obj != nullptr;
}

namespace {
/// How much is hoisted. Each includes those before it.
enum class Reach {
  Loads,
  /// Arithmetic and addresses that the first iteration is sure to evaluate.
  Anticipated,
  /// Whatever cannot go wrong.
  Speculated,
};

class Hoister {
public:
  Hoister(const LoopEditor &Start, Reach Wanted)
      : Loop(Start), F(Start.function()), Wanted(Wanted),
        IsForPeople(Start.limits().IsForPeople), Start(Start),
        Memory(Start.accesses()), Code(Start.loop()) {}
  llvm::Expected<Proposal> run();

private:
  struct Candidate {
    ExprRef Value;
    std::string Declarator;
    bool NeedsGuard = false;
    Assumptions Assumes;
    /// Null until it is hoisted.
    ExprRef Var;
    bool matches(const ExprRef &E, const Function &F) const {
      return sameExpr(E, Value) && declaratorOf(E, F) == Declarator;
    }
  };
  bool isWanted(const ExprRef &E) const;
  bool namesLocal(const ExprRef &E) const;
  bool consider(const ExprRef &E);
  void search(const ExprRef &E, bool InText);
  void search(const StmtRef &S, bool InText);
  bool replace(Candidate Found);
  void declareAll();

  LoopEditor Loop;
  const Function &F;
  Reach Wanted;
  bool IsForPeople;
  const LoopEditor &Start;
  LoopAccesses Memory;
  StmtRef Code;
  /// By cost. The larger ones are replaced first, since they may hold the
  /// smaller, and declared last, so that they can use them.
  std::multimap<unsigned, Candidate, std::greater<>> Candidates;
  std::multimap<unsigned, Candidate> Hoisted;
  std::string Obstacle;
};
} // namespace

bool Hoister::isWanted(const ExprRef &E) const {
  static const Op Tests[] = {Op::Eq, Op::Ne,  Op::Lt,  Op::Le, Op::Gt,
                             Op::Ge, Op::Not, Op::And, Op::Or, Op::Bounded};
  if (costOf(E) == 0 || llvm::is_contained(Tests, E->Kind) || isFusable(*E) ||
      isBitField(*E))
    return false;
  // To the compiler, a setting is a constant.
  if (E->Ty.isInt() && !readsMemory(E) &&
      llvm::all_of(readVariables(E),
                   [&](VarId Var) { return isSetting(F.Vars[Var]); }))
    return false;
  if (E->Kind == Op::PtrAdd)
    return Wanted > Reach::Loads && !IsForPeople && !isCheapAddress(E) &&
           !excusesAccess(E, Code);
  // An implicit widening is free, and the variable reads better without it.
  if (E->Kind == Op::Cast && !E->Source.From && E->Ty.isInt())
    return false;
  if (IsForPeople && isFixedCell(*E))
    return false;
  // A variable for `i + 1` would cost as much as it saves.
  if (IsForPeople && E->Ty.isInt() && costOf(E) == 1 &&
      (E->Kind == Op::Add || E->Kind == Op::Sub))
    return false;
  return readsMemory(E) || Wanted > Reach::Loads;
}

/// Whether the text names something that the loop declares, as under sizeof.
bool Hoister::namesLocal(const ExprRef &E) const {
  std::set<std::string> Words;
  forEachExpr(E, [&](const ExprRef &Part) {
    if (const Origin *Text = Part->Source.From;
        Text && Text->Named && Part->Args.empty())
      for (const Token &T : tokensOf(*Text))
        Words.insert(T.Text.str());
  });
  bool Names = false;
  if (!Words.empty())
    forEachStmt(Code, [&](const StmtRef &S) {
      const Origin *Text = S->Source.From;
      Names |= Text && Text->What == Origin::Kind::Declarator &&
               Words.contains(Text->Name);
    });
  return Names;
}

bool Hoister::consider(const ExprRef &E) {
  Candidate Found{E, declaratorOf(E, F)};
  if (std::string Why = Memory.whyVaries(E, Found.Assumes); !Why.empty()) {
    if (Obstacle.empty() && E->Kind == Op::Load &&
        Memory.whyVaries(E->Args[0], Found.Assumes).empty())
      Obstacle = Why;
    return false;
  }
  if (Found.Declarator.empty() || !isMovable(E, F) || hasEffectText(E) ||
      namesLocal(E))
    return false;
  if (llvm::any_of(Candidates, [&](const auto &Earlier) {
        return Earlier.second.matches(E, F);
      }))
    return true;

  PassContext Ctx = Start.context();
  bool IsSafe = isSafe(E, Ctx.Around) && !writesMemory(Start.Shape.Init);
  bool IsNeeded = isAnticipated(E, Code, Ctx);
  if (IsSafe ? !IsNeeded && Wanted < Reach::Speculated
             : !IsNeeded || !Start.canGuard()) {
    if (Obstacle.empty() && !IsSafe)
      Obstacle =
          quote(E, F) + " may go wrong where the loop would not reach it";
    return false;
  }
  Found.NeedsGuard = !IsSafe;
  Candidates.emplace(costOf(E), std::move(Found));
  return true;
}

void Hoister::search(const ExprRef &E, bool InText) {
  if ((!InText || isReplaceable(E)) && isWanted(E) && consider(E))
    return;
  for (const ExprRef &Arg : E->Args)
    search(Arg, childrenAreInText(E, InText));
}

void Hoister::search(const StmtRef &S, bool InText) {
  InText = childrenAreInText(S, InText);
  for (const ExprRef &Arg : S->Args)
    search(Arg, InText);
  for (const StmtRef &Kid : S->Kids)
    search(Kid, InText);
}

bool Hoister::replace(Candidate Found) {
  VariableMaker &Names = Loop.context().Variables;
  size_t Checkpoint = Names.checkpoint();
  Found.Var = Loop.makeVariable(nameAfter(Found.Value, F), Found.Value->Ty,
                                Found.Declarator);
  bool Occurs = false;
  auto Replace = [&](const ExprRef &E) -> ExprRef {
    if (!Found.matches(E, F) || isReplaceable(E) != isReplaceable(Found.Value))
      return nullptr;
    Occurs = true;
    return Found.Var;
  };
  if (!Loop.rewriteExprs(Replace) || !Occurs) {
    Names.release(Checkpoint);
    return false;
  }
  Hoisted.emplace(costOf(Found.Value), Found);
  return true;
}

void Hoister::declareAll() {
  std::vector<const Candidate *> Declared;
  for (const Candidate &Next : llvm::make_second_range(Hoisted)) {
    ExprRef Shared = rewriteExprs(Next.Value, [&](const ExprRef &E) {
      auto Same = llvm::find_if(Declared, [&](const Candidate *Other) {
        return Other->matches(E, F);
      });
      return Same == Declared.end() ? nullptr : (*Same)->Var;
    });
    Loop.declareBefore(Next.Var, lifted(Shared ? Shared : Next.Value));
    Loop.Assumes.insert(Next.Assumes.begin(), Next.Assumes.end());
    if (Next.NeedsGuard)
      Loop.guard();
    Declared.push_back(&Next);
  }
}

llvm::Expected<Proposal> Hoister::run() {
  // Against a call, what is saved is not worth a reader's time.
  if (IsForPeople && Memory.hasCalls())
    return llvm::createStringError("");
  LoopEditor(Start).rewrite([&](const StmtRef &S) {
    search(S, false);
    return S;
  });
  std::vector<std::string> Quoted;
  unsigned Saving = 0;
  for (const auto &[Cost, Found] : Candidates)
    if ((IsForPeople || Hoisted.size() < Start.limits().NewVariables) &&
        replace(Found)) {
      const Origin *Text = Found.Value->Source.From;
      Quoted.push_back(quote(Found.Value, F));
      if (Text && Text->What == Origin::Kind::Place)
        Quoted.back().insert(1, "&");
      Saving += Cost;
    }
  if (Hoisted.empty())
    return llvm::createStringError(Obstacle);
  if (IsForPeople && Saving < LeastSaving)
    return llvm::createStringError("it would save too little");
  if (Hoisted.size() > Start.limits().NewVariables)
    return llvm::createStringError("it would take too many new variables");
  declareAll();
  return Loop.propose("loop can have " + listOf(Quoted) +
                      " computed before it");
}

static bool holdsSealedLoop(const StmtRef &S) {
  return llvm::any_of(loopsOf(S),
                      [](const StmtRef &Loop) { return noteOf(*Loop).Sealed; });
}

static Answer hoistInvariants(const StmtRef &Loop, const PassContext &Ctx) {
  if (std::string Why = whyNotEdit(Loop); !Why.empty())
    return Answer::decline(Why);
  LoopEditor Start(Loop, Ctx);
  Answer Offered;
  // Once an inner loop is tuned, the proof would cost more than the rest gains.
  if (holdsSealedLoop(Start.Shape.Body))
    return Offered;
  for (Reach Wanted : {Reach::Loads, Reach::Anticipated, Reach::Speculated}) {
    NameScope Names(Ctx.Variables);
    if (!Ctx.limits().IsForPeople || Wanted == Reach::Anticipated)
      Offered.add(Hoister(Start, Wanted).run());
  }
  return Offered;
}

extern const Pass HoistPass = {HoistCheck, hoistInvariants};

} // namespace loopcert::transforms
