/* The one place where each type is packed and unpacked. A failure here does not stick to the
 * message, since a program may go on using its buffer. */
#ifndef PVM_CORE_PACK_H
#define PVM_CORE_PACK_H

#include "core/message.h"

/* On the program's send and receive buffers. For PVM_STR, `items` is the text. */
int pack_current(int type, const void *items, int count, int stride);
int unpack_current(int type, void *items, int count, int stride);

int pack_items(struct message *message, int type, const void *items, int count, int stride);
int pack_string(struct message *message, const char *text);

/* Like stock PVM, this delivers the items that are there before it gives PvmNoData. */
int unpack_items(struct message *message, int type, void *items, int count, int stride);

/* Finds a string's bytes, with its NUL if it has one, and moves past them. */
int unpack_string(struct message *message, const char **text, size_t *size);

/* Finds the bytes of one pvm_pkbyte call, and moves past them. */
int unpack_bytes(struct message *message, size_t count, const unsigned char **bytes);

/* Bytes that one item takes in this message, without padding. */
size_t packed_size(const struct message *message, int type);

#endif
