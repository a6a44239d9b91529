/*
 *	csum.c
 *
 *	Sum an array by giving a slice to each of several workers.
 *	The messages are those of fsum.f, so either worker will do.
 *
 *	pvm-ts run csum.c cadder.c
 *	pvm-ts run csum.c fadder.f -- fadder
 */

#include <stdio.h>
#include <stdlib.h>
#include "pvm3.h"

#define N		10000
#define NWORK		4
#define WORKTAG		1
#define SUMTAG		2

static double data[N];

int
main(int argc, char **argv)
{
	char *worker = argc > 1 ? argv[1] : "cadder";
	int tids[NWORK];
	int i, first, count;
	double part, total = 0;

	for (i = 0; i < N; i++)
		data[i] = i + 1;

	if (pvm_spawn(worker, (char **)0, PvmTaskDefault, "", NWORK, tids) != NWORK) {
		fprintf(stderr, "csum: can't start %d of %s\n", NWORK, worker);
		pvm_exit();
		exit(1);
	}

	for (i = 0; i < NWORK; i++) {
		first = i * N / NWORK;
		count = (i + 1) * N / NWORK - first;
		pvm_initsend(PvmDataDefault);
		pvm_pkint(&count, 1, 1);
		pvm_pkdouble(data + first, count, 1);
		pvm_send(tids[i], WORKTAG);
	}

	for (i = 0; i < NWORK; i++) {
		pvm_recv(-1, SUMTAG);
		pvm_upkdouble(&part, 1, 1);
		total += part;
	}
	pvm_exit();

	printf("the sum of 1 to %d is %.0f\n", N, total);
	if (total != N * (N + 1.0) / 2) {
		printf("csum: WRONG ANSWER\n");
		exit(1);
	}
	printf("csum: answer is right\n");
	exit(0);
}
