! Calls a VUMAT as Abaqus/Explicit does: in blocks, first with made-up strains at time zero, then step by step.
! Input:  points, ndir, nshr, state variables, steps, dt, density, element length
!         the constants
!         each point's initial stress, then for each step each point's strain increment
! A file on the command line gives the initial state, whose last variable is also field variable 1.
! Output: for the call at time zero and for each step, a line for each point: its stress, then its internal
!         and inelastic energy per unit mass
program vumat_driver
  use abaqus_input
  implicit none
  integer, parameter :: block_size = 3  ! small, so that a few points fill several blocks
  integer :: points, ndir, nshr, nstatev, steps, step, i
  real(dp) :: dt, density, length
  real(dp), allocatable :: props(:), strain(:, :), stress(:, :), initial(:, :), state(:, :), energy(:, :)

  read *, points, ndir, nshr, nstatev, steps, dt, density, length
  props = read_constants()
  allocate (strain(points, ndir + nshr), stress(points, ndir + nshr), state(points, nstatev), &
            energy(points, 2), source=0.0_dp)
  call read_initial_state(state)
  read *, (stress(i, :), i=1, points)

  allocate (initial, source=stress)
  strain = 0.01_dp
  call sweep(0.0_dp)
  stress = initial
  do step = 1, steps
    read *, (strain(i, :), i=1, points)
    call sweep(step*dt)
  end do

contains

  subroutine sweep(time)
    real(dp), intent(in) :: time
    integer :: first, point
    do first = 1, points, block_size
      call one_block(first, min(points, first + block_size - 1), time)
    end do
    do point = 1, points
      print '(*(es25.16e3))', stress(point, :), energy(point, :)
    end do
  end subroutine

  subroutine one_block(first, last, time)
    integer, intent(in) :: first, last
    real(dp), intent(in) :: time
    real(dp) :: unused(first:last, 9), new_stress(first:last, ndir + nshr), new_state(first:last, nstatev)
    real(dp) :: new_energy(first:last, 2)
    character(80), parameter :: name = "SOIL"
    external :: vumat
    unused = 0
    call vumat(last - first + 1, ndir, nshr, nstatev, 1, size(props), 0, time, time, dt, name, unused, &
               spread(length, 1, block_size), props, spread(density, 1, block_size), strain(first:last, :), &
               unused, unused, unused, unused, state(first:last, nstatev:), &
               stress(first:last, :), state(first:last, :), energy(first:last, 1), energy(first:last, 2), &
               unused, unused, unused, state(first:last, nstatev:), new_stress, &
               new_state, new_energy(:, 1), new_energy(:, 2))
    stress(first:last, :) = new_stress
    state(first:last, :) = new_state
    energy(first:last, :) = new_energy
  end subroutine

end program

! Abaqus/Explicit's way for a subroutine to end the analysis.
subroutine xplb_exit()
  stop 2, quiet=.true.
end subroutine
