! Calls an emitted library as Truchas does, and is built to trap floating-point exceptions as Truchas is.
program truchas_host
  use, intrinsic :: iso_c_binding, only: c_double
  use, intrinsic :: ieee_arithmetic
  implicit none

  interface
    subroutine vector(v, p, r) bind(c, name='vfunction_FUNCT1')
      import c_double
      real(c_double), intent(in) :: v(*), p(*)
      real(c_double), intent(out) :: r(*)
    end subroutine
    function scalar(v, p) bind(c, name='function_FUNCT2')
      import c_double
      real(c_double), intent(in) :: v(*), p(*)
      real(c_double) :: scalar
    end function
  end interface

  real(c_double) :: p(1) = 0, r(3)
  logical :: traps

  call vector([0.5d0, 2d0, 3d0, 4d0], p, r)
  print '(3f8.3)', r
  call vector([9d0, 2d0, 3d0, 4d0], p, r)
  print '(3l2)', ieee_is_nan(r)
  print '(f8.3)', scalar([0d0, 4d0], p)
  print '(l2)', ieee_is_finite(scalar([0d0, 0d0], p))
  call ieee_get_halting_mode(ieee_divide_by_zero, traps)
  print '(l2)', traps
end program
