#include "semantics/cminor/WellFormed.h"

#include "semantics/cminor/Syntax.h"
#include "semantics/cminor/Text.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringSet.h"

namespace loopcert {

bool isValueType(Type Ty) {
  if (Ty.Bits == 0 || (Ty.Signed && !Ty.isInt()))
    return false;
  switch (Ty.Kind) {
  case Type::Int:
    return Ty.Bits <= MaxIntegerBits;
  case Type::Float:
    return Ty.Bits == 32 || Ty.Bits == 64;
  case Type::Ptr:
    return Ty.Bits % 8 == 0 && Ty.Bits <= 64;
  case Type::Blob:
    return Ty.Bits % 8 == 0 && Ty.Bits <= MaxBlobBits;
  default:
    return false;
  }
}

namespace {

bool isNumber(Type Ty) { return Ty.isInt() || Ty.isFloat(); }
bool isTestable(Type Ty) { return Ty.isInt() || Ty.isPtr(); }
bool holdsTruth(Type Ty) { return Ty.isInt() && Ty.Bits > (Ty.Signed ? 1 : 0); }
bool isValid(const Access &Mem) { return llvm::isPowerOf2_32(Mem.Align); }

bool hasArity(const Expr &E) {
  size_t Count = E.Args.size();
  switch (E.Kind) {
  case Op::Const:
  case Op::Var:
  case Op::Addr:
    return Count == 0;
  case Op::Load:
  case Op::Neg:
  case Op::BitNot:
  case Op::Not:
  case Op::Cast:
    return Count == 1;
  case Op::Select:
  case Op::PtrDiff:
    return Count == 3;
  case Op::PtrAdd:
    return Count >= 2;
  case Op::Opaque:
    return true;
  default:
    return Count == 2;
  }
}

bool isSliceInside(const Expr &E) {
  const Expr &Whole = *E.Args[0], &Offset = *E.Args[1];
  return Whole.Ty.Kind == Type::Blob && Offset.Kind == Op::Const &&
         Offset.Ty.isInt() &&
         !(Offset.Ty.Signed && Offset.Value.isNegative()) &&
         Offset.Value.getLimitedValue(MaxBlobBits) + E.Ty.bytes() <=
             Whole.Ty.bytes();
}

bool hasTypes(const Expr &E, const Function &F) {
  auto Arg = [&](unsigned Index) { return E.Args[Index]->Ty; };
  auto Uniform = [&] { return Arg(0) == E.Ty && E.Args.back()->Ty == E.Ty; };
  switch (E.Kind) {
  case Op::Const:
    return E.Value.getBitWidth() == E.Ty.Bits &&
           (!E.Ty.isPtr() || E.Value.isZero());
  case Op::Var:
    return E.Var < F.Vars.size() && F.Vars[E.Var].Ty == E.Ty;
  case Op::Addr:
    return E.Obj && E.Ty.isPtr();
  case Op::Load:
    return Arg(0).isPtr() && isValid(E.Mem);
  case Op::Neg:
  case Op::Add:
  case Op::Sub:
  case Op::Mul:
  case Op::Div:
    return isNumber(E.Ty) && Uniform();
  case Op::Rem:
  case Op::BitNot:
  case Op::BitAnd:
  case Op::BitOr:
  case Op::BitXor:
    return E.Ty.isInt() && Uniform();
  case Op::FusableMul:
    return E.Ty.isFloat() && Uniform();
  case Op::Shl:
  case Op::Shr:
  case Op::Bounded:
    return E.Ty.isInt() && Arg(0) == E.Ty && Arg(1).isInt();
  case Op::Eq:
  case Op::Ne:
  case Op::Lt:
  case Op::Le:
  case Op::Gt:
  case Op::Ge:
    return holdsTruth(E.Ty) && Arg(0) == Arg(1) && Arg(0).Kind != Type::Blob;
  case Op::Not:
  case Op::And:
  case Op::Or:
    return holdsTruth(E.Ty) && isTestable(Arg(0)) &&
           isTestable(E.Args.back()->Ty);
  case Op::Select:
    return isTestable(Arg(0)) && Arg(1) == E.Ty && Arg(2) == E.Ty;
  case Op::Cast:
    return (isNumber(E.Ty) && isNumber(Arg(0))) ||
           (isTestable(E.Ty) && isTestable(Arg(0)));
  case Op::PtrAdd:
    return E.Ty.isPtr() && Arg(0) == E.Ty &&
           llvm::all_of(llvm::drop_begin(E.Args), [](const ExprRef &Factor) {
             return Factor->Ty.isInt();
           });
  case Op::PtrDiff:
    return E.Ty.isInt() && Arg(0).isPtr() && Arg(1) == Arg(0) && Arg(2).isInt();
  case Op::Slice:
    return isSliceInside(E);
  case Op::Opaque:
    return true;
  }
  return false;
}

bool hasShape(const Stmt &S) {
  auto Has = [&](size_t Args, size_t Kids) {
    return S.Args.size() == Args && S.Kids.size() == Kids;
  };
  bool Assigns = S.Kind == StmtKind::Assign || S.Kind == StmtKind::Unset;
  if ((S.Kind != StmtKind::Call && S.Var.has_value() != Assigns) ||
      S.Cases.size() != (S.Kind == StmtKind::Switch ? S.Kids.size() : 0))
    return false;
  if (S.Barrier)
    return (S.Kind == StmtKind::Seq ||
            (S.Kind == StmtKind::Skip && S.Kids.empty())) &&
           S.Depth <= S.Args.size() &&
           llvm::all_of(S.Args, [](const ExprRef &Arg) {
             return Arg->Kind == Op::Var || Arg->Kind == Op::Addr;
           });
  switch (S.Kind) {
  case StmtKind::Assign:
  case StmtKind::Fresh:
    return Has(1, 0);
  case StmtKind::Store:
    return Has(2, 0);
  case StmtKind::Call:
    return S.Kids.empty();
  case StmtKind::Seq:
    return S.Args.empty();
  case StmtKind::If:
    return Has(1, 2);
  case StmtKind::Loop:
  case StmtKind::Block:
    return Has(0, 1);
  case StmtKind::Switch:
    return S.Args.size() == 1;
  case StmtKind::Return:
    return Has(0, 0) || Has(1, 0);
  default:
    return Has(0, 0);
  }
}

class Checker {
public:
  explicit Checker(const Function &F) : F(F) {}

