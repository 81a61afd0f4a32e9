// loop-reduce, for addresses. A subscript that grows by the same amount in each
// iteration gives way to a variable that is stepped. That is a pointer if each
// iteration touches the elements that it steps over, which keeps it inside its
// array or at the end. Otherwise it is an offset too wide to overflow.

#include "semantics/cminor/Walk.h"
#include "transforms/analysis/Anticipation.h"
#include "transforms/framework/Checks.h"
#include "transforms/rewrite/LoopEditor.h"
#include "transforms/syntax/Declarators.h"
#include "transforms/syntax/Size.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetOperations.h"

namespace loopcert::transforms {

static constexpr size_t MaxStreams = 16;

namespace {
/// `Array[Index + Distance]`, in one place of the loop.
struct Element {
  const LoopAccess *Access;
  int64_t Distance;
};

/// Elements of one array at fixed distances from each other.
struct Stream {
  ExprRef Array;
  Polynomial Index, Step;
  std::vector<Element> Elements;
  Assumptions Assumes;

  const LoopAccess &first() const { return *Elements[0].Access; }
  const Element *find(const ExprRef &Address) const {
    auto Found = llvm::find_if(Elements, [&](const Element &E) {
      return sameExpr(E.Access->Address, Address);
    });
    return Found == Elements.end() ? nullptr : &*Found;
  }
};

class Reducer {
public:
  explicit Reducer(const LoopEditor &Start)
      : Loop(Start), F(Start.function()), Start(Start),
        Memory(Start.accesses()) {}
  Answer run();

private:
  void collect(const LoopAccess &Access);
  bool stepPointer(const Stream &Walk);
  bool stepOffset(const Stream &Walk);
  ExprRef plus(const ExprRef &Value, int64_t Amount, unsigned Size) const;
  void addStep(const ExprRef &Var, const ExprRef &Value);
  std::set<VarId> countersInUse(const LoopEditor &Of) const;

