#ifndef PVM_LANE_RELAX_H
#define PVM_LANE_RELAX_H

/* Tells the processor that this is a polling loop. */
static inline void relax(void)
{
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}

#endif
