! The functions of c_interface.h, as seisfield.f90 calls them.

interface
  pure integer(c_size_t) function c_length(text) bind(c, name="strlen")
    import
    type(c_ptr), value :: text
  end function
  pure type(c_ptr) function c_last_error() bind(c, name="seisfield_last_error")
    import
  end function
  integer(c_int) function c_toro(base, rows, options, handle) bind(c, name="seisfield_profiles_toro")
    import
    type(seisfield_layer), intent(in) :: base(*)
    integer(c_int64_t), value :: rows
    type(seisfield_toro_options), intent(in) :: options
    type(c_ptr), intent(out) :: handle
  end function
  integer(c_int) function c_layered(layers, rows, handle) bind(c, name="seisfield_profiles_layered")
    import
    type(seisfield_random_layer), intent(in) :: layers(*)
    integer(c_int64_t), value :: rows
    type(c_ptr), intent(out) :: handle
  end function
  integer(c_int) function c_log(log, rows, depths, n, handle) bind(c, name="seisfield_profiles_from_log")
    import
    type(seisfield_layer), intent(in) :: log(*)
    real(c_double), intent(in) :: depths(*)
    integer(c_int64_t), value :: rows, n
    type(c_ptr), intent(out) :: handle
  end function
  integer(c_int) function c_size(handle, seed, number, rows) bind(c, name="seisfield_profiles_size")
    import
    type(c_ptr), value :: handle
    integer(c_int64_t), value :: seed, number
    integer(c_int64_t), intent(out) :: rows
  end function
  integer(c_int) function c_rows(handle, seed, number, layers, rows) bind(c, name="seisfield_profiles_draw")
    import
    type(c_ptr), value :: handle
    integer(c_int64_t), value :: seed, number, rows
    type(seisfield_layer), intent(inout) :: layers(*)
  end function
  integer(c_int) function c_medium(options, handle) bind(c, name="seisfield_medium_create")
    import
    type(seisfield_medium_options), intent(in) :: options
    type(c_ptr), intent(out) :: handle
  end function
  integer(c_int) function c_block(handle, seed, number, axes, offset, extents, values, n) &
    bind(c, name="seisfield_medium_draw")
    import
    type(c_ptr), value :: handle
    integer(c_int64_t), value :: seed, number, n
    integer(c_int), value :: axes
    integer(c_int64_t), intent(in) :: offset(*), extents(*)
    real(c_double), intent(inout) :: values(*)
  end function
  integer(c_int) function c_field(options, coordinates, axes, n, handle) bind(c, name="seisfield_field_create")
    import
    type(seisfield_field_options), intent(in) :: options
    real(c_double), intent(in) :: coordinates(*)
    integer(c_int), value :: axes
    integer(c_int64_t), value :: n
    type(c_ptr), intent(out) :: handle
  end function
  integer(c_int) function c_values(handle, seed, number, values, n) bind(c, name="seisfield_field_draw")
    import
    type(c_ptr), value :: handle
    integer(c_int64_t), value :: seed, number, n
    real(c_double), intent(inout) :: values(*)
  end function
  integer(c_int) function c_shaking(options, sites, n, periods, m, predictions, both, handle) &
    bind(c, name="seisfield_shaking_create")
    import
    type(seisfield_shaking_options), intent(in) :: options
    real(c_double), intent(in) :: sites(*), periods(*)
    type(seisfield_prediction), intent(in) :: predictions(*)
    integer(c_int64_t), value :: n, m, both
    type(c_ptr), intent(out) :: handle
  end function
  integer(c_int) function c_shake(handle, seed, number, values, n, m) bind(c, name="seisfield_shaking_draw")
    import
    type(c_ptr), value :: handle
    integer(c_int64_t), value :: seed, number, n, m
    real(c_double), intent(inout) :: values(*)
  end function
  integer(c_int) function c_shear(materials, increments, stresses, tangents, n, states, reals) &
    bind(c, name="seisfield_davidenkov_update")
    import
    type(seisfield_davidenkov), intent(in) :: materials(*)
    real(c_double), intent(in) :: increments(*)
    real(c_double), intent(inout) :: stresses(*), tangents(*), states(*)
    integer(c_int64_t), value :: n, reals
  end function
  integer(c_int) function c_multiaxial(material, time_step, increment, stress, state, reals) &
    bind(c, name="seisfield_multiaxial_update")
    import
    type(seisfield_multiaxial), intent(in) :: material
    real(c_double), value :: time_step
    real(c_double), intent(in) :: increment(6)
    real(c_double), intent(inout) :: stress(6), state(*)
    integer(c_int64_t), value :: reals
  end function
  integer(c_int) function c_joint(options, properties, count, correlations, known, data_count, coordinates, &
                                  axes, points, handle) bind(c, name="seisfield_field_joint")
    import
    type(seisfield_field_options), intent(in) :: options
    type(seisfield_property), intent(in) :: properties(*)
    type(seisfield_datum), intent(in) :: known(*)
    real(c_double), intent(in) :: correlations(*), coordinates(*)
    integer(c_int64_t), value :: count, data_count, points
    integer(c_int), value :: axes
    type(c_ptr), intent(out) :: handle
  end function
  integer(c_int) function c_averaged(options, properties, count, correlations, known, data_count, coordinates, &
                                     axes, nodes, corners, width, elements, handle) &
    bind(c, name="seisfield_field_averaged")
    import
    type(seisfield_field_options), intent(in) :: options
    type(seisfield_property), intent(in) :: properties(*)
    type(seisfield_datum), intent(in) :: known(*)
    real(c_double), intent(in) :: correlations(*), coordinates(*)
    integer(c_int64_t), intent(in) :: corners(*)
    integer(c_int64_t), value :: count, data_count, nodes, elements
    integer(c_int), value :: axes, width
    type(c_ptr), intent(out) :: handle
  end function
  integer(c_int) function c_soil_davidenkov(backbone, options, handle) bind(c, name="seisfield_soil_davidenkov")
    import
    type(seisfield_davidenkov), intent(in) :: backbone
    type(seisfield_soil_options), intent(in) :: options
    type(c_ptr), intent(out) :: handle
  end function
  integer(c_int) function c_soil_curves(modulus, curves, count, options, handle) &
    bind(c, name="seisfield_soil_from_curves")
    import
    real(c_double), value :: modulus
    type(seisfield_curve_point), intent(in) :: curves(*)
    integer(c_int64_t), value :: count
    type(seisfield_soil_options), intent(in) :: options
    type(c_ptr), intent(out) :: handle
  end function
  integer(c_int) function c_soil_calibrated(description, options, handle, damping) &
    bind(c, name="seisfield_soil_calibrated")
    import
    type(seisfield_soil_description), intent(in) :: description
    type(seisfield_soil_options), intent(in) :: options
    type(c_ptr), intent(out) :: handle
    real(c_double), intent(out), optional :: damping
  end function
  integer(c_int) function c_soil_update(handle, time_step, points, increments, stresses, tangents, count, &
                                        old_states, new_states, reals) bind(c, name="seisfield_soil_update")
    import
    type(c_ptr), value :: handle
    real(c_double), value :: time_step
    type(seisfield_soil_point), intent(in), optional :: points(*)
    real(c_double), intent(in) :: increments(*), old_states(*)
    real(c_double), intent(inout) :: stresses(*), new_states(*)
    real(c_double), intent(inout), optional :: tangents(*)
    integer(c_int64_t), value :: count, reals
  end function
  integer(c_int) function c_refuse(routine, cause) bind(c, name="seisfield_refuse")
    import
    character(kind=c_char), intent(in) :: routine(*), cause(*)
  end function
end interface

abstract interface
  integer(c_int) function c_error(handle, error) bind(c)
    import
    type(c_ptr), value :: handle
    real(c_double), intent(out) :: error
  end function
  subroutine c_free(handle) bind(c)
    import
    type(c_ptr), value :: handle
  end subroutine
end interface
procedure(c_error), bind(c, name="seisfield_profiles_error") :: c_profiles_error
procedure(c_error), bind(c, name="seisfield_medium_error") :: c_medium_error
procedure(c_error), bind(c, name="seisfield_field_error") :: c_field_error
procedure(c_error), bind(c, name="seisfield_shaking_error") :: c_shaking_error
procedure(c_free), bind(c, name="seisfield_profiles_free") :: c_profiles_free
procedure(c_free), bind(c, name="seisfield_medium_free") :: c_medium_free
procedure(c_free), bind(c, name="seisfield_field_free") :: c_field_free
procedure(c_free), bind(c, name="seisfield_shaking_free") :: c_shaking_free
procedure(c_error), bind(c, name="seisfield_soil_error") :: c_soil_error
procedure(c_free), bind(c, name="seisfield_soil_free") :: c_soil_free
