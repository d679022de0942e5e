#include "codegen/source/helpers.h"

#include <algorithm>
#include <cmath>

#include "ir/support/diagnostic.h"
#include "ir/support/spelling.h"

namespace deckfn::codegen::source {
namespace {

/// In the texts, $word stands for a primitive's name, or for what the language has for `function` and
/// `table`.
struct Primitive {
  std::string_view word;
  std::string_view text;
  /// Empty if it is the same.
  std::string_view opencl_text = {};
};

// The meanings are those of math::Scalar and the interpreter.
constexpr auto primitives = std::to_array<Primitive>({
    {"mul",
     R"(/* A product that is rounded. Most compilers would otherwise fuse it with the sum that follows. */
$function double $mul(double a, double b) {
#if defined(DECKFN_MULTIPLY)
  return DECKFN_MULTIPLY(a, b);
#elif defined(__CUDA_ARCH__)
  return __dmul_rn(a, b);
#elif defined(__clang__) && (defined(__HIP_DEVICE_COMPILE__) || defined(__SYCL_DEVICE_ONLY__) || \
                             defined(__AMDGCN__) || defined(__NVPTX__) || defined(__SPIR__))
#pragma clang fp contract(off)
  return a * b;
#elif defined(__GNUC__) && !defined(__NVCOMPILER) && (defined(__x86_64__) || defined(__aarch64__))
  double product = a * b;
#if defined(__x86_64__)
  __asm__("" : "+x"(product));
#else
  __asm__("" : "+w"(product));
#endif
  return product;
#else
  volatile double product = a * b;
  return product;
#endif
}
)",
     "$function double $mul(double a, double b) { return a * b; }\n"},
    {"fma", R"(/* Compilers would merge a negation into it, in an instruction that gives +0 in place of -0. */
$function double $fma(double a, double b, double c) {
  double sum = fma(a, b, c);
#if defined(__GNUC__) && !defined(DECKFN_MULTIPLY) && !defined(__NVCOMPILER) && !defined(__CUDA_ARCH__) && \
    !defined(__SYCL_DEVICE_ONLY__) && !defined(__AMDGCN__) && !defined(__NVPTX__) && !defined(__SPIR__)
#if defined(__x86_64__)
  __asm__("" : "+x"(sum));
#elif defined(__aarch64__)
  __asm__("" : "+w"(sum));
#endif
#endif
  return sum;
}
)",
     "$function double $fma(double a, double b, double c) { return fma(a, b, c); }\n"},
    {"bits", R"($function uint64_t $bits(double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}
)",
     "$function ulong $bits(double x) { return as_ulong(x); }\n"},
    {"from_bits", R"($function double $from_bits(uint64_t bits) {
  double x;
  memcpy(&x, &bits, sizeof x);
  return x;
}
)",
     "$function double $from_bits(ulong bits) { return as_double(bits); }\n"},
    {"clamp_magnitude", R"($function double $clamp_magnitude(double x, double limit) {
  return x > limit ? limit : x < -limit ? -limit : x;
}
)"},
    {"power_of_two",
     R"(/* 2^floor(n), for a multiple of 1/16 in the normal range. Adding 1.5 * 2^48 aligns its bits. */
$function double $power_of_two(double n) {
  return $from_bits(($bits(n + (422212465065984.0 + 1023.0)) << 48) & 0x7FF0000000000000);
}
)"},
    {"scale", R"(/* x * 2^floor(n), rounded once, for x between 2^-64 and 2^64. */
$function double $scale(double x, double n) {
  if (fabs(n) <= 900.0) return x * $power_of_two(n);
  if (n != n) return n;
  const double whole = $clamp_magnitude(n, 1800.0);
  const double first = floor(0.5 * whole);
  return $mul(x * $power_of_two(first), $power_of_two(whole - first));
}
)"},
    {"mantissa", R"(/* The m in [0.75, 1.5) of x = m * 2^e. */
$function double $mantissa(double x) {
  if (!(x > 0.0 && x < (double)INFINITY)) return x >= 0.0 ? 1.0 : (double)NAN;
  if (x < 2.2250738585072014e-308) x *= 18014398509481984.0;
  return $from_bits((($bits(x) + 0x0008000000000000) & 0x000FFFFFFFFFFFFF) + 0x3FE8000000000000);
}
)"},
    {"exponent", R"(/* The e of x = m * 2^e, with m in [0.75, 1.5). */
$function double $exponent(double x) {
  if (!(x > 0.0 && x < (double)INFINITY)) return x > 0.0 ? x : x == 0.0 ? -(double)INFINITY : (double)NAN;
  const int tiny = x < 2.2250738585072014e-308;
  if (tiny) x *= 18014398509481984.0;
  return (int)(($bits(x) + 0x0008000000000000) >> 52) - (tiny ? 1077 : 1023);
}
)"},
    {"count_below", R"(/* How many of the sorted knots are below x. */
$function double $count_below($table double* knots, int size, double x) {
  int first = 0;
  for (; size > 1; size -= size / 2) first += knots[first + size / 2 - 1] < x ? size / 2 : 0;
  return first + (knots[first] < x ? 1 : 0);
}
)"},
    {"count_up_to", R"(/* How many of the sorted knots are not above x. */
$function double $count_up_to($table double* knots, int size, double x) {
  int first = 0;
  for (; size > 1; size -= size / 2) first += knots[first + size / 2 - 1] <= x ? size / 2 : 0;
  return first + (knots[first] <= x ? 1 : 0);
}
)"},
    {"lookup", R"(/* The index is clamped to the table, and NaN gives the first entry. */
$function double $lookup($table double* entries, int size, double index) {
  return entries[index >= size ? size - 1 : index > 0.0 ? (int)index : 0];
}
)"},
});

