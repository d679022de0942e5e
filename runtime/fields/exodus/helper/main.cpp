// Reads a netCDF-4 file for the Exodus module. The file is stdin, and a socket to the module is stdout.

#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>

#include "ir/support/diagnostic.h"
#include "runtime/fields/exodus/limits.h"
#include "runtime/fields/exodus/netcdf/channel.h"

namespace deckfn::exodus {
namespace {

class Server {
 public:
  explicit Server(int socket) : channel_(socket) {
    struct stat status{};
    fstat(STDIN_FILENO, &status);
    allowance_.it_value.tv_sec = limits::hdf5_seconds + (status.st_size / limits::hdf5_bytes_a_second);
  }

  /// Ends with ChannelBroken, once the module has what it wants.
  [[noreturn]] void serve() {
    channel_.send(protocol_version);
    answer([&] {
      file_ = direct_calls(STDIN_FILENO);
      channel_.send(Reply::done);
    });
    while (true) {
      const auto call = channel_.receive<Call>();
      answer([&] { carry_out(call); });
    }
  }

 private:
  template <class Step>
  void answer(const Step& step) {
    // Some damage makes HDF5 loop. This counts the processor's time, so a slow disk does not set it off.
    setitimer(ITIMER_PROF, &allowance_, nullptr);
    try {
      step();
    } catch (const ir::Error& error) {
      channel_.send(Reply::refused, error.diagnostics().front().message);
    } catch (const std::bad_alloc&) {
      channel_.send(Reply::out_of_memory);
    }
  }

  void carry_out(Call call) {
    if (call == Call::dimension)
      return channel_.send(Reply::done, file_->dimension(channel_.receive<std::string>()));
    if (call == Call::find) {
      const std::optional<Variable> found = file_->find(channel_.receive<std::string>());
      return found ? channel_.send(Reply::done, 1, *found) : channel_.send(Reply::done, 0);
    }
    const auto variable = channel_.receive<Variable>();
    if (call == Call::attribute)
      return channel_.send(Reply::done, file_->attribute(variable, channel_.receive<std::string>()));
    const auto slab = channel_.receive<Slab>();
    values_.resize(channel_.receive<std::size_t>());
    file_->read(variable, slab, values_);
    channel_.send(Reply::done);
    channel_.send_bytes(values_);
  }

  Channel channel_;
  itimerval allowance_{};
  std::unique_ptr<NetcdfCalls> file_;
  std::vector<std::byte> values_;
};

}  // namespace
}  // namespace deckfn::exodus

int main() {
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  std::signal(SIGPROF, SIG_DFL);
  // What a library prints must not reach the socket.
  const int socket = dup(STDOUT_FILENO);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  deckfn::exodus::Server server(socket);
  try {
    server.serve();
  } catch (...) {
    // Closing a damaged file is one more chance to crash or loop, and gains nothing.
    std::_Exit(0);
  }
}
