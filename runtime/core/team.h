#pragma once

#include <cstddef>
#include <functional>

/// The threads of deckfn_eval_parallel. They are not OpenMP's: its runtime binds the process as it loads,
/// shares its teams with the host, and exits if it cannot start a thread.
///
/// Each calling thread has a team of its own, which starts at its first need and ends with it.
namespace deckfn::runtime {

/// How many threads the caller may use if it asks for `wanted`, where 0 is the default.
[[nodiscard]] std::size_t team_size(std::size_t wanted);

/// Calls `work`, which must not throw, with each number below `count`. The caller takes 0, and any that no
/// other thread has begun by the time that it is done.
void share_out(std::size_t count, const std::function<void(std::size_t)>& work);

}  // namespace deckfn::runtime
