#include "runtime/compiler/cache_key.h"

#include <deckfn.h>
#include <elf.h>

#include "runtime/image/digest.h"
#include "runtime/image/envelope.h"

// The linker defines this for each library.
extern "C" [[gnu::visibility("hidden")]] const Elf64_Ehdr __ehdr_start;

namespace deckfn::runtime {
namespace {

/// The linker's hash of this library, LLVM and all. A version number would miss a change between releases.
std::optional<std::string_view> own_build_id() {
  const char* start = reinterpret_cast<const char*>(&__ehdr_start);
  // Hides from the optimiser that only a header was declared there.
  asm("" : "+r"(start));
  const auto* segments = reinterpret_cast<const Elf64_Phdr*>(start + __ehdr_start.e_phoff);
  for (const Elf64_Phdr& segment : std::span(segments, __ehdr_start.e_phnum)) {
    if (segment.p_type != PT_NOTE) continue;
    const std::string_view notes(start + segment.p_vaddr, segment.p_filesz);
    if (const auto id = image::find_note(notes, segment.p_align, "GNU", NT_GNU_BUILD_ID)) return id;
  }
  return std::nullopt;
}

}  // namespace

std::string shape_key(const codegen::Program& program, const codegen::Target& target) {
  const std::vector<std::uint64_t> shape = program.shape();
  return image::digest(
      std::array{image::bytes_of(shape.data(), shape.size()), std::string_view(target.name)});
}

std::optional<std::string> cache_key(std::string_view shape) {
  const std::optional<std::string_view> build = own_build_id();
  if (!build) return std::nullopt;
  return image::digest(std::array{std::string_view(deckfn_version()), *build, shape});
}

}  // namespace deckfn::runtime
