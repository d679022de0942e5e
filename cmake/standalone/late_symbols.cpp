// What this machine's static libraries take from glibc, and cannot get from the packages' older one.
#include <sys/random.h>

#include <cstddef>
#include <cstdint>
#include <cstdio>

extern "C" {

std::FILE* fyaml_stdin = stdin;
std::FILE* fyaml_stdout = stdout;
std::FILE* fyaml_stderr = stderr;

/// 0 is always right: it only makes reference counts atomic.
char __libc_single_threaded = 0;

/// LLVM names temporary files by it, and deckfn lets it make none.
std::uint32_t arc4random() {
  std::uint32_t bits = 0;
  return getrandom(&bits, sizeof bits, 0) == sizeof bits ? bits : 0;
}

/// LLVM's timers ask for the size of the heap, and deckfn runs none.
struct HeapSizes {
  std::size_t sizes[10];
};
HeapSizes mallinfo2() { return {}; }
}
