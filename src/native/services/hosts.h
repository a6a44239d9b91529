/* The hosts of the machine. */
#ifndef PVM_SERVICES_HOSTS_H
#define PVM_SERVICES_HOSTS_H

#include <pvm3.h>

#include "core/message.h"

/* Reads `count` host records into an array for the caller to free, and frees the reply. */
int hosts_decode(struct message *reply, int count, struct pvmhostinfo **hosts);

/* Returns the number of hosts. The array is the caller's to free. */
int hosts_fetch(struct pvmhostinfo **hosts, int *format_count);

/* pvm_addhosts, without its checks. `explain` prints why each host failed. */
int hosts_add(char **names, int count, int *results, bool explain);

#endif
