/* Calls as a Cray or Windows compiler would; no compiler on Linux spells names so. */
#include <stdio.h>

void PVMFMYTID(int *tid), PVMFEXIT(int *info);
void PVMFJOINGROUP(const char *group, int *inum, int length);
void PVMFGETTID(const char *group, const int *inum, int *tid, int length);
void PVMSUM(const int *type, void *x, void *y, const int *num, int *info);

int main(void)
{
    int me, inum, tid, info, x = 2, y = 3;
    PVMFMYTID(&me);
    PVMFJOINGROUP("cray    ", &inum, 8);
    PVMFGETTID("crayon", &inum, &tid, 4);
    PVMSUM(&(int){3}, &x, &y, &(int){1}, &info);
    printf("%d %d\n", tid == me, x);
    PVMFEXIT(&info);
    return info;
}
