! What the two drivers read as Abaqus would.
module abaqus_input
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none

contains

  ! As many as one line holds.
  function read_constants() result(props)
    real(dp), allocatable :: props(:)
    real(dp) :: given(16)
    character(1000) :: line
    read '(a)', line
    line(len(line):) = '/'
    given = huge(given)
    read (line, *) given
    props = pack(given, given < huge(given))
  end function

  ! From the *INITIAL CONDITIONS, TYPE=SOLUTION in the file that the command line names, if any:
  ! an element and seven variables, then eight to a line. Point i is the file's element i.
  subroutine read_initial_state(state)
    real(dp), intent(inout) :: state(:, :)
    character(256) :: path, element
    integer :: unit, point, first, last
    if (command_argument_count() == 0) return
    call get_command_argument(1, path)
    open (newunit=unit, file=path, status="old", action="read")
    read (unit, *)
    last = size(state, 2)
    do point = 1, size(state, 1)
      read (unit, *) element, state(point, :min(7, last))
      do first = 8, last, 8
        read (unit, *) state(point, first:min(first + 7, last))
      end do
    end do
    close (unit)
  end subroutine

end module
