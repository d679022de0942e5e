#include "frontend/fourc/scatra.h"

#include <algorithm>
#include <array>
#include <numbers>

#include "frontend/fourc/elliptic.h"
#include "frontend/fourc/keywords.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc {
namespace {

using ir::Value;
using Vector = std::array<Value, 3>;

double positive_member(const Tree& group, std::string_view key) {
  const double value = group.at(key).as_real(key);
  if (value <= 0) ir::fail(group.at(key).span, "{} must be positive, not {}", key, value);
  return value;
}

struct Magnet {
  double radius = 0;
  double half_length = 0;
  double permeability = 0;
  double magnetization = 0;
  std::vector<double> centre;
  double viscosity = 0;
  double particle_radius = 0;
  /// In degrees.
  double around_x = 0;
  double around_y = 0;
  /// What the particle's magnetization is, over the field, until it saturates.
  double response = 3;
  std::optional<double> saturation;
};

double read_angle(const Tree* group, std::string_view key) {
  const Tree* given = group ? group->given(key) : nullptr;
  const double degrees = given ? given->as_real(key) : 0;
  if (given && (degrees < 0 || degrees > 360))
    ir::fail(given->span, "{} must be from 0 to 360 degrees, not {}", key, degrees);
  return degrees;
}

void read_rotation(const Tree& parameters, Magnet& magnet) {
  const Tree* group = parameters.given("rotation");
  if (group) group->allow_only({"around_x_axis", "around_y_axis"}, "rotation");
  const auto angle = [&](const std::string& axis) {
    const std::string older = "rotation_" + axis;
    if (group && parameters.given(older))
      ir::fail(parameters.at(older).span, "{} and rotation exclude each other", older);
    return group ? read_angle(group, axis) : read_angle(&parameters, older);
  };
  magnet.around_x = angle("around_x_axis");
  magnet.around_y = angle("around_y_axis");
}

/// The model is a group under its name, or in the older spelling has its name as `type`.
void read_model(const Tree& model, Magnet& magnet) {
  const std::vector<std::string> names = {"linear", "linear_with_saturation", "superparamagnetic"};
  const Tree* type = model.find("type");
  if (!type && model.member_count() != 1)
    ir::fail(model.span, "particle_magnetization_model needs exactly one of {}", ir::join(names));
  const Tree& name = type ? *type : model.key(0);
  if (std::ranges::find(names, name.as_text("type")) == names.end()) {
    ir::fail(name.span, "unknown particle_magnetization_model {}: the models are {}{}", ir::quote(name.text),
             ir::join(names), ir::suggestion(name.text, names));
  }
  const bool is_linear = name.text != names[2];
  const bool saturates = name.text != names[0];
  std::vector<std::string_view> keys;
  if (type) keys.emplace_back("type");
  if (is_linear) keys.emplace_back("susceptibility");
  if (saturates) keys.emplace_back("saturation_magnetization");
  const Tree& numbers = type ? model : model.value(0);
  numbers.allow_only(keys, name.text);
  if (is_linear) {
    const double susceptibility = positive_member(numbers, "susceptibility");
    magnet.response = 3 * susceptibility / (3 + susceptibility);
  }
  if (saturates) magnet.saturation = positive_member(numbers, "saturation_magnetization");
}

Magnet read_magnet(const Tree& group) {
  constexpr std::string_view model = "particle_magnetization_model";
  group.allow_only({"type", "parameters", model}, keyword::scatra);
  if (const Tree& type = group.at("type"); type.as_text("type") != "cylinder_magnet")
    ir::fail(type.span, "{} has no type {}, only cylinder_magnet", keyword::scatra, ir::quote(type.text));
  const Tree& given = group.at("parameters");
  given.allow_only({"magnet_radius", "magnet_length", "magnetic_permeability", "magnet_magnetization",
                    "magnet_position", "dynamic_viscosity_fluid", "particle_radius", "rotation",
                    "rotation_around_x_axis", "rotation_around_y_axis", model},
                   "parameters");
  Magnet magnet;
  ir::Diagnostics faults;
  faults.attempt([&] { magnet.radius = positive_member(given, "magnet_radius"); });
  faults.attempt([&] { magnet.half_length = positive_member(given, "magnet_length") / 2; });
  faults.attempt([&] { magnet.permeability = positive_member(given, "magnetic_permeability"); });
  faults.attempt([&] { magnet.magnetization = positive_member(given, "magnet_magnetization"); });
  faults.attempt([&] { magnet.viscosity = positive_member(given, "dynamic_viscosity_fluid"); });
  faults.attempt([&] { magnet.particle_radius = positive_member(given, "particle_radius"); });
  faults.attempt([&] {
    const Tree& position = given.at("magnet_position");
    magnet.centre = position.as_reals("magnet_position");
    if (magnet.centre.size() != 3)
      ir::fail(position.span, "magnet_position needs 3 numbers, not {}", magnet.centre.size());
  });
  faults.attempt([&] { read_rotation(given, magnet); });
  faults.attempt([&] {
    if (group.find(model) && given.find(model)) ir::fail(group.at(model).span, "{} is given twice", model);
    read_model((group.find(model) ? group : given).at(model), magnet);
  });
  faults.raise();
  return magnet;
}

/// The point in the magnet's own cylindrical coordinates.
class MagnetFrame {
 public:
  /// How near the axis and the mantle the formulas are followed, in the deck's unit of length.
  static constexpr double margin = 0.01;

