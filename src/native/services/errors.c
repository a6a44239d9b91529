/* The text of the last error. */
#include <pvm3.h>

#include "core/error.h"
#include "public.h"
#include "services/trace.h"

extern char *pvm_errlist[];
extern int pvm_nerr;

PUBLIC char *pvm_strerror(void)
{
    return pvm_errno <= 0 && pvm_errno > -pvm_nerr ? pvm_errlist[-pvm_errno] : "Unknown error";
}

PUBLIC int pvm_perror(char *msg)
{
    TRACE_ENTER(TEV_PERROR, TRACE_INT(ERI, pvm_errno), TRACE_STRING(ERR, msg));
    if (msg && *msg)
        error_print("%s: %s", msg, pvm_strerror());
    else
        error_print("%s", pvm_strerror());
    return TRACE_RETURN(PvmOk);
}