  template <typename Node> llvm::Error run(const Node &Root) {
    if (check(Root, 1))
      return llvm::Error::success();
    return llvm::createStringError("ill-formed Cminor: " + llvm::Twine(Fault));
  }

private:
  bool fail(const llvm::Twine &Why) {
    Fault = Why.str();
    return false;
  }

  template <typename Node> bool enter(const Node &N, unsigned Depth) {
    if (!N)
      return fail("a node is missing");
    if (Depth > MaxTreeDepth)
      return fail("nested deeper than " + llvm::Twine(MaxTreeDepth));
    return llvm::all_of(
        N->Args, [&](const ExprRef &Arg) { return check(Arg, Depth + 1); });
  }

  bool check(const ExprRef &E, unsigned Depth) {
    if (!enter(E, Depth))
      return false;
    if (!isValueType(E->Ty))
      return fail("no value has the type " + toText(E->Ty));
    if (hasArity(*E) && hasTypes(*E, F))
      return true;
    std::string Operands;
    for (const ExprRef &Arg : E->Args)
      Operands += (Operands.empty() ? "" : ", ") + toText(Arg->Ty);
    return fail("'" + syntaxOf(E->Kind).Spelling + "' of (" + Operands +
                ") cannot give this " + toText(E->Ty));
  }

  bool check(const StmtRef &S, unsigned Depth) {
    if (!enter(S, Depth))
      return false;
    if (!hasShape(*S))
      return fail("a statement has the wrong number of parts");
    if (S->Var &&
        (*S->Var >= F.Vars.size() || !isValueType(F.Vars[*S->Var].Ty)))
      return fail("a statement assigns a variable that does not exist");
    return checkOperands(*S) && llvm::all_of(S->Kids, [&](const StmtRef &Kid) {
             return check(Kid, Depth + 1);
           });
  }

  bool checkOperands(const Stmt &S) {
    switch (S.Kind) {
    case StmtKind::Assign: {
      const Variable &V = F.Vars[*S.Var];
      return S.Args[0]->Ty == V.Ty ||
             fail("'" + V.Name + "' is " + toText(V.Ty) + " but is assigned " +
                  toText(S.Args[0]->Ty));
    }
    case StmtKind::Store:
      return (S.Args[0]->Ty.isPtr() && isValid(S.Mem)) ||
             fail("a store needs a pointer and a power of two as alignment");
    case StmtKind::Fresh:
      return S.Args[0]->Kind == Op::Addr || fail("'fresh' needs an object");
    case StmtKind::If:
      return isTestable(S.Args[0]->Ty) ||
             fail("a condition must be an integer or a pointer");
    case StmtKind::Exit:
      return S.Depth < MaxTreeDepth || fail("an exit leaves too many blocks");
    case StmtKind::Switch:
      return checkCases(S.Args[0]->Ty, S.Cases);
    case StmtKind::Label:
      return Labels.insert(S.Name).second ||
             fail("the label '" + S.Name + "' occurs twice");
    default:
      return true;
    }
  }

  bool checkCases(Type Ty, const std::vector<Case> &Cases) {
    if (!Ty.isInt())
      return fail("a switch needs an integer");
    if (llvm::count_if(Cases, [](const Case &C) { return C.IsDefault; }) > 1)
      return fail("a switch has two defaults");
    auto Less = [&](const llvm::APInt &A, const llvm::APInt &B) {
      return Ty.Signed ? A.slt(B) : A.ult(B);
    };
    std::vector<std::pair<llvm::APInt, llvm::APInt>> Ranges;
    for (const Case &C : Cases)
      llvm::append_range(Ranges, C.Ranges);
    for (const auto &[Low, High] : Ranges) {
      if (Low.getBitWidth() != Ty.Bits || High.getBitWidth() != Ty.Bits)
        return fail("a case has another width than its switch");
      if (Less(High, Low))
        return fail("a case has an empty range");
    }
    llvm::sort(Ranges, [&](const auto &A, const auto &B) {
      return Less(A.first, B.first);
    });
    for (size_t I = 1; I < Ranges.size(); ++I)
      if (!Less(Ranges[I - 1].second, Ranges[I].first))
        return fail("two cases overlap");
    return true;
  }

  const Function &F;
  llvm::StringSet<> Labels;
  std::string Fault;
};

} // namespace

llvm::Error checkWellFormed(const ExprRef &E, const Function &F) {
  return Checker(F).run(E);
}

llvm::Error checkWellFormed(const StmtRef &S, const Function &F) {
  return Checker(F).run(S);
}

} // namespace loopcert