  MagnetFrame(const Magnet& magnet, const Vector& point) {
    ir::Graph& graph = *point[0].graph();
    const auto radians = [&](double degrees) {
      return Value(graph, graph.constant(degrees * std::numbers::pi / 180));
    };
    const Value ax = radians(magnet.around_x);
    const Value ay = radians(magnet.around_y);
    turn_ = {{{cos(ay), sin(ay) * sin(ax), sin(ay) * cos(ax)},
              {0, cos(ax), -sin(ax)},
              {-sin(ay), cos(ay) * sin(ax), cos(ay) * cos(ax)}}};
    Vector local;
    for (std::size_t i = 0; i < 3; ++i) {
      for (std::size_t j = 0; j < 3; ++j) local[i] = local[i] + turn_[i][j] * (point[j] - magnet.centre[j]);
    }
    const Value distance = sqrt(square(local[0]) + square(local[1]));
    r = select(distance < margin, margin, distance);
    w = local[2];
    angle_ = atan2(local[1], local[0]);
  }

  /// A vector in the deck's axes, from its radial and axial parts.
  [[nodiscard]] Vector back(Value radial, Value axial) const {
    const Vector local = {radial * cos(angle_), radial * sin(angle_), axial};
    Vector result;
    for (std::size_t j = 0; j < 3; ++j) {
      const Value part = turn_[0][j] * local[0] + turn_[1][j] * local[1] + turn_[2][j] * local[2];
      // 4C makes a tiny part 0. Taking away a copy that has no slope keeps the derivative on a plane of
      // symmetry.
      const Value tiny = select(abs(part) < 1e-14, part, 0);
      result[j] = part - floor(tiny * 0x1p1000) * 0x1p-1000;
    }
    return result;
  }

  Value r;
  Value w;

