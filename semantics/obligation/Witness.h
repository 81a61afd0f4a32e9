// What a pass tells the validator. All of it is checked, none of it believed.

#ifndef LOOPCERT_SEMANTICS_OBLIGATION_WITNESS_H
#define LOOPCERT_SEMANTICS_OBLIGATION_WITNESS_H

#include "semantics/cminor/Walk.h"

#include <algorithm>
#include <set>

namespace loopcert {

/// Rules of C, or facts of the machine, that a proof may lean on.
namespace assumption {
inline constexpr const char *StrictAliasing = "strict-aliasing";
inline constexpr const char *Restrict = "restrict";
inline constexpr const char *FlatAddresses = "flat-addresses";
inline constexpr const char *CLibrary = "c-library";
inline constexpr const char *Callers = "callers";
inline constexpr const char *QuietFloats = "quiet-floats";
} // namespace assumption
using Assumptions = std::set<std::string>;

/// A variable of the new code that stands for a cell of memory, each time
/// round a loop. A load that is merely hoisted needs none.
struct CellClaim {
  VarId Var = 0;
  /// Over the new code's variables, at the top of the loop.
  ExprRef Address;
  Access Mem;
  /// False: the variable equals the cell. True: the old code has the
  /// variable's value in the cell, and the new code stores it later.
  bool Deferred = false;
};

/// What a variable holds, each time round a loop.
struct ValueClaim {
  VarId Var = 0;
  /// Over the new code's variables, at the top of the loop.
  ExprRef Value;
  /// Otherwise it is the old code's.
  bool IsNew = false;
};

/// A loop of the new code and the loop of the old code that it keeps pace
/// with, numbered as by loopsOf. Each new loop needs a pair. An old loop
/// without one is run to its end, as for full unrolling.
struct LoopPair {
  unsigned Old = 0, New = 0;
  /// Old iterations for each new one.
  unsigned Stride = 1;
  /// Old iterations that the new code has done before it enters its loop.
  unsigned Peeled = 0;
  /// The new loop takes over where an earlier one stopped: a remainder loop.
  bool Resumes = false;
  /// The two are compared before this kid of the Seq that each Loop repeats.
  /// Inversion compares a `for` at 1, after its test, with a `do` at 0.
  unsigned OldCut = 0, NewCut = 0;
  /// Neither loop ever exits, stores or calls, and the new one is empty.
  bool Silent = false;
  std::vector<CellClaim> Cells;
  std::vector<ValueClaim> Values;
  /// The new loop makes at most 2 to this power iterations; 0 if not known.
  unsigned TripBits = 0;
};

/// An old and a new statement that the two sides reach together. It splits a
/// long proof, as the head of each paired loop does.
struct CutPoint {
  Path Old, New;
};

/// For a reordering: which run of which old statement a new statement is.
struct InstanceMap {
  /// Positions in the order of forEachStmt. Entries for other than the units of
  /// a nest are ignored.
  unsigned Old = 0, New = 0;
  /// The old statement's counters, outermost first, over the new variables.
  std::vector<ExprRef> Counters;
};

/// For an inlining: a call, and the new variables that stand for the callee's.
struct InlinedCall {
  /// In the order of forEachStmt.
  unsigned Position = 0;
  std::vector<VarId> Variables;
};

struct Witness {
  enum class Rule {
    /// The two sides run in step, from loop to loop.
    Simulation,
    /// The same statement instances run in an order that keeps dependences.
    Reordering,
    /// The result is `definitions; if (test) current else original`, and the
    /// test implies the Premise of the chain. If that is always true, the
    /// result may be `definitions; current`. With rows, see RowScan.
    Versioning,
    /// Calls give way to the definitions of their callees.
    Inlining,
    /// The variables that the step defines as loads stand for those cells.
    Forwarding,
    /// Loops that fill or copy memory give way to calls of the C library.
    Transfer,
  };
  Rule By = Rule::Simulation;
  std::vector<LoopPair> Loops;
  std::vector<CutPoint> CutPoints;
  std::vector<InstanceMap> Instances;
  std::vector<InlinedCall> Calls;
  Assumptions Assumes;
};

/// A new variable that is set before the run-time test, and is an input of the
/// steps. They know nothing of its value but what the premise Holds.
struct Definition {
  VarId Var = 0;
  ExprRef Value;
};

/// What the steps of a chain take for granted until a Versioning step tests it.
struct Premise {
  /// Each is a pointer Var, as it is on entry, or an Addr. Nothing that the
  /// statement accesses through the first overlaps anything that it accesses
  /// through the second. That is the statement as it is when they are supposed.
  ///
  /// A Load of either stands for the rows of that table: all the pointers that
  /// the statement loads from it. It stores nothing in such a table. Rows that
  /// are apart from themselves are apart from each other.
  std::vector<std::pair<ExprRef, ExprRef>> Apart;
  /// True on entry; over variables alone.
  std::vector<ExprRef> Holds;
  std::vector<Definition> Definitions;

  bool empty() const {
    return Apart.empty() && Holds.empty() && Definitions.empty();
  }
  /// Whether \p Condition only repeats a definition, and so needs no test.
  bool defines(const Expr &Condition) const {
    return Condition.Kind == Op::Eq && Condition.Args[0]->Kind == Op::Var &&
           Condition.Args[0]->Ty.isInt() &&
           std::ranges::any_of(Definitions, [&](const Definition &Defined) {
             return Defined.Var == Condition.Args[0]->Var &&
                    sameExpr(Defined.Value, Condition.Args[1]);
           });
  }
  bool separates(const ExprRef &A, const ExprRef &B) const {
    return std::ranges::any_of(Apart, [&](const auto &Pair) {
      return (sameExpr(A, Pair.first) && sameExpr(B, Pair.second)) ||
             (sameExpr(B, Pair.first) && sameExpr(A, Pair.second));
    });
  }
  bool hasRows() const {
    return std::ranges::any_of(Apart, [](const auto &Pair) {
      return Pair.first->Kind == Op::Load || Pair.second->Kind == Op::Load;
    });
  }
  void append(const Premise &More) {
    Apart.insert(Apart.end(), More.Apart.begin(), More.Apart.end());
    Holds.insert(Holds.end(), More.Holds.begin(), More.Holds.end());
    Definitions.insert(Definitions.end(), More.Definitions.begin(),
                       More.Definitions.end());
  }
};

struct Step {
  /// The check that made it, or "fold" or "skip-removal".
  std::string Pass;
  StmtRef Result;
  Witness How;
  /// What it and the later steps take for granted.
  Premise Supposes;
};

/// Successive rewrites of the statement at one place.
struct Chain {
  Path Place;
  std::vector<Step> Steps;
};

/// Chains at places that do not overlap, all applied at once.
using Round = std::vector<Chain>;

} // namespace loopcert

#endif
