#include "runtime/fields/exodus/isolated_calls.h"

#include <sys/socket.h>

#include <array>
#include <cerrno>
#include <system_error>

#include "ir/support/child.h"
#include "ir/support/descriptor.h"
#include "ir/support/diagnostic.h"
#include "ir/support/files.h"
#include "ir/support/spelling.h"
#include "runtime/fields/exodus/netcdf/channel.h"

namespace deckfn::exodus {
namespace {

/// Taken at load time: the module's path may be relative, and the host may change directory.
const std::string helper_path = ir::resolve_path(ir::absolute_path(ir::own_library_path()), "netcdf-reader");

[[noreturn]] void no_helper(std::string_view why) {
  ir::fail(ir::Fault::unsupported,
           "a netCDF-4 file is read by the program '{}', which does not start: {}; `nccopy -k cdf5` makes a "
           "file that needs none",
           ir::printable(helper_path), why);
}

std::array<ir::Descriptor, 2> socket_pair() {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    no_helper(std::generic_category().message(errno));
  return {ir::Descriptor(ends[0]), ir::Descriptor(ends[1])};
}

class IsolatedCalls final : public NetcdfCalls {
 public:
  IsolatedCalls(int file, std::array<ir::Descriptor, 2> ends)
      : socket_(std::move(ends[0])),
        channel_(socket_.number()),
        helper_({helper_path}, {file, ends[1].number(), ir::Child::discarded}) {}
  /// Unlike closing, this reaches the helper even if a fork of the host holds the socket too.
  ~IsolatedCalls() override { shutdown(socket_.number(), SHUT_RDWR); }

  void await_opening() {
    if (helper_.start_error() != 0) no_helper(std::generic_category().message(helper_.start_error()));
    try {
      if (channel_.receive<int>() != protocol_version) no_helper("it is from another release");
    } catch (const ChannelBroken&) {
      no_helper("it ends at once");
    }
    ask([] {});
  }

  std::size_t dimension(const std::string& name) override {
    return ask([&] { return channel_.receive<std::size_t>(); }, Call::dimension, name);
  }

  std::optional<Variable> find(const std::string& name) override {
    const auto result = [&] {
      return channel_.receive<int>() != 0 ? std::optional(channel_.receive<Variable>()) : std::nullopt;
    };
    return ask(result, Call::find, name);
  }

  std::string attribute(const Variable& variable, const std::string& name) override {
    return ask([&] { return channel_.receive<std::string>(); }, Call::attribute, variable, name);
  }

  void read(const Variable& variable, const Slab& slab, std::span<std::byte> values) override {
    ask([&] { channel_.receive_bytes(values); }, Call::read, variable, slab, values.size());
  }

 private:
  template <class Result, class... Request>
  std::invoke_result_t<Result> ask(const Result& receive_result, const Request&... request) {
    try {
      channel_.send(request...);
      const auto reply = channel_.receive<Reply>();
      if (reply == Reply::done) return receive_result();
      if (reply == Reply::out_of_memory) throw std::bad_alloc();
      ir::fail(ir::Fault::deck, "{}", ir::printable(channel_.receive<std::string>()));
    } catch (const ChannelBroken&) {
      ir::fail(ir::Fault::deck, "it is damaged: HDF5 crashed or did not finish while reading it");
    }
  }

  ir::Descriptor socket_;
  Channel channel_;
  ir::Child helper_;
};

}  // namespace

std::unique_ptr<NetcdfCalls> isolated_calls(int descriptor) {
  // The helper's end of the socket must be closed here first, or its death would go unnoticed.
  auto calls = std::make_unique<IsolatedCalls>(descriptor, socket_pair());
  calls->await_opening();
  return calls;
}

}  // namespace deckfn::exodus
