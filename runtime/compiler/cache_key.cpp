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

/// All of a kernel but its tables' entries. Each list starts with its length, so no two kernels read alike.
std::vector<std::uint64_t> structure_of(const codegen::KernelSpec& spec) {
  const ir::Function& function = spec.function;
  const ir::Graph& graph = function.graph;
  std::vector<std::uint64_t> words{static_cast<std::uint64_t>(spec.entry),
                                   spec.symbol.size(),
                                   function.inputs.size(),
                                   spec.varying.size(),
                                   function.outputs.size(),
                                   function.checks.size(),
                                   graph.size(),
                                   graph.tables().size(),
                                   graph.externals().size()};
  words.insert(words.end(), spec.varying.begin(), spec.varying.end());
  for (const ir::NodeId root : function.roots()) words.push_back(root);
  for (ir::NodeId id = 0; id < graph.size(); ++id) {
    words.insert(words.end(), {static_cast<std::uint64_t>(graph[id].op), graph[id].payload});
    for (const ir::NodeId operand : graph[id].operands()) words.push_back(operand);
  }
  for (const auto& table : graph.tables()) words.push_back(table->size());
  // The rest of an external is bound at run time.
  for (const ir::External& external : graph.externals())
    words.insert(words.end(), {external.argument_count, external.result_count});
  return words;
}

}  // namespace

std::optional<std::string> cache_key(const codegen::KernelSpec& spec, const codegen::Target& target,
                                     bool fast) {
  const std::optional<std::string_view> build = own_build_id();
  if (!build) return std::nullopt;
  const std::vector<std::uint64_t> structure = structure_of(spec);
  std::vector<std::string_view> parts{deckfn_version(),
                                      *build,
                                      target.name,
                                      image::bytes_of(&fast),
                                      image::bytes_of(structure.data(), structure.size()),
                                      spec.symbol};
  for (const auto& table : spec.function.graph.tables())
    parts.push_back(image::bytes_of(table->data(), table->size()));
  return image::digest(parts);
}

}  // namespace deckfn::runtime
