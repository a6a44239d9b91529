! The Fortran player. The names and numbers are those of referee.h.
program player
  implicit none
  include 'fpvm3.h'
  integer, parameter :: send = 0, multicast = 1, receive = 2, watch = 3, set_route = 4, leave = 6, finish = 7
  interface
    integer function referee_join() bind(c)
    end function
    subroutine referee_next(move, words) bind(c)
      integer :: move(*), words(*)
    end subroutine
    subroutine referee_done(status) bind(c)
      integer, value :: status
    end subroutine
    subroutine referee_received(source, tag, bytes, words) bind(c)
      integer, value :: source, tag, bytes
      integer :: words(*)
    end subroutine
  end interface
  integer, save :: words(400000)
  integer :: move(37), action, tag, option, length, count, tids(32), info
  equivalence (move(1), action), (move(2), tag), (move(3), option), (move(4), length)
  equivalence (move(5), count), (move(6), tids)

  info = referee_join()
  do
    call referee_next(move, words)
    select case (action)
    case (send, multicast)
      call pvmfinitsend(option, info)
      if (info >= 0) call pvmfpack(INTEGER4, words, length, 1, info)
      if (info >= 0 .and. action == send) call pvmfsend(tids(1), tag, info)
      if (info >= 0 .and. action == multicast) call pvmfmcast(count, tids, tag, info)
      call referee_done(info)
    case (receive)
      call take_message()
    case (watch)
      call pvmfnotify(PVMTASKEXIT, tag, count, tids, info)
      call referee_done(info)
    case (set_route)
      call pvmfsetopt(PVMROUTE, option, info)
      call referee_done(info)
    case (leave)
      call pvmfexit(info)
      stop
    case (finish)
      stop
    end select
  end do

contains

  subroutine take_message()
    integer :: buffer, bytes, actual_tag, source
    if (option < 0) call pvmfrecv(tids(1), tag, buffer)
    if (option == 0) call pvmfnrecv(tids(1), tag, buffer)
    if (option > 0) call pvmftrecv(tids(1), tag, 0, option, buffer)
    info = buffer
    if (buffer > 0) call pvmfbufinfo(buffer, bytes, actual_tag, source, info)
    if (buffer > 0 .and. info >= 0) call pvmfunpack(INTEGER4, words, bytes / 4, 1, info)
    if (buffer > 0 .and. info >= 0) then
      call referee_received(source, actual_tag, bytes, words)
    else
      call referee_done(info)
    end if
  end subroutine
end program
