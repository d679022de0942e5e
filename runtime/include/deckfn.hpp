/// deckfn for C++17 and later: the C ABI with owning handles, arrays that know their length, and exceptions.
/// Copies of a handle share one object, which never changes, so any number of threads may use them.
/// Cursors and samplers are the exception: each belongs to one thread at a time.
#ifndef DECKFN_HPP
#define DECKFN_HPP

#include <deckfn.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace deckfn {

// ---- Errors ----

struct Diagnostic {
  deckfn_severity severity = DECKFN_SEVERITY_ERROR;
  std::string message;
  std::string file;
  std::size_t line = 0;
  std::size_t column = 0;
  std::string text;
};

class Error : public std::runtime_error {
 public:
  Error(deckfn_status status, const std::string& text, std::vector<Diagnostic> diagnostics,
        std::optional<std::size_t> index = {})
      : std::runtime_error(text), status_(status), diagnostics_(std::move(diagnostics)), index_(index) {}

  [[nodiscard]] deckfn_status status() const noexcept { return status_; }
  [[nodiscard]] const std::vector<Diagnostic>& diagnostics() const noexcept { return diagnostics_; }
  /// The lowest failing point, if the failure concerns one.
  [[nodiscard]] std::optional<std::size_t> index() const noexcept { return index_; }

 private:
  deckfn_status status_;
  std::vector<Diagnostic> diagnostics_;
  std::optional<std::size_t> index_;
};

namespace detail {

inline std::vector<Diagnostic> copy(deckfn_diagnostics list) {
  std::vector<Diagnostic> copies;
  for (; *list; ++list) {
    const deckfn_diagnostic& each = **list;
    copies.push_back({each.severity, each.message, each.file, each.line, each.column, each.text});
  }
  return copies;
}

[[noreturn]] inline void refuse(const std::string& message) {
  const std::string text = "error: " + message;
  throw Error(DECKFN_ERROR_ARGUMENT, text, {{DECKFN_SEVERITY_ERROR, message, "", 0, 0, text}});
}

[[noreturn]] inline void throw_last_error(deckfn_status status) {
  const std::size_t index = deckfn_last_error_index();
  throw Error(status, deckfn_last_error(), copy(deckfn_last_diagnostics()),
              index == SIZE_MAX ? std::nullopt : std::optional(index));
}

/// C would silently drop what follows a null character.
inline const char* c_text(const std::string& text) {
  if (text.find('\0') != std::string::npos) refuse("a name, path or expression holds a null character");
  return text.c_str();
}

inline const char* c_text_or_null(const std::string& text) { return text.empty() ? nullptr : c_text(text); }

inline std::string take(char* text) {
  const std::unique_ptr<char, void (*)(void*)> owned(text, deckfn_free);
  return text;
}

template <class Range, class Element>
using IfRangeOf =
    std::enable_if_t<std::is_convertible_v<decltype(std::data(std::declval<Range&>())), Element*>>;

}  // namespace detail

/// Turns the status of a call of the C ABI into an Error.
inline void check(deckfn_status status) {
  if (status != DECKFN_OK) detail::throw_last_error(status);
}

// ---- Arrays ----

/// A view of `width` values, side by side, for each of `count` points that lie `stride` doubles apart.
template <class Double>
struct Array {
  Double* data = nullptr;
  std::size_t count = 0;
  std::ptrdiff_t stride = 1;
  std::size_t width = 1;

  /// Only the `k`th value of each point.
  [[nodiscard]] Array column(std::size_t k) const {
    if (k >= width)
      detail::refuse("there is no column " + std::to_string(k) + " in an array of width " +
                     std::to_string(width));
    return {count == 0 ? data : data + k, count, stride, 1};
  }
};

template <class Double>
[[nodiscard]] Array<Double> strided(Double* data, std::size_t count, std::ptrdiff_t stride,
                                    std::size_t width = 1) {
  return {data, count, stride, width};
}

/// Such as x0 y0 z0 x1 y1 z1 ... for a width of 3. It stands for `width` inputs or outputs.
template <class Range>
[[nodiscard]] auto interleaved(Range&& values, std::size_t width) {
  const std::size_t size = std::size(values);
  if (width == 0 || size % width != 0)
    detail::refuse(std::to_string(size) + " values do not make whole points of " + std::to_string(width));
  return strided(std::data(values), size / width, static_cast<std::ptrdiff_t>(width), width);
}

