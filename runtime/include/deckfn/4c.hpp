/// Puts deckfn's kernels in the place of 4C's functions. Call replace_functions once, after the manager's
/// read_input. It needs C++20 and 4C's headers. Like 4C's own functions, these serve one thread.
#ifndef DECKFN_4C_HPP
#define DECKFN_4C_HPP

#include <any>
#include <bit>
#include <cfenv>
#include <deckfn.hpp>
#include <span>

#include "4C_utils_exceptions.hpp"
#include "4C_utils_function.hpp"
#include "4C_utils_function_manager.hpp"
#include "4C_utils_function_of_scalar.hpp"
#include "4C_utils_function_of_time.hpp"

namespace deckfn::fourc {
namespace detail {

namespace Utils = FourC::Core::Utils;

[[noreturn]] inline void throw_as_4c(const std::string& text) {
  // The macro names what it needs from within this namespace.
  using namespace FourC;
  FOUR_C_THROW("{}", text);
}

/// 4C traps a NaN, or reads this flag in its line search. A cursor leaves the flags alone.
inline double flagged(double value) {
  constexpr std::uint64_t exponent = 0x7FF0000000000000;
  if ((std::bit_cast<std::uint64_t>(value) & exponent) == exponent) [[unlikely]]
    std::feraiseexcept(FE_INVALID);
  return value;
}

struct Section {
  Deck deck;
  const deckfn_function_info* info = nullptr;
};

/// One request of a function, compiled at its first use. It remembers the last point, since 4C asks for that
/// point's components one after another.
template <class Point>
class Routine {
 public:
  Routine(const Section& section, std::string inputs, std::string outputs)
      : section_(section), inputs_(std::move(inputs)), outputs_(std::move(outputs)) {}

  /// The outputs, or null if deckfn refuses the request.
  const double* at(const Point& point) {
    if (has_results_) [[likely]] {
      std::uint64_t change = 0;
      for (std::size_t i = 0; i < point.size(); ++i)
        change |= std::bit_cast<std::uint64_t>(point[i]) ^ std::bit_cast<std::uint64_t>(point_[i]);
      if (change == 0) return results_.data();
    } else if (!start(point)) {
      return nullptr;
    }
    for (std::size_t i = 0; i < point.size(); ++i) point_[i] = point[i];
    has_results_ = deckfn_cursor_point(cursor_.get(), point_.data(), results_.data()) == DECKFN_OK;
    if (!has_results_) [[unlikely]]
      throw_as_4c(deckfn_last_error());
    return results_.data();
  }

 private:
  [[gnu::noinline]] bool start(Point point) {
    if (std::exchange(was_tried_, true)) return cursor_.get() != nullptr;
    point_ = std::move(point);
    try {
      const Kernel kernel = section_.deck.compile(section_.info->name, inputs_, outputs_);
      results_.resize(kernel.output_count());
      cursor_ = Cursor(kernel);
      return true;
    } catch (const Error&) {
      return false;
    }
  }

  bool has_results_ = false;
  bool was_tried_ = false;
  Point point_{};
  std::vector<double> results_;
  Cursor cursor_;
  const Section& section_;
  std::string inputs_;
  std::string outputs_;
};

/// Each adapter hands a call that it cannot serve to 4C's own function, which answers it or throws its own
/// error.
template <class Interface>
class Adapter : public Interface {
 public:
  Adapter(Section section, std::shared_ptr<Interface> own)
      : section_(std::move(section)), own_(std::move(own)) {}
  Adapter(const Adapter&) = delete;
  Adapter& operator=(const Adapter&) = delete;

 protected:
  Section section_;
  std::shared_ptr<Interface> own_;
  std::size_t count_ = section_.info->component_count;
};

class SpaceTime final : public Adapter<Utils::FunctionOfSpaceTime> {
 public:
  using Adapter::Adapter;

  [[nodiscard]] double evaluate(std::span<const double> x, double t, std::size_t component) const override {
    const double* f = at(series_[0], x, t, component, dimension_);
    return f ? flagged(*f) : own_->evaluate(x, t, component);
  }

