/*
 *	hello.c
 *
 *	Start one task, tell it our name, and print its greeting.
 *
 *	pvm-ts run hello.c greeter.c
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "pvm3.h"

#define NAMETAG		1
#define GREETTAG	2

int
main()
{
	int tid;
	char greeting[100];

	if (pvm_spawn("greeter", (char **)0, PvmTaskDefault, "", 1, &tid) != 1) {
		fprintf(stderr, "hello: can't start greeter (error %d)\n", tid);
		pvm_exit();
		exit(1);
	}

	pvm_initsend(PvmDataDefault);
	pvm_pkstr("world");
	pvm_send(tid, NAMETAG);

	pvm_recv(tid, GREETTAG);
	pvm_upkstr(greeting);
	printf("t%x says: %s\n", tid, greeting);
	pvm_exit();

	if (strcmp(greeting, "hello, world") != 0) {
		printf("hello: WRONG ANSWER\n");
		exit(1);
	}
	printf("hello: answer is right\n");
	exit(0);
}
