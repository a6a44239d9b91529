c     Prints what the generated Fortran 77 makes of bad messages.
      include 'fpvm3.h'
      include 'messages.inc'
      integer x(SMALL_X_MAX)
      character*2 short
      data x /SMALL_X_MAX*0/
      call pvmfsetopt(PVMAUTOERR, 0, info)
      call posts
      call pvmfinitsend(PVMDEFAULT, info)
      call pack_small(4, x, ' ', info)
      print '(i0)', info
      call pack_small(0, x, 'abcde', info)
      print '(i0)', info

c     The caller's strings are shorter than the schema says.
      call pvmfmytid(me)
      call pvmfinitsend(PVMDEFAULT, info)
      call pack_small(0, x, 'abc', info)
      call pvmfsend(me, 1, info)
      call pvmfrecv(me, 1, info)
      call unpack_small(n, x, short, info)
      print '(i0)', info
      call unpack_label(short, info)
      print '(i0)', info

      call pvmfinitsend(PVMINPLACE, info)
      call pack_small(0, x, 'abc', info)
      print '(i0)', info
      call pvmfexit(info)
      end

      subroutine take
      integer x(3)
      character*4 text
      call unpack_small(n, x, text, info)
      print '(i0)', info
      end

      include 'limits-sender.f'
