#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "ir/support/files.h"
#include "ir/support/source.h"

namespace deckfn::ir {

/// A file while it is being read. Its bytes are ASCII-compatible, with no byte-order mark, and a large
/// file is only mapped, so that a reader can skip a mesh and decode the lines that it needs.
class RawFile {
 public:
  /// `named_at` is where a deck names the file, for the error if it cannot be read.
  [[nodiscard]] static RawFile open(const std::string& path, const Span& named_at = {});
  /// `bytes` must outlive the result. `path` serves messages and relative paths.
  [[nodiscard]] static RawFile view(std::string path, std::string_view bytes);

  [[nodiscard]] const std::string& path() const { return path_; }
  /// In lower case, with its dot.
  [[nodiscard]] std::string extension() const;
  [[nodiscard]] std::string_view bytes() const { return bytes_; }

  [[nodiscard]] SourcePtr decode() const;
  /// Decodes a section: from `begin`, which is on line `first_line`, to `end`.
  [[nodiscard]] SourcePtr decode(std::size_t begin, std::size_t end, std::size_t first_line) const;

  /// A way to have the same bytes later. A large plain file is not kept but opened again, which is an error
  /// if its length has changed. For a caller's large bytes, asking is an error.
  [[nodiscard]] std::function<RawFile()> for_later() const;

  /// Reports a fault of the file as a whole.
  [[noreturn]] void fail(std::string message) const;

 private:
  RawFile(std::string path, std::string_view bytes, std::shared_ptr<const void> owner, bool is_plain);
  void adopt(std::string text);

  std::string path_;
  std::string_view bytes_;
  std::shared_ptr<const void> owner_;
  bool is_plain_ = false;
};

/// Reads and decodes a whole file.
[[nodiscard]] SourcePtr read_source(const std::string& path, const Span& named_at = {});

/// Walks the lines of a text without copying it.
class Lines {
 public:
  explicit Lines(std::string_view text) : text_(text) {}

  bool next() {
    offset_ = next_offset_;
    if (offset_ >= text_.size()) return false;
    const std::size_t end = text_.find('\n', offset_);
    line_ = text_.substr(offset_, end - offset_);
    next_offset_ = offset_ + line_.size() + 1;
    ++number_;
    return true;
  }

  [[nodiscard]] std::string_view text() const { return line_; }
  [[nodiscard]] std::size_t offset() const { return offset_; }
  [[nodiscard]] std::size_t number() const { return number_; }

 private:
  std::string_view text_;
  std::string_view line_;
  std::size_t offset_ = 0;
  std::size_t next_offset_ = 0;
  std::size_t number_ = 0;
};

/// The span without the blanks at its ends.
[[nodiscard]] Span trimmed(const Span& span);

}  // namespace deckfn::ir
