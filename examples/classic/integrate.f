c     A subroutine library from a PVM code.  It has no main program:
c     whoever calls it must already be a member of the group 'quad'.
c
c     Integrates 4/(1+x*x) over [0,1] by the midpoint rule.  Each member
c     takes its share of the n strips, and instance 0 gets the total.
      subroutine quad(n, total)
      implicit none
      include 'fpvm3.h'
      external pvmsum
      double precision total, x
      integer n, mytid, me, nproc, i, info

      call pvmfmytid(mytid)
      call pvmfgetinst('quad', mytid, me)
      call pvmfgsize('quad', nproc)
      total = 0d0
      do 10 i = me + 1, n, nproc
        x = (i - 0.5d0) / n
        total = total + 4d0 / (1d0 + x * x) / n
   10 continue
      call pvmfreduce(pvmsum, total, 1, REAL8, 1, 'quad', 0, info)
      end
