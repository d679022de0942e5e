#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace deckfn::ir {

/// A file, or a stretch of one, as UTF-8 with LF line ends.
class Source {
 public:
  Source(std::string path, std::string text, std::size_t first_line = 1, std::size_t first_column = 1);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] std::string_view text() const { return text_; }
  /// The number in the file, from 1, of the line that holds `offset`.
  [[nodiscard]] std::size_t line_number(std::size_t offset) const;
  [[nodiscard]] std::size_t line_start(std::size_t offset) const;
  /// Counts characters from 1.
  [[nodiscard]] std::size_t column_number(std::size_t offset) const;

 private:
  std::string path_;
  std::string text_;
  std::size_t first_line_;
  std::size_t first_column_;
  std::vector<std::size_t> line_starts_;
  /// The characters before each block of bytes, so that a column on a huge line is quick to find.
  std::vector<std::size_t> characters_before_;
};

using SourcePtr = std::shared_ptr<const Source>;

/// A stretch of a source. One without a source points nowhere.
struct Span {
  SourcePtr source;
  std::size_t offset = 0;
  std::size_t length = 0;

  [[nodiscard]] std::string_view text() const;
  /// The stretch that starts `from` bytes into this one.
  [[nodiscard]] Span part(std::size_t from, std::size_t count) const {
    return {source, offset + from, count};
  }
  [[nodiscard]] std::size_t line() const;
  [[nodiscard]] std::size_t column() const;
  /// `file:line:column`, or nothing.
  [[nodiscard]] std::string place() const;
  /// The source line with a caret under the span. A long line is shown only around it.
  [[nodiscard]] std::string excerpt() const;
};

[[nodiscard]] Span whole(const SourcePtr& source);

}  // namespace deckfn::ir
