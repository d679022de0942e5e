#include "runtime/compiler/linker.h"

#include <fcntl.h>

#include <system_error>
#include <vector>

#include "codegen/llvm/compile.h"
#include "ir/support/child.h"
#include "ir/support/diagnostic.h"
#include "ir/support/files.h"
#include "ir/support/spelling.h"
#include "runtime/image/envelope.h"

namespace deckfn::runtime::emit {
namespace {

using Words = std::vector<std::string>;

/// LLD links for any architecture, and each GNU linker for one.
Words linkers_for(const codegen::Architecture& architecture) {
  if (std::string chosen = ir::setting("DECKFN_LINKER"); !chosen.empty()) return {std::move(chosen)};
  const std::string_view triple = architecture.triple;
  const std::string cross = fmt::format("{}-linux-gnu-ld", triple.substr(0, triple.find('-')));
  return {"ld.lld-19", "ld.lld",    "ld.lld-22",
          "ld.lld-21", "ld.lld-20", &architecture == codegen::host_architecture ? "ld" : cross};
}

/// Returns the library that the first of `programs` to start writes to the file `name` of the folder.
std::string run_linker(const Words& programs, const ir::TemporaryFolder& folder, std::string_view name,
                       Words arguments) {
  arguments.insert(arguments.begin(), {"", "-shared", "-o", folder.path(name)});
  const ir::Descriptor output(
      open(folder.path("log").c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600));
  if (!output.is_open()) ir::cannot("write", folder.path("log"));
  int problem = 0;
  for (const std::string& program : programs) {
    arguments[0] = program;
    ir::Child linker(arguments, {ir::Child::discarded, output.number(), output.number()});
    problem = linker.start_error();
    if (problem != 0) continue;
    // The host may have taken the status, so the library has to be there too.
    const bool succeeded = linker.wait() == 0;
    auto library = ir::read_if_starts_with(folder.path(name), image::elf_magic);
    if (succeeded && library) return std::move(*library);
    constexpr std::size_t most_shown = 600;
    const std::string log =
        ir::read_if_starts_with(folder.path("log"), "").value_or("").substr(0, most_shown);
    ir::fail(ir::Fault::file, "the linker {} failed{}{}", ir::quote(program), log.empty() ? "" : ": ",
             ir::printable(ir::trim(log)));
  }
  ir::fail(ir::Fault::unsupported,
           "emitting needs a linker, but none starts (tried {}: {}); install the package lld or binutils, or "
           "set DECKFN_LINKER",
           ir::printable(ir::join(programs)), std::generic_category().message(problem));
}

/// As a word of a response file.
std::string escaped(std::string_view path) {
  std::string word;
  for (const char c : path) word.append(ir::is_name_character(c) ? "" : "\\").append(1, c);
  return word;
}

}  // namespace

std::string link_library(std::span<const std::string> objects, const codegen::Target& target) {
  const Words linkers = linkers_for(*target.architecture);
  const ir::TemporaryFolder folder;
  // An empty library stands in for libm. The real one would tie the result to this machine's version of it.
  ir::create_file(folder.path("empty.o"), codegen::compile({}, target));
  run_linker(linkers, folder, "libm.so.6", {"-soname", "libm.so.6", folder.path("empty.o")});

  std::string list;
  for (std::size_t i = 0; i < objects.size(); ++i) {
    const std::string path = folder.path(fmt::format("{}.o", i));
    ir::create_file(path, objects[i]);
    list += escaped(path) + "\n";
  }
  ir::create_file(folder.path("objects"), list);
  return run_linker(
      linkers, folder, "library.so",
      {"--strip-all", "--build-id=none", "--hash-style=gnu", "--eh-frame-hdr", "-z", "now", "-z",
       "noexecstack", "@" + folder.path("objects"), "--no-as-needed", folder.path("libm.so.6")});
}

}  // namespace deckfn::runtime::emit
