#include <cmath>

#include "ir/support/diagnostic.h"
#include "ir/support/files.h"
#include "ir/support/raw_file.h"
#include "ir/support/spelling.h"
#include "tools/cli/commands.h"
#include "tools/cli/console.h"
#include "tools/cli/evaluator.h"
#include "tools/cli/plot_sweep.h"
#include "tools/plot/limits.h"
#include "tools/plot/svg.h"
#include "tools/plot/terminal.h"

namespace deckfn::cli {
namespace {

struct PlotCall {
  std::string path;
  /// The default is a formula's.
  std::string function = "f";
  std::vector<std::string> at;
  std::string derivative;
  std::vector<unsigned> components;
  std::string range;
  bool blank_outside = false;
  std::string output;
  DeckOptions options;
};

void check_picture_name(const PlotCall& call) {
  if (call.output.empty() || call.output == "-") return;
  const std::string name = ir::lower_case(ir::file_name(call.output));
  if (name.find('.') != std::string::npos && !name.ends_with(".svg"))
    wrong_call(fmt::format("the picture is SVG, so -o {} should end in .svg", ir::quote(name)));
  if (ir::real_path(call.output) == ir::real_path(call.path)) wrong_call("-o names the deck itself");
}

std::optional<plot::Range> parse_value_range(std::string_view text) {
  if (text.empty()) return std::nullopt;
  const std::size_t colon = text.find(':');
  const double low = ir::parse_real(text.substr(0, colon)).value_or(NAN);
  const double high = ir::parse_real(text.substr(colon + 1)).value_or(NAN);
  if (!std::isfinite(low) || !std::isfinite(high) || low >= high)
    wrong_call(fmt::format("in --range {}: write low:high, such as -1:1", ir::quote(text)));
  return plot::Range{low, high};
}

std::vector<std::size_t> drawn_components(const PlotCall& call, std::size_t count) {
  if (call.components.size() > limits::plotted_components)
    wrong_call(fmt::format("--component is past the limit of {} in a picture", limits::plotted_components));
  for (const std::size_t component : call.components) {
    if (component >= count) {
      ir::fail(ir::Fault::request, "there is no component {}: {} has {}, counted from 0", component,
               ir::printable(call.function), ir::counted(count, "component"));
    }
  }
  if (!call.components.empty()) return {call.components.begin(), call.components.end()};
  std::vector<std::size_t> first(std::min(count, limits::plotted_components));
  for (std::size_t i = 0; i < first.size(); ++i) first[i] = i;
  return first;
}

/// Titles and axes, with no values yet.
plot::Figure empty_figure(const PlotCall& call, const deckfn_function_info& function,
                          const std::vector<Axis>& axes, const std::vector<std::size_t>& components) {
  plot::Figure figure;
  figure.value_name = output_list(call.derivative);
  figure.title = call.derivative.empty() ? function.name : figure.value_name + " of " + function.name;
  std::vector<std::string> settings = {ir::file_name(call.path)};
  for (const Axis& axis : axes) {
    if (axis.swept) figure.sweeps.push_back({axis.name, axis.from, axis.to, axis.count});
    if (!axis.swept) settings.push_back(fmt::format("{} = {}", axis.name, axis.from));
  }
  figure.notes = {ir::join(settings)};
  for (const std::size_t component : components) {
    const std::string name = component < function.component_count ? function.component_names[component] : "";
    figure.names.push_back(name.empty() ? fmt::format("f{}", component) : name);
    if (figure.sweeps.size() == 1) figure.curves.emplace_back(figure.sweeps[0]);
    if (figure.sweeps.size() == 2) figure.heat_maps.emplace_back(figure.sweeps[0], figure.sweeps[1]);
  }
  return figure;
}

/// Evaluates a grid into a figure, and counts what cannot be drawn. A curve may have further samples between
/// the grid's points: then its input is a column of the evaluator, and no axis.
struct FigureFiller {
  struct Sample {
    /// A point of the grid, or the one after it.
    std::size_t point = 0;
    double input = 0;
    bool is_further = false;
  };

  Evaluator& evaluator;
  plot::Figure& figure;
  const std::vector<std::size_t>& components;
  bool blank_outside;
  const Axis* column = nullptr;
  std::size_t outside = 0;
  std::size_t not_finite = 0;

  void fill(std::size_t points, std::span<const double> further) {
    // A function may have thousands of components.
    constexpr std::size_t most_values = std::size_t{1} << 20;
    const std::size_t block = std::min(Evaluator::block_size, most_values / evaluator.output_count());
    std::vector<Sample> samples;
    for (std::size_t point = 0; point < points;) {
      const double input = column ? column->at(point) : 0;
      if (!further.empty() && (column->from < column->to ? further[0] <= input : further[0] >= input)) {
        if (further[0] != input) samples.push_back({point, further[0], true});
        further = further.subspan(1);
      } else {
        samples.push_back({point++, input});
      }
      if (samples.size() < block && point < points) continue;
      add_block(samples);
      samples.clear();
    }
  }

  void add_block(std::span<const Sample> samples) {
    if (add_samples(samples)) return;
    for (const Sample& sample : samples) {
      if (add_samples({&sample, 1})) continue;
      outside += sample.is_further ? 0 : 1;
      for (std::size_t i = 0; i < components.size(); ++i) add_value(i, sample, NAN);
    }
  }

