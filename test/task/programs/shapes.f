c     Changes a string, a matrix and an INTEGER*8, and sends them back.
      program shapes
      include 'fpvm3.h'
      character*10 name
      double precision a(2,3)
      integer*8 big
      integer master, info
      call pvmfparent(master)
      call pvmfrecv(master, 1, info)
      call pvmfunpack(STRING, name, 10, 1, info)
      call pvmfunpack(REAL8, a, 6, 1, info)
      call pvmfunpack(INTEGER8, big, 1, 1, info)
      if (name .eq. ' ab') name(6:6) = 'z'
      a(1,3) = -a(2,1)
      big = big + 1
      call pvmfinitsend(PVMRAW, info)
      call pvmfpack(STRING, name, 10, 1, info)
      call pvmfpack(REAL8, a, 6, 1, info)
      call pvmfpack(INTEGER8, big, 1, 1, info)
      call pvmfsend(master, 2, info)
      call pvmfexit(info)
      end
