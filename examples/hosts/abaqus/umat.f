! Nested yield surfaces on Davidenkov's backbone as an Abaqus/Standard
! UMAT, for solid, plane-strain and axisymmetric elements.
!
!   *USER MATERIAL, CONSTANTS=6, 7, 8 or 11
!   shear modulus, Poisson's ratio, A, B, reference strain, beta,
!     source of the modulus, strength
!   reference mean stress, exponent of the moduli, and of the strength
!   *DEPVAR
!   249, or 250 if the last holds the modulus
      subroutine umat(stress, statev, ddsdde, sse, spd, scd,
     &    rpl, ddsddt, drplde, drpldt,
     &    stran, dstran, time, dtime, temp, dtemp, predef, dpred,
     &    cmname, ndi, nshr, ntens, nstatv, props, nprops, coords,
     &    drot, pnewdt, celent, dfgrd0, dfgrd1, noel, npt, layer, kspt,
     &    jstep, kinc)
      use, intrinsic :: iso_c_binding, only: dp => c_double
      use seisfield
      include 'aba_param.inc'
      character(80) cmname
      dimension stress(ntens), statev(nstatv), ddsdde(ntens, ntens),
     &    ddsddt(ntens), drplde(ntens), stran(ntens), dstran(ntens),
     &    time(2), predef(*), dpred(*), props(nprops), coords(3),
     &    drot(3, 3), dfgrd0(3, 3), dfgrd1(3, 3), jstep(4)

      ! After the springs come the initial stress, and 1 once it is set.
      integer, parameter :: nstate = seisfield_soil_state_size
      integer, parameter :: begun = nstate + 7
      ! Abaqus/Standard has 13 before 23, and engineering shear strains.
      integer, parameter :: place(6) = [1, 2, 3, 4, 6, 5]
      real(dp), parameter :: share(6) = [2, 2, 2, 1, 1, 1]/2.0_dp
      type(seisfield_soil) :: soil
      type(seisfield_soil_point) :: point(1)
      real(dp) :: c(11), strain(6, 1), change(6, 1), tangent(6, 6, 1)
      real(dp) :: state(nstate, 1)
      integer :: j, source, status

      if (ndi /= 3) call refuse('plane stress is not supported')
      if (all(nprops /= [6, 7, 8, 11]))
     &    call refuse('it needs 6, 7, 8 or 11 constants')
      if (nstatv < begun) call refuse('*DEPVAR must be 249 or more')
      c = 0
      c(:nprops) = props
      if (statev(begun) == 0) then
        statev(nstate + 1:nstate + ntens) = stress
        statev(begun) = 1
      end if

      source = nint(c(7))
      if (source > nstatv .or. (source > 0 .and. source <= begun))
     &    call refuse('the modulus needs a state variable after 249')
      point(1) = seisfield_soil_point()
      if (source > 0) point(1)%shear_modulus = statev(source)
      if (source < 0) point(1)%shear_modulus = predef(-source)
      if (source /= 0 .and. .not. point(1)%shear_modulus > 0)
     &    call refuse('a point has no modulus; see *INITIAL CONDITIONS')
      if (c(9) /= 0)
     &    point(1)%mean_stress = -sum(statev(nstate + 1:nstate + 3))/3

      strain = 0
      strain(place(:ntens), 1) = share(:ntens)*dstran
      call seisfield_soil_davidenkov(
     &    seisfield_davidenkov(c(1), c(3), c(4), c(5)),
     &    seisfield_soil_options(c(2), c(6), c(8), c(9), c(10), c(11)),
     &    soil, status)
      if (status /= seisfield_ok) call refuse(seisfield_last_error())
      call seisfield_soil_update(soil, dtime, strain,
     &    reshape(statev(:nstate), [nstate, 1]), state, change, tangent,
     &    point, status)
      call seisfield_free(soil)
      if (status /= seisfield_ok) call refuse(seisfield_last_error())

      statev(:nstate) = state(:, 1)
      stress = statev(nstate + 1:nstate + ntens)
     &    + change(place(:ntens), 1)
      do j = 1, ntens
        ddsdde(:, j) = share(j)*tangent(place(:ntens), place(j), 1)
      end do

      contains

      subroutine refuse(cause)
        character(*), intent(in) :: cause
        write (*, '(4a)') 'UMAT, material ', trim(cmname), ': ', cause
        call xit()
      end subroutine

      end subroutine
