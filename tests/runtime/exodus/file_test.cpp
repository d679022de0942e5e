#include <gmock/gmock.h>
#include <netcdf.h>
#include <pthread.h>
#include <sys/stat.h>

#include <cfenv>
#include <cmath>

#include "tests/runtime/exodus/model.h"
#include "tests/support/sanitizer.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

using ::testing::HasSubstr;

/// The blocks `Left` (id 7), an empty one, and an unnamed one (id 0) to the right.
Model assembly() {
  Model model;
  model.add_block("Left", 7, "hex8", 2, unwarped);
  model.blocks.push_back({"spare", 1, "", 0, {}});
  model.add_block("", 0, "hex8", 2, [](const Place& p) { return Place{p[0] + 1, p[1], p[2]}; });
  model.nodal = {{"u", [](const Place& p) { return p[0]; }}, {"Heat", [](const Place& p) { return p[1]; }}};
  model.elemental = {{"heat", [](const Place& p) { return 10 * p[0]; }},
                     {"u", [](const Place&) { return -1; }}};
  return model;
}

class ExodusFile : public ::testing::Test {
 protected:
  [[nodiscard]] double value(const std::string& block, const std::string& variable, double x,
                             const std::string& step = "1") const {
    return field_kernel(field_text(path, block, variable, step)).at({x, 0.25, 0.25})[0];
  }

  /// The error of compiling it.
  [[nodiscard]] std::string refusal(const std::string& block = "left", const std::string& variable = "u",
                                    const std::string& step = "1") const {
    return error_of([&] { std::ignore = value(block, variable, 0.5, step); });
  }

  Scratch scratch;
  std::string path = assembly().write(scratch.path("a.exo"));
};

TEST_F(ExodusFile, ReadsEveryFormatAndLayout) {
  for (const int format : {0, NC_64BIT_OFFSET, NC_64BIT_DATA, NC_NETCDF4, NC_NETCDF4 | NC_CLASSIC_MODEL}) {
    for (const bool older : {false, true}) {
      Model model = assembly();
      model.format = format;
      model.older_layout = model.single_precision = older;
      model.write(path);
      EXPECT_EQ(value("0", "Heat", 1.75, "2"), 0.5) << format;
      EXPECT_EQ(value("0", "heat", 1.75, "2"), 30) << format;
    }
  }
}

TEST_F(ExodusFile, FindsBlocksAndVariablesByTheirLooserNames) {
  for (const char* block : {"Left", "LEFT", "7", "block_7"})
    EXPECT_EQ(value(block, "u", 0.75), 0.75) << block;
  EXPECT_TRUE(std::isnan(value("Left", "u", 1.25)));
  EXPECT_EQ(value("block_0", "u", 1.25), 1.25);
  EXPECT_EQ(value("block_0", "HEAT", 1.25), 0.25);

  Model model = assembly();
  model.blocks[2].name = "LEFT";
  model.write(path);
  EXPECT_EQ(value("LEFT", "u", 1.25), 1.25);
  EXPECT_THAT(refusal("left"), HasSubstr("the block 'left' could be 'Left' or 'LEFT'"));
}

TEST_F(ExodusFile, NamesWhatIsMissing) {
  EXPECT_THAT(refusal("Lift"),
              HasSubstr("a.exo': there is no block 'Lift'; it has 'Left', 'spare', 'block_0'; "
                        "did you mean 'Left'?"));
  EXPECT_THAT(refusal(""), HasSubstr("there is no block ''"));
  EXPECT_THAT(refusal("spare"), HasSubstr("the block 'spare' has no elements"));
  EXPECT_THAT(refusal("Left", "cold"), HasSubstr("there is no variable 'cold'"));
  EXPECT_THAT(refusal("Left", "heat"), HasSubstr("'heat' has no values on the block 'Left'"));
  EXPECT_THAT(refusal("Left", "u", "3"), HasSubstr("there is no time_step 3: it has 2 steps"));
  for (const char* step : {"0", "-1", "1.5", "nan", "1e300"})
    EXPECT_THAT(refusal("Left", "u", step), HasSubstr("steps are whole numbers, counted from 1"));
}

