#include "tools/benchmark/memory.h"

#include <malloc.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <stdexcept>

#include "ir/support/files.h"
#include "ir/support/spelling.h"
#include "tools/benchmark/harness.h"

namespace deckfn::bench {
namespace {

double status_megabytes(const std::string& field) {
  const std::string status = ir::read_file("/proc/self/status");
  const std::size_t start = status.find(field + ":") + field.size() + 1;
  return ir::parse_real(ir::trim(status.substr(start, status.find("kB", start) - start))).value_or(0) / 1000;
}

}  // namespace

double peak_megabytes(const std::function<void()>& work) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) throw std::runtime_error("cannot make a pipe");
  double peak = 0;
  const pid_t child = fork();
  if (child == 0) {
    malloc_trim(0);
    // Brings in the library's own pages, which are not what is being measured.
    static_cast<void>(compile(open_text("--FUNCT1\nFUNCTION sin(x)\n", "warm.dat", {}), "FUNCT1", "x[]"));
    write_text("/proc/self/clear_refs", "5");
    const double before = status_megabytes("VmHWM");
    work();
    peak = status_megabytes("VmHWM") - before;
    _exit(write(ends[1], &peak, sizeof peak) == sizeof peak ? 0 : 1);
  }
  close(ends[1]);
  const bool received = read(ends[0], &peak, sizeof peak) == sizeof peak;
  close(ends[0]);
  waitpid(child, nullptr, 0);
  if (!received) throw std::runtime_error("the child that measures memory failed");
  return peak;
}

}  // namespace deckfn::bench
