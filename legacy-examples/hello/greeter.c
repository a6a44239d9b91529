/*
 *	greeter.c
 *
 *	Started by hello.c.
 */

#include <stdio.h>
#include "pvm3.h"

#define NAMETAG		1
#define GREETTAG	2

int
main()
{
	int parent = pvm_parent();
	char name[50], greeting[100];

	pvm_recv(parent, NAMETAG);
	pvm_upkstr(name);
	printf("greeting %s\n", name);

	sprintf(greeting, "hello, %s", name);
	pvm_initsend(PvmDataDefault);
	pvm_pkstr(greeting);
	pvm_send(parent, GREETTAG);

	pvm_exit();
	return 0;
}
