#include "semantics/nests/RowScan.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/References.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::nests {

namespace {

/// The runs of a load of a pointer.
struct Entries {
  /// The load, with 0 for each integer in its address.
  ExprRef Form;
  /// From its times to the values of those integers.
  isl::Map Subscripts;
};

} // namespace

static ExprRef formOf(const ExprRef &E, std::vector<ExprRef> &Integers) {
  if (E->Ty.isInt() && E->Kind != Op::Bounded) {
    Integers.push_back(E);
    return makeInt(Type::integer(8, false), 0);
  }
  std::vector<ExprRef> Args = E->Args;
  for (ExprRef &Arg : Args)
    Arg = formOf(Arg, Integers);
  return withArgs(E, std::move(Args));
}

static Entries entriesOf(const ExprRef &Load, const Scope &Where, Space &In,
                         isl::Set &Wrong) {
  std::vector<ExprRef> Integers;
  ExprRef Form = formOf(Load, Integers);
  std::vector<isl::Aff> Values;
  Values.reserve(Integers.size());
  for (const ExprRef &Integer : Integers)
    Values.push_back(In.value(Integer, Where, Wrong));
  return {Form, isl::Map::tuple(Where.Reach, Values)};
}

/// The loads of pointers that \p Nest makes whatever the data are.
static std::vector<Entries> sureEntriesOf(const Model &Nest, Space &In) {
  std::vector<Entries> Found;
  for (const Unit &Owner : Nest.Units)
    for (std::vector<ExprRef> Pending = Owner.Code->Args; !Pending.empty();) {
      ExprRef E = Pending.back();
      Pending.pop_back();
      bool Chooses =
          E->Kind == Op::And || E->Kind == Op::Or || E->Kind == Op::Select;
      llvm::append_range(Pending, llvm::ArrayRef(E->Args).take_front(
                                      Chooses ? 1 : E->Args.size()));
      isl::Set Ignored = In.Isl.nowhere();
      if (E->Kind == Op::Load && E->Ty.isPtr())
        Found.push_back(entriesOf(substituted(E, Owner.Definitions),
                                  Owner.Where, In, Ignored));
    }
  return Found;
}

namespace {

class Scanner {
public:
  Scanner(const Model &Nest, Space &In)
      : In(In), Nest(Nest), Sure(sureEntriesOf(Nest, In)) {}
  /// Empty unless \p Test is a gap that is safe to evaluate at \p Where.
  std::optional<Gap> gapOf(const ExprRef &Test, const Scope &Where);

private:
  bool isAnticipated(const ExprRef &Load, const Scope &Where);
  isl::Map takeRow(Point &At, const Scope &Where);

  Space &In;
  const Model &Nest;
  std::vector<Entries> Sure;
};

} // namespace

/// The nest has no events, so the scan may go wrong wherever the nest would.
bool Scanner::isAnticipated(const ExprRef &Load, const Scope &Where) {
  isl::Set Wrong = In.Isl.nowhere(), Covered = In.Isl.nowhere();
  Entries Own = entriesOf(Load, Where, In, Wrong);
  for (const Entries &Old : Sure)
    if (Old.Subscripts && sameExpr(Old.Form, Own.Form))
      Covered =
          Covered | Own.Subscripts.then(Old.Subscripts.reversed()).domain();
  return In.never(Wrong) && In.covers(Covered, Where.Reach);
}

/// Gives \p At its base as a Reference has it. Returns its row at each time, or
/// null if it is not a row that the nest loads.
isl::Map Scanner::takeRow(Point &At, const Scope &Where) {
  if (At.Base->Kind != Op::Load)
    return In.isTotal(At.Base)
               ? isl::Map::tuple(Where.Reach, In.Isl.constant(Number(0)))
               : isl::Map();
  Address Entry = splitAddress(
      At.Base->Args[0], [](const Expr &, const Polynomial &) { return false; });
  if (!Entry.Offset || Entry.Slack > 0 || !In.isTotal(Entry.Base) ||
      (Entry.Base->Kind == Op::Var &&
       Nest.Assigned.contains(Entry.Base->Var)) ||
      !isAnticipated(At.Base, Where))
    return {};
  At.Base = rowsOf(Entry.Base);
  return isl::Map::tuple(Where.Reach, In.value(*Entry.Offset, Where));
}

std::optional<Gap> Scanner::gapOf(const ExprRef &Test, const Scope &Where) {
  std::optional<Gap> Found = matchGap(Test, In.F.Target.wordType());
  if (!Found)
    return std::nullopt;
  ExprRef Rest = mapExprs(Test, [&](const ExprRef &E) {
    return E == Found->From.Base || E == Found->To.Base ? makeInt(E->Ty, 0) : E;
  });
  isl::Map From = takeRow(Found->From, Where), To = takeRow(Found->To, Where);
  Found->Rows = From.reversed().then(To);
  return *Found->Rows && In.isTotal(Rest) ? Found : std::nullopt;
}

llvm::Expected<std::vector<Gap>> gapsOf(const RowScan &Scan,
                                        const StmtRef &Subject, Space &In) {
  llvm::Expected<Model> Nest =
      buildModel(In, withoutLast(Subject, epilogueOf(Subject)));
  if (!Nest)
    return Nest.takeError();
  llvm::Expected<Model> Loops = buildModel(In, Scan.Code);
  if (!Loops)
    return Loops.takeError();
  auto Unsafe = [] {
    return llvm::createStringError(
        "the scan of the rows may go wrong, or does more than test them");
  };
  if (!In.never(Loops->Wrong) || Loops->Control.contains(Scan.Flag) ||
      Loops->Unsets.contains(Scan.Flag))
    return Unsafe();
  Scanner Rows(*Nest, In);
  std::vector<Gap> Gaps;
  for (const Unit &Step : Loops->Units) {
    const Stmt &S = *Step.Code;
    if (S.Kind != StmtKind::Assign || S.Var != Scan.Flag ||
        S.Args[0]->Kind != Op::BitAnd ||
        !sameExpr(S.Args[0]->Args[0], makeVar(In.F, Scan.Flag)))
      return Unsafe();
    for (const ExprRef &Test : conjunctsOf(S.Args[0]->Args[1])) {
      std::optional<Gap> Found = Rows.gapOf(Test, Step.Where);
      if (!Found)
        return Unsafe();
      Gaps.push_back(std::move(*Found));
    }
  }
  return Gaps;
}

} // namespace loopcert::nests
