#include "tools/points/line_stream.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "ir/support/diagnostic.h"
#include "ir/support/files.h"
#include "ir/support/spelling.h"
#include "tools/points/limits.h"

namespace deckfn::points {
namespace {

/// CR CR LF, which converting line ends twice leaves, is one line end too.
constexpr std::string_view longest_line_end = "\r\r\n";

std::size_t line_end_length(std::string_view text) {
  if (text.starts_with(longest_line_end)) return longest_line_end.size();
  return text.starts_with("\r\n") ? 2 : std::min<std::size_t>(text.size(), 1);
}

}  // namespace

LineStream::LineStream(const std::string& path)
    : path_(path == "-" ? "<stdin>" : path),
      file_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (!file_.is_open()) ir::cannot("read", path_);
}

bool LineStream::fill() {
  if (ended_) return false;
  constexpr std::size_t block = 1 << 16;
  const std::size_t kept = bytes_.size();
  bytes_.resize(kept + block);
  ssize_t count = 0;
  while ((count = read(file_.number(), bytes_.data() + kept, block)) < 0) {
    if (errno != EINTR) ir::cannot("read", path_);
  }
  bytes_.resize(kept + static_cast<std::size_t>(count));
  ended_ = count == 0;
  // A pipe may deliver even the byte-order mark in pieces.
  constexpr std::size_t longest_mark = 6;
  if (encoding_ || ended_ || bytes_.size() >= longest_mark) decode();
  return true;
}

void LineStream::decode() {
  if (!encoding_) {
    const ir::EncodingMark mark = ir::detect_encoding(bytes_);
    encoding_ = mark.encoding;
    bytes_.erase(0, mark.length);
  }
  text_.erase(0, std::exchange(taken_, 0));
  if (encoding_ == ir::Encoding::bytes) {
    text_ += bytes_;
    bytes_.clear();
  } else {
    bytes_.erase(0, ir::append_wide(text_, bytes_, *encoding_));
  }
  if (ended_ && !bytes_.empty())
    ir::fail(ir::Fault::deck, "'{}' ends in the middle of a character", ir::printable(path_));
}

bool LineStream::next(TextLine& line) {
  std::size_t length = 0;
  bool is_ascii = true;
  do {
    const std::string_view text = unread();
    for (; length < text.size() && text[length] != '\n' && text[length] != '\r'; ++length)
      is_ascii = is_ascii && static_cast<unsigned char>(text[length]) < 0x80;
    if (length > limits::point_line_bytes) {
      line = {ir::normalise_text(text.substr(0, 200)), line_count_ + 1};
      ir::fail(span_of(line, line.text), "the line is longer than the limit of {} bytes",
               limits::point_line_bytes);
    }
  } while (length + longest_line_end.size() > unread().size() && fill());
  if (unread().empty()) return false;

  line.text = unread().substr(0, length);
  if (!is_ascii) line.text = ir::normalise_text(line.text);
  line.number = ++line_count_;
  taken_ += length + line_end_length(unread().substr(length));
  return true;
}

ir::Span LineStream::span_of(const TextLine& line, std::string_view part) const {
  return {std::make_shared<const ir::Source>(path_, line.text, line.number),
          static_cast<std::size_t>(part.data() - line.text.data()), part.size()};
}

}  // namespace deckfn::points
