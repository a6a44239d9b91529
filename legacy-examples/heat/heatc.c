/*
 *	heatc.c
 *
 *	C worker for heat.f, which describes the messages.
 */

#include <stdlib.h>
#include <string.h>
#include "pvm3.h"

#define STARTTAG	1
#define EDGETAG		2
#define DONETAG		3

static int nrow, ncol;

static void
putcol(int tid, double *column)
{
	if (tid == 0)
		return;
	pvm_initsend(PvmDataDefault);
	pvm_pkdouble(column, nrow, 1);
	pvm_send(tid, EDGETAG);
}

static void
getcol(int tid, double *column)
{
	if (tid == 0)
		return;
	pvm_recv(tid, EDGETAG);
	pvm_upkdouble(column, nrow, 1);
}

int
main()
{
	int master = pvm_parent();
	int nstep, left, right, size, i, j;
	double *u, *old;

	pvm_recv(master, STARTTAG);
	pvm_unpackf("%d %d %d %d %d", &nrow, &ncol, &nstep, &left, &right);
	size = nrow * (ncol + 2);
	u = (double *)malloc(size * sizeof(double));
	old = (double *)malloc(size * sizeof(double));
	if (!u || !old)
		exit(1);
	pvm_upkdouble(u, size, 1);

	while (nstep-- > 0) {
		memcpy(old, u, size * sizeof(double));
		for (j = 1; j <= ncol; j++)
			for (i = j * nrow + 1; i < (j + 1) * nrow - 1; i++)
				u[i] = 0.25 * ((old[i - 1] + old[i + 1]) + (old[i - nrow] + old[i + nrow]));
		putcol(left, u + nrow);
		putcol(right, u + nrow * ncol);
		getcol(left, u);
		getcol(right, u + nrow * (ncol + 1));
	}

	pvm_initsend(PvmDataDefault);
	pvm_pkdouble(u + nrow, nrow * ncol, 1);
	pvm_send(master, DONETAG);
	pvm_exit();
	exit(0);
}
