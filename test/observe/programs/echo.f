c     Unpacks one REAL8 from its parent, and answers with an INTEGER4.
      program echo
      include 'fpvm3.h'
      integer parent, info
      double precision x
      call pvmfparent(parent)
      call pvmfrecv(parent, 7, info)
      call pvmfunpack(REAL8, x, 1, 1, info)
      call pvmfinitsend(PVMDEFAULT, info)
      call pvmfpack(INTEGER4, 42, 1, 1, info)
      call pvmfsend(parent, 8, info)
      call pvmfexit(info)
      end
