! Evaluates the functions of a deck from Fortran. Usage: cavity_fortran examples/cavity.4C.yaml
program cavity
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use deckfn
  implicit none
  integer, parameter :: n = 3
  real(dp) :: xyz(3, n) = reshape([0.1_dp, 0.2_dp, 0.0_dp, 0.3_dp, 0.3_dp, 0.0_dp, 0.6_dp, 0.9_dp, 0.0_dp], [3, n])
  character(4096) :: path = 'examples/cavity.4C.yaml'

  if (command_argument_count() > 0) call get_command_argument(1, path)
  call print_velocity(xyz)
  call print_steps(xyz)
  call print_wave()
  call print_flux()

contains

  subroutine print_velocity(x)
    real(dp), intent(in) :: x(3, n)
    real(dp) :: u(2, n)
    type(deckfn_deck) :: deck
    type(deckfn_kernel) :: velocity
    type(deckfn_error), allocatable :: error

    call deck%open(path, error)
    if (allocated(error)) error stop error%message
    call deck%compile('FUNCT2', 'x[], y[], z[], t', 'f[2]', velocity, error)
    if (allocated(error)) error stop error%message

    call velocity%eval(x, u, error, uniform=[0.5_dp])
    if (allocated(error)) error stop error%message

    call velocity%free()
    call deck%close()

    print '("velocity", 2f8.4)', u
  end subroutine

  subroutine print_steps(x)
    real(dp), intent(in) :: x(3, n)
    real(dp) :: u(2, n)
    type(deckfn_deck) :: deck
    type(deckfn_kernel) :: velocity
    type(deckfn_sampler) :: nodes
    type(deckfn_error), allocatable :: error
    integer :: step

    call deck%open(path, error)
    if (.not. allocated(error)) call deck%compile('FUNCT2', 'x[], y[], z[], t', 'f[2]', velocity, error)
    if (allocated(error)) error stop error%message

    call nodes%create(velocity, x, error)
    if (allocated(error)) error stop error%message
    do step = 1, 2
      call nodes%eval(u, error, uniform=[0.5_dp * step])
      if (allocated(error)) error stop error%message
      print '("step", i2, 2f8.4)', step, u(:, 1)
    end do
    call nodes%free()

    call velocity%free()
    call deck%close()
  end subroutine

  subroutine print_wave()
    type(deckfn_kernel) :: wave
    type(deckfn_error), allocatable :: error
    integer :: i

    real(dp), target :: x(n) = [0.25_dp, 0.5_dp, 0.75_dp], height(n), speed(n)

    call deckfn_compile_expression('sin(x - 2*t)', 'x[], t', 'f, d(t)', wave, error, deckfn_options(fast=.true.))
    if (allocated(error)) error stop error%message
    call wave%eval([deckfn_input(x), deckfn_input(0.1_dp)], [deckfn_output(height), deckfn_output(speed)], error)
    if (allocated(error)) error stop error%message

    call wave%free()
    print '("wave", 2f8.4)', (height(i), speed(i), i=1, n)
  end subroutine

  subroutine print_flux()
    type(deckfn_kernel) :: flux
    type(deckfn_cursor) :: cursor
    type(deckfn_error), allocatable :: error
    real(dp) :: q(1)

    call deckfn_compile_expression('x*exp(-t)', 'x[], t', 'f', flux, error, deckfn_options(engine='auto'))
    if (allocated(error)) error stop error%message
    call cursor%create(flux, error)
    if (allocated(error)) error stop error%message
    call cursor%eval_point([2.0_dp, 0.5_dp], q, error)
    if (allocated(error)) error stop error%message
    call cursor%free()

    call flux%free()
    print '("flux", f8.4)', q
  end subroutine

end program
