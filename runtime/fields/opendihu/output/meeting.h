#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/fields/opendihu/setup.h"

/// How ranks put one file together without communicating.
namespace deckfn::opendihu {

/// What one rank has for the others: arrays, which are taken in the order that they were put.
class Parcel {
 public:
  Parcel() = default;
  Parcel(std::string bytes, std::string path) : bytes_(std::move(bytes)), path_(std::move(path)) {}

  template <class Items>
  void put(const Items& items) {
    const std::size_t size = items.size() * sizeof(typename Items::value_type);
    bytes_.append(reinterpret_cast<const char*>(&size), sizeof size);
    if (size > 0) bytes_.append(reinterpret_cast<const char*>(items.data()), size);
  }

  template <class Items>
  [[nodiscard]] Items take() {
    const std::string_view bytes = take_bytes();
    require(bytes.size() % sizeof(typename Items::value_type) == 0);
    Items items(bytes.size() / sizeof(typename Items::value_type), {});
    bytes.copy(reinterpret_cast<char*>(items.data()), bytes.size());
    return items;
  }

  [[nodiscard]] bool is_used_up() const { return taken_ == bytes_.size(); }
  [[nodiscard]] const std::string& bytes() const { return bytes_; }
  /// Throws an error that names its file, unless what was taken makes sense.
  void require(bool makes_sense) const;

 private:
  [[nodiscard]] std::string_view take_bytes();

  std::string bytes_;
  std::string path_;
  std::size_t taken_ = 0;
};

/// Each rank leaves its parcel in a file whose name starts with `place`, and none waits for another. The last
/// to arrive is handed all the parcels in turn, and only that one gets true.
[[nodiscard]] bool meet(const std::string& place, Rank rank, Parcel own,
                        const std::function<void(Parcel&)>& unpack);

}  // namespace deckfn::opendihu
