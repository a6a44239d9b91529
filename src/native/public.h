/* The library is compiled with hidden visibility, so that its internal names cannot clash with a
 * program's. These marks go on the definitions that others may call. */
#ifndef PVM_TS_PUBLIC_H
#define PVM_TS_PUBLIC_H

#define PUBLIC __attribute__((visibility("default")))

/* Exported from libpvmlane.so, for TypeScript tasks, and internal to libpvm3. */
#ifdef BUILDING_LANE_LIBRARY
#define LANE_API PUBLIC
#else
#define LANE_API
#endif

#endif
