#include <omp.h>
#include <pthread.h>

#include <algorithm>

#include "runtime/core/batch.h"
#include "runtime/core/errors.h"

namespace deckfn::runtime {
namespace {

/// Below this, waking a thread takes longer than its share of a typical kernel.
constexpr std::size_t fewest_points_a_thread = 8192;
/// Shares start at multiples of this, so that no two threads write to one cache line of an aligned array.
constexpr std::size_t share_granule = 64;

/// A fork copies no threads, and GNU OpenMP in the child would wait for ever for its parent's.
bool is_forked = false;
[[gnu::constructor]] void watch_for_forks() {
  pthread_atfork(nullptr, nullptr, [] { is_forked = true; });
}

struct Share {
  Slice slice;
  std::optional<PointFailure> failure = {};
  std::exception_ptr exception = {};
};

std::optional<PointFailure> run_shares(const Batch& batch, int threads) {
  std::vector<Share> shares(static_cast<std::size_t>(threads), {Slice(batch)});
  const std::size_t size = ((batch.count / shares.size() / share_granule) + 1) * share_granule;
#pragma omp parallel for num_threads(threads) schedule(static, 1)
  for (std::size_t k = 0; k < shares.size(); ++k) {
    const std::size_t first = k * size;
    if (first >= batch.count) continue;
    const DefaultModes modes;
    try {
      shares[k].failure =
          run(batch.kernel->batch, shares[k].slice.at(first, std::min(size, batch.count - first)));
    } catch (...) {
      shares[k].exception = std::current_exception();
    }
  }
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
  if (threads == 1 || !batch.kernel->thread_safe || is_forked) return run(batch.kernel->batch, batch);
  // OpenMP ends the process if it cannot start a thread, so a huge request is cut to a few a core.
  const int wanted = std::min(threads == 0 ? omp_get_max_threads() : threads, 4 * omp_get_num_procs());
  const auto useful =
      static_cast<int>(std::min(static_cast<std::size_t>(wanted), batch.count / fewest_points_a_thread));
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
