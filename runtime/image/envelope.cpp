#include "runtime/image/envelope.h"

#include <deckfn.h>
#include <elf.h>

#include <array>
#include <cstring>

#include "codegen/targets.h"
#include "ir/support/diagnostic.h"
#include "runtime/image/digest.h"

namespace deckfn::runtime::image {
namespace {

constexpr std::string_view note_owner = "deckfn";
constexpr std::uint32_t note_type = 1;

// Offsets in the note's data, which starts with the format's version in every format.
constexpr std::size_t size_offset = 4;
constexpr std::size_t checksum_offset = size_offset + 8;
constexpr std::size_t description_offset = checksum_offset + digest_size;

std::size_t rounded_up(std::size_t size, std::size_t alignment) {
  return (size + alignment - 1) / alignment * alignment;
}

std::string_view part_of(std::string_view bytes, std::size_t offset, std::size_t size) {
  if (offset > bytes.size() || size > bytes.size() - offset)
    ir::fail(ir::Fault::deck, "the file is cut short");
  return bytes.substr(offset, size);
}

template <class T>
T value_at(std::string_view bytes, std::size_t offset) {
  T value{};
  part_of(bytes, offset, sizeof value).copy(reinterpret_cast<char*>(&value), sizeof value);
  return value;
}

[[noreturn]] void refuse_foreign() {
  ir::fail(ir::Fault::deck, "the file was not written by 'deckfn emit', or is damaged");
}

std::string_view own_note(std::string_view library) {
  if (!elf_magic.starts_with(library.substr(0, elf_magic.size()))) refuse_foreign();
  const auto header = value_at<Elf64_Ehdr>(library, 0);
  if (header.e_ident[EI_CLASS] != ELFCLASS64 || header.e_ident[EI_DATA] != ELFDATA2LSB) refuse_foreign();
  const std::string_view segments = part_of(library, header.e_phoff, header.e_phnum * sizeof(Elf64_Phdr));
  for (std::size_t offset = 0; offset < segments.size(); offset += sizeof(Elf64_Phdr)) {
    const auto segment = value_at<Elf64_Phdr>(segments, offset);
    if (segment.p_type != PT_NOTE) continue;
    const std::string_view notes = part_of(library, segment.p_offset, segment.p_filesz);
    if (const auto note = find_note(notes, segment.p_align, note_owner, note_type)) return *note;
  }
  refuse_foreign();
}

/// Of every byte but the checksum's own.
std::string checksum_around(std::string_view library, std::string_view checksum) {
  const auto offset = static_cast<std::size_t>(checksum.data() - library.data());
  return digest(std::array{library.substr(0, offset), library.substr(offset + digest_size)});
}

}  // namespace

std::optional<std::string_view> find_note(std::string_view notes, std::size_t alignment,
                                          std::string_view owner, std::uint32_t type) {
  alignment = alignment == 8 ? 8 : 4;
  for (std::size_t offset = 0; offset + sizeof(Elf64_Nhdr) <= notes.size();) {
    const auto header = value_at<Elf64_Nhdr>(notes, offset);
    const std::size_t data = rounded_up(offset + sizeof header + header.n_namesz, alignment);
    if (data + header.n_descsz > notes.size()) break;
    if (header.n_type == type &&
        notes.substr(offset + sizeof header, header.n_namesz) == std::string(owner) + '\0')
      return notes.substr(data, header.n_descsz);
    offset = rounded_up(data + header.n_descsz, alignment);
  }
  return std::nullopt;
}

std::string note_for(std::string_view description) {
  const Elf64_Nhdr header{note_owner.size() + 1,
                          static_cast<Elf64_Word>(description_offset + description.size()), note_type};
  std::string note = std::string(bytes_of(&header)).append(note_owner);
  note.resize(rounded_up(note.size() + 1, 4));
  note.append(bytes_of(&format_version)).append(description_offset - size_offset, '\0').append(description);
  note.resize(rounded_up(note.size(), 4));
  return note;
}

void seal(std::string& library) {
  const auto note = static_cast<std::size_t>(own_note(library).data() - library.data());
  const std::uint64_t size = library.size();
  std::memcpy(&library[note + size_offset], &size, sizeof size);
  checksum_around(library, checksum_of(library)).copy(&library[note + checksum_offset], digest_size);
}

Unsealed unseal(std::string_view library) {
  const std::string_view note = own_note(library);
  const auto version = value_at<std::uint32_t>(note, 0);
  if (version > format_version) {
    ir::fail(ir::Fault::unsupported,
             "the file has the newer format {}, and deckfn {} reads up to format {}; update deckfn, or emit "
             "the deck again",
             version, deckfn_version(), format_version);
  }
  const auto size = value_at<std::uint64_t>(note, size_offset);
  if (library.size() < size)
    ir::fail(ir::Fault::deck, "the file is cut short: it has {} of its {} bytes", library.size(), size);
  const std::string_view checksum = checksum_of(library);
  if (checksum != checksum_around(library, checksum))
    ir::fail(ir::Fault::deck, "the file's checksum is wrong: it was damaged or changed after it was emitted");
  return {version, note.substr(description_offset)};
}

std::string_view checksum_of(std::string_view library) {
  return part_of(own_note(library), checksum_offset, digest_size);
}

void require_own_architecture(std::string_view library) {
  const Elf64_Half machine = value_at<Elf64_Ehdr>(library, 0).e_machine;
  if (machine == codegen::host_architecture->elf_machine) return;
  const char* name = "another kind of processor";
  for (const codegen::Target& target : codegen::all_targets) {
    if (target.architecture->elf_machine == machine) name = target.architecture->name;
  }
  ir::fail(ir::Fault::unsupported,
           "the file was emitted for {}, but this machine is {}; emit it again here, or with --cpu {}", name,
           codegen::host_architecture->name, ir::is_x86 ? "sse2,avx2,avx512" : "neon");
}

}  // namespace deckfn::runtime::image
