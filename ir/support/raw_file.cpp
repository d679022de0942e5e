#include "ir/support/raw_file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "ir/support/descriptor.h"
#include "ir/support/diagnostic.h"
#include "ir/support/encoding.h"
#include "ir/support/limits.h"
#include "ir/support/spelling.h"

namespace deckfn::ir {
namespace {

/// Only a deck with a mesh is worth mapping: reading a mapped file that is being saved again raises SIGBUS.
constexpr std::size_t smallest_mapped_file = std::size_t{32} << 20;
/// Solvers hold their decks open on every rank, and never ask for the bytes again.
constexpr std::size_t largest_kept_file = 1 << 20;
constexpr std::size_t largest_copied_file = 16 << 20;
/// A file has CR line ends if so many of its first bytes have a CR and no LF.
constexpr std::size_t line_end_sample = 1 << 20;

[[noreturn]] void cannot_read(const std::string& path, const Span& named_at, const std::string& reason) {
  throw Error(Fault::file, named_at, fmt::format("cannot read '{}': {}", printable(path), reason));
}

std::string last_reason() { return std::generic_category().message(errno); }

}  // namespace

RawFile::RawFile(std::string path, std::string_view bytes, std::shared_ptr<const void> owner, bool is_plain)
    : path_(std::move(path)), bytes_(bytes), owner_(std::move(owner)), is_plain_(is_plain) {
  const EncodingMark mark = detect_encoding(bytes_);
  bytes_.remove_prefix(mark.length);
  if (mark.encoding != Encoding::bytes) {
    std::string text;
    if (append_wide(text, bytes_, mark.encoding) != bytes_.size())
      fail("the file ends in the middle of a character");
    adopt(std::move(text));
  }
  const std::string_view start = bytes_.substr(0, line_end_sample);
  if (start.find('\n') == std::string_view::npos && start.find('\r') != std::string_view::npos)
    adopt(normalise_text(bytes_));
}

void RawFile::adopt(std::string text) {
  const auto kept = std::make_shared<const std::string>(std::move(text));
  bytes_ = *kept;
  owner_ = kept;
}

RawFile RawFile::open(const std::string& path, const Span& named_at) {
  if (path.find('\0') != std::string::npos) cannot_read(path, named_at, "the name holds a zero byte");
  // A deck may name only plain files: a pipe or device could block or never end.
  const bool plain_only = named_at.source != nullptr;
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | (plain_only ? O_NONBLOCK : 0)));
  struct stat status{};
  if (!file.is_open() || fstat(file.number(), &status) != 0) cannot_read(path, named_at, last_reason());
  if (plain_only && !S_ISREG(status.st_mode)) cannot_read(path, named_at, "it is not a plain file");

  const auto size = static_cast<std::size_t>(status.st_size);
  if (S_ISREG(status.st_mode) && size >= smallest_mapped_file) {
    void* mapping = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file.number(), 0);
    if (mapping == MAP_FAILED) cannot_read(path, named_at, last_reason());
    const auto unmap = [size](void* start) { munmap(start, size); };
    return {path, {static_cast<const char*>(mapping), size}, {mapping, unmap}, true};
  }
  const auto text = std::make_shared<std::string>();
  text->reserve(S_ISREG(status.st_mode) ? size + 1 : 0);
  if (!read_up_to(file, *text, limits::decoded_bytes + 1)) cannot_read(path, named_at, last_reason());
  if (text->size() > limits::decoded_bytes)
    cannot_read(path, named_at, fmt::format("a stream may hold at most {} bytes", limits::decoded_bytes));
  return {path, *text, text, S_ISREG(status.st_mode)};
}

RawFile RawFile::view(std::string path, std::string_view bytes) {
  return {std::move(path), bytes, nullptr, false};
}

std::function<RawFile()> RawFile::for_later() const {
  if (is_plain_ && bytes_.size() > largest_kept_file) {
    return [path = path_, location = absolute_path(path_), size = bytes_.size()] {
      RawFile again = open(location);
      again.path_ = path;
      if (again.bytes_.size() != size) cannot_read(path, {}, "it has changed since it was opened");
      return again;
    };
  }
  if (!owner_ && bytes_.size() > largest_copied_file) {
    return [path = path_]() -> RawFile {
      fail_in(path, Fault::unsupported,
              fmt::format(
                  "a deck in memory is kept for this only up to the limit of {} bytes; open it from a file",
                  largest_copied_file));
    };
  }
  RawFile kept = *this;
  if (!owner_) kept.adopt(std::string(bytes_));
  return [kept] { return kept; };
}

std::string RawFile::extension() const {
  const std::size_t dot = path_.find_last_of("./");
  return dot != std::string::npos && path_[dot] == '.' ? lower_case(path_.substr(dot)) : "";
}

SourcePtr RawFile::decode() const {
  if (bytes_.size() > limits::decoded_bytes)
    fail(fmt::format("the file is longer than the limit of {} bytes", limits::decoded_bytes));
  return std::make_shared<const Source>(path_, normalise_text(bytes_));
}

SourcePtr RawFile::decode(std::size_t begin, std::size_t end, std::size_t first_line) const {
  if (end - begin > limits::section_bytes) {
    fail(fmt::format("the section at line {} is longer than the limit of {} bytes", first_line,
                     limits::section_bytes));
  }
  return std::make_shared<const Source>(path_, normalise_text(bytes_.substr(begin, end - begin)), first_line);
}

void RawFile::fail(std::string message) const { fail_in(path_, Fault::deck, std::move(message)); }

SourcePtr read_source(const std::string& path, const Span& named_at) {
  return RawFile::open(path, named_at).decode();
}

Span trimmed(const Span& span) {
  const std::string_view text = span.text();
  const std::string_view core = trim(text);
  return span.part(static_cast<std::size_t>(core.data() - text.data()), core.size());
}

}  // namespace deckfn::ir
