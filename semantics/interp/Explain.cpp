#include "semantics/interp/Explain.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Text.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <cmath>

namespace loopcert::interp {
namespace {

using std::to_string;
using Items = std::vector<std::string>;

/// A longer value is not spelled: that takes time quadratic in its size.
constexpr unsigned MostBytesShown = 32;

std::string listed(Items Parts) {
  constexpr size_t Most = 24;
  if (Parts.size() > Most) {
    Parts[Most] = "and " + to_string(Parts.size() - Most) + " more";
    Parts.resize(Most + 1);
  }
  return llvm::join(Parts, ", ");
}

std::string line(const std::string &Title, const Items &Parts) {
  return Parts.empty() ? "" : Title + ": " + listed(Parts) + "\n";
}

class Explainer {
public:
  Explainer(const Function &F, World &Input) : F(F), Input(Input) {}

  std::string input(const Variables &Start) {
    Items Vars, Sizes;
    for (VarId Var = 0; Var < F.Vars.size(); ++Var)
      if (auto Found = Start.find(Var); Found != Start.end())
        Vars.push_back(binding(Var, Found->second));
    for (const Block &B : Input.blocks())
      if (!B.Obj && B.High != B.Last)
        Sizes.push_back(to_string(B.High - B.Anchor) + " from " + B.Name);
    return line("input", Vars) + line("memory", cellsRead(0)) +
           line("valid bytes", Sizes);
  }

  /// Shows the events that lead up to the one at \p Parting.
  std::string run(const NamedBehaviour &Side, size_t Parting) {
    constexpr size_t Before = 6, After = 3;
    const Trace &Events = Side.Run.Events;
    size_t Index = Parting > Before ? Parting - Before : 0;
    std::string Text = Side.Name + ":\n";
    if (Index > 0)
      Text += "  (" + to_string(Index) + " events that both have)\n";
    for (; Index < Parting + After && Events.at(Index); ++Index)
      Text += "  " + event(*Events.at(Index)) + "\n";
    if (Events.at(Index))
      Text += "  ...\n";
    return Text + "  " + end(Side.Run) + "\n";
  }

  std::string difference(const NamedBehaviour &Old, const NamedBehaviour &New) {
    if (auto Index = firstDifference(Old.Run.Events, New.Run.Events))
      return eventDifference(Old, New, *Index);
    std::optional<Departure> Gap;
    if (Old.Run.Final && New.Run.Final)
      Gap = firstDeparture(*New.Run.Final, *Old.Run.Final);
    if (!Gap || Gap->Kind == Departure::Way)
      return Old.Name + " " + end(Old.Run) + ", but " + New.Name + " " +
             end(New.Run);
    return Old.Name + " ends with " + part(*Old.Run.Final, *Gap) + ", but " +
           New.Name + " with " + part(*New.Run.Final, *Gap);
  }

private:
  std::string pointer(uint64_t Address) {
    const Block *B = Input.blockAt(Address);
    if (!B)
      return Address ? "0x" + llvm::utohexstr(Address) : "NULL";
    std::string Start = B->Name;
    if (B->Obj && B->Obj->Kind == Object::Literal && !B->Obj->Contents.empty())
      Start = literal(B->Obj->Contents);
    else if (B->Obj && B->Obj->Kind != Object::Function)
      Start = "&" + Start;
    if (Address == B->Anchor)
      return Start;
    return "(char *)" + Start +
           (Address > B->Anchor ? " + " + to_string(Address - B->Anchor)
                                : " - " + to_string(B->Anchor - Address));
  }

  static std::string literal(llvm::StringRef Bytes) {
    std::string Text;
    llvm::raw_string_ostream OS(Text);
    (OS << '"').write_escaped(Bytes.rtrim('\0').take_front(60)) << '"';
    return Text;
  }

  std::string value(Type Ty, const Value &Bits) {
    if (Ty.isPtr())
      return pointer(Bits.getZExtValue());
    if (Ty.bytes() > MostBytesShown)
      return "{" + to_string(Ty.bytes()) + " bytes}";
    if (Ty.isFloat()) {
      double Number = Ty.Bits == 32 ? Bits.bitsToFloat() : Bits.bitsToDouble();
      if (!std::isfinite(Number))
        return std::isnan(Number) ? "NAN"
               : Number < 0       ? "-INFINITY"
                                  : "INFINITY";
    }
    std::string Text = toText(makeConst(Ty, Bits), F);
    return Text.substr(0, std::min<size_t>(Text.find(':'), 80));
  }

  std::string binding(VarId Var, const Value &Bits) {
    const Variable &V = F.Vars[Var];
    std::string Text = value(V.Ty, Bits);
    return V.Name +
           (Text == V.Name ? " points to its own array" : " = " + Text);
  }

  std::string place(const World::Cell &Cell) {
    const Block &B = *Input.blockAt(Cell.Address);
    int64_t Offset = Cell.Address - B.Anchor, Size = Cell.Ty.bytes();
    if (B.Obj && B.Obj->Size == uint64_t(Size))
      return B.Name;
    bool IsArray = llvm::all_of(Input.cells(), [&](const World::Cell &Other) {
      return Other.Ty == Cell.Ty || Input.blockAt(Other.Address) != &B;
    });
    if (IsArray && Offset % Size == 0)
      return B.Name + "[" + to_string(Offset / Size) + "]";
    return "*(" + toText(Cell.Ty) + " *)(" + pointer(Cell.Address) + ")";
  }