/// Wrapped lines of an initialiser.
std::string listed(std::span<const double> values, std::string_view indent) {
  constexpr std::size_t width = 110;
  std::string text;
  std::size_t column = width;
  for (const double value : values) {
    const std::string item = " " + literal(value) + ",";
    if (column + item.size() > width) {
      text.append("\n").append(indent);
      column = indent.size();
    }
    text += item;
    column += item.size();
  }
  return text;
}

}  // namespace

std::string literal(double value) {
  if (std::isnan(value)) return "(double)NAN";
  if (std::isinf(value)) return value > 0 ? "(double)INFINITY" : "-(double)INFINITY";
  // The shortest digits that round to it. C++ before 2017 has no hexadecimal form.
  const std::string digits = fmt::format("{}", value);
  return digits.find_first_of(".e") == std::string::npos ? digits + ".0" : digits;
}

const std::string& Helpers::named(const std::string& word,
                                  const std::function<std::string(const std::string&)>& define) {
  const auto [known, is_new] = names_.try_emplace(word);
  std::string& name = known->second;
  if (!is_new) return name;
  const std::string wanted = prefix_ + (prefix_.ends_with('_') ? "" : "_") + word;
  name = wanted;
  for (std::size_t number = 2; !taken_.insert(name).second; ++number)
    name = fmt::format("{}_{}", wanted, number);
  const std::string definition = define(name);
  definitions_ += "\n" + definition;
  return name;
}

const std::string& Helpers::primitive(const std::string& word) {
  return named(word, [&](const std::string& /*name*/) {
    const auto* found = std::ranges::find(primitives, word, &Primitive::word);
    ir::ensure(found != primitives.end(), "a primitive has no text");
    const bool is_c = language_ == Language::c;
    std::string_view rest = is_c || found->opencl_text.empty() ? found->text : found->opencl_text;
    std::string text;
    for (std::size_t mark = 0; (mark = rest.find('$')) != std::string_view::npos;) {
      text += rest.substr(0, mark);
      rest.remove_prefix(mark + 1);
      const std::string meant(rest.begin(), std::ranges::find_if_not(rest, ir::is_name_character));
      rest.remove_prefix(meant.size());
      if (meant == "table") {
        text += is_c ? "const" : "DECKFN_TABLE";
      } else {
        text += meant == "function" ? qualifiers() : std::string_view(primitive(meant));
      }
    }
    return text.append(rest);
  });
}

std::string Helpers::table(std::span<const double> values) {
  std::string bytes(reinterpret_cast<const char*>(values.data()), values.size_bytes());
  const std::size_t number =
      table_numbers_.try_emplace(std::move(bytes), table_numbers_.size() + 1).first->second;
  const std::string& table = named(fmt::format("table{}", number), [&](const std::string& name) {
    if (language_ == Language::opencl)
      return fmt::format("DECKFN_TABLE double {}[{}] = {{{}\n}};\n", name, values.size(),
                         listed(values, " "));
    // Device code cannot read an array at file scope, but it can read a function's own.
    return fmt::format(
        "{} const double* {}(void) {{\n  static const double values[{}] = {{{}\n  }};\n"
        "  return values;\n}}\n",
        qualifiers(), name, values.size(), listed(values, "   "));
  });
  return language_ == Language::c ? table + "()" : table;
}

}  // namespace deckfn::codegen::source