TEST_F(ExodusFile, ChecksNamesWithoutCompiling) {
  const auto status = [&](const char* variable) {
    return Deck::of_text(field_text(path, "Left", variable), "a.ir").describe("field").status;
  };
  EXPECT_EQ(status("u"), DECKFN_OK);
  EXPECT_EQ(status("v"), DECKFN_ERROR_DECK);
  path += ".absent";
  EXPECT_EQ(status("u"), DECKFN_ERROR_FILE);
}

TEST_F(ExodusFile, RefusesOtherElementsOnlyInTheChosenBlock) {
  for (const char* type : {"SHELL8", "TETRA8", "TRISHELL"}) {
    Model model = assembly();
    model.blocks[0].type = type;
    if (model.blocks[0].type == "TRISHELL") model.blocks[0].element_nodes = 3;
    model.write(path);
    EXPECT_THAT(refusal(), HasSubstr(std::string("has the elem_type '") + type));
    EXPECT_EQ(value("0", "u", 1.5), 1.5);
  }
}

TEST_F(ExodusFile, RefusesDamagedArrays) {
  for (const long long node : {0, -4, 129}) {
    Model model = assembly();
    model.blocks[0].connectivity[9] = node;
    model.write(path);
    EXPECT_THAT(refusal(), HasSubstr("element 2 of connect1 names node " + std::to_string(node)));
  }
  Model model = assembly();
  model.nodes[70][1] = std::nan("");
  model.write(path);
  EXPECT_THAT(refusal("0"), HasSubstr("node 71 has y = nan"));

  model = assembly();
  model.nodal[0].formula = [](const Place& p) { return p[0] > 1 ? NC_FILL_DOUBLE : 3; };
  model.write(path);
  EXPECT_EQ(value("Left", "u", 0.5), 3);
  EXPECT_THAT(refusal("0"), HasSubstr("'u' was not written for the whole block at time_step 1"));
}

TEST_F(ExodusFile, RefusesAFileThatIsCutAnywhere) {
  for (const int format : {0, NC_64BIT_OFFSET, NC_64BIT_DATA, NC_NETCDF4}) {
    Model model = assembly();
    model.format = format;
    const std::string whole = read_file(model.write(path));
    for (std::size_t lost = 1; lost + 8 < whole.size(); lost += 1 + (whole.size() / 23)) {
      scratch.write("a.exo", whole.substr(0, whole.size() - lost));
      ASSERT_THAT(refusal("left", "u", "2"), HasSubstr("truncated")) << format << " less " << lost;
    }
  }
}

TEST_F(ExodusFile, OpensTheWholeStepsOfAFileThatIsBeingWritten) {
  for (const int format : {0, NC_64BIT_OFFSET, NC_64BIT_DATA}) {
    Model model = assembly();
    model.format = format;
    const std::string whole = read_file(model.write(path));
    scratch.write("a.exo", whole.substr(0, whole.size() - 1500));
    EXPECT_EQ(value("0", "heat", 1.75), 15);
    EXPECT_THAT(refusal("left", "u", "2"),
                HasSubstr("time_step 2 is not all there, and it has 1 whole step"));
  }
}

