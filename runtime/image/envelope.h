#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

/// The ELF note that marks a shared library as deckfn's, and holds its version, checksum and description.
namespace deckfn::runtime::image {

inline constexpr std::uint32_t format_version = 2;
inline constexpr std::string_view elf_magic = "\177ELF";
/// The one dynamic symbol that the loader needs: the table of the entries.
inline constexpr const char* table_symbol = "deckfn_entries";

/// A whole note, whose size and checksum `seal` fills in once the library is linked.
[[nodiscard]] std::string note_for(std::string_view description);
void seal(std::string& library);

struct Unsealed {
  std::uint32_t version;
  std::string_view description;
};

/// The description, once the library has proved to be deckfn's, of a known format, and whole.
[[nodiscard]] Unsealed unseal(std::string_view library);

/// The checksum of a library that `unseal` has accepted.
[[nodiscard]] std::string_view checksum_of(std::string_view library);

/// Fails unless the library is for this kind of processor.
void require_own_architecture(std::string_view library);

/// The data of a note, among those that lie in a segment of this alignment.
[[nodiscard]] std::optional<std::string_view> find_note(std::string_view notes, std::size_t alignment,
                                                        std::string_view owner, std::uint32_t type);

}  // namespace deckfn::runtime::image
