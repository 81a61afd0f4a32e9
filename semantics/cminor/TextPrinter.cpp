#include "semantics/cminor/Syntax.h"
#include "semantics/cminor/Text.h"
#include "semantics/cminor/Walk.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/raw_ostream.h"

#include <charconv>
#include <cmath>

namespace loopcert {

std::string toText(Type Ty) {
  std::string Bits = std::to_string(Ty.Bits);
  switch (Ty.Kind) {
  case Type::Int:
    return (Ty.Signed ? "i" : "u") + Bits;
  case Type::Float:
    return "f" + Bits;
  case Type::Ptr:
    return Ty.Bits == 64 ? "ptr" : "ptr" + Bits;
  case Type::Blob:
    return "blob" + Bits;
  default:
    return "void";
  }
}

namespace {

std::string nameText(const std::string &Name) {
  return isPlainName(Name) ? Name : quote(Name);
}

/// The shortest decimal that reads back exactly; empty if there is none.
template <typename Float> std::string decimalText(Float Value) {
  if (!std::isfinite(Value))
    return "";
  char Buffer[32];
  std::string Text(Buffer, std::to_chars(Buffer, std::end(Buffer), Value).ptr);
  return Text.find_first_of(".e") == std::string::npos ? Text + ".0" : Text;
}

class Printer {
public:
  explicit Printer(const Function &F) : F(F), OS(Text) {}
  std::string take() { return std::move(Text); }

  void expr(const Expr &E, unsigned Needs = 0) {
    const OpSyntax &Syntax = syntaxOf(E.Kind);
    if (Syntax.Form == OpSyntax::Special)
      return specialExpr(E);
    bool Annotated = !typeGivingOperand(E.Kind) && E.Ty != DefaultType;
    bool Grouped = (Syntax.Form == OpSyntax::Infix && Syntax.Level < Needs) ||
                   (Syntax.Form != OpSyntax::Named && Annotated);
    OS << (Grouped ? "(" : "");
    operation(E, Syntax);
    OS << (Grouped ? ")" : "");
    annotate(E.Ty, Annotated);
  }

  /// With \p ElseFollows, an `if` must spell out its own `else`.
  void stmt(const Stmt &S, bool ElseFollows = false) {
    switch (S.Kind) {
    case StmtKind::Seq:
      return braces(S.Kids.size(), [&](size_t I) { stmt(*S.Kids[I]); });
    case StmtKind::If:
      return conditional(S, ElseFollows);
    case StmtKind::Loop:
      OS << (S.MustProgress ? "loop mustprogress " : "loop ");
      return stmt(*S.Kids[0], ElseFollows);
    case StmtKind::Block:
      OS << "block ";
      return stmt(*S.Kids[0], ElseFollows);
    case StmtKind::Switch:
      OS << "switch ";
      operands(S.Args);
      OS << ' ';
      return braces(S.Kids.size(), [&](size_t I) {
        caseLabel(S.Cases[I], S.Args[0]->Ty);
        stmt(*S.Kids[I]);
      });
    default:
      simpleStmt(S);
      OS << ';';
    }
  }

  void function() {
    OS << "function " << nameText(F.Name) << '(';
    for (VarId Var = 0; Var < F.ParamCount; ++Var) {
      OS << (Var ? ", " : "");
      declaration(F.Vars[Var]);
    }
    OS << ")\n";
    target();
    for (VarId Var = F.ParamCount; Var < F.Vars.size(); ++Var) {
      OS << "  var ";
      declaration(F.Vars[Var]);
      OS << ";\n";
    }
    llvm::StringSet<> Declared;
    forEachExpr(F.Body, [&](const ExprRef &E) {
      if (E->Kind == Op::Addr && Declared.insert(E->Obj->Name).second)
        declaration(*E->Obj);
    });
    stmt(*F.Body);
    OS << '\n';
  }

private:
  void annotate(Type Ty, bool Needed) {
    if (Needed)
      OS << ':' << toText(Ty);
  }

