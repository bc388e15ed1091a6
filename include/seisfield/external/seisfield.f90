! seisfield for Fortran 2018, over the C interface. c_interface.h describes each type and routine.
! Sizes come from the arrays. Without the optional `status`, a failure prints its cause and stops the program.
module seisfield
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_f_pointer, c_int, c_int64_t, c_loc, c_null_char, &
                                         c_null_ptr, c_ptr, c_size_t
  implicit none
  private
  public :: seisfield_last_error, seisfield_profiles_toro, seisfield_profiles_layered, &
            seisfield_profiles_from_log, seisfield_medium_create, seisfield_field_create, &
            seisfield_shaking_create, seisfield_draw, seisfield_error, seisfield_free, &
            seisfield_davidenkov_update, seisfield_multiaxial_update, seisfield_field_joint, &
            seisfield_field_averaged, seisfield_soil_davidenkov, seisfield_soil_from_curves, &
            seisfield_soil_calibrated, seisfield_soil_update

  integer(c_int), parameter, public :: &
    seisfield_ok = 0, seisfield_invalid_argument = 1, seisfield_numerical_error = 2, &
    seisfield_out_of_memory = 3, seisfield_internal_error = 4
  integer(c_int), parameter, public :: &
    seisfield_toro_by_vs30 = 0, seisfield_toro_geomatrix_ab = 1, seisfield_toro_geomatrix_cd = 2, &
    seisfield_toro_usgs_ab = 3, seisfield_toro_usgs_cd = 4, seisfield_toro_usgs_a = 5, &
    seisfield_toro_usgs_b = 6, seisfield_toro_usgs_c = 7, seisfield_toro_usgs_d = 8
  integer(c_int), parameter, public :: &
    seisfield_point_samples = 0, seisfield_band_limited = 1
  integer(c_int), parameter, public :: &
    seisfield_exponential = 0, seisfield_gaussian = 1, seisfield_spherical = 2, seisfield_von_karman = 3
  integer(c_int), parameter, public :: &
    seisfield_normal = 0, seisfield_lognormal = 1
  integer(c_int), parameter, public :: &
    seisfield_by_size = 0, seisfield_cholesky = 1, seisfield_sequential = 2
  integer(c_int), parameter, public :: &
    seisfield_vrancea = 1, seisfield_jayaram_baker = 2, seisfield_jayaram_baker_clustered = 3, &
    seisfield_goda_hong = 4, seisfield_goda_atkinson = 5, seisfield_heresi_miranda = 6, &
    seisfield_loth_baker = 7, seisfield_markhvida = 8
  integer(c_int), parameter, public :: &
    seisfield_xy = 1, seisfield_longitude_latitude = 2
  integer(c_int), parameter, public :: &
    seisfield_davidenkov_state_size = 8, seisfield_multiaxial_state_size = 34, seisfield_soil_state_size = 242

  type, bind(c), public :: seisfield_layer
    real(c_double) :: thickness = 0, vs, density, damping = 0, vp = 0
  end type
  type, bind(c), public :: seisfield_toro_options
    integer(c_int) :: site_class = 0, keep_layering = 0, keep_velocity = 0
    real(c_double) :: sigma = 0, truncation = 0, bedrock_sigma = 0, min_depth = 0, max_depth = 0
  end type
  type, bind(c), public :: seisfield_random_layer
    type(seisfield_layer) :: mean
    real(c_double) :: cov = 0, scale_of_fluctuation = 0, step = 0
  end type
  type, bind(c), public :: seisfield_medium_options
    integer(c_int) :: dimension, sampling = 0
    integer(c_int64_t) :: shape(3)
    real(c_double) :: spacing(3), correlation_length(3), hurst, sigma, max_error = 0
  end type
  type, bind(c), public :: seisfield_field_options
    integer(c_int) :: kernel = 0, marginal = 0, discretizer = 0, neighbours = 0
    real(c_double) :: correlation_length(3), rotation(3) = 0, hurst = 0, nugget = 0, mean = 0, deviation = 0
  end type
  type, bind(c), public :: seisfield_shaking_options
    integer(c_int) :: correlation, coordinates, discretizer = 0, neighbours = 0
  end type
  type, bind(c), public :: seisfield_prediction
    real(c_double) :: median, tau, phi
  end type
  type, bind(c), public :: seisfield_davidenkov
    real(c_double) :: shear_modulus, a, b, reference_strain
  end type
  type, bind(c), public :: seisfield_multiaxial
    type(seisfield_davidenkov) :: shear
    real(c_double) :: poisson_ratio, beta = 0
  end type

  type, bind(c), public :: seisfield_property
    integer(c_int) :: marginal = 0
    real(c_double) :: mean, deviation
  end type

  ! Here `property` counts from 1.
  type, bind(c), public :: seisfield_datum
    integer(c_int) :: property = 1
    real(c_double) :: position(3), value, error = 0
  end type

  type, bind(c), public :: seisfield_soil_options
    real(c_double) :: poisson_ratio, beta = 0, strength = 0, reference_stress = 0, modulus_exponent = 0, &
                      strength_exponent = 0
  end type

  type, bind(c), public :: seisfield_curve_point
    real(c_double) :: strain, modulus_ratio, damping = 0
  end type

  type, bind(c), public :: seisfield_soil_description
    real(c_double) :: vs, density, vertical_stress, plasticity_index = 0, ocr = 1
  end type

  type, bind(c), public :: seisfield_soil_point
    real(c_double) :: shear_modulus = 0, mean_stress = 0
  end type

  ! A copy of a handle names the same object: free only one of them.
  type, public :: seisfield_profiles
    type(c_ptr), private :: handle = c_null_ptr
  end type
  type, public :: seisfield_medium
    type(c_ptr), private :: handle = c_null_ptr
  end type
  type, public :: seisfield_field
    type(c_ptr), private :: handle = c_null_ptr
  end type
  type, public :: seisfield_soil
    type(c_ptr), private :: handle = c_null_ptr
  end type
  type, public :: seisfield_shaking
    type(c_ptr), private :: handle = c_null_ptr
  end type

  interface seisfield_draw
    module procedure profiles_draw, medium_draw, field_draw, shaking_draw
  end interface
  interface seisfield_error
    module procedure profiles_error, medium_error, field_error, shaking_error, soil_error
  end interface
  interface seisfield_free
    module procedure profiles_free, medium_free, field_free, shaking_free, soil_free
  end interface

  include "detail/c_bindings.inc"

