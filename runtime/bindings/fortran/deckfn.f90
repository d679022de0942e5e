! Compile only this file: it brings in the modules that `deckfn` is made of.
include 'deckfn_modules/c_abi.f90'
include 'deckfn_modules/errors.f90'
include 'deckfn_modules/arrays.f90'
include 'deckfn_modules/kernels.f90'

!> deckfn for Fortran 2018: the C ABI with Fortran's strings and arrays. No array is copied.
!>
!> A call that can fail has an argument `error`, which is allocated only if it does. Trailing blanks of names
!> and paths are ignored. Assigning a handle makes no copy, so close or free only one of the two.
module deckfn
  use deckfn_errors
  use deckfn_arrays
  use deckfn_kernels
  implicit none
  private
  public :: deckfn_kernel, deckfn_cursor, deckfn_sampler, deckfn_input, deckfn_output, deckfn_error
  public :: deckfn_compile_expression, deckfn_version
  public :: DECKFN_ERROR_DECK, DECKFN_ERROR_ARGUMENT, DECKFN_ERROR_REQUEST, DECKFN_ERROR_DOMAIN, &
            DECKFN_ERROR_NOT_FINITE, DECKFN_ERROR_FILE, DECKFN_ERROR_UNSUPPORTED, DECKFN_ERROR_FORBIDDEN, &
            DECKFN_ERROR_MEMORY, DECKFN_ERROR_INTERNAL

  !> deckfn.h explains each.
  type, public :: deckfn_options
    character(:), allocatable :: dialect, cpu, cache
    logical :: fast = .false., require_finite = .false., allow_code = .true.
    character(:), allocatable :: engine
  end type

  type, public :: deckfn_function_info
    character(:), allocatable :: kind
    !> The names of its inputs, such as 'x, y, z, t'.
    character(:), allocatable :: inputs
    integer :: input_count = 0, component_count = 0
  end type

  type, public :: deckfn_deck
    !> For the calls of the C ABI that this module lacks.
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: open => open_file, open_memory, close => close_deck
    procedure :: compile, emit, describe, dialect, function_count, function_name
    procedure :: diagnostics => deck_diagnostics
  end type

