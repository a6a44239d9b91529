/* Old programs define short macros before their includes. */
#define tid 1
#define msgtag 2
#define bufid 3
#define group "workers"

#ifndef __STDC__
/* The system's headers need ISO C, but ours must not. */
#define _SYS_TIME_H
struct timeval {
    long tv_sec, tv_usec;
};
#endif

#include <pvm3.h>
#include <pvmproto.h>
#include <pvmtev.h>

int main(void)
{
    Pvmtmask mask;
    TEV_MASK_INIT(mask);
    TEV_MASK_SET(mask, TEV_SEND);
    return pvm_settmask(PvmTaskSelf, mask) + pvm_send(tid, msgtag) + (SM_SPAWN < 0);
}
