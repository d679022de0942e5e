!> Turns Fortran's arrays into the C ABI's pointers and strides.
module deckfn_arrays
  use deckfn_errors
  implicit none
  private
  public :: layout, find_layout, row_of, append_rows, gather, gather_inputs, gather_outputs, points_of

  !> `rows` values for each of `points` points. The steps count bytes.
  type, bind(c) :: layout
    type(c_ptr) :: first = c_null_ptr
    integer(c_size_t) :: rows = 1, points = 1
    integer(c_intptr_t) :: row_step = 0, point_step = c_sizeof(0.0_c_double)
  end type

  !> deckfn_input(a) takes a number, or points at a(points) or a(rows, points), which must be a target.
  type, public, bind(c) :: deckfn_input
    private
    type(layout) :: array
    logical(c_bool) :: is_number = .false.
    real(c_double) :: number = 0
  end type

  !> deckfn_output(a) points at a(points) or a(rows, points), which must be a target.
  type, public, bind(c) :: deckfn_output
    private
    type(layout) :: array
  end type

  interface deckfn_input
    module procedure number_input, vector_input, matrix_input
  end interface

  interface deckfn_output
    module procedure vector_output, matrix_output
  end interface

contains

  pure integer(c_intptr_t) function distance(from, to)
    type(c_ptr), intent(in) :: from, to
    distance = transfer(to, distance) - transfer(from, distance)
  end function

  type(layout) function vector_layout(a) result(array)
    real(c_double), pointer, intent(in) :: a(:)
    array%points = size(a, kind=c_size_t)
    if (array%points == 0) return
    associate (i => lbound(a, 1, c_size_t))
      array%first = c_loc(a(i))
      if (array%points > 1) array%point_step = distance(array%first, c_loc(a(i + 1)))
    end associate
  end function

  type(layout) function matrix_layout(a) result(array)
    real(c_double), pointer, intent(in) :: a(:, :)
    array%rows = size(a, 1, c_size_t)
    array%points = size(a, 2, c_size_t)
    if (array%rows == 0 .or. array%points == 0) return
    associate (i => lbound(a, 1, c_size_t), j => lbound(a, 2, c_size_t))
      array%first = c_loc(a(i, j))
      if (array%rows > 1) array%row_step = distance(array%first, c_loc(a(i + 1, j)))
      if (array%points > 1) array%point_step = distance(array%first, c_loc(a(i, j + 1)))
    end associate
  end function

  subroutine find_layout(a, array, error)
    real(c_double), target :: a(..)
    type(layout), intent(out) :: array
    type(deckfn_error), allocatable, intent(out) :: error
    select rank (a)
    rank (1)
      array = vector_layout(a)
    rank (2)
      array = matrix_layout(a)
    rank default
      call refuse('an array must be a(points) or a(rows, points)', error)
    end select
    call require_whole_steps(array, error)
  end subroutine

  !> A component of a packed type may break this.
  subroutine require_whole_steps(array, error)
    type(layout), intent(in) :: array
    type(deckfn_error), allocatable, intent(inout) :: error
    if (mod(array%point_step, c_sizeof(0.0_c_double)) /= 0) &
      call refuse("an array's points are not a whole number of reals apart", error)
  end subroutine

  type(deckfn_input) function number_input(number) result(input)
    real(c_double), intent(in) :: number
    input%is_number = .true.
    input%number = number
  end function

  ! The arguments are pointers so that the compiler refuses an array that is no target, and makes no temporary.
  ! Without bind(c), gfortran 12 would pass the address of `nodes` for `nodes%mass`.
  type(deckfn_input) function vector_input(a) result(input) bind(c, name='')
    real(c_double), pointer, intent(in) :: a(:)
    input%array = vector_layout(a)
  end function

  type(deckfn_input) function matrix_input(a) result(input) bind(c, name='')
    real(c_double), pointer, intent(in) :: a(:, :)
    input%array = matrix_layout(a)
  end function

  type(deckfn_output) function vector_output(a) result(output) bind(c, name='')
    real(c_double), pointer, intent(in) :: a(:)
    output%array = vector_layout(a)
  end function

  type(deckfn_output) function matrix_output(a) result(output) bind(c, name='')
    real(c_double), pointer, intent(in) :: a(:, :)
    output%array = matrix_layout(a)
  end function

  pure type(c_array) function row_of(array, row)
    type(layout), intent(in) :: array
    integer(c_size_t), intent(in) :: row
    row_of%data = transfer(transfer(array%first, 0_c_intptr_t) + (row - 1) * array%row_step, c_null_ptr)
    row_of%stride = array%point_step / c_sizeof(0.0_c_double)
  end function

  !> Puts the array's rows in `list` after its first `used` entries. It counts those that do not fit, too.
  subroutine append_rows(array, points, list, used, error)
    type(layout), intent(in) :: array
    integer(c_size_t), intent(in) :: points
    type(c_array), intent(inout) :: list(:)
    integer(c_size_t), intent(inout) :: used
    type(deckfn_error), allocatable, intent(inout) :: error
    integer(c_size_t) :: row
    if (array%points /= points) call refuse_count("an array's points", array%points, points, error)
    call require_whole_steps(array, error)
    do row = 1, min(array%rows, size(list, kind=c_size_t) - used)
      list(used + row) = row_of(array, row)
    end do
    used = used + array%rows
  end subroutine

  !> Fills the C ABI's lists, which must come out exactly full. They point into `inputs`.
  subroutine gather(inputs, outputs, points, in, out, error)
    type(deckfn_input), intent(in), target :: inputs(:)
    type(deckfn_output), intent(in), target :: outputs(:)
    integer(c_size_t), intent(out) :: points
    type(c_array), intent(out) :: in(:), out(:)
    type(deckfn_error), allocatable, intent(out) :: error
    points = 0
    if (size(outputs) > 0) points = outputs(1)%array%points
    call gather_inputs(inputs, points, in, error)
    call gather_outputs(outputs, points, out, error)
  end subroutine

  subroutine gather_inputs(inputs, points, in, error)
    type(deckfn_input), intent(in), target :: inputs(:)
    integer(c_size_t), intent(in) :: points
    type(c_array), intent(out) :: in(:)
    type(deckfn_error), allocatable, intent(inout) :: error
    integer(c_size_t) :: used
    integer :: i
    used = 0
    do i = 1, size(inputs)
      if (inputs(i)%is_number) then
        call append_rows(layout(c_loc(inputs(i)%number), 1, points, 0, 0), points, in, used, error)
      else
        call append_rows(inputs(i)%array, points, in, used, error)
      end if
    end do
    if (used /= size(in)) call refuse_count('inputs', used, size(in, kind=c_size_t), error)
  end subroutine

  subroutine gather_outputs(outputs, points, out, error)
    type(deckfn_output), intent(in) :: outputs(:)
    integer(c_size_t), intent(in) :: points
    type(c_array), intent(out) :: out(:)
    type(deckfn_error), allocatable, intent(inout) :: error
    integer(c_size_t) :: used
    integer :: i
    used = 0
    do i = 1, size(outputs)
      call append_rows(outputs(i)%array, points, out, used, error)
    end do
    if (used /= size(out)) call refuse_count('outputs', used, size(out, kind=c_size_t), error)
  end subroutine

  !> Those of the first array, or 1 if all are numbers.
  pure integer(c_size_t) function points_of(inputs)
    type(deckfn_input), intent(in) :: inputs(:)
    integer :: i
    points_of = 1
    do i = size(inputs), 1, -1
      if (.not. inputs(i)%is_number) points_of = inputs(i)%array%points
    end do
  end function

end module
