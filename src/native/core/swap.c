#include "core/swap.h"

typedef void swapper(unsigned char *to, const unsigned char *from, size_t bytes, size_t width);

static void swap_portably(unsigned char *to, const unsigned char *from, size_t bytes, size_t width)
{
    if (width == 4) {
        for (size_t at = 0; at < bytes; at += 4)
            swap_word(to + at, from + at, 4);
    } else {
        for (size_t at = 0; at < bytes; at += 8)
            swap_word(to + at, from + at, 8);
    }
}

#if defined(__x86_64__)

#include <cpuid.h>
#include <immintrin.h>

static inline __m128i reversal(size_t width)
{
    return width == 4 ? _mm_setr_epi8(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12)
                      : _mm_setr_epi8(7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8);
}

/* Swaps up to the first cache line of `to`, so that no vector store straddles two. */
static inline size_t swap_head(unsigned char *to, const unsigned char *from, size_t width)
{
    size_t head = -(uintptr_t)to & 63 & -width;
    swap_portably(to, from, head, width);
    return head;
}

__attribute__((target("avx2"))) static void swap_avx2(unsigned char *to, const unsigned char *from,
                                                      size_t bytes, size_t width)
{
    const __m256i order = _mm256_broadcastsi128_si256(reversal(width));
    size_t at = swap_head(to, from, width);
    for (; at + sizeof order <= bytes; at += sizeof order) {
        __m256i words = _mm256_loadu_si256((const void *)(from + at));
        _mm256_storeu_si256((void *)(to + at), _mm256_shuffle_epi8(words, order));
    }
    swap_portably(to + at, from + at, bytes - at, width);
}

__attribute__((target("avx512bw"))) static void
swap_avx512(unsigned char *to, const unsigned char *from, size_t bytes, size_t width)
{
    const __m512i order = _mm512_broadcast_i32x4(reversal(width));
    size_t at = swap_head(to, from, width);
    for (; at + sizeof order <= bytes; at += sizeof order)
        _mm512_storeu_si512(to + at, _mm512_shuffle_epi8(_mm512_loadu_si512(from + at), order));
    swap_portably(to + at, from + at, bytes - at, width);
}

/* The processor is asked directly, since the library links with libc alone. */
static swapper *best_swapper(void)
{
    enum { SAVES_AVX = 0x06, SAVES_AVX512 = 0xe6 };
    unsigned a, b, c, d, saved;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE) ||
        !__get_cpuid_count(7, 0, &a, &b, &c, &d))
        return swap_portably;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));

    /* VBMI marks the processors that do not slow their clock for 512-bit work. */
    if ((saved & SAVES_AVX512) == SAVES_AVX512 && (b & bit_AVX512BW) && (c & bit_AVX512VBMI))
        return swap_avx512;
    return (saved & SAVES_AVX) == SAVES_AVX && (b & bit_AVX2) ? swap_avx2 : swap_portably;
}

#else

static swapper *best_swapper(void)
{
    return swap_portably;
}

#endif

void swap_words(void *to, const void *from, size_t bytes, size_t width)
{
    enum { MIN_VECTOR_BYTES = 128 };
    static swapper *best;
    if (bytes < MIN_VECTOR_BYTES) {
        swap_portably(to, from, bytes, width);
        return;
    }
    if (!best)
        best = best_swapper();
    best(to, from, bytes, width);
}
