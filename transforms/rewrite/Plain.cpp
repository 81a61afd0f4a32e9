#include "transforms/rewrite/Plain.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Callees.h"
#include "semantics/cminor/LoopShape.h"
#include "semantics/cminor/Predicates.h"
#include "semantics/cminor/Walk.h"
#include "transforms/rewrite/Jumps.h"
#include "transforms/rewrite/Scopes.h"
#include "transforms/syntax/ControlFlow.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/syntax/Provenance.h"
#include "transforms/syntax/Statements.h"
#include "transforms/syntax/Tokens.h"

namespace loopcert::transforms {

using Kind = Origin::Kind;

bool isPlainList(const StmtRef &S) { return !S->Source.From && isList(S); }

std::vector<StmtRef> plainStatements(const StmtRef &S) {
  if (!S || S->Kind == StmtKind::Skip)
    return {};
  return isPlainList(S) ? S->Kids : std::vector{S};
}

StmtRef assignmentIn(const StmtRef &S) {
  const StmtRef &Last = !S->Source.From && isDeclaration(S) ? S->Kids[1] : S;
  return Last->Kind == StmtKind::Assign ? Last : nullptr;
}

StmtRef plainList(llvm::ArrayRef<StmtRef> Statements, const Function &F) {
  // The name of a new variable clashes with none.
  auto DeclaresOwnName = [&](const StmtRef &S) {
    return isDeclaration(S) &&
           (S->Source.From || F.Vars[*S->Kids[0]->Var].From);
  };
  std::vector<StmtRef> List;
  for (const StmtRef &S : Statements)
    if (S->Kind == StmtKind::Skip ||
        (isPlainList(S) &&
         (Statements.size() == 1 || llvm::none_of(S->Kids, DeclaresOwnName))))
      llvm::append_range(List, plainList(S->Kids, F)->Kids);
    else
      List.push_back(S);
  return makeSeq(std::move(List));
}

bool hasPlainHeads(const StmtRef &Nest) {
  bool IsPlain = true;
  forEachStmt(Nest, [&](const StmtRef &S) {
    std::optional<LoopShape> Shape =
        S->Source.From ? std::nullopt : matchLoop(S);
    if (!Shape)
      return;
    std::vector<StmtRef> Parts = flattened(Shape->Step);
    llvm::append_range(Parts, Shape->TestEffects);
    for (const StmtRef &Part : Parts)
      IsPlain &= Part->Kids.empty() || isWritten(Part, Kind::Expression);
  });
  return IsPlain;
}

namespace {

class Flattener {
public:
  explicit Flattener(const PassContext &Ctx)
      : Ctx(Ctx), F(Ctx.F), Spelling(Ctx.respeller()) {}

  /// Null if \p S has no plain form. Temporaries keep their places for now.
  StmtRef convert(const StmtRef &S);
  StmtRef withTemporariesNamed(const StmtRef &Root);

  bool HasChanged = false;

private:
  bool isForeign(const StmtRef &S) const;
  StmtRef list(llvm::ArrayRef<StmtRef> Parts);
  StmtRef written(const StmtRef &S);
  StmtRef declaration(const StmtRef &S);
  StmtRef loop(const LoopShape &Shape);
  StmtRef block(const StmtRef &Body);
  StmtRef simple(const StmtRef &S);
  std::vector<StmtRef> withStepsLast(std::vector<StmtRef> Effects) const;
  std::string typeOfTemporary(VarId Var, const StmtRef &Root) const;

