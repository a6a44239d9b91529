/* PvmRouteAdd and PvmRouteDelete notices, which the library makes itself. */
#ifndef PVM_CORE_ROUTE_NOTICE_H
#define PVM_CORE_ROUTE_NOTICE_H

/* pvm_notify for those two kinds, with or without PvmNotifyCancel, in the current context. */
int route_notify(int kind, int tag, int count, const int *tids);

struct peer;

/* Each does nothing if the program has been told already. */
void route_notice_opened(struct peer *peer, int descriptor);
void route_notice_closed(struct peer *peer);

#endif
