#include <deckfn_fields.h>
#include <deckfn_truchas.h>
#include <gmock/gmock.h>

#include <array>
#include <climits>
#include <cmath>
#include <tuple>

#include "tests/hosts/samples.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

void expect_status(deckfn_status found, deckfn_status expected = DECKFN_ERROR_ARGUMENT) {
  EXPECT_EQ(found, expected) << deckfn_last_error();
  EXPECT_THAT(deckfn_last_error(), ::testing::HasSubstr("error: "));
}

template <std::size_t position, class Call, class Arguments>
void expect_null_refused_at(Call call, Arguments arguments) {
  if constexpr (std::is_pointer_v<std::tuple_element_t<position, Arguments>>) {
    std::get<position>(arguments) = nullptr;
    EXPECT_EQ(std::apply(call, arguments), DECKFN_ERROR_ARGUMENT) << "argument " << position + 1;
    EXPECT_THAT(deckfn_last_error(), ::testing::HasSubstr("null")) << "argument " << position + 1;
  }
}

/// The call fails with a null in place of any one pointer, and then succeeds as it is given.
/// An argument that may be null is given as `nullptr`.
template <class Call, class... Arguments>
void needs_its_pointers(const char* name, Call call, Arguments... arguments) {
  SCOPED_TRACE(name);
  [&]<std::size_t... positions>(std::index_sequence<positions...>) {
    (expect_null_refused_at<positions>(call, std::tuple(arguments...)), ...);
  }(std::index_sequence_for<Arguments...>());
  ok(call(arguments...));
}

#define NEEDS_ITS_POINTERS(call, ...) needs_its_pointers(#call, call, __VA_ARGS__)

TEST(HostArguments, Options) {
  deckfn_options* options = nullptr;
  NEEDS_ITS_POINTERS(deckfn_options_create, &options);
  NEEDS_ITS_POINTERS(deckfn_options_set_dialect, options, nullptr);
  NEEDS_ITS_POINTERS(deckfn_options_set_cpu, options, "baseline");
  NEEDS_ITS_POINTERS(deckfn_options_set_engine, options, "auto");
  expect_status(deckfn_options_set_engine(options, "llvm"));
  NEEDS_ITS_POINTERS(deckfn_options_set_fast, options, -1);
  NEEDS_ITS_POINTERS(deckfn_options_set_require_finite, options, 2);
  NEEDS_ITS_POINTERS(deckfn_options_set_allow_code, options, 0);
  NEEDS_ITS_POINTERS(deckfn_options_set_cache, options, nullptr);
  expect_status(deckfn_options_set_cpu(options, ""));
  ok(deckfn_options_set_dialect(options, "\xff"));
  deckfn_deck* deck = nullptr;
  expect_status(deckfn_open_memory("1", 1, nullptr, options, &deck));
  deckfn_options_free(options);

  expect_status(deckfn_set_last_error(DECKFN_OK, "fine"));
  expect_status(deckfn_set_last_error(DECKFN_ERROR_FILE, nullptr));
}

