c     Uses default INTEGER, REAL and COMPLEX in every way that PVM takes
c     them, with two C tasks.  It prints the same under every profile.
      program prof
      include 'fpvm3.h'
      external pvmsum, larger
      character*12 host, arch
      character*4 text
      integer me, tids(3), numt, bufid, info, inum, from, tag, bytes
      integer n(5), all(6), nhost, narch, dtid, speed, i
      real r(3)
      complex c
      double precision d
      data n /1, 0, -2, 0, 2147483/, r /0.5, -1.5, 2.25/
      data c /(1.5, -2.5)/, d /0.1d0/, tids /3 * 9/

      call pvmfmytid(me)
      call pvmfparent(info)
      write(*,100) 'parent', info
      call pvmfjoingroup('all   ', inum)
      call pvmfspawn('peer  ', PVMDEFAULT, '*', 2, tids, numt)
      write(*,100) 'spawn', numt, tids(3)
      call pvmfnotify(PVMTASKEXIT, 9, 2, tids, info)
      nhost = 0
      call pvmfconfig(nhost, narch, dtid, host, arch, speed, info)
      write(*,100) host, nhost, narch, speed, info

      call pvmfinitsend(PVMDEFAULT, bufid)
      call pvmfpack(INTEGER4, n, 3, 2, info)
      call pvmfpack(REAL4, r, 3, 1, info)
      call pvmfpack(COMPLEX8, c, 1, 1, info)
      call pvmfpack(REAL8, d, 1, 1, info)
      call pvmfpack(STRING, 'text', 4, 1, info)
      call pvmfmcast(2, tids, 1, info)
      call pvmfrecv(tids(2), 2, bufid)
      call pvmfbufinfo(bufid, bytes, tag, from, info)
      call pvmfunpack(INTEGER4, n, 3, 2, info)
      call pvmfunpack(REAL4, r, 3, 1, info)
      call pvmfunpack(COMPLEX8, c, 1, 1, info)
      call pvmfunpack(REAL8, d, 1, 1, info)
      call pvmfunpack(STRING, text, 4, 1, info)
      write(*,100) text, bytes, n
      write(*,200) 'reals', r, c, d

      call pvmfpsend(me, 3, n, 3, INTEGER4, info)
      all(4) = 99
      call pvmfprecv(me, 3, all, 6, INTEGER4, from, tag, bytes, info)
      write(*,100) 'precv', bytes, (all(i), i = 1, 4)

      call pvmfinitsend(PVMINPLACE, bufid)
      call pvmfpack(INTEGER4, n, 2, 1, info)
      call pvmfpack(REAL4, r, 2, 1, info)
      n(2) = -7
      r(2) = -7.5
      call pvmfsend(me, 4, info)
      call pvmfrecv(me, 4, bufid)
      call pvmfunpack(INTEGER4, all, 2, 1, info)
      call pvmfunpack(REAL4, r, 2, 1, info)
      write(*,200) 'in place', real(all(2)), r(2)

      call pvmfbarrier('all', 3, info)
      call pvmfgather(all, n, 2, INTEGER4, 5, 'all', 0, info)
      write(*,100) 'gather', all
      call pvmfscatter(n, all, 2, INTEGER4, 6, 'all', 0, info)
      call pvmfreduce(pvmsum, n, 2, INTEGER4, 7, 'all', 0, info)
      write(*,100) 'sum', n(1), n(2)
      call pvmfreduce(larger, r, 2, REAL4, 8, 'all', 0, info)
      write(*,200) 'larger', r(1), r(2)
      call pvmsum(INTEGER4, n, all, 2, info)
      write(*,100) 'direct', n(1), n(2), info
      call pvmfbarrier('all', 3, info)
      call pvmfrecv(-1, 9, bufid)
      call pvmfrecv(-1, 9, bufid)
      call pvmfexit(info)
  100 format(a, 6i9)
  200 format(a, 6f8.2)
      end

      subroutine larger(type, x, y, num, info)
      integer type, num, info, i
      real x(num), y(num)
      do 10 i = 1, num
        x(i) = max(x(i), y(i))
   10 continue
      info = 0
      end
