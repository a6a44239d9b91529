/*
 *	cadder.c
 *
 *	Worker for csum.c: adds up the numbers that it is sent.
 */

#include "pvm3.h"

#define WORKTAG		1
#define SUMTAG		2

int
main()
{
	int master = pvm_parent();
	int count;
	double x, sum = 0;

	pvm_recv(master, WORKTAG);
	pvm_upkint(&count, 1, 1);
	while (count-- > 0) {
		pvm_upkdouble(&x, 1, 1);
		sum += x;
	}

	pvm_initsend(PvmDataDefault);
	pvm_pkdouble(&sum, 1, 1);
	pvm_send(master, SUMTAG);
	pvm_exit();
	return 0;
}
