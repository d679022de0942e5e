/**
 * deckfn compiles the functions of a simulation input deck to vectorised native kernels.
 *
 * This header is C99. No call aborts, exits, prints, raises SIGFPE or changes the caller's floating-point
 * modes, and none is a cancellation point. Any number of threads may share a deck or a kernel. Text is UTF-8.
 */
#ifndef DECKFN_H
#define DECKFN_H

/* NOLINTBEGIN(modernize-*,performance-enum-size,readability-identifier-naming): this is C */
#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define DECKFN_API __attribute__((visibility("default")))
#else
#define DECKFN_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Errors ---- */

typedef enum deckfn_status {
  DECKFN_OK = 0,
  DECKFN_ERROR_DECK = 1,        /**< The deck, or a file that it names, has a fault or is past a limit. */
  DECKFN_ERROR_ARGUMENT = 2,    /**< A null pointer, a wrong length, or a malformed list or option. */
  DECKFN_ERROR_REQUEST = 3,     /**< The deck has no such function, input or component. */
  DECKFN_ERROR_DOMAIN = 4,      /**< A point lies outside the function's domain. */
  DECKFN_ERROR_NOT_FINITE = 5,  /**< A result is infinite or NaN, and the options forbid that. */
  DECKFN_ERROR_FILE = 6,        /**< A file cannot be read or written. */
  DECKFN_ERROR_UNSUPPORTED = 7, /**< This build, CPU or function cannot do that. */
  DECKFN_ERROR_FORBIDDEN = 8,   /**< The deck would run code, and the options forbid that. */
  DECKFN_ERROR_MEMORY = 9,
  DECKFN_ERROR_INTERNAL = 10 /**< A bug in deckfn. */
} deckfn_status;

typedef enum deckfn_severity {
  DECKFN_SEVERITY_ERROR = 0,
  DECKFN_SEVERITY_WARNING = 1,
  DECKFN_SEVERITY_NOTE = 2
} deckfn_severity;

/** Only the library makes these, and later releases may add members at the end. */
typedef struct deckfn_diagnostic {
  deckfn_severity severity;
  const char* message;
  const char* file; /**< Empty if it concerns no file. */
  size_t line;      /**< From 1; 0 if it concerns no line. */
  size_t column;    /**< In characters, from 1. */
  const char* text; /**< All of that for a person to read, with the source line and a caret. */
} deckfn_diagnostic;

/** Lists of diagnostics end with a null pointer, and are never null themselves. */
typedef const deckfn_diagnostic* const* deckfn_diagnostics;

/** The calling thread's last failure, or "". It lasts until that thread's next failure. */
DECKFN_API const char* deckfn_last_error(void);
/** The same failure, in parts. */
DECKFN_API deckfn_diagnostics deckfn_last_diagnostics(void);
/** The lowest failing point of that failure, from 0; SIZE_MAX if it concerns no point. */
DECKFN_API size_t deckfn_last_error_index(void);
/**
 * Makes `message` the calling thread's last failure, and returns `status`, which must not be DECKFN_OK.
 * It is for layers over this header, such as deckfn_mpi.h.
 */
DECKFN_API deckfn_status deckfn_set_last_error(deckfn_status status, const char* message);

/** Such as "0.1.0". */
DECKFN_API const char* deckfn_version(void);

/* ---- Options ---- */

/** Opening a deck copies its options, and they hold for every kernel of that deck. */
typedef struct deckfn_options deckfn_options;

DECKFN_API deckfn_status deckfn_options_create(deckfn_options** options);
DECKFN_API void deckfn_options_free(deckfn_options* options);

