#include <algorithm>

#include "runtime/core/batch.h"
#include "runtime/core/errors.h"
#include "runtime/core/team.h"

namespace deckfn::runtime {
namespace {

/// Below this, waking a thread takes longer than its share of a typical kernel.
constexpr std::size_t fewest_points_a_thread = 8192;
/// Shares start at multiples of this, so that no two threads write to one cache line of an aligned array.
constexpr std::size_t share_granule = 64;

struct Share {
  Slice slice;
  std::optional<PointFailure> failure = {};
  std::exception_ptr exception = {};
};

std::optional<PointFailure> run_shares(const Batch& batch, std::size_t threads) {
  std::vector<Share> shares(threads, {Slice(batch)});
  const std::size_t size = ((batch.count / shares.size() / share_granule) + 1) * share_granule;
  share_out(threads, [&](std::size_t k) {
    const std::size_t first = k * size;
    if (first >= batch.count) return;
    const DefaultModes modes;
    try {
      shares[k].failure =
          run(batch.kernel->batch, shares[k].slice.at(first, std::min(size, batch.count - first)));
    } catch (...) {
      shares[k].exception = std::current_exception();
    }
  });
  for (std::size_t k = 0; k < shares.size(); ++k) {
    if (shares[k].exception) std::rethrow_exception(shares[k].exception);
    if (auto& failure = shares[k].failure) {
      failure->point += k * size;
      return failure;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<PointFailure> run_on_threads(const Batch& batch, int threads) {
  if (threads < 0) ir::fail(ir::Fault::argument, "the number of threads is {}", threads);
  if (batch.count == 0) return std::nullopt;
  std::size_t useful = threads == 1 || !batch.kernel->thread_safe ? 1 : batch.count / fewest_points_a_thread;
  if (useful > 1) useful = std::min(useful, team_size(static_cast<std::size_t>(threads)));
  return useful > 1 ? run_shares(batch, useful) : run(batch.kernel->batch, batch);
}

}  // namespace deckfn::runtime

deckfn_status deckfn_eval_parallel(const deckfn_kernel* kernel, size_t count, const deckfn_input* inputs,
                                   size_t input_count, const deckfn_output* outputs, size_t output_count,
                                   int threads) {
  using namespace deckfn::runtime;
  const Batch batch{kernel, count, inputs, input_count, outputs, output_count};
  deckfn_status outcome = DECKFN_OK;
  const deckfn_status call = guarded([&] {
    validate(batch);
    if (const auto failure = run_on_threads(batch, threads)) outcome = report(batch, *failure);
  });
  return call != DECKFN_OK ? call : outcome;
}
