      program forms
      implicit none
      include 'fpvm3.h'
      print *, PVMMBOXREADANDDELETE, REAL8
      end
