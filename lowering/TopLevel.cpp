#include "lowering/TopLevel.h"

#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SHA256.h"

#include <algorithm>
#include <set>

namespace tok = clang::tok;
using clang::IdentifierInfo;

namespace loopcert::lowering {
namespace {

/// Reads declarations one after another.
class Splitter {
public:
  explicit Splitter(llvm::ArrayRef<Word> Words) : Words(Words) {}

  std::vector<TopLevel::Declaration> run() && {
    for (size_t At = 0; At < Words.size(); At = All.back().End) {
      All.push_back(extentFrom(At));
      if (All.back().Body == At)
        joinOldStyleHead();
      findNames(All.back());
      findAttributes(All.back());
    }
    return std::move(All);
  }

private:
  tok::TokenKind kind(size_t At) const {
    return At < Words.size() ? Words[At].Kind : tok::eof;
  }
  bool is(size_t At, std::initializer_list<tok::TokenKind> Kinds) const {
    return llvm::is_contained(Kinds, kind(At));
  }
  bool opens(size_t At) const {
    return is(At, {tok::l_paren, tok::l_square, tok::l_brace});
  }
  bool isTagKeyword(size_t At) const {
    return is(At, {tok::kw_struct, tok::kw_union, tok::kw_enum});
  }

  /// Past the token at \p At, and past all that it opens.
  size_t skip(size_t At) const {
    int Depth = 0;
    do {
      Depth += opens(At) - is(At, {tok::r_paren, tok::r_square, tok::r_brace});
    } while (++At < Words.size() && Depth > 0);
    return At;
  }

  size_t skipAttributes(size_t At) const {
    while (true) {
      if (is(At, {tok::kw___attribute, tok::kw___declspec}))
        At = skip(At + 1);
      else if (kind(At) == tok::l_square && kind(At + 1) == tok::l_square)
        At = skip(At);
      else
        return At;
    }
  }

  struct TagSpecifier {
    const IdentifierInfo *Name;
    /// Its opening brace, or else what follows it.
    size_t Next;
  };
  TagSpecifier tagAt(size_t Keyword) const {
    size_t At = skipAttributes(Keyword + 1);
    TagSpecifier Tag{At < Words.size() ? Words[At].Name : nullptr, At};
    Tag.Next += Tag.Name != nullptr;
    if (kind(Keyword) == tok::kw_enum && kind(Tag.Next) == tok::colon)
      while (!is(Tag.Next, {tok::l_brace, tok::semi, tok::eof}))
        ++Tag.Next;
    return Tag;
  }
  size_t skipTag(size_t Keyword) const {
    size_t Next = tagAt(Keyword).Next;
    return kind(Next) == tok::l_brace ? skip(Next) : Next;
  }

  TopLevel::Declaration extentFrom(size_t Begin) const {
    bool HasInitializer = false;
    size_t At = Begin;
    while (At < Words.size() && kind(At) != tok::semi) {
      if (kind(At) == tok::l_brace && !HasInitializer)
        return {Begin, At, skip(At)};
      HasInitializer |= kind(At) == tok::equal;
      At = isTagKeyword(At) ? skipTag(At) : skip(At);
    }
    At = std::min(At + 1, Words.size());
    return {Begin, At, At};
  }

  /// In `int f(a, b) int a; int b; {`, the head has semicolons.
  void joinOldStyleHead() {
    auto ListsParameters = [&](const TopLevel::Declaration &D) {
      for (size_t At = D.Begin; At < D.End; At = skip(At))
        if (Words[At].Name && kind(At + 1) == tok::l_paren &&
            kind(At + 2) == tok::identifier &&
            is(At + 3, {tok::comma, tok::r_paren}) &&
            !is(skip(At + 1), {tok::semi, tok::comma, tok::kw___attribute}))
          return true;
      return false;
    };
    TopLevel::Declaration Joined = All.back();
    while (All.size() > 1 && !ListsParameters(All.back()))
      All.pop_back();
    Joined.Begin = All.back().Begin;
    All.back() = Joined;
  }