TEST_F(ExodusFile, RefusesAStepThatWasNotWritten) {
  const auto with_late_variable = [&](int format, nc_type type,
                                      const std::function<void(int, int)>& prepare) {
    Model model = assembly();
    model.format = format;
    int file = 0;
    int id = 0;
    std::array<int, 2> dimensions{};
    nc_open(model.write(path).c_str(), NC_WRITE, &file);
    nc_redef(file);
    nc_inq_varid(file, "vals_nod_var1", &id);
    nc_inq_vardimid(file, id, dimensions.data());
    nc_rename_var(file, id, "earlier");
    nc_def_var(file, "vals_nod_var1", type, 2, dimensions.data(), &id);
    prepare(file, id);
    nc_enddef(file);
    const std::array<std::size_t, 2> start = {1, 0};
    const std::array<std::size_t, 2> counts = {1, model.nodes.size()};
    nc_put_vara_double(file, id, start.data(), counts.data(), Numbers(counts[1], 5).data());
    ASSERT_EQ(nc_close(file), NC_NOERR);
    EXPECT_EQ(value("left", "u", 0.5, "2"), 5);
    EXPECT_THAT(refusal(), HasSubstr("not written for the whole block at time_step 1"))
        << format << " " << type;
  };
  for (const nc_type type : {NC_DOUBLE, NC_FLOAT}) {
    with_late_variable(NC_NETCDF4, type,
                       [](int file, int id) { nc_def_var_fill(file, id, NC_NOFILL, nullptr); });
    for (const double fill : {-999.9, std::nan("")}) {
      with_late_variable(
          0, type, [&](int file, int id) { nc_put_att_double(file, id, "_FillValue", type, 1, &fill); });
    }
  }
}

TEST_F(ExodusFile, OutlivesAReaderThatCrashesOrIsMissing) {
  Model model = assembly();
  model.format = NC_NETCDF4;
  model.write(path);
  scratch.write("a.ir", field_text(path, "Left"));
  const auto check_with = [&](const std::string& reader) {
    scratch.write("modules/netcdf-reader", "#!/bin/sh\n" + reader);
    const CommandResult result =
        scratch.run("cp '" DECKFN_BINARY_DIR
                    "/lib/deckfn/exodus.so' modules && chmod +x modules/netcdf-reader && "
                    "DECKFN_MODULE_PATH=modules deckfn check a.ir");
    EXPECT_EQ(result.exit_code, 1);
    return result.err;
  };
  EXPECT_THAT(check_with(R"(printf '\2\0\0\0\0'; kill -KILL $$)"),
              HasSubstr("a.exo': it is damaged: HDF5 crashed"));
  EXPECT_THAT(check_with(R"(printf '\2\0\0\0\1\377\377\377\377\377\377\377\377')"),
              HasSubstr("it is damaged"));
  EXPECT_THAT(check_with(R"(printf '\3\0\0\0')"), HasSubstr("from another release"));
  EXPECT_THAT(check_with("exit 127"), HasSubstr("netcdf-reader', which does not start"));
}

TEST_F(ExodusFile, RefusesAHeaderThatClaimsTooMuch) {
  const std::string whole = read_file(path);
  // The number of steps, the number of dimensions, and the length of the first name.
  for (const std::size_t offset : {4, 12, 16}) {
    scratch.write("a.exo", std::string(whole).replace(offset, 1, "\x7F"));
    EXPECT_THAT(refusal(), HasSubstr("truncated")) << offset;
  }
}