/// A number for all points, a contiguous range of doubles such as a span or a vector, or an Array.
class Input {
 public:
  Input(double value) : value_(value) {}
  template <class Double>
  Input(Array<Double> array) : array_{array.data, array.count, array.stride, array.width} {}
  template <class Range, class = detail::IfRangeOf<const Range, const double>>
  Input(const Range& values) : array_{std::data(values), std::size(values)} {}

 private:
  friend class Kernel;
  friend class Sampler;
  Array<const double> array_;
  std::optional<double> value_;
};

/// A contiguous range of doubles, or an Array.
class Output {
 public:
  Output(Array<double> array) : array_(array) {}
  template <class Range, class = detail::IfRangeOf<Range, double>>
  Output(Range&& values)
      : array_{std::data(values), std::size(values)} {}  // NOLINT(bugprone-forwarding-reference-overload)

 private:
  friend class Kernel;
  friend class Sampler;
  Array<double> array_;
};

namespace detail {

/// A parameter that takes a list in braces or any contiguous range.
template <class Element>
class List {
 public:
  List() = default;
  List(std::initializer_list<Element> list) : List(list.begin(), list.size()) {}
  template <class Range, class = IfRangeOf<const Range, const Element>>
  List(const Range& range) : List(std::data(range), std::size(range)) {}

  [[nodiscard]] const Element* begin() const { return data_; }
  [[nodiscard]] const Element* end() const { return data_ + size_; }

 private:
  List(const Element* data, std::size_t size) : data_(data), size_(size) {}

  const Element* data_ = nullptr;
  std::size_t size_ = 0;
};

/// The C ABI's list of arrays. It stays on the stack unless it is unusually long.
template <class Entry>
class Entries {
 public:
  void add(Entry entry) {
    if (size_ == few_.size()) many_.assign(few_.begin(), few_.end());
    if (size_ < few_.size()) {
      few_[size_] = entry;
    } else {
      many_.push_back(entry);
    }
    ++size_;
  }

  template <class Double>
  void add(const Array<Double>& array, std::size_t count, const char* model = "the first output") {
    if (array.count != count)
      refuse("an array has " + std::to_string(array.count) + " points, but " + model + " has " +
             std::to_string(count));
    for (std::size_t k = 0; k < array.width; ++k) add({array.column(k).data, array.stride});
  }

  [[nodiscard]] const Entry* data() const { return size_ > few_.size() ? many_.data() : few_.data(); }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  std::array<Entry, 32> few_;
  std::vector<Entry> many_;
  std::size_t size_ = 0;
};

}  // namespace detail

// ---- Options ----

/// deckfn.h explains each. An empty text leaves the default.
struct Options {
  std::string dialect = {};
  std::string cpu = {};
  bool fast = false;
  bool require_finite = false;
  bool allow_code = true;
  /// "" is no cache. The default is the folder that DECKFN_CACHE names, if any.
  std::optional<std::string> cache = {};
  std::string engine = {};
  std::map<std::string, double> constants = {};

  /// The same for the C ABI.
  [[nodiscard]] std::shared_ptr<deckfn_options> handle() const {
    deckfn_options* made = nullptr;
    check(deckfn_options_create(&made));
    std::shared_ptr<deckfn_options> owned(made, deckfn_options_free);
    if (!dialect.empty()) check(deckfn_options_set_dialect(made, detail::c_text(dialect)));
    if (!cpu.empty()) check(deckfn_options_set_cpu(made, detail::c_text(cpu)));
    if (!engine.empty()) check(deckfn_options_set_engine(made, detail::c_text(engine)));
    for (const auto& [name, value] : constants)
      check(deckfn_options_set_constant(made, detail::c_text(name), value));
    check(deckfn_options_set_fast(made, fast));
    check(deckfn_options_set_require_finite(made, require_finite));
    check(deckfn_options_set_allow_code(made, allow_code));
    if (cache) check(deckfn_options_set_cache(made, detail::c_text(*cache)));
    return owned;
  }
};

// ---- Kernels ----

