#include "frontend/fourc/piece.h"

#include <algorithm>
#include <cmath>

#include "ir/support/diagnostic.h"
#include "ir/support/limits.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc {
namespace {

Piece::Type read_type(const Tree& word) {
  const std::vector<std::string> names = {"expression", "linearinterpolation", "fourierinterpolation",
                                          "multifunction"};
  const auto found = std::ranges::find(names, word.as_text("TYPE"));
  if (found == names.end()) {
    ir::fail(word.span, "unknown TYPE {}: the types are {}{}", ir::quote(word.text), ir::join(names),
             ir::suggestion(word.text, names));
  }
  return static_cast<Piece::Type>(found - names.begin());
}

std::size_t read_point_count(const Tree& item, Piece::Type type) {
  const Tree& word = item.at("NUMPOINTS");
  const long long count = word.as_integer("NUMPOINTS");
  const std::size_t most = type == Piece::Type::fourier ? limits::fourier_points : limits::knots;
  if (count < 2) ir::fail(word.span, "NUMPOINTS must be at least 2, not {}", count);
  if (static_cast<std::size_t>(count) > most) ir::fail(word.span, "NUMPOINTS is past the limit of {}", most);
  return static_cast<std::size_t>(count);
}

const Tree& list_of_length(const Tree& map, std::string_view key, std::size_t length) {
  const Tree& list = map.at(key);
  const std::size_t found = list.as_list(key).size();
  if (found != length) {
    ir::fail(found > length ? list.children[length].span : list.span, "{} needs {}, but has {}{}", key,
             ir::counted(length, "value"), found,
             found > length ? ": " + ir::quote(list.children[length].text) + " is the first too many" : "");
  }
  return list;
}

std::vector<double> even_times(const Tree& group, std::size_t count) {
  group.allow_only({"TIMERANGE"}, "BYNUM");
  const Tree& range = list_of_length(group, "TIMERANGE", 2);
  const double first = range.children[0].as_real("TIMERANGE");
  const double last = range.children[1].as_real("TIMERANGE");
  if (!(first < last) || !std::isfinite((last - first) * static_cast<double>(count))) {
    ir::fail(range.span, "TIMERANGE must increase by a finite amount, but goes from {} to {}", first, last);
  }
  std::vector<double> times(count, last);
  for (std::size_t k = 0; k + 1 < count; ++k) {
    times[k] =
        std::min(last, first + (static_cast<double>(k) * (last - first) / static_cast<double>(count - 1)));
  }
  return times;
}

std::vector<double> read_times(const Tree& item, std::size_t count) {
  if (const Tree* group = item.given("BYNUM")) {
    if (item.given("TIMES")) static_cast<void>(list_of_length(item, "TIMES", count).as_reals("TIMES"));
    return even_times(*group, count);
  }
  const Tree& list = list_of_length(item, "TIMES", count);
  std::vector<double> times = list.as_reals("TIMES");
  for (std::size_t k = 1; k < count; ++k) {
    if (times[k] < times[k - 1])
      ir::fail(list.children[k].span, "TIMES must not decrease, but {} follows {}", times[k], times[k - 1]);
  }
  return times;
}

void read_table(const Tree& item, Piece& piece, ir::Diagnostics& faults) {
  const std::size_t count = read_point_count(item, piece.type);
  const bool count_holds = faults.attempt([&] {
    if (piece.type != Piece::Type::multifunction) {
      piece.values = list_of_length(item, "VALUES", count).as_reals("VALUES");
      return;
    }
    for (const Tree& text : list_of_length(item, "DESCRIPTION", count - 1).children)
      piece.descriptions.push_back(&text);
  });
  // A count that no list bears out must not size the times.
  piece.times = read_times(item, count_holds || item.given("TIMES") ? count : 2);
  if (piece.type == Piece::Type::fourier && piece.times[1] == piece.times[0]) {
    ir::fail(item.at("TYPE").span,
             "the first two TIMES set the spacing of a Fourier series, so they must differ");
  }
}

Piece::Window read_window(const Tree& group) {
  group.allow_only({"T1", "T2"}, "PERIODIC");
  return {group.at("T1").as_real("T1"), group.at("T2").as_real("T2")};
}

void read_by_type(const Tree& item, Piece& piece, ir::Diagnostics& faults) {
  piece.type = read_type(item.at("TYPE"));
  const std::string what = "a variable of TYPE " + item.at("TYPE").text;
  if (piece.type == Piece::Type::expression) {
    item.allow_only({"VARIABLE", "NAME", "TYPE", "DESCRIPTION", "PERIODIC"}, what);
    const Tree& description = item.at("DESCRIPTION");
    if (description.kind == Tree::Kind::list) {
      const bool is_one =
          description.children.size() == 1 && description.children[0].kind == Tree::Kind::scalar;
      ir::fail(description.span,
               "only a multifunction takes a list as DESCRIPTION; write one expression without brackets{}",
               is_one ? ", as DESCRIPTION: " + ir::quote(description.children[0].text) : "");
    }
    piece.descriptions = {&description};
    return;
  }
  item.allow_only({"VARIABLE", "NAME", "TYPE", "NUMPOINTS", "TIMES", "BYNUM",
                   piece.type == Piece::Type::multifunction ? "DESCRIPTION" : "VALUES", "PERIODIC"},
                  what);
  faults.attempt([&] { read_table(item, piece, faults); });
  if (const Tree* group = item.given("PERIODIC")) piece.periodic = read_window(*group);
}

}  // namespace

Piece read_piece(const Tree& item) {
  Piece piece;
  ir::Diagnostics faults;
  faults.attempt([&] { piece.id = item.at("VARIABLE").as_integer("VARIABLE"); });
  faults.attempt([&] {
    piece.name = &item.at("NAME");
    static_cast<void>(piece.name->as_text("NAME"));
  });
  faults.attempt([&] { read_by_type(item, piece, faults); });
  faults.raise();
  return piece;
}

}  // namespace deckfn::frontend::fourc