contains

  function deckfn_version() result(text)
    character(:), allocatable :: text
    type(c_ptr) :: version
    version = c_version()
    text = fortran_text(version)
  end function

  !> The caller frees `handle`, even after a failure.
  integer(c_int) function make_options(options, handle) result(status)
    type(deckfn_options), intent(in), optional :: options
    type(c_ptr), intent(out) :: handle
    status = c_options_create(handle)
    if (.not. present(options)) return
    if (status == 0 .and. allocated(options%dialect)) status = c_set_dialect(handle, c_text(options%dialect))
    if (status == 0 .and. allocated(options%cpu)) status = c_set_cpu(handle, c_text(options%cpu))
    if (status == 0 .and. allocated(options%cache)) status = c_set_cache(handle, c_text(options%cache))
    if (status == 0 .and. allocated(options%engine)) status = c_set_engine(handle, c_text(options%engine))
    if (status == 0) status = c_set_fast(handle, merge(1_c_int, 0_c_int, options%fast))
    if (status == 0) status = c_set_require_finite(handle, merge(1_c_int, 0_c_int, options%require_finite))
    if (status == 0) status = c_set_allow_code(handle, merge(1_c_int, 0_c_int, options%allow_code))
  end function

  subroutine open_file(deck, path, error, options)
    class(deckfn_deck), intent(out) :: deck
    character(*), intent(in) :: path
    type(deckfn_error), allocatable, intent(out) :: error
    type(deckfn_options), intent(in), optional :: options
    type(c_ptr) :: chosen
    call check(make_options(options, chosen), error)
    if (.not. allocated(error)) call check(c_open(c_text(path), chosen, deck%handle), error)
    call c_options_free(chosen)
  end subroutine

  !> Opens `content` as if it were the file `name`.
  subroutine open_memory(deck, content, name, error, options)
    class(deckfn_deck), intent(out) :: deck
    character(*), intent(in) :: content, name
    type(deckfn_error), allocatable, intent(out) :: error
    type(deckfn_options), intent(in), optional :: options
    type(c_ptr) :: chosen
    call check(make_options(options, chosen), error)
    if (.not. allocated(error)) &
      call check(c_open_memory(content, len(content, c_size_t), c_text(name), chosen, deck%handle), error)
    call c_options_free(chosen)
  end subroutine

  !> The deck's kernels stay usable.
  subroutine close_deck(deck)
    class(deckfn_deck), intent(inout) :: deck
    call c_close(deck%handle)
    deck%handle = c_null_ptr
  end subroutine

  function dialect(deck) result(text)
    class(deckfn_deck), intent(in) :: deck
    character(:), allocatable :: text
    type(c_ptr) :: found
    found = c_dialect(deck%handle)
    text = fortran_text(found)
  end function

  !> The faults and warnings that belong to no function, or ''.
  function deck_diagnostics(deck) result(text)
    class(deckfn_deck), intent(in) :: deck
    character(:), allocatable :: text
    call join_diagnostics(c_deck_diagnostics(deck%handle), text)
  end function

  pure integer function function_count(deck)
    class(deckfn_deck), intent(in) :: deck
    function_count = int(c_function_count(deck%handle))
  end function

  !> `number` counts from 1.
  function function_name(deck, number) result(text)
    class(deckfn_deck), intent(in) :: deck
    integer, intent(in) :: number
    character(:), allocatable :: text
    type(c_ptr) :: found
    found = c_function_name(deck%handle, int(number, c_size_t) - 1)
    text = fortran_text(found)
  end function

  !> Fails if the function has a fault. It runs none of the deck's code.
  subroutine describe(deck, name, info, error)
    class(deckfn_deck), intent(in) :: deck
    character(*), intent(in) :: name
    type(deckfn_function_info), intent(out) :: info
    type(deckfn_error), allocatable, intent(out) :: error
    type(c_ptr) :: address
    type(c_function_info), pointer :: found
    type(c_ptr), pointer :: names(:)
    integer :: i
    call check(c_describe(deck%handle, c_text(name), address), error)
    if (allocated(error)) return
    call c_f_pointer(address, found)
    if (found%status /= 0) then
      allocate (error)
      error%status = found%status
      call join_diagnostics(found%diagnostics, error%message)
      return
    end if
    info%kind = fortran_text(found%kind)
    info%input_count = int(found%input_count)
    info%component_count = int(found%component_count)
    info%inputs = ''
    do i = 1, info%input_count
      call c_f_pointer(found%inputs, names, [i])
      if (i > 1) info%inputs = info%inputs // ', '
      info%inputs = info%inputs // fortran_text(names(i))
    end do
  end subroutine

  !> Such as compile('FUNCT1', 'x[], y[], z[], t', 'f[3], d(t)[3]', kernel, error).
  subroutine compile(deck, name, inputs, outputs, kernel, error)
    class(deckfn_deck), intent(in) :: deck
    character(*), intent(in) :: name, inputs, outputs
    type(deckfn_kernel), intent(out) :: kernel
    type(deckfn_error), allocatable, intent(out) :: error
    call check(c_compile(deck%handle, c_text(name), c_text(inputs), c_text(outputs), kernel%handle), error)
    call note_varying(kernel, inputs)
  end subroutine

  !> The same for an expression in 4C's syntax, such as 'a*sin(x); cos(t)'.
  subroutine deckfn_compile_expression(expression, inputs, outputs, kernel, error, options)
    character(*), intent(in) :: expression, inputs, outputs
    type(deckfn_kernel), intent(out) :: kernel
    type(deckfn_error), allocatable, intent(out) :: error
    type(deckfn_options), intent(in), optional :: options
    type(c_ptr) :: chosen
    call check(make_options(options, chosen), error)
    if (.not. allocated(error)) &
      call check(c_compile_expression(c_text(expression), c_text(inputs), c_text(outputs), chosen, kernel%handle), error)
    call c_options_free(chosen)
    call note_varying(kernel, inputs)
  end subroutine

  !> Compiles the deck ahead of time to the file `path`. The options are those of deckfn_emit_options.
  subroutine emit(deck, path, error, functions, derivatives, cpus, uniforms, library_inputs, warnings, &
                  first_derivatives)
    class(deckfn_deck), intent(in) :: deck
    character(*), intent(in) :: path
    type(deckfn_error), allocatable, intent(out) :: error
    character(*), intent(in), optional :: functions(:), derivatives(:), cpus(:), uniforms(:)
    integer, intent(in), optional :: library_inputs
    character(:), allocatable, intent(out), optional :: warnings
    logical, intent(in), optional :: first_derivatives
    type(c_ptr) :: options, image
    integer(c_int) :: status
    integer :: i

    image = c_null_ptr
    status = c_emit_options_create(options)
    do i = 1, size_or_zero(functions)
      if (status == 0) status = c_add_function(options, c_text(functions(i)))
    end do
    do i = 1, size_or_zero(derivatives)
      if (status == 0) status = c_add_derivative(options, c_text(derivatives(i)))
    end do
    do i = 1, size_or_zero(cpus)
      if (status == 0) status = c_add_cpu(options, c_text(cpus(i)))
    end do
    do i = 1, size_or_zero(uniforms)
      if (status == 0) status = c_add_uniform(options, c_text(uniforms(i)))
    end do
    if (status == 0 .and. present(library_inputs)) status = c_set_library_inputs(options, int(library_inputs, c_size_t))
    if (status == 0 .and. present(first_derivatives)) &
      status = c_set_first_derivatives(options, merge(1_c_int, 0_c_int, first_derivatives))
    if (status == 0) status = c_emit(deck%handle, options, image)
    if (status == 0) status = c_image_write(image, c_text(path))
    call check(status, error)
    if (present(warnings)) call join_diagnostics(c_image_warnings(image), warnings)
    call c_image_free(image)
    call c_emit_options_free(options)
  end subroutine

  pure integer function size_or_zero(texts)
    character(*), intent(in), optional :: texts(:)
    size_or_zero = 0
    if (present(texts)) size_or_zero = size(texts)
  end function

end module
