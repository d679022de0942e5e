!> The parts of deckfn.h that the module deckfn calls.
module deckfn_c_abi
  use, intrinsic :: iso_c_binding
  implicit none

  type, bind(c) :: c_array
    type(c_ptr) :: data
    integer(c_ptrdiff_t) :: stride
  end type

  type, bind(c) :: c_diagnostic
    integer(c_int) :: severity
    type(c_ptr) :: message, file
    integer(c_size_t) :: line, column
    type(c_ptr) :: text
  end type

  !> The members of the C struct that this module reads, and those before them.
  type, bind(c) :: c_function_info
    type(c_ptr) :: name, kind, file
    integer(c_size_t) :: line
    integer(c_int) :: status
    type(c_ptr) :: diagnostics
    integer(c_size_t) :: input_count
    type(c_ptr) :: inputs, input_used
    integer(c_int) :: takes_any_inputs
    integer(c_size_t) :: component_count
  end type

  ! Each is written out: gfortran 12 forgets `value` for a procedure that is declared by an abstract interface.
  interface
    type(c_ptr) function c_last_error() bind(c, name='deckfn_last_error')
      import
    end function
    type(c_ptr) function c_version() bind(c, name='deckfn_version')
      import
    end function
    type(c_ptr) function c_dialect(handle) bind(c, name='deckfn_deck_dialect')
      import
      type(c_ptr), value :: handle
    end function
    type(c_ptr) function c_deck_diagnostics(handle) bind(c, name='deckfn_deck_diagnostics')
      import
      type(c_ptr), value :: handle
    end function
    type(c_ptr) function c_warnings(handle) bind(c, name='deckfn_kernel_warnings')
      import
      type(c_ptr), value :: handle
    end function
    pure integer(c_size_t) function c_strlen(handle) bind(c, name='strlen')
      import
      type(c_ptr), value :: handle
    end function
    pure integer(c_size_t) function c_function_count(handle) bind(c, name='deckfn_function_count')
      import
      type(c_ptr), value :: handle
    end function
    pure integer(c_size_t) function c_input_count(handle) bind(c, name='deckfn_kernel_input_count')
      import
      type(c_ptr), value :: handle
    end function
    pure integer(c_size_t) function c_output_count(handle) bind(c, name='deckfn_kernel_output_count')
      import
      type(c_ptr), value :: handle
    end function
    subroutine c_options_free(handle) bind(c, name='deckfn_options_free')
      import
      type(c_ptr), value :: handle
    end subroutine
    subroutine c_close(handle) bind(c, name='deckfn_close')
      import
      type(c_ptr), value :: handle
    end subroutine
    subroutine c_kernel_free(handle) bind(c, name='deckfn_kernel_free')
      import
      type(c_ptr), value :: handle
    end subroutine
    integer(c_int) function c_set_dialect(options, text) bind(c, name='deckfn_options_set_dialect')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: text(*)
    end function
    integer(c_int) function c_set_cpu(options, text) bind(c, name='deckfn_options_set_cpu')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: text(*)
    end function
    integer(c_int) function c_set_engine(options, text) bind(c, name='deckfn_options_set_engine')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: text(*)
    end function
    integer(c_int) function c_set_first_derivatives(options, on) bind(c, name='deckfn_emit_options_set_first_derivatives')
      import
      type(c_ptr), value :: options
      integer(c_int), value :: on
    end function
    integer(c_int) function c_set_fast(options, on) bind(c, name='deckfn_options_set_fast')
      import
      type(c_ptr), value :: options
      integer(c_int), value :: on
    end function
    integer(c_int) function c_set_require_finite(options, on) bind(c, name='deckfn_options_set_require_finite')
      import
      type(c_ptr), value :: options
      integer(c_int), value :: on
    end function
    integer(c_int) function c_set_allow_code(options, on) bind(c, name='deckfn_options_set_allow_code')
      import
      type(c_ptr), value :: options
      integer(c_int), value :: on
    end function
    integer(c_int) function c_options_create(handle) bind(c, name='deckfn_options_create')
      import
      type(c_ptr), intent(out) :: handle
    end function
    integer(c_int) function c_set_cache(options, text) bind(c, name='deckfn_options_set_cache')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: text(*)
    end function
    integer(c_int) function c_emit_options_create(handle) bind(c, name='deckfn_emit_options_create')
      import
      type(c_ptr), intent(out) :: handle
    end function
    subroutine c_emit_options_free(handle) bind(c, name='deckfn_emit_options_free')
      import
      type(c_ptr), value :: handle
    end subroutine
    integer(c_int) function c_add_function(options, text) bind(c, name='deckfn_emit_options_add_function')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: text(*)
    end function
    integer(c_int) function c_add_derivative(options, text) bind(c, name='deckfn_emit_options_add_derivative')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: text(*)
    end function
    integer(c_int) function c_add_cpu(options, text) bind(c, name='deckfn_emit_options_add_cpu')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: text(*)
    end function
    integer(c_int) function c_add_uniform(options, text) bind(c, name='deckfn_emit_options_add_uniform')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: text(*)
    end function
    integer(c_int) function c_image_write(options, text) bind(c, name='deckfn_image_write')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: text(*)
    end function
    type(c_ptr) function c_image_warnings(handle) bind(c, name='deckfn_image_warnings')
      import
      type(c_ptr), value :: handle
    end function
    subroutine c_image_free(handle) bind(c, name='deckfn_image_free')
      import
      type(c_ptr), value :: handle
    end subroutine
    integer(c_size_t) function c_last_error_index() bind(c, name='deckfn_last_error_index')
      import
    end function
    integer(c_int) function c_set_library_inputs(options, count) bind(c, name='deckfn_emit_options_set_library_inputs')
      import
      type(c_ptr), value :: options
      integer(c_size_t), value :: count
    end function
    integer(c_int) function c_emit(deck, options, image) bind(c, name='deckfn_emit')
      import
      type(c_ptr), value :: deck, options
      type(c_ptr), intent(out) :: image
    end function
    integer(c_int) function c_open(path, options, deck) bind(c, name='deckfn_open')
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: deck
    end function
    integer(c_int) function c_open_memory(data, size, name, options, deck) bind(c, name='deckfn_open_memory')
      import
      character(kind=c_char), intent(in) :: data(*), name(*)
      integer(c_size_t), value :: size
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: deck
    end function
    type(c_ptr) function c_function_name(deck, index) bind(c, name='deckfn_function_name')
      import
      type(c_ptr), value :: deck
      integer(c_size_t), value :: index
    end function
    integer(c_int) function c_describe(deck, name, info) bind(c, name='deckfn_describe')
      import
      type(c_ptr), value :: deck
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(out) :: info
    end function
    integer(c_int) function c_compile(deck, name, inputs, outputs, kernel) bind(c, name='deckfn_compile')
      import
      type(c_ptr), value :: deck
      character(kind=c_char), intent(in) :: name(*), inputs(*), outputs(*)
      type(c_ptr), intent(out) :: kernel
    end function
    integer(c_int) function c_compile_expression(expression, inputs, outputs, options, kernel) &
        bind(c, name='deckfn_compile_expression')
      import
      character(kind=c_char), intent(in) :: expression(*), inputs(*), outputs(*)
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: kernel
    end function
    integer(c_int) function c_is_thread_safe(kernel) bind(c, name='deckfn_kernel_is_thread_safe')
      import
      type(c_ptr), value :: kernel
    end function
    integer(c_int) function c_eval(kernel, count, inputs, input_count, outputs, output_count) &
        bind(c, name='deckfn_eval')
      import
      type(c_ptr), value :: kernel
      integer(c_size_t), value :: count, input_count, output_count
      type(c_array) :: inputs(*), outputs(*)
    end function
    integer(c_int) function c_eval_parallel(kernel, count, inputs, input_count, outputs, output_count, threads) &
        bind(c, name='deckfn_eval_parallel')
      import
      type(c_ptr), value :: kernel
      integer(c_size_t), value :: count, input_count, output_count
      type(c_array) :: inputs(*), outputs(*)
      integer(c_int), value :: threads
    end function
    integer(c_int) function c_cursor_create(kernel, cursor) bind(c, name='deckfn_cursor_create')
      import
      type(c_ptr), value :: kernel
      type(c_ptr), intent(out) :: cursor
    end function
    subroutine c_cursor_free(handle) bind(c, name='deckfn_cursor_free')
      import
      type(c_ptr), value :: handle
    end subroutine
    integer(c_int) function c_cursor_point(cursor, inputs, outputs) bind(c, name='deckfn_cursor_point')
      import
      type(c_ptr), value :: cursor
      real(c_double), intent(in) :: inputs(*)
      real(c_double), intent(out) :: outputs(*)
    end function
    integer(c_int) function c_cursor_eval(cursor, count, inputs, input_count, outputs, output_count) &
        bind(c, name='deckfn_cursor_eval')
      import
      type(c_ptr), value :: cursor
      integer(c_size_t), value :: count, input_count, output_count
      type(c_array) :: inputs(*), outputs(*)
    end function
    integer(c_int) function c_sampler_create(kernel, count, inputs, input_count, sampler) &
        bind(c, name='deckfn_sampler_create')
      import
      type(c_ptr), value :: kernel
      integer(c_size_t), value :: count, input_count
      type(c_array) :: inputs(*)
      type(c_ptr), intent(out) :: sampler
    end function
    subroutine c_sampler_free(handle) bind(c, name='deckfn_sampler_free')
      import
      type(c_ptr), value :: handle
    end subroutine
    integer(c_int) function c_sampler_eval(sampler, uniforms, uniform_count, outputs, output_count, threads) &
        bind(c, name='deckfn_sampler_eval_parallel')
      import
      type(c_ptr), value :: sampler
      real(c_double), intent(in), optional :: uniforms(*)
      integer(c_size_t), value :: uniform_count, output_count
      type(c_array) :: outputs(*)
      integer(c_int), value :: threads
    end function
    pure integer(c_size_t) function c_sampler_bytes(sampler) bind(c, name='deckfn_sampler_bytes')
      import
      type(c_ptr), value :: sampler
    end function
  end interface

end module
