! The modified Davidenkov material as an Abaqus/Explicit VUMAT, for
! solid, plane-strain and axisymmetric elements, in double precision.
!
!   *USER MATERIAL, CONSTANTS=6 or 7
!   shear modulus, Poisson's ratio, A, B, reference strain, beta,
!     source of the modulus: state variable n, or field variable -n
!   *DEPVAR
!   34, or 35 if the last holds the modulus
      subroutine vumat(
     &    nblock, ndir, nshr, nstatev, nfieldv, nprops, lanneal,
     &    stepTime, totalTime, dt, cmname, coordMp, charLength,
     &    props, density, strainInc, relSpinInc,
     &    tempOld, stretchOld, defgradOld, fieldOld,
     &    stressOld, stateOld, enerInternOld, enerInelasOld,
     &    tempNew, stretchNew, defgradNew, fieldNew,
     &    stressNew, stateNew, enerInternNew, enerInelasNew)
      use, intrinsic :: iso_c_binding, only: dp => c_double
      use seisfield
      include 'vaba_param.inc'
      character(80) cmname
      dimension props(nprops), density(nblock), coordMp(nblock, *),
     &    charLength(nblock), strainInc(nblock, ndir + nshr),
     &    relSpinInc(nblock, nshr),
     &    tempOld(nblock), tempNew(nblock),
     &    stretchOld(nblock, ndir + nshr),
     &    stretchNew(nblock, ndir + nshr),
     &    defgradOld(nblock, ndir + 2*nshr),
     &    defgradNew(nblock, ndir + 2*nshr),
     &    fieldOld(nblock, nfieldv), fieldNew(nblock, nfieldv),
     &    stressOld(nblock, ndir + nshr),
     &    stressNew(nblock, ndir + nshr),
     &    stateOld(nblock, nstatev), stateNew(nblock, nstatev),
     &    enerInternOld(nblock), enerInternNew(nblock),
     &    enerInelasOld(nblock), enerInelasNew(nblock)

      integer, parameter :: nstate = seisfield_multiaxial_state_size
      ! A shear component stands for two of the tensor's nine.
      real(dp), parameter :: weight(6) = [1, 1, 1, 2, 2, 2]
      ! Where the state keeps the viscous stress.
      integer, parameter :: viscous(6) = [19, 20, 21, 22, 23, 24]
      type(seisfield_multiaxial) :: soil
      real(dp) :: strain(6), before(6), stress(6), state(nstate)
      real(dp) :: mean(6), lagging(6), shear, poisson
      integer :: k, n, source

      n = ndir + nshr
      if (kind(dt) /= dp) call refuse('run with double=both')
      if (ndir /= 3) call refuse('plane stress is not supported')
      if (nprops /= 6 .and. nprops /= 7)
     &    call refuse('it needs 6 constants, or 7')
      if (nstatev < nstate) call refuse('*DEPVAR must be 34 or more')
      source = 0
      if (nprops == 7) source = nint(props(nprops))
      if (source > nstatev .or. (source > 0 .and. source <= nstate))
     &    call refuse('the modulus needs a state variable after 34')
      if (-source > nfieldv)
     &    call refuse('the field variable of constant 7 is missing')
      poisson = props(2)

      stateNew = stateOld
      enerInternNew = enerInternOld
      enerInelasNew = enerInelasOld
      if (lanneal /= 0) then
        stateNew(:, :nstate) = 0
        stressNew = 0
        return
      end if

      do k = 1, nblock
        shear = props(1)
        if (source > 0) shear = stateOld(k, source)
        if (source < 0) shear = fieldNew(k, -source)
        if (source /= 0 .and. .not. shear > 0) call refuse(
     &      'a point has no modulus; see *INITIAL CONDITIONS')
        soil = seisfield_multiaxial(seisfield_davidenkov(
     &      shear, props(3), props(4), props(5)), poisson, props(6))
        strain = 0
        before = 0
        strain(:n) = strainInc(k, :)
        before(:n) = stressOld(k, :)
        stress = before
        state = stateOld(k, :nstate)
        lagging = 0
        if (totalTime == 0 .and. stepTime == 0) then
          ! Abaqus finds the wave speeds from made-up strains, which
          ! must meet the elastic moduli and leave no history.
          call update(1.0_dp, 0*strain)
          stress = before + elastic_stress(strain)
        else
          if (soil%beta > 0) call keep_stable()
          call update(real(dt, dp), strain)
          stress = stress + lagging
          state(viscous) = state(viscous) + lagging
          stateNew(k, :nstate) = state
          mean = weight*(before + stress)/(2*density(k))
          enerInternNew(k) = enerInternOld(k) + sum(mean*strain)
          enerInelasNew(k) = enerInelasOld(k)
     &        + sum(mean*(strain - elastic_strain(stress - before)))
        end if
        stressNew(k, :) = stress(:n)
      end do

      contains

      subroutine update(time_step, increment)
        real(dp), intent(in) :: time_step, increment(6)
        integer :: status
        call seisfield_multiaxial_update(soil, time_step, increment,
     &      stress, state, status)
        if (status /= seisfield_ok) call refuse(seisfield_last_error())
      end subroutine

      function elastic_stress(e) result(s)
        real(dp) :: e(6), s(6)
        s = 2*shear*e
        s(:3) = s(:3) + sum(s(:3))*poisson/(1 - 2*poisson)
      end function

      function elastic_strain(s) result(e)
        real(dp) :: s(6), e(6)
        e = s/(2*shear)
        e(:3) = e(:3) - sum(e(:3))*poisson/(1 + poisson)
      end function

      ! Abaqus knows nothing of the viscous stress, so its own time
      ! step may be too long for it. That stress then follows the strain
      ! rate with the least lag that keeps the step stable.
      subroutine keep_stable()
        ! In s. Within these, damping up to 10 Hz loses under a seventh.
        real(dp), parameter :: most_beta = 2e-3_dp, most_lag = 6.4e-3_dp
        real(dp) :: crossing, longest, lag
        character(12) :: digits
        crossing = charLength(k)*sqrt(
     &      density(k)*(1 - 2*poisson)/(2*shear*(1 - poisson)))
        longest = hypot(crossing, soil%beta) - soil%beta
        if (dt <= longest) return
        if (dt < crossing .and. soil%beta <= most_beta) then
          lag = soil%beta/((crossing/dt)**2 - 1) - dt/2
          lagging = lag/(lag + dt)*state(viscous)
          soil%beta = soil%beta*dt/(lag + dt)
          if (lag <= most_lag) return
        end if
        write (digits, '(es10.3)') longest
        call refuse('with this beta the time step must be under'//
     &      trim(digits))
      end subroutine

      subroutine refuse(cause)
        character(*), intent(in) :: cause
        write (*, '(4a)') 'VUMAT, material ', trim(cmname), ': ', cause
        call xplb_exit()
      end subroutine

      end subroutine
