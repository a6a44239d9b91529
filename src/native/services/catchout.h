/* Printing the output of children, which their daemons send here as TC_OUTPUT. */
#ifndef PVM_SERVICES_CATCHOUT_H
#define PVM_SERVICES_CATCHOUT_H

/* PvmShowTids. */
extern int catchout_shows_tids;

#endif
