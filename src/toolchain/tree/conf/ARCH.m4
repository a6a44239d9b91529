divert(-1)
undefine(`len')

# For C routines that Fortran calls. Such a routine's name ends in an underscore.
define(`FUNCTION', `$1_')

# A CHARACTER argument is a pointer in its place, and a length after the last argument.
# STRING_ARG sets each length aside in diversion 1, and ARGS appends them.
define(`STRING_PTR', `$1_ptr')
define(`STRING_LEN', `$1_len')
define(`STRING_ARG_DECL', `char *STRING_PTR($1); int STRING_LEN($1)')
define(`SAVE', `divert(1)$1`'divert(0)')
define(`STRING_ARG', `STRING_PTR($1)`'SAVE(`, STRING_LEN($1)')')
define(`ARGS', `($1`'undivert(1))')
divert(0)dnl