/// While it lives, the thread has the floating-point modes that a PointFunction needs: no traps, among
/// others.
class FloatModesGuard {
 public:
  FloatModesGuard() : saved_(deckfn_enter()) {}
  FloatModesGuard(const FloatModesGuard&) = delete;
  FloatModesGuard& operator=(const FloatModesGuard&) = delete;
  ~FloatModesGuard() { deckfn_leave(saved_); }

 private:
  std::uint64_t saved_;
};

/// One point with no overhead at all. It checks no argument, and runs in the caller's floating-point modes.
class PointFunction {
 public:
  /// Takes a double for each name of the input list, and gives one for each output.
  void operator()(const double* inputs, double* outputs) const {
    if (function_(context_, inputs, outputs) != DECKFN_OK) throw_domain_error(inputs);
  }

 private:
  friend class Kernel;
  explicit PointFunction(std::shared_ptr<const deckfn_kernel> kernel) : kernel_(std::move(kernel)) {
    check(deckfn_kernel_point_function(kernel_.get(), &function_, &context_));
  }

  /// The raw function leaves no message, so the point is evaluated again for one.
  [[noreturn]] void throw_domain_error(const double* inputs) const {
    std::vector<deckfn_input> in(deckfn_kernel_input_count(kernel_.get()));
    std::vector<deckfn_output> out(deckfn_kernel_output_count(kernel_.get()));
    std::vector<double> results(out.size());
    for (std::size_t i = 0; i < in.size(); ++i) in[i] = {inputs + i, 1};
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = {&results[i], 1};
    check(deckfn_eval(kernel_.get(), 1, in.data(), in.size(), out.data(), out.size()));
    throw Error(DECKFN_ERROR_DOMAIN, "error: the point lies outside the function's domain", {}, 0);
  }

  std::shared_ptr<const deckfn_kernel> kernel_;
  deckfn_point_function function_ = nullptr;
  const void* context_ = nullptr;
};

class Kernel {
 public:
  /// An empty handle, for a later assignment.
  Kernel() = default;

  /// Takes over a kernel of the C ABI that was compiled with the list `inputs`.
  Kernel(deckfn_kernel* kernel, std::string_view inputs) : kernel_(kernel, deckfn_kernel_free) {
    for (std::size_t i = 0, begin = 0; i < input_count() && begin < inputs.size(); ++i) {
      const std::size_t end = std::min(inputs.find(',', begin), inputs.size());
      if (inputs.find('[', begin) > end) uniform_.push_back(i);
      begin = end + 1;
    }
  }

  /// Evaluates as many points as the outputs have. Every array must have that many, and a bare name of the
  /// input list takes a number. `threads` is as for deckfn_eval_parallel.
  void eval(detail::List<Input> inputs, detail::List<Output> outputs, int threads = 1) const {
    with_entries(inputs, outputs, [&](std::size_t count, const auto& in, const auto& out) {
      check(threads == 1
                ? deckfn_eval(get(), count, in.data(), in.size(), out.data(), out.size())
                : deckfn_eval_parallel(get(), count, in.data(), in.size(), out.data(), out.size(), threads));
    });
  }

  /// It keeps the kernel alive.
  [[nodiscard]] PointFunction point_function() const { return PointFunction(kernel_); }

  [[nodiscard]] std::size_t input_count() const { return deckfn_kernel_input_count(get()); }
  [[nodiscard]] std::size_t output_count() const { return deckfn_kernel_output_count(get()); }
  [[nodiscard]] bool is_thread_safe() const { return deckfn_kernel_is_thread_safe(get()) != 0; }
  [[nodiscard]] std::string cpu() const { return deckfn_kernel_cpu(get()); }
  [[nodiscard]] std::string engine() const { return deckfn_kernel_engine(get()); }
  [[nodiscard]] std::vector<Diagnostic> warnings() const {
    return detail::copy(deckfn_kernel_warnings(get()));
  }
  [[nodiscard]] const deckfn_kernel* get() const { return kernel_.get(); }

 private:
  friend class Cursor;
  friend class Sampler;