  void evaluate_vector(std::span<const double> x, double t, std::span<double> values) const override {
    const double* f = values.size() == count_ ? at(series_[0], x, t, 0, dimension_) : nullptr;
    if (!f) return own_->evaluate_vector(x, t, values);
    std::transform(f, f + count_, values.begin(), flagged);
  }

  [[nodiscard]] std::vector<double> evaluate_spatial_derivative(std::span<const double> x, double t,
                                                                std::size_t component) const override {
    const double* f = at(gradient_, x, t, component, 1);
    return f ? of_component(f, 3) : own_->evaluate_spatial_derivative(x, t, component);
  }

  [[nodiscard]] std::vector<double> evaluate_time_derivative(std::span<const double> x, double t,
                                                             unsigned deg,
                                                             std::size_t component) const override {
    const double* f = deg < series_.size() ? at(series_[deg], x, t, component, dimension_) : nullptr;
    return f ? of_component(f, deg + 1) : own_->evaluate_time_derivative(x, t, deg, component);
  }

  [[nodiscard]] std::size_t number_components() const override { return own_->number_components(); }

 private:
  using AtPoint = Routine<std::array<double, 4>>;

  [[nodiscard]] AtPoint routine(const char* outputs) const { return {section_, "x[], y[], z[], t", outputs}; }

  /// The component's first output.
  const double* at(AtPoint& routine, std::span<const double> x, double t, std::size_t component,
                   std::size_t fewest) const {
    if (x.size() < fewest || x.size() > 3 || (component >= count_ && !repeats_)) return nullptr;
    const double* f = routine.at({x[0], x.size() > 1 ? x[1] : 0, x.size() > 2 ? x[2] : 0, t});
    return f && !repeats_ ? f + component : f;
  }

  [[nodiscard]] std::vector<double> of_component(const double* first, std::size_t size) const {
    std::vector<double> values(size);
    for (std::size_t k = 0; k < size; ++k) values[k] = flagged(first[k * count_]);
    return values;
  }

  bool repeats_ = section_.info->repeats_component != 0;
  /// How many coordinates a value needs.
  std::size_t dimension_ = section_.info->input_used[2] ? 3 : 1 + section_.info->input_used[1];
  mutable std::array<AtPoint, 3> series_ = {routine("f"), routine("f, d(t)"), routine("f, d(t), d(t,t)")};
  mutable AtPoint gradient_ = routine("d(x), d(y), d(z)");
};

// The one input of these two varies, since materials call them with a concentration or a temperature.
using OfOne = Routine<std::array<double, 1>>;

class Time final : public Adapter<Utils::FunctionOfTime> {
 public:
  using Adapter::Adapter;

  [[nodiscard]] double evaluate(double time, std::size_t component) const override {
    const double* f = component < count_ ? value_.at({time}) : nullptr;
    return f ? flagged(f[component]) : own_->evaluate(time, component);
  }

  [[nodiscard]] double evaluate_derivative(double time, std::size_t component) const override {
    const double* f = component < count_ ? slope_.at({time}) : nullptr;
    return f ? flagged(f[component]) : own_->evaluate_derivative(time, component);
  }

 private:
  mutable OfOne value_{section_, "t[]", "f"};
  mutable OfOne slope_{section_, "t[]", "d(t)"};
};

class Scalar final : public Adapter<Utils::FunctionOfScalar> {
 public:
  using Adapter::Adapter;

  [[nodiscard]] double evaluate(double scalar) const override {
    const double* f = value_.at({scalar});
    return f ? flagged(*f) : own_->evaluate(scalar);
  }

  [[nodiscard]] double evaluate_derivative(double scalar, int order) const override {
    const double* f = order == 1 || order == 2 ? (order == 1 ? slope_ : curvature_).at({scalar}) : nullptr;
    return f ? flagged(*f) : own_->evaluate_derivative(scalar, order);
  }

 private:
  mutable OfOne value_{section_, "x[]", "f"};
  mutable OfOne slope_{section_, "x[]", "d(x)"};
  mutable OfOne curvature_{section_, "x[]", "d(x,x)"};
};

class Anything final : public Adapter<Utils::FunctionOfAnything> {
 public:
  using Pairs = std::vector<std::pair<std::string, double>>;
  using Adapter::Adapter;

