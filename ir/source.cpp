#include "ir/source.h"

#include <fmt/core.h>

#include <algorithm>

#include "ir/spelling.h"

namespace deckfn::ir {

namespace {

constexpr std::size_t counted_block = 4096;

}  // namespace

Source::Source(std::string path, std::string text, std::size_t first_line, std::size_t first_column)
    : path_(std::move(path)),
      text_(std::move(text)),
      first_line_(first_line),
      first_column_(first_column),
      line_starts_{0},
      characters_before_{0} {
  for (std::size_t at = 0; at + counted_block <= text_.size(); at += counted_block) {
    characters_before_.push_back(characters_before_.back() +
                                 character_count(this->text().substr(at, counted_block)));
  }
  for (std::size_t end = text_.find('\n'); end != std::string::npos; end = text_.find('\n', end + 1)) {
    line_starts_.push_back(end + 1);
  }
}

std::size_t Source::line_number(std::size_t offset) const {
  const auto next = std::upper_bound(line_starts_.begin(), line_starts_.end(), offset);
  return first_line_ + static_cast<std::size_t>(next - line_starts_.begin()) - 1;
}

std::size_t Source::line_start(std::size_t offset) const {
  return line_starts_[line_number(offset) - first_line_];
}

std::size_t Source::column_number(std::size_t offset) const {
  const auto characters_up_to = [&](std::size_t end) {
    return characters_before_[end / counted_block] +
           character_count(text().substr(end - (end % counted_block), end % counted_block));
  };
  const std::size_t start = line_start(offset);
  return characters_up_to(std::min(offset, text_.size())) - characters_up_to(start) +
         (start == 0 ? first_column_ : 1);
}

std::string_view Span::text() const {
  if (!source) return {};
  return source->text().substr(std::min(offset, source->text().size()), length);
}

std::size_t Span::line() const { return source ? source->line_number(offset) : 0; }

std::size_t Span::column() const { return source ? source->column_number(offset) : 0; }

std::string Span::place() const {
  return source ? fmt::format("{}:{}:{}", source->path(), line(), column()) : "";
}

std::string Span::excerpt() const {
  if (!source) return {};
  constexpr std::size_t reach = 70;
  const std::string_view all = source->text();
  const std::size_t at = std::min(offset, all.size());
  const std::size_t start = source->line_start(at);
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
