#pragma once

#include <numbers>

#include "frontend/fourc/named/entry.h"
#include "frontend/fourc/named/materials.h"
#include "ir/differentiate.h"
#include "ir/function.h"

namespace deckfn::frontend::fourc::named {

using std::numbers::pi;

/// The inputs of a function of space and time, and the partial derivatives by them.
struct SpaceTime {
  Value x, y, z, t;

  [[nodiscard]] Value dx(Value f) const { return ir::derivative(f, x); }
  [[nodiscard]] Value dy(Value f) const { return ir::derivative(f, y); }
  [[nodiscard]] Value dz(Value f) const { return ir::derivative(f, z); }
  [[nodiscard]] Value dt(Value f) const { return ir::derivative(f, t); }
  [[nodiscard]] Value laplacian(Value f) const { return dx(dx(f)) + dy(dy(f)) + dz(dz(f)); }
};

/// c0 + c1 x + c2 x^2 + ...
[[nodiscard]] Value polynomial(Value x, std::initializer_list<Value> coefficients);
[[nodiscard]] inline Value larger(Value a, Value b) { return select(a < b, b, a); }
[[nodiscard]] inline Value smaller(Value a, Value b) { return select(b < a, b, a); }

/// What a keyword's builder works with: its parameters, the deck's materials and the function so far.
class Context {
 public:
  Context(const Entry& entry, const Materials& materials, ir::Function& function,
          ir::Diagnostics& diagnostics)
      : entry_(entry), materials_(materials), function_(function), diagnostics_(diagnostics) {}

  Value input(std::string name) { return function_.add_input(std::move(name)); }
  SpaceTime space_time() { return {input("x"), input("y"), input("z"), input("t")}; }
  /// A number as a node, so that maths functions of it round as the target's kernels do.
  [[nodiscard]] Value constant(double number) const {
    return {function_.graph, function_.graph.constant(number)};
  }

  [[nodiscard]] const Entry& entry() const { return entry_; }
  [[nodiscard]] bool has(std::string_view name) const { return entry_.arguments.find(name) != nullptr; }
  [[nodiscard]] double real(std::string_view name) const { return entry_.arguments.at(name).as_real(name); }
  [[nodiscard]] double real_or(std::string_view name, double otherwise) const {
    return has(name) ? real(name) : otherwise;
  }
  [[nodiscard]] double positive(std::string_view name) const;
  [[nodiscard]] long long integer(std::string_view name) const {
    return entry_.arguments.at(name).as_integer(name);
  }
  [[nodiscard]] std::vector<double> reals(std::string_view name) const {
    return entry_.arguments.at(name).as_reals(name);
  }
  /// The real parameter as a node.
  Value operator[](std::string_view name) const { return constant(real(name)); }

  /// The material whose id is the parameter `name`.
  [[nodiscard]] const Material& material(std::string_view name, std::string_view kind) const {
    return materials_.with_id(entry_.arguments.at(name), name, kind);
  }
  /// The lowest id of the first of `kinds` that the deck has.
  [[nodiscard]] const Material& first_material(std::initializer_list<std::string_view> kinds) const;

  /// Both start the message with the parameter's name, and point at its value, or else at the keyword.
  [[noreturn]] void refuse(std::string_view name, std::string_view rule) const;
  void warn(std::string_view name, std::string_view remark);

 private:
  [[nodiscard]] ir::Span span_of(std::string_view name) const;

  const Entry& entry_;
  const Materials& materials_;
  ir::Function& function_;
  ir::Diagnostics& diagnostics_;
};

}  // namespace deckfn::frontend::fourc::named
