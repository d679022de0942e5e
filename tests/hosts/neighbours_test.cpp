// The other libraries of a host's process.
#include <dlfcn.h>
#include <fmt/core.h>

#include <limits>

#include "tests/hosts/programs.h"
#include "tests/hosts/samples.h"

namespace deckfn::testing {
namespace {

TEST(HostLoading, StartsNothingAndChangesNothing) {
  output_of(Scratch(),
            building("loading") + fmt::format("export OMP_PROC_BIND=true && ./host {0}libdeckfn.so && "
                                              "./host {0}libdeckfn_rt.so",
                                              built_libraries));
}

TEST(HostLoading, ALibraryThatTurnsOnFlushToZeroChangesNoResult) {
  const Scratch scratch;
  scratch.write("fast.c", "double same(const double* v, const double* p) { return v[0]; }");
  // From version 13 on, gcc adds this only to programs.
  output_of(scratch, "cc -shared -fPIC fast.c $(cc -print-file-name=crtfastmath.o) -o libfast.so");
  const Deck deck = Deck::of_text(
      fmt::format("&FUNCTION name='f', type='library', library_path='{}', library_symbol='same' /\n",
                  scratch.path("libfast.so")),
      "a.inp");
  const Kernel kernel = deck.compile("f", "v1");
  volatile double smallest = std::numeric_limits<double>::min();
  EXPECT_FALSE(same_bits(smallest / 4, 0));
}

TEST(HostMpi, AnIntercommunicatorIsRefusedOnEveryRank) {
  if (is_emulated) GTEST_SKIP() << "the MPI here is not native";
  output_of(Scratch(), building("intercommunicator", "mpicc") + mpirun(3) + "./host");
}

TEST(HostExodus, Hdf5KeepsItsErrorHandler) {
  if (!DECKFN_HAS_EXODUS) GTEST_SKIP() << "the Exodus module is not built";
  void* with_hdf5 = dlopen((std::string(built_libraries) + "deckfn/exodus.so").c_str(), RTLD_NOW);
  using Handler = int (*)(std::int64_t, void*);
  const auto set = reinterpret_cast<int (*)(std::int64_t, Handler, void*)>(dlsym(with_hdf5, "H5Eset_auto2"));
  const auto get =
      reinterpret_cast<int (*)(std::int64_t, Handler*, void**)>(dlsym(with_hdf5, "H5Eget_auto2"));
  if (!set || !get) GTEST_SKIP() << "this netCDF has no HDF5";
  const Handler own = [](std::int64_t, void*) { return 0; };
  ASSERT_EQ(set(0, own, with_hdf5), 0);
  const Deck deck = Deck::open(source_path("examples/coreform/exodus/pipe.iga"));
  EXPECT_EQ(deck.compile("wall_temperature", "x, y, z").at({1, 0, 0}), Numbers{510});
  Handler found = nullptr;
  void* data = nullptr;
  get(0, &found, &data);
  EXPECT_EQ(found, own);
  EXPECT_EQ(data, with_hdf5);
}

TEST(HostExodus, ANewKernelSeesAFileRewrittenWithinItsSecond) {
  if (!DECKFN_HAS_EXODUS) GTEST_SKIP() << "the Exodus module is not built";
  output_of(Scratch(),
            building("whole_seconds") + "cp '" + source_path("examples/coreform/exodus") + "'/* . && ./host");
}

#ifdef DECKFN_HAS_PYTHON
TEST(HostPython, ScriptsRunInTheHostsOwnAndEndWithIt) {
  const Scratch scratch;
  scratch.write("settings.py", std::string("import sys\nassert sys.hosts_own\n") + settings_script);
  // A copy is another library to the system, as that of another release would be.
  const std::string copy = fmt::format("cp \"$QEMU_LD_PREFIX\"{} other.so && ", DECKFN_PYTHON_LIBRARY);
  const std::string run = fmt::format("PYTHONHOME=$(dirname {})/.. {}./host ./other.so ",
                                      DECKFN_PYTHON_EXECUTABLE, foreign_host());
  output_of(scratch, building("own_python") + copy + run + "global && " + run + "local");
}
#endif

class HostPackage : public ::testing::Test {
 protected:
  void SetUp() override {
    if (std::string_view(DECKFN_TEST_PYTHON).empty()) GTEST_SKIP() << "the Python package is not built";
  }

  static std::string printed_by(const std::string& program) {
    const Scratch scratch;
    scratch.write("host.py", program);
    return output_of(scratch, "PYTHONPATH='" DECKFN_BINARY_DIR "/python' " + foreign_host() +
                                  "'" DECKFN_TEST_PYTHON "' -B host.py");
  }
};

TEST_F(HostPackage, CompilesThoughTheLoaderIsInTheGlobalScope) {
  EXPECT_EQ(printed_by(fmt::format(R"(import ctypes
ctypes.CDLL("{}libdeckfn_rt.so", ctypes.RTLD_GLOBAL)
import deckfn
print(deckfn.expression("2*x")(x=4))
)",
                                   built_libraries)),
            "8.0\n");
}

TEST_F(HostPackage, PythonMayExitWhileDaemonThreadsUseIt) {
  EXPECT_EQ(printed_by(R"py(import itertools, sys, threading, time
import deckfn, numpy
wave, x = deckfn.expression("sin(x)"), numpy.ones(20000)
def fail(turn):
    try:
        deckfn.expression("(")
    except deckfn.Error:
        pass
def repeat(work, has_begun):
    for turn in itertools.count():
        work(turn)
        has_begun.set()
for work in (lambda turn: wave(x=x), lambda turn: wave(x=x, threads=2), fail,
             lambda turn: deckfn.expression(f"x^1.{turn}1", engine="jit")(x=1)):
    has_begun = threading.Event()
    threading.Thread(target=repeat, args=(work, has_begun), daemon=True).start()
    assert has_begun.wait(100)
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.2)
# It goes while Python finalises, and gives the threads time to ask for the GIL.
sys.modules["slow"] = Slow()
print("done")
)py"),
            "done\n");
}

}  // namespace
}  // namespace deckfn::testing