contains

  pure integer function last_error_length() result(length)
    length = int(c_length(c_last_error()))
  end function

  ! Not of deferred length, which gfortran keeps in a static variable that threads would share.
  function seisfield_last_error() result(text)
    character(last_error_length()) :: text
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(c_last_error(), letters, [len(text)])
    text = transfer(letters, text)
  end function

  subroutine seisfield_profiles_toro(base, options, profiles, status)
    type(seisfield_layer), intent(in) :: base(:)
    type(seisfield_toro_options), intent(in) :: options
    type(seisfield_profiles), intent(out) :: profiles
    integer, intent(out), optional :: status
    call finish(c_toro(base, size(base, kind=c_int64_t), options, profiles%handle), status)
  end subroutine

  subroutine seisfield_profiles_layered(layers, profiles, status)
    type(seisfield_random_layer), intent(in) :: layers(:)
    type(seisfield_profiles), intent(out) :: profiles
    integer, intent(out), optional :: status
    call finish(c_layered(layers, size(layers, kind=c_int64_t), profiles%handle), status)
  end subroutine

  subroutine seisfield_profiles_from_log(log, interfaces, profiles, status)
    type(seisfield_layer), intent(in) :: log(:)
    real(c_double), intent(in) :: interfaces(:)
    type(seisfield_profiles), intent(out) :: profiles
    integer, intent(out), optional :: status
    call finish(c_log(log, size(log, kind=c_int64_t), interfaces, size(interfaces, kind=c_int64_t), &
                      profiles%handle), status)
  end subroutine

  ! Allocates `layers`, of which the last is the half-space.
  subroutine profiles_draw(profiles, seed, number, layers, status)
    type(seisfield_profiles), intent(in) :: profiles
    integer(c_int64_t), intent(in) :: seed, number
    type(seisfield_layer), allocatable, intent(out) :: layers(:)
    integer, intent(out), optional :: status
    integer(c_int64_t) :: rows
    integer(c_int) :: code
    code = c_size(profiles%handle, seed, number, rows)
    if (code == seisfield_ok) then
      allocate (layers(rows))
      code = c_rows(profiles%handle, seed, number, layers, rows)
    end if
    call finish(code, status)
  end subroutine

  subroutine seisfield_medium_create(options, medium, status)
    type(seisfield_medium_options), intent(in) :: options
    type(seisfield_medium), intent(out) :: medium
    integer, intent(out), optional :: status
    call finish(c_medium(options, medium%handle), status)
  end subroutine

  ! values(i, j, k) is the cell offset + [i, j, k], counting from 1. Both have the medium's dimension.
  subroutine medium_draw(medium, seed, number, offset, values, status)
    type(seisfield_medium), intent(in) :: medium
    integer(c_int64_t), intent(in) :: seed, number
    real(c_double), contiguous, target, intent(inout) :: values(..)
    integer, intent(in) :: offset(:)
    integer, intent(out), optional :: status
    real(c_double), allocatable :: last_fastest(:, :, :)
    real(c_double), pointer :: cells(:, :, :)
    integer(c_int64_t) :: n(max(3, rank(values))), i, j
    integer(c_int) :: code
    if (refused(size(offset) /= rank(values), "seisfield_medium_draw", &
                "offset must have one entry for each axis of values", status)) return
    n = 1
    n(:rank(values)) = shape(values, c_int64_t)
    allocate (last_fastest(n(3), n(2), n(1)))
    code = c_block(medium%handle, seed, number, rank(values), int(offset, c_int64_t), n, last_fastest, product(n))
    call finish(code, status)
    if (code /= seisfield_ok) return
    call c_f_pointer(c_loc(values), cells, n(:3))
    do j = 1, n(2)
      do i = 1, n(1)
        cells(i, j, :) = last_fastest(:, j, i)
      end do
    end do
  end subroutine

  ! coordinates(axis, point)
  subroutine seisfield_field_create(options, coordinates, field, status)
    type(seisfield_field_options), intent(in) :: options
    real(c_double), intent(in) :: coordinates(:, :)
    type(seisfield_field), intent(out) :: field
    integer, intent(out), optional :: status
    call finish(c_field(options, coordinates, size(coordinates, 1), size(coordinates, 2, c_int64_t), &
                        field%handle), status)
  end subroutine

  subroutine field_draw(field, seed, number, values, status)
    type(seisfield_field), intent(in) :: field
    integer(c_int64_t), intent(in) :: seed, number
    real(c_double), intent(inout) :: values(:)
    integer, intent(out), optional :: status
    call finish(c_values(field%handle, seed, number, values, size(values, kind=c_int64_t)), status)
  end subroutine

  ! sites(2, site) and predictions(site, period)
  subroutine seisfield_shaking_create(options, sites, periods, predictions, shaking, status)
    type(seisfield_shaking_options), intent(in) :: options
    real(c_double), intent(in) :: sites(:, :), periods(:)
    type(seisfield_prediction), intent(in) :: predictions(:, :)
    type(seisfield_shaking), intent(out) :: shaking
    integer, intent(out), optional :: status
    integer(c_int64_t) :: n
    n = size(sites, 2)
    if (refused(size(sites, 1) /= 2 .or. size(predictions, 1) /= n, "seisfield_shaking_create", &
                "the shapes must be sites(2, site) and predictions(site, period)", status)) return
    call finish(c_shaking(options, sites, n, periods, size(periods, kind=c_int64_t), predictions, &
                          size(predictions, kind=c_int64_t), shaking%handle), status)
  end subroutine

  ! intensities(site, period)
  subroutine shaking_draw(shaking, seed, number, intensities, status)
    type(seisfield_shaking), intent(in) :: shaking
    integer(c_int64_t), intent(in) :: seed, number
    real(c_double), intent(inout) :: intensities(:, :)
    integer, intent(out), optional :: status
    call finish(c_shake(shaking%handle, seed, number, intensities, size(intensities, 1, c_int64_t), &
                        size(intensities, 2, c_int64_t)), status)
  end subroutine

  ! states(seisfield_davidenkov_state_size, point)
  subroutine seisfield_davidenkov_update(materials, strain_increments, stresses, tangents, states, status)
    type(seisfield_davidenkov), intent(in) :: materials(:)
    real(c_double), intent(in) :: strain_increments(:)
    real(c_double), intent(inout) :: stresses(:), tangents(:), states(:, :)
    integer, intent(out), optional :: status
    if (refused(any([size(strain_increments), size(stresses), size(tangents), size(states, 2)] /= size(materials)), &
                "seisfield_davidenkov_update", "each array must have one entry for each material", status)) return
    call finish(c_shear(materials, strain_increments, stresses, tangents, size(materials, kind=c_int64_t), &
                        states, size(states, kind=c_int64_t)), status)
  end subroutine

  subroutine seisfield_multiaxial_update(material, time_step, strain_increment, stress, state, status)
    type(seisfield_multiaxial), intent(in) :: material
    real(c_double), intent(in) :: time_step, strain_increment(:)
    real(c_double), intent(inout) :: stress(:), state(:)
    integer, intent(out), optional :: status
    if (refused(size(strain_increment) /= 6 .or. size(stress) /= 6, "seisfield_multiaxial_update", &
                "a tensor must have 6 components", status)) return
    call finish(c_multiaxial(material, time_step, strain_increment, stress, state, size(state, kind=c_int64_t)), &
                status)
  end subroutine

  real(c_double) function profiles_error(profiles) result(error)
    type(seisfield_profiles), intent(in) :: profiles
    call finish(c_profiles_error(profiles%handle, error))
  end function

  subroutine profiles_free(profiles)
    type(seisfield_profiles), intent(inout) :: profiles
    call c_profiles_free(profiles%handle)
    profiles%handle = c_null_ptr
  end subroutine

  real(c_double) function medium_error(medium) result(error)
    type(seisfield_medium), intent(in) :: medium
    call finish(c_medium_error(medium%handle, error))
  end function

  subroutine medium_free(medium)
    type(seisfield_medium), intent(inout) :: medium
    call c_medium_free(medium%handle)
    medium%handle = c_null_ptr
  end subroutine

  real(c_double) function field_error(field) result(error)
    type(seisfield_field), intent(in) :: field
    call finish(c_field_error(field%handle, error))
  end function

  subroutine field_free(field)
    type(seisfield_field), intent(inout) :: field
    call c_field_free(field%handle)
    field%handle = c_null_ptr
  end subroutine

  real(c_double) function shaking_error(shaking) result(error)
    type(seisfield_shaking), intent(in) :: shaking
    call finish(c_shaking_error(shaking%handle, error))
  end function

  subroutine shaking_free(shaking)
    type(seisfield_shaking), intent(inout) :: shaking
    call c_shaking_free(shaking%handle)
    shaking%handle = c_null_ptr
  end subroutine

  include "detail/ground_routines.inc"

  logical function refused(wrong, routine, cause, status)
    logical, intent(in) :: wrong
    character(*), intent(in) :: routine, cause
    integer, intent(out), optional :: status
    refused = wrong
    if (wrong) call finish(c_refuse(routine//c_null_char, cause//c_null_char), status)
  end function

  subroutine finish(code, status)
    integer(c_int), intent(in) :: code
    integer, intent(out), optional :: status
    character(:), allocatable :: cause
    if (present(status)) status = code
    if (present(status) .or. code == seisfield_ok) return
    cause = seisfield_last_error()
    error stop cause
  end subroutine

end module
