#include "frontend/coreform/julia/operators.h"

#include <algorithm>
#include <array>
#include <unordered_map>

#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {
namespace {

struct OperatorClass {
  Precedence precedence;
  /// Separated by blanks.
  std::string_view words;
  /// Of one character each.
  std::string_view characters = {};
};

// clang-format off
constexpr auto operator_classes = std::to_array<OperatorClass>({
    {Precedence::none, "... -> :: **", ",;()[]{}?'.!$√∛∜¬"},
    {Precedence::assignment, ":= += -= −= *= /= //= \\= ^= ÷= %= <<= >>= >>>= |= &= ⊻= $=", "="},
    {Precedence::pair, "=>", "~≔⩴≕"},
    {Precedence::arrow, "--> <-- <-->",
     "←→↔↚↛↞↠↢↣↦↤↮⇎⇍⇏⇐⇒⇔⇴⇶⇷⇸⇹⇺⇻⇼⇽⇾⇿⟵⟶⟷⟹⟺⟻⟼⟽⟾⟿⤀⤁⤂⤃⤄⤅⤆⤇⤌⤍⤎⤏⤐⤑⇜⇝↜↝↩↪↫↬↼↽⇀⇁⇄⇆⇇⇉⇋⇌⇚⇛⇠⇢↷↶↺↻⥊⥋⥎⥐"},
    {Precedence::either, "||"},
    {Precedence::both, "&&"},
    {Precedence::comparison, "<= >= == != === !== <: >:",
     "<>≤≥≠≡≢∈∉∋∌⊆⊈⊂⊄⊊∝∊∍∥∦∷∺∻∽∾≁≃≂≄≅≆≇≈≉≊≋≌≍≎≐≑≒≓≖≗≘≙≚≛≜≝≞≟≣≦≧≨≩≪≫≬≭≮≯≰≱≲≳≴≵≶≷≸≹≺≻≼≽≾≿⊀⊁⊃⊅⊇⊉⊋⊏⊐⊑⊒⊜⊩⊬⊮"
     "⊰⊱⊲⊳⊴⊵⊶⊷⋍⋐⋑⋕⋖⋗⋘⋙⋚⋛⋜⋝⋞⋟⋠⋡⋢⋣⋤⋥⋦⋧⋨⋩⋪⋫⋬⋭⟂⩵⩶⩽⩾⪅⪆⪯⪰⊢⊣⫪⫫"},
    {Precedence::pipe_left, "<|"},
    {Precedence::pipe_right, "|>"},
    {Precedence::range, "..", ":…⁝⋮⋱⋰⋯"},
    {Precedence::sum, "++", "+-−|¦⊕⊖⊞⊟∪∨⊔±∓∔∸≏⊎⊻⊽⋎⋓⧺⧻⨈⨢⨣⨤⨥⨦⨧⨨⨹⨺⩁⩂⩅⩒⩔⩖⩗"},
    {Precedence::product, "",
     "*/\\÷%&⋅\u00B7\u0387∘×∩∧⊗⊘⊙⊚⊛⊠⊡⊓∗∙∤⅋≀⊼⋄⋆⋇⋉⋊⋋⋌⋏⋒⟑⦸⦼⦾⦿⧶⧷⨇⨰⨱⨲⨳⨴⨵⨶⨷⨸⨻⨼⨽⩀⩃⩄⊍▷⨝⟕⟖⟗⨟⌿"},
    {Precedence::fraction, "//"},
    {Precedence::shift, "<< >> >>>"},
    {Precedence::power, "", "^↑↓⇵⟰⟱⤈⤉⤊⤋⤒⤓⥉⥌⥍⥏⥑"},
});

constexpr auto usual_spellings = std::to_array<std::array<std::string_view, 2>>({
    {"≤", "<="}, {"≥", ">="}, {"≠", "!="}, {"≡", "==="}, {"≢", "!=="}, {"∈", "in"}, {"−", "-"}, {"−=", "-="},
    {"\u00B7", "⋅"}, {"\u0387", "⋅"}});
// clang-format on

std::string_view first_character(std::string_view text) {
  std::size_t length = 1;
  while (length < std::min<std::size_t>(text.size(), 4) && ir::continues_character(text[length])) ++length;
  return text.substr(0, length);
}

std::unordered_map<std::string_view, Symbol> all_symbols() {
  std::unordered_map<std::string_view, Symbol> symbols;
  for (auto [precedence, words, characters] : operator_classes) {
    while (!words.empty()) {
      const std::string_view word = words.substr(0, words.find(' '));
      symbols[word] = {word, word, precedence};
      words.remove_prefix(std::min(word.size() + 1, words.size()));
    }
    while (!characters.empty()) {
      const std::string_view character = first_character(characters);
      symbols[character] = {character, character, precedence};
      characters.remove_prefix(character.size());
    }
  }
  for (const auto& [written, meaning] : usual_spellings) symbols[written].meaning = meaning;
  return symbols;
}

}  // namespace

std::optional<Symbol> symbol_starting(std::string_view text) {
  static const std::unordered_map<std::string_view, Symbol> symbols = all_symbols();
  constexpr std::size_t longest = 4;
  std::size_t length = std::min<std::size_t>(text.size(), 1);
  while (length < std::min(text.size(), longest) && !ir::is_name_character(text[length]) &&
         !ir::is_blank(text[length]))
    ++length;
  for (; length > 0; --length) {
    if (const auto found = symbols.find(text.substr(0, length)); found != symbols.end()) return found->second;
  }
  return {};
}

std::size_t suffix_length(std::string_view text) {
  constexpr std::string_view suffixes =
      "′″‴⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴬᴮᴰᴱᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾᴿᵀᵁᵂₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ";
  std::size_t length = 0;
  while (length < text.size() && static_cast<unsigned char>(text[length]) >= 0xC0) {
    const std::string_view character = first_character(text.substr(length));
    const bool combines = character >= "\u0300" && character <= "\u036F";
    if (!combines && suffixes.find(character) == std::string_view::npos) break;
    length += character.size();
  }
  return length;
}

}  // namespace deckfn::frontend::julia