  World::Cell cellAround(uint64_t Address) {
    for (const World::Cell &Cell : Input.cells())
      if (Address - Cell.Address < Cell.Ty.bytes() &&
          Cell.Ty.bytes() <= MostBytesShown)
        return Cell;
    return {0, Address, Type::integer(8, false), false};
  }

  std::string holding(Memory &Mem, const World::Cell &Cell) {
    Value Bits = Mem.load(*Input.blockAt(Cell.Address), Cell.Address, Cell.Ty);
    return place(Cell) + " = " + value(Cell.Ty, Bits);
  }

  Items cellsRead(uint64_t Era) {
    constexpr size_t Most = 200;
    std::vector<World::Cell> Cells;
    for (const World::Cell &Cell : Input.cells())
      if (Cell.Era == Era && Cell.Read && Cells.size() < Most)
        Cells.push_back(Cell);
    std::ranges::sort(Cells, {}, &World::Cell::Address);
    Items Parts;
    for (const World::Cell &Cell : Cells) {
      Value Bytes(Cell.Ty.bytes() * 8, 0);
      forEachWordPart(Cell.Address, Cell.Ty.bytes(), [&](WordPart Part) {
        Bytes.insertBits(Input.contents(Era, Part.Word) >> Part.InWord,
                         Part.InAccess, Part.Width);
      });
      Parts.push_back(place(Cell) + " = " +
                      value(Cell.Ty, Input.fromBytes(Cell.Ty, Bytes)));
    }
    return Parts;
  }

  std::string callText(const Event &E) {
    Items Args;
    for (const TypedValue &Arg : E.Args)
      Args.push_back(value(Arg.Ty, Arg.Bits));
    std::string Callee = E.Name;
    if (E.Name == "call" && !Args.empty()) {
      Callee = Args.front();
      Args.erase(Args.begin());
    }
    return Callee + "(" + listed(Args) + ")";
  }

  std::string event(const Event &E) {
    std::string Text = callText(E);
    if (E.Result)
      Text += " gives " + value(E.Result->Ty, E.Result->Bits);
    if (Items Writes = cellsRead(E.Answer); !Writes.empty())
      Text += (E.Result ? " and sets " : " sets ") + listed(Writes);
    return Text;
  }

  std::string end(const Behaviour &B) {
    if (B.Kind == Behaviour::GoesWrong)
      return "has undefined behaviour: " + B.Fault;
    if (B.Kind == Behaviour::Partial)
      return "is still running";
    if (B.reacts())
      return "goes on making calls for ever";
    if (B.divergesSilently())
      return B.Events.Prefix.empty() || B.Events.Prefix.back().Returns
                 ? "loops for ever"
                 : "stays in a call that never returns";
    const Ending &Way = B.Final->Way;
    if (Way.Kind == Ending::Exit)
      return "leaves " + to_string(Way.Depth + 1) + " enclosing block(s)";
    if (Way.Kind == Ending::Goto)
      return "goes to " + Way.Label;
    if (Way.Result)
      return "returns " + value(Way.Result->Ty, Way.Result->Bits);
    return Way.Kind == Ending::Return ? "returns" : "finishes";
  }

  std::string eventDifference(const NamedBehaviour &Old,
                              const NamedBehaviour &New, size_t Index) {
    const Event *Was = Old.Run.Events.at(Index), *Is = New.Run.Events.at(Index);
    std::string At = "at event " + to_string(Index + 1) + ", ";
    if (Was && Is && Was->Name == Is->Name && Was->Args == Is->Args)
      if (auto Address = firstDifference(Was->Sees, Is->Sees))
        return At + callText(*Was) + " finds another value in " +
               place(cellAround(*Address));
    return At + Old.Name + " " +
           (Was ? "does " + callText(*Was) : end(Old.Run)) + ", but " +
           New.Name + " " + (Is ? "does " + callText(*Is) : end(New.Run));
  }

  std::string part(const FinalState &Final, const Departure &Gap) {
    if (Gap.Kind == Departure::Byte) {
      Memory Mem = Final.Mem;
      return holding(Mem, cellAround(Gap.Where));
    }
    auto Found = Final.Outputs.find(Gap.Where);
    return Found == Final.Outputs.end()
               ? F.Vars[Gap.Where].Name + " unset"
               : binding(Gap.Where, Found->second.Bits);
  }

  const Function &F;
  World &Input;
};

} // namespace

std::string explainDifference(const Function &F, World &Input,
                              const Variables &Start, const NamedBehaviour &Old,
                              const NamedBehaviour &New) {
  Explainer Words(F, Input);
  size_t Parting = firstDifference(Old.Run.Events, New.Run.Events)
                       .value_or(Old.Run.Events.Prefix.size());
  std::string Text = Words.input(Start);
  Text += Words.run(Old, Parting);
  Text += Words.run(New, Parting);
  return Text + "difference: " + Words.difference(Old, New) + "\n";
}

} // namespace loopcert::interp
