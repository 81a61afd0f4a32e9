#include "Mutation.h"

#include "semantics/cminor/Build.h"
#include "semantics/cminor/Walk.h"

#include "llvm/ADT/StringExtras.h"

namespace loopcert::test {

template <typename Range> static auto &pick(Range &From, std::mt19937 &Random) {
  return From[Random() % From.size()];
}

/// Another member of the family that holds \p Item, if there is one.
template <typename T>
static std::optional<T> siblingOf(const T &Item,
                                  const std::vector<std::vector<T>> &Families,
                                  std::mt19937 &Random) {
  for (const std::vector<T> &Family : Families)
    if (auto Found = llvm::find(Family, Item); Found != Family.end())
      return Family[(Found - Family.begin() + 1 +
                     Random() % (Family.size() - 1)) %
                    Family.size()];
  return std::nullopt;
}

static std::vector<std::string> tokensOf(llvm::StringRef Text) {
  auto IsWord = [](char C) { return llvm::isAlnum(C) || C == '_'; };
  auto IsOperator = [](char C) {
    return llvm::StringRef("+-*/<>=!&|^").contains(C);
  };
  std::vector<std::string> Tokens;
  while (!Text.empty()) {
    size_t Length = std::max({Text.take_while(IsWord).size(),
                              Text.take_while(IsOperator).size(), size_t(1)});
    Tokens.push_back(Text.take_front(Length).str());
    Text = Text.drop_front(Length);
  }
  return Tokens;
}

static std::string mutateToken(const std::string &Body, std::mt19937 &Random) {
  const std::vector<std::vector<std::string>> Families = {
      {"<", "<=", ">", ">=", "==", "!="},
      {"+", "-", "*", "^", "|", "&"},
      {"=", "+=", "-="},
      {"++", "--"},
      {"&&", "||"},
      {"break", "continue"},
      {"a", "b"},
      {"i", "j", "n", "k", "level"},
      {"int", "unsigned", "short"}};
  std::vector<std::string> Tokens = tokensOf(Body);
  while (true) {
    std::string &Token = pick(Tokens, Random);
    if (int Value = 0; llvm::to_integer(Token, Value))
      Token = "(" + std::to_string(Value + (Random() % 2 ? 1 : -1)) + ")";
    else if (std::optional<std::string> Other =
                 siblingOf(Token, Families, Random))
      Token = *Other;
    else
      continue;
    return llvm::join(Tokens, "");
  }
}

std::string mutateText(const std::string &Body, std::mt19937 &Random) {
  llvm::SmallVector<llvm::StringRef> Lines;
  llvm::StringRef(Body).split(Lines, '\n');
  std::vector<size_t> Statements;
  for (auto [Index, Line] : llvm::enumerate(Lines))
    if (Line.ends_with(";") && !Line.contains('}'))
      Statements.push_back(Index);
  if (Random() % 10 < 7)
    return mutateToken(Body, Random);
  size_t At = pick(Statements, Random), Other = pick(Statements, Random);
  llvm::StringRef Line = Lines[At];
  switch (Random() % 3) {
  case 0:
    Lines[At] = ";";
    break;
  case 1:
    Lines.insert(Lines.begin() + Other, Line);
    break;
  default:
    std::swap(Lines[At], Lines[Other]);
  }
  return llvm::join(Lines, "\n");
}

static StmtRef mutateExpr(const StmtRef &Code, std::mt19937 &Random) {
  std::vector<ExprRef> All;
  forEachExpr(Code, [&](const ExprRef &E) { All.push_back(E); });
  if (All.empty())
    return Code;
  size_t Countdown = Random() % All.size();
  return mapExprs(Code, [&](const ExprRef &E) {
    if (Countdown-- != 0)
      return E;
    Expr Copy = *E;
    if (E->Kind == Op::Const) {
      Copy.Value += Random() % 2 ? 1 : -1;
    } else if (std::optional<Op> Other =
                   siblingOf(E->Kind,
                             {{Op::Add, Op::Sub, Op::Mul, Op::Div, Op::BitXor},
                              {Op::Eq, Op::Ne, Op::Lt, Op::Le, Op::Gt, Op::Ge},
                              {Op::And, Op::Or}},
                             Random)) {
      Copy.Kind = *Other;
    } else {
      std::erase_if(All, [&](const ExprRef &X) { return X->Ty != E->Ty; });
      return pick(All, Random);
    }
    return make(std::move(Copy));
  });
}

static void collectPlaces(const StmtRef &S, Path &Here,
                          std::vector<Path> &All) {
  All.push_back(Here);
  for (auto [Index, Kid] : llvm::enumerate(S->Kids)) {
    Here.push_back(Index);
    collectPlaces(Kid, Here, All);
    Here.pop_back();
  }
}

StmtRef mutateCode(const StmtRef &Code, std::mt19937 &Random) {
  if (Random() % 3 != 0)
    return mutateExpr(Code, Random);
  Path Top;
  std::vector<Path> Places;
  collectPlaces(Code, Top, Places);
  const Path &Place = pick(Places, Random);
  Stmt Copy = *stmtAt(Code, Place);
  if (Copy.Kind == StmtKind::Exit) {
    Copy.Depth ^= 1;
  } else if (Copy.Kids.size() > 1) {
    size_t First = Random() % (Copy.Kids.size() - 1);
    std::swap(Copy.Kids[First], Copy.Kids[First + 1]);
  } else {
    Copy = Random() % 2 ? Stmt{} : *makeSeq({make(Copy), make(Copy)});
  }
  return replaceAt(Code, {{Place, make(std::move(Copy))}});
}

} // namespace loopcert::test
