#include "runtime/fields/exodus/classic_header.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "ir/support/diagnostic.h"

namespace deckfn::exodus {
namespace {

[[noreturn]] void damaged_header() { ir::fail(ir::Fault::deck, "its netCDF header is truncated or damaged"); }

std::uint64_t checked_product(std::uint64_t a, std::uint64_t b) {
  if (__builtin_mul_overflow(a, b, &a)) damaged_header();
  return a;
}

std::uint64_t checked_sum(std::uint64_t a, std::uint64_t b) {
  if (__builtin_add_overflow(a, b, &a)) damaged_header();
  return a;
}

std::uint64_t padded_to_words(std::uint64_t bytes) { return checked_sum(bytes, 3) / 4 * 4; }

/// Where a variable's data lies; for one that has records, the first of them.
struct StoredVariable {
  std::uint64_t begin = 0;
  std::uint64_t bytes = 1;
  bool has_records = false;
};

/// Walks the header, as the netCDF file format specification lays it out.
class ClassicHeader {
 public:
  ClassicHeader(int descriptor, std::uint64_t size) : descriptor_(descriptor), size_(size) {}

  std::uint64_t whole_steps() {
    version_ = integer(4) & 0xFF;
    const std::uint64_t records = count();
    bool records_are_steps = false;
    for (std::uint64_t left = list_length(); left > 0; --left) {
      const bool is_time = name() == "time_step";
      dimensions_.push_back(count());
      records_are_steps = records_are_steps || (is_time && dimensions_.back() == 0);
    }
    skip_attributes();
    std::vector<StoredVariable> variables;
    for (std::uint64_t left = list_length(); left > 0; --left) variables.push_back(variable());

    const bool packed = std::ranges::count(variables, true, &StoredVariable::has_records) == 1;
    std::uint64_t record_bytes = 0;
    for (const StoredVariable& stored : variables) {
      if (stored.has_records)
        record_bytes = checked_sum(record_bytes, packed ? stored.bytes : padded_to_words(stored.bytes));
    }
    std::uint64_t end = position_;
    std::uint64_t end_of_last = 0;
    // A running solver counts a step before it has written all of it.
    const std::uint64_t needed = records_are_steps && records > 0 ? records - 1 : records;
    for (const StoredVariable& stored : variables) {
      const auto end_of = [&](std::uint64_t count) {
        return count == 0 ? 0
                          : checked_sum(checked_sum(stored.begin, stored.bytes),
                                        checked_product(count - 1, record_bytes));
      };
      end = std::max(end, end_of(stored.has_records ? needed : 1));
      if (stored.has_records) end_of_last = std::max(end_of_last, end_of(records));
    }
    if (size_ < end)
      ir::fail(ir::Fault::deck, "it is truncated: it has {} bytes, and its header promises {}", size_,
               std::max(end, end_of_last));
    if (!records_are_steps) return UINT64_MAX;
    return size_ < end_of_last ? needed : records;
  }

 private:
  static constexpr std::uint64_t longest_name = 256;
  static constexpr std::uint64_t highest_rank = 1024;

  std::uint64_t integer(std::size_t bytes) {
    if (position_ + bytes > buffer_end_) {
      const ssize_t got = pread(descriptor_, buffer_.data(), buffer_.size(), static_cast<off_t>(position_));
      if (got < static_cast<ssize_t>(bytes)) damaged_header();
      buffer_begin_ = position_;
      buffer_end_ = position_ + static_cast<std::uint64_t>(got);
    }
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < bytes; ++i) value = (value << 8) | buffer_[position_++ - buffer_begin_];
    return value;
  }

  std::uint64_t count(std::uint64_t most = INT64_MAX) {
    const std::uint64_t value = integer(version_ == 5 ? 8 : 4);
    if (value > most) damaged_header();
    return value;
  }

  std::uint64_t list_length() {
    skip(4);
    return count(size_);
  }

  void skip(std::uint64_t bytes) {
    position_ = checked_sum(position_, padded_to_words(bytes));
    if (position_ > size_) damaged_header();
  }

  std::string name() {
    std::string text(count(longest_name), '\0');
    if (text.empty()) damaged_header();
    for (char& letter : text) letter = static_cast<char>(integer(1));
    position_ = padded_to_words(position_);
    return text;
  }

  std::uint64_t type_bytes() {
    constexpr std::array<std::uint64_t, 11> bytes = {1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const std::uint64_t type = integer(4);
    if (type < 1 || type > bytes.size()) damaged_header();
    return bytes[type - 1];
  }

  void skip_attributes() {
    for (std::uint64_t left = list_length(); left > 0; --left) {
      name();
      const std::uint64_t each = type_bytes();
      skip(checked_product(each, count()));
    }
  }

  StoredVariable variable() {
    StoredVariable stored;
    name();
    for (std::uint64_t left = count(highest_rank); left > 0; --left) {
      const std::uint64_t dimension = count();
      if (dimension >= dimensions_.size()) damaged_header();
      stored.has_records = stored.has_records || dimensions_[dimension] == 0;
      stored.bytes = checked_product(stored.bytes, std::max<std::uint64_t>(dimensions_[dimension], 1));
    }
    skip_attributes();
    stored.bytes = checked_product(stored.bytes, type_bytes());
    // The stored size is of no use: it saturates for a large variable.
    skip(version_ == 5 ? 8 : 4);
    stored.begin = integer(version_ == 1 ? 4 : 8);
    return stored;
  }

  int descriptor_;
  std::uint64_t size_;
  std::uint64_t version_ = 0;
  std::uint64_t position_ = 0;
  std::vector<std::uint64_t> dimensions_;
  std::array<unsigned char, 4096> buffer_{};
  std::uint64_t buffer_begin_ = 0;
  std::uint64_t buffer_end_ = 0;
};

}  // namespace

std::uint64_t whole_classic_steps(int descriptor, std::uint64_t size) {
  return ClassicHeader(descriptor, size).whole_steps();
}

}  // namespace deckfn::exodus