TEST(HostArguments, DecksAndKernels) {
  const Scratch scratch;
  const Sample& sample = samples()[1];
  deckfn_deck* deck = nullptr;
  NEEDS_ITS_POINTERS(deckfn_open, scratch.write(sample.file, sample.text).c_str(), nullptr, &deck);
  deckfn_close(deck);
  expect_status(deckfn_open("", nullptr, &deck), DECKFN_ERROR_FILE);
  EXPECT_EQ(deck, nullptr);
  expect_status(deckfn_open(scratch.path().c_str(), nullptr, &deck), DECKFN_ERROR_FILE);
  expect_status(deckfn_open_memory(nullptr, 0, nullptr, nullptr, &deck), DECKFN_ERROR_DECK);
  NEEDS_ITS_POINTERS(deckfn_open_memory, sample.text.data(), sample.text.size(), nullptr, nullptr, &deck);
  EXPECT_STREQ(deckfn_function_name(deck, SIZE_MAX), "");

  const deckfn_function_info* info = nullptr;
  NEEDS_ITS_POINTERS(deckfn_describe, deck, "FUNCT1", &info);
  expect_status(deckfn_describe(deck, "", &info), DECKFN_ERROR_REQUEST);
  EXPECT_EQ(info, nullptr);
  const deckfn_usage* usage = nullptr;
  NEEDS_ITS_POINTERS(deckfn_survey, deck, DECKFN_SURVEY_CHECK, nullptr, nullptr, &usage);
  deckfn_usage_free(usage);
  expect_status(deckfn_survey(deck, 4, nullptr, nullptr, &usage));
  double* knots = nullptr;
  std::size_t count = 0;
  NEEDS_ITS_POINTERS(deckfn_function_knots, deck, "FUNCT1", -HUGE_VAL, HUGE_VAL, &knots, &count);
  deckfn_free(knots);
  expect_status(deckfn_function_knots(deck, "FUNCT1", 0, NAN, &knots, &count));
  char* text = nullptr;
  NEEDS_ITS_POINTERS(deckfn_dump, deck, "FUNCT1", nullptr, nullptr, "ir", &text);
  deckfn_free(text);
  expect_status(deckfn_dump(deck, "FUNCT1", nullptr, nullptr, "", &text));
  EXPECT_EQ(text, nullptr);

  deckfn_kernel* kernel = nullptr;
  NEEDS_ITS_POINTERS(deckfn_compile, deck, "FUNCT1", "I, J", "f", &kernel);
  deckfn_kernel_free(kernel);
  for (const char* outputs : {"f[99999999999999999999]", "f[2000000000]", "f.99999999999999999999"})
    expect_status(deckfn_compile(deck, "FUNCT1", "I, J", outputs, &kernel));
  EXPECT_EQ(kernel, nullptr);
  deckfn_close(deck);

  NEEDS_ITS_POINTERS(deckfn_compile_expression, "2*x", "x[]", "f", nullptr, &kernel);
  deckfn_point_function function = nullptr;
  const void* context = nullptr;
  NEEDS_ITS_POINTERS(deckfn_kernel_point_function, kernel, &function, &context);
  deckfn_kernel_free(kernel);
}

TEST(HostArguments, Evaluation) {
  const Kernel kernel = Kernel::of_expression("2*x", "x[]");
  double value = 1;
  const deckfn_input in{&value, 1};
  const deckfn_output out{&value, 1};
  NEEDS_ITS_POINTERS(deckfn_eval, kernel.get(), 1, &in, 1, &out, 1);
  NEEDS_ITS_POINTERS(deckfn_eval_parallel, kernel.get(), 1, &in, 1, &out, 1, INT_MAX);
  expect_status(deckfn_eval_parallel(kernel.get(), 1, &in, 1, &out, 1, -1));

  deckfn_cursor* cursor = nullptr;
  NEEDS_ITS_POINTERS(deckfn_cursor_create, kernel.get(), &cursor);
  NEEDS_ITS_POINTERS(deckfn_cursor_point, cursor, &value, &value);
  NEEDS_ITS_POINTERS(deckfn_cursor_eval, cursor, 1, &in, 1, &out, 1);
  expect_status(deckfn_cursor_eval(cursor, 1, &in, 2, &out, 1));
  ok(deckfn_cursor_eval(cursor, 0, nullptr, 1, nullptr, 1));
  deckfn_cursor_free(cursor);
  deckfn_cursor_free(nullptr);
  EXPECT_STREQ(deckfn_kernel_engine(nullptr), "");

  const auto refused = [&](std::size_t count, deckfn_input input, std::size_t inputs, deckfn_output output,
                           std::size_t outputs) {
    expect_status(deckfn_eval(kernel.get(), count, &input, inputs, &output, outputs));
    expect_status(deckfn_eval_parallel(kernel.get(), count, &input, inputs, &output, outputs, 2));
  };
  refused(SIZE_MAX, in, 1, out, 1);
  refused(1, in, SIZE_MAX, out, 1);
  refused(1, in, 1, out, 0);
  refused(1, {nullptr, 1}, 1, out, 1);
  refused(1, in, 1, {nullptr, 1}, 1);
  refused(1, in, 1, {&value, 0}, 1);
  EXPECT_EQ(value, 16) << "only the four sound calls write";
}

