// The system calls that Node does not offer. Node starts a child by forking the whole daemon, and cannot
// give it one real pipe for both outputs, leave SIGPIPE ignored, or say how much time it used.

import koffi from "koffi";
import { closeSync, existsSync, readdirSync } from "node:fs";
import { constants } from "node:os";
import { getSystemErrorMap, promisify } from "node:util";
import type { Ending } from "./task.js";

const O_CLOEXEC = 0o2000000;
const F_SETFD = 2;
const FD_CLOEXEC = 1;
const F_DUPFD_CLOEXEC = 1030;
const SOL_SOCKET = 1;
const SO_PEERCRED = process.arch.startsWith("ppc") ? 21 : 17;
const LOCK_EX_NOW = 2 | 4;
const RLIMIT_DATA = 2;
const MFD_CLOEXEC = 1;
const PROT_READ_WRITE = 3;
const MAP_SHARED = 1;
const WNOHANG = 1;
const PEEK_AT_ENDED = WNOHANG | 4 | 0x1000000; // WEXITED, WNOWAIT
const POSIX_SPAWN_SETSIGDEF = 4;
const SIG_IGN = 1;
/** Room for any of the C library's opaque structures. */
const STRUCT_BYTES = 512;

const processImage = koffi.load(null);

/** Binds on first use, which keeps start-up short and spares a C library that lacks an unused function. */
function lazily(prototype: string): () => ReturnType<typeof processImage.func> {
  let bound: ReturnType<typeof processImage.func> | undefined;
  return () => (bound ??= processImage.func(prototype));
}

function bind(prototype: string): (...args: unknown[]) => number {
  const bound = lazily(prototype);
  return (...args) => bound()(...args);
}

/** For a call that blocks: it runs on one of Node's worker threads. */
function bindAsync(prototype: string): (...args: unknown[]) => Promise<number> {
  const bound = lazily(prototype);
  return (...args) => promisify(bound().async)(...args);
}

const libc = {
  pipe2: bind("int pipe2(void *, int)"),
  fcntl: bind("int fcntl(int, int, int)"),
  flock: bind("int flock(int, int)"),
  getsockopt: bind("int getsockopt(int, int, int, void *, void *)"),
  getdtablesize: bind("int getdtablesize()"),
  getrlimit: bind("int getrlimit(int, _Out_ unsigned long *)"),
  signal: bind("intptr_t signal(int, intptr_t)"),
  sigaddset: bind("int sigaddset(void *, int)"),
  waitid: bind("int waitid(int, int, void *, int)"),
  wait4: bind("int wait4(int, void *, int, _Out_ long *)"),
  memfd: bind("int memfd_create(const char *, unsigned int)"),
  mmap: bind("intptr_t mmap(void *, size_t, int, int, int, long)"),
  munmap: bind("int munmap(intptr_t, size_t)"),
  yield: bind("int sched_yield()"),
  trim: bind("int malloc_trim(size_t)"),
  spawn: bindAsync(
    "int posix_spawn(_Out_ int *, const char *, void *, void *, const uintptr_t *, const uintptr_t *)",
  ),
  initAttributes: bind("int posix_spawnattr_init(void *)"),
  setFlags: bind("int posix_spawnattr_setflags(void *, short)"),
  setDefaultSignals: bind("int posix_spawnattr_setsigdefault(void *, void *)"),
  initActions: bind("int posix_spawn_file_actions_init(void *)"),
  destroyActions: bind("int posix_spawn_file_actions_destroy(void *)"),
  addOpen: bind("int posix_spawn_file_actions_addopen(void *, int, const char *, int, int)"),
  addDup2: bind("int posix_spawn_file_actions_adddup2(void *, int, int)"),
  addChdir: bind("int posix_spawn_file_actions_addchdir_np(void *, const char *)"),
};

export class SystemError extends Error {
  readonly code: string;

  constructor(errno: number) {
    const known = Object.entries(constants.errno).find(([, value]) => value === errno)?.[0];
    const [code, text] = getSystemErrorMap().get(-errno) ?? [known ?? "EUNKNOWN", known ?? `error ${errno}`];
    super(text);
    this.code = code;
  }
}

function check(result: number): number {
  if (result < 0) throw new SystemError(koffi.errno());
  return result;
}

/** A second descriptor for the same file, which children do not inherit. */
export function duplicate(fd: number): number {
  return check(libc.fcntl(fd, F_DUPFD_CLOEXEC, 3));
}

/** Keeps from children whatever the daemon was left by its own parent. Node sees only to the low numbers. */
export function hideInheritedDescriptors(): void {
  const open = existsSync("/proc/self/fd") ? readdirSync("/proc/self/fd").map(Number) : [];
  for (const fd of open) if (fd > 2) libc.fcntl(fd, F_SETFD, FD_CLOEXEC);
}

export function descriptorLimit(): number {
  return libc.getdtablesize();
}

/** The bytes that `ulimit -d` allows. */
export function dataLimit(): number {
  const limits = [0, 0];
  check(libc.getrlimit(RLIMIT_DATA, limits));
  return Number(limits[0]);
}

