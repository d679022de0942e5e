#include "ir/support/source.h"

#include <fmt/core.h>

#include <algorithm>

#include "ir/support/spelling.h"

namespace deckfn::ir {

namespace {

constexpr std::size_t milestone_bytes = 1024;

}  // namespace

Source::Source(std::string path, std::string text, std::size_t first_line, std::size_t first_column)
    : path_(std::move(path)), text_(std::move(text)), milestones_{{first_line, first_column, 0}} {
  for (std::size_t end = milestone_bytes; end <= text_.size(); end += milestone_bytes)
    milestones_.push_back(advanced(milestones_.back(), end - milestone_bytes, end));
}

Source::Position Source::advanced(Position known, std::size_t begin, std::size_t end) const {
  const std::string_view between = text().substr(begin, end - begin);
  if (const std::size_t line_ends = count_bytes(between, [](char c) { return c == '\n'; })) {
    begin += between.rfind('\n') + 1;
    known = {known.line + line_ends, 1, begin};
  }
  known.column += character_count(text().substr(begin, end - begin));
  return known;
}

Source::Position Source::position(std::size_t offset) const {
  offset = std::min(offset, text_.size());
  return advanced(milestones_[offset / milestone_bytes], offset - (offset % milestone_bytes), offset);
}

std::string_view Span::text() const {
  if (!source) return {};
  return source->text().substr(std::min(offset, source->text().size()), length);
}

std::size_t Span::line() const { return source ? source->position(offset).line : 0; }

std::size_t Span::column() const { return source ? source->position(offset).column : 0; }

Place Span::place() const { return {source ? source->path() : "", line(), column()}; }

std::string Place::text() const { return line > 0 ? fmt::format("{}:{}:{}", file, line, column) : file; }

Place Place::of_text(std::string_view text) {
  const std::string_view front = text.substr(0, text.rfind(':'));
  const std::string_view file = front.substr(0, front.rfind(':'));
  if (file.size() == front.size()) return {std::string(text)};
  const long long line = parse_integer(front.substr(file.size() + 1)).value_or(0);
  const long long column = parse_integer(text.substr(front.size() + 1)).value_or(-1);
  if (line < 1 || column < 0) return {std::string(text)};
  return {std::string(file), static_cast<std::size_t>(line), static_cast<std::size_t>(column)};
}

std::string Span::excerpt() const {
  if (!source) return {};
  constexpr std::size_t reach = 70;
  const std::string_view all = source->text();
  const std::size_t at = std::min(offset, all.size());
  const std::size_t start = source->position(at).line_start;
  std::size_t from = at - std::min(at - start, reach);
  while (from < at && continues_character(all[from])) ++from;
  std::size_t to = at;
  while (to < all.size() && all[to] != '\n' && (to < at + reach || continues_character(all[to]))) ++to;

  const std::string before = (from > start ? "..." : "") + printable(all.substr(from, at - from));
  const std::string after =
      printable(all.substr(at, to - at)) + (to < all.size() && all[to] != '\n' ? "..." : "");
  const std::size_t marked = character_count(all.substr(at, std::min(length, to - at)));
  return fmt::format("  {}{}\n  {}^{}", before, after, std::string(character_count(before), ' '),
                     std::string(marked > 0 ? marked - 1 : 0, '~'));
}

Span whole(const SourcePtr& source) { return {source, 0, source->text().size()}; }

}  // namespace deckfn::ir
