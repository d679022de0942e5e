#include "runtime/core/team.h"

#include <dirent.h>
#include <sched.h>
#include <semaphore.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "ir/support/files.h"
#include "ir/support/thread.h"

// These are null unless the host has an OpenMP runtime.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" {
[[gnu::weak]] int omp_in_parallel();
[[gnu::weak]] int omp_get_max_threads();
[[gnu::weak]] int omp_get_num_places();
[[gnu::weak]] int omp_get_place_num_procs(int place);
[[gnu::weak]] void omp_get_place_proc_ids(int place, int* cores);
[[gnu::weak]] void __kmpc_fork_call();
}

namespace deckfn::runtime {
namespace {

/// GNU's runtime has started as it loaded. A question would start LLVM's or Intel's, which then binds the
/// thread.
bool may_ask_openmp() { return omp_get_max_threads && omp_get_num_places && !__kmpc_fork_call; }
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

/// A fork copies no threads, and a child is mostly one of many that share the cores.
const pid_t first_process = getpid();

/// The cores that any thread of the host may use. The caller may be bound to one of them, and a new thread
/// would inherit that.
cpu_set_t hosts_cores() {
  cpu_set_t cores{};
  const auto add_those_of = [&](pid_t thread) {
    cpu_set_t own;
    if (sched_getaffinity(thread, sizeof own, &own) == 0) CPU_OR(&cores, &cores, &own);
  };
  add_those_of(0);
  if (DIR* threads = opendir("/proc/self/task")) {
    while (const dirent* thread = readdir(threads))
      add_those_of(static_cast<pid_t>(std::strtol(thread->d_name, nullptr, 10)));
    closedir(threads);
  }
  for (int place = 0; may_ask_openmp() && place < omp_get_num_places(); ++place) {
    std::vector<int> numbers(static_cast<std::size_t>(omp_get_place_num_procs(place)));
    omp_get_place_proc_ids(place, numbers.data());
    for (const int number : numbers) CPU_SET(number, &cores);
  }
  return cores;
}

/// Of a list, the first.
std::optional<std::size_t> count_in_setting(const char* name) {
  const long count = std::strtol(ir::setting(name).c_str(), nullptr, 10);
  return count > 0 ? std::optional<std::size_t>(count) : std::nullopt;
}

class Semaphore {
 public:
  Semaphore() { sem_init(&count_, 0, 0); }
  Semaphore(const Semaphore&) = delete;
  Semaphore& operator=(const Semaphore&) = delete;
  ~Semaphore() { sem_destroy(&count_); }

  void give() { sem_post(&count_); }
  bool try_to_take() { return sem_trywait(&count_) == 0; }

  /// It polls first, since waking a thread takes as long as a small share, and calls often come in a row.
  void take() {
    const auto end = std::chrono::steady_clock::now() + std::chrono::microseconds(200);
    while (std::chrono::steady_clock::now() < end) {
      if (try_to_take()) return;
      sched_yield();
    }
    while (sem_wait(&count_) != 0) {
    }
  }

 private:
  sem_t count_{};
};

using Work = std::function<void(std::size_t)>;

class Worker {
 public:
  Worker(std::size_t share, const cpu_set_t& cores)
      : share_(share), thread_([this, cores] { serve(cores); }) {}
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() { offer(nullptr); }

  [[nodiscard]] bool has_started() const { return thread_.start_error() == 0; }

  /// Null ends the thread.
  void offer(const Work* work) {
    work_ = work;
    offered_.give();
  }

  /// Does the offered share here, unless the worker has begun it.
  void step_in() {
    if (!offered_.try_to_take()) return;
    (*work_)(share_);
    done_.give();
  }

  void wait() { done_.take(); }

 private:
  void serve(const cpu_set_t& cores) {
    sched_setaffinity(0, sizeof cores, &cores);
    pthread_setname_np(pthread_self(), "deckfn");
    while (const Work* work = next_offer()) {
      (*work)(share_);
      done_.give();
    }
  }

  const Work* next_offer() {
    offered_.take();
    return work_;
  }

  std::size_t share_;
  const Work* work_ = nullptr;
  Semaphore offered_;
  Semaphore done_;
  ir::Thread thread_;
};

struct Team {
  cpu_set_t cores = hosts_cores();
  /// The set is empty on a machine that has more cores than it can hold.
  std::size_t core_count = CPU_COUNT(&cores) > 0 ? CPU_COUNT(&cores) : CPU_SETSIZE;
  std::size_t usual_size = count_in_setting("OMP_NUM_THREADS").value_or(core_count);
  /// More than a few threads a core gain nothing.
  std::size_t largest_size =
      std::min(count_in_setting("OMP_THREAD_LIMIT").value_or(SIZE_MAX), 4 * core_count);
  std::vector<std::unique_ptr<Worker>> workers;
};

// These have no destructors, since a host's exit handlers run after those and may still evaluate.
thread_local Team* own_team = nullptr;
thread_local bool team_has_ended = false;

struct TeamEnd {
  ~TeamEnd() {
    team_has_ended = true;
    if (getpid() == first_process) delete std::exchange(own_team, nullptr);
  }
};

}  // namespace

std::size_t team_size(std::size_t wanted) {
  if (team_has_ended || getpid() != first_process || (omp_in_parallel && omp_in_parallel() != 0)) return 1;
  thread_local const TeamEnd ends_it;
  if (!own_team) own_team = new Team;
  if (wanted == 0) wanted = may_ask_openmp() ? omp_get_max_threads() : own_team->usual_size;
  return std::min(wanted, own_team->largest_size);
}

void share_out(std::size_t count, const Work& work) {
  auto& workers = own_team->workers;
  while (workers.size() + 1 < count) {
    auto worker = std::make_unique<Worker>(workers.size() + 1, own_team->cores);
    if (!worker->has_started()) break;
    workers.push_back(std::move(worker));
  }
  const std::size_t helped = std::min(count - 1, workers.size());
  for (std::size_t i = 0; i < helped; ++i) workers[i]->offer(&work);
  work(0);
  for (std::size_t share = helped + 1; share < count; ++share) work(share);
  for (std::size_t i = helped; i-- > 0;) workers[i]->step_in();
  for (std::size_t i = 0; i < helped; ++i) workers[i]->wait();
}

}  // namespace deckfn::runtime