  /// Checks the lists, and gives `call` the count and the C ABI's form of them.
  template <class Call>
  void with_entries(detail::List<Input> inputs, detail::List<Output> outputs, Call call) const {
    if (outputs.begin() == outputs.end()) detail::refuse("the list of outputs is empty");
    const std::size_t count = outputs.begin()->array_.count;
    detail::Entries<deckfn_input> in;
    detail::Entries<deckfn_output> out;
    for (const Input& input : inputs) {
      if (input.value_) {
        in.add({&*input.value_, 0});
      } else {
        in.add(input.array_, count);
      }
    }
    for (const Output& output : outputs) out.add(output.array_, count);
    for (const std::size_t i : uniform_) {
      if (in.size() == input_count() && count > 1 && in.data()[i].stride != 0)
        detail::refuse("input " + std::to_string(i) +
                       " is given an array, but has no '[]' in the input list");
    }
    call(count, in, out);
  }

  std::shared_ptr<const deckfn_kernel> kernel_;
  std::vector<std::size_t> uniform_;
};

/// Evaluates a kernel at one point or a few, and remembers what depends only on the bare inputs. It is safe
/// in a host that traps, and leaves the sticky flags alone. A copy is a cursor of its own, for another
/// thread.
class Cursor {
 public:
  /// An empty handle, for a later assignment.
  Cursor() = default;
  explicit Cursor(Kernel kernel)
      : kernel_(std::move(kernel)),
        input_count_(kernel_.input_count()),
        output_count_(kernel_.output_count()) {
    deckfn_cursor* made = nullptr;
    check(deckfn_cursor_create(kernel_.get(), &made));
    cursor_.reset(made);
  }
  Cursor(const Cursor& other) {
    if (other.cursor_) *this = Cursor(other.kernel_);
  }
  Cursor(Cursor&&) noexcept = default;
  Cursor& operator=(const Cursor& other) { return *this = Cursor(other); }
  Cursor& operator=(Cursor&&) noexcept = default;
  ~Cursor() = default;

  /// Takes a double for each name of the input list, and gives one for each output.
  void point(const double* inputs, double* outputs) { check(deckfn_cursor_point(get(), inputs, outputs)); }

  /// The value of a kernel that has one output, such as `cursor({x, y, z, t})`.
  [[nodiscard]] double operator()(detail::List<double> inputs) {
    if (static_cast<std::size_t>(inputs.end() - inputs.begin()) != input_count_ || output_count_ != 1)
      refuse_call();
    double value = 0;
    point(inputs.begin(), &value);
    return value;
  }

  /// As Kernel::eval.
  void eval(detail::List<Input> inputs, detail::List<Output> outputs) {
    kernel_.with_entries(inputs, outputs, [&](std::size_t count, const auto& in, const auto& out) {
      check(deckfn_cursor_eval(get(), count, in.data(), in.size(), out.data(), out.size()));
    });
  }

  [[nodiscard]] deckfn_cursor* get() const { return cursor_.get(); }

 private:
  struct Free {
    void operator()(deckfn_cursor* cursor) const { deckfn_cursor_free(cursor); }
  };

  [[noreturn]] void refuse_call() const {
    detail::refuse("the kernel takes " + std::to_string(input_count_) + " inputs and has " +
                   std::to_string(output_count_) +
                   " outputs; this call needs all of its inputs, and a single output");
  }

  Kernel kernel_;
  std::size_t input_count_ = 0;
  std::size_t output_count_ = 0;
  std::unique_ptr<deckfn_cursor, Free> cursor_;
};

/// Evaluates a kernel at the same points at every step, and keeps what depends only on them. It can be moved,
/// but not copied.
class Sampler {
 public:
  /// An empty handle, for a later assignment.
  Sampler() = default;

