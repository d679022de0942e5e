!> Evaluates compiled functions.
module deckfn_kernels
  use deckfn_errors
  use deckfn_arrays
  implicit none
  private
  public :: note_varying

  type, public :: deckfn_kernel
    type(c_ptr) :: handle = c_null_ptr
    logical, allocatable, private :: varies(:)
    !> Set in a cursor's own copy of its kernel, whose calls then go through the cursor.
    type(c_ptr), private :: cursor = c_null_ptr
  contains
    generic :: eval => eval_arrays, eval_lists
    procedure, private :: eval_arrays, eval_lists
    procedure :: eval_point, free => free_kernel, input_count, output_count, is_thread_safe, warnings
  end type

  !> Evaluates a kernel at one point or a few, and remembers what depends only on the bare inputs. It belongs to
  !> one thread at a time, and keeps its kernel alive.
  type, public :: deckfn_cursor
    type(deckfn_kernel), private :: kernel
    integer, private :: inputs = 0, outputs = 0
  contains
    generic :: eval => cursor_arrays, cursor_lists
    procedure, private :: cursor_arrays, cursor_lists
    procedure :: create => create_cursor, eval_point => cursor_point, free => free_cursor
  end type

  !> Evaluates a kernel at the same points at every step, and keeps what depends only on them. It belongs to one
  !> thread at a time, and keeps its kernel alive.
  type, public :: deckfn_sampler
    type(c_ptr) :: handle = c_null_ptr
    integer(c_size_t), private :: points = 0, outputs = 0
  contains
    generic :: create => sampler_of_array, sampler_of_list
    generic :: eval => sample_array, sample_list
    procedure, private :: sampler_of_array, sampler_of_list, sample_array, sample_list
    procedure :: bytes => sampler_bytes, free => free_sampler
  end type

