// Variables are compared by the flow of their values, so a copy of a statement
// may keep them under other names.

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Walk.h"
#include "semantics/nests/Pairing.h"
#include "semantics/nests/Reductions.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetOperations.h"

#include <climits>

namespace loopcert::nests {

/// Adds to \p Reads what \p S may read before it is in \p Written, and to
/// \p Written what \p S always writes.
static void findExposed(const StmtRef &S, std::set<VarId> &Written,
                        std::set<VarId> &Reads) {
  for (const ExprRef &Arg : S->Args)
    forEachExpr(Arg, [&](const ExprRef &E) {
      if (E->Kind == Op::Var && !Written.contains(E->Var))
        Reads.insert(E->Var);
    });
  if (S->Var)
    Written.insert(*S->Var);
  std::vector<std::set<VarId>> Arms;
  for (const StmtRef &Kid : S->Kids)
    findExposed(Kid,
                S->Kind == StmtKind::Seq ? Written : Arms.emplace_back(Written),
                Reads);
  if (S->Kind == StmtKind::If)
    Written = llvm::set_intersection(Arms[0], Arms[1]);
}

/// For each unit, the data variables whose earlier values matter: those that it
/// reads, and those that it may leave alone for someone else to read.
static std::vector<std::set<VarId>> inputsOf(const Model &Nest,
                                             std::set<VarId> ReadAnywhere) {
  std::vector<std::set<VarId>> Reads(Nest.Units.size()), Written = Reads;
  for (size_t Index = 0; Index < Reads.size(); ++Index) {
    findExposed(Nest.Units[Index].Code, Written[Index], Reads[Index]);
    llvm::set_subtract(Reads[Index], Nest.Control);
    llvm::set_union(ReadAnywhere, Reads[Index]);
  }
  for (size_t Index = 0; Index < Reads.size(); ++Index)
    for (VarId Var : assignedVariables(Nest.Units[Index].Code))
      if (ReadAnywhere.contains(Var) && !Written[Index].contains(Var))
        Reads[Index].insert(Var);
  return Reads;
}

namespace {

class Flow {
public:
  Flow(Space &In, const Model &Old, const Model &New,
       llvm::ArrayRef<Copy> Copies)
      : In(In), Old(Old), New(New), Copies(Copies), Entry(instant(-1)),
        End(instant(INT_MAX)) {}

  /// Whether \p Name holds, at each time that \p ToOld maps into \p Reads, what
  /// \p Var holds at the old time, unless that is no value.
  bool agrees(VarId Var, VarId Name, const isl::Map &ToOld,
              const isl::Set &Reads);
  bool endsAlike(VarId Var);

private:
  isl::Set instant(int Position) const;
  const isl::Map &sourcesOf(VarId Var, const isl::Set &Reads);
  bool isLastWrite(VarId Name, const isl::Map &ReadToWrite) const;
  isl::Map finalValue(const Model &Nest, VarId Var) const;

