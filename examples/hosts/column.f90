! A small nonlinear site-response solver that takes its random profile and its material from the library.
! Usage:  host-column [SEED [NUMBER [rigid]]]
! Output: time (s), input and surface acceleration (m/s^2), at each step of the solver
program column
  use, intrinsic :: iso_fortran_env, only: dp => real64, int64
  use seisfield
  implicit none
  real(dp), parameter :: pi = acos(-1.0_dp), duration = 3, max_frequency = 25, damping_frequency = 2
  type(seisfield_profiles) :: site
  type(seisfield_layer), allocatable :: layers(:)
  type(seisfield_davidenkov), allocatable :: materials(:)
  real(dp), allocatable :: thickness(:), density(:), beta(:)
  character(20) :: base

  call seisfield_profiles_layered([ &
    seisfield_random_layer(seisfield_layer(12, 180, 1800, 0.02_dp), cov=0.12_dp, scale_of_fluctuation=2, step=1), &
    seisfield_random_layer(seisfield_layer(18, 320, 1900, 0.01_dp), cov=0.08_dp, scale_of_fluctuation=3, step=1), &
    seisfield_random_layer(seisfield_layer(0, 900, 2300))], site)
  call seisfield_draw(site, argument(1, 1_int64), argument(2, 0_int64), layers)
  call seisfield_free(site)
  call get_command_argument(3, base)
  if (base /= "" .and. base /= "rigid") error stop "the third argument must be 'rigid'"
  call make_mesh()
  call shake(size(materials), layers(size(layers)), base == "rigid")

contains

  integer(int64) function argument(position, otherwise)
    integer, intent(in) :: position
    integer(int64), intent(in) :: otherwise
    character(20) :: word
    call get_command_argument(position, word)
    argument = otherwise
    if (word /= "") read (word, *) argument
  end function

  ! Ten elements to the shortest wavelength.
  subroutine make_mesh()
    integer :: i, n
    allocate (materials(0), thickness(0), density(0), beta(0))
    do i = 1, size(layers) - 1
      associate (layer => layers(i))
        n = ceiling(10*max_frequency*layer%thickness/layer%vs)
        thickness = [thickness, spread(layer%thickness/n, 1, n)]
        density = [density, spread(layer%density, 1, n)]
        beta = [beta, spread(layer%damping/(pi*damping_frequency), 1, n)]
        materials = [materials, &
                     spread(seisfield_davidenkov(layer%density*layer%vs**2, 1.1_dp, 0.39_dp, 5e-4_dp), 1, n)]
      end associate
    end do
  end subroutine

  ! A burst at 2.5 Hz that reaches 0.3 g.
  real(dp) function input_at(time)
    real(dp), intent(in) :: time
    input_at = 3*sin(5*pi*time)*exp(-((time - 1.1_dp)/0.5_dp)**2)
  end function

  ! Central differences in motion relative to the input. Node e is the top of element e; node n + 1 is the base.
  subroutine shake(n, rock, rigid)
    integer, intent(in) :: n
    type(seisfield_layer), intent(in) :: rock
    logical, intent(in) :: rigid
    real(dp) :: mass(n + 1), velocity(n + 1), acceleration(n + 1), stress(0:n + 1)
    real(dp) :: increment(n), last_increment(n), tangent(n), states(seisfield_davidenkov_state_size, n)
    real(dp) :: dt, drag, input
    integer :: step

    mass = ([density*thickness, 0.0_dp] + [0.0_dp, density*thickness])/2
    dt = 0.8_dp*minval(hypot(thickness*sqrt(density/materials%shear_modulus), 2*beta) - 2*beta)
    drag = rock%density*rock%vs*dt/(2*mass(n + 1))
    velocity = 0
    stress = 0
    last_increment = 0
    states = 0
    do step = 0, nint(duration/dt)
      increment = dt/thickness*(velocity(2:) - velocity(:n))
      call seisfield_davidenkov_update(materials, increment, stress(1:n), tangent, states)
      ! The strain rate is carried on to the new time, to keep second order.
      stress(1:n) = stress(1:n) + beta*materials%shear_modulus*(3*increment - last_increment)/(2*dt)
      last_increment = increment

      input = input_at(step*dt)
      acceleration = (stress(1:) - stress(:n))/mass
      velocity(:n) = velocity(:n) + dt*(acceleration(:n) - input)
      if (.not. rigid) velocity(n + 1) = ((1 - drag)*velocity(n + 1) + dt*(acceleration(n + 1) - input))/(1 + drag)
      print '(3es25.16e3)', step*dt, input, acceleration(1)
    end do
  end subroutine

end program
