c     Stock has room for 32 words.
      program words
      character*600 args
      integer i, info
      args = ' '
      do 10 i = 1, 100
        write(args(5 * i:5 * i + 3), '(a,i3.3)') 'w', i
   10 continue
      args(9:9) = char(9)
      call pvmfstartpvmd(args, 0, info)
      end
