/* The format language of pvm_packf and pvm_unpackf. */
#ifndef PVM_SERVICES_FORMAT_H
#define PVM_SERVICES_FORMAT_H

#include <stdbool.h>

enum {
    FORMAT_ABSENT = -1,   /* a count or stride that the format leaves out */
    FORMAT_ARGUMENT = -2, /* one written as "*" */
};

enum format_step { FORMAT_END, FORMAT_INITSEND, FORMAT_ITEM, FORMAT_INVALID };

struct conversion {
    int type; /* PVM_INT and so on */
    int count;
    int stride;
};

/* Reads the next conversion and moves *cursor past it. Text between conversions is ignored. */
enum format_step format_next(const char **cursor, struct conversion *conversion);

bool format_is_valid(const char *format);

#endif
