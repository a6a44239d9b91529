program mistake
  use pvm3
  call pvmfsend(1, 2)
end program
