/* Does the steps in its arguments, such as "spawn:peer,recv:7 pk:int send:7". Its peer is the task
 * that it last spawned, or else its parent. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <pvm3.h>

static int peer;
static char *host = "";
static double data[64];

static void move(int packing, const char *type, int count)
{
#define TYPE(name)                \
    if (strcmp(type, #name) == 0) \
        (packing ? pvm_pk##name : pvm_upk##name)((void *)data, count, 1);
    TYPE(byte) TYPE(short) TYPE(int) TYPE(uint) TYPE(long) TYPE(float) TYPE(double) TYPE(dcplx)
    if (strcmp(type, "str") == 0)
        packing ? pvm_pkstr("hello") : pvm_upkstr((char *)data);
}

static void spawn(char *words)
{
    char *args[64], *file = strtok(words, ",");
    for (int i = 0; (args[i] = strtok(NULL, ",")); i++)
        continue;
    if (pvm_spawn(file, args, *host ? PvmTaskHost : 0, host, 1, &peer) != 1)
        exit(9);
}

static void exchange(int count, int first)
{
    for (int i = 0; i < 2 * count; i++)
        i % 2 == first ? pvm_recv(peer, 1) : pvm_psend(peer, 1, &i, 1, PVM_INT);
}

static void on_alarm(int signal)
{
    (void)signal;
    _exit(0);
}

int main(int argc, char **argv)
{
    setvbuf(stdout, NULL, _IOLBF, 0);
    peer = pvm_parent();
    pvm_initsend(PvmDataDefault);
    for (int i = 1; i < argc; i++) {
        char *step = argv[i], *text = strchr(step, ':'), *star;
        text = text ? (*text = '\0', text + 1) : "";
        int number = atoi(text), count = 1;
#define ON(name) if (strcmp(step, name) == 0)
        ON("spawn") {
            spawn(text);
            continue;
        }
        if ((star = strchr(text, '*')))
            *star = '\0', count = atoi(star + 1);
        ON("on") host = text;
        ON("pk") move(1, text, count);
        ON("upk") move(0, text, count);
        ON("length") pvm_pkint(&number, 1, 1);
        ON("inplace") pvm_initsend(PvmDataInPlace);
        ON("send") pvm_send(peer, number), pvm_initsend(PvmDataDefault);
        ON("mcast") pvm_mcast((int[]){peer, peer, pvm_mytid()}, 3, number);
        ON("flood") while (count--) pvm_send(peer, number);
        ON("recv") while (count--) pvm_recv(peer, number);
        ON("trecv") pvm_trecv(peer, 99, &(struct timeval){number, 0});
        ON("wid") {
            struct pvmminfo info;
            pvm_getminfo(pvm_getrbuf(), &info);
            printf("wid %d\n", info.wid);
        }
        ON("ping") exchange(number, 1);
        ON("pong") exchange(number, 0);
        ON("join") pvm_joingroup(text);
        ON("barrier") while (count--) pvm_barrier("team", number);
        ON("sleep") sleep(number);
        ON("alarm") signal(SIGALRM, on_alarm), alarm(number);
        ON("catchout") pvm_catchout(stdout);
        ON("say") puts(text);
        ON("input") getchar();
        ON("die") raise(SIGKILL);
        ON("tasks") {
            struct pvmtaskinfo *list;
            pvm_tasks(0, &count, &list);
            printf("t%x of %d\n", pvm_mytid(), count);
        }
    }
    return pvm_exit();
}
