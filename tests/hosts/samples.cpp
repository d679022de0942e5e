#include "tests/hosts/samples.h"

#include <deckfn_fields.h>
#include <fmt/core.h>

#include <array>
#include <bit>
#include <limits>

#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr std::array awkward_points = {0.1, 0.0, -0.7, 3e-310, 1e308, 1.5, 800.0, infinity, -1e-200};
constexpr double other_inputs = 0.3;

std::string bits_of(double value) {
  constexpr std::uint64_t infinite = 0x7FF0'0000'0000'0000;
  const auto bits = std::bit_cast<std::uint64_t>(value);
  return bits << 1 > infinite << 1 ? "nan" : fmt::format("{:016x}", bits);
}

void append(Transcript& transcript, const Transcript& more) {
  transcript.insert(transcript.end(), more.begin(), more.end());
}

/// Output by output, the last of `rounds` runs through the awkward points.
Transcript values_on_threads(const Kernel& kernel, std::size_t rounds, int threads) {
  Numbers x;
  for (std::size_t i = 0; i < rounds; ++i) x.insert(x.end(), awkward_points.begin(), awkward_points.end());
  std::vector<deckfn_input> in(deckfn_kernel_input_count(kernel.get()), {&other_inputs, 0});
  in[0] = {x.data(), 1};
  std::vector<Numbers> columns(deckfn_kernel_output_count(kernel.get()), Numbers(x.size()));
  std::vector<deckfn_output> out;
  for (Numbers& column : columns) out.push_back({column.data(), 1});
  ok(threads == 1 ? deckfn_eval(kernel.get(), x.size(), in.data(), in.size(), out.data(), out.size())
                  : deckfn_eval_parallel(kernel.get(), x.size(), in.data(), in.size(), out.data(), out.size(),
                                         threads));
  Transcript transcript;
  for (const Numbers& column : columns) {
    for (std::size_t i = x.size() - awkward_points.size(); i < x.size(); ++i)
      transcript.push_back(bits_of(column[i]));
  }
  return transcript;
}

[[maybe_unused]] Transcript stepped_values() {
  const Scratch scratch;
  deckfn_fields* fields = nullptr;
  ok(deckfn_fields_open(scratch.write("wave.py", settings_script).c_str(), nullptr, nullptr, &fields));
  const std::unique_ptr<deckfn_fields, decltype(&deckfn_fields_close)> owner(fields, deckfn_fields_close);
  while (deckfn_fields_finished(fields) == 0) ok(deckfn_fields_step(fields, nullptr));
  std::array<double, 12> numbers{};
  ok(deckfn_fields_read_slot(fields, 0, numbers.data(), 3));
  ok(deckfn_fields_positions(fields, 0, &numbers[3], 9));
  Transcript transcript;
  for (const double number : numbers) transcript.push_back(bits_of(number));
  return transcript;
}

}  // namespace

const std::vector<Sample>& samples() {
  static const std::vector<Sample> all = {
      {"lines.dat", R"(--FUNCT1
COMPONENT 0 SYMBOLIC_FUNCTION_OF_SPACE_TIME 0.1*x/3+wave*1e-310
COMPONENT 1 SYMBOLIC_FUNCTION_OF_SPACE_TIME log(x)+exp(x)+x^t+1/x
COMPONENT 2 SYMBOLIC_FUNCTION_OF_SPACE_TIME log(0)+1/0+sqrt(-1)+1e308*10
COMPONENT 3 SYMBOLIC_FUNCTION_OF_SPACE_TIME 1e-300/3e10
VARIABLE 0 NAME wave TYPE fourierinterpolation NUMPOINTS 4 BYNUM TIMERANGE 0 0.9 VALUES 0.1 1.7 2.5 0.1
)",
       "FUNCT1", "x[], t"},
      {"tree.4C.yaml", R"(FUNCT1:
  - VARFUNCTION: "c*sin(I)*tanh(I/J)+I*1e-5"
    NUMCONSTANTS: 1
    CONSTANTS: {c: 1.5e-309}
)",
       "FUNCT1", "I[], J"},
      {"table.inp", R"(&FUNCTION NAME = 'power', TYPE = 'TABULAR', TABULAR_INTERP = 'AKIMA'
  TABULAR_DATA = 0,1d-310, 0.1,0.1, 0.7,0.1, 1.1,0.1, 2.5,1d300 /
)",
       "power", "v1[], v2"},
      {"laser.inp",
       R"(&TOOLPATH name = 'p', command_string = '[["setflag",0],["moverel",[0.1,0,0],0.7,3.3]]' /
&TOOLHEAD name = 'h', toolpath = 'p', laser_type = 'gaussian', laser_sigma = 0.1, laser_power = 1.1
  laser_direction = 0, 0.1, -1, laser_time_const = 1d-3 /
&VFUNCTION name = 'beam', type = 'toolhead-laser', toolhead = 'h' /
)",
       "beam", "x[], y, z, t"},
      {"table.json5",
       "{functions: [{label: 'f', piecewise_linear: {abscissa: [-.1, 1e-310, 0x3], ordinate: [.7, 1e-311, "
       "1e308]}}]}",
       "f", "t[], x"},
      {"julia.json5", R"({functions: [{label: 'f', custom_julia: {return_type: 'vector', julia_function: {
function_name: 'f', function_body: 'f(p, t) = [sum(0.1k / 3 for k in 1:4) * p[1], 1e-300 / 3e10 + expm1(p[1]), \
p[1] > t ? 0 / 0 : 1e308 * 10, hypot(p[1], t) + 1 // 3]'}}}]})",
       "f", "x[], t"},
      {"text.dfir", R"(deckfn-ir 1
function "f"
  inputs [ "x" "t" ]
  %0 = input "x"
  %1 = constant 0.1
  %2 = constant 0
  %3 = log %2
  %4 = erfc %0
  %5 = fmod %0 %1
  output %3
  output %4
  output %5
end
)",
       "f", "x[], t"},
  };
  return all;
}

