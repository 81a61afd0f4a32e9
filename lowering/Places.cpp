// Lvalues: where they are, and how they are read and written.

#include "lowering/FunctionLowering.h"
#include "semantics/cminor/Promise.h"

#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"

namespace loopcert::lowering {

Place FunctionLowering::place(const clang::Expr *E, Purpose For) {
  if (const clang::Expr *Inner = seeThrough(E))
    return place(Inner, For);
  Progress Before = progress();
  Place Result = barePlace(E, For);
  Origin *From = originOf(Origin::Kind::Place, E, Before);
  Result.From = From;
  Result.Unordered = unorderedWith(E);
  if (Result.Address && !Result.Bits)
    Result.Address = withOrigin(Result.Address, From);
  // GCC computes with a bit-field wider than int in the field's own width.
  if (Result.Bits && Result.Bits->Width > Code.Target.IntBits)
    From->Editable = false;
  return Result;
}

Place FunctionLowering::barePlace(const clang::Expr *E, Purpose For) {
  QualType T = E->getType();
  if (const auto *Name = dyn_cast<clang::DeclRefExpr>(E))
    return named(Name->getDecl());
  if (const auto *Element = dyn_cast<clang::ArraySubscriptExpr>(E))
    return element(Element, For);
  if (const auto *Member = dyn_cast<clang::MemberExpr>(E)) {
    const clang::Expr *Base = Member->getBase();
    const auto *Field = llvm::cast<clang::FieldDecl>(Member->getMemberDecl());
    Place Whole = Member->isArrow()
                      ? placeAt(value(Base), Base->getType()->getPointeeType())
                      : memoryPlace(Base, For);
    useLayout(Whole.Ty);
    return part(Whole, T, Context.getFieldOffset(Field), Field);
  }
  if (const auto *Unary = dyn_cast<clang::UnaryOperator>(E)) {
    const clang::Expr *Inner = Unary->getSubExpr();
    if (Unary->getOpcode() == clang::UO_Deref)
      return placeAt(value(Inner), T);
    if (E->isGLValue()) // __real__ or __imag__
      return part(memoryPlace(Inner, For), T,
                  Unary->getOpcode() == clang::UO_Imag ? 8 * Types.sizeOf(T)
                                                       : 0,
                  nullptr);
  }
  if (const auto *Name = dyn_cast<clang::PredefinedExpr>(E))
    return barePlace(Name->getFunctionName(), For);
  if (const auto *Literal = dyn_cast<clang::StringLiteral>(E))
    return placeAt(makeAddr(Types.pointer(),
                            Shared.Objects.string(Literal, Types.sizeOf(T))),
                   T);
  if (const auto *Literal = dyn_cast<clang::CompoundLiteralExpr>(E)) {
    evaluateSizes(T);
    return unnamedObject(Literal->getInitializer(), T, /*IsTemporary=*/false);
  }
  if (const auto *Temporary = dyn_cast<clang::MaterializeTemporaryExpr>(E))
    return barePlace(Temporary->getSubExpr()->IgnoreParens(), For);
  if (E->isPRValue())
    return unnamedObject(E, T, /*IsTemporary=*/true);
  return placeAt(unknown(E, Types.pointer()), T);
}

/// A place with an address. If \p E is a Variable, the function is lowered
/// again with it in memory.
Place FunctionLowering::memoryPlace(const clang::Expr *E, Purpose For) {
  Place Result = place(E, For);
  if (!Result.Var)
    return Result;
  Facts.InMemory.insert(
      llvm::cast<clang::DeclRefExpr>(E->IgnoreParens())->getDecl());
  return placeAt(makeInt(Types.pointer(), 0), Result.Ty);
}

ExprRef FunctionLowering::addressOf(const clang::Expr *E) {
  return memoryPlace(E, Purpose::Address).Address;
}

Place FunctionLowering::placeAt(ExprRef Address, QualType T) const {
  return {.Ty = T,
          .Address = std::move(Address),
          .Align = Types.alignOf(T),
          .MayAlias = mayAlias(T)};
}

Place FunctionLowering::named(const clang::ValueDecl *D) {
  QualType T = D->getType();
  if (auto Known = Variables.find(D); Known != Variables.end())
    return {.Ty = T, .Var = Known->second};
  const auto *Var = dyn_cast<clang::VarDecl>(D);
  ExprRef Address = Addresses.lookup(D);
  if (!Address && Var && Var->hasLocalStorage())
    fail("its function uses `" + D->getNameAsString() +
         "`, whose declaration is not modelled");
  if (!Address)
    Address = makeAddr(Types.pointer(),
                       Shared.Objects.global(D, D->getNameAsString()));
  Place Result = placeAt(Address, T);
  if (!Var)
    return Result;
  if (Var->hasAttr<clang::AlignedAttr>())
    Result.Align =
        std::min<unsigned>(Result.Align, Context.getDeclAlign(D).getQuantity());
  // A named register changes behind the compiler's back.
  if (Var->getStorageClass() == clang::SC_Register &&
      Var->hasAttr<clang::AsmLabelAttr>())
    Result.Ty.addVolatile();
  return Result;
}

static ExprRef withExtent(const ExprRef &Address, uint64_t Bytes) {
  Expr Copy = *Address;
  Copy.Extent = Bytes;
  return make(std::move(Copy));
}

/// Gives \p Part what follows from its being reached through \p Whole.
void FunctionLowering::descend(const Place &Whole,
                               const clang::FieldDecl *Field,
                               Place &Part) const {
  QualType T = Whole.Ty;
  bool Overlays =
      T->isUnionType() || T->isAnyComplexType() || T->isVectorType();
  Part.Path = Whole.Path;
  Part.Excused = Whole.MayAlias || Overlays;
  Part.MayAlias |= Part.Excused;
  if (T.isVolatileQualified())
    Part.Ty.addVolatile();
  if (Whole.Excused || T->isArrayType())
    return;
  std::string Step = Whole.MayAlias ? "an aggregate" : Types.aliasName(T);
  if (unsigned Align = Types.alignOf(T);
      Whole.MayAlias || Align != Types.alignOf(T.getCanonicalType()))
    Step += " aligned to " + std::to_string(Align);
  // Bit-fields share their bytes.
  if (Field && !Field->isBitField() && !Part.Excused)
    Step +=
        "." + (Field->getName().empty() ? std::to_string(Field->getFieldIndex())
                                        : Field->getName().str());
  promise::append(Part.Path, Step);
}

/// A member, or an element at a constant offset if \p Field is null.
Place FunctionLowering::part(const Place &Whole, QualType T, uint64_t BitOffset,
                             const clang::FieldDecl *Field) const {
  uint64_t Offset = BitOffset / 8;
  Place Result = placeAt(makeOp(Op::PtrAdd, Types.pointer(),
                                {Whole.Address, Types.offset(Offset)}),
                         T);
  Result.Align = llvm::MinAlign(std::min(Result.Align, Whole.Align), Offset);
  Result.Address = withExtent(Result.Address, Types.sizeOf(T));
  descend(Whole, Field, Result);
  if (Field && Field->isBitField())
    Result.Bits = {unsigned(BitOffset % 8), Field->getBitWidthValue(Context)};
  return Result;
}

/// Code may use the last member of a struct beyond its declared length, and
/// any member of a union.
static bool mayBeLonger(const clang::Expr *Array) {
  const auto *Member = dyn_cast<clang::MemberExpr>(Array->IgnoreParens());
  if (!Member)
    return false;
  const auto *Field = llvm::cast<clang::FieldDecl>(Member->getMemberDecl());
  const clang::Decl *Next = Field->getNextDeclInContext();
  while (Next && !isa<clang::FieldDecl>(Next))
    Next = Next->getNextDeclInContext();
  return !Next || Field->getParent()->isUnion();
}

ExprRef FunctionLowering::bounded(ExprRef Index, const clang::Expr *Array,
                                  const clang::Expr *Length, Purpose For) {
  QualType T = Array->getType();
  ExprRef Limit;
  if (const auto *Variable = Context.getAsVariableArrayType(T))
    Limit = lengthOf(Variable);
  else if (Length)
    Limit = writtenLength(Length);
  else if (const auto *Fixed = Context.getAsConstantArrayType(T))
    if (!Fixed->isZeroSize() && !mayBeLonger(Array) &&
        !Shared.Config.changesExtent(Array) &&
        !isa<clang::StringLiteral>(Array->IgnoreParens()))
      Limit = Types.offset(Fixed->getSExtSize());
  if (!Limit)
    return Index;
  Type Ty = Index->Ty;
  return makeOp(Op::Bounded, Ty, {std::move(Index), Limit},
                For == Purpose::Address);
}

Place FunctionLowering::element(const clang::ArraySubscriptExpr *E,
                                Purpose For) {
  const clang::Expr *Base = E->getBase(), *Array = nullptr;
  if (const auto *Decay = dyn_cast<clang::ImplicitCastExpr>(Base))
    if (Decay->getCastKind() == clang::CK_ArrayToPointerDecay)
      Array = Decay->getSubExpr();
  bool IsVector = Base->getType()->isVectorType();
  QualType T = E->getType();
  Shape Written = shapeOf(Base).value_or(Shape{.Lengths = {nullptr}});
  auto Inner = llvm::ArrayRef(Written.Lengths).drop_front();
  if (!Array && !IsVector) {
    ExprRef Pointer = value(Base);
    return placeAt(advance(Pointer, value(E->getIdx()), T, 1, Inner), T);
  }

  Place Whole = memoryPlace(IsVector ? Base : Array, For);
  ExprRef Start = IsVector ? Whole.Address : decayed(Whole, Base->getType());
  ExprRef Index = value(E->getIdx());
  if (!IsVector)
    Index = bounded(Index, Array, Written.Lengths[0], For);
  Place Result = placeAt(advance(Start, Index, T, 1, Inner), T);
  Result.Align = std::min(Result.Align, Whole.Align);
  if (T->isConstantArrayType() && T->isConstantSizeType())
    Result.Address = withExtent(Result.Address, Types.sizeOf(T));
  descend(Whole, nullptr, Result);
  return Result;
}

/// The text of an array or a function has its address as its value.
ExprRef FunctionLowering::decayed(const Place &P, QualType Pointer) {
  if (!P.From)
    return P.Address;
  Origin *From = Text.copy(*P.From);
  From->What = Origin::Kind::Value;
  From->Declarator = Types.declarator(Pointer);
  if (llvm::StringRef(P.From->Declarator).contains("[*]") && !From->Configured)
    hideLengths(*From);
  return withSource(P.Address, {From});
}

ExprRef FunctionLowering::advance(ExprRef Pointer, ExprRef Count,
                                  QualType Element, int64_t Sign,
                                  llvm::ArrayRef<const clang::Expr *> Lengths) {
  std::vector<ExprRef> Args = {std::move(Pointer), std::move(Count)};
  llvm::append_range(Args, sizeFactors(Element, Sign, Lengths));
  return makeOp(Op::PtrAdd, Types.pointer(), std::move(Args));
}

void FunctionLowering::useLayout(QualType T) {
  LayoutsVary = LayoutsVary || Shared.Config.changesMembersOf(T);
}

/// The name of the event that accesses \p P; empty for a plain access.
std::string FunctionLowering::accessEvent(const Place &P,
                                          const char *Verb) const {
  QualType Scalar = Context.getBaseElementType(P.Ty);
  const clang::RecordDecl *Record = Scalar->getAsRecordDecl();
  std::string Name;
  if (P.Ty->isAtomicType())
    Name = "atomic.";
  else if (Scalar.isVolatileQualified() ||
           (Record && Record->hasVolatileMember()))
    Name = "volatile.";
  if (Scalar.hasAddressSpace())
    Name += "space" + std::to_string(unsigned(Scalar.getAddressSpace())) + ".";
  if (Name.empty())
    return Name;
  Name += Verb;
  if (P.Bits)
    Name += ".bits." + std::to_string(P.Bits->Offset) + "." +
            std::to_string(P.Bits->Width);
  return Name;
}

std::string FunctionLowering::promiseOf(const Place &P) const {
  std::string Promise = P.Path;
  if (P.Bits)
    return Promise;
  std::string Name = Types.aliasName(P.Ty);
  if (!P.MayAlias)
    promise::append(Promise, Name);
  // The type still decides which bytes are copied, and which values are valid.
  else if (Types.lower(P.Ty).Kind == Type::Blob)
    promise::append(Promise, "bytes of " + Name);
  if (P.Ty->isBooleanType())
    promise::append(Promise, promise::ZeroOrOne);
  if (P.Excused && !Name.empty())
    promise::append(Promise, promise::AnyType);
  return Promise;
}

Access FunctionLowering::accessTo(const Place &P) const {
  bool Tagged = Shared.Command.StrictAliasing && !P.MayAlias && !P.Bits;
  return {P.Bits ? 1 : P.Align, Tagged ? Types.tag(P.Ty) : "", promiseOf(P)};
}

/// Says how the event that was just emitted accesses \p P.
void FunctionLowering::describeEvent(const Place &P) {
  Stmt Last = *Out.back();
  Last.Mem.Promise = promiseOf(P);
  promise::append(Last.Mem.Promise, "aligned to " + std::to_string(P.Align));
  Out.back() = make(std::move(Last));
  leaveUnordered(P.Unordered);
}

/// The type in which \p P is loaded and stored: the bytes that cover it.
Type FunctionLowering::storageOf(const Place &P) {
  if (P.Bits)
    return Type::integer(llvm::alignTo(P.Bits->Offset + P.Bits->Width, 8),
                         false);
  if (Types.sizeOf(P.Ty) > MaxValueBytes)
    fail("its function copies or initializes an object of more than " +
         std::to_string(MaxValueBytes) + " bytes");
  Type Ty = Types.lower(P.Ty);
  return Ty.isInt() ? Type::integer(8 * Types.sizeOf(P.Ty), Ty.Signed) : Ty;
}

/// How far a bit-field is from the low end of the bytes that cover it.
static unsigned shiftOf(Place::BitRange Bits, Type Storage, bool BigEndian) {
  return BigEndian ? Storage.Bits - Bits.Offset - Bits.Width : Bits.Offset;
}

/// What reading \p P gives after \p Value was written to it.
ExprRef FunctionLowering::asStored(const Place &P, ExprRef Value) const {
  Type Ty = Types.lower(P.Ty);
  if (P.Bits)
    Value = makeCast(Type::integer(P.Bits->Width, Ty.Signed), Value);
  return makeCast(Ty, Value);
}

ExprRef FunctionLowering::read(const Place &P) {
  if (P.Var) {
    ExprRef Value = makeVar(Code, *P.Var);
    return Code.Vars[*P.Var].From->Configured ? inConfiguredType(Value, P.Ty)
                                              : Value;
  }
  Type Ty = Types.lower(P.Ty), Storage = storageOf(P);
  if (std::string Name = accessEvent(P, "load"); !Name.empty()) {
    ExprRef Result = event(Ty, Name, {P.Address});
    describeEvent(P);
    return Result;
  }
  if (Types.sizeOf(P.Ty) == 0)
    return makeOpaque(Ty, "empty", {});
  Expr Load = *makeLoad(Storage, P.Address, accessTo(P));
  Load.Name = P.Unordered;
  ExprRef Bytes = make(std::move(Load));
  if (P.Bits)
    if (unsigned Shift = shiftOf(*P.Bits, Storage, Code.Target.BigEndian))
      Bytes = makeOp(Op::Shr, Storage, {Bytes, makeInt(Storage, Shift)});
  return asStored(P, Bytes);
}

/// Gives the value the text of the place.
ExprRef FunctionLowering::asText(const ExprRef &Value, const Place &P,
                                 bool Editable) {
  if (!P.From)
    return Value;
  Origin *From = Text.copy(*P.From);
  From->What = Origin::Kind::Value;
  From->Editable &= Editable;
  // Those are of its address.
  if (!P.Var)
    std::erase_if(From->Pins, [](const Pin &Next) {
      return Next.What == Pin::Kind::Value;
    });
  From->HasEffects |= !P.Var && !accessEvent(P, "").empty();
  return withSource(Value, {From});
}

void FunctionLowering::write(const Place &P, ExprRef Value) {
  auto Emit = [&](const StmtRef &S) { emit(withSource(S, {P.From})); };
  if (P.Var)
    return Emit(makeAssign(*P.Var, Value));
  Type Storage = storageOf(P);
  if (std::string Name = accessEvent(P, "store"); !Name.empty()) {
    event({}, Name, {P.Address, Value});
    return describeEvent(P);
  }
  if (Types.sizeOf(P.Ty) == 0)
    return;
  if (P.Bits) {
    unsigned Shift = shiftOf(*P.Bits, Storage, Code.Target.BigEndian);
    ExprRef Others =
        makeConst(Storage, ~llvm::APInt::getBitsSet(Storage.Bits, Shift,
                                                    Shift + P.Bits->Width));
    ExprRef Field =
        makeCast(Storage, makeCast(Type::integer(P.Bits->Width, false), Value));
    Value =
        makeOp(Op::BitOr, Storage,
               {makeOp(Op::BitAnd, Storage,
                       {makeLoad(Storage, P.Address, accessTo(P)), Others}),
                makeOp(Op::Shl, Storage, {Field, makeInt(Storage, Shift)})});
  }
  Emit(makeStore(P.Address, makeCast(Storage, Value), accessTo(P)));
  leaveUnordered(P.Unordered);
}

} // namespace loopcert::lowering
