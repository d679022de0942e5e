/* Evaluates the functions of a deck from C. Usage: cavity_c examples/cavity.4C.yaml */
#include <deckfn.h>
#include <stdio.h>
#include <stdlib.h>

enum { n = 3 };
static const double xyz[3 * n] = {0.1, 0.2, 0, 0.3, 0.3, 0, 0.6, 0.9, 0};

static void check(deckfn_status status) {
  if (status == DECKFN_OK) return;
  fprintf(stderr, "%s\n", deckfn_last_error());
  exit(EXIT_FAILURE);
}

static void print_velocity(const char* path) {
  const double time = 0.5;
  double uv[2 * n];

  deckfn_deck* deck;
  deckfn_kernel* velocity;
  check(deckfn_open(path, NULL, &deck));
  check(deckfn_compile(deck, "FUNCT2", "x[], y[], z[], t", "f[2]", &velocity));

  const deckfn_input in[] = {{xyz, 3}, {xyz + 1, 3}, {xyz + 2, 3}, {&time, 0}};
  const deckfn_output out[] = {{uv, 2}, {uv + 1, 2}};
  check(deckfn_eval(velocity, n, in, 4, out, 2));

  deckfn_kernel_free(velocity);
  deckfn_close(deck);

  for (int i = 0; i < n; ++i) printf("velocity %.4f %.4f\n", uv[2 * i], uv[2 * i + 1]);
}

static deckfn_deck* open_untrusted(const char* path) {
  deckfn_options* options;
  deckfn_deck* deck;
  check(deckfn_options_create(&options));
  check(deckfn_options_set_allow_code(options, 0));
  check(deckfn_open(path, options, &deck));
  deckfn_options_free(options);
  return deck;
}

static void list_functions(const deckfn_deck* deck) {
  for (size_t i = 0; i < deckfn_function_count(deck); ++i) {
    const deckfn_function_info* info;
    check(deckfn_describe(deck, deckfn_function_name(deck, i), &info));
    printf("%s: inputs %zu, components %zu\n", info->name, info->input_count, info->component_count);
  }
}

static void print_viscosity(const deckfn_deck* deck) {
  deckfn_kernel* viscosity;
  deckfn_point_function at;
  const void* context;
  check(deckfn_compile(deck, "FUNCT3", "T", "f[1], d(T)[1]", &viscosity));
  check(deckfn_kernel_point_function(viscosity, &at, &context));

  const double temperature = 300;
  double mu[2];
  const uint64_t modes = deckfn_enter();
  const int status = at(context, &temperature, mu);
  deckfn_leave(modes);

  if (status == DECKFN_OK) printf("viscosity %.4e, by T %.4e\n", mu[0], mu[1]);
  deckfn_kernel_free(viscosity);
}

static void print_point_by_point(const char* path) {
  deckfn_options* options;
  deckfn_deck* deck;
  deckfn_kernel* velocity;
  check(deckfn_options_create(&options));
  check(deckfn_options_set_engine(options, "auto"));
  check(deckfn_open(path, options, &deck));
  check(deckfn_compile(deck, "FUNCT2", "x[], y[], z[], t", "f[2]", &velocity));

  deckfn_cursor* cursor;
  check(deckfn_cursor_create(velocity, &cursor));
  for (int node = 1; node <= 2; ++node) {
    const double point[] = {0.1 * node, 0.2, 0, 0.5};
    double uv[2];
    check(deckfn_cursor_point(cursor, point, uv));
    printf("node %d: %.4f %.4f\n", node, uv[0], uv[1]);
  }
  deckfn_cursor_free(cursor);

  deckfn_kernel_free(velocity);
  deckfn_close(deck);
  deckfn_options_free(options);
}

static void print_step_by_step(const deckfn_deck* deck) {
  double uv[2 * n];
  deckfn_kernel* velocity;
  check(deckfn_compile(deck, "FUNCT2", "x[], y[], z[], t", "f[2]", &velocity));

  const deckfn_input in[] = {{xyz, 3}, {xyz + 1, 3}, {xyz + 2, 3}, {NULL, 0}};
  const deckfn_output out[] = {{uv, 2}, {uv + 1, 2}};
  deckfn_sampler* sampler;
  check(deckfn_sampler_create(velocity, n, in, 4, &sampler));
  for (int step = 1; step <= 2; ++step) {
    const double time = 0.5 * step;
    check(deckfn_sampler_eval(sampler, &time, 1, out, 2));
    printf("step %d: %.4f %.4f\n", step, uv[0], uv[1]);
  }
  deckfn_sampler_free(sampler);

  deckfn_kernel_free(velocity);
}

static void run_past_the_ramp(const deckfn_deck* deck) {
  const double x = 0.5;
  const double times[] = {5, 10, 15};
  double speeds[3];
  const deckfn_input in[] = {{&x, 0}, {times, 1}};
  const deckfn_output out[] = {{speeds, 1}};
  deckfn_kernel* lid;
  check(deckfn_compile(deck, "FUNCT1", "x, t[]", "f[1]", &lid));

  if (deckfn_eval(lid, 3, in, 2, out, 1) == DECKFN_ERROR_DOMAIN) {
    const deckfn_diagnostic* fault = deckfn_last_diagnostics()[0];
    printf("point %zu fails at line %zu\n", deckfn_last_error_index(), fault->line);
  }
  deckfn_kernel_free(lid);
}

int main(int argc, char** argv) {
  const char* path = argc > 1 ? argv[1] : "examples/cavity.4C.yaml";
  print_velocity(path);
  print_point_by_point(path);

  deckfn_deck* deck = open_untrusted(path);
  list_functions(deck);
  print_viscosity(deck);
  print_step_by_step(deck);
  run_past_the_ramp(deck);
  deckfn_close(deck);
  return EXIT_SUCCESS;
}