 private:
  std::array<Vector, 3> turn_;
  Value angle_;
};

/// The integral of the third kind, with 4C's guards against its singularities.
Value guarded_pi(Value n, Value one_less_m) {
  constexpr double cap = 1 - 1e-6;
  const Value modulus = sqrt(1 - one_less_m);
  const Value capped =
      elliptic_pi(select(n > cap, cap, n), select(modulus > cap, 1 - (cap * cap), one_less_m));
  return select(abs(modulus - 1) < 1e-10 || abs(n - 1) < 1e-10, 0, capped);
}

/// The field, and the five sums of which the force is made.
struct FaceSums {
  Value radial_field, axial_field, u, v, t, w, y;
};

FaceSums sum_over_faces(const Magnet& magnet, const MagnetFrame& frame) {
  const double radius = magnet.radius;
  const Value r = frame.r;
  const Value s = radius + r;
  const Value d = select(abs(radius - r) < MagnetFrame::margin, MagnetFrame::margin, radius - r);
  const Value g = -d / s;
  FaceSums sums;
  for (const double side : {1.0, -1.0}) {
    const Value z = magnet.half_length + side * frame.w;
    const Value far = square(z) + square(s);
    const Value near = square(z) + square(d);
    const Value a = sqrt(far);
    const Value b = square(z) + radius * radius;
    const Value c = square(z) - radius * radius;

    const Elliptic field = elliptic_integrals(near / far);
    const Value p = guarded_pi(1 - square(g), near / far);
    sums.radial_field = sums.radial_field + side * (field.k - 2 * field.d) / a;
    sums.axial_field =
        sums.axial_field + z * (g * (p - field.k) + square(g) * p - field.k) / ((1 - square(g)) * a);

    const Value one_less_m = (square(z) + square(radius - r)) / far;
    const auto [k, e, unused] = elliptic_integrals(one_less_m);
    sums.u = sums.u + side * ((b + square(r)) * k - far * e) / a;
    sums.v = sums.v + z * (s * k + d * guarded_pi(4 * r * radius / square(s), one_less_m)) / a;
    sums.t = sums.t + z * ((b + square(r)) * e / near - k) / a;
    sums.w = sums.w + side * ((square(b) + c * square(r)) * e / near - b * k) / a;
    sums.y = sums.y + side * (k - (c + square(r)) * e / near) / a;
  }
  const double strength = radius * magnet.magnetization / std::numbers::pi;
  sums.radial_field = strength * sums.radial_field;
  sums.axial_field = -strength / s * sums.axial_field;
  return sums;
}

}  // namespace

Lowered lower_arrhenius(const Tree& group, std::span<const Section> electrochemistry) {
  group.allow_only({"activation_energy"}, keyword::arrhenius);
  const double energy = positive_member(group, "activation_energy");
  double gas_constant = 8.314472;
  if (!electrochemistry.empty()) {
    const Tree control = the_only(electrochemistry).parameters();
    if (control.given("GAS_CONSTANT")) gas_constant = positive_member(control, "GAS_CONSTANT");
  }
  Lowered lowered{{}, std::string(keyword::arrhenius)};
  lowered.function.add_output(exp(-energy / (gas_constant * lowered.function.add_input("t"))));
  return lowered;
}

Lowered lower_magnet(const Tree& group) {
  using std::numbers::pi;
  const Magnet magnet = read_magnet(group);
  Lowered lowered{{}, std::string(keyword::scatra), {"vx", "vy", "vz"}};
  ir::Function& function = lowered.function;
  const MagnetFrame frame(magnet,
                          {function.add_input("x"), function.add_input("y"), function.add_input("z")});
  function.add_input("t");
  const Value r = frame.r;
  function.require(!(r < magnet.radius && abs(frame.w) < magnet.half_length),
                   "the point is inside the magnet", group.span);

  const FaceSums sums = sum_over_faces(magnet, frame);
  Value response = magnet.response;
  if (magnet.saturation) {
    const Vector field = frame.back(sums.radial_field, sums.axial_field);
    const Value saturated = *magnet.saturation / sqrt(square(field[0]) + square(field[1]) + square(field[2]));
    response = select(saturated < response, saturated, response);
  }
  const double particle = magnet.particle_radius;
  const double volume = 4 * pi * particle * particle * particle / 3;
  const double drag = 6 * pi * magnet.viscosity * particle;
  const Value scale = response * (magnet.permeability * magnet.magnetization * magnet.magnetization * volume /
                                  drag / (4 * pi * pi));
  const Value s = magnet.radius + r;
  const Value radial = sums.v * sums.t / (r * s) + sums.u * sums.w / (r * square(r));
  const Value axial = sums.v * sums.y / s - sums.u * sums.t / square(r);
  for (const Value part : frame.back(scale * radial, scale * axial)) function.add_output(part);
  return lowered;
}

}  // namespace deckfn::frontend::fourc
