/* A hoster that starts daemons with ssh, but refuses a host with so=refuse. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <pvm3.h>
#include <pvmproto.h>

static void start_host(void)
{
    static char options[64], login[256], command[4096], unused[4096], line[512];
    int host;
    pvm_upkint(&host, 1, 1);
    pvm_upkstr(options);
    pvm_upkstr(login);
    pvm_upkstr(command);
    pvm_upkstr(unused);
    pvm_upkstr(unused);
    printf("%s %s\n", login, options);
    fflush(stdout);
    setenv("LOGIN", login, 1);
    setenv("COMMAND", command, 1);
    FILE *ssh = strcmp(options, "refuse") ? popen("exec ssh -n \"$LOGIN\" \"$COMMAND\"", "r") : NULL;
    pvm_pkint(&host, 1, 1);
    pvm_pkstr(ssh && fgets(line, sizeof line, ssh) ? line : "PvmCantStart");
}

int main(void)
{
    pvm_setopt(PvmResvTids, 1);
    if (pvm_reg_hoster() < 0)
        return 1;
    puts("registered");
    fflush(stdout);
    for (int request; (request = pvm_recv(-1, SM_STHOST)) > 0;) {
        struct pvmminfo asked, reply;
        int count, buffer = pvm_initsend(PvmDataDefault);
        pvm_upkint(&count, 1, 1);
        pvm_pkint(&count, 1, 1);
        while (count-- > 0)
            start_host();
        pvm_getminfo(request, &asked);
        pvm_getminfo(buffer, &reply);
        reply.wid = asked.wid;
        pvm_setminfo(buffer, &reply);
        pvm_send(asked.src, SM_STHOSTACK);
    }
    return 0;
}
