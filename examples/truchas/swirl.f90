! A rotation about the z axis that speeds up. v holds t, x, y and z; p holds the angular acceleration.
subroutine swirl(v, p, r) bind(c)
  use, intrinsic :: iso_c_binding, only: c_double
  implicit none
  real(c_double), intent(in) :: v(4), p(1)
  real(c_double), intent(out) :: r(3)
  r = p(1) * v(1) * [-v(3), v(2), 0.0_c_double]
end subroutine
