#pragma once

#include <deckfn.h>

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

/// What the benchmark's rows share. A file of rows registers a Group; any failure is a std::exception.
namespace deckfn::bench {

inline constexpr std::size_t batch_size = 4096;

struct Target {
  double ratio = 0;
  bool is_ceiling = false;
};

inline Target at_least(double ratio) { return {ratio, false}; }
inline Target at_most(double ratio) { return {ratio, true}; }

struct Row {
  std::string measure;
  double ratio = 0;
  std::optional<Target> target;
  /// The figures behind the ratio, such as "1.20 ns against 3.40 ns a point".
  std::string detail;
};

struct Run {
  /// As deckfn_options_set_cpu takes it, but never "native".
  std::string cpu;
  /// A folder that is removed after the run, with a closing slash.
  std::string scratch;
  std::string workloads_file;
  std::vector<Row> rows;

  /// A target that depends on the instruction set.
  [[nodiscard]] double by_width(double with_avx512, double otherwise) const {
    return cpu == "avx512" ? with_avx512 : otherwise;
  }
  /// Prints the row, and keeps it for the JSON.
  void report(Row row);
};

/// A static one of these adds rows to the benchmark. Groups run in the order of their names.
struct Group {
  Group(std::string group_name, std::function<void(Run&)> group_body);
  static std::vector<const Group*>& all();

  std::string name;
  std::function<void(Run&)> body;
};

/// Seconds a call for each contender. They take turns, and each one's best round counts: other work on the
/// machine only ever adds time. A quick contender is repeated to fill a round.
[[nodiscard]] std::vector<double> race(const std::vector<std::function<void()>>& contenders, int rounds = 60);

/// "1.20 ns against 3.40 ns", in units that suit.
[[nodiscard]] std::string versus(double own_seconds, double peer_seconds);
[[nodiscard]] double geometric_mean(std::span<const double> ratios);

/// Throws unless each value is within `tolerance` of the peer's, relative to the peer's largest.
void require_same_values(std::span<const double> own, std::span<const double> peer, const std::string& what,
                         double tolerance = 1e-11);

/// An array that starts on a cache line, as a solver's would.
class Array : public std::span<double> {
 public:
  explicit Array(std::size_t size = batch_size);
  static Array random(std::size_t size, unsigned seed, double from = 0.01, double to = 1);

 private:
  std::shared_ptr<double> memory_;
};

using Options = std::shared_ptr<deckfn_options>;
using Deck = std::shared_ptr<deckfn_deck>;
using Kernel = std::shared_ptr<deckfn_kernel>;
using Cursor = std::shared_ptr<deckfn_cursor>;

void ok(deckfn_status status);
[[nodiscard]] Options options_for(const Run& run, const char* engine = "jit");
[[nodiscard]] Deck open_deck(const std::string& path, const Options& options);
/// As if `text` were the file `name`.
[[nodiscard]] Deck open_text(const std::string& text, const std::string& name, const Options& options);
[[nodiscard]] Kernel compile(const Deck& deck, const std::string& function, const char* inputs,
                             const char* outputs = "f");

[[nodiscard]] Cursor cursor_of(const Kernel& kernel);
/// Writes the image, with code for every instruction set, and with symbols for Truchas if its inputs are
/// given.
void write_image(const Deck& deck, const std::string& path, const char* truchas_inputs = nullptr);

void write_text(const std::string& path, const std::string& text);
/// Runs a shell command, and throws if it fails.
void shell(const std::string& command);

/// The flags of the "compiled C" peer, kept to the run's instruction set.
[[nodiscard]] std::string best_c_flags(const Run& run);

/// Compiles C with gcc, loads it, and finds `symbol`.
[[nodiscard]] void* build_c(const Run& run, const std::string& source, const std::string& flags,
                            const char* symbol);

}  // namespace deckfn::bench
