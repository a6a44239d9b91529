program with_module
  use pvm3
  implicit none
  integer :: me, bufid, inum, info, n
  real :: grid(2, 2), column(2)
  character(len=2) :: mine = 'ab', everyone

  call pvmfmytid(me)
  grid = reshape([1, 2, 3, 4], shape(grid))
  call pvmfinitsend(PvmDataDefault, bufid)
  call pvmfpack(INTEGER4, 7, 1, 1, info)
  call pvmfpack(REAL4, grid(1, 2), 2, 1, info)
  call pvmfsend(msgtag=1, tid=me, info=info)
  call pvmfrecv(me, 1, bufid)
  call pvmfunpack(INTEGER4, n, 1, 1, info)
  call pvmfunpack(REAL4, column, 2, 1, info)

  call pvmfjoingroup('letters', inum)
  call pvmfgather(everyone, mine, 2, STRING, 2, 'letters', 0, info)
  call pvmfreduce(pvmsum, column, 2, REAL4, 3, 'letters', 0, info)
  print '(i2, 2f4.1, 1x, a, i2)', n, column, everyone, info
  call pvmfexit(info)
end program