  /// `points` are the inputs that have a '[]' in the input list, in order. Their arrays must all have as many
  /// points, and need not outlive this call.
  Sampler(const Kernel& kernel, detail::List<Input> points) {
    const Input* first =
        std::find_if(points.begin(), points.end(), [](const Input& each) { return !each.value_; });
    count_ = first == points.end() ? 1 : first->array_.count;
    detail::Entries<deckfn_input> varying;
    for (const Input& input : points) {
      if (input.value_) {
        varying.add({&*input.value_, 0});
      } else {
        varying.add(input.array_, count_, "the first");
      }
    }
    const std::size_t wanted = kernel.input_count() - kernel.uniform_.size();
    if (kernel.get() && varying.size() != wanted)
      detail::refuse("the sampler is given " + std::to_string(varying.size()) + " inputs, but " +
                     std::to_string(wanted) + " have a '[]' in the input list");
    std::vector<deckfn_input> in(varying.data(), varying.data() + varying.size());
    for (const std::size_t i : kernel.uniform_)
      in.insert(in.begin() + static_cast<std::ptrdiff_t>(i), deckfn_input());
    deckfn_sampler* made = nullptr;
    check(deckfn_sampler_create(kernel.get(), count_, in.data(), in.size(), &made));
    sampler_.reset(made);
  }

  /// Takes a number for each bare name of the input list. The rest is as for Kernel::eval.
  void eval(detail::List<double> uniforms, detail::List<Output> outputs, int threads = 1) {
    detail::Entries<deckfn_output> out;
    for (const Output& output : outputs) out.add(output.array_, count_, "the sampler");
    check(deckfn_sampler_eval_parallel(get(), uniforms.begin(),
                                       static_cast<std::size_t>(uniforms.end() - uniforms.begin()),
                                       out.data(), out.size(), threads));
  }

  [[nodiscard]] std::size_t count() const { return count_; }
  /// The memory that it keeps for its points.
  [[nodiscard]] std::size_t bytes() const { return deckfn_sampler_bytes(sampler_.get()); }
  [[nodiscard]] deckfn_sampler* get() const { return sampler_.get(); }

 private:
  struct Free {
    void operator()(deckfn_sampler* sampler) const { deckfn_sampler_free(sampler); }
  };

  std::size_t count_ = 0;
  std::unique_ptr<deckfn_sampler, Free> sampler_;
};

/// Compiles an expression in 4C's syntax, such as "a*sin(x); cos(t)", or with the dialect "formula" in that.
[[nodiscard]] inline Kernel compile_expression(const std::string& expression, const std::string& inputs,
                                               const std::string& outputs = "f",
                                               const Options& options = {}) {
  deckfn_kernel* kernel = nullptr;
  check(deckfn_compile_expression(detail::c_text(expression), detail::c_text(inputs), detail::c_text(outputs),
                                  options.handle().get(), &kernel));
  return {kernel, inputs};
}

// ---- Compiling ahead of time ----

/// deckfn.h explains each. An empty list or text leaves the default.
struct EmitOptions {
  std::vector<std::string> functions = {};
  std::vector<std::string> derivatives = {};
  std::vector<std::string> cpus = {};
  std::vector<std::string> uniforms = {};
  std::size_t library_inputs = 0;
  bool keep_going = false;
  std::string truchas = {};
  std::string prefix = {};
  bool first_derivatives = false;
  std::string source = {};

  /// The same for the C ABI.
  [[nodiscard]] std::shared_ptr<deckfn_emit_options> handle() const {
    deckfn_emit_options* made = nullptr;
    check(deckfn_emit_options_create(&made));
    std::shared_ptr<deckfn_emit_options> owned(made, deckfn_emit_options_free);
    const auto add_each = [made](auto add, const std::vector<std::string>& texts) {
      for (const std::string& text : texts) check(add(made, detail::c_text(text)));
    };
    add_each(deckfn_emit_options_add_function, functions);
    add_each(deckfn_emit_options_add_derivative, derivatives);
    add_each(deckfn_emit_options_add_cpu, cpus);
    add_each(deckfn_emit_options_add_uniform, uniforms);
    check(deckfn_emit_options_set_library_inputs(made, library_inputs));
    check(deckfn_emit_options_set_first_derivatives(made, first_derivatives));
    check(deckfn_emit_options_set_keep_going(made, keep_going));
    check(deckfn_emit_options_set_truchas(made, detail::c_text_or_null(truchas)));
    check(deckfn_emit_options_set_prefix(made, detail::c_text_or_null(prefix)));
    check(deckfn_emit_options_set_source(made, detail::c_text_or_null(source)));
    return owned;
  }
};

/// An emitted shared library. Deck::open takes it as a file, and Deck::open_memory its bytes.
class Image {
 public:
  /// Takes over an image of the C ABI.
  explicit Image(deckfn_image* image) : image_(image, deckfn_image_free) {}

