c     Heat flow in a square plate, by Jacobi steps on strips of columns.
c     Neighbours swap edge columns at every step, and every tenth step
c     the largest change is reduced and broadcast. The first task times
c     the run, and checks it against the same steps taken alone.
c
c       heat default|direct NTASKS
      program heat
      implicit none
      include 'fpvm3.h'
      integer n, steps
      parameter (n = 256, steps = 2000)
      double precision u(0:n+1,0:n+1,2), total, alone
      integer*8 start, finish, rate
      integer parent, me, ntasks, direct, info, tids(n)
      character*256 word
      external PvmSum
      save u
      call pvmfparent(parent)
      call pvmfjoingroup('heat', me)
      if (parent .lt. 0) then
        call getarg(1, word)
        direct = 0
        if (word .eq. 'direct') direct = 1
        call getarg(2, word)
        read(word, *) ntasks
        call getarg(0, word)
        call pvmfspawn(word, PVMDEFAULT, '*', ntasks - 1, tids, info)
        if (info .ne. ntasks - 1) stop 1
        call pvmfinitsend(PVMDEFAULT, info)
        call pvmfpack(INTEGER4, ntasks, 1, 1, info)
        call pvmfpack(INTEGER4, direct, 1, 1, info)
        call pvmfmcast(ntasks - 1, tids, 1, info)
      else
        call pvmfrecv(parent, 1, info)
        call pvmfunpack(INTEGER4, ntasks, 1, 1, info)
        call pvmfunpack(INTEGER4, direct, 1, 1, info)
      endif
      if (direct .eq. 1) call pvmfsetopt(PVMROUTE, PVMROUTEDIRECT, info)
      call pvmfbarrier('heat', ntasks, info)
      call system_clock(start, rate)
      call solve(u, n, n / ntasks, steps, me, ntasks, total)
      call pvmfreduce(PvmSum, total, 1, REAL8, 6, 'heat', 0, info)
      call pvmfbarrier('heat', ntasks, info)
      call system_clock(finish)
      if (me .eq. 0) then
        call solve(u, n, n, steps, 0, 1, alone)
        if (abs(total - alone) .gt. 1d-10 * alone) stop 2
        write(*,'(a,f12.3,a)') 'heat ', 1d3*(finish-start)/rate, ' ms'
      endif
      call pvmfexit(info)
      end

      subroutine solve(u, n, width, steps, me, ntasks, total)
      implicit none
      integer n, width, steps, me, ntasks
      double precision u(0:n+1,0:width+1,2), total, change
      integer left, right, step, old, new, i, j
      left = -1
      right = -1
      if (me .gt. 0) call pvmfgettid('heat', me - 1, left)
      if (me .lt. ntasks - 1) call pvmfgettid('heat', me + 1, right)
c     Two edges are hot, and the plate starts a little above the others.
      do 20 new = 1, 2
        do 20 j = 0, width + 1
          do 10 i = 0, n + 1
            u(i,j,new) = 1d0
            if (i .eq. 0 .or. me * width + j .eq. 0) u(i,j,new) = 100d0
   10     continue
   20 continue
      new = 1
      do 40 step = 1, steps
        old = new
        new = 3 - old
c       Tags alternate: stock PVM can reorder two messages as it opens
c       a direct route.
        call put(left, 10 + old, u(1,1,old), n)
        call put(right, 10 + old, u(1,width,old), n)
        call get(right, 10 + old, u(1,width+1,old), n)
        call get(left, 10 + old, u(1,0,old), n)
        change = 0d0
        do 30 j = 1, width
          do 30 i = 1, n
            u(i,j,new) = 0.25d0 * (u(i-1,j,old) + u(i+1,j,old)
     &                           + u(i,j-1,old) + u(i,j+1,old))
            change = max(change, abs(u(i,j,new) - u(i,j,old)))
   30   continue
        if (mod(step, 10) .eq. 0) then
          if (ntasks .gt. 1) call agree(change, me)
          if (change .lt. 1d-9) goto 50
        endif
   40 continue
   50 total = 0d0
      do 60 j = 1, width
        do 60 i = 1, n
          total = total + u(i,j,new)
   60 continue
      end

      subroutine put(tid, tag, column, n)
      include 'fpvm3.h'
      integer tid, tag, n, info
      double precision column(n)
      if (tid .lt. 0) return
      call pvmfinitsend(PVMDEFAULT, info)
      call pvmfpack(REAL8, column, n, 1, info)
      call pvmfsend(tid, tag, info)
      end

      subroutine get(tid, tag, column, n)
      include 'fpvm3.h'
      integer tid, tag, n, info
      double precision column(n)
      if (tid .lt. 0) return
      call pvmfrecv(tid, tag, info)
      call pvmfunpack(REAL8, column, n, 1, info)
      end

c     Gives every task the largest of their changes.
      subroutine agree(change, me)
      include 'fpvm3.h'
      double precision change
      integer me, info
      external PvmMax
      call pvmfreduce(PvmMax, change, 1, REAL8, 4, 'heat', 0, info)
      if (me .eq. 0) then
        call pvmfinitsend(PVMDEFAULT, info)
        call pvmfpack(REAL8, change, 1, 1, info)
        call pvmfbcast('heat', 5, info)
      else
        call pvmfrecv(-1, 5, info)
        call pvmfunpack(REAL8, change, 1, 1, info)
      endif
      end