TEST_F(ExodusFile, RefusesWhatIsNoExodusFile) {
  int file = 0;
  int dimension = 0;
  int variable = 0;
  ASSERT_EQ(nc_create(path.c_str(), NC_NETCDF4, &file), NC_NOERR);
  nc_close(file);
  EXPECT_THAT(refusal(), HasSubstr("not an Exodus file"));

  ASSERT_EQ(nc_create(path.c_str(), NC_NETCDF4, &file), NC_NOERR);
  nc_def_dim(file, "num_dim", 3, &dimension);
  nc_def_var(file, "eb_names", NC_CHAR, 1, &dimension, &variable);
  nc_close(file);
  EXPECT_THAT(refusal(), HasSubstr("eb_names is not a list of names"));

  ASSERT_EQ(nc_create(path.c_str(), 0, &file), NC_NOERR);
  nc_def_dim(file, "num_dim", 3, &dimension);
  nc_def_dim(file, "num_el_blk", 100'001, &dimension);
  nc_close(file);
  EXPECT_THAT(refusal(), HasSubstr("100001 blocks are past the limit of 100000"));

  for (const char* text : {"", "CDF", "not a mesh"}) {
    scratch.write("a.exo", text);
    EXPECT_THAT(refusal(), HasSubstr("not a netCDF file"));
  }
  path = scratch.path("pipe");
  ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
  EXPECT_THAT(refusal(), HasSubstr("not a plain file"));
}

TEST_F(ExodusFile, TakesAnyNameAsThatOfALocalFile) {
  Model model = assembly();
  model.format = NC_NETCDF4;
  scratch.write("run:/a\\b#mode=bytes", read_file(model.write(path)));
  path = scratch.path("run://a\\5cb#mode=bytes");
  EXPECT_EQ(value("Left", "u", 0.5), 0.5);
}

TEST_F(ExodusFile, RefusesAMalformedExternal) {
  const std::string text = field_text(path, "Left");
  const auto changed = [&](const std::string& from, const std::string& to) {
    return error_of(
        [&] { std::ignore = field_kernel(std::string(text).replace(text.find(from), from.size(), to)); });
  };
  EXPECT_THAT(changed("results 2", "results 3"), HasSubstr("not a valid Exodus field"));
  EXPECT_THAT(changed("order 0", "order 1"), HasSubstr("not a valid Exodus field"));
  EXPECT_THAT(changed("order 0 of 2", "order 3 of 3"), HasSubstr("not a valid Exodus field"));
  EXPECT_THAT(changed("\"u\"", ""), HasSubstr("not a valid Exodus field"));
  EXPECT_THAT(changed("[ 1 ]", "[ ]"), HasSubstr("not a valid Exodus field"));
  EXPECT_THAT(changed("a.exo", "a.exo\\00"), HasSubstr("zero byte"));
}

TEST_F(ExodusFile, ANewKernelSeesAReplacedFileAndAnOldOneDoesNot) {
  const Kernel old = field_kernel(field_text(path, "Left"));
  Model model = assembly();
  model.nodal[0].formula = [](const Place&) { return 42; };
  model.nodal.pop_back();
  model.write(path);
  EXPECT_EQ(value("Left", "u", 0.5), 42);
  EXPECT_EQ(old.at({0.5, 0.5, 0.5})[0], 0.5);
}

TEST_F(ExodusFile, ReadsQuietlyOnManySmallThreadsThatTrap) {
  Model model = assembly();
  model.format = NC_NETCDF4;
  model.write(path);
  std::function<void()> work = [&] {
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    EXPECT_EQ(value("Left", "u", 0.5), 0.5);
    EXPECT_EQ(field_kernel(field_text(path, "Left")).at({1e300, 0, 0})[1], 0);
  };
  const auto start = [](void* function) -> void* {
    (*static_cast<std::function<void()>*>(function))();
    return nullptr;
  };
  pthread_attr_t small;
  pthread_attr_init(&small);
  pthread_attr_setstacksize(&small, small_stack_bytes);
  std::array<pthread_t, 4> threads{};
  ::testing::internal::CaptureStderr();
  for (pthread_t& thread : threads) ASSERT_EQ(pthread_create(&thread, &small, start, &work), 0);
  for (const pthread_t thread : threads) pthread_join(thread, nullptr);
  EXPECT_EQ(::testing::internal::GetCapturedStderr(), "");
  pthread_attr_destroy(&small);
}

TEST(ExodusExample, WarmsThePipesWall) {
  const Kernel kernel =
      Deck::open(source_path("examples/coreform/exodus/pipe.iga")).compile("warming_wall", "x[], y[], z, t");
  EXPECT_NEAR(kernel.at({1, 0, 0, 5})[0], 405, 1e-9);
  EXPECT_THAT(error_of([&] { kernel.at({0.5, 0.25, 0, 5}); }), HasSubstr("'wall'"));
}

}  // namespace
}  // namespace deckfn::testing