  /// They last as long as the image.
  [[nodiscard]] std::string_view bytes() const {
    return {static_cast<const char*>(deckfn_image_data(get())), deckfn_image_size(get())};
  }

  void write(const std::string& path) const { check(deckfn_image_write(get(), detail::c_text(path))); }
  void write_header(const std::string& path) const {
    check(deckfn_image_write_header(get(), detail::c_text(path)));
  }

  /// The namelist groups with which Truchas loads the functions from the file `path`.
  [[nodiscard]] std::string truchas_groups(const std::string& path) const {
    char* text = nullptr;
    check(deckfn_image_truchas_groups(get(), detail::c_text(path), &text));
    return detail::take(text);
  }

  [[nodiscard]] std::vector<Diagnostic> warnings() const {
    return detail::copy(deckfn_image_warnings(get()));
  }
  [[nodiscard]] const deckfn_image* get() const { return image_.get(); }

 private:
  std::shared_ptr<const deckfn_image> image_;
};

// ---- Decks ----

class Deck {
 public:
  /// An empty handle, for a later assignment.
  Deck() = default;

  /// Takes over a deck of the C ABI.
  explicit Deck(deckfn_deck* deck) : deck_(deck, deckfn_close) {}

  [[nodiscard]] static Deck open(const std::string& path, const Options& options = {}) {
    deckfn_deck* deck = nullptr;
    check(deckfn_open(detail::c_text(path), options.handle().get(), &deck));
    return Deck(deck);
  }

  /// Opens `content` as if it were the file `name`.
  [[nodiscard]] static Deck open_memory(std::string_view content, const std::string& name = {},
                                        const Options& options = {}) {
    deckfn_deck* deck = nullptr;
    check(deckfn_open_memory(content.data(), content.size(), detail::c_text_or_null(name),
                             options.handle().get(), &deck));
    return Deck(deck);
  }

  /// Such as `compile("FUNCT1", "x[], y[], z[], t", "f[3], d(t)[3]")`. The kernel may outlive the deck.
  [[nodiscard]] Kernel compile(const std::string& function, const std::string& inputs,
                               const std::string& outputs = "f") const {
    deckfn_kernel* kernel = nullptr;
    check(deckfn_compile(get(), detail::c_text(function), detail::c_text(inputs), detail::c_text(outputs),
                         &kernel));
    return {kernel, inputs};
  }

  [[nodiscard]] std::vector<std::string> functions() const {
    std::vector<std::string> names(deckfn_function_count(get()));
    for (std::size_t i = 0; i < names.size(); ++i) names[i] = deckfn_function_name(get(), i);
    return names;
  }

  /// The result lasts as long as the deck.
  [[nodiscard]] const deckfn_function_info& describe(const std::string& function) const {
    const deckfn_function_info* info = nullptr;
    check(deckfn_describe(get(), detail::c_text(function), &info));
    return *info;
  }

  /// As deckfn_dump. An empty input list takes the function's own.
  [[nodiscard]] std::string dump(const std::string& function, const std::string& stage,
                                 const std::string& inputs = {}, const std::string& outputs = "f") const {
    char* text = nullptr;
    check(deckfn_dump(get(), detail::c_text(function), detail::c_text_or_null(inputs),
                      detail::c_text(outputs), detail::c_text(stage), &text));
    return detail::take(text);
  }

  /// Compiles the functions ahead of time. It runs the linker, and none of the deck's code.
  [[nodiscard]] Image emit(const EmitOptions& options = {}) const {
    deckfn_image* image = nullptr;
    check(deckfn_emit(get(), options.handle().get(), &image));
    return Image(image);
  }

  [[nodiscard]] std::string dialect() const { return deckfn_deck_dialect(get()); }
  /// Faults and warnings that belong to no function.
  [[nodiscard]] std::vector<Diagnostic> diagnostics() const {
    return detail::copy(deckfn_deck_diagnostics(get()));
  }
  [[nodiscard]] const deckfn_deck* get() const { return deck_.get(); }

 private:
  std::shared_ptr<const deckfn_deck> deck_;
};

}  // namespace deckfn

#endif
