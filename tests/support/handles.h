#pragma once

#include <deckfn.h>

#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

/// The C ABI for tests: a failed call throws an AbiError.
namespace deckfn::testing {

using Numbers = std::vector<double>;
using Options = std::shared_ptr<deckfn_options>;

struct AbiError : std::runtime_error {
  explicit AbiError(deckfn_status code) : std::runtime_error(deckfn_last_error()), status(code) {}

  deckfn_status status;
};

void ok(deckfn_status status);

/// The message of the exception that `action` throws, or "no error".
[[nodiscard]] std::string error_of(const std::function<void()>& action);

[[nodiscard]] Options make_options(const char* cpu = "native", const char* engine = "jit");

#if defined(__aarch64__)
inline constexpr bool is_arm = true;
#else
inline constexpr bool is_arm = false;
#endif

/// The instruction sets that deckfn has for this kind of processor, the plainest first.
[[nodiscard]] std::vector<std::string> all_cpus();

/// Those that this CPU can run.
[[nodiscard]] std::vector<std::string> runnable_cpus();

/// Whether two doubles have the same bits, or are both NaN.
[[nodiscard]] bool same_bits(double a, double b);

class Kernel {
 public:
  explicit Kernel(deckfn_kernel* kernel) : kernel_(kernel, deckfn_kernel_free) {}
  static Kernel of_expression(const std::string& expression, const std::string& inputs,
                              const std::string& outputs = "f", const Options& options = {});

  [[nodiscard]] deckfn_kernel* get() const { return kernel_.get(); }
  /// The outputs at one point.
  Numbers at(const Numbers& inputs) const;
  /// A column for each output. An input column of one number serves every point.
  std::vector<Numbers> over(const std::vector<Numbers>& columns) const;

 private:
  std::shared_ptr<deckfn_kernel> kernel_;
};

class Cursor {
 public:
  explicit Cursor(const Kernel& kernel);

  [[nodiscard]] deckfn_cursor* get() const { return cursor_.get(); }
  /// As those of a Kernel.
  Numbers at(const Numbers& inputs) const;
  std::vector<Numbers> over(const std::vector<Numbers>& columns) const;

 private:
  std::shared_ptr<deckfn_cursor> cursor_;
  std::size_t output_count_;
};

class Deck {
 public:
  static Deck open(const std::string& path, const Options& options = {});
  /// As if `text` were the file `name`.
  static Deck of_text(const std::string& text, const std::string& name, const Options& options = {});

  [[nodiscard]] deckfn_deck* get() const { return deck_.get(); }
  const deckfn_function_info& describe(const std::string& function) const;
  Kernel compile(const std::string& function, const std::string& inputs,
                 const std::string& outputs = "f") const;
  std::string dump(const std::string& function, const char* stage) const;

 private:
  explicit Deck(deckfn_deck* deck) : deck_(deck, deckfn_close) {}

  std::shared_ptr<deckfn_deck> deck_;
};

}  // namespace deckfn::testing
