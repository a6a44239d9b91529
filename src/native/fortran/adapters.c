/* The subroutines that take other arguments than their C routines. */
#include <stdlib.h>
#include <string.h>

#include "generated/bodies.h"

int pvmf_siblings(int *ntids, int index)
{
    int *tids;
    const int count = *ntids = pvm_siblings(&tids);
    if (count < 0)
        return count;
    return index >= 0 && index < count ? tids[index] : PvmNoTask;
}

int pvmf_addhost(char *host)
{
    int outcome = PvmOk;
    int status = pvm_addhosts(&host, 1, &outcome);
    return status < 0 ? status : outcome;
}

int pvmf_delhost(char *host)
{
    int outcome = PvmOk;
    int status = pvm_delhosts(&host, 1, &outcome);
    return status < 0 ? status : outcome;
}

int pvmf_startpvmd(char *args, int block)
{
    /* Every word but the last takes two characters at least; then comes the NULL. */
    char **words = malloc((strlen(args) / 2 + 2) * sizeof *words), *rest;
    if (!words)
        return lpvmerr("pvmfstartpvmd", PvmNoMem);
    int count = 0;
    while ((words[count] = strtok_r(count == 0 ? args : NULL, " \t", &rest)))
        count++;
    int status = pvm_start_pvmd(count, words, block);
    free(words);
    return status;
}

int pvmf_setminfo(int bufid, int ctx, int tag, int wid, int src, int dst)
{
    struct pvmminfo header;
    int status = pvm_getminfo(bufid, &header);
    if (status < 0)
        return status;
    header.ctx = ctx;
    header.tag = tag;
    header.wid = wid;
    header.src = src;
    header.dst = dst;
    return pvm_setminfo(bufid, &header);
}

int pvmf_upkmesg(void)
{
    return pvm_upkmesg();
}

void pvmf_sleep(int seconds)
{
    pvmsleep(seconds);
}
