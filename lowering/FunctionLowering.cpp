#include "lowering/FunctionLowering.h"

#include "lowering/Describe.h"
#include "lowering/Loops.h"
#include "lowering/Promises.h"

#include "clang/Basic/SourceManager.h"

namespace loopcert::lowering {

FunctionLowering::FunctionLowering(UnitContext &Shared, HomeFile Home,
                                   const clang::FunctionDecl &Definition,
                                   Survey &Facts, const Origin &Whole,
                                   const Doubts &Found, const Regions &Parallel)
    : Shared(Shared), Context(Shared.Context), Types(Shared.Types),
      Definition(Definition), Facts(Facts), Text(Shared, Home, Facts),
      Marks(Shared, Home, Whole, Found), Open(findOpenOrder(Definition, Facts)),
      Parallel(Parallel) {}

void FunctionLowering::run() {
  Code.Name = Definition.getNameAsString();
  Code.Target = Types.target();
  llvm::StringMap<unsigned> Ordinals;
  for (const clang::VarDecl *Static : Facts.Statics) {
    std::string Name = Code.Name + "." + stableName(Shared, *Static);
    Name += "." + std::to_string(++Ordinals[Name]);
    Addresses[Static] =
        makeAddr(Types.pointer(), Shared.Objects.global(Static, Name));
  }
  const auto *Body = llvm::cast<clang::CompoundStmt>(Definition.getBody());
  Origin *From = Text.ofStatement(Body);
  Code.Body = sequence(From, [&] {
    Scopes.push_back({Body});
    parameters();
    compound(Body, *From);
    if (Definition.hasImplicitReturnZero() &&
        !llvm::isa_and_nonnull<clang::ReturnStmt>(Body->body_back()))
      emit(makeReturn(zero(Definition.getReturnType())));
    Stmts Dispatch = collect([&] { dispatchComputedGotos(); });
    Out.insert(Out.begin(), Dispatch.begin(), Dispatch.end());
    Out.insert(Out.begin(), Prologue.begin(), Prologue.end());
  });
  for (auto [Written, Loop] : LoopOrigins) {
    if (Loop->Frozen.empty())
      Loop->Frozen = Marks.whyAllAreFrozen();
    Loop->NoUnroll = Shared.Rounding.whyNotUnrolled(*Written, Definition);
  }
  if (Placed.size() < Parallel.size())
    fail("its function has an OpenMP or OpenACC pragma that governs no "
         "statement");
  if (llvm::Error Fault = checkWellFormed(Code.Body, Code))
    fail("its function is beyond a limit of the model (" +
         llvm::toString(std::move(Fault)) + ")");
}

Stmts FunctionLowering::collect(llvm::function_ref<void()> Lower) {
  Stmts Outer = std::exchange(Out, {});
  Lower();
  return std::exchange(Out, std::move(Outer));
}

void FunctionLowering::fail(const std::string &Reason) {
  if (Failure.empty())
    Failure = Reason;
}

VarId FunctionLowering::temporary(Type Ty) {
  return Code.addVariable(
      {uniqueName("$" + std::to_string(++Temporaries)), Ty});
}

/// Evaluates \p Value now, for use later.
ExprRef FunctionLowering::save(ExprRef Value) {
  VarId Copy = temporary(Value->Ty);
  emit(makeAssign(Copy, std::move(Value)));
  return makeVar(Code, Copy);
}

/// Null if \p Result is void.
ExprRef FunctionLowering::event(Type Result, std::string Name,
                                std::vector<ExprRef> Args) {
  std::optional<VarId> Into;
  if (Result.Kind != Type::Void)
    Into = temporary(Result);
  emit(makeCall(Into, std::move(Name), std::move(Args)));
  return Into ? makeVar(Code, *Into) : nullptr;
}

/// Says what the store or the event that was just emitted is unordered with.
void FunctionLowering::leaveUnordered(llvm::StringRef With) {
  if (With.empty())
    return;
  Stmt Last = *Out.back();
  (Last.Kind == StmtKind::Call ? Last.Mem.Tag : Last.Name) = With;
  Out.back() = make(std::move(Last));
}

llvm::StringRef FunctionLowering::unorderedWith(const clang::Expr *E) const {
  auto Found = Open.Unordered.find(E);
  return Found == Open.Unordered.end() ? llvm::StringRef() : Found->second;
}

/// To be called once \p E is lowered, which started at \p Before.
Origin *FunctionLowering::originOf(Origin::Kind What, const clang::Expr *E,
                                   Progress Before) {
  Origin *From = Text.ofExpression(What, E);
  Names += E->getExprLoc().isMacroID() &&
           !(From->Exact && isa<clang::DeclRefExpr>(E) &&
             From->File->Text.compare(
                 From->Begin, From->End - From->Begin,
                 llvm::cast<clang::DeclRefExpr>(E)->getDecl()->getName()) == 0);
  From->Named = Names != Before.Names;
  From->HasEffects = Out.size() != Before.Effects;
  From->Editable &= !TextIsFixed;
  if (Shaped.contains(E))
    hideLengths(*From);
  return From;
}

ExprRef FunctionLowering::withOrigin(const ExprRef &Value, Origin *From) {
  if (const Origin *Inner = Value->Source.From) {
    From->Configured |= Inner->Configured;
    if (!llvm::is_contained(
            llvm::map_range(From->Pins, std::mem_fn(&Pin::What)),
            Pin::Kind::Value))
      llvm::append_range(From->Pins, Inner->Pins);
  }
  return withSource(Value, {From});
}

/// The lowering uses the value or the type that \p E has in this build.
void FunctionLowering::dependOnConstant(const clang::Expr *E) {
  if (Shared.Config.changesConstant(E))
    Marks.dependOn(Text.offsetOf(E->getBeginLoc()),
                   "`" + Types.spelling(E) + "`");
}

static void declineLoops(OriginBuilder &Text,
                         llvm::ArrayRef<const clang::Stmt *> Loops,
                         const std::string &Reason, LoweredFunction &Result) {
  for (const clang::Stmt *Loop : Loops)
    Result.Loops.push_back(
        {Text.ofTokens(Origin::Kind::Other, Loop->getBeginLoc()), Reason});
}

std::vector<SourceLocation>
lostLoops(const UnitContext &Shared, const clang::FunctionDecl &Definition,
          llvm::ArrayRef<const clang::Stmt *> Parsed) {
  const TopLevel::Declaration *Tokens = tokensOf(Shared, Definition);
  if (!Tokens || Shared.Barred->reasonFor(*Tokens).empty())
    return {};
  return findLostLoops(llvm::ArrayRef(Shared.Text.tokens().Words)
                           .slice(Tokens->Body, Tokens->End - Tokens->Body),
                       Parsed);
}

LoweredFunction lowerFunction(UnitContext &Shared, HomeFile Home,
                              const clang::FunctionDecl &Definition,
                              llvm::ArrayRef<const clang::Stmt *> Loops) {
  Survey Facts(Definition);
  OriginBuilder Text(Shared, Home, Facts);
  LoweredFunction Result;
  Result.Code.Name = Definition.getNameAsString();
  Result.Where =
      Text.ofTokens(Origin::Kind::Other, Definition.getSourceRange());
  const TopLevel::Declaration *Tokens = tokensOf(Shared, Definition);
  auto Decline = [&](const std::string &Reason) {
    declineLoops(Text, Loops, Reason, Result);
    for (SourceLocation Keyword : lostLoops(Shared, Definition, Loops))
      Result.Loops.push_back(
          {Text.ofTokens(Origin::Kind::Other, Keyword), Reason});
    Result.Incomparable = Reason;
    Result.Signature =
        Tokens ? Shared.Text.digestOf(*Tokens) : Shared.Text.digest();
    return std::move(Result);
  };
  if (std::string Reason = whyHandsOff(Shared, Definition); !Reason.empty())
    return Decline(Reason);
  if (Facts.TooDeep)
    return Decline("its function nests statements or expressions more than " +
                   std::to_string(MaxNesting) + " deep");
  Result.Signature = describeSignature(Shared, Definition, Facts.Statics) +
                     describePromises(Shared, Definition, Facts) +
                     Shared.Rounding.describe(*Definition.getBody());
  Result.Incomparable = whyIncomparable(Shared, Definition, Facts);
  const auto &Hidden = Shared.Log.HiddenAddresses;
  for (const auto &[Place, Name] : llvm::make_range(
           Hidden.lower_bound(
               Shared.Sources.getComposedLoc(Home.Id, Result.Where->Begin)),
           Hidden.lower_bound(
               Shared.Sources.getComposedLoc(Home.Id, Result.Where->End))))
    Facts.MayEscape.insert(Name);

  Doubts Found = findDoubts(Shared, Definition, Facts);
  Regions Parallel(Shared, Definition, Facts);

  std::optional<FunctionLowering> Attempt;
  for (size_t Known = -1; Known != Facts.InMemory.size();) {
    Known = Facts.InMemory.size();
    Attempt
        .emplace(Shared, Home, Definition, Facts, *Result.Where, Found,
                 Parallel)
        .run();
  }
  if (!Attempt->Failure.empty())
    return Decline(Attempt->Failure);
  Result.Signature += Attempt->Unmodelled;
  Result.Code = std::move(Attempt->Code);
  Result.LayoutsVary = Attempt->LayoutsVary;
  Result.Assumes = std::move(Attempt->Assumes);
  for (const clang::Stmt *Loop : Loops) {
    if (const Origin *Where = Attempt->LoopOrigins.lookup(Loop))
      Result.Loops.push_back({Where});
    else
      declineLoops(Text, Loop,
                   "it is inside an expression that is never evaluated, or "
                   "that is not modelled",
                   Result);
  }
  return Result;
}

} // namespace loopcert::lowering
