#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/truchas/outline.h"

namespace deckfn::frontend::truchas {

using Triple = std::array<double, 3>;

/// What a group gives one variable. A scalar is an array of one element, and subscripts count from 0.
struct Setting {
  struct Element {
    /// Integers and logicals are held as doubles too.
    double number = 0;
    /// Of its constant in the deck. The length is 0 if the element is unset.
    std::uint32_t offset = 0;
    std::uint32_t length = 0;
  };

  const Variable* variable = nullptr;
  /// Its latest designator, or else the group's header.
  ir::Span place;
  /// In storage order, up to the last one that is set.
  std::vector<Element> elements = {};
  std::string text = {};

  [[nodiscard]] bool given() const { return !elements.empty(); }
  [[nodiscard]] bool has(std::size_t row, std::size_t column = 0) const;
  [[nodiscard]] double at(std::size_t row = 0, std::size_t column = 0) const {
    return elements[index(row, column)].number;
  }
  /// Where the deck gives an element that is set.
  [[nodiscard]] ir::Span span(std::size_t row = 0, std::size_t column = 0) const;

  /// Up to the last column that has anything set.
  [[nodiscard]] std::size_t column_count() const;
  /// Up to the last row that has anything set in the first `columns` columns.
  [[nodiscard]] std::size_t row_count(std::size_t columns) const;
  /// Throws unless the whole block is set. `advice` ends the message.
  void require_block(std::size_t rows, std::size_t columns, std::string_view advice = {}) const;

 private:
  [[nodiscard]] std::size_t index(std::size_t row, std::size_t column) const {
    return row + (column * variable->extents[0]);
  }
};

/// A group that has been read. Asking for a value that is missing or unfit throws a located error.
class Namelist {
 public:
  /// Throws every fault of syntax and type that the group has.
  explicit Namelist(const Group& group);

  [[nodiscard]] const Group& group() const { return group_; }
  [[nodiscard]] const std::vector<Setting>& settings() const { return settings_; }
  [[nodiscard]] const Setting& operator[](std::string_view name) const;

  /// Reports all that are missing at once.
  void require(std::initializer_list<std::string_view> names) const;
  /// Whether `first` is given. Exactly one of the two must be.
  [[nodiscard]] bool has_first_of(std::string_view first, std::string_view second) const;

  [[nodiscard]] double real(std::string_view name) const;
  [[nodiscard]] double real(std::string_view name, double otherwise) const;
  /// An integer from 1 to `most`.
  [[nodiscard]] std::size_t count(std::string_view name, std::size_t most) const;
  [[nodiscard]] Triple triple(std::string_view name) const;
  /// A triple that is not zero.
  [[nodiscard]] Triple direction(std::string_view name) const;
  /// A string that is not blank.
  [[nodiscard]] const std::string& text(std::string_view name) const;
  /// Throws the error for a string that is none of `allowed`.
  [[noreturn]] void refuse(std::string_view name, const std::vector<std::string>& allowed) const;

 private:
  const Group& group_;
  std::vector<Setting> settings_;
};

}  // namespace deckfn::frontend::truchas
