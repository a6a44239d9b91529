/*
 *	treesort.c
 *
 *	Merge sort on a binary tree of tasks.  Each inner task spawns
 *	two copies of this program and merges what they send back.
 *
 *	pvm-ts run treesort.c
 */

#include <stdio.h>
#include <stdlib.h>
#include "pvm3.h"

#define N		100000
#define DEPTH		3
#define DOWNTAG		1
#define UPTAG		2

static int keys[N], halves[N];

static int
compare(const void *a, const void *b)
{
	return *(const int *)a - *(const int *)b;
}

/* Sort the first n keys, with depth levels of tasks below this one. */
static void
sort(int n, int depth)
{
	int tids[2], first[2], count[2];
	int i, left, right;

	if (depth-- == 0) {
		qsort(keys, n, sizeof(int), compare);
		return;
	}
	if (pvm_spawn("treesort", (char **)0, PvmTaskDefault, "", 2, tids) != 2) {
		pvm_perror("treesort");
		exit(1);
	}

	first[0] = 0;
	first[1] = count[0] = n / 2;
	count[1] = n - n / 2;
	for (i = 0; i < 2; i++) {
		pvm_packf("%+ %d %d %*d", PvmDataDefault, depth, count[i], count[i], keys + first[i]);
		pvm_send(tids[i], DOWNTAG);
	}
	for (i = 0; i < 2; i++) {
		pvm_recv(tids[i], UPTAG);
		pvm_upkint(halves + first[i], count[i], 1);
	}

	left = first[0];
	right = first[1];
	for (i = 0; i < n; i++)
		if (right == n || (left < first[1] && halves[left] <= halves[right]))
			keys[i] = halves[left++];
		else
			keys[i] = halves[right++];
}

int
main()
{
	int parent = pvm_parent();
	int i, n, depth;

	if (parent > 0) {
		pvm_recv(parent, DOWNTAG);
		pvm_unpackf("%d %d", &depth, &n);
		pvm_upkint(keys, n, 1);
		sort(n, depth);
		pvm_initsend(PvmDataDefault);
		pvm_pkint(keys, n, 1);
		pvm_send(parent, UPTAG);
		pvm_exit();
		exit(0);
	}

	/* 7919 is prime to N, so this shuffles 0 .. N-1. */
	for (i = 0; i < N; i++)
		keys[i] = i * 7919 % N;
	sort(N, DEPTH);
	pvm_exit();

	printf("sorted %d keys on %d tasks\n", N, (2 << DEPTH) - 1);
	for (i = 0; i < N; i++)
		if (keys[i] != i) {
			printf("treesort: WRONG ANSWER\n");
			exit(1);
		}
	printf("treesort: answer is right\n");
	exit(0);
}
