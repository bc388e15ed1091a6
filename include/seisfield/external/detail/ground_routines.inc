! The routines of seisfield.f90 for joint fields and for the soil of nested surfaces.

! coordinates(axis, point). A realization has the points of the first property, then of the second, and so on.
subroutine seisfield_field_joint(options, properties, correlations, known, coordinates, field, status)
  type(seisfield_field_options), intent(in) :: options
  type(seisfield_property), intent(in) :: properties(:)
  type(seisfield_datum), intent(in) :: known(:)
  real(c_double), intent(in) :: correlations(:), coordinates(:, :)
  type(seisfield_field), intent(out) :: field
  integer, intent(out), optional :: status
  if (refused(2*size(correlations) /= size(properties)*(size(properties) - 1), "seisfield_field_joint", &
              "there must be one correlation for each pair of properties", status)) return
  call finish(c_joint(options, properties, size(properties, kind=c_int64_t), correlations, from_zero(known), &
                      size(known, kind=c_int64_t), coordinates, size(coordinates, 1, c_int), &
                      size(coordinates, 2, c_int64_t), field%handle), status)
end subroutine

! corners(corner, element) are columns of nodes(axis, node), and 0 in places left over.
subroutine seisfield_field_averaged(options, properties, correlations, known, nodes, corners, field, status)
  type(seisfield_field_options), intent(in) :: options
  type(seisfield_property), intent(in) :: properties(:)
  type(seisfield_datum), intent(in) :: known(:)
  real(c_double), intent(in) :: correlations(:), nodes(:, :)
  integer, intent(in) :: corners(:, :)
  type(seisfield_field), intent(out) :: field
  integer, intent(out), optional :: status
  if (refused(2*size(correlations) /= size(properties)*(size(properties) - 1), "seisfield_field_averaged", &
              "there must be one correlation for each pair of properties", status)) return
  call finish(c_averaged(options, properties, size(properties, kind=c_int64_t), correlations, from_zero(known), &
                         size(known, kind=c_int64_t), nodes, size(nodes, 1, c_int), size(nodes, 2, c_int64_t), &
                         int(corners - 1, c_int64_t), size(corners, 1, c_int), size(corners, 2, c_int64_t), &
                         field%handle), status)
end subroutine

elemental type(seisfield_datum) function from_zero(datum)
  type(seisfield_datum), intent(in) :: datum
  from_zero = datum
  from_zero%property = datum%property - 1
end function

subroutine seisfield_soil_davidenkov(backbone, options, soil, status)
  type(seisfield_davidenkov), intent(in) :: backbone
  type(seisfield_soil_options), intent(in) :: options
  type(seisfield_soil), intent(out) :: soil
  integer, intent(out), optional :: status
  call finish(c_soil_davidenkov(backbone, options, soil%handle), status)
end subroutine

subroutine seisfield_soil_from_curves(shear_modulus, curves, options, soil, status)
  real(c_double), intent(in) :: shear_modulus
  type(seisfield_curve_point), intent(in) :: curves(:)
  type(seisfield_soil_options), intent(in) :: options
  type(seisfield_soil), intent(out) :: soil
  integer, intent(out), optional :: status
  call finish(c_soil_curves(shear_modulus, curves, size(curves, kind=c_int64_t), options, soil%handle), status)
end subroutine

subroutine seisfield_soil_calibrated(description, options, soil, damping, status)
  type(seisfield_soil_description), intent(in) :: description
  type(seisfield_soil_options), intent(in) :: options
  type(seisfield_soil), intent(out) :: soil
  real(c_double), intent(out), optional :: damping
  integer, intent(out), optional :: status
  call finish(c_soil_calibrated(description, options, soil%handle, damping), status)
end subroutine

! The last index of each array is the point, and tangents(i, j, point) is d stress(i) / d strain(j).
subroutine seisfield_soil_update(soil, time_step, strain_increments, old_states, new_states, stresses, tangents, &
                                 points, status)
  type(seisfield_soil), intent(in) :: soil
  real(c_double), intent(in) :: time_step, strain_increments(:, :), old_states(:, :)
  real(c_double), intent(inout) :: new_states(:, :), stresses(:, :)
  real(c_double), intent(inout), optional, contiguous :: tangents(:, :, :)
  type(seisfield_soil_point), intent(in), optional, contiguous :: points(:)
  integer, intent(out), optional :: status
  integer :: n
  logical :: fits
  n = size(stresses, 2)
  fits = all([shape(strain_increments), shape(stresses), shape(old_states), shape(new_states)] == &
             [6, n, 6, n, seisfield_soil_state_size, n, seisfield_soil_state_size, n])
  if (present(tangents)) fits = fits .and. all(shape(tangents) == [6, 6, n])
  if (present(points)) fits = fits .and. size(points) == n
  if (refused(.not. fits, "seisfield_soil_update", &
              "each point needs tensors of 6 components, and states of seisfield_soil_state_size", status)) return
  call finish(c_soil_update(soil%handle, time_step, points, strain_increments, stresses, tangents, &
                            int(n, c_int64_t), old_states, new_states, size(old_states, kind=c_int64_t)), status)
end subroutine

real(c_double) function soil_error(soil) result(error)
  type(seisfield_soil), intent(in) :: soil
  call finish(c_soil_error(soil%handle, error))
end function

subroutine soil_free(soil)
  type(seisfield_soil), intent(inout) :: soil
  call c_soil_free(soil%handle)
  soil%handle = c_null_ptr
end subroutine