  void operands(const std::vector<ExprRef> &Args) {
    OS << '(';
    llvm::interleaveComma(Args, OS, [&](const ExprRef &Arg) { expr(*Arg); });
    OS << ')';
  }

  void operation(const Expr &E, const OpSyntax &Syntax) {
    if (Syntax.Form == OpSyntax::Infix) {
      expr(*E.Args[0], Syntax.Level);
      OS << ' ';
    }
    OS << Syntax.Spelling << (E.Wraps ? "%" : "");
    if (E.Kind == Op::Opaque)
      OS << ' ' << quote(E.Name);
    if (Syntax.Form == OpSyntax::Infix) {
      OS << ' ';
      expr(*E.Args[1], Syntax.Level + 1);
    } else if (Syntax.Form == OpSyntax::Named || E.Args[0]->Kind == Op::Const) {
      // `-1` would be a constant, not a negation.
      operands(E.Args);
    } else {
      expr(*E.Args[0], PrefixLevel);
    }
  }

  void specialExpr(const Expr &E) {
    switch (E.Kind) {
    case Op::Const:
      return constant(E);
    case Op::Var:
      return variable(E.Var);
    case Op::Addr:
      OS << '&' << nameText(E.Obj->Name);
      return annotate(E.Ty, E.Ty != F.Target.pointerType());
    case Op::Load:
      return cell(E.Ty, *E.Args[0], E.Mem, E.Name);
    default:
      OS << toText(E.Ty) << (E.Wraps ? "%" : "");
      return operands(E.Args);
    }
  }

  void constant(const Expr &E) {
    std::string Digits;
    Type Implied = DefaultType;
    if (E.Ty.isInt()) {
      Digits = llvm::toString(E.Value, 10, E.Ty.Signed);
    } else if (E.Ty.isPtr()) {
      Digits = "null";
      Implied = F.Target.pointerType();
    } else if (E.Ty.isFloat()) {
      Digits = E.Ty.Bits == 32 ? decimalText(E.Value.bitsToFloat())
                               : decimalText(E.Value.bitsToDouble());
      Implied = Digits.empty() ? DefaultType : Type::floating(64);
    }
    OS << (Digits.empty() ? "0x" + llvm::toString(E.Value, 16, false) : Digits);
    annotate(E.Ty, E.Ty != Implied);
  }

  void variable(VarId Var) { OS << nameText(F.Vars[Var].Name); }

  void cell(Type Ty, const Expr &Address, const Access &Mem,
            const std::string &Unordered) {
    OS << toText(Ty) << '[';
    expr(Address);
    if (Mem.Align != 1)
      OS << ", align " << Mem.Align;
    if (!Mem.Tag.empty())
      OS << ", tag " << quote(Mem.Tag);
    if (!Mem.Promise.empty())
      OS << ", as " << quote(Mem.Promise);
    if (!Unordered.empty())
      OS << ", unordered " << quote(Unordered);
    OS << ']';
  }

  void newLine() { (OS << '\n').indent(size_t(2) * Indent); }

  void braces(size_t Count, llvm::function_ref<void(size_t)> PrintItem) {
    OS << '{';
    ++Indent;
    for (size_t I = 0; I < Count; ++I) {
      newLine();
      PrintItem(I);
    }
    --Indent;
    if (Count)
      newLine();
    OS << '}';
  }

  void conditional(const Stmt &S, bool ElseFollows) {
    const Stmt &Else = *S.Kids[1];
    bool HasElse = ElseFollows || Else.Kind != StmtKind::Skip || Else.Barrier;
    OS << "if ";
    operands(S.Args);
    OS << ' ';
    stmt(*S.Kids[0], HasElse);
    if (HasElse) {
      OS << " else ";
      stmt(Else, ElseFollows);
    }
  }

