double precision function plain(v, p)
  implicit none
  double precision, intent(in) :: v(*), p(*)
  plain = p(1) * v(1)**2 - v(2)
end function

subroutine square(v, p, r) bind(c, name='Square')
  use, intrinsic :: iso_c_binding, only: c_double
  implicit none
  real(c_double), intent(in) :: v(*), p(*)
  complex(c_double), intent(out) :: r
  r = cmplx(v(1), p(1), c_double)**2
end subroutine
