!     Sends this task a Small message with any count and string size.
      subroutine post(n, nsize, text)
      include 'fpvm3.h'
      character*(*) text
      integer ints(8)
      data ints /8*0/
      call pvmfmytid(me)
      call pvmfinitsend(PVMDEFAULT, info)
      call pvmfpack(INTEGER4, n, 1, 1, info)
      if (n.ge.0 .and. n.le.8) call pvmfpack(INTEGER4, ints, n, 1, info)
      call pvmfpack(INTEGER4, nsize, 1, 1, info)
      call pvmfpack(STRING, text, nsize, 1, info)
      call pvmfsend(me, 1, info)
      call pvmfrecv(me, 1, info)
      call take
      end

      subroutine posts
      call post(3, 5, 'abcd' // char(0))
      call post(4, 5, 'abcd' // char(0))
      call post(-1, 5, 'abcd' // char(0))
      call post(2147483647, 5, 'abcd' // char(0))
      call post(3, 6, 'abcde' // char(0))
      call post(3, 0, ' ')
      call post(3, 5, 'abcde')
      end
