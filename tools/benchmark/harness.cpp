#include "tools/benchmark/harness.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <fstream>
#include <random>

namespace deckfn::bench {
namespace {

double seconds_for(const std::function<void()>& contender, std::size_t calls) {
  const auto start = std::chrono::steady_clock::now();
  for (std::size_t call = 0; call < calls; ++call) contender();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() /
         static_cast<double>(calls);
}

std::string duration(double seconds) {
  if (seconds < 1e-6) return fmt::format("{:.3g} ns", seconds * 1e9);
  if (seconds < 1e-3) return fmt::format("{:.3g} us", seconds * 1e6);
  return seconds < 1 ? fmt::format("{:.3g} ms", seconds * 1e3) : fmt::format("{:.3g} s", seconds);
}

}  // namespace

Group::Group(std::string group_name, std::function<void(Run&)> group_body)
    : name(std::move(group_name)), body(std::move(group_body)) {
  all().push_back(this);
}

std::vector<const Group*>& Group::all() {
  static std::vector<const Group*> groups;
  return groups;
}

std::vector<double> race(const std::vector<std::function<void()>>& contenders, int rounds) {
  // Long enough for the core to settle at the clock speed that the contender's instructions get.
  constexpr double round_length = 3e-3;
  std::vector<double> best(contenders.size());
  for (std::size_t i = 0; i < best.size(); ++i) best[i] = seconds_for(contenders[i], 1);
  for (int round = 1; round < rounds; ++round) {
    for (std::size_t i = 0; i < best.size(); ++i) {
      const auto calls = static_cast<std::size_t>(round_length / best[i]);
      if (calls > 1) seconds_for(contenders[i], calls / 2);
      best[i] = std::min(best[i], seconds_for(contenders[i], std::max<std::size_t>(calls / 2, 1)));
    }
  }
  return best;
}

std::string versus(double own_seconds, double peer_seconds) {
  return duration(own_seconds) + " against " + duration(peer_seconds);
}

double geometric_mean(std::span<const double> ratios) {
  double sum = 0;
  for (const double ratio : ratios) sum += std::log(ratio);
  return std::exp(sum / static_cast<double>(ratios.size()));
}

void require_same_values(std::span<const double> own, std::span<const double> peer, const std::string& what,
                         double tolerance) {
  if (own.size() != peer.size())
    throw std::runtime_error(what + ": the contenders give different numbers of values");
  double largest = 0;
  for (const double value : peer) largest = std::max(largest, std::abs(value));
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (!(std::abs(own[i] - peer[i]) <= tolerance * largest)) {
      throw std::runtime_error(
          fmt::format("{}: value {} is {}, and the peer's is {}", what, i, own[i], peer[i]));
    }
  }
}

Array::Array(std::size_t size)
    : memory_(static_cast<double*>(std::aligned_alloc(64, ((size / 8) + 1) * 64)), std::free) {
  if (!memory_) throw std::bad_alloc();
  std::span<double>::operator=({memory_.get(), size});
  std::ranges::fill(*this, 0);
}

Array Array::random(std::size_t size, unsigned seed, double from, double to) {
  Array array(size);
  std::mt19937_64 generator(seed);
  std::uniform_real_distribution<double> distribution(from, to);
  for (double& value : array) value = distribution(generator);
  return array;
}

void ok(deckfn_status status) {
  if (status != DECKFN_OK) throw std::runtime_error(deckfn_last_error());
}

Options options_for(const Run& run, const char* engine) {
  deckfn_options* created = nullptr;
  ok(deckfn_options_create(&created));
  Options options(created, deckfn_options_free);
  ok(deckfn_options_set_cpu(created, run.cpu.c_str()));
  ok(deckfn_options_set_engine(created, engine));
  return options;
}

Deck open_deck(const std::string& path, const Options& options) {
  deckfn_deck* deck = nullptr;
  ok(deckfn_open(path.c_str(), options.get(), &deck));
  return {deck, deckfn_close};
}

Deck open_text(const std::string& text, const std::string& name, const Options& options) {
  deckfn_deck* deck = nullptr;
  ok(deckfn_open_memory(text.data(), text.size(), name.c_str(), options.get(), &deck));
  return {deck, deckfn_close};
}

Kernel compile(const Deck& deck, const std::string& function, const char* inputs, const char* outputs) {
  deckfn_kernel* kernel = nullptr;
  ok(deckfn_compile(deck.get(), function.c_str(), inputs, outputs, &kernel));
  return {kernel, deckfn_kernel_free};
}

Cursor cursor_of(const Kernel& kernel) {
  deckfn_cursor* cursor = nullptr;
  ok(deckfn_cursor_create(kernel.get(), &cursor));
  return {cursor, deckfn_cursor_free};
}

void write_image(const Deck& deck, const std::string& path, const char* truchas_inputs) {
  deckfn_emit_options* options = nullptr;
  ok(deckfn_emit_options_create(&options));
  const std::shared_ptr<deckfn_emit_options> options_owner(options, deckfn_emit_options_free);
  ok(deckfn_emit_options_set_truchas(options, truchas_inputs));
  deckfn_image* image = nullptr;
  ok(deckfn_emit(deck.get(), options, &image));
  const std::shared_ptr<deckfn_image> owner(image, deckfn_image_free);
  ok(deckfn_image_write(image, path.c_str()));
}

void write_text(const std::string& path, const std::string& text) {
  if (!(std::ofstream(path) << text << std::flush)) throw std::runtime_error("cannot write " + path);
}

void shell(const std::string& command) {
  if (std::system(command.c_str()) != 0) throw std::runtime_error("this failed: " + command);
}

std::string best_c_flags(const Run& run) {
  if (run.cpu == "baseline") return "-O3 -ffast-math";
  return std::string("-O3 -march=native -mprefer-vector-width=512 -ffast-math") +
         (run.cpu == "avx2" ? " -mno-avx512f" : "");
}

void* build_c(const Run& run, const std::string& source, const std::string& flags, const char* symbol) {
  static int built = 0;
  const std::string stem = fmt::format("{}peer{}", run.scratch, ++built);
  write_text(stem + ".c", source);
  // Linked apart: with -ffast-math on the link line, loading it would switch this process to flush-to-zero.
  shell(
      fmt::format("gcc {1} -fPIC -c '{0}.c' -o '{0}.o' 2>'{0}.log' && gcc -shared '{0}.o' -o '{0}.so' -lm || "
                  "{{ cat '{0}.log' >&2; false; }}",
                  stem, flags));
  void* library = dlopen((stem + ".so").c_str(), RTLD_NOW);
  void* address = library ? dlsym(library, symbol) : nullptr;
  if (!address) throw std::runtime_error(dlerror());
  return address;
}

}  // namespace deckfn::bench
