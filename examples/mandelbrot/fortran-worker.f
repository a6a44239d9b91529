      program worker
      implicit none
      include 'fpvm3.h'
      integer ROW, COUNTS, MAXWID
      parameter (ROW = 1, COUNTS = 2, MAXWID = 8192)
      integer master, bufid, bytes, tag, from, info
      integer width, maxit, i, count(MAXWID), escape
      double precision left, step, y

      call pvmfparent(master)
   10 call pvmfrecv(master, -1, bufid)
      call pvmfbufinfo(bufid, bytes, tag, from, info)
      if (info .lt. 0 .or. tag .ne. ROW) goto 30
      call pvmfunpack(INTEGER4, width, 1, 1, info)
      call pvmfunpack(INTEGER4, maxit, 1, 1, info)
      call pvmfunpack(REAL8, left, 1, 1, info)
      call pvmfunpack(REAL8, step, 1, 1, info)
      call pvmfunpack(REAL8, y, 1, 1, info)
      do 20 i = 1, width
         count(i) = escape(left + (i - 1) * step, y, maxit)
   20 continue
      call pvmfinitsend(PVMDEFAULT, bufid)
      call pvmfpack(INTEGER4, width, 1, 1, info)
      call pvmfpack(INTEGER4, count, width, 1, info)
      call pvmfsend(master, COUNTS, info)
      goto 10
   30 call pvmfexit(info)
      end

      integer function escape(x, y, maxit)
      implicit none
      double precision x, y, re, im, next
      integer maxit
      re = 0
      im = 0
      escape = 0
   10 if (escape .ge. maxit .or. re * re + im * im .gt. 4) return
      next = re * re - im * im + x
      im = 2 * re * im + y
      re = next
      escape = escape + 1
      goto 10
      end
