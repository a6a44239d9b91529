/* The tasks that one call of pvm_spawn started. */
#ifndef PVM_SERVICES_SIBLINGS_H
#define PVM_SERVICES_SIBLINGS_H

/* Tells new tasks about each other. */
void siblings_announce(const int *tids, int count);

#endif