  Space &In;
  const Model &Old, &New;
  llvm::ArrayRef<Copy> Copies;
  isl::Set Entry, End;
  std::map<std::pair<VarId, const isl::Set *>, isl::Map> Sources;
};

} // namespace

isl::Set Flow::instant(int Position) const {
  isl::Set Time = In.Isl.everywhere();
  for (unsigned Dim = 0; Dim < In.Isl.dims(); ++Dim)
    Time = Time.fixed(Dim, Dim == 0 ? Position : 0);
  return Time;
}

static isl::Map lastBefore(const isl::Set &Reads, const isl::Set &Writes) {
  return isl::Map::before(Writes, Reads).reversed().last();
}

static std::vector<isl::Set> writesOf(const Model &Nest, VarId Var) {
  std::vector<isl::Set> Times;
  for (const Unit &Run : Nest.Units)
    if (assignedVariables(Run.Code).contains(Var))
      Times.push_back(Run.Where.Reach);
  if (auto Unsets = Nest.Unsets.find(Var); Unsets != Nest.Unsets.end())
    Times.push_back(Unsets->second);
  return Times;
}

/// In the old model: from each read to the last write, or to Entry.
const isl::Map &Flow::sourcesOf(VarId Var, const isl::Set &Reads) {
  auto [Known, IsNew] = Sources.try_emplace({Var, &Reads});
  if (IsNew) {
    isl::Set Writes = Entry;
    for (const isl::Set &Times : writesOf(Old, Var))
      Writes = Writes | Times;
    Known->second = lastBefore(Reads, Writes);
  }
  return Known->second;
}

/// In the new model: whether each write precedes its read, with none between.
bool Flow::isLastWrite(VarId Name, const isl::Map &ReadToWrite) const {
  isl::Map WriteToRead = ReadToWrite.reversed();
  return In.never(ReadToWrite.rising()) &&
         llvm::all_of(writesOf(New, Name), [&](const isl::Set &Others) {
           isl::Map Later = isl::Map::before(ReadToWrite.range(), Others);
           return In.never(Later.reversed().then(WriteToRead).rising());
         });
}

/// The copies cover every old run, so each source is Entry, one of them, or an
/// Unset, which asks for nothing.
bool Flow::agrees(VarId Var, VarId Name, const isl::Map &ToOld,
                  const isl::Set &Reads) {
  if (!Old.Assigned.contains(Var) && !New.Assigned.contains(Name))
    return Var == Name;
  isl::Map Wanted = ToOld.then(sourcesOf(Var, Reads));
  auto Supplies = [&](VarId Written, const isl::Map &WriteToOld) {
    isl::Map ReadToWrite = Wanted.then(WriteToOld.reversed());
    return In.never(ReadToWrite) ||
           (Written == Name && isLastWrite(Name, ReadToWrite));
  };
  if (In.Around.Inputs.contains(Var) &&
      !Supplies(Var, isl::Map::identity(Entry)))
    return false;
  return llvm::all_of(Copies, [&](const Copy &Pair) {
    return !assignedVariables(Old.Units[Pair.Of].Code).contains(Var) ||
           Supplies(Pair.Names.at(Var), Pair.ToOld);
  });
}

isl::Map Flow::finalValue(const Model &Nest, VarId Var) const {
  isl::Map History = In.variable(Var, {}).graph().from(Entry);
  if (auto Writes = Nest.History.find(Var); Writes != Nest.History.end())
    History = History | Writes->second;
  return lastBefore(End, History.domain()).then(History);
}

bool Flow::endsAlike(VarId Var) {
  if (!Old.Control.contains(Var) && !New.Control.contains(Var))
    return agrees(Var, Var, isl::Map::identity(End), End);
  for (const Model *Nest : {&Old, &New})
    if (Nest->Assigned.contains(Var) && !Nest->Control.contains(Var))
      return false;
  return In.covers(finalValue(New, Var), finalValue(Old, Var));
}

/// The variables that both sides update by the same runs, in any order.
static std::set<VarId> reductionsOf(const Space &In, const Model &Old,
                                    const Model &New,
                                    llvm::ArrayRef<Copy> Copies) {
  std::set<VarId> Found = Old.Assigned;
  std::erase_if(Found, [&](VarId Var) {
    auto Reduces = [&](const Model &Nest) {
      std::vector<StmtRef> Code;
      Code.reserve(Nest.Units.size());
      for (const Unit &Run : Nest.Units)
        Code.push_back(Run.Code);
      return !Nest.Control.contains(Var) && !Nest.Unsets.contains(Var) &&
             isReduction(makeSeq(Code), Var, In.F.Vars[Var].Ty);
    };
    return !Reduces(Old) || !Reduces(New) ||
           llvm::any_of(Copies, [&](const Copy &Pair) {
             return llvm::any_of(Pair.Names, [&](const auto &Name) {
               return (Name.first == Var) != (Name.second == Var);
             });
           });
  });
  return Found;
}

llvm::Error checkVariables(Space &In, const Model &Old, const Model &New,
                           llvm::ArrayRef<Copy> Copies) {
  Flow Values(In, Old, New, Copies);
  std::set<VarId> Reductions = reductionsOf(In, Old, New, Copies);
  std::vector<std::set<VarId>> Inputs = inputsOf(Old, In.Around.Outputs);
  for (const Copy &Pair : Copies)
    for (VarId Var : Inputs[Pair.Of])
      if (!Reductions.contains(Var) &&
          !Values.agrees(Var, Pair.Names.at(Var), Pair.ToOld,
                         Old.Units[Pair.Of].Where.Reach))
        return llvm::createStringError("'" + In.F.Vars[Var].Name +
                                       "' carries a value between iterations");
  for (VarId Var : In.Around.Outputs)
    if (!Reductions.contains(Var) && !Values.endsAlike(Var))
      return llvm::createStringError("'" + In.F.Vars[Var].Name +
                                     "' is read later, and might differ");
  return llvm::Error::success();
}

} // namespace loopcert::nests
