#include "tests/support/handles.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace deckfn::testing {

void ok(deckfn_status status) {
  if (status != DECKFN_OK) throw AbiError(status);
}

std::string error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "no error";
}

Options make_options(const char* cpu, const char* engine) {
  deckfn_options* created = nullptr;
  ok(deckfn_options_create(&created));
  Options options(created, deckfn_options_free);
  ok(deckfn_options_set_cpu(created, cpu));
  ok(deckfn_options_set_engine(created, engine));
  return options;
}

std::vector<std::string> all_cpus() {
  if (is_arm) return {"neon"};
  return {"baseline", "avx2", "avx512"};
}

std::vector<std::string> runnable_cpus() {
  static const std::string best = deckfn_kernel_cpu(Kernel::of_expression("0", "").get());
  std::vector<std::string> cpus = all_cpus();
  while (cpus.back() != best) cpus.pop_back();
  return cpus;
}

bool same_bits(double a, double b) {
  return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b) ||
         (std::isnan(a) && std::isnan(b));
}

Kernel Kernel::of_expression(const std::string& expression, const std::string& inputs,
                             const std::string& outputs, const Options& options) {
  deckfn_kernel* kernel = nullptr;
  ok(deckfn_compile_expression(expression.c_str(), inputs.c_str(), outputs.c_str(), options.get(), &kernel));
  return Kernel(kernel);
}

Numbers Kernel::at(const Numbers& inputs) const {
  std::vector<Numbers> columns;
  for (const double input : inputs) columns.push_back({input});
  Numbers outputs;
  for (const Numbers& column : over(columns)) outputs.push_back(column[0]);
  return outputs;
}

template <class Evaluate, class Handle>
static std::vector<Numbers> over_columns(Evaluate evaluate, Handle handle, std::size_t output_count,
                                         const std::vector<Numbers>& columns) {
  std::size_t count = 1;
  std::vector<deckfn_input> inputs;
  for (const Numbers& column : columns) {
    count = std::max(count, column.size());
    inputs.push_back({column.data(), column.size() == 1 ? 0 : 1});
  }
  std::vector<Numbers> results(output_count, Numbers(count));
  std::vector<deckfn_output> outputs;
  for (Numbers& result : results) outputs.push_back({result.data(), 1});
  ok(evaluate(handle, count, inputs.data(), inputs.size(), outputs.data(), outputs.size()));
  return results;
}

std::vector<Numbers> Kernel::over(const std::vector<Numbers>& columns) const {
  return over_columns(deckfn_eval, get(), deckfn_kernel_output_count(get()), columns);
}

Cursor::Cursor(const Kernel& kernel) : output_count_(deckfn_kernel_output_count(kernel.get())) {
  deckfn_cursor* cursor = nullptr;
  ok(deckfn_cursor_create(kernel.get(), &cursor));
  cursor_.reset(cursor, deckfn_cursor_free);
}

Numbers Cursor::at(const Numbers& inputs) const {
  Numbers outputs(output_count_);
  ok(deckfn_cursor_point(get(), inputs.data(), outputs.data()));
  return outputs;
}

std::vector<Numbers> Cursor::over(const std::vector<Numbers>& columns) const {
  return over_columns(deckfn_cursor_eval, get(), output_count_, columns);
}

Deck Deck::open(const std::string& path, const Options& options) {
  deckfn_deck* deck = nullptr;
  ok(deckfn_open(path.c_str(), options.get(), &deck));
  return Deck(deck);
}

Deck Deck::of_text(const std::string& text, const std::string& name, const Options& options) {
  deckfn_deck* deck = nullptr;
  ok(deckfn_open_memory(text.data(), text.size(), name.c_str(), options.get(), &deck));
  return Deck(deck);
}

const deckfn_function_info& Deck::describe(const std::string& function) const {
  const deckfn_function_info* info = nullptr;
  ok(deckfn_describe(get(), function.c_str(), &info));
  return *info;
}

Kernel Deck::compile(const std::string& function, const std::string& inputs,
                     const std::string& outputs) const {
  deckfn_kernel* kernel = nullptr;
  ok(deckfn_compile(get(), function.c_str(), inputs.c_str(), outputs.c_str(), &kernel));
  return Kernel(kernel);
}

std::string Deck::dump(const std::string& function, const char* stage) const {
  char* text = nullptr;
  ok(deckfn_dump(get(), function.c_str(), nullptr, nullptr, stage, &text));
  const std::unique_ptr<char, decltype(&deckfn_free)> owner(text, deckfn_free);
  return text;
}

}  // namespace deckfn::testing