  const PassContext &Ctx;
  const Function &F;
  Respeller Spelling;
};

} // namespace

/// Whether the text of \p S is a callee's.
bool Flattener::isForeign(const StmtRef &S) const {
  const Origin *Text = S->Source.From, *Own = F.Body->Source.From;
  return Text && (Text->File != Own->File || Text->Begin < Own->Begin ||
                  Text->End > Own->End);
}

StmtRef Flattener::list(llvm::ArrayRef<StmtRef> Parts) {
  std::vector<StmtRef> List;
  for (const StmtRef &Part : Parts) {
    StmtRef Plain = convert(Part);
    if (!Plain)
      return nullptr;
    // What a statement declares is for the rest of the list.
    llvm::append_range(List, isWritten(Part, Kind::Declaration)
                                 ? plainStatements(Plain)
                                 : std::vector{Plain});
  }
  return plainList(List, F);
}

/// `t = p; p = p + 1; *t = 0;` becomes `*p = 0; p = p + 1;`.
std::vector<StmtRef>
Flattener::withStepsLast(std::vector<StmtRef> Effects) const {
  for (size_t Index = 0; Index + 2 < Effects.size(); ++Index) {
    StmtRef Save = Effects[Index], Step = Effects[Index + 1];
    if (Save->Kind != StmtKind::Assign || !isTemporary(F.Vars[*Save->Var]) ||
        Save->Args[0]->Kind != Op::Var || Step->Kind != StmtKind::Assign ||
        Step->Var != Save->Args[0]->Var)
      continue;
    StmtRef Rest = makeSeq({Effects.begin() + long(Index) + 2, Effects.end()});
    if (readVariables(Step) != std::set{*Step->Var} ||
        readsMemory(Step->Args[0]) || variablesOf(Rest).contains(*Step->Var))
      continue;
    Rest = mapExprs(Rest, [&](const ExprRef &E) {
      return E->Kind == Op::Var && E->Var == Save->Var
                 ? withSource(makeVar(F, *Step->Var), E->Source)
                 : E;
    });
    Effects.resize(Index--);
    llvm::append_range(Effects, Rest->Kids);
    Effects.push_back(Step);
  }
  return Effects;
}

StmtRef Flattener::declaration(const StmtRef &S) {
  static const llvm::StringRef Special[] = {
      "{",   "typedef", "static",        "extern",
      "asm", "__asm__", "__attribute__", "_Alignas"};
  if (llvm::any_of(tokensOf(*S->Source.From), [](const Token &T) {
        return llvm::is_contained(Special, T.Text);
      }))
    return nullptr;
  std::vector<StmtRef> List;
  for (const StmtRef &Declarator : S->Kids) {
    if (Declarator->Kids.empty() ||
        Declarator->Kids[0]->Kind != StmtKind::Unset)
      return nullptr;
    VarId Var = *Declarator->Kids[0]->Var;
    StmtRef Rest = list(
        withStepsLast({Declarator->Kids.begin() + 1, Declarator->Kids.end()}));
    if (!Rest || declaratorOf(F.Vars[Var]).empty() || F.Vars[Var].Restrict)
      return nullptr;
    std::vector<StmtRef> Parts = Rest->Kids;
    auto First = llvm::find_if(Parts, [&](const StmtRef &Part) {
      return variablesOf(Part).contains(Var);
    });
    if (F.Vars[Var].From && First != Parts.end() &&
        (*First)->Kind == StmtKind::Assign &&
        !readVariables(*First).contains(Var))
      *First = makeSeq({makeUnset(Var), *First});
    else if (F.Vars[Var].From)
      Parts.insert(Parts.begin(), declare(Var, nullptr));
    llvm::append_range(List, Parts);
  }
  return makeSeq(std::move(List));
}

StmtRef Flattener::loop(const LoopShape &Shape) {
  StmtRef Init = convert(Shape.Init), Body = list(Shape.Body),
          Step = list(Shape.Step), Effects = list(Shape.TestEffects);
  StmtRef Test = Shape.Condition
                     ? simple(makeIf(Shape.Condition, makeSkip(), makeSkip()))
                     : makeSkip();
  if (!Init || !Body || !Step || !Effects || !Test ||
      (Shape.Written && !Shape.Written->Frozen.empty()))
    return nullptr;
  LoopShape Plain = Shape;
  // A head that does more is given a counter of its own, if need be.
  std::vector<StmtRef> Before = plainStatements(Init);
  Plain.Init = makeSkip();
  if (Before.size() == 1 && assignmentIn(Before[0]) && Shape.TestsFirst) {
    Plain.Init = Before[0];
    Before.clear();
  }
  Plain.Body = Body;
  Plain.Step = Step;
  Plain.TestEffects = Effects->Kids;
  std::erase_if(Plain.ScopeEnds, [](const StmtRef &End) {
    return End->Kind == StmtKind::Unset;
  });
  if (Before.empty())
    return buildLoop(Plain);
  Before.push_back(buildLoop(Plain));
  return makeSeq(std::move(Before));
}

/// Whether each Exit without text can be printed as a `break`.
static bool exitsAreBreaks(const StmtRef &S) {
  if (S->Source.From)
    return true;
  if (std::optional<LoopShape> Inner = matchLoop(S))
    return !jumpsAway(Inner->Body, false);
  return (S->Kind != StmtKind::Exit || S->Depth == 0) &&
         llvm::all_of(S->Kids, exitsAreBreaks);
}

StmtRef Flattener::block(const StmtRef &Body) {
  StmtRef Plain = list(Body);
  if (!Plain)
    return nullptr;
  if (StmtRef Nested = withoutBlock(Plain))
    return convert(Nested);
  return exitsAreBreaks(Plain) ? makeBlock(Plain) : nullptr;
}

/// Checks what \p S evaluates itself, which is respelled later.
StmtRef Flattener::simple(const StmtRef &S) {
  Stmt Copy = *S;
  Copy.Source = {isForeign(S) ? nullptr : S->Source.From};
  if (S->Kind == StmtKind::Store)
    Copy.Name.clear();
  // The compiler may have chosen another order than the lowering.
  if (S->Kind == StmtKind::Call &&
      (S->Name != "call" ||
       (!S->Mem.Tag.empty() && effectOf(*S) == CallEffect::Any)))
    return nullptr;
  if (S->Kind == StmtKind::Call)
    Copy.Mem.Tag.clear();
  for (const ExprRef &Arg : S->Args) {
    bool IsInMacro = false;
    forEachExpr(Arg, [&](const ExprRef &E) {
      IsInMacro |=
          E->Source.From && !E->Source.From->Exact && !isConversion(*E);
    });
    ExprRef Pure =
        Spelling.rewrite(Arg, [](const ExprRef &) { return nullptr; });
    if (IsInMacro || !Pure || !isPrintable(Pure))
      return nullptr;
  }
  return make(std::move(Copy));
}

StmtRef Flattener::written(const StmtRef &S) {
  const Origin &Text = *S->Source.From;
  if (!Text.Exact || (!Text.Editable && Text.What != Kind::Expression) ||
      Text.File != F.Body->Source.From->File)
    return nullptr;
  if (std::optional<LoopShape> Shape = matchLoop(S))
    return loop(*Shape);
  switch (Text.What) {
  case Kind::Compound:
    return isList(S) || isForeign(S) ? list(S->Kids) : nullptr;
  case Kind::Expression:
    return list(withStepsLast(S->Kids));
  case Kind::Declaration:
    return declaration(S);
  case Kind::Return:
    return isForeign(S) ? list(S->Kids) : nullptr;
  case Kind::If:
  case Kind::DoOnce:
  case Kind::Null:
    return list(S->Kids);
  default:
    return nullptr;
  }
}

StmtRef Flattener::convert(const StmtRef &S) {
  if (S->Kind == StmtKind::Seq && S->Source.From) {
    bool HadChanged = HasChanged;
    if (StmtRef Plain = written(S)) {
      HasChanged = true;
      return Plain;
    }
    HasChanged = HadChanged;
    bool HoldsCallee = false;
    forEachStmt(S,
                [&](const StmtRef &Part) { HoldsCallee |= isForeign(Part); });
    return !HoldsCallee || isWritten(S, Kind::Break) ||
                   isWritten(S, Kind::Continue)
               ? withSource(S, {S->Source.From})
               : nullptr;
  }
  if (std::optional<LoopShape> Shape = matchLoop(S))
    return loop(*Shape);
  switch (S->Kind) {
  case StmtKind::Seq:
    if (!isDeclaration(S))
      return list(S->Kids);
    // New variables are declared again, where they are needed.
    if (StmtRef Value = convert(S->Kids[1]);
        !Value || !F.Vars[*S->Kids[0]->Var].From)
      return Value;
    return withSource(S, {});
  case StmtKind::If: {
    StmtRef Then = list(S->Kids[0]), Else = list(S->Kids[1]);
    return Then && Else ? simple(withKids(S, {Then, Else})) : nullptr;
  }
  case StmtKind::Block:
    return block(S->Kids[0]);
  case StmtKind::Skip:
  case StmtKind::Unset:
    return makeSkip();
  case StmtKind::Fresh:
  case StmtKind::Exit:
    return withSource(S, {});
  case StmtKind::Assign:
  case StmtKind::Store:
  case StmtKind::Call:
    return simple(S);
  default:
    return nullptr;
  }
}

std::string Flattener::typeOfTemporary(VarId Var, const StmtRef &Root) const {
  Type Ty = F.Vars[Var].Ty;
  if (std::string Number = declaratorOf(Ty, F.Target); !Number.empty())
    return Number;
  std::string Type;
  // The text of a read says what the code around it expects.
  forEachExpr(Root, [&](const ExprRef &E) {
    if (Type.empty() && E->Kind == Op::Var && E->Var == Var && E->Source.From)
      Type = Ty.isPtr() ? Spelling.typeOf(E) : E->Source.From->Declarator;
  });
  forEachStmt(Root, [&](const StmtRef &S) {
    if (Type.empty() && S->Var == Var && S->Kind == StmtKind::Assign)
      Type = Spelling.typeOf(S->Args[0]);
  });
  return Type;
}

/// Calls \p Change on each statement outside text, kids first; null if it gives
/// null.
static StmtRef mapPlain(const StmtRef &S,
                        llvm::function_ref<StmtRef(const StmtRef &)> Change) {
  if (S->Kind == StmtKind::Seq && S->Source.From)
    return S;
  std::vector<StmtRef> Kids = S->Kids;
  for (StmtRef &Kid : Kids)
    if (Kid = mapPlain(Kid, Change); !Kid)
      return nullptr;
  return Change(withKids(S, std::move(Kids)));
}

StmtRef Flattener::withTemporariesNamed(const StmtRef &Root) {
  std::map<VarId, VarId> Names;
  StmtRef Renamed = mapPlain(Root, [&](const StmtRef &S) -> StmtRef {
    if (!S->Var || !isTemporary(F.Vars[*S->Var]))
      return S;
    if (!Names.contains(*S->Var)) {
      std::string Type = typeOfTemporary(*S->Var, Root);
      if (Type.empty())
        return nullptr;
      Names[*S->Var] = Ctx.Variables.make("t", F.Vars[*S->Var].Ty, Type);
    }
    Stmt Copy = *S;
    Copy.Var = Names[*S->Var];
    return make(std::move(Copy));
  });
  if (!Renamed)
    return nullptr;

  return mapPlain(Renamed, [&](const StmtRef &S) -> StmtRef {
    std::vector<ExprRef> Args = S->Args;
    for (ExprRef &Arg : Args) {
      Arg = Spelling.rewrite(Arg, [&](const ExprRef &E) {
        return E->Kind == Op::Var && Names.contains(E->Var)
                   ? makeVar(F, Names[E->Var])
                   : nullptr;
      });
      if (!Arg)
        return nullptr;
    }
    if (S->Kind == StmtKind::Assign && !F.Vars[*S->Var].From)
      Args[0] = Spelling.converted(Args[0], F.Vars[*S->Var].Declarator);
    return withArgs(S, std::move(Args));
  });
}

StmtRef toPlain(const StmtRef &Nest, const PassContext &Ctx) {
  Flattener Flat(Ctx);
  StmtRef Plain = Flat.convert(Nest);
  if (!Plain || Plain->Source.From)
    return nullptr;
  Plain = Flat.withTemporariesNamed(Plain);
  if (!Plain)
    return nullptr;
  Plain = withDeclarations(Plain, Ctx);
  return Flat.HasChanged || !sameStmt(Plain, Nest) ? Plain : Nest;
}

} // namespace loopcert::transforms
