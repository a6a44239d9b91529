// Functions that C calls back. Each is registered with koffi once, and stays so: C may keep the pointer.
import koffi, { type TypeObject } from "koffi";
import { PvmBadParam, PvmOk } from "../api/error-codes.js";
import { dataTypes } from "./arguments.js";
import { library } from "./library.js";
import type { MatchFunction, MessageHandler, NumericArray, ReduceOperation } from "./types.js";

const handlerType = koffi.proto("int", ["int"]);
const matchType = koffi.proto("int", ["int", "int", "int"]);
const operationType = koffi.proto("void", ["void *", "void *", "void *", "void *", "void *"]);

const addresses = new Map<object, bigint>();

function addressOf(key: object, type: TypeObject, callback: (...args: never[]) => unknown): bigint {
  if (typeof key !== "function") throw new TypeError(`expected a function, but got ${String(key)}`);
  const address = addresses.get(key) ?? koffi.register(callback, koffi.pointer(type));
  addresses.set(key, address);
  return address;
}

export function handler(handle: MessageHandler): bigint {
  return addressOf(handle, handlerType, (bufid: number) => Number(handle(bufid)) || 0);
}

export function matcher(match: MatchFunction | null): bigint | null {
  return match && addressOf(match, matchType, match);
}

/** The function at an address that pvm_recvf returned, which may be the library's own. */
export function matcherAt(address: bigint | null): MatchFunction | null {
  if (!address) return null;
  for (const [known, knownAddress] of addresses) if (knownAddress === address) return known as MatchFunction;
  const match: MatchFunction = (...args) => koffi.call(address, matchType, ...args) as number;
  addresses.set(match, address);
  return match;
}

/** Lets pvm_reduce call PvmSum and its kin directly. */
export function markBuiltIn(operation: ReduceOperation, symbol: string): void {
  addresses.set(operation, koffi.address(library.symbol(symbol)));
}

let currentOperation: ReduceOperation;

/** A reduction keeps no pointer, so all share one callback, and closures made in a loop use up none. */
export function operation(combine: ReduceOperation): bigint {
  if (typeof combine !== "function") throw new TypeError(`expected a function, but got ${String(combine)}`);
  currentOperation = combine;
  return addresses.get(combine) ?? addressOf(callOperation, operationType, callOperation);
}

function callOperation(datatype: bigint, x: bigint, y: bigint, num: bigint, info: bigint): void {
  const [code, count] = [koffi.decode.int(datatype), koffi.decode.int(num)];
  const type = dataTypes.get(code);
  // Stays if the operation throws.
  koffi.encode(info, "int", PvmBadParam);
  if (!type) return;
  const [kind, width] = type;
  const view = (address: bigint): NumericArray =>
    new kind(koffi.view(address, count * width * kind.BYTES_PER_ELEMENT));
  const status = [PvmOk];
  if (count > 0) currentOperation(code, view(x), view(y), count, status);
  koffi.encode(info, "int", status[0]);
}
