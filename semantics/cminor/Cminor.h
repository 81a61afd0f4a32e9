// Cminor: pure typed expressions and structured statements, as immutable
// values. Undefined behaviour is called going wrong.

#ifndef LOOPCERT_SEMANTICS_CMINOR_CMINOR_H
#define LOOPCERT_SEMANTICS_CMINOR_CMINOR_H

#include "llvm/ADT/APInt.h"

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace loopcert {

struct Function;
struct Origin;

struct Type {
  /// Float is IEEE binary32 or binary64. A Blob is any other value (a struct,
  /// a vector, a long double): bits that only Slice and Opaque look into.
  enum Class : uint8_t { Void, Int, Float, Ptr, Blob };
  Class Kind = Void;
  bool Signed = false;
  unsigned Bits = 0;

  static Type integer(unsigned Bits, bool Signed) {
    return {Int, Signed, Bits};
  }
  static Type floating(unsigned Bits) { return {Float, false, Bits}; }
  static Type pointer(unsigned Bits) { return {Ptr, false, Bits}; }
  static Type blob(unsigned Bits) { return {Blob, false, Bits}; }
  bool isInt() const { return Kind == Int; }
  bool isFloat() const { return Kind == Float; }
  bool isPtr() const { return Kind == Ptr; }
  unsigned bytes() const { return (Bits + 7) / 8; }
  bool operator==(const Type &) const = default;
};

/// What a call does, beside returning a value.
enum class CallEffect : uint8_t {
  /// Its result depends on its operands alone, and it always returns.
  None,
  /// It may also set `errno` to EDOM, to ERANGE, or to either.
  DomainError,
  RangeError,
  AnyMathError,
  /// Like None, but its result also depends on memory.
  Reads,
  /// It is an event.
  Any,
};

/// A named block of memory. Objects with different names never overlap, and
/// two with one name are the same object, across both sides of a proof.
struct Object {
  enum Class : uint8_t { Global, Local, Function, Literal };
  std::string Name;
  Class Kind = Global;
  /// In bytes; empty for an incomplete type.
  std::optional<uint64_t> Size;
  /// Never written while the function runs: a literal or a const global.
  bool ReadOnly = false;
  /// The linker decides what it is: it may be null, or share bytes with any
  /// object but a local.
  bool Aliased = false;
  /// The bytes of a ReadOnly object without pointers, for the interpreters.
  std::string Contents;
  /// Of a ReadOnly object that this unit defines, its alignment; otherwise 0.
  unsigned Align = 0;
  /// A local whose lifetime may end before the function returns.
  bool Scoped = false;
  /// Of a local: its effective type and alignment.
  std::string Declared;

  // These are of a function. The text form leaves them out.
  CallEffect Effect = CallEffect::Any;
  /// To return from it goes wrong.
  bool NeverReturns = false;
  /// The code that a call is sure to run, if a caller may run it in its place.
  const loopcert::Function *Definition = nullptr;
};
using ObjectRef = std::shared_ptr<const Object>;

/// An index into Function::Vars.
using VarId = unsigned;

/// What every call passes for one parameter of a function.
struct Argument {
  std::optional<llvm::APInt> Constant;
  /// For each way in which the function may be called, the block that a pointer
  /// is in: a global's name, or another name for each other block; "" if that
  /// is not known. All parameters list the ways in one order.
  std::vector<std::string> Blocks;
};

/// A local whose address is never taken. Reading it while unset goes wrong.
struct Variable {
  /// Unique in the function: `i`, then `i.2`; temporaries are `$1`, `$2`, ...
  std::string Name;
  Type Ty;
  /// A restrict pointer whose promise covers the whole function.
  bool Restrict = false;
  /// Its declarator; null for a temporary.
  const Origin *From = nullptr;
  /// For a variable that a pass made: its C type, with `@` where the name goes.
  std::string Declarator;
  /// Of a parameter, if every caller is in sight. The text form leaves it out.
  std::shared_ptr<const Argument> Passed;
};

/// How a load or store touches memory, beyond the type of its value.
struct Access {
  /// In bytes. A misaligned access goes wrong.
  unsigned Align = 1;
  /// Under strict aliasing, accesses with different non-empty tags do not
  /// overlap. Empty for characters, unions, bit-fields and aggregates.
  std::string Tag;
  /// What its spelling tells a compiler under any flags; see Promise.h. No
  /// proof assumes it, and new code may not add to it.
  std::string Promise;
  bool operator==(const Access &) const = default;
};

/// Ties a node to source text. It has no meaning: proofs ignore it.
struct Provenance {
  /// The text that the node was lowered from. It still spells the node, once
  /// each descendant that has For is spliced in.
  const Origin *From = nullptr;
  /// The text of its parent's template that a pass put this node in place of.
  const Origin *For = nullptr;
};

enum class Op : uint8_t {
  Const, ///< Value: an integer, a float's bits, or 0 for the null pointer.
  Var,
  Addr, ///< The start of Obj.
  Load, ///< (address). Name lists what C leaves it unordered with.

  // Operands have the type of the result, except a shift's count. Signed
  // overflow goes wrong unless Wraps is set. So do a zero divisor, MIN / -1, a
  // count out of range and, unless Wraps, a signed Shl that is negative or
  // loses bits. Neg, Add, Sub, Mul and Div also take floats.
  Neg,
  Add,
  Sub,
  Mul,
  Div,
  Rem,
  Shl,
  Shr,
  BitNot,
  BitAnd,
  BitOr,
  BitXor,
  /// A float product that the compiler may fuse with the sum around it. It is
  /// never equal to a Mul; the interpreters round it like one.
  FusableMul,

  // Two operands of one type; the result is 0 or 1 in any integer type.
  // Ordering pointers into different blocks goes wrong.
  Eq,
  Ne,
  Lt,
  Le,
  Gt,
  Ge,

  // These test integers and pointers against zero, and skip the operands that
  // C skips. A float is compared with Ne first.
  Not,
  And,
  Or,
  Select, ///< (condition, then, else)

  /// Converts between integers (wrapping), floats (a value out of the range
  /// of the integer goes wrong) and pointers.
  Cast,
  /// (pointer, factors...) moves by the exact product of the integer factors,
  /// in bytes. Leaving the block, other than to its end, goes wrong.
  PtrAdd,
  /// (p, q, size): the distance in elements, within one block.
  PtrDiff,
  /// (index, limit) is index, and goes wrong unless 0 <= index < limit. The two
  /// may differ in type. With Wraps set, index may also equal limit.
  Bounded,
  /// (blob, constant offset in bytes): the part of the blob that has this type.
  Slice,
  /// A function called Name of its operands alone. With operands it may go
  /// wrong; without, it is a constant whose value the proof may not use.
  Opaque,
};

inline bool isComparison(Op Kind) { return Kind >= Op::Eq && Kind <= Op::Ge; }

struct Expr;
using ExprRef = std::shared_ptr<const Expr>;

struct Expr {
  Op Kind = Op::Const;
  Type Ty;
  std::vector<ExprRef> Args;
  llvm::APInt Value = llvm::APInt();
  VarId Var = 0;
  ObjectRef Obj;
  Access Mem;
  std::string Name;
  bool Wraps = false;
  /// On a PtrAdd that selects a member or a row: its size. Only lowered
  /// functions are compared by it, so the text form leaves it out.
  uint64_t Extent = 0;
  Provenance Source;
};

enum class StmtKind : uint8_t {
  Skip,
  Assign, ///< Var = Args[0]
  Unset,  ///< Var loses its value: a declaration.
  Store,  ///< *Args[0] = Args[1]. Name is as for a Load.
  /// Args[0] is an Addr. The object's contents become arbitrary: its lifetime
  /// starts or ends.
  Fresh,
  /// The only event: Name(Args), with the result in Var if there is one. Name
  /// is "call" with the callee as Args[0], or names another effect, such as
  /// "volatile.load". It may read and write all memory that has escaped, and
  /// may never return. Mem.Tag lists what C leaves it unordered with, and
  /// Mem.Promise is that of a volatile or atomic access.
  Call,
  Seq,
  If,    ///< Args[0] is an integer or a pointer; Kids are then and else.
  Loop,  ///< Repeats Kids[0] for ever.
  Block, ///< Runs Kids[0]; Exit leaves it.
  Exit,  ///< Leaves Depth + 1 enclosing Blocks.
  /// Starts at the kid whose Case has Args[0], else at the default, else does
  /// nothing. It falls through to later kids. It is not a Block.
  Switch,
  Return, ///< With Args[0], or no value.
  Label,  ///< Marks this place as Name.
  Goto,   ///< Continues at Name; an exit if the label is outside.
};

struct Case {
  /// Inclusive ranges, with the width and signedness of the switch operand.
  std::vector<std::pair<llvm::APInt, llvm::APInt>> Ranges;
  bool IsDefault = false;
};

struct LoopNote;
struct Stmt;
using StmtRef = std::shared_ptr<const Stmt>;

struct Stmt {
  StmtKind Kind = StmtKind::Skip;
  std::vector<ExprRef> Args;
  std::vector<StmtRef> Kids;
  std::optional<VarId> Var;
  unsigned Depth = 0;
  std::string Name;
  Access Mem;
  /// One for each kid of a Switch.
  std::vector<Case> Cases;
  /// On a Loop: C lets the compiler assume that it ends, because its condition
  /// is not a constant.
  bool MustProgress = false;
  /// On a Skip: another build may have other code here, which reads and writes
  /// any variable. On a Seq: it may be skipped or run on copies of variables,
  /// so nothing that it computes is known afterwards.
  ///
  /// A Barrier with a Name is an OpenMP or OpenACC construct. Reaching it is an
  /// event that reads and writes escaped memory and the variables in Args. So
  /// is the end of such a Seq, but that reads only the first Depth variables.
  bool Barrier = false;
  /// On a Barrier: the other code may leave any Block, or go to any label.
  bool MayJump = false;
  Provenance Source;
  /// On a Loop: what the passes know of it. Proofs ignore it.
  std::shared_ptr<const LoopNote> Note;
};

/// The C types of the target.
struct TargetInfo {
  unsigned ShortBits = 16, IntBits = 32, LongBits = 64, LongLongBits = 64;
  unsigned PointerBits = 64;
  bool BigEndian = false;
  Type intType() const { return Type::integer(IntBits, true); }
  Type pointerType() const { return Type::pointer(PointerBits); }
  /// The unsigned type that is as wide as a pointer.
  Type wordType() const { return Type::integer(PointerBits, false); }
};

struct Function {
  std::string Name;
  TargetInfo Target;
  /// The first ParamCount are the parameters, which start with a value.
  std::vector<Variable> Vars;
  unsigned ParamCount = 0;
  StmtRef Body;

  VarId addVariable(Variable V) {
    Vars.push_back(std::move(V));
    return Vars.size() - 1;
  }
};

/// A statement's place: the index into Kids at each level.
using Path = std::vector<unsigned>;

} // namespace loopcert

#endif
