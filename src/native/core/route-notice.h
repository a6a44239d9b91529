/* PvmRouteAdd and PvmRouteDelete notices, which the library makes itself. */
#ifndef PVM_CORE_ROUTE_NOTICE_H
#define PVM_CORE_ROUTE_NOTICE_H

/* pvm_notify for those two kinds, with or without PvmNotifyCancel, in the current context. */
int route_notify(int kind, int tag, int count, const int *tids);

void route_notice_opened(int tid, int descriptor);
void route_notice_closed(int tid);

#endif
