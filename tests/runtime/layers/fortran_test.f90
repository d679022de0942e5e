program fortran_test
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use deckfn
  implicit none
  character(4096) :: cavity
  type(deckfn_error), allocatable :: error
  integer :: failures = 0

  call get_command_argument(1, cavity)
  call takes_rows_and_uniforms()
  call takes_sections_where_they_lie()
  call takes_lists_of_arrays()
  call refuses_arrays_that_do_not_fit()
  call reports_the_failing_point()
  call describes_a_deck()
  call passes_options_on()
  call evaluates_through_a_cursor()
  call evaluates_through_a_sampler()
  call emits_a_deck()
  if (failures > 0) error stop

contains

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (allocated(error)) print '(a)', error%message
    if (holds .and. .not. allocated(error)) return
    print '(2a)', 'FAILED: ', what
    failures = failures + 1
  end subroutine

  subroutine expect_error(status, words)
    integer, intent(in) :: status
    character(*), intent(in) :: words
    logical :: holds
    holds = allocated(error)
    if (holds) holds = error%status == status .and. index(error%message, words) > 0
    if (holds) deallocate (error)
    call expect(holds, words)
  end subroutine

  function compiled(expression, inputs, outputs) result(kernel)
    character(*), intent(in) :: expression, inputs, outputs
    type(deckfn_kernel) :: kernel
    call deckfn_compile_expression(expression, inputs, outputs, kernel, error)
    if (allocated(error)) error stop error%message
  end function

  subroutine takes_rows_and_uniforms()
    type(deckfn_kernel) :: kernel
    real(dp) :: x(3, 37), f(2, 37), point(2)
    real(dp), allocatable :: many(:), results(:)
    integer :: i
    x = reshape([(i, i=1, size(x))], shape(x))
    kernel = compiled('x + a*y + t*z; x*y', 'a, x[], y[], t, z[]', 'f[2]')
    call kernel%eval(x, f, error, uniform=[2.0_dp, 3.0_dp])
    call expect(all(f(1, :) == x(1, :) + 2 * x(2, :) + 3 * x(3, :) .and. f(2, :) == x(1, :) * x(2, :)), 'x(3,n)')
    call kernel%eval(x(:, :0), f(:, :0), error, uniform=[2.0_dp, 3.0_dp])
    call expect(kernel%input_count() == 5 .and. kernel%output_count() == 2, 'no points')
    call kernel%eval_point([2.0_dp, 3.0_dp, 4.0_dp, 5.0_dp, 6.0_dp], point, error)
    call expect(all(point == [41, 12]), 'one point')
    call kernel%free()

    kernel = compiled('2*x', 'x[]', 'f')
    many = [(i, i=1, 50000)]
    allocate (results, mold=many)
    call kernel%eval(many, results, error, threads=2)
    call expect(all(results == 2 * many) .and. kernel%is_thread_safe(), 'threads')
    call kernel%free()
  end subroutine

  subroutine takes_sections_where_they_lie()
    type(deckfn_kernel) :: kernel
    real(dp) :: x(0:4, -2:17), f(3, 10)
    integer :: i
    x = reshape([(i, i=1, size(x))], shape(x))
    f = -1
    kernel = compiled('x - 100*y', 'x[], y[]', 'f')
    call kernel%eval(x(3:1:-2, 17:-2:-2), f(2, :), error)
    call expect(all(f(2, :) == x(3, 17:-2:-2) - 100 * x(1, 17:-2:-2)) .and. all(f(1:3:2, :) == -1), 'sections')
    call kernel%free()
  end subroutine

  subroutine takes_lists_of_arrays()
    type :: node
      integer :: id
      real(dp) :: mass, weight
    end type
    type(deckfn_kernel) :: kernel
    type(deckfn_input) :: inputs(3)
    type(node), target :: nodes(0:2), grid(2, 3)
    real(dp), target :: xy(2, -1:1), slopes(3, 2)
    nodes = [node(1, 2, 0), node(2, 3, 0), node(3, 5, 0)]
    xy = 0
    inputs = [deckfn_input(xy), deckfn_input(nodes%mass), deckfn_input(10.0_dp)]
    ! A copy would miss this.
    xy = reshape([1, 2, 3, 4, 5, 6], shape(xy))
    nodes(2)%mass = 4
    kernel = compiled('m*g*x*y', 'x[], y[], m[], g[]', 'f, d(x), d(y)')
    call kernel%eval(inputs, [deckfn_output(nodes%weight), deckfn_output(slopes(:, 1)), deckfn_output(slopes(:, 2))], error)
    call expect(all(nodes%weight == [40, 360, 1200]) .and. all(nodes%id == [1, 2, 3]), 'components of a type')
    call expect(all(slopes(:, 1) == [40, 120, 240]) .and. all(slopes(:, 2) == [20, 90, 200]), 'columns')
    call kernel%free()

    kernel = compiled('-m', 'm[]', 'f')
    call kernel%eval(nodes%mass, nodes%weight, error)
    call expect(all(nodes%weight == [-2, -3, -4]) .and. all(nodes%id == [1, 2, 3]), 'components as plain arrays')
    grid = reshape([nodes, nodes], shape(grid), order=[2, 1])
    grid%weight = 0
    call kernel%eval([deckfn_input(grid(1:1, 3:1:-1)%mass)], [deckfn_output(grid(2:2, :)%weight)], error)
    call expect(all(grid(2, :)%weight == [-4, -3, -2]) .and. all(grid(1, :)%weight == 0), 'components of a matrix')
    call kernel%free()
  end subroutine

  subroutine refuses_arrays_that_do_not_fit()
    type(deckfn_kernel) :: kernel
    real(dp), target :: x(2, 4), f(4), cube(2, 2, 2)
    x = 1
    cube = 1
    kernel = compiled('x*y*t', 'x[], y[], t', 'f')
    call kernel%eval(x, f, error)
    call expect_error(DECKFN_ERROR_ARGUMENT, 'uniform inputs is 0, but must be 1')
    call kernel%eval(x(1, :), f, error, [1.0_dp])
    call expect_error(DECKFN_ERROR_ARGUMENT, 'varying input, is 1, but must be 2')
    call kernel%eval(x, f(:3), error, [1.0_dp])
    call expect_error(DECKFN_ERROR_ARGUMENT, 'points is 3, but must be 4')
    call kernel%eval(x(:, :2), cube(:, :, 1), error, [1.0_dp])
    call expect_error(DECKFN_ERROR_ARGUMENT, 'output, is 2, but must be 1')
    call kernel%eval(cube, f, error, [1.0_dp])
    call expect_error(DECKFN_ERROR_ARGUMENT, 'a(rows, points)')
    call kernel%eval([deckfn_input(x), deckfn_input(x)], [deckfn_output(f)], error)
    call expect_error(DECKFN_ERROR_ARGUMENT, 'inputs is 4, but must be 3')
    call kernel%eval([deckfn_input(x), deckfn_input(f)], [deckfn_output(f)], error)
    call expect_error(DECKFN_ERROR_ARGUMENT, "no '[]'")
    call kernel%eval_point(x(1, :), f(:1), error)
    call expect_error(DECKFN_ERROR_ARGUMENT, 'takes 3 inputs')
    call kernel%free()
    call kernel%eval(x, f, error, [1.0_dp])
    call expect_error(DECKFN_ERROR_ARGUMENT, 'not compiled')
  end subroutine

  subroutine reports_the_failing_point()
    type(deckfn_deck) :: deck
    type(deckfn_kernel) :: lid
    real(dp) :: f(3)
    call deck%open(cavity, error)
    call deck%compile('FUNCT1   ', 'x, t[]', 'f', lid, error)
    call deck%close()
    call lid%eval([1.0_dp, 20.0_dp, 30.0_dp], f, error, [0.5_dp])
    if (error%point /= 2) error stop 'the wrong point fails'
    call expect_error(DECKFN_ERROR_DOMAIN, 'point 2 of the call, counting from 1')
    call lid%free()
    call deck%open('no such deck.dat', error)
    if (error%point /= 0) error stop 'a missing file has a point'
    call expect_error(DECKFN_ERROR_FILE, 'no such deck.dat')
  end subroutine

  subroutine describes_a_deck()
    character(*), parameter :: nl = new_line('')
    type(deckfn_deck) :: deck
    type(deckfn_function_info) :: info
    call deck%open(cavity, error)
    call expect(deck%function_count() == 3 .and. deck%function_name(3) == 'FUNCT3', 'names')
    call expect(deck%dialect() == '4c' .and. deck%diagnostics() == '' .and. index(deckfn_version(), '.') > 1, 'texts')
    call deck%describe('FUNCT2', info, error)
    call expect(info%inputs == 'x, y, z, t' .and. info%input_count == 4 .and. info%component_count == 2, 'describe')
    call deck%close()
    call deck%open_memory('------FUNCT1' // nl // 'SYMBOLIC_FUNCTION_OF_TIME 1+*2' // nl, 'bad.dat', error)
    call deck%describe('FUNCT1', info, error)
    call expect_error(DECKFN_ERROR_DECK, 'bad.dat:2:')
    call deck%close()
  end subroutine

  !> This program traps a division by zero.
  subroutine passes_options_on()
    type(deckfn_kernel) :: kernel
    real(dp) :: f(2)
    call deckfn_compile_expression('1/x', 'x[]', 'f', kernel, error, deckfn_options(require_finite=.true.))
    call kernel%eval([1.0_dp, 0.0_dp], f, error)
    call expect_error(DECKFN_ERROR_NOT_FINITE, 'not finite')
    call kernel%free()
    call deckfn_compile_expression('1/x', 'x[]', 'f', kernel, error, deckfn_options(cpu='abacus'))
    call expect_error(DECKFN_ERROR_ARGUMENT, 'abacus')
  end subroutine

  subroutine evaluates_through_a_cursor()
    type(deckfn_kernel) :: kernel
    type(deckfn_cursor) :: cursor
    real(dp), target :: x(3) = [1, 2, 4], f(3)
    call cursor%create(kernel, error)
    call expect_error(DECKFN_ERROR_ARGUMENT, 'not compiled')
    call deckfn_compile_expression('t*t/x', 'x[], t', 'f', kernel, error, deckfn_options(engine='tape'))
    call cursor%create(kernel, error)
    call kernel%free()
    call cursor%eval_point([0.0_dp, 3.0_dp], f(:1), error)
    call expect(f(1) > huge(f), 'a pole through a cursor')
    call cursor%eval(x, f, error, uniform=[2.0_dp])
    call expect(all(f == [4, 2, 1]), 'arrays through a cursor')
    call cursor%eval([deckfn_input(x), deckfn_input(4.0_dp)], [deckfn_output(f)], error)
    call expect(all(f == [16, 8, 4]), 'lists through a cursor')
    call cursor%eval_point(x, f(:1), error)
    call expect_error(DECKFN_ERROR_ARGUMENT, 'takes 2 inputs')
    call cursor%free()
    call cursor%eval_point(x(:2), f(:1), error)
    call expect_error(DECKFN_ERROR_ARGUMENT, 'cursor')
    call deckfn_compile_expression('x', 'x[]', 'f', kernel, error, deckfn_options(engine='steam'))
    call expect_error(DECKFN_ERROR_ARGUMENT, 'steam')
  end subroutine

  subroutine evaluates_through_a_sampler()
    type(deckfn_kernel) :: kernel
    type(deckfn_sampler) :: sampler
    real(dp), target :: x(2, 3), f(2, 3), g(3), h(3)
    x = reshape([1, 4, 2, 8, 0, 3], shape(x))
    call sampler%eval(f, error)
    call expect_error(DECKFN_ERROR_ARGUMENT, 'not created')
    call deckfn_compile_expression('t/sqrt(x*y); a', 'a, x[], t, y[]', 'f', kernel, error, deckfn_options(engine='tape'))
    call sampler%create(kernel, x(1, :), error)
    call expect_error(DECKFN_ERROR_ARGUMENT, "x's rows")
    call sampler%create(kernel, x, error)
    call sampler%eval(f, error, uniform=[7.0_dp, 8.0_dp], threads=2)
    call expect(all(f(1, :2) == [4, 2]) .and. f(1, 3) > huge(f) .and. all(f(2, :) == 7), 'arrays through a sampler')
    call expect(sampler%bytes() >= 24, "a sampler's memory")
    call sampler%eval(f, error)
    call expect_error(DECKFN_ERROR_ARGUMENT, '2 uniform inputs')
    call sampler%eval(f(:, :2), error, uniform=[7.0_dp, 8.0_dp])
    call expect_error(DECKFN_ERROR_ARGUMENT, "array's points")
    call sampler%free()
    call sampler%create(kernel, [deckfn_input(4.0_dp), deckfn_input(x(1, :))], error)
    call kernel%free()
    call sampler%eval([deckfn_output(g), deckfn_output(h)], error, uniform=x(2, :2))
    call expect(g(1) == 4 .and. all(h == 4), 'lists through a sampler')
    call sampler%free()
  end subroutine

  subroutine emits_a_deck()
    type(deckfn_deck) :: deck
    type(deckfn_kernel) :: lid
    real(dp) :: f(1)
    call deck%open(cavity, error)
    call deck%emit('fortran_test.so', error, functions=['FUNCT1'], derivatives=['t'], cpus=['baseline'], &
                   first_derivatives=.true.)
    call deck%close()
    if (.not. allocated(error)) call deck%open('fortran_test.so', error)
    if (.not. allocated(error)) call deck%compile('FUNCT1', 'x[], t', 'd(t)', lid, error)
    if (.not. allocated(error)) call lid%eval([0.5_dp], f, error, [0.5_dp])
    call expect(deck%function_count() == 1 .and. f(1) == 1, 'emit')
    call lid%free()
    call deck%compile('FUNCT1', 'x[], t', 'd(x)', lid, error)
    if (.not. allocated(error)) call lid%eval([0.5_dp], f, error, [0.5_dp])
    call expect(f(1) == 0, 'first derivatives')
    call lid%free()
    call deck%close()
  end subroutine

end program