TEST(HostArguments, Samplers) {
  const Kernel kernel = Kernel::of_expression("sqrt(x)*t", "x[], t");
  double value = 9;
  const double t = 2;
  const std::array<deckfn_input, 2> in = {{{&value, 0}, {}}};
  const std::array<deckfn_input, 2> no_data = {};
  const deckfn_output out{&value, 1};
  deckfn_sampler* sampler = nullptr;
  expect_status(deckfn_sampler_create(kernel.get(), 1, in.data(), 1, &sampler));
  expect_status(deckfn_sampler_create(kernel.get(), 1, no_data.data(), 2, &sampler));
  expect_status(deckfn_sampler_create(kernel.get(), SIZE_MAX, in.data(), 2, &sampler));
  expect_status(deckfn_sampler_create(kernel.get(), PTRDIFF_MAX, in.data(), 2, &sampler),
                DECKFN_ERROR_MEMORY);
  EXPECT_EQ(sampler, nullptr);
  ok(deckfn_sampler_create(kernel.get(), 0, nullptr, 2, &sampler));
  ok(deckfn_sampler_eval(sampler, &t, 1, nullptr, 1));
  EXPECT_EQ(deckfn_sampler_bytes(sampler), 0U);
  deckfn_sampler_free(sampler);

  NEEDS_ITS_POINTERS(deckfn_sampler_create, kernel.get(), 1, in.data(), 2, &sampler);
  expect_status(deckfn_sampler_eval(sampler, &t, 0, &out, 1));
  expect_status(deckfn_sampler_eval(sampler, &t, 1, &out, 2));
  expect_status(deckfn_sampler_eval_parallel(sampler, &t, 1, &out, 1, -1));
  for (const deckfn_output unfit : {deckfn_output{nullptr, 1}, {&value, 0}})
    expect_status(deckfn_sampler_eval(sampler, &t, 1, &unfit, 1));
  EXPECT_EQ(value, 9);
  NEEDS_ITS_POINTERS(deckfn_sampler_eval, sampler, &t, 1, &out, 1);
  NEEDS_ITS_POINTERS(deckfn_sampler_eval_parallel, sampler, &t, 1, &out, 1, INT_MAX);
  EXPECT_EQ(value, 6);
  deckfn_sampler_free(sampler);
  deckfn_sampler_free(nullptr);
  EXPECT_EQ(deckfn_sampler_bytes(nullptr), 0U);
}

TEST(HostArguments, Emitting) {
  const Scratch scratch;
  const Deck deck = samples()[1].open();
  deckfn_emit_options* options = nullptr;
  NEEDS_ITS_POINTERS(deckfn_emit_options_create, &options);
  NEEDS_ITS_POINTERS(deckfn_emit_options_add_function, options, "FUNCT1");
  NEEDS_ITS_POINTERS(deckfn_emit_options_add_derivative, options, "I");
  NEEDS_ITS_POINTERS(deckfn_emit_options_add_cpu, options, "baseline");
  NEEDS_ITS_POINTERS(deckfn_emit_options_add_uniform, options, "J");
  NEEDS_ITS_POINTERS(deckfn_emit_options_set_library_inputs, options, 2);
  NEEDS_ITS_POINTERS(deckfn_emit_options_set_first_derivatives, options, 0);
  NEEDS_ITS_POINTERS(deckfn_emit_options_set_progress, options, nullptr, nullptr);
  NEEDS_ITS_POINTERS(deckfn_emit_options_set_keep_going, options, 1);
  NEEDS_ITS_POINTERS(deckfn_emit_options_set_truchas, options, nullptr);
  NEEDS_ITS_POINTERS(deckfn_emit_options_set_prefix, options, nullptr);
  NEEDS_ITS_POINTERS(deckfn_emit_options_set_source, options, nullptr);
  expect_status(deckfn_emit_options_set_source(options, "cobol"));
  expect_status(deckfn_emit_options_add_derivative(options, ""));
  expect_status(deckfn_emit_options_add_cpu(options, "z80"));
  expect_status(deckfn_emit_options_add_uniform(options, ","));
  expect_status(deckfn_emit_options_set_library_inputs(options, SIZE_MAX));
  expect_status(deckfn_emit_options_set_truchas(options, "I,"));
  expect_status(deckfn_emit_options_set_prefix(options, "--shared"));
  ok(deckfn_emit_options_set_truchas(options, "I,J"));

  deckfn_image* image = nullptr;
  NEEDS_ITS_POINTERS(deckfn_emit, deck.get(), nullptr, &image);
  deckfn_image_free(image);
  ok(deckfn_emit(deck.get(), options, &image));
  deckfn_emit_options_free(options);
  NEEDS_ITS_POINTERS(deckfn_image_write, image, scratch.path("a.so").c_str());
  NEEDS_ITS_POINTERS(deckfn_image_write_header, image, scratch.path("a.h").c_str());
  expect_status(deckfn_image_write(image, ""), DECKFN_ERROR_FILE);
  expect_status(deckfn_image_write_header(image, scratch.path().c_str()), DECKFN_ERROR_FILE);
  char* text = nullptr;
  NEEDS_ITS_POINTERS(deckfn_image_truchas_groups, image, "a.so", &text);
  deckfn_free(text);
  deckfn_image_free(image);
}