  /// Whether the parenthesis may hold a declarator, as in `T (*f)(int)`.
  bool mayHoldDeclarator(size_t Open) const {
    if (is(Open - 1,
           {tok::r_paren, tok::kw___attribute, tok::kw___declspec, tok::kw_asm,
            tok::kw_typeof, tok::kw_typeof_unqual, tok::kw__Alignas,
            tok::kw__Atomic, tok::kw__Static_assert, tok::kw_static_assert}))
      return false;
    return kind(Open - 1) != tok::identifier ||
           Typedefs.contains(Words[Open - 1].Name) ||
           is(Open + 1, {tok::star, tok::l_paren}) ||
           is(skip(Open), {tok::l_paren, tok::l_square});
  }

  void findTags(TopLevel::Declaration &D) const {
    for (size_t At = D.Begin; At < D.Body; ++At) {
      if (!isTagKeyword(At))
        continue;
      auto [Name, Next] = tagAt(At);
      if (Name && is(Next, {tok::l_brace, tok::semi}))
        D.Names.push_back(Name);
      if (kind(At) != tok::kw_enum || kind(Next) != tok::l_brace)
        continue;
      for (size_t Item = Next + 1, End = skip(Next); Item < End;
           Item = skip(Item))
        if (Words[Item].Name && is(Item - 1, {tok::l_brace, tok::comma}))
          D.Names.push_back(Words[Item].Name);
    }
  }

  void findNames(TopLevel::Declaration &D) {
    bool HasType = false, IsTypedef = false, InInitializer = false;
    for (size_t At = D.Begin; At < D.Body;) {
      const IdentifierInfo *Name = Words[At].Name;
      IsTypedef |= kind(At) == tok::kw_typedef;
      if (is(At, {tok::equal, tok::comma}))
        InInitializer = kind(At) == tok::equal;
      if (Name && !InInitializer && (HasType || !Typedefs.contains(Name)))
        D.Names.push_back(Name);
      HasType |= Name || isTagKeyword(At) ||
                 is(At, {tok::kw_void, tok::kw_char, tok::kw_short, tok::kw_int,
                         tok::kw_long, tok::kw_float, tok::kw_double,
                         tok::kw_signed, tok::kw_unsigned, tok::kw__Bool});
      if (isTagKeyword(At))
        At = skipTag(At);
      else if (kind(At) == tok::l_paren && !InInitializer &&
               mayHoldDeclarator(At))
        ++At;
      else
        At = skip(At);
    }
    if (IsTypedef)
      Typedefs.insert(D.Names.begin(), D.Names.end());
    findTags(D);
  }

  /// \p Open is the innermost bracket of a list of attributes.
  void addAttributes(size_t Open, TopLevel::Declaration &D) const {
    for (size_t At = Open + 1, End = skip(Open) - 1; At < End;) {
      if (is(At, {tok::comma, tok::colon, tok::coloncolon}) ||
          is(At + 1, {tok::colon, tok::coloncolon})) {
        ++At;
        continue;
      }
      size_t Next = kind(At + 1) == tok::l_paren ? skip(At + 1) : At + 1;
      D.Attributes.push_back({Words[At].Text, Words.slice(At, Next - At), At});
      At = Next;
    }
  }

  void findAttributes(TopLevel::Declaration &D) const {
    for (size_t At = D.Begin; At < D.End; ++At) {
      if (kind(At) == tok::kw___attribute && kind(At + 2) == tok::l_paren)
        addAttributes(At + 2, D);
      else if (kind(At) == tok::kw___declspec ||
               (kind(At) == tok::l_square && kind(At + 1) == tok::l_square))
        addAttributes(At + 1, D);
    }
  }

