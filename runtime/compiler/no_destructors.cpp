// No static object of this library is ever destroyed, and LLVM has many. A host may compile in an exit
// handler, or on one thread while another exits. The linker sends each request for a destructor here.

// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" int __wrap___cxa_atexit(void (* /*destructor*/)(void*), void* /*object*/, void* /*library*/) {
  return 0;
}