  [[nodiscard]] double evaluate(const Pairs& variables, const Pairs& constants,
                                std::size_t component) const override {
    Layout& layout = layout_of(variables, constants);
    // 4C's own takes the first call with new names, since only it knows which of them it refuses.
    if (layout.suits_values) {
      if (const double* f = at(value_, layout, variables, constants, component)) return flagged(f[component]);
    }
    const double value = own_->evaluate(variables, constants, component);
    layout.suits_values = layout.is_complete;
    return value;
  }

  [[nodiscard]] std::vector<double> evaluate_derivative(const Pairs& variables, const Pairs& constants,
                                                        std::size_t component) const override {
    Layout& layout = layout_of(variables, constants);
    const double* f = layout.suits_slopes ? at(gradient_, layout, variables, constants, component) : nullptr;
    if (!f) {
      std::vector<double> slopes = own_->evaluate_derivative(variables, constants, component);
      layout.suits_slopes = layout.is_complete && slopes.size() == variables.size();
      return slopes;
    }
    std::vector<double> slopes(variables.size());
    for (std::size_t i = 0; i < layout.places.size(); ++i) {
      if (layout.places[i] < slopes.size()) slopes[layout.places[i]] = flagged(f[(i * count_) + component]);
    }
    return slopes;
  }

  [[nodiscard]] std::size_t number_components() const override { return own_->number_components(); }

 private:
  /// The names that a caller passes.
  struct Layout {
    std::vector<std::string> names;
    std::size_t variable_count = 0;
    /// Of each input among the names; past their end for one that is missing.
    std::vector<std::size_t> places;
    bool is_complete = true;
    bool suits_values = false;
    bool suits_slopes = false;
  };

  Layout& layout_of(const Pairs& variables, const Pairs& constants) const {
    const auto has_name = [](const auto& pair, const std::string& name) { return pair.first == name; };
    for (Layout& known : layouts_) {
      const auto split = known.names.begin() + static_cast<std::ptrdiff_t>(known.variable_count);
      if (std::equal(variables.begin(), variables.end(), known.names.begin(), split, has_name) &&
          std::equal(constants.begin(), constants.end(), split, known.names.end(), has_name))
        return known;
    }
    constexpr std::size_t most_layouts = 32;
    if (layouts_.size() == most_layouts) layouts_.erase(layouts_.begin());
    Layout& layout = layouts_.emplace_back();
    layout.variable_count = variables.size();
    for (const Pairs* list : {&variables, &constants}) {
      for (const auto& pair : *list) layout.names.push_back(pair.first);
    }
    const deckfn_function_info& info = *section_.info;
    for (std::size_t i = 0; i < info.input_count; ++i) {
      const auto found = std::find(layout.names.begin(), layout.names.end(), info.inputs[i]);
      layout.places.push_back(static_cast<std::size_t>(found - layout.names.begin()));
      if (found == layout.names.end() && info.input_used[i]) layout.is_complete = false;
    }
    return layout;
  }

  const double* at(Routine<std::vector<double>>& routine, const Layout& layout, const Pairs& variables,
                   const Pairs& constants, std::size_t component) const {
    for (std::size_t i = 0; i < point_.size(); ++i) {
      const std::size_t place = layout.places[i];
      if (place < layout.names.size())
        point_[i] =
            place < variables.size() ? variables[place].second : constants[place - variables.size()].second;
    }
    return component < count_ ? routine.at(point_) : nullptr;
  }

  /// Such as "a[], b[]".
  [[nodiscard]] std::string each_input(const char* before, const char* after) const {
    std::string list;
    for (std::size_t i = 0; i < section_.info->input_count; ++i)
      list.append(i == 0 ? "" : ", ").append(before).append(section_.info->inputs[i]).append(after);
    return list;
  }

  mutable std::vector<Layout> layouts_;
  mutable std::vector<double> point_ = std::vector<double>(section_.info->input_count);
  mutable Routine<std::vector<double>> value_{section_, each_input("", "[]"), "f"};
  mutable Routine<std::vector<double>> gradient_{section_, each_input("", "[]"), each_input("d(", ")")};
};

/// Makes the list that takes the place of a manager's.
class Replacer {
 public:
  Replacer(const Utils::FunctionManager& manager, Deck deck)
      : own_(std::make_shared<Utils::FunctionManager>(manager)), deck_(std::move(deck)) {}

