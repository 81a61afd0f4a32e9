// What a Cminor node remembers of its C text. Passes and the printer read it;
// no proof does.
//
// Every C statement lowers to one Seq whose From is the statement:
//
//   { a b }        Seq[a, b, scope ends...]
//   e;             Seq[effects...]
//   T x = e, y;    Seq[Seq[Unset x, ..., Assign x], Seq[Unset y]], where each
//                  inner Seq is From its Declarator
//   if (c) a else b  Seq[effects of c..., If(c, a, b or Skip)]
//   loops          see LoopShape.h
//   do a while (0) Seq[Block(a)]; break and continue both leave the Block
//   switch (e) {}  Seq[effects of e..., Block(Switch(e, arms...))]; an arm is a
//                  Seq of statements, From its CaseArm
//   L: a           Seq[Label L, a]
//   break; continue; goto L; return e;   Seq[effects..., scope ends..., jump]
//
// Scope ends (Fresh, Unset), Barriers and temporaries have no From and no text.

#ifndef LOOPCERT_SEMANTICS_CMINOR_ORIGIN_H
#define LOOPCERT_SEMANTICS_CMINOR_ORIGIN_H

#include <cstdint>
#include <string>
#include <vector>

namespace loopcert {

struct SourceFile {
  /// Absolute, with symbolic links resolved.
  std::string Path;
  /// The bytes on disk. Offsets count from the first, a byte-order mark too.
  std::string Text;
};

/// How tightly C text binds, loosest first.
enum class Precedence : uint8_t {
  Comma,
  Assignment,
  Conditional,
  LogicalOr,
  LogicalAnd,
  BitOr,
  BitXor,
  BitAnd,
  Equality,
  Relational,
  Shift,
  Additive,
  Multiplicative,
  Unary,
  Postfix,
};

/// What a macro, an enumerator or a sizeof is today. Its author may edit it, so
/// a kept edit that relies on it must test it.
struct Pin {
  enum class Kind : uint8_t {
    Value,  ///< It gives the node its value.
    Label,  ///< It is in a `case` of this switch.
    Choice, ///< It selects text or an address in this loop, and has no node.
    Length, ///< It is the length of this array's rows.
    IntegerType, ///< It names the type of this variable or cast.
    FloatType,   ///< The same.
  };
  Kind What = Kind::Value;
  /// A constant expression that is true now: `SLOTS == 3`.
  std::string Condition;
  /// Otherwise Condition only names it, and no edit may rely on it.
  bool IsTestable = true;
  /// An #if can evaluate it.
  bool FitsDirective = false;
  /// The end of the last local declaration that it names; 0 if it names none.
  unsigned After = 0;
};

struct Origin {
  enum class Kind : uint8_t {
    /// Text whose value the Expr is. An implicit conversion has no Origin; its
    /// operand does. Parentheses are outside the range.
    Value,
    /// An lvalue such as `a[i]` or `s->x`, on the Expr that is its address (a
    /// Load of it has a Value origin with the same range), and on a Store or
    /// Assign to it.
    Place,
    Declarator, ///< `*x = e` in a declaration, without the specifiers.
    CaseArm,    ///< From the first `case` of the arm to its last statement.
    /// No text: a pass converts a pointer to the type of Declarator.
    Conversion,
    // Statements. The range includes the final `;` or `}`.
    Expression,
    Declaration,
    Compound,
    If,
    For,
    While,
    Do,
    DoOnce,
    Switch,
    Break,
    Continue,
    Goto,
    Return,
    Labelled,
    Null,
    Other,
  };
  Kind What = Kind::Value;
  const SourceFile *File = nullptr;
  /// Byte offsets. Inside a macro's definition they cover the macro's use.
  unsigned Begin = 0, End = 0;
  unsigned Line = 0, Column = 0;

  /// The range spells exactly this node and nothing else, so it can be copied
  /// elsewhere. A whole macro use, or a part of one argument, can be.
  bool Exact = false;
  /// Exact, and other text may take its place. False in an argument that a
  /// macro stringifies or pastes, under sizeof, and on the read that `x++` or
  /// `x += e` makes of x (replace the Place of the Store or Assign instead).
  bool Editable = false;
  /// The text is or holds a macro, an enumerator or a sizeof: a name that a
  /// reader would miss if it were folded away.
  bool Named = false;
  /// The text has effects of its own, which were lowered to statements.
  bool HasEffects = false;
  /// Its type or declaration may differ in another build, so a kept edit must
  /// not fold it, move it or reason from its type.
  bool Configured = false;
  std::vector<Pin> Pins;

  /// Of a Value or Place: how tightly the text binds, and how tightly a
  /// replacement must bind to need no parentheses.
  Precedence Binds = Precedence::Postfix, Needs = Precedence::Comma;
  /// Of a Value, Place or Declarator: the C type without top-level qualifiers,
  /// typedef names kept, with `@` where a name goes: `const double (*@)[8]`.
  /// Empty if it cannot be written here.
  std::string Declarator;
  /// Of a Declarator: the name as written.
  std::string Name;
  /// Of a Declarator in preprocessed text: where `register` may be put in its
  /// declaration without changing any result; 0 if nowhere.
  unsigned RegisterAt = 0;

  /// Of a statement: why its text must not be duplicated (a static object, a
  /// label, asm, ...), as a reason for the user; empty if it may be.
  std::string NoCopy;
  /// Of a loop: why it must stay as written (an #if inside, a #pragma before,
  /// a macro that another build defines otherwise, ...); empty if it need not.
  /// Loops inside it may still be rewritten.
  std::string Frozen;
  /// Of a loop: why it must be neither unrolled nor jammed; empty if it may be.
  std::string NoUnroll;
};

} // namespace loopcert

#endif