  void caseLabel(const Case &C, Type Ty) {
    if (!C.IsDefault || !C.Ranges.empty()) {
      OS << "case ";
      llvm::interleaveComma(C.Ranges, OS, [&](const auto &Range) {
        Range.first.print(OS, Ty.Signed);
        if (Range.first != Range.second)
          Range.second.print(OS << " to ", Ty.Signed);
      });
    }
    if (C.IsDefault)
      OS << (C.Ranges.empty() ? "default" : ", default");
    OS << ": ";
  }

  void simpleStmt(const Stmt &S) {
    if (S.Var && S.Kind != StmtKind::Unset) {
      variable(*S.Var);
      OS << " = ";
    }
    switch (S.Kind) {
    case StmtKind::Assign:
      return expr(*S.Args[0]);
    case StmtKind::Unset:
      OS << "unset ";
      return variable(*S.Var);
    case StmtKind::Store:
      cell(S.Args[1]->Ty, *S.Args[0], S.Mem, S.Name);
      OS << " = ";
      return expr(*S.Args[1]);
    case StmtKind::Fresh:
      OS << "fresh ";
      return expr(*S.Args[0]);
    case StmtKind::Call:
      OS << (S.Name == "call" ? "call" : "call " + nameText(S.Name));
      operands(S.Args);
      if (!S.Mem.Promise.empty())
        OS << " as " << quote(S.Mem.Promise);
      if (!S.Mem.Tag.empty())
        OS << " unordered " << quote(S.Mem.Tag);
      return;
    case StmtKind::Exit:
      OS << "exit " << S.Depth;
      return;
    case StmtKind::Return:
      OS << "return";
      if (!S.Args.empty()) {
        OS << ' ';
        expr(*S.Args[0]);
      }
      return;
    case StmtKind::Label:
    case StmtKind::Goto:
      OS << (S.Kind == StmtKind::Goto ? "goto " : "label ") << nameText(S.Name);
      return;
    default:
      OS << (S.Barrier ? "barrier" : "skip");
    }
  }

  void declaration(const Variable &V) {
    OS << nameText(V.Name) << ": " << toText(V.Ty)
       << (V.Restrict ? " restrict" : "");
    if (!V.Declarator.empty())
      OS << " as " << quote(V.Declarator);
  }

  void declaration(const Object &Obj) {
    OS << "  " << objectKeywords()[Obj.Kind] << ' ' << nameText(Obj.Name);
    if (Obj.Size)
      OS << '[' << *Obj.Size << ']';
    OS << (Obj.ReadOnly ? " readonly" : "") << (Obj.Aliased ? " aliased" : "");
    OS << (Obj.Scoped ? " scoped" : "");
    if (Obj.Align)
      OS << " align " << Obj.Align;
    if (!Obj.Declared.empty())
      OS << " as " << quote(Obj.Declared);
    if (!Obj.Contents.empty())
      OS << " = " << quote(Obj.Contents);
    OS << ";\n";
  }

  void target() {
    auto Describe = [](const TargetInfo &T) {
      return ("  target short " + llvm::Twine(T.ShortBits) + " int " +
              llvm::Twine(T.IntBits) + " long " + llvm::Twine(T.LongBits) +
              " longlong " + llvm::Twine(T.LongLongBits) + " pointer " +
              llvm::Twine(T.PointerBits) +
              (T.BigEndian ? " bigendian;\n" : ";\n"))
          .str();
    };
    if (Describe(F.Target) != Describe({}))
      OS << Describe(F.Target);
  }

  const Function &F;
  std::string Text;
  llvm::raw_string_ostream OS;
  unsigned Indent = 0;
};

} // namespace

std::string toText(const ExprRef &E, const Function &F) {
  Printer P(F);
  P.expr(*E);
  return P.take();
}

std::string toText(const StmtRef &S, const Function &F) {
  Printer P(F);
  P.stmt(*S);
  return P.take();
}

std::string toText(const Function &F) {
  Printer P(F);
  P.function();
  return P.take();
}

} // namespace loopcert
