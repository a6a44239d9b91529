! Prints what the generated Fortran 90 makes of bad messages.
use messages_mod
include 'fpvm3.h'
call pvmfsetopt(PVMAUTOERR, 0, info)
call posts
call pvmfinitsend(PVMDEFAULT, info)
call pack_small(small_t(SMALL_X_MAX + 1, 0, ' '), info)
print '(i0)', info
call pvmfexit(info)
end

subroutine take
  use messages_mod
  type(small_t) :: m
  call unpack_small(m, info)
  print '(i0)', info
end

include 'limits-sender.f'
