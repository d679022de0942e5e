#include "runtime/fields/exodus/netcdf/channel.h"

#include <sys/socket.h>

#include <cerrno>

namespace deckfn::exodus {
namespace {

/// How many bytes a transfer moved. It throws unless trying again may move more.
std::size_t moved(ssize_t count) {
  if (count > 0) return static_cast<std::size_t>(count);
  if (count < 0 && errno == EINTR) return 0;
  throw ChannelBroken();
}

}  // namespace

void Channel::send_bytes(std::span<const std::byte> bytes) const {
  while (!bytes.empty())
    bytes = bytes.subspan(moved(::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL)));
}

void Channel::receive_bytes(std::span<std::byte> bytes) const {
  while (!bytes.empty()) bytes = bytes.subspan(moved(recv(socket_, bytes.data(), bytes.size(), 0)));
}

}  // namespace deckfn::exodus
