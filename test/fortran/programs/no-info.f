c     Old programs call pvmfexit with no argument, and have their own
c     stand-ins for subroutines that their PVM lacked.
      program noinfo
      integer me, pe
      call pvmfmytid(me)
      call pvmfgetpe(me, pe)
      print *, pe
      call pvmfmytid(me)
      call pvmfexit()
      call pvmfmytid(me)
      call leave(%val(8))
      print *, me .gt. 0
      end

      subroutine pvmfgetpe(tid, pe)
      integer tid, pe
      pe = 77
      end

c     Its argument is a wild address.
      subroutine leave(info)
      call pvmfexit(info)
      end
