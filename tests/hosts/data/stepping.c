/*
 * Stops at every instruction of many ways to call the functions of a deck and of its emitted file, as a
 * profiler may. From each, the unwinder must reach main. It prints how many there were.
 */
#include <fenv.h>
#include <signal.h>
#include <unwind.h>

#include "emitted.h"
#include "host.h"

static long steps, lost;
static void* return_to_main;

static _Unwind_Reason_Code look_for_main(struct _Unwind_Context* frame, void* found) {
  *(int*)found |= _Unwind_GetIP(frame) == (uintptr_t)return_to_main;
  return _URC_NO_REASON;
}

static void on_step(int signal) {
  int found = 0;
  _Unwind_Backtrace(look_for_main, &found);
  steps += signal == SIGTRAP;
  lost += !found;
}

/* Turns the processor's trap flag on or off. */
void toggle_stepping(void);
__asm__(
    ".text; toggle_stepping: .cfi_startproc; pushfq; .cfi_adjust_cfa_offset 8; xorq $0x100, (%rsp);"
    "popfq; .cfi_adjust_cfa_offset -8; ret; .cfi_endproc");

enum { count = 70 };
static double x[count], out[count];
static const deckfn_input inputs[] = {{x, 1}, {x, 0}, {x, 0}, {x, 0}};
static const deckfn_output output = {out, 1};

static void call_kernel(const deckfn_kernel* kernel, deckfn_cursor* cursor, size_t points) {
  REQUIRE(deckfn_eval(kernel, 1, inputs, 1, &output, 1) == DECKFN_OK);
  REQUIRE(deckfn_eval(kernel, points, inputs, 1, &output, 1) == DECKFN_OK);
  REQUIRE(deckfn_cursor_point(cursor, x, out) == DECKFN_OK);
  REQUIRE(deckfn_cursor_point(cursor, x + 3, out) == DECKFN_OK);
}

static __attribute__((noinline)) void step_through(const char* path, const deckfn_options* options) {
  return_to_main = __builtin_return_address(0);
  deckfn_deck* deck;
  REQUIRE(deckfn_open(path, options, &deck) == DECKFN_OK);
  for (size_t i = 0; i < deckfn_function_count(deck); ++i) {
    deckfn_kernel* kernel;
    deckfn_cursor* cursor;
    REQUIRE(deckfn_compile(deck, deckfn_function_name(deck, i), "x[]", "f", &kernel) == DECKFN_OK);
    REQUIRE(deckfn_cursor_create(kernel, &cursor) == DECKFN_OK);
    /* Whatever is compiled late must not be stepped through. */
    call_kernel(kernel, cursor, count);
    toggle_stepping();
    call_kernel(kernel, cursor, i == 0 ? count : 2);
    toggle_stepping();
  }
  fesetround(FE_UPWARD);
  toggle_stepping();
  for (int i = 0; i < 4; ++i) REQUIRE(e_FUNCT1(x + i, out) == 0);
  REQUIRE(e_FUNCT1_batch(9, (const void*)inputs, (const void*)&output, NULL) == 0);
  toggle_stepping();
}

int main(int argc, char** argv) {
  for (int i = 0; i < count; ++i) x[i] = i == 3 ? 1e30 : 0.01 * i;
  deckfn_options* options;
  REQUIRE(deckfn_options_create(&options) == DECKFN_OK &&
          deckfn_options_set_engine(options, "jit") == DECKFN_OK);
  signal(SIGTRAP, on_step);
  for (int i = 1; i < argc; ++i) step_through(argv[i], options);
  printf("%ld\n", steps);
  REQUIRE(lost == 0);
  return 0;
}
