#pragma once

#include <type_traits>

#include "runtime/fields/exodus/netcdf/calls.h"

/// How the module and its helper program talk. The helper first sends `protocol_version` and a Reply for
/// opening the file. Then it answers each Call, which the call's arguments follow, with a Reply.
namespace deckfn::exodus {

/// Changes whenever anything in this file does.
inline constexpr int protocol_version = 2;

enum class Call : std::uint8_t { dimension, find, attribute, read };
/// The call's result follows `done`, and a message follows `refused`.
enum class Reply : std::uint8_t { done, refused, out_of_memory };

/// Thrown when the other side is gone, or sends nonsense.
struct ChannelBroken {};

class Channel {
 public:
  explicit Channel(int socket) : socket_(socket) {}

  void send_bytes(std::span<const std::byte> bytes) const;
  void receive_bytes(std::span<std::byte> bytes) const;

  template <class... Values>
  void send(const Values&... values) const {
    (send_one(values), ...);
  }

  template <class Value>
  Value receive() const {
    Value value{};
    if constexpr (std::is_scalar_v<Value>) {
      receive_bytes(std::as_writable_bytes(std::span(&value, 1)));
    } else if constexpr (std::is_same_v<Value, Variable>) {
      value = {receive<int>(), receive<std::string>(), receive<Sizes>(), receive<Sizes>(), receive<double>()};
      if (value.chunk.size() != value.shape.size()) throw ChannelBroken();
    } else if constexpr (std::is_same_v<Value, Slab>) {
      value = {receive<Slab::Type>(), receive<Sizes>(), receive<Sizes>()};
    } else {
      const auto length = receive<std::size_t>();
      if (length > longest_list) throw ChannelBroken();
      value.resize(length);
      receive_bytes(std::as_writable_bytes(std::span(value)));
    }
    return value;
  }

 private:
  using Sizes = std::vector<std::size_t>;
  static constexpr std::size_t longest_list = 1 << 16;

  void send_one(const Variable& variable) const {
    send(variable.id, variable.name, variable.shape, variable.chunk, variable.fill);
  }
  void send_one(const Slab& slab) const { send(slab.type, slab.start, slab.counts); }
  template <class Value>
  void send_one(const Value& value) const {
    if constexpr (std::is_scalar_v<Value>) {
      send_bytes(std::as_bytes(std::span(&value, 1)));
    } else {
      send(value.size());
      send_bytes(std::as_bytes(std::span(value)));
    }
  }

  int socket_;
};

}  // namespace deckfn::exodus
