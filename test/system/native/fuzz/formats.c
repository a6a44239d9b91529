/* A format is refused before anything is packed, or else unpacks all that it packs. */
#include "fuzz.h"

#include "services/format.h"

enum { MAX_ITEMS = 6, MAX_AMOUNT = 30 };

static char array[MAX_AMOUNT * MAX_AMOUNT * 2 * sizeof(double)];

/* Whether every argument is an array, and small enough for ours. */
static bool takes_small_arrays(const char *format)
{
    struct conversion item;
    int count = 0;
    for (enum format_step step; (step = format_next(&format, &item)) != FORMAT_END;) {
        if (step == FORMAT_INITSEND || ++count > MAX_ITEMS)
            return false;
        if (item.count < (item.type == PVM_STR ? FORMAT_ABSENT : 0) || item.count > MAX_AMOUNT ||
            item.stride == FORMAT_ARGUMENT || item.stride > MAX_AMOUNT)
            return false;
    }
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char *format = strndup((const char *)bytes, size);
    int length, buffer = pvm_initsend(size % 2 ? PvmDataRaw : PvmDataDefault);
    pvm_setopt(PvmAutoErr, 0);
    if (!format_is_valid(format)) {
        REQUIRE(pvm_packf(format) == PvmBadParam && pvm_unpackf(format) == PvmBadParam);
        REQUIRE(pvm_bufinfo(buffer, &length, NULL, NULL) == PvmOk && length == 0);
    } else if (takes_small_arrays(format)) {
        REQUIRE(pvm_packf(format, array, array, array, array, array, array) == PvmOk);
        pvm_setrbuf(buffer);
        REQUIRE(pvm_unpackf(format, array, array, array, array, array, array) == PvmOk);
        REQUIRE(pvm_upkbyte(array, 1, 1) == PvmNoData);
        pvm_freebuf(buffer);
    }
    free(format);
    return 0;
}
