// The five calls of GNU OpenMP that deckfn_eval_parallel makes. They go to the machine's libgomp, whose
// threads the host may share. Without one, each call starts threads of its own.
#include <dlfcn.h>
#include <sched.h>

#include <cstdlib>
#include <exception>
#include <thread>
#include <vector>

#define FROM_LIBGOMP(name) reinterpret_cast<decltype(&(name))>(libgomp_symbol(#name))

namespace {

void* libgomp_symbol(const char* name) {
  static void* const library = dlopen("libgomp.so.1", RTLD_NOW | RTLD_NODELETE);
  return library ? dlsym(library, name) : nullptr;
}

thread_local int own_number = 0;
thread_local int team_size = 1;

}  // namespace

extern "C" {

int omp_get_thread_num() {
  static const auto found = FROM_LIBGOMP(omp_get_thread_num);
  return found ? found() : own_number;
}

int omp_get_num_threads() {
  static const auto found = FROM_LIBGOMP(omp_get_num_threads);
  return found ? found() : team_size;
}

int omp_get_num_procs() {
  static const auto found = FROM_LIBGOMP(omp_get_num_procs);
  if (found) return found();
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

int omp_get_max_threads() {
  static const auto found = FROM_LIBGOMP(omp_get_max_threads);
  if (found) return found();
  const char* setting = std::getenv("OMP_NUM_THREADS");
  const long wanted = setting ? std::strtol(setting, nullptr, 10) : 0;
  return wanted > 0 && wanted <= CPU_SETSIZE ? static_cast<int>(wanted) : omp_get_num_procs();
}

void GOMP_parallel(void (*work)(void*), void* data, unsigned count, unsigned flags) {
  static const auto found = FROM_LIBGOMP(GOMP_parallel);
  if (found) return found(work, data, count, flags);
  const auto share = [=](unsigned number) {
    own_number = static_cast<int>(number);
    team_size = static_cast<int>(count);
    work(data);
  };
  std::vector<std::thread> threads;
  for (unsigned number = 1; number < count; ++number) {
    try {
      threads.emplace_back(share, number);
    } catch (const std::exception&) {
      share(number);
    }
  }
  share(0);
  for (std::thread& thread : threads) thread.join();
}
}
