import * as codes from "./error-codes.js";

export * from "./error-codes.js";

export type ErrorName = keyof typeof codes;

/** Every code, by name. */
export const errorCodes: Readonly<Record<ErrorName, number>> = { ...codes };

/** What pvm_perror prints. Those that programs and console scripts match are PVM 3.4's. */
export const errorTexts: Readonly<Record<ErrorName, string>> = {
  PvmOk: "Error 0",
  PvmBadParam: "Bad parameter",
  PvmMismatch: "Arguments do not agree",
  PvmOverflow: "Value too large",
  PvmNoData: "End of buffer",
  PvmNoHost: "No such host",
  PvmNoFile: "No such file",
  PvmDenied: "Not allowed for this task",
  PvmNoMem: "Out of memory",
  PvmBadMsg: "Message cannot be read",
  PvmSysErr: "No daemon is reachable",
  PvmNoBuf: "No current buffer",
  PvmNoSuchBuf: "No such buffer",
  PvmNullGroup: "Group name is empty",
  PvmDupGroup: "Already a member of the group",
  PvmNoGroup: "No such group",
  PvmNotInGroup: "Not a member of the group",
  PvmNoInst: "No member has that instance number",
  PvmHostFail: "Host is down or cut off",
  PvmNoParent: "Task has no parent",
  PvmNotImpl: "Not supported",
  PvmDSysErr: "Error inside the daemon",
  PvmBadVersion: "Version mismatch",
  PvmOutOfRes: "A limit was reached",
  PvmDupHost: "Duplicate host",
  PvmCantStart: "Can't start pvmd",
  PvmAlready: "Already in progress",
  PvmNoTask: "No such task",
  PvmNotFound: "Not Found",
  PvmExists: "Entry exists already",
  PvmHostrNMstr: "A hoster belongs on the master host",
  PvmParentNotSet: "Spawned with PvmNoSpawnParent",
  PvmIPLoopback: "Master host's address is loopback",
};

const names = new Map(Object.entries(errorCodes).map(([name, code]) => [code, name as ErrorName]));

export function errorName(code: number): ErrorName | undefined {
  return names.get(code);
}

export function errorText(code: number): string {
  const name = errorName(code);
  return name ? errorTexts[name] : `Error ${-code}`;
}
