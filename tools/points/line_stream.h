#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "ir/support/descriptor.h"
#include "ir/support/encoding.h"
#include "ir/support/source.h"

namespace deckfn::points {

struct TextLine {
  /// UTF-8, without its line end.
  std::string text;
  std::size_t number = 0;
};

/// The lines of a file or a pipe, in any encoding and with any line ends, in constant memory.
class LineStream {
 public:
  /// The path `-` is stdin.
  explicit LineStream(const std::string& path);

  /// Returns false at the end.
  bool next(TextLine& line);

  /// As messages show it.
  [[nodiscard]] const std::string& path() const { return path_; }
  /// Where `part`, a view into the line's text, stands in the file.
  [[nodiscard]] ir::Span span_of(const TextLine& line, std::string_view part) const;

 private:
  [[nodiscard]] std::string_view unread() const { return std::string_view(text_).substr(taken_); }
  /// Returns false once there is nothing more to read.
  bool fill();
  void decode();

  std::string path_;
  ir::Descriptor file_;
  bool ended_ = false;
  std::optional<ir::Encoding> encoding_;
  /// Bytes that are not yet whole characters.
  std::string bytes_;
  std::string text_;
  std::size_t taken_ = 0;
  std::size_t line_count_ = 0;
};

}  // namespace deckfn::points
