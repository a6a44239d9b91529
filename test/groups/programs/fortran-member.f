c     Joins the group 'mixed' and takes part in one sum, of 1000.
      program member
      implicit none
      include 'fpvm3.h'
      external PvmSum
      integer*8 value
      integer me, root, info
      character*8 word
      call getarg(1, word)
      read(word, *) root
      call pvmfjoingroup('mixed', me)
      write(*,'(i1)') me
      call flush(6)
      call pvmfbarrier('mixed', 4, info)
      value = 1000
      call pvmfreduce(PvmSum, value, 1, INTEGER8, 7, 'mixed', root,
     &                info)
      if (me .eq. root) write(*,'(i1,1x,i4)') info, value
      call pvmfbarrier('mixed', 4, info)
      call pvmfexit(info)
      end
