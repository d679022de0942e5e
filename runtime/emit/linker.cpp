#include "runtime/emit/linker.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <system_error>
#include <vector>

#include "codegen/compile.h"
#include "ir/diagnostic.h"
#include "ir/spelling.h"
#include "runtime/image/envelope.h"
#include "runtime/image/files.h"

namespace deckfn::runtime::emit {
namespace {

using Words = std::vector<std::string>;

/// Starts programs with posix_spawn, which needs no shell, and is safe in a large host with many threads.
class Spawner {
 public:
  explicit Spawner(const std::string& log) {
    posix_spawnattr_init(&attributes_);
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_setsigmask(&attributes_, &none);
    posix_spawnattr_setflags(&attributes_, POSIX_SPAWN_SETSIGMASK);
    posix_spawn_file_actions_init(&actions_);
    posix_spawn_file_actions_addopen(&actions_, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions_, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC,
                                     0600);
    posix_spawn_file_actions_adddup2(&actions_, STDOUT_FILENO, STDERR_FILENO);
#if __GLIBC_PREREQ(2, 34)
    posix_spawn_file_actions_addclosefrom_np(&actions_, STDERR_FILENO + 1);
#endif
    for (char** variable = environ; variable && *variable; ++variable) {
      // The first would end up in the library, and the second is meant for the host.
      const std::string_view text = *variable;
      if (!text.starts_with("LD_RUN_PATH=") && !text.starts_with("LD_PRELOAD="))
        environment_.push_back(*variable);
    }
    environment_.push_back(nullptr);
  }
  Spawner(const Spawner&) = delete;
  Spawner& operator=(const Spawner&) = delete;
  ~Spawner() {
    posix_spawn_file_actions_destroy(&actions_);
    posix_spawnattr_destroy(&attributes_);
  }

  /// Returns 0, or an errno.
  int start(std::string program, Words arguments, pid_t& child) const {
    std::vector<char*> pointers{program.data()};
    for (std::string& argument : arguments) pointers.push_back(argument.data());
    pointers.push_back(nullptr);
    return posix_spawnp(&child, program.c_str(), &actions_, &attributes_, pointers.data(),
                        environment_.data());
  }

 private:
  posix_spawnattr_t attributes_{};
  posix_spawn_file_actions_t actions_{};
  std::vector<char*> environment_;
};

/// A host that ignores SIGCHLD, or reaps every child, takes the status. Then the output has to tell.
bool may_have_succeeded(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return status == 0;
}

/// Returns the library that the linker writes to the file `name` of the folder.
std::string run_linker(const image::TemporaryFolder& folder, std::string_view name, Words arguments) {
  const std::string chosen = image::setting("DECKFN_LINKER");
  const Words programs = chosen.empty() ? Words{"ld.lld-19", "ld.lld", "ld"} : Words{chosen};
  arguments.insert(arguments.begin(), {"-shared", "-o", folder.path(name)});
  const Spawner spawner(folder.path("log"));
  int problem = 0;
  for (const std::string& program : programs) {
    pid_t child = 0;
    problem = spawner.start(program, arguments, child);
    if (problem != 0) continue;
    const bool succeeded = may_have_succeeded(child);
    auto library = image::read_if_starts_with(folder.path(name), image::elf_magic);
    if (succeeded && library) return std::move(*library);
    constexpr std::size_t most_shown = 600;
    const std::string log =
        image::read_if_starts_with(folder.path("log"), "").value_or("").substr(0, most_shown);
    ir::fail(ir::Fault::file, "the linker {} failed{}{}", ir::quote(program), log.empty() ? "" : ": ",
             ir::printable(ir::trim(log)));
  }
  ir::fail(ir::Fault::unsupported,
           "emitting needs a linker, but none starts (tried {}: {}); install LLD, or set DECKFN_LINKER",
           ir::printable(ir::join(programs)), std::generic_category().message(problem));
}

/// As a word of a response file.
std::string escaped(std::string_view path) {
  std::string word;
  for (const char c : path) word.append(ir::is_name_character(c) ? "" : "\\").append(1, c);
  return word;
}

}  // namespace

std::string link_library(std::span<const std::string> objects) {
  const image::TemporaryFolder folder;
  // An empty library stands in for libm. The real one would tie the result to this machine's version of it.
  image::create_file(folder.path("empty.o"), codegen::compile({}, codegen::Isa::baseline));
  run_linker(folder, "libm.so.6", {"-soname", "libm.so.6", folder.path("empty.o")});

  std::string list;
  for (std::size_t i = 0; i < objects.size(); ++i) {
    const std::string path = folder.path(fmt::format("{}.o", i));
    image::create_file(path, objects[i]);
    list += escaped(path) + "\n";
  }
  image::create_file(folder.path("objects"), list);
  return run_linker(folder, "library.so",
                    {"--strip-all", "--build-id=none", "--hash-style=gnu", "-z", "now", "-z", "noexecstack",
                     "@" + folder.path("objects"), "--no-as-needed", folder.path("libm.so.6")});
}

}  // namespace deckfn::runtime::emit
