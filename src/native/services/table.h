/* A reply decoded into one allocation: an array of rows, followed by what the rows point to.
 * A string or array never takes more room here than it took in the reply. */
#ifndef PVM_SERVICES_TABLE_H
#define PVM_SERVICES_TABLE_H

#include "core/message.h"

struct table {
    void *rows; /* NULL when out of memory; freeing it frees everything */
    char *spare;
};

struct table table_new(const struct message *reply, size_t row_count, size_t row_size);

/* Moves the reply's next string into the table. */
char *table_get_string(struct table *table, struct message *reply);

/* Room for `count` ints, which the reply must be known to hold. */
int *table_ints(struct table *table, int count);

/* Frees the reply and returns `result`. On any failure it frees the table too. */
int table_finish(struct table *table, struct message *reply, int result);

#endif
