#pragma once

#include <cstdint>
#include <span>
#include <string_view>

/// The keys with which a 4C deck names a function, and what 4C then asks of it.
namespace deckfn::frontend::fourc::uses {

/// 4C's four interfaces, between which it converts nothing.
enum class Kind : std::uint8_t { any, space_time, time, named_inputs, scalar };

/// How a rule is known, which limits what its breach is called.
enum class Evidence : std::uint8_t {
  source,        ///< from the code that calls the function: an error
  solid_source,  ///< the same for solid elements, and a warning for others
  inferred,      ///< from the input schema or from decks: a warning
  mention,       ///< the key may be switched off in a way that is not known: it is only listed
};

enum class Components : std::uint8_t {
  first,
  position,       ///< that of the id's place in its list
  dimension,      ///< one for each direction of space
  vector_field,   ///< the same if the condition's FIELD is a vector
  exactly_three,  ///< and one does not answer for all
};

enum class Moment : std::uint8_t {
  unknown,          ///< or its `t` is no time
  start,            ///< t = 0
  steps,            ///< every step of the run
  motion,           ///< the same, with two time derivatives in structural dynamics
  setup_and_steps,  ///< the same, and in some versions t = -1
};

/// Which places of a list count.
enum class Places : std::uint8_t {
  all,
  switched_on,  ///< by ONOFF
  free_dofs,    ///< the same, up to the node's number of dofs
  first_three,
  first_six,  ///< if they are switched on
};

/// The first three members are patterns for `fits`.
struct Rule {
  std::string_view section = "*";
  /// The keys that lead to it within the section or its item, such as a material's kind, each after a slash.
  std::string_view within = "*";
  std::string_view key = {};
  Kind kind = Kind::any;
  Evidence evidence = Evidence::inferred;
  Components components = Components::first;
  Places places = Places::all;
  Moment moment = Moment::unknown;
  bool at_nodes = false;
  /// A key beside it, and a pattern for the values of that which make it count.
  std::string_view switch_key = {};
  std::string_view switch_values = {};
  /// Whether a negative id is looked up too.
  bool only_zero_is_none = false;
  /// What 4C passes, if not the kind's own inputs. `phi#NUMSCAL` is phi1 up to the value of that key beside
  /// it, and `p#` has no known end. What follows `|` is passed only in porous media.
  std::string_view arguments = {};
};

/// The first rule that fits a key holds.
[[nodiscard]] std::span<const Rule> rules();

}  // namespace deckfn::frontend::fourc::uses
