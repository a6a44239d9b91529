/* Socket addresses as PVM writes them: a path, or "7f000001:995f". Failure is -1, with errno. */
#ifndef PVM_CORE_ADDRESS_H
#define PVM_CORE_ADDRESS_H

#include <stdbool.h>
#include <stdint.h>

enum { ADDRESS_BYTES = 108 };

/* Returns a blocking socket. A path must lead to a process of this user. */
int address_connect(const char *address, int timeout_milliseconds);

/* Each returns a non-blocking listener, and writes its address. */
int address_listen_tcp(uint32_t host, char address[ADDRESS_BYTES]);
int address_listen_unix(char address[ADDRESS_BYTES]);

int address_accept(int listener);

/* The IPv4 address in the TCP form, or 0. */
uint32_t address_host(const char *address);

#endif