  /// Adds none and returns false if one of them may have to be left blank.
  bool add_samples(std::span<const Sample> samples) {
    evaluator.clear();
    for (const Sample& sample : samples) evaluator.add_point({&sample.input, column ? 1U : 0U}, sample.point);
    const deckfn_status status = evaluator.evaluate();
    if (status == DECKFN_ERROR_DOMAIN && (blank_outside || samples[deckfn_last_error_index()].is_further))
      return false;
    if (status != DECKFN_OK) {
      throw Failure(
          exit_bad_input,
          last_errors() + (status == DECKFN_ERROR_DOMAIN ? "\nnote: --blank-outside draws the rest" : ""));
    }
    for (std::size_t i = 0; i < components.size(); ++i) {
      for (std::size_t k = 0; k < samples.size(); ++k) {
        const double value = evaluator.output(components[i], k);
        not_finite += std::isfinite(value) || samples[k].is_further ? 0 : 1;
        add_value(i, samples[k], value);
      }
    }
    return true;
  }

  void add_value(std::size_t index, const Sample& sample, double value) {
    if (figure.curves.empty()) return figure.heat_maps[index].add(value);
    if (!sample.is_further) return figure.curves[index].add(value);
    const double share = (sample.input - column->from) / (column->to - column->from);
    figure.curves[index].add_between({share * static_cast<double>(column->count - 1), value});
  }
};

void show_figure(const plot::Figure& figure, const std::string& output) {
  if (output.empty()) {
    print_result(plot::terminal_drawing(figure, plot::Terminal::of_stdout()));
    return;
  }
  const std::string svg = figure.curves.empty() ? plot::heat_maps_svg(figure) : plot::curves_svg(figure);
  output == "-" ? print_result(svg) : ir::replace_file(output, svg, ir::FileUse::text);
}

void run_plot(const PlotCall& call) {
  std::vector<Axis> axes = parse_axes(call.at);
  for (Axis& axis : axes) {
    if (axis.count == 1 || axis.from == axis.to) axis = {axis.name, axis.from};
  }
  const auto sweep_count = std::ranges::count(axes, true, &Axis::swept);
  if (sweep_count > 2) wrong_call("a picture shows one sweep or two: give the other inputs a single value");
  const std::optional<plot::Range> value_range = parse_value_range(call.range);
  check_picture_name(call);

  const DeckHandle deck = call.options.open(call.path);
  const deckfn_function_info& function = describe_sound(*deck, call.function);
  const bool is_run = sweep_count == 0 && add_default_sweep(*deck, function, axes);
  const Axis& sweep = *std::ranges::find(axes, true, &Axis::swept);
  const std::vector<double> further =
      sweep_count < 2 ? knot_samples(*deck, function, sweep) : std::vector<double>();
  std::vector<Axis> grid = axes;
  if (!further.empty()) std::erase_if(grid, [](const Axis& axis) { return axis.swept; });
  Evaluator evaluator(*deck, function, call.derivative, {&sweep.name, further.empty() ? 0U : 1U}, grid);
  const std::vector<std::size_t> components = drawn_components(call, evaluator.output_count());
  plot::Figure figure = empty_figure(call, function, axes, components);
  figure.value_range = value_range;
  FigureFiller filler{evaluator, figure, components, call.blank_outside || is_run,
                      further.empty() ? nullptr : &sweep};
  const std::size_t points = point_count(axes);
  filler.fill(points, further);

  const auto warn = [&](const std::string& note, std::string_view advice = "") {
    figure.notes.push_back(note);
    if (!call.output.empty() || !advice.empty()) print_message(fmt::format("warning: {}{}", note, advice));
  };
  if (call.components.empty() && components.size() < evaluator.output_count()) {
    warn(fmt::format("only the first {} of {} components are drawn", components.size(),
                     evaluator.output_count()),
         "; --component chooses others");
  }
  if (filler.not_finite > 0)
    warn(fmt::format("infinite or NaN: {} of {} values", filler.not_finite, points * components.size()));
  if (filler.outside > 0) {
    const std::string note = fmt::format("outside the domain: {} of {} points", filler.outside, points);
    call.blank_outside ? figure.notes.push_back(note) : warn(note);
  }
  show_figure(figure, call.output);
}

}  // namespace

void add_plot(CLI::App& app) {
  const auto call = std::make_shared<PlotCall>();
  CLI::App& plot = *app.add_subcommand("plot", "Draw a function: curves for one sweep, heat maps for two");
  plot.add_option("DECK", call->path, "The deck")->required();
  plot.add_option("FUNCTION", call->function, "The function to draw")->required();
  plot.add_option("--at", call->at,
                  "One or two sweeps such as t=0:2:101 (from:to:count), and values such as x=0.5; by default "
                  "the run's times, or the range of the function's tables")
      ->allow_extra_args(false);
  plot.add_option("-o,--output", call->output,
                  "The SVG file, or - for stdout; by default it is drawn as text");
  plot.add_option("--derivative", call->derivative, "Draw this derivative instead, such as t or x,y");
  plot.add_option("--component", call->components, "Draw only these components, counted from 0, such as 0,2")
      ->delimiter(',')
      ->allow_extra_args(false);
  plot.add_option("--range", call->range, "The values to show, as low:high; by default all that are finite");
  plot.add_flag("--blank-outside", call->blank_outside,
                "Leave points outside the function's domain blank, instead of failing");
  call->options.add_running_flags(plot);
  call->options.add_code_generation_flags(plot);
  call->options.add_engine_flag(plot);
  call->options.add_formula_flag(plot);
  plot.footer(
      "Examples:\n  deckfn plot examples/pulse.dat FUNCT1 --at y=0,z=0\n"
      "  deckfn plot examples/cavity.4C.yaml FUNCT2 --at x=0:2:101,y=0:2:101,t=0 -o vortex.svg");
  plot.callback([call] { run_plot(*call); });
}

}  // namespace deckfn::cli
