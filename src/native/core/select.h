/* pvm_getfds, for programs that do their own waiting. */
#ifndef PVM_CORE_SELECT_H
#define PVM_CORE_SELECT_H

/* Before returning to such a program: sees that a message which has come, or comes next, makes the
 * descriptor readable. */
void select_prepare(void);

#endif
