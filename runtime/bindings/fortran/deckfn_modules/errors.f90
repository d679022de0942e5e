!> Errors, and text on its way to and from C.
module deckfn_errors
  use deckfn_c_abi
  implicit none

  integer, parameter, public :: DECKFN_ERROR_DECK = 1, DECKFN_ERROR_ARGUMENT = 2, DECKFN_ERROR_REQUEST = 3, &
    DECKFN_ERROR_DOMAIN = 4, DECKFN_ERROR_NOT_FINITE = 5, DECKFN_ERROR_FILE = 6, DECKFN_ERROR_UNSUPPORTED = 7, &
    DECKFN_ERROR_FORBIDDEN = 8, DECKFN_ERROR_MEMORY = 9, DECKFN_ERROR_INTERNAL = 10

  type, public :: deckfn_error
    integer :: status = 0
    character(:), allocatable :: message
    !> The lowest failing point, from 1; 0 if the failure concerns no point.
    integer(c_size_t) :: point = 0
  end type

contains

  pure function c_text(text)
    character(*), intent(in) :: text
    character(len_trim(text) + 1, c_char) :: c_text
    c_text = trim(text) // c_null_char
  end function

  !> Its length is not deferred, since gfortran keeps such a length in a variable that all threads share.
  function fortran_text(text)
    type(c_ptr), intent(in) :: text
    character(c_strlen(text)) :: fortran_text
    character(kind=c_char), pointer :: characters(:)
    call c_f_pointer(text, characters, [len(fortran_text)])
    fortran_text = transfer(characters, fortran_text)
  end function

  subroutine join_diagnostics(list, text)
    type(c_ptr), intent(in) :: list
    character(:), allocatable, intent(out) :: text
    type(c_ptr), pointer :: entries(:)
    type(c_diagnostic), pointer :: each
    integer :: i
    text = ''
    do i = 1, huge(i) - 1
      call c_f_pointer(list, entries, [i])
      if (.not. c_associated(entries(i))) exit
      call c_f_pointer(entries(i), each)
      if (i > 1) text = text // new_line(text)
      text = text // fortran_text(each%text)
    end do
  end subroutine

  subroutine check(status, error)
    integer(c_int), intent(in) :: status
    type(deckfn_error), allocatable, intent(out) :: error
    character(*), parameter :: note = new_line('') // 'note: that is point '
    type(c_ptr) :: message
    character(20) :: point
    if (status == 0) return
    allocate (error)
    error%status = status
    message = c_last_error()
    error%message = fortran_text(message)
    ! C's SIZE_MAX, for no point, is -1 here.
    error%point = c_last_error_index() + 1
    if (error%point > 0 .and. index(error%message, note) > 0) then
      write (point, '(i0)') error%point
      error%message = error%message(:index(error%message, note, back=.true.) - 1) // note // trim(point) // &
                      ' of the call, counting from 1'
    end if
  end subroutine

  subroutine refuse(message, error)
    character(*), intent(in) :: message
    type(deckfn_error), allocatable, intent(out) :: error
    allocate (error)
    error%status = DECKFN_ERROR_ARGUMENT
    error%message = 'error: ' // message
  end subroutine

  subroutine refuse_count(what, given, needed, error)
    character(*), intent(in) :: what
    integer(c_size_t), intent(in) :: given, needed
    type(deckfn_error), allocatable, intent(out) :: error
    character(60) :: numbers
    write (numbers, '(i0, a, i0)') given, ', but must be ', needed
    call refuse('the number of ' // what // ' is ' // trim(numbers), error)
  end subroutine

end module