/** Such as "4c". By default, or given NULL, the content tells the dialect, and failing that the extension. */
DECKFN_API deckfn_status deckfn_options_set_dialect(deckfn_options* options, const char* dialect);
/** Defines a name for the dialect "formula". It hides one that is built in, such as pi. */
DECKFN_API deckfn_status deckfn_options_set_constant(deckfn_options* options, const char* name, double value);
/** "native" (the default), "avx512", "avx2", "sse2", "neon", or "baseline": this machine's plainest. */
DECKFN_API deckfn_status deckfn_options_set_cpu(deckfn_options* options, const char* cpu);
/**
 * How a deck's kernels run. All three give the same bits and errors. An emitted file runs its own code.
 *   "jit"   (the default) compiles with LLVM in deckfn_compile, which takes some tens of milliseconds.
 *   "tape"  never does. It is ready in microseconds, and a few times slower for each point.
 *   "auto"  starts on the tape, and compiles within a later call, once that pays.
 */
DECKFN_API deckfn_status deckfn_options_set_engine(deckfn_options* options, const char* engine);
/** Lets + - * / be fused, reordered and turned into reciprocals. Off by default. */
DECKFN_API deckfn_status deckfn_options_set_fast(deckfn_options* options, int on);
/** Makes an infinite or NaN result an error that names the point. Off by default. */
DECKFN_API deckfn_status deckfn_options_set_require_finite(deckfn_options* options, int on);
/** Whether a deck may be or load code: a library, a Python script, an emitted file. On by default. */
DECKFN_API deckfn_status deckfn_options_set_allow_code(deckfn_options* options, int on);
/**
 * A folder that keeps compiled kernels from run to run; "" for none. By default, or given NULL, it is the one
 * that the environment variable DECKFN_CACHE names, if any. A fault in the cache never fails a call.
 */
DECKFN_API deckfn_status deckfn_options_set_cache(deckfn_options* options, const char* folder);

/* ---- Decks ---- */

typedef struct deckfn_deck deckfn_deck;

/**
 * Opens a deck of any dialect. A fault in one function does not fail this, only the calls that need it.
 *
 * @param[in]  options May be NULL.
 * @param[out] deck    NULL after a failure.
 */
DECKFN_API deckfn_status deckfn_open(const char* path, const deckfn_options* options, deckfn_deck** deck);

/**
 * Opens the `size` bytes at `data` as if they were the file `name`, which serves messages, relative paths
 * and the choice of dialect, and may be NULL. No pointer is kept.
 */
DECKFN_API deckfn_status deckfn_open_memory(const void* data, size_t size, const char* name,
                                            const deckfn_options* options, deckfn_deck** deck);

/** Takes NULL. The deck's kernels stay usable; what its queries returned does not. */
DECKFN_API void deckfn_close(deckfn_deck* deck);

/** The queries that return no status give 0, "" or an empty list for a null handle or an index past the end.
 */
DECKFN_API const char* deckfn_deck_dialect(const deckfn_deck* deck);
/** Faults and warnings that belong to no function. */
DECKFN_API deckfn_diagnostics deckfn_deck_diagnostics(const deckfn_deck* deck);
DECKFN_API size_t deckfn_function_count(const deckfn_deck* deck);
DECKFN_API const char* deckfn_function_name(const deckfn_deck* deck, size_t index);

/** Only the library makes these, and later releases may add members at the end. */
typedef struct deckfn_function_info {
  const char* name;
  const char* kind; /**< In the deck's own words. */
  const char* file;
  size_t line;
  /** What compiling it would report. Unless this is DECKFN_OK, the kind, inputs and components are empty. */
  deckfn_status status;
  deckfn_diagnostics diagnostics;
  size_t input_count;
  const char* const* inputs;
  const int* input_used; /**< For each input, whether the function depends on it. */
  int takes_any_inputs;  /**< It takes v1 ... vn, for whatever n the input list has. */
  size_t component_count;
  const char* const* component_names; /**< One for each component; "" where the dialect has none. */
  int repeats_component;              /**< Its one component answers for any number. */
  int runs_code;                      /**< Compiling it loads code that the deck names. */
  const char* table_input;            /**< The input that its tables run over, or "". */
  double table_from, table_to;
} deckfn_function_info;