  llvm::ArrayRef<Word> Words;
  std::vector<TopLevel::Declaration> All;
  llvm::DenseSet<const IdentifierInfo *> Typedefs;
};

} // namespace

TopLevel::TopLevel(const TokenLog &Tokens, const clang::SourceManager &Sources)
    : Tokens(Tokens), All(Splitter(Tokens.Words).run()) {
  for (auto [Index, D] : llvm::enumerate(All)) {
    for (const IdentifierInfo *Name : D.Names)
      ByName[Name].push_back(Index);
    // Its first token may be a system header's `bool`.
    D.InSystemHeader = llvm::all_of(
        std::array{D.Begin, std::min(D.Body, D.End - 1)}, [&](size_t At) {
          return Sources.isInSystemHeader(
              Sources.getExpansionLoc(Tokens.Words[At].Place));
        });
    if (!D.InSystemHeader)
      for (size_t At = D.Begin; At < D.End; ++At)
        Indices.try_emplace(Tokens.Words[At].Place, At);
  }
}

const TopLevel::Declaration *TopLevel::holding(size_t Token) const {
  auto Found = std::ranges::upper_bound(All, Token, {}, &Declaration::End);
  return Found == All.end() ? nullptr : &*Found;
}

std::optional<size_t> TopLevel::indexOf(clang::SourceLocation Place) const {
  auto Found = Indices.find(Place);
  return Found == Indices.end() ? std::nullopt : std::optional(Found->second);
}

std::vector<const TopLevel::Declaration *>
TopLevel::declaring(const IdentifierInfo *Name) const {
  std::vector<const Declaration *> Found;
  for (size_t Index : ByName.lookup(Name))
    Found.push_back(&All[Index]);
  return Found;
}

void TopLevel::forEachName(
    size_t Begin, size_t End,
    llvm::function_ref<void(const IdentifierInfo *)> Visit) const {
  tok::TokenKind Previous = tok::semi;
  for (const Word &Next :
       llvm::ArrayRef(Tokens.Words).slice(Begin, End - Begin)) {
    if (Next.Name && Previous != tok::period && Previous != tok::arrow)
      Visit(Next.Name);
    Previous = Next.Kind;
  }
}

std::string spellWords(llvm::ArrayRef<Word> Words) {
  std::string Text;
  for (const Word &Next : Words)
    (Text += Text.empty() ? "" : " ") += Next.Text;
  return Text;
}

/// A line for each, with its place counted from the token \p Base.
static std::string spellPragmas(llvm::ArrayRef<TokenLog::Pragma> Pragmas,
                                size_t Base) {
  std::string Text;
  for (const TokenLog::Pragma &Pragma : Pragmas)
    Text += "\n" + std::to_string(Pragma.Before - Base) + " " + Pragma.Text;
  return Text;
}

std::string TopLevel::spell(size_t Begin, size_t End) const {
  auto First = std::ranges::upper_bound(Tokens.Pragmas, Begin, {},
                                        &TokenLog::Pragma::Before);
  llvm::ArrayRef<TokenLog::Pragma> Inside =
      llvm::ArrayRef(Tokens.Pragmas)
          .drop_front(First - Tokens.Pragmas.begin())
          .take_while([&](const TokenLog::Pragma &Pragma) {
            return Pragma.Before < End;
          });
  return spellWords(llvm::ArrayRef(Tokens.Words).slice(Begin, End - Begin)) +
         spellPragmas(Inside, Begin) + "\n";
}

static std::string hashOf(llvm::StringRef Text) {
  return llvm::toHex(llvm::SHA256::hash(llvm::arrayRefFromStringRef(Text)),
                     /*LowerCase=*/true);
}

std::string TopLevel::digestOf(const Declaration &Root) const {
  auto EndOf = [&](const Declaration *D) {
    return D == &Root || D->InSystemHeader ? D->End : D->Body;
  };
  std::set<const Declaration *> Reached = {&Root};
  llvm::DenseSet<const IdentifierInfo *> Followed;
  for (std::vector<const Declaration *> Work = {&Root}; !Work.empty();) {
    const Declaration *D = Work.back();
    Work.pop_back();
    forEachName(D->Begin, EndOf(D), [&](const IdentifierInfo *Name) {
      if (Followed.insert(Name).second)
        for (const Declaration *Next : declaring(Name))
          if (Reached.insert(Next).second)
            Work.push_back(Next);
    });
  }
  std::string Text;
  for (const Declaration *D : Reached)
    Text += spell(D->Begin, EndOf(D));
  return hashOf(Text);
}

std::string TopLevel::digest() const {
  return hashOf(spellWords(Tokens.Words) + spellPragmas(Tokens.Pragmas, 0));
}

} // namespace loopcert::lowering
