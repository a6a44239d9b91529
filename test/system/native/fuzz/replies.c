/* A reply that decodes at all gives a table that can be read from end to end. */
#include "fuzz.h"

#include "services/hosts.h"
#include "services/mailbox.h"
#include "services/tasks.h"

static void read_hosts(struct message *reply, size_t size)
{
    struct pvmhostinfo *hosts = NULL;
    int count = hosts_decode(reply, message_get_int(reply), &hosts);
    for (int i = 0; i < count; i++)
        REQUIRE(strlen(hosts[i].hi_name) + strlen(hosts[i].hi_arch) < size);
    free(hosts);
}

static void read_tasks(struct message *reply, size_t size)
{
    struct pvmtaskinfo *tasks;
    int count = tasks_decode(reply, &tasks);
    for (int i = 0; i < count; i++)
        REQUIRE(strlen(tasks[i].ti_a_out) < size);
    free(tasks);
}

static void read_classes(struct message *reply, size_t size)
{
    struct pvmmboxinfo *classes;
    int count = mailbox_decode_list(reply, &classes);
    for (int i = 0; i < count; i++) {
        REQUIRE(strlen(classes[i].mi_name) < size);
        memset(classes[i].mi_flags, 0, classes[i].mi_nentries * sizeof(int));
    }
    free(classes);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const int encodings[] = {ENCODING_XDR, ENCODING_NATIVE};
    for (int i = 0; i < 2; i++) {
        read_hosts(message_of(encodings[i], bytes, size), size);
        read_tasks(message_of(encodings[i], bytes, size), size);
        read_classes(message_of(encodings[i], bytes, size), size);
    }
    return 0;
}
