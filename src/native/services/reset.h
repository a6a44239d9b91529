/* Resetting the machine, and the tasks that a reset spares. */
#ifndef PVM_SERVICES_RESET_H
#define PVM_SERVICES_RESET_H

#include <stdbool.h>

/* PvmNoReset. */
bool reset_spares_self(void);
int reset_spare_self(bool spare);

#endif
