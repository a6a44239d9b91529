c     Calls that go wrong with stock's library.  The first argument
c     picks one.
      program bugs
      implicit none
      include 'fpvm3.h'
      character*16 which
      integer me, info
      call getarg(1, which)
      call pvmfmytid(me)
      call pvmfsetopt(PVMAUTOERR, 0, info)
      if (which .eq. 'freecontext') call frectx
      if (which .eq. 'getmboxinfo') call mbox
      if (which .eq. 'tasks') call notask(me)
      if (which .eq. 'integer8') call longs(me)
      if (which .eq. 'psend') call pstr(me)
      if (which .eq. 'precv') call decode(me)
      if (which .eq. 'collectives') call chars
      if (which .eq. 'recv') call badtag
      if (which .eq. 'hostsync') call nohost
      if (which .eq. 'dropped') call droppd(me)
      if (which .eq. 'names') call names
      call pvmfexit(info)
      end

      subroutine frectx
      integer ctx, now, first, second
      call pvmfnewcontext(ctx)
      call pvmffreecontext(ctx, first)
      call pvmfgetcontext(now)
      call pvmffreecontext(ctx, second)
      print *, first, now, second
      end

      subroutine mbox
      include 'fpvm3.h'
      character*8 name
      integer bufid, n, ne, idx(4), own(4), flg(4), info, i
      call pvmfinitsend(PVMDEFAULT, bufid)
      call pvmfputinfo('job.a', bufid, PVMMBOXMULTIINSTANCE, i)
      call pvmfputinfo('job.a', bufid, PVMMBOXMULTIINSTANCE, i)
      call pvmfputinfo('job.b', bufid, PVMMBOXDEFAULT, i)
      call pvmfputinfo('other', bufid, PVMMBOXDEFAULT, i)
      n = 0
      do 10 i = 1, 3
        info = 99
        call pvmfgetmboxinfo('job', name, n, ne, idx, own, flg, info)
        print *, name, n, ne, idx(ne), info
   10 continue
      call pvmfgetmboxinfo('other', name, n, ne, idx, own, flg, info)
      print *, name, n, ne, idx(ne), info
      end

      subroutine notask(me)
      character*4 name
      integer me, n, tid, ptid, dtid, flag, info
      data n, tid, info /3 * 99/, name /'xxxx'/
      call pvmftasks(me + 500, n, tid, ptid, dtid, flag, name, info)
      print *, n, tid, name .eq. ' ', info
      end

      subroutine longs(me)
      include 'fpvm3.h'
      external pvmsum
      integer*8 x, wide
      integer me, bufid, info, inum
      data x /-1/
      wide = 50000
      wide = wide * 100000
      call pvmfinitsend(PVMDEFAULT, bufid)
      call pvmfpack(INTEGER8, x, 1, 1, info)
      call pvmfpack(INTEGER8, wide, 1, 1, info)
      print *, info
      call pvmfsend(me, 1, info)
      call pvmfrecv(me, 1, bufid)
      x = 0
      call pvmfunpack(INTEGER8, x, 1, 1, info)
      call pvmfjoingroup('g', inum)
      call pvmfreduce(pvmsum, wide, 1, INTEGER8, 2, 'g', 0, info)
      print *, x, wide, info
      end

      subroutine pstr(me)
      include 'fpvm3.h'
      character*8 text
      integer me, sent, from, tag, bytes, info
      text = '........'
      call pvmfpsend(me, 1, 'hello', 5, STRING, sent)
      call pvmfprecv(me, 1, text, 8, STRING, from, tag, bytes, info)
      print *, sent, text, bytes, info
      end

      subroutine decode(me)
      include 'fpvm3.h'
      integer me, n(2), got(2), bufid, from, tag, bytes, info
      data n /1, -2/
      call pvmfinitsend(PVMDEFAULT, bufid)
      call pvmfpack(INTEGER4, n, 2, 1, info)
      call pvmfsend(me, 1, info)
      call pvmfprecv(me, 1, got, 2, INTEGER4, from, tag, bytes, info)
      print *, got, bytes, info
      end

      subroutine chars
      include 'fpvm3.h'
      external pvmmax
      character*2 mine, all, share
      integer inum, i1, i2, i3
      mine = 'ab'
      call pvmfjoingroup('letters', inum)
      call pvmfgather(all, mine, 2, STRING, 1, 'letters', 0, i1)
      call pvmfscatter(share, all, 2, STRING, 2, 'letters', 0, i2)
      call pvmfreduce(pvmmax, share, 2, STRING, 3, 'letters', 0, i3)
      print *, share, i1, i2, i3
      end

      subroutine badtag
      integer bufid
      call pvmfrecv(-1, -5, bufid)
      print *, bufid
      end

      subroutine nohost
      integer t(4), info
      data t /4 * 7/
      call pvmfhostsync(5 * 262144, t(1), t(2), t(3), t(4), info)
      print *, t, info
      end

c     In stock's man pages, but not in its library.
      subroutine droppd(me)
      include 'fpvm3.h'
      integer me, info, old, route, h1, h2, pe, inner, outer, copy, n
      integer len, ctx, tag, wid, enc, crc, src, dst
      call pvmfadvise(PVMDONTROUTE, info)
      call pvmfgetopt(PVMROUTE, route)
      call pvmfserror(1, old)
      call pvmftidtoh(me, h1)
      call pvmftidtohost(me, h2)
      call pvmfgetpe(me, pe)
      print *, route, old, h1 .eq. h2, pe
      call pvmfinitsend(PVMDEFAULT, inner)
      call pvmfpack(INTEGER4, 42, 1, 1, info)
      call pvmfsetminfo(inner, 3, 4, 5, 6, 7, info)
      call pvmfmkbuf(PVMDEFAULT, outer)
      call pvmfsetsbuf(outer, old)
      call pvmfpkmesg(inner, info)
      call pvmfpkmesgbody(inner, info)
      call pvmfsend(me, 1, info)
      call pvmfrecv(me, 1, outer)
      call pvmfupkmesg(outer, copy)
      call pvmfunpack(INTEGER4, n, 1, 1, info)
      call pvmfgetminfo(copy, len, ctx, tag, wid, enc, crc, src, dst,
     &  info)
      print *, n, len, ctx, tag, wid, src, dst, info
      end

      subroutine names
      character*300 long
      integer padded, ended, over, host, i
      long = 'g'
      call pvmfjoingroup(long, i)
      call pvmfgsize('g', padded)
      call pvmfgsize('g' // char(0) // 'junk', ended)
      long(32:32) = 'x'
      call pvmfjoingroup(long, over)
      long(257:257) = 'x'
      call pvmfmstat(long, host)
      print *, padded, ended, over, host
      end
