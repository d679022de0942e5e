#include "ir/support/child.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <string_view>

#include "ir/support/descriptor.h"

namespace deckfn::ir {
namespace {

std::vector<char*> childs_environment() {
  std::vector<char*> kept;
  for (char** variable = environ; variable && *variable; ++variable) {
    // A linker would write the first into its output, and the second is meant for the host.
    const std::string_view text = *variable;
    if (!text.starts_with("LD_RUN_PATH=") && !text.starts_with("LD_PRELOAD=")) kept.push_back(*variable);
  }
  kept.push_back(nullptr);
  return kept;
}

/// Numbered above stderr. In a host that has closed its own streams, placing one could else close another.
Descriptor copy_of(int stream) {
  return Descriptor(stream == Child::discarded ? -1 : fcntl(stream, F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
}

}  // namespace

Child::Child(std::vector<std::string> command, const Streams& streams) {
  std::vector<char*> words;
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);
  const std::vector<char*> environment = childs_environment();
  const std::array copies = {copy_of(streams[0]), copy_of(streams[1]), copy_of(streams[2])};
  for (std::size_t i = 0; i < streams.size(); ++i) {
    if (streams[i] == discarded || copies[i].is_open()) continue;
    start_error_ = errno;
    return;
  }

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int i = STDIN_FILENO; i <= STDERR_FILENO; ++i) {
    if (copies[i].is_open()) {
      posix_spawn_file_actions_adddup2(&actions, copies[i].number(), i);
    } else {
      posix_spawn_file_actions_addopen(&actions, i, "/dev/null", O_RDWR, 0);
    }
  }
#if __GLIBC_PREREQ(2, 34)
  posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
#endif
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  pid_t started = 0;
  start_error_ = posix_spawnp(&started, words[0], &actions, &attributes, words.data(), environment.data());
  if (start_error_ == 0) process_ = started;
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
}

int Child::wait() {
  int status = 0;
  while (process_ != 0 && waitpid(process_, &status, 0) < 0 && errno == EINTR) {
  }
  process_ = 0;
  return status;
}

}  // namespace deckfn::ir
