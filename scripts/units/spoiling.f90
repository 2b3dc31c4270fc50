! While the chosen unit runs, every real number that is assigned becomes a NaN.
module spoiling
  use ieee_arithmetic, only: ieee_quiet_nan, ieee_value
  implicit none
  private
  public :: choose_unit, list_entered, enter_unit, leave_unit, spoil, is_spoiling
  integer :: chosen = 0
  logical :: is_spoiling = .false., was_entered(100) = .false.
  interface spoil
    module procedure spoil_single, spoil_double, spare_integer
  end interface
contains
  subroutine choose_unit(number)
    integer, intent(in) :: number
    chosen = number
  end subroutine

  subroutine list_entered(flags)
    logical, intent(inout) :: flags(:)
    flags = was_entered(:size(flags))
  end subroutine

  subroutine enter_unit(number)
    integer, intent(in) :: number
    was_entered(number) = .true.
    if (number == chosen) is_spoiling = .true.
  end subroutine

  subroutine leave_unit(number)
    integer, intent(in) :: number
    if (number == chosen) is_spoiling = .false.
  end subroutine

  subroutine spoil_single(x)
    real(4), intent(inout) :: x
    if (is_spoiling) x = ieee_value(x, ieee_quiet_nan)
  end subroutine

  subroutine spoil_double(x)
    real(8), intent(inout) :: x
    if (is_spoiling) x = ieee_value(x, ieee_quiet_nan)
  end subroutine

  subroutine spare_integer(i)
    integer, intent(in) :: i
  end subroutine
end module