/** Locks a file until it is closed. False if another process has the lock. */
export function tryLock(fd: number): boolean {
  return libc.flock(fd, LOCK_EX_NOW) === 0 || koffi.errno() !== constants.errno.EWOULDBLOCK;
}

/** Who is at the other end of a Unix socket, as the kernel knows it. */
export function peerOf(fd: number): { pid: number; uid: number } {
  const credentials = new Uint32Array(3);
  check(libc.getsockopt(fd, SOL_SOCKET, SO_PEERCRED, credentials, Int32Array.of(credentials.byteLength)));
  return { pid: credentials[0], uid: credentials[1] };
}

/** Unlike a handler that does nothing, this is inherited by spawned programs. */
export function ignoreHangups(): void {
  libc.signal(constants.signals.SIGHUP, SIG_IGN);
}

/** Gives freed memory back to the system. Only glibc needs telling, and only it has the call. */
export function trimHeap(): void {
  try {
    libc.trim(0);
  } catch {
    return;
  }
}

/** Empty memory with no name, which other processes of this user can open through /proc. */
export function createSharedMemory(label: string): number {
  return check(libc.memfd(label, MFD_CLOEXEC));
}

export interface Mapping {
  /** Must not be touched after `unmap`. */
  readonly memory: ArrayBuffer;
  unmap(): void;
}

export function mapSharedMemory(fd: number, bytes: number): Mapping {
  const start = libc.mmap(null, bytes, PROT_READ_WRITE, MAP_SHARED, fd, 0);
  if (start === -1) throw new SystemError(koffi.errno());
  return { memory: koffi.view(BigInt(start), bytes), unmap: () => libc.munmap(start, bytes) };
}

export interface Command {
  readonly path: string;
  /** With the program's name first. */
  readonly args: readonly Buffer[];
  /** Each is NAME=VALUE. */
  readonly environment: readonly Buffer[];
  readonly directory: string;
}

/**
 * Starts a program with no input, and both outputs on one pipe. The daemon goes on serving while the
 * kernel loads it. Rejects with a SystemError.
 */
export async function startProcess(command: Command): Promise<{ pid: number; pipe: number }> {
  const { path, args, environment, directory } = command;
  const ends = new Int32Array(2);
  check(libc.pipe2(ends, O_CLOEXEC));
  const [pipe, writeEnd] = ends;
  const [actions, attributes, signals] = [0, 1, 2].map(() => Buffer.allocUnsafe(STRUCT_BYTES).fill(0));
  const [argv, envp] = [args, environment].map(stringTable);
  const pid = [0];
  libc.initAttributes(attributes);
  // Node ignores this signal for its own ends; a task should not.
  libc.sigaddset(signals, constants.signals.SIGXFSZ);
  libc.setDefaultSignals(attributes, signals);
  libc.setFlags(attributes, POSIX_SPAWN_SETSIGDEF);
  libc.initActions(actions);
  const errno =
    libc.addOpen(actions, 0, "/dev/null", 0, 0) ||
    libc.addDup2(actions, writeEnd, 1) ||
    libc.addDup2(actions, writeEnd, 2) ||
    libc.addChdir(actions, directory) ||
    (await libc.spawn(pid, path, actions, attributes, argv.pointers, envp.pointers));
  libc.destroyActions(actions);
  // The pointers do not keep these alive; this use after the call does.
  argv.text.fill(0);
  envp.text.fill(0);
  closeSync(writeEnd);
  if (errno === 0) return { pid: pid[0], pipe };
  closeSync(pipe);
  throw new SystemError(errno);
}

/** A C `char *[]`. Arguments stay bytes, since old programs' text need not be UTF-8. */
function stringTable(strings: readonly Buffer[]): { text: Buffer; pointers: bigint[] } {
  const text = Buffer.allocUnsafe(strings.reduce((bytes, string) => bytes + string.length + 1, 1)).fill(0);
  const base = koffi.address(text);
  let offset = 0;
  const pointers = strings.map((string) => {
    const pointer = base + BigInt(offset);
    offset += string.copy(text, offset) + 1;
    return pointer;
  });
  return { text, pointers: [...pointers, 0n] };
}

/** The pid of some child that has ended, which stays to be reaped; or 0. */
export function peekEndedChild(): number {
  const info = new Int32Array(32);
  const pidIndex = koffi.sizeof("void *") === 8 ? 4 : 3;
  return libc.waitid(0, 0, info, PEEK_AT_ENDED) === 0 ? info[pidIndex] : 0;
}

/** How a child ended, or undefined if it is still running. */
export function reap(pid: number): Ending | undefined {
  const status = new Int32Array(1);
  const usage = new Array<number>(36).fill(0);
  if (libc.wait4(pid, status, WNOHANG, usage) === 0) return undefined;
  return { status: status[0], times: usage.slice(0, 4).map(Number) };
}

export function yieldProcessor(): void {
  libc.yield();
}