  /// False if 4C has no such function.
  bool add(int id) {
    id_ = id;
    section_ = {deck_, nullptr};
    const std::string name = "FUNCT" + std::to_string(id);
    if (deckfn_describe(deck_.get(), name.c_str(), &section_.info) != DECKFN_OK) {
      refusal_ = deckfn_last_error();
    } else {
      refusal_ = section_.info->status == DECKFN_OK ? "" : section_.info->diagnostics[0]->text;
    }
    // A wrong guess costs one of 4C's exceptions, with its stack trace, so the likely interface goes first.
    const std::string_view kind = refusal_.empty() ? section_.info->kind : "";
    for (const bool guessing : {true, false}) {
      const auto take = [&]<class To, class Interface>(std::initializer_list<std::string_view> inputs) {
        const bool fits = refusal_.empty() && (inputs.size() == 0 || has_inputs(inputs));
        const bool is_likely = fits && (kind != "VARFUNCTION" || inputs.size() == 0);
        return is_likely == guessing && add_as<To, Interface>(fits);
      };
      if (take.operator()<SpaceTime, Utils::FunctionOfSpaceTime>({"x", "y", "z", "t"}) ||
          take.operator()<Time, Utils::FunctionOfTime>({"t"}) ||
          take.operator()<Scalar, Utils::FunctionOfScalar>({"x"}) ||
          take.operator()<Anything, Utils::FunctionOfAnything>({}))
        return true;
    }
    return false;
  }

  std::vector<std::any> functions;
  std::vector<std::string> kept;

 private:
  [[nodiscard]] bool has_inputs(std::initializer_list<std::string_view> names) const {
    const deckfn_function_info& info = *section_.info;
    return std::equal(names.begin(), names.end(), info.inputs, info.inputs + info.input_count);
  }

  /// False if 4C's function has another interface.
  template <class To, class Interface>
  bool add_as(bool fits) {
    std::shared_ptr<Interface> function;
    try {
      // The manager holds it as not const, and the copy of the manager keeps it alive.
      function = {own_, const_cast<Interface*>(&own_->function_by_id<Interface>(id_))};
    } catch (const std::exception&) {
      return false;
    }
    if (fits) {
      function = std::make_shared<To>(section_, function);
    } else {
      kept.push_back("FUNCT" + std::to_string(id_) + " stays 4C's own: " +
                     (refusal_.empty() ? "4C takes it for another kind of function" : refusal_));
    }
    functions.emplace_back(std::move(function));
    return true;
  }

  std::shared_ptr<Utils::FunctionManager> own_;
  Deck deck_;
  int id_ = 0;
  Section section_;
  std::string refusal_;
};

}  // namespace detail

/// Replaces each function that deckfn accepts, and returns a message for each that stays 4C's own.
/// `deck` is the one that the manager read, or an image of it with the `emit_options`.
inline std::vector<std::string> replace_functions(FourC::Core::Utils::FunctionManager& manager,
                                                  const Deck& deck) {
  detail::Replacer replacer(manager, deck);
  for (int id = 1; replacer.add(id);) ++id;
  manager.set_functions(replacer.functions);
  return std::move(replacer.kept);
}

/// The same for the deck's file. The engine is "auto" unless the options name another.
inline std::vector<std::string> replace_functions(FourC::Core::Utils::FunctionManager& manager,
                                                  const std::string& path, Options options = {}) {
  if (options.engine.empty()) options.engine = "auto";
  try {
    return replace_functions(manager, Deck::open(path, options));
  } catch (const Error& error) {
    if (error.status() != DECKFN_ERROR_DECK) detail::throw_as_4c(error.what());
    return {std::string("every function stays 4C's own: ") + error.what()};
  }
}

/// All that 4C asks of its functions, for deckfn_mpi_open or Deck::emit.
[[nodiscard]] inline EmitOptions emit_options() {
  EmitOptions options;
  options.derivatives = {"t,t"};
  options.first_derivatives = true;
  options.keep_going = true;
  return options;
}

}  // namespace deckfn::fourc

#endif