/** Reads a function without compiling it or running any of the deck's code. Fails if there is none. */
DECKFN_API deckfn_status deckfn_describe(const deckfn_deck* deck, const char* function,
                                         const deckfn_function_info** info);

/* ---- Kernels ---- */

typedef struct deckfn_kernel deckfn_kernel;

/**
 * Compiles a function.
 *
 * @param[in] inputs  Such as "x[], y[], z[], t": the order of deckfn_eval's inputs. `name[]` varies by point,
 *                    and a bare name has one value for the call. `v1=T[]` gives the input v1 your own name.
 *                    A name that the function lacks is ignored; leaving out one that it depends on is an
 * error.
 * @param[in] outputs Such as "f[3], d(t)[3]": `f` and derivatives such as `d(t,t)` or `d(x,y)`. Each takes an
 *                    output for each component. `[3]` requires that many components, and `f.0` picks one.
 * @param[out] kernel NULL after a failure.
 */
DECKFN_API deckfn_status deckfn_compile(const deckfn_deck* deck, const char* function, const char* inputs,
                                        const char* outputs, deckfn_kernel** kernel);

/** The same for an expression in 4C's syntax, such as "a*sin(x); cos(t)". A ';' separates components. */
DECKFN_API deckfn_status deckfn_compile_expression(const char* expression, const char* inputs,
                                                   const char* outputs, const deckfn_options* options,
                                                   deckfn_kernel** kernel);

/** Takes NULL. */
DECKFN_API void deckfn_kernel_free(deckfn_kernel* kernel);

/** The lengths that deckfn_eval needs. */
DECKFN_API size_t deckfn_kernel_input_count(const deckfn_kernel* kernel);
DECKFN_API size_t deckfn_kernel_output_count(const deckfn_kernel* kernel);
/** 0 if it calls a user's library, and so is only as safe as that library. */
DECKFN_API int deckfn_kernel_is_thread_safe(const deckfn_kernel* kernel);
/** The instruction set of its code, as deckfn_options_set_cpu names it. */
DECKFN_API const char* deckfn_kernel_cpu(const deckfn_kernel* kernel);
/** What its next deckfn_eval would start on: "jit", "tape" or "emitted". */
DECKFN_API const char* deckfn_kernel_engine(const deckfn_kernel* kernel);
DECKFN_API deckfn_diagnostics deckfn_kernel_warnings(const deckfn_kernel* kernel);

/** Strides count doubles. A uniform input's is ignored; a varying one's may be 0 or negative. */
typedef struct {
  const double* data;
  ptrdiff_t stride;
} deckfn_input;

/** The stride must not be 0. An output may be exactly an input; no other overlap is allowed. */
typedef struct {
  double* data;
  ptrdiff_t stride;
} deckfn_output;

/**
 * Evaluates `kernel` at `count` points, with round-to-nearest and without flush-to-zero.
 *
 * @param[in]  inputs  One entry for each name in the kernel's input list, in that order.
 * @param[out] outputs One entry for each component of each output; unspecified after a failure.
 * @return DECKFN_OK, or a status that deckfn_last_error() and deckfn_last_error_index() explain.
 *
 * No pointer is kept. A call that succeeds takes no lock and allocates nothing, unless the "auto" engine
 * compiles in it.
 */
DECKFN_API deckfn_status deckfn_eval(const deckfn_kernel* kernel, size_t count, const deckfn_input* inputs,
                                     size_t input_count, const deckfn_output* outputs, size_t output_count);

/**
 * The same on up to `threads` threads, with the same bits; 0 takes OMP_NUM_THREADS, or else the number of
 * cores. The threads are deckfn's own, and end with the calling one. A small batch, a kernel that is not
 * thread-safe, and any call in an OpenMP region or in the child of a fork, stay on the calling thread.
 */
DECKFN_API deckfn_status deckfn_eval_parallel(const deckfn_kernel* kernel, size_t count,
                                              const deckfn_input* inputs, size_t input_count,
                                              const deckfn_output* outputs, size_t output_count, int threads);