TEST(HostArguments, FormulasAndPreparing) {
  const Options options = make_options();
  NEEDS_ITS_POINTERS(deckfn_options_set_constant, options.get(), "k", 1.0);
  const Scratch scratch;
  const std::string deck = scratch.write("a.inp", "&MESH /\n");
  const std::string output = scratch.path("b.inp");
  char* report = nullptr;
  const std::array<const char*, 1> no_path = {nullptr};
  expect_status(deckfn_truchas_prepare(nullptr, output.c_str(), nullptr, 0, nullptr, 0, nullptr, &report));
  expect_status(deckfn_truchas_prepare(deck.c_str(), nullptr, nullptr, 0, nullptr, 0, nullptr, &report));
  expect_status(
      deckfn_truchas_prepare(deck.c_str(), output.c_str(), nullptr, 1, nullptr, 0, nullptr, &report));
  expect_status(
      deckfn_truchas_prepare(deck.c_str(), output.c_str(), no_path.data(), 1, nullptr, 0, nullptr, &report));
  expect_status(
      deckfn_truchas_prepare(deck.c_str(), output.c_str(), nullptr, 0, nullptr, 1, nullptr, &report));
  expect_status(
      deckfn_truchas_prepare(deck.c_str(), output.c_str(), nullptr, 0, nullptr, 0, nullptr, nullptr));
  ok(deckfn_truchas_prepare(deck.c_str(), output.c_str(), nullptr, 0, nullptr, 0, nullptr, &report));
  deckfn_free(report);
}

TEST(HostArguments, FieldSetup) {
  deckfn_fields_setup* setup = nullptr;
  const std::array<const char*, 2> words = {"a", nullptr};
  NEEDS_ITS_POINTERS(deckfn_fields_setup_create, &setup);
  NEEDS_ITS_POINTERS(deckfn_fields_setup_set_dimension, setup, 1);
  NEEDS_ITS_POINTERS(deckfn_fields_setup_set_mesh, setup, "regular");
  NEEDS_ITS_POINTERS(deckfn_fields_setup_set_basis, setup, "linear");
  NEEDS_ITS_POINTERS(deckfn_fields_setup_set_components, setup, 1, 3);
  NEEDS_ITS_POINTERS(deckfn_fields_setup_set_engine, setup, "auto");
  NEEDS_ITS_POINTERS(deckfn_fields_setup_set_rank, setup, 0, 1);
  NEEDS_ITS_POINTERS(deckfn_fields_setup_set_arguments, setup, words.data(), 1);
  NEEDS_ITS_POINTERS(deckfn_fields_setup_set_program_name, setup, "muscle");
  NEEDS_ITS_POINTERS(deckfn_fields_setup_set_output, setup, 0);
  expect_status(deckfn_fields_setup_set_dimension(setup, -1));
  expect_status(deckfn_fields_setup_set_mesh(setup, ""));
  expect_status(deckfn_fields_setup_set_basis(setup, ""));
  expect_status(deckfn_fields_setup_set_components(setup, 0, 1));
  expect_status(deckfn_fields_setup_set_components(setup, 1, SIZE_MAX));
  expect_status(deckfn_fields_setup_set_engine(setup, ""));
  expect_status(deckfn_fields_setup_set_rank(setup, 1, 1));
  expect_status(deckfn_fields_setup_set_rank(setup, -1, 0));
  expect_status(deckfn_fields_setup_set_arguments(setup, words.data(), 2));
  deckfn_fields_setup_free(setup);
}

