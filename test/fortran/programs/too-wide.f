c     With 8-byte defaults: values that their type code cannot carry.
      program wide
      include 'fpvm3.h'
      integer n, me, bufid, i1, i2, i3, i4
      real r
      call pvmfmytid(me)
      call pvmfinitsend(PVMRAW, bufid)
      n = 2 ** 32 + 5
      r = 1e300
      call pvmfpack(INTEGER4, n, 1, 1, i1)
      call pvmfpack(REAL4, r, 1, 1, i2)
      call pvmfsend(me, n, i3)
      call pvmfpack(INTEGER8, n, 1, 1, i4)
      call pvmfpack(REAL8, r, 1, 1, i4)
      call pvmfsend(me, 1, i4)
      call pvmfrecv(me, 1, bufid)
      n = 0
      r = 0
      call pvmfunpack(INTEGER8, n, 1, 1, i4)
      call pvmfunpack(REAL8, r, 1, 1, i4)
      call pvmsum(INTEGER4, n, n, 1, i4)
      print *, i1, i2, i3, n, r .eq. 1e300, i4
      call pvmfexit(i4)
      end