contains

  subroutine note_varying(kernel, inputs)
    type(deckfn_kernel), intent(inout) :: kernel
    character(*), intent(in) :: inputs
    integer :: i, input
    if (.not. c_associated(kernel%handle)) return
    allocate (kernel%varies(kernel%input_count()), source=.false.)
    input = 1
    do i = 1, len(inputs)
      if (inputs(i:i) == ',') input = input + 1
      if (inputs(i:i) == '[') kernel%varies(input) = .true.
    end do
  end subroutine

  subroutine free_kernel(kernel)
    class(deckfn_kernel), intent(inout) :: kernel
    call c_kernel_free(kernel%handle)
    kernel%handle = c_null_ptr
    if (allocated(kernel%varies)) deallocate (kernel%varies)
  end subroutine

  pure integer function input_count(kernel)
    class(deckfn_kernel), intent(in) :: kernel
    input_count = int(c_input_count(kernel%handle))
  end function

  pure integer function output_count(kernel)
    class(deckfn_kernel), intent(in) :: kernel
    output_count = int(c_output_count(kernel%handle))
  end function

  logical function is_thread_safe(kernel)
    class(deckfn_kernel), intent(in) :: kernel
    is_thread_safe = c_is_thread_safe(kernel%handle) /= 0
  end function

  !> What looked like a slip in the function, or ''.
  function warnings(kernel) result(text)
    class(deckfn_kernel), intent(in) :: kernel
    character(:), allocatable :: text
    call join_diagnostics(c_warnings(kernel%handle), text)
  end function

  !> The rows of x are the varying inputs, `uniform` holds the others, and the rows of f are the outputs.
  !> An array of rank 1 is one row. `threads` is as for deckfn_eval_parallel, and 1 by default.
  subroutine eval_arrays(kernel, x, f, error, uniform, threads)
    class(deckfn_kernel), intent(in) :: kernel
    real(c_double), intent(in), target :: x(..)
    real(c_double), intent(inout), target :: f(..)
    type(deckfn_error), allocatable, intent(out) :: error
    real(c_double), intent(in), optional :: uniform(:)
    integer, intent(in), optional :: threads
    type(c_array), target :: in(input_count(kernel)), out(output_count(kernel))
    real(c_double), target :: numbers(input_count(kernel))
    type(layout) :: inputs, outputs
    integer(c_size_t) :: i, rows, given, used

    call require_compiled(kernel, error)
    if (.not. allocated(error)) call find_layout(x, inputs, error)
    if (.not. allocated(error)) call find_layout(f, outputs, error)
    if (allocated(error)) return
    rows = count(kernel%varies, kind=c_size_t)
    given = 0
    if (present(uniform)) given = size(uniform)
    if (given /= size(in) - rows) call refuse_count('uniform inputs', given, size(in) - rows, error)
    if (inputs%rows /= rows) call refuse_count("x's rows, one for each varying input,", inputs%rows, rows, error)
    if (allocated(error)) return
    used = 0
    call append_rows(outputs, inputs%points, out, used, error)
    if (used /= size(out)) call refuse_count("f's rows, one for each output,", used, size(out, kind=c_size_t), error)
    if (allocated(error)) return

    rows = 0
    do i = 1, size(in)
      if (kernel%varies(i)) then
        rows = rows + 1
        in(i) = row_of(inputs, rows)
      else
        numbers(i) = uniform(i - rows)
        in(i) = c_array(c_loc(numbers(i)), 0)
      end if
    end do
    call run(kernel, inputs%points, in, out, error, threads)
  end subroutine

  !> The same for any mix of arrays, in the order of the kernel's lists.
  subroutine eval_lists(kernel, inputs, outputs, error, threads)
    class(deckfn_kernel), intent(in) :: kernel
    type(deckfn_input), intent(in), target :: inputs(:)
    type(deckfn_output), intent(in), target :: outputs(:)
    type(deckfn_error), allocatable, intent(out) :: error
    integer, intent(in), optional :: threads
    type(c_array) :: in(input_count(kernel)), out(output_count(kernel))
    integer(c_size_t) :: points

    call require_compiled(kernel, error)
    if (.not. allocated(error)) call gather(inputs, outputs, points, in, out, error)
    if (allocated(error)) return
    if (points > 1 .and. any(in%stride /= 0 .and. .not. kernel%varies)) then
      call refuse("an input is given an array, but has no '[]' in the input list", error)
    else
      call run(kernel, points, in, out, error, threads)
    end if
  end subroutine

  subroutine run(kernel, points, in, out, error, threads)
    class(deckfn_kernel), intent(in) :: kernel
    integer(c_size_t), intent(in) :: points
    type(c_array), contiguous :: in(:), out(:)
    type(deckfn_error), allocatable, intent(out) :: error
    integer, intent(in), optional :: threads
    associate (in_count => size(in, kind=c_size_t), out_count => size(out, kind=c_size_t))
      if (c_associated(kernel%cursor)) then
        call check(c_cursor_eval(kernel%cursor, points, in, in_count, out, out_count), error)
      else if (present(threads)) then
        call check(c_eval_parallel(kernel%handle, points, in, in_count, out, out_count, int(threads, c_int)), error)
      else
        call check(c_eval(kernel%handle, points, in, in_count, out, out_count), error)
      end if
    end associate
  end subroutine

  !> One point: a number for each name of the input list, and one for each output.
  subroutine eval_point(kernel, inputs, outputs, error)
    class(deckfn_kernel), intent(in) :: kernel
    real(c_double), intent(in), target :: inputs(:)
    real(c_double), intent(out), target :: outputs(:)
    type(deckfn_error), allocatable, intent(out) :: error
    type(c_array) :: in(min(size(inputs), input_count(kernel))), out(min(size(outputs), output_count(kernel)))
    integer :: i
    do i = 1, size(in)
      in(i) = c_array(c_loc(inputs(i)), 1)
    end do
    do i = 1, size(out)
      out(i) = c_array(c_loc(outputs(i)), 1)
    end do
    ! The library refuses a wrong length before it reads either list.
    call check(c_eval(kernel%handle, 1_c_size_t, in, size(inputs, kind=c_size_t), out, size(outputs, kind=c_size_t)), error)
  end subroutine

  subroutine create_cursor(cursor, kernel, error)
    class(deckfn_cursor), intent(out) :: cursor
    type(deckfn_kernel), intent(in) :: kernel
    type(deckfn_error), allocatable, intent(out) :: error
    type(c_ptr) :: handle
    call require_compiled(kernel, error)
    if (.not. allocated(error)) call check(c_cursor_create(kernel%handle, handle), error)
    if (allocated(error)) return
    cursor%kernel = kernel
    cursor%kernel%cursor = handle
    cursor%inputs = input_count(kernel)
    cursor%outputs = output_count(kernel)
  end subroutine

  subroutine free_cursor(cursor)
    class(deckfn_cursor), intent(inout) :: cursor
    call c_cursor_free(cursor%kernel%cursor)
    cursor%kernel = deckfn_kernel()
  end subroutine

  subroutine cursor_arrays(cursor, x, f, error, uniform)
    class(deckfn_cursor), intent(in) :: cursor
    real(c_double), intent(in), target :: x(..)
    real(c_double), intent(inout), target :: f(..)
    type(deckfn_error), allocatable, intent(out) :: error
    real(c_double), intent(in), optional :: uniform(:)
    call eval_arrays(cursor%kernel, x, f, error, uniform)
  end subroutine

  subroutine cursor_lists(cursor, inputs, outputs, error)
    class(deckfn_cursor), intent(in) :: cursor
    type(deckfn_input), intent(in), target :: inputs(:)
    type(deckfn_output), intent(in), target :: outputs(:)
    type(deckfn_error), allocatable, intent(out) :: error
    call eval_lists(cursor%kernel, inputs, outputs, error)
  end subroutine

  subroutine cursor_point(cursor, inputs, outputs, error)
    class(deckfn_cursor), intent(in) :: cursor
    real(c_double), intent(in), contiguous :: inputs(:)
    real(c_double), intent(out), contiguous :: outputs(:)
    type(deckfn_error), allocatable, intent(out) :: error
    integer(c_int) :: status
    if (size(inputs) == cursor%inputs .and. size(outputs) == cursor%outputs) then
      status = c_cursor_point(cursor%kernel%cursor, inputs, outputs)
      if (status /= 0) call check(status, error)
    else
      ! The kernel refuses the lengths, and says what they should be.
      call eval_point(cursor%kernel, inputs, outputs, error)
    end if
  end subroutine

  !> The rows of x are the varying inputs. An array of rank 1 is one row.
  subroutine sampler_of_array(sampler, kernel, x, error)
    class(deckfn_sampler), intent(out) :: sampler
    type(deckfn_kernel), intent(in) :: kernel
    real(c_double), intent(in), target :: x(..)
    type(deckfn_error), allocatable, intent(out) :: error
    type(layout) :: inputs
    integer(c_size_t) :: row, rows
    call require_compiled(kernel, error)
    if (.not. allocated(error)) call find_layout(x, inputs, error)
    if (allocated(error)) return
    rows = count(kernel%varies, kind=c_size_t)
    if (inputs%rows /= rows) then
      call refuse_count("x's rows, one for each varying input,", inputs%rows, rows, error)
    else
      call create_sampler(sampler, kernel, inputs%points, [(row_of(inputs, row), row=1, rows)], error)
    end if
  end subroutine

  !> The same for any mix of arrays and numbers, for the varying inputs in order.
  subroutine sampler_of_list(sampler, kernel, inputs, error)
    class(deckfn_sampler), intent(out) :: sampler
    type(deckfn_kernel), intent(in) :: kernel
    type(deckfn_input), intent(in), target :: inputs(:)
    type(deckfn_error), allocatable, intent(out) :: error
    type(c_array), allocatable :: varying(:)
    call require_compiled(kernel, error)
    if (allocated(error)) return
    allocate (varying(count(kernel%varies)))
    call gather_inputs(inputs, points_of(inputs), varying, error)
    if (.not. allocated(error)) call create_sampler(sampler, kernel, points_of(inputs), varying, error)
  end subroutine

  subroutine create_sampler(sampler, kernel, points, varying, error)
    class(deckfn_sampler), intent(inout) :: sampler
    type(deckfn_kernel), intent(in) :: kernel
    integer(c_size_t), intent(in) :: points
    type(c_array), intent(in) :: varying(:)
    type(deckfn_error), allocatable, intent(out) :: error
    type(c_array) :: in(size(kernel%varies))
    in = unpack(varying, kernel%varies, c_array(c_null_ptr, 0))
    call check(c_sampler_create(kernel%handle, points, in, size(in, kind=c_size_t), sampler%handle), error)
    sampler%points = points
    sampler%outputs = output_count(kernel)
  end subroutine

  !> The rows of f are the outputs. `uniform` and `threads` are as for a kernel.
  subroutine sample_array(sampler, f, error, uniform, threads)
    class(deckfn_sampler), intent(in) :: sampler
    real(c_double), intent(inout), target :: f(..)
    type(deckfn_error), allocatable, intent(out) :: error
    real(c_double), intent(in), optional :: uniform(:)
    integer, intent(in), optional :: threads
    type(c_array) :: out(sampler%outputs)
    type(layout) :: outputs
    integer(c_size_t) :: used
    call require_created(sampler, error)
    if (.not. allocated(error)) call find_layout(f, outputs, error)
    if (allocated(error)) return
    used = 0
    call append_rows(outputs, sampler%points, out, used, error)
    if (used /= size(out)) call refuse_count("f's rows, one for each output,", used, sampler%outputs, error)
    if (.not. allocated(error)) call sample(sampler, out, error, uniform, threads)
  end subroutine

  subroutine sample_list(sampler, outputs, error, uniform, threads)
    class(deckfn_sampler), intent(in) :: sampler
    type(deckfn_output), intent(in) :: outputs(:)
    type(deckfn_error), allocatable, intent(out) :: error
    real(c_double), intent(in), optional :: uniform(:)
    integer, intent(in), optional :: threads
    type(c_array) :: out(sampler%outputs)
    call require_created(sampler, error)
    if (.not. allocated(error)) call gather_outputs(outputs, sampler%points, out, error)
    if (.not. allocated(error)) call sample(sampler, out, error, uniform, threads)
  end subroutine

  subroutine sample(sampler, out, error, uniform, threads)
    class(deckfn_sampler), intent(in) :: sampler
    type(c_array), contiguous :: out(:)
    type(deckfn_error), allocatable, intent(out) :: error
    real(c_double), intent(in), optional :: uniform(:)
    integer, intent(in), optional :: threads
    integer(c_size_t) :: given
    integer(c_int) :: wanted
    given = 0
    if (present(uniform)) given = size(uniform)
    wanted = 1
    if (present(threads)) wanted = int(threads, c_int)
    call check(c_sampler_eval(sampler%handle, uniform, given, out, sampler%outputs, wanted), error)
  end subroutine

  !> The memory that it keeps for its points.
  pure integer(c_size_t) function sampler_bytes(sampler)
    class(deckfn_sampler), intent(in) :: sampler
    sampler_bytes = c_sampler_bytes(sampler%handle)
  end function

  subroutine free_sampler(sampler)
    class(deckfn_sampler), intent(inout) :: sampler
    call c_sampler_free(sampler%handle)
    sampler%handle = c_null_ptr
  end subroutine

  subroutine require_created(sampler, error)
    class(deckfn_sampler), intent(in) :: sampler
    type(deckfn_error), allocatable, intent(out) :: error
    if (.not. c_associated(sampler%handle)) call refuse('the sampler is not created', error)
  end subroutine

  subroutine require_compiled(kernel, error)
    class(deckfn_kernel), intent(in) :: kernel
    type(deckfn_error), allocatable, intent(out) :: error
    if (.not. allocated(kernel%varies)) call refuse('the kernel is not compiled', error)
  end subroutine

end module