#ifdef DECKFN_HAS_PYTHON
TEST(HostArguments, Fields) {
  const Scratch scratch;
  deckfn_fields* fields = nullptr;
  NEEDS_ITS_POINTERS(deckfn_fields_open, scratch.write("a.py", settings_script).c_str(), nullptr, nullptr,
                     &fields);
  const deckfn_block_info* block = nullptr;
  const deckfn_field_info* field = nullptr;
  std::array<double, 9> room{};
  std::size_t slot = 0;
  const std::array<std::int64_t, 3> dofs = {2, 0, INT64_MIN};
  const Deck deck = Deck::of_text("--FUNCT1\nSYMBOLIC_FUNCTION_OF_SPACE_TIME x", "a.dat");
  NEEDS_ITS_POINTERS(deckfn_fields_describe_block, fields, 0, &block);
  NEEDS_ITS_POINTERS(deckfn_fields_describe_field, fields, 0, &field);
  NEEDS_ITS_POINTERS(deckfn_fields_positions, fields, 0, room.data(), 9);
  NEEDS_ITS_POINTERS(deckfn_fields_set_function, fields, 1, deck.get(), "FUNCT1", nullptr);
  NEEDS_ITS_POINTERS(deckfn_fields_step, fields, nullptr);
  NEEDS_ITS_POINTERS(deckfn_fields_advance, fields, 0, 0.0, 0.1);
  NEEDS_ITS_POINTERS(deckfn_fields_find_slot, fields, "a", &slot);
  NEEDS_ITS_POINTERS(deckfn_fields_read_slot, fields, 0, room.data(), 3);
  NEEDS_ITS_POINTERS(deckfn_fields_write_slot, fields, 0, room.data(), 3);

  for (const deckfn_status status :
       {deckfn_fields_describe_block(fields, 1, &block),
        deckfn_fields_describe_field(fields, SIZE_MAX, &field),
        deckfn_fields_positions(fields, 1, room.data(), 9), deckfn_fields_set_dofs(fields, 1, dofs.data(), 2),
        deckfn_fields_set_function(fields, 2, deck.get(), "FUNCT1", nullptr),
        deckfn_fields_advance(fields, 1, 0, 1), deckfn_fields_find_slot(fields, "none", &slot),
        deckfn_fields_read_slot(fields, 2, room.data(), 3),
        deckfn_fields_write_slot(fields, 2, room.data(), 3)})
    EXPECT_EQ(status, DECKFN_ERROR_REQUEST);
  expect_status(deckfn_fields_positions(fields, 0, room.data(), 8));
  expect_status(deckfn_fields_read_slot(fields, 0, room.data(), 2));
  expect_status(deckfn_fields_write_slot(fields, 0, room.data(), SIZE_MAX));
  expect_status(deckfn_fields_set_function(fields, 1, deck.get(), "FUNCT1", "x[]"));
  expect_status(deckfn_fields_advance(fields, 0, 0, NAN));
  expect_status(deckfn_fields_advance(fields, 0, 0, INFINITY));
  expect_status(deckfn_fields_set_dofs(fields, 0, dofs.data(), 3));
  NEEDS_ITS_POINTERS(deckfn_fields_set_dofs, fields, 0, dofs.data(), 2);
  deckfn_fields_close(fields);
}
#endif

TEST(HostArguments, CallsWithoutAStatusTakeANullHandle) {
  deckfn_options_free(nullptr);
  deckfn_close(nullptr);
  deckfn_kernel_free(nullptr);
  deckfn_emit_options_free(nullptr);
  deckfn_image_free(nullptr);
  deckfn_usage_free(nullptr);
  deckfn_free(nullptr);
  deckfn_fields_setup_free(nullptr);
  deckfn_fields_close(nullptr);
  for (const char* text :
       {deckfn_deck_dialect(nullptr), deckfn_function_name(nullptr, 0), deckfn_kernel_cpu(nullptr)})
    EXPECT_STREQ(text, "");
  for (const std::size_t count : {deckfn_function_count(nullptr), deckfn_kernel_input_count(nullptr),
                                  deckfn_kernel_output_count(nullptr), deckfn_image_size(nullptr),
                                  deckfn_fields_block_count(nullptr), deckfn_fields_field_count(nullptr)})
    EXPECT_EQ(count, 0U);
  for (const deckfn_diagnostics list : {deckfn_deck_diagnostics(nullptr), deckfn_kernel_warnings(nullptr),
                                        deckfn_image_warnings(nullptr), deckfn_fields_warnings(nullptr)})
    EXPECT_EQ(list[0], nullptr);
  EXPECT_EQ(deckfn_kernel_is_thread_safe(nullptr), 0);
  EXPECT_STREQ(static_cast<const char*>(deckfn_image_data(nullptr)), "");
  EXPECT_NE(deckfn_fields_finished(nullptr), 0) << "or a host's loop would never end";
}

TEST(HostArguments, ThisFileTriesEveryCallThatTakesAPointer) {
  const std::string tests = read_file(source_path("tests/hosts/arguments_test.cpp"));
  const CommandResult calls =
      Scratch().run("grep -hoP '^DECKFN_API .*? \\Kdeckfn_\\w+(?=\\((?!void\\)|uint64_t))' '" +
                    source_path("runtime/include") + "'/*.h");
  ASSERT_THAT(calls.out, ::testing::HasSubstr("deckfn_eval\n"));
  for (std::size_t at = 0, end = 0; (end = calls.out.find('\n', at)) != std::string::npos; at = end + 1) {
    const std::string name = calls.out.substr(at, end - at);
    EXPECT_TRUE(tests.find(name + "(") != std::string::npos || tests.find(name + ",") != std::string::npos)
        << name;
  }
}

}  // namespace
}  // namespace deckfn::testing
