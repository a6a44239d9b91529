c     Unpacks as many doubles as the tag says, and packs them back.
      program echo
      include 'fpvm3.h'
      double precision values(131072)
      save values
      integer master, bufid, bytes, n, from, info
      call pvmfparent(master)
   10 call pvmfrecv(master, -1, bufid)
      call pvmfbufinfo(bufid, bytes, n, from, info)
      if (info .lt. 0 .or. n .eq. 0) goto 20
      call pvmfunpack(REAL8, values, n, 1, info)
      values(n) = values(n) + 1
      call pvmfinitsend(PVMDEFAULT, bufid)
      call pvmfpack(REAL8, values, n, 1, info)
      call pvmfsend(master, n, info)
      goto 10
   20 call pvmfexit(info)
      end