/**
 * Evaluates one point: a double for each name of the input list, and one for each output.
 * It returns DECKFN_OK or DECKFN_ERROR_DOMAIN, and leaves no message: deckfn_eval gives that.
 * It checks no argument, allows results that are not finite, and runs in the caller's floating-point modes.
 */
typedef int (*deckfn_point_function)(const void* context, const double* inputs, double* outputs);

/**
 * Gives the kernel's point function and its first argument. Both last as long as the kernel. It is compiled
 * code, so the "tape" engine has none.
 */
DECKFN_API deckfn_status deckfn_kernel_point_function(const deckfn_kernel* kernel,
                                                      deckfn_point_function* function, const void** context);

/**
 * A host that traps floating-point exceptions, or has changed rounding or flush-to-zero, brackets its calls
 * of a point function with these: `saved = deckfn_enter(); ... deckfn_leave(saved);`
 */
DECKFN_API uint64_t deckfn_enter(void);
DECKFN_API void deckfn_leave(uint64_t saved);

/* ---- Cursors ---- */

/**
 * Evaluates a kernel at one point or a few, with the bits and errors of deckfn_eval. It remembers what
 * depends only on the bare inputs, such as the time, until one of them changes. It is safe in a host that
 * traps, and leaves the sticky floating-point flags as it found them.
 *
 * A cursor belongs to one thread at a time, and keeps its kernel alive.
 */
typedef struct deckfn_cursor deckfn_cursor;

/** With the "jit" engine, a kernel's first cursor compiles. @param[out] cursor NULL after a failure. */
DECKFN_API deckfn_status deckfn_cursor_create(const deckfn_kernel* kernel, deckfn_cursor** cursor);
/** Takes NULL. */
DECKFN_API void deckfn_cursor_free(deckfn_cursor* cursor);

/** Takes a double for each name of the kernel's input list, and gives one for each output. */
DECKFN_API deckfn_status deckfn_cursor_point(deckfn_cursor* cursor, const double* inputs, double* outputs);

/** As deckfn_eval. */
DECKFN_API deckfn_status deckfn_cursor_eval(deckfn_cursor* cursor, size_t count, const deckfn_input* inputs,
                                            size_t input_count, const deckfn_output* outputs,
                                            size_t output_count);

/* ---- Samplers ---- */

/**
 * Evaluates a kernel at the same points again and again, with the bits and errors of deckfn_eval. It keeps
 * what depends only on the points, where reading that is quicker than computing it again.
 *
 * A sampler belongs to one thread at a time, and keeps its kernel alive.
 */
typedef struct deckfn_sampler deckfn_sampler;

/**
 * Makes a sampler of `count` points. With the "jit" engine it may compile. A point outside the domain does
 * not fail this call, but each evaluation.
 *
 * @param[in]  inputs  As for deckfn_eval, but the entries of the bare names are ignored. No pointer is kept.
 * @param[out] sampler NULL after a failure.
 */
DECKFN_API deckfn_status deckfn_sampler_create(const deckfn_kernel* kernel, size_t count,
                                               const deckfn_input* inputs, size_t input_count,
                                               deckfn_sampler** sampler);
/** Takes NULL. */
DECKFN_API void deckfn_sampler_free(deckfn_sampler* sampler);

/**
 * Evaluates at all the points. It takes no lock and allocates nothing, on the same terms as deckfn_eval.
 *
 * @param[in]  uniforms A double for each bare name of the kernel's input list, in that order.
 * @param[out] outputs  As for deckfn_eval.
 */
DECKFN_API deckfn_status deckfn_sampler_eval(deckfn_sampler* sampler, const double* uniforms,
                                             size_t uniform_count, const deckfn_output* outputs,
                                             size_t output_count);