  LoopEditor Loop;
  const Function &F;
  const LoopEditor &Start;
  LoopAccesses Memory;
  std::vector<Stream> Streams;
};
} // namespace

void Reducer::collect(const LoopAccess &Access) {
  const Expr &Address = *Access.Address;
  if (Address.Kind != Op::PtrAdd || Address.Args.size() != 3 ||
      Memory.algebra().valueOf(Address.Args[2]) !=
          Polynomial(Access.Ty.bytes()) ||
      !Access.Statement || hasEffectText(Access.Address))
    return;
  Stream New{Address.Args[0], Memory.algebra().valueOf(Address.Args[1])};
  for (Stream &Known : Streams)
    if (auto Distance = smallConstant(New.Index - Known.Index);
        Distance && std::abs(*Distance) < 256 &&
        sameExpr(Known.Array, New.Array) &&
        declaratorOf(Known.first().Address, F) ==
            declaratorOf(Access.Address, F))
      return Known.Elements.push_back({&Access, *Distance});
  std::optional<Polynomial> Step = Memory.strideOf(New.Index, New.Assumes);
  if (!Step || *Step == Polynomial(0) || Streams.size() == MaxStreams ||
      !Memory.whyVaries(New.Array, New.Assumes).empty())
    return;
  New.Step = *Step;
  New.Elements = {{&Access, 0}};
  Streams.push_back(std::move(New));
}

/// \p Size is that of an element, for a pointer.
ExprRef Reducer::plus(const ExprRef &Value, int64_t Amount,
                      unsigned Size) const {
  if (Value->Ty.isInt())
    return Amount == 0 ? Value
                       : makeOp(Amount > 0 ? Op::Add : Op::Sub, Value->Ty,
                                {Value, makeInt(Value->Ty, std::abs(Amount))},
                                Loop.context().Language.SignedOverflowWraps);
  Type Int = F.Target.intType();
  return makeOp(Op::PtrAdd, Value->Ty,
                {Value, makeInt(Int, Amount), makeInt(Int, Size)});
}

void Reducer::addStep(const ExprRef &Var, const ExprRef &Value) {
  Loop.Shape.Step = makeSeq({Loop.Shape.Step, makeAssign(Var->Var, Value)});
}

bool Reducer::stepPointer(const Stream &Walk) {
  std::optional<int64_t> Step = smallConstant(Walk.Step);
  if (!Step || excusesAccess(Walk.first().Address, Start.loop()))
    return false;
  // It starts at an element that the first iteration touches, or just past one,
  // and each step ends at such a place too.
  auto IsInside = [&](int64_t Distance) {
    return llvm::any_of(Walk.Elements, [&](const Element &E) {
      return E.Access->InEveryIteration &&
             (E.Distance == Distance || E.Distance + 1 == Distance);
    });
  };
  bool IsPast = *Step < 0;
  unsigned Size = Walk.first().Ty.bytes();
  for (const Element &Anchor : Walk.Elements) {
    ExprRef First = Loop.atStart(Anchor.Access->Address);
    std::string Declarator = declaratorOf(Anchor.Access->Address, F);
    if (!First || Declarator.empty() ||
        !IsInside(Anchor.Distance + IsPast + *Step))
      continue;
    bool IsArray = !IsPast && First->Kind == Op::PtrAdd &&
                   Memory.algebra().valueOf(First->Args[1]) == Polynomial(0);
    if (IsArray)
      First = lifted(First->Args[0]);
    bool IsSafe = IsArray && isSafe(First, Loop.context().Around);
    if (!IsSafe && !(Anchor.Access->OpensIteration && Loop.canGuard()))
      continue;

    ExprRef Pointer = Loop.makeVariable(
        arrayName(Anchor.Access->Address, F) + "_p", First->Ty, Declarator);
    if (!Loop.rewriteExprs([&](const ExprRef &E) -> ExprRef {
          const Element *Own = E->Kind == Op::PtrAdd ? Walk.find(E) : nullptr;
          const Origin *Slot = slotOf(E);
          if (!Own || (Slot && Slot->What != Origin::Kind::Place))
            return nullptr;
          return plus(Pointer, Own->Distance - Anchor.Distance - IsPast, Size);
        }))
      return false;
    if (!IsSafe)
      Loop.guard();
    Loop.declareBefore(Pointer, IsPast ? plus(First, 1, Size) : First);
    addStep(Pointer, plus(Pointer, *Step, Size));
    return true;
  }
  return false;
}

/// For a column of `a[i * n + j]`.
bool Reducer::stepOffset(const Stream &Walk) {
  const ExprRef &Index = Walk.first().Address->Args[1];
  Type Wide = Type::integer(F.Target.LongBits, true);
  ExprRef Step, First = Loop.atStart(Index);
  if (std::optional<int64_t> Amount = smallConstant(Walk.Step))
    Step = makeInt(Wide, *Amount);
  else if (const auto &[Product, Factor] = *Walk.Step.terms().begin();
           Walk.Step.terms().size() == 1 && Product.size() == 1 && Factor == 1)
    Step = Memory.algebra().meaningOf(Product[0]);
  if (!Step || !First || !Step->Args.empty() || !isMovable(Step, F) ||
      (Step->Kind == Op::Var && Step->Ty.Bits >= Wide.Bits) ||
      Index->Kind == Op::Bounded || Index->Ty.Bits >= Wide.Bits ||
      sizeOf(Index) < 2 || !Walk.first().OpensIteration || !Loop.canGuard())
    return false;

  ExprRef Offset = Loop.makeVariable(arrayName(Walk.first().Address, F) + "_at",
                                     Wide, declaratorOf(Wide, F.Target));
  if (!Loop.rewriteExprs([&](const ExprRef &E) -> ExprRef {
        const Element *Own = E->Kind == Op::PtrAdd ? Walk.find(E) : nullptr;
        if (!Own || !isReplaceable(E->Args[1]))
          return nullptr;
        ExprRef Moved = inPlaceOf(E->Args[1], plus(Offset, Own->Distance, 0));
        return withArgs(E, {E->Args[0], Moved, E->Args[2]});
      }))
    return false;
  Loop.guard();
  Loop.declareBefore(Offset, makeCast(Wide, First));
  addStep(Offset, makeOp(Op::Add, Wide, {Offset, makeCast(Wide, lifted(Step))},
                         Loop.context().Language.SignedOverflowWraps));
  return true;
}

/// Those of the function's own counters that more than their step reads.
std::set<VarId> Reducer::countersInUse(const LoopEditor &Of) const {
  LoopShape Stepless = Of.Shape;
  Stepless.Step = nullptr;
  std::set<VarId> Read = readVariables(buildLoop(Stepless));
  Read.insert(Of.context().Around.Outputs.begin(),
              Of.context().Around.Outputs.end());
  return llvm::set_intersection(assignedVariables(Start.Shape.Step), Read);
}

Answer Reducer::run() {
  for (const LoopAccess &Access : Memory.all())
    collect(Access);
  std::vector<std::string> Arrays;
  std::string Obstacle;
  VariableMaker &Names = Loop.context().Variables;
  for (Stream &Walk : Streams) {
    size_t Checkpoint = Names.checkpoint();
    std::string Quoted = quote(Walk.first().Address, F);
    if (stepPointer(Walk) || stepOffset(Walk)) {
      Loop.Assumes.merge(Walk.Assumes);
      Arrays.push_back(Quoted);
      continue;
    }
    Names.release(Checkpoint);
    Obstacle = "a pointer to " + Quoted + " might leave its array";
  }
  if (Arrays.empty())
    return Answer::decline(Obstacle);
  if (countersInUse(Loop) != countersInUse(Start))
    return Answer::decline("its counter would have no use left");
  return Answer::propose(Loop.propose(
      "loop can step through " + listOf(Arrays) + " without index arithmetic"));
}

static Answer stepPointers(const StmtRef &Loop, const PassContext &Ctx) {
  if (loopsOf(Loop).size() > 1 || !matchLoop(Loop)->TestsFirst)
    return {};
  if (std::string Why = whyNotEdit(Loop); !Why.empty())
    return Answer::decline(Why);
  LoopEditor Start(Loop, Ctx);
  Start.moveStepsToHeader();
  return Reducer(Start).run();
}

extern const Pass ReduceAddressesPass = {ReduceCheck, stepPointers};

} // namespace loopcert::transforms
