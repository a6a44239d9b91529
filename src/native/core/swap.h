/* Copying between native and big-endian order. Neither side need be aligned. */
#ifndef PVM_CORE_SWAP_H
#define PVM_CORE_SWAP_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define BIG_ENDIAN_32(word) (word)
#define BIG_ENDIAN_64(word) (word)
#else
#define BIG_ENDIAN_32(word) __builtin_bswap32(word)
#define BIG_ENDIAN_64(word) __builtin_bswap64(word)
#endif

static inline uint32_t load_big_endian(const void *from)
{
    uint32_t word;
    memcpy(&word, from, sizeof word);
    return BIG_ENDIAN_32(word);
}

static inline void store_big_endian(void *to, uint32_t value)
{
    value = BIG_ENDIAN_32(value);
    memcpy(to, &value, sizeof value);
}

/* `width` is 4 or 8. */
static inline void swap_word(void *to, const void *from, size_t width)
{
    if (width == 4) {
        uint32_t word = load_big_endian(from);
        memcpy(to, &word, sizeof word);
    } else {
        uint64_t word;
        memcpy(&word, from, sizeof word);
        word = BIG_ENDIAN_64(word);
        memcpy(to, &word, sizeof word);
    }
}

/* Swaps every word in `bytes`, with the widest vectors that this processor has. */
void swap_words(void *to, const void *from, size_t bytes, size_t width);

#endif