Transcript batch_values(const Kernel& kernel) { return values_on_threads(kernel, 1, 1); }
Transcript parallel_values(const Kernel& kernel) { return values_on_threads(kernel, 2000, 2); }

Transcript point_values(const Kernel& kernel) {
  deckfn_point_function function = nullptr;
  const void* context = nullptr;
  ok(deckfn_kernel_point_function(kernel.get(), &function, &context));
  Numbers in(deckfn_kernel_input_count(kernel.get()), other_inputs);
  Numbers out(deckfn_kernel_output_count(kernel.get()));
  Transcript transcript(out.size() * awkward_points.size());
  const std::uint64_t saved = deckfn_enter();
  for (std::size_t i = 0; i < awkward_points.size(); ++i) {
    in[0] = awkward_points[i];
    const int status = function(context, in.data(), out.data());
    for (std::size_t k = 0; k < out.size(); ++k)
      transcript[(k * awkward_points.size()) + i] = status == DECKFN_OK ? bits_of(out[k]) : "failed";
  }
  deckfn_leave(saved);
  return transcript;
}

std::string emitted_bytes(const Deck& deck) {
  deckfn_emit_options* options = nullptr;
  ok(deckfn_emit_options_create(&options));
  const std::shared_ptr<void> options_owner(options, deckfn_emit_options_free);
  ok(deckfn_emit_options_add_cpu(options, runnable_cpus().back().c_str()));
  ok(deckfn_emit_options_set_library_inputs(options, 2));
  deckfn_image* image = nullptr;
  ok(deckfn_emit(deck.get(), options, &image));
  const std::shared_ptr<void> image_owner(image, deckfn_image_free);
  return {static_cast<const char*>(deckfn_image_data(image)), deckfn_image_size(image)};
}

Transcript exercise(const Sample& sample) {
  const Deck deck = sample.open();
  Transcript transcript = {bits_of(deck.describe(sample.function).table_to)};
  for (const char* stage : {"ir", "optimized", "dot", "llvm"})
    transcript.push_back(deck.dump(sample.function, stage));

  const Kernel kernel = deck.compile(sample.function, sample.inputs);
  append(transcript, batch_values(kernel));
  append(transcript, point_values(kernel));
  append(transcript, parallel_values(kernel));
  const std::string derivative = fmt::format("d({})", sample.inputs.substr(0, sample.inputs.find('[')));
  append(transcript, batch_values(deck.compile(sample.function, sample.inputs, derivative)));

  // Messages hold numbers too.
  const Options strict = make_options();
  ok(deckfn_options_set_require_finite(strict.get(), 1));
  transcript.push_back(
      error_of([&] { (void)batch_values(sample.open(strict).compile(sample.function, sample.inputs)); }));
  Sample cut = sample;
  cut.text.resize(cut.text.size() - 8);
  transcript.push_back(error_of([&] { (void)cut.compile(); }));
  return transcript;
}

Transcript exercise_all() {
  Transcript transcript;
  for (const Sample& sample : samples()) append(transcript, exercise(sample));
  const Sample& emitted = samples()[0];
  const Deck image = Deck::of_text(emitted_bytes(emitted.open()), "image.so");
  append(transcript, batch_values(image.compile(emitted.function, emitted.inputs)));
#ifdef DECKFN_HAS_PYTHON
  append(transcript, stepped_values());
#endif
  return transcript;
}

}  // namespace deckfn::testing
