! Calls a UMAT as Abaqus/Standard does, at one point: a trial that is dropped, and then the step itself.
! Input:  ndi, nshr, state variables, steps, dt, field variable 1
!         the constants
!         the initial stress, then each step's strain increment
! Output: for each step, the stress and then the tangent, by columns
program umat_driver
  use abaqus_input
  implicit none
  integer :: ndi, nshr, nstatv, steps, step
  real(dp) :: dt, field
  real(dp), allocatable :: props(:), stress(:), strain(:), state(:, :), tangent(:, :), trial(:), trial_state(:, :)

  read *, ndi, nshr, nstatv, steps, dt, field
  props = read_constants()
  allocate (stress(ndi + nshr), strain(ndi + nshr), state(1, nstatv), tangent(ndi + nshr, ndi + nshr), source=0.0_dp)
  call read_initial_state(state)
  read *, stress
  do step = 1, steps
    read *, strain
    trial = stress
    trial_state = state
    call update(trial, trial_state, -3*strain)
    call update(stress, state, strain)
    print '(*(es25.16e3))', stress, tangent
  end do

contains

  subroutine update(point_stress, point_state, increment)
    real(dp), intent(inout) :: point_stress(:), point_state(:, :)
    real(dp), intent(in) :: increment(:)
    real(dp) :: unused(9), none
    character(80), parameter :: name = "SOIL"
    external :: umat
    unused = 0
    none = 0
    call umat(point_stress, point_state, tangent, none, none, none, none, unused, unused, none, unused, increment, &
              [step - 1, step - 1]*dt, dt, none, none, [field], unused, name, ndi, nshr, ndi + nshr, nstatv, props, &
              size(props), unused, unused, none, none, unused, unused, 1, 1, 1, 1, [1, 0, 0, 0], step)
  end subroutine

end program

! Abaqus/Standard's way for a subroutine to end the analysis.
subroutine xit()
  stop 2, quiet=.true.
end subroutine