/** The same with `threads` as for deckfn_eval_parallel. */
DECKFN_API deckfn_status deckfn_sampler_eval_parallel(deckfn_sampler* sampler, const double* uniforms,
                                                      size_t uniform_count, const deckfn_output* outputs,
                                                      size_t output_count, int threads);

/** The memory that it keeps for its points. */
DECKFN_API size_t deckfn_sampler_bytes(const deckfn_sampler* sampler);

/* ---- Compiling ahead of time ---- */

/** What deckfn_emit puts in an image. By default: every function's values, for every instruction set. */
typedef struct deckfn_emit_options deckfn_emit_options;

DECKFN_API deckfn_status deckfn_emit_options_create(deckfn_emit_options** options);
DECKFN_API void deckfn_emit_options_free(deckfn_emit_options* options);

/** Once a function is added, the others are left out. */
DECKFN_API deckfn_status deckfn_emit_options_add_function(deckfn_emit_options* options, const char* function);
/** Such as "t" or "x,y", of each function that has those inputs. */
DECKFN_API deckfn_status deckfn_emit_options_add_derivative(deckfn_emit_options* options, const char* inputs);
/** Adds every function's first derivative by each of its inputs, whatever they are called. */
DECKFN_API deckfn_status deckfn_emit_options_set_first_derivatives(deckfn_emit_options* options, int on);
/** As deckfn_options_set_cpu names them. Once an instruction set is added, the others are left out. */
DECKFN_API deckfn_status deckfn_emit_options_add_cpu(deckfn_emit_options* options, const char* cpu);
/** Such as "t,p": adds code that is faster when these inputs are uniform. There is always such code for t. */
DECKFN_API deckfn_status deckfn_emit_options_add_uniform(deckfn_emit_options* options, const char* inputs);
/** The n of the functions that take v1 ... vn. With 0, the default, they are left out with a warning. */
DECKFN_API deckfn_status deckfn_emit_options_set_library_inputs(deckfn_emit_options* options, size_t count);
/** Makes a fault in a function a warning. Compiling that function from the image then reports the fault. */
DECKFN_API deckfn_status deckfn_emit_options_set_keep_going(deckfn_emit_options* options, int on);
/** Such as "t,x,y,z", the order of `v`: also exports the symbols that Truchas loads. NULL for none. */
DECKFN_API deckfn_status deckfn_emit_options_set_truchas(deckfn_emit_options* options, const char* inputs);
/** Also exports PREFIX_NAME and PREFIX_NAME_batch, which the image's header declares. NULL for none. */
DECKFN_API deckfn_status deckfn_emit_options_set_prefix(deckfn_emit_options* options, const char* prefix);
/**
 * "c" or "opencl": the image's bytes are source text, whose names start with the prefix, or with "deck".
 * It cannot be opened, and making it needs no linker. NULL, the default, is for machine code.
 */
DECKFN_API deckfn_status deckfn_emit_options_set_source(deckfn_emit_options* options, const char* language);

/** Hears on the calling thread how much is done, from 0 to 1. */
typedef void (*deckfn_progress)(void* context, double done);
/** `progress` is called with `context` after each function. NULL for none. */
DECKFN_API deckfn_status deckfn_emit_options_set_progress(deckfn_emit_options* options,
                                                          deckfn_progress progress, void* context);

/** The bytes of an emitted shared library. deckfn_open takes them as a file, deckfn_open_memory as they are.
 */
typedef struct deckfn_image deckfn_image;

/**
 * Compiles a deck's functions to an image. It runs the linker, and none of the deck's code.
 * A deck that was opened from an image gives that image again, provided that it has all that is asked for.
 *
 * @param[in]  options May be NULL.
 * @param[out] image   NULL after a failure. It does not need the deck.
 */
DECKFN_API deckfn_status deckfn_emit(const deckfn_deck* deck, const deckfn_emit_options* options,
                                     deckfn_image** image);

/** Takes NULL. */
DECKFN_API void deckfn_image_free(deckfn_image* image);

