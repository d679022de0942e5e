! Loads a symbol as Truchas does, and calls it with traps on. Usage: host LIBRARY SYMBOL DIM V1 V2 ...
! DIM is 0 for a FUNCTION.
program host
  use, intrinsic :: iso_c_binding
  implicit none

  interface
    type(c_ptr) function dlopen(path, mode) bind(c)
      import
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int), value :: mode
    end function
    type(c_funptr) function dlsym(library, name) bind(c)
      import
      type(c_ptr), value :: library
      character(kind=c_char), intent(in) :: name(*)
    end function
    real(c_double) function scalar(v, p) bind(c)
      import
      real(c_double), intent(in) :: v(*), p(*)
    end function
    subroutine vector(v, p, r) bind(c)
      import
      real(c_double), intent(in) :: v(*), p(*)
      real(c_double), intent(out) :: r(*)
    end subroutine
  end interface

  integer(c_int), parameter :: rtld_now = 2
  procedure(scalar), pointer :: of_one
  procedure(vector), pointer :: of_many
  type(c_funptr) :: symbol
  character(200) :: path, word
  ! What lies past the arguments would spoil any result.
  real(c_double) :: v(16) = 1d300, p(1) = 0, r(16)
  integer :: dim, i

  call get_command_argument(1, path)
  call get_command_argument(2, word)
  symbol = dlsym(dlopen(trim(path) // c_null_char, rtld_now), trim(word) // c_null_char)
  if (.not. c_associated(symbol)) error stop 'no such symbol'
  call get_command_argument(3, word)
  read (word, *) dim
  do i = 4, command_argument_count()
    call get_command_argument(i, word)
    read (word, *) v(i - 3)
  end do

  do i = 1, 2
    if (dim == 0) then
      call c_f_procpointer(symbol, of_one)
      r(1) = of_one(v, p)
    else
      call c_f_procpointer(symbol, of_many)
      call of_many(v, p, r)
    end if
  end do
  print '(*(es25.17e3, 1x))', r(:max(dim, 1))
end program
