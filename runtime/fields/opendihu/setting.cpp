#include "runtime/fields/opendihu/setting.h"

#include <algorithm>
#include <cmath>

#include "ir/support/spelling.h"

namespace deckfn::opendihu {

using cpython::Kind;

Setting::Setting(Script& script, const cpython::Reply& reply, std::string key)
    : script_(&script), reply_(reply), key_(std::move(key)) {
  if (is(Kind::text)) text_ = reply.text;
}

Setting Setting::ask(cpython::Request request, std::string key) const {
  request.object = reply_.object;
  return {*script_, script_->ask(request), std::move(key)};
}

Setting Setting::operator[](std::string_view key) const {
  if (given() && !is(Kind::dict)) expected("a dict");
  return ask({.operation = "member", .text = key.data(), .text_size = key.size()}, std::string(key));
}

std::size_t Setting::size() const {
  if (is(Kind::list) || is(Kind::dict)) return reply_.size;
  return given() ? 1 : 0;
}

Setting Setting::at(std::size_t index) const {
  if (!is(Kind::list) && !is(Kind::dict) && index == 0) return *this;
  return ask({.operation = "item", .index = static_cast<std::int64_t>(index)}, key_);
}

Setting Setting::key_at(std::size_t index) const {
  return ask({.operation = "key", .index = static_cast<std::int64_t>(index)}, key_);
}

Setting Setting::on_rank(int rank) const { return ask({.operation = "peer", .index = rank}, key_); }

bool Setting::mentions(std::string_view word) const {
  const cpython::Request request{
      .operation = "mentions", .object = handle(), .text = word.data(), .text_size = word.size()};
  return script_->ask(request).number != 0;
}

Setting Setting::scalar() const { return is(Kind::list) ? at(0) : *this; }

double Setting::real(double fallback) const {
  const Setting value = scalar();
  if (!value.given()) return fallback;
  const auto number = value.is(Kind::number) ? value.reply_.number : ir::parse_real(ir::trim(value.text_));
  if (!number || !std::isfinite(*number)) expected("a finite number");
  return *number;
}

double Setting::positive_real(double fallback) const {
  const double value = real(fallback);
  if (value > 0) return value;
  warn(fmt::format("{} must be above 0, so {} is taken instead of {}", ir::quote(key_), fallback, value));
  return fallback;
}

std::int64_t Setting::whole(std::int64_t fallback, std::int64_t least) const {
  constexpr double past_every_limit = 0x1p53;
  if (!scalar().given()) return fallback;
  const auto value = static_cast<std::int64_t>(std::clamp(real(0), -past_every_limit, past_every_limit));
  if (value >= least) return value;
  warn(fmt::format("{} must be at least {}, so {} is taken instead of {}", ir::quote(key_), least, fallback,
                   value));
  return fallback;
}

bool Setting::flag(bool fallback) const {
  const Setting value = scalar();
  const std::string word = ir::lower_case(ir::trim(value.text_));
  if (word == "true" || word == "on" || word == "yes") return true;
  if (word == "false" || word == "off" || word == "no") return false;
  if (value.is(Kind::text) && !ir::parse_real(word)) expected("True or False");
  return value.real(fallback ? 1 : 0) != 0;
}

std::string Setting::text(std::string_view fallback) const {
  const Setting value = scalar();
  if (value.is(Kind::number)) return fmt::format("{}", value.reply_.number);
  if (value.given() && !value.is(Kind::text)) expected("a string");
  return value.given() ? value.text_ : std::string(fallback);
}

std::vector<double> Setting::positions(std::int64_t count, std::int64_t width) const {
  const cpython::Request measure{
      .operation = "positions", .object = handle(), .index = count, .number = static_cast<double>(width)};
  // Without a destination this only checks the count, before any memory is taken for it.
  script_->ask(measure);
  std::vector<double> xyz(static_cast<std::size_t>(count) * 3);
  cpython::Request fill = measure;
  fill.data = xyz.data();
  script_->ask(fill);
  return xyz;
}

ir::Span Setting::span() const {
  return script_->span_of(script_->ask({.operation = "locate", .object = handle()}));
}

void Setting::expected(std::string_view what) const {
  ir::fail(span(), "{} must be {}{}", ir::quote(key_), what,
           is(Kind::text) ? ", not " + ir::quote(text_) : "");
}

}  // namespace deckfn::opendihu