DECKFN_API const void* deckfn_image_data(const deckfn_image* image);
DECKFN_API size_t deckfn_image_size(const deckfn_image* image);
/** The emitted functions' warnings, and one for each thing that was left out. */
DECKFN_API deckfn_diagnostics deckfn_image_warnings(const deckfn_image* image);

/** Replaces the file at `path` in one step: a call that fails or is killed leaves the earlier file whole. */
DECKFN_API deckfn_status deckfn_image_write(const deckfn_image* image, const char* path);
/** The same for a C header that declares the symbols which the prefix and Truchas options exported. */
DECKFN_API deckfn_status deckfn_image_write_header(const deckfn_image* image, const char* path);

/**
 * The namelist groups with which Truchas loads the image's functions from the file `path`.
 *
 * @param[out] text For deckfn_free.
 */
DECKFN_API deckfn_status deckfn_image_truchas_groups(const deckfn_image* image, const char* path,
                                                     char** text);

/* ---- How a deck uses its functions ---- */

/** A place that names a function. Only the library makes these, and later releases may add members at the
 * end. */
typedef struct deckfn_use {
  const char* function; /**< The deck may lack it. */
  const char* user;     /**< The section, material or namelist group, in the deck's own words. */
  const char* key;
  const char* file;
  size_t line;
  size_t column;
  /** What the solver passes there, in order; none if that is not known. "p#" stands for p1, p2 and so on. */
  size_t argument_count;
  const char* const* arguments;
} deckfn_use;

/** Only the library makes these, and later releases may add members at the end. */
typedef struct deckfn_usage {
  size_t use_count;
  const deckfn_use* const* uses;
  int has_run; /**< Whether the deck tells the times of its run. */
  double run_from, run_to;
  deckfn_diagnostics diagnostics;
} deckfn_usage;

/** Flags of deckfn_survey, which add diagnostics. */
enum {
  DECKFN_SURVEY_CHECK = 1, /**< Holds each use against its function, the run's times and its nodes. */
  DECKFN_SURVEY_UNUSED = 2 /**< Warns of each function that nothing uses. */
};

/**
 * Reads where a 4C or Truchas deck uses its functions. Other decks, and emitted files, have no uses. No other
 * call reads a condition or a mesh for this, and this runs none of the deck's code. A fault of a use is a
 * diagnostic, not a failure. A 4C file over 1 MiB is opened again, so it must not have changed,
 * and one over 16 MiB must not have been opened from memory.
 *
 * @param[in]  progress May be NULL. It gets `context`.
 * @param[out] usage    NULL after a failure. It does not need the deck.
 */
DECKFN_API deckfn_status deckfn_survey(const deckfn_deck* deck, unsigned flags, deckfn_progress progress,
                                       void* context, const deckfn_usage** usage);

/** Takes NULL. */
DECKFN_API void deckfn_usage_free(const deckfn_usage* usage);

/**
 * The values of a function's `table_input`, between `from` and `to`, at which its tables have a knot, in
 * order. Those of a periodic table repeat, up to a million times in all. An emitted file tells none.
 *
 * @param[out] knots For deckfn_free.
 */
DECKFN_API deckfn_status deckfn_function_knots(const deckfn_deck* deck, const char* function, double from,
                                               double to, double** knots, size_t* count);

/* ---- Inspection ---- */

/**
 * Shows a function at a stage: "ir", "optimized", "llvm", "asm" or "dot". It runs none of the deck's code.
 *
 * @param[in]  inputs  As for deckfn_compile. NULL takes the function's own, with only `t` uniform.
 * @param[in]  outputs NULL is "f".
 * @param[out] text    For deckfn_free.
 */
DECKFN_API deckfn_status deckfn_dump(const deckfn_deck* deck, const char* function, const char* inputs,
                                     const char* outputs, const char* stage, char** text);

/** Frees memory that a call handed over. Takes NULL. */
DECKFN_API void deckfn_free(void* memory);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*,performance-enum-size,readability-identifier-naming) */

#endif
