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

  /// Lines and columns are those of the file. They count from 1, and columns count characters.
  struct Position {
    std::size_t line = 0;
    std::size_t column = 0;
    std::size_t line_start = 0;
  };
  [[nodiscard]] Position position(std::size_t offset) const;

 private:
  /// The position at `end`, given that at `begin`.
  [[nodiscard]] Position advanced(Position known, std::size_t begin, std::size_t end) const;

  std::string path_;
  std::string text_;
  /// At the start of each block of bytes, so that neither many lines nor a huge one cost much.
  std::vector<Position> milestones_;
};

using SourcePtr = std::shared_ptr<const Source>;

/// A place in a file that outlives its source. Lines and columns count from 1; line 0 is no line.
struct Place {
  std::string file;
  std::size_t line = 0;
  std::size_t column = 0;

  /// `file:line:column`, as messages and stored files have it.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] static Place of_text(std::string_view text);
  auto operator<=>(const Place&) const = default;
};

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
  [[nodiscard]] Place place() const;
  /// The source line with a caret under the span. A long line is shown only around it.
  [[nodiscard]] std::string excerpt() const;
};

[[nodiscard]] Span whole(const SourcePtr& source);

}  // namespace deckfn::ir
