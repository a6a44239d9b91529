import * as codes from "./error-codes.js";

export * from "./error-codes.js";

export type ErrorName = keyof typeof codes;

/** Every code, by name. */
export const errorCodes: Readonly<Record<ErrorName, number>> = { ...codes };

/** What pvm_perror prints. Scripts match these, so they are part of the interface. */
export const errorTexts: Readonly<Record<ErrorName, string>> = {
  PvmOk: "Error 0",
  PvmBadParam: "Bad parameter",
  PvmMismatch: "Parameter mismatch",
  PvmOverflow: "Value too large",
  PvmNoData: "End of buffer",
  PvmNoHost: "No such host",
  PvmNoFile: "No such file",
  PvmDenied: "Permission denied",
  PvmNoMem: "Malloc failed",
  PvmBadMsg: "Can't decode message",
  PvmSysErr: "Can't contact local daemon",
  PvmNoBuf: "No current buffer",
  PvmNoSuchBuf: "No such buffer",
  PvmNullGroup: "Null group name",
  PvmDupGroup: "Already in group",
  PvmNoGroup: "No such group",
  PvmNotInGroup: "Not in group",
  PvmNoInst: "No such instance",
  PvmHostFail: "Host failed",
  PvmNoParent: "No parent task",
  PvmNotImpl: "Not implemented",
  PvmDSysErr: "Pvmd system error",
  PvmBadVersion: "Version mismatch",
  PvmOutOfRes: "Out of resources",
  PvmDupHost: "Duplicate host",
  PvmCantStart: "Can't start pvmd",
  PvmAlready: "Already in progress",
  PvmNoTask: "No such task",
  PvmNotFound: "Not Found",
  PvmExists: "Already Exists",
  PvmHostrNMstr: "Hoster must run on master host",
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
