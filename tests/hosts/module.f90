! Calls every routine of the module with every member set, and prints a line of results for each.
! fortran.cpp makes the same calls in C.
program module_test
  use, intrinsic :: iso_fortran_env, only: dp => real64, int64
  use seisfield
  implicit none
  character(*), parameter :: row = '(*(es25.16e3))'
  integer(int64), parameter :: seed = 2_int64**40 + 5, number = 3
  type(seisfield_layer), parameter :: rock = seisfield_layer(0, 900, 2300, 0.005_dp, 2000)
  type(seisfield_profiles) :: profiles
  type(seisfield_medium) :: medium
  type(seisfield_field) :: field
  type(seisfield_shaking) :: shaking
  type(seisfield_layer), allocatable :: layers(:)
  type(seisfield_prediction) :: predictions(3, 2)
  real(dp) :: block(4, 3, 2), sheet(4, 3), values(4), intensities(3, 2), state(8, 1), stress(1), tangent(1)
  integer :: i, status

  call seisfield_profiles_toro([seisfield_layer(30, 200, 1800, 0.02_dp, 600), rock], seisfield_toro_options( &
    seisfield_toro_usgs_b, 1, 0, 0.25_dp, 2, 0.125_dp, 25, 40), profiles)
  call print_profile()
  call seisfield_profiles_from_log([(seisfield_layer(1, 200 + mod(37*i, 50), 1800), i=1, 12), rock], [6.0_dp], &
                                   profiles)
  call print_profile()

  call seisfield_medium_create(seisfield_medium_options(3, seisfield_band_limited, [50, 60, 70], [10, 11, 12], &
                                                        [20, 15, 10], 0.25_dp, 0.5_dp, 0.0625_dp), medium)
  call seisfield_draw(medium, seed, number, [5, 6, 7], block)
  print row, reshape(block, [2, 3, 4], order=[3, 2, 1]), seisfield_error(medium)
  call seisfield_draw(medium, seed, number, [5, 6], block, status)
  call expect("one entry for each axis")
  call seisfield_draw(medium, seed, number, [5, 6], sheet, status)
  call expect("the block has 2 axes")
  call seisfield_free(medium)
  call seisfield_draw(medium, seed, number, [5, 6, 7], block, status)
  call expect("the handle is NULL")

  call seisfield_field_create(seisfield_field_options( &
    seisfield_von_karman, seisfield_lognormal, seisfield_sequential, 2, [9, 4, 2], [10, 20, 30], 0.75_dp, &
    0.125_dp, 250, 40), reshape([(real(mod(i*i, 7), dp), i=1, 12)], [3, 4]), field)
  call seisfield_draw(field, seed, number, values)
  print row, values, seisfield_error(field)
  call seisfield_draw(field, seed, number, values(:3), status)
  call expect("it must have size 4")
  call seisfield_free(field)

  predictions = reshape([(seisfield_prediction(i, 0.25_dp, 0.5_dp), i=1, 6)], [3, 2])
  call seisfield_shaking_create(seisfield_shaking_options(seisfield_markhvida, seisfield_longitude_latitude, &
    seisfield_cholesky, 0), reshape([(26 + i/16.0_dp, 44.5_dp, i=1, 3)], [2, 3]), [0.5_dp, 1.0_dp], predictions, &
    shaking)
  call seisfield_draw(shaking, seed, number, intensities)
  print row, intensities, seisfield_error(shaking)
  call seisfield_draw(shaking, seed, number, sheet(:2, :), status)
  call expect("sites x periods, 3 x 2")
  call seisfield_free(shaking)

  state = 0
  call seisfield_davidenkov_update([seisfield_davidenkov(1, 1, 0.5_dp, 1)], values(:2), stress, tangent, state, status)
  call expect("one entry for each material")

  block
    type(seisfield_field_options), parameter :: kernel = seisfield_field_options(correlation_length=[9, 4, 0])
    type(seisfield_property), parameter :: properties(2) = [seisfield_property(seisfield_lognormal, 250, 40), &
                                                            seisfield_property(mean=30, deviation=2)]
    type(seisfield_datum), parameter :: known(1) = seisfield_datum(2, [1.0, 0.5, 0.0], 33, 0.25)
    real(dp), parameter :: nodes(2, 5) = reshape([0, 0, 2, 0, 2, 1, 0, 1, 4, 0], [2, 5])
    type(seisfield_soil_options), parameter :: options = seisfield_soil_options(0.25, 0, 9e4, 1e5, 0.5, 0.75)
    type(seisfield_soil) :: soils(2)
    real(dp) :: drawn(10), found(5), strain(6, 1), stress(6, 1)
    real(dp) :: virgin(seisfield_soil_state_size, 1), state(seisfield_soil_state_size, 1)
    call seisfield_field_joint(kernel, properties, [0.5_dp], known, nodes, field)
    call seisfield_draw(field, seed, number, drawn)
    call seisfield_free(field)
    print '(*(es25.16e3))', drawn
    call seisfield_field_averaged(kernel, properties, [0.5_dp], known, nodes, &
                                  reshape([1, 2, 3, 4, 2, 5, 3, 0], [4, 2]), field)
    call seisfield_draw(field, seed, number, drawn(:4))
    call seisfield_free(field)
    print '(*(es25.16e3))', drawn(:4)

    call seisfield_soil_calibrated(seisfield_soil_description(200, 1900, 1.5e5, 20, 2), options, soils(1), found(1))
    call seisfield_soil_from_curves(5e7_dp, [seisfield_curve_point(1e-5_dp, 1, 0.01_dp), &
                                             seisfield_curve_point(1e-3_dp, 0.5, 0.125)], options, soils(2))
    virgin = 0
    strain = 0
    strain(5, 1) = 1e-3_dp
    do i = 1, 2
      call seisfield_soil_update(soils(i), 0.0_dp, strain, virgin, state, stress, points=[seisfield_soil_point(0, 2e5)])
      found(2*i:2*i + 1) = [stress(5, 1), seisfield_error(soils(i))]
      call seisfield_free(soils(i))
    end do
    print '(*(es25.16e3))', found
  end block

contains

  subroutine print_profile()
    call seisfield_draw(profiles, seed, number, layers)
    print row, layers, seisfield_error(profiles)
    call seisfield_free(profiles)
  end subroutine

  subroutine expect(cause)
    character(*), intent(in) :: cause
    if (status /= seisfield_invalid_argument .or. index(seisfield_last_error(), cause) == 0) error stop cause
  end subroutine

end program
