// The C lane code (src/native/lane/lane.h), through koffi.

import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { NATIVE_LONG_BYTES } from "../../wire/protocol.js";

/** A C pointer. Addresses of user space fit a double exactly, and numbers cross to C faster than bigints. */
export type Address = number;

export const OFFER_BYTES = 40;
export const INLINE_BYTES = 4064;

export const SendResult = { sent: 0, sentUnheard: 1, needsMark: 2, unavailable: 3, overLimit: 4 } as const;

/** The ints of `struct lane_message`, and then its pointers, counted in units of their own size. */
export const Field = {
  source: 0,
  tag: 1,
  context: 2,
  encoding: 3,
  waitId: 4,
  length: 5,
  body: 3,
  loan: 4,
} as const;
export const LANE_MESSAGE_INTS = 10;

export interface LaneLibrary {
  hubOpen(maxShared: number, maxQueued: number): Address;
  hubClose(hub: Address): void;
  hubTidy(hub: Address): boolean;
  hubSpin(hub: Address, nanoseconds: number): boolean;
  hubArm(hub: Address, rung: boolean): boolean;
  hubDisarm(hub: Address): void;
  hubDescriptor(hub: Address): number;
  open(hub: Address, tid: number, offer: Uint8Array): Address;
  accept(lane: Address, offer: Uint8Array): boolean;
  isReady(lane: Address): boolean;
  close(lane: Address): void;
  send(lane: Address, message: Int32Array, body: Uint8Array): number;
  sendBlock(lane: Address, message: Int32Array, block: Address): number;
  divert(lane: Address): void;
  resume(lane: Address): void;
  blockNew(hub: Address, length: number): Address;
  blockData(block: Address): Address;
  blockRelease(block: Address): void;
  receive(hub: Address, message: Int32Array): number;
  receiveFrom(lane: Address, message: Int32Array): number;
  markArrived(lane: Address): void;
  loanRelease(loan: Address): void;
  copy(target: Uint8Array, source: Address, length: number): void;
  /** The memory itself. Touching it after it has been given back is a crash. */
  view(start: Address, length: number): Buffer;
}

const loaded = new Map<string, LaneLibrary | undefined>();

/** The library of a PVM_ROOT tree, if that has one that will load. */
export function loadLaneLibrary(root: string): LaneLibrary | undefined {
  if (!loaded.has(root)) loaded.set(root, tryToLoad(root));
  return loaded.get(root);
}

function tryToLoad(root: string): LaneLibrary | undefined {
  try {
    const paths = readdirSync(join(root, "lib")).map((arch) => join(root, "lib", arch, "libpvmlane.so"));
    const path = paths.find((candidate) => existsSync(candidate));
    // `Field` is for 64-bit pointers.
    return path && NATIVE_LONG_BYTES === 8 ? bind(path) : undefined;
  } catch {
    // The daemon carries every message then.
    return undefined;
  }
}

function bind(path: string): LaneLibrary {
  const koffi: typeof import("koffi") = createRequire(import.meta.url)("koffi");
  const library = koffi.load(path);
  const at = "uintptr_t";
  const bytes = "void *";
  return {
    hubOpen: library.func("lane_hub_open", at, ["uint64_t", "uint64_t"]),
    hubClose: library.func("lane_hub_close", "void", [at]),
    hubTidy: library.func("lane_hub_tidy", "bool", [at]),
    hubSpin: library.func("lane_hub_spin", "bool", [at, "uint32_t"]),
    hubArm: library.func("lane_hub_arm", "bool", [at, "bool"]),
    hubDisarm: library.func("lane_hub_disarm", "void", [at]),
    hubDescriptor: library.func("lane_hub_descriptor", "int", [at]),
    open: library.func("lane_open", at, [at, "int32_t", bytes]),
    accept: library.func("lane_accept", "bool", [at, bytes]),
    isReady: library.func("lane_is_ready", "bool", [at]),
    close: library.func("lane_close", "void", [at]),
    send: library.func("lane_send", "int", [at, bytes, bytes]),
    sendBlock: library.func("lane_send_block", "int", [at, bytes, at]),
    divert: library.func("lane_divert", "void", [at]),
    resume: library.func("lane_resume", "void", [at]),
    blockNew: library.func("lane_block_new", at, [at, "uint64_t"]),
    blockData: library.func("lane_block_data", at, [at]),
    blockRelease: library.func("lane_block_release", "void", [at]),
    receive: library.func("lane_receive", "int", [at, bytes]),
    receiveFrom: library.func("lane_receive_from", "int", [at, bytes]),
    markArrived: library.func("lane_mark_arrived", "void", [at]),
    loanRelease: library.func("lane_loan_release", "void", [at]),
    copy: library.func("memcpy", "void", [bytes, at, "size_t"]),
    view: (start, length) => Buffer.from(koffi.view(BigInt(start), length)),
  };
}
