// Subroutines that differ from their C routine by more than the form of their arguments. The wrapper is
// generated as for any other, but calls pvmf_NAME, which is written by hand in src/native/fortran.
import type { Borrowed, InOut, Int, Out, Text, Untyped, Unused, Verbatim } from "../kinds.js";
import type {
  BufferId,
  ClassName,
  Context,
  DataType,
  HostId,
  HostName,
  ItemCount,
  SourcePattern,
  Status,
  Stride,
  Tag,
  TagPattern,
  TaskId,
} from "../meanings.js";

/** Fortran's own forms @fortranOnly */
export interface Fortran {
  /**
   * Packs an array of any type. STRING packs nitem characters as bytes, with no count, NUL or trimming, so
   * C reads them with pvm_upkbyte.
   * @param xp The first item.
   * @throws PvmBadParam PvmNoBuf PvmNoMem PvmOverflow
   * @constants Data types
   */
  pack(what: DataType, xp: Untyped, nitem: ItemCount, stride: Stride): Status;

  /**
   * Unpacks an array of any type.
   * @param xp Where the first item goes.
   * @throws PvmBadParam PvmNoBuf PvmNoData PvmBadMsg
   */
  unpack(what: DataType, xp: Out<Untyped>, nitem: ItemCount, stride: Stride): Status;

  /**
   * Waits for a message and unpacks it into one array, leaving the receive buffer alone. Items that do not
   * fit are dropped.
   * @param buf Room for the items.
   * @param atid The sender.
   * @param alen The length of the whole message, in bytes.
   * @throws PvmBadParam PvmBadMsg PvmSysErr
   */
  precv(
    tid: SourcePattern,
    msgtag: TagPattern,
    buf: Out<Untyped>,
    len: ItemCount,
    datatype: DataType,
    atid: Out<Int>,
    atag: Out<Tag>,
    alen: Out<Int>,
  ): Status;

  /**
   * Unpacks a message that pvmfpkmesg packed, from the receive buffer into a new one.
   * @param bufid Not read.
   * @returns newbufid The new buffer's id.
   * @throws PvmNoBuf PvmNoData PvmNoMem
   */
  upkmesg(bufid: Unused): Int;

  /**
   * Changes a message's header.
   * @param wid The wait id.
   * @param src The sender's tid.
   * @param dst The receiver's tid.
   * @throws PvmBadParam PvmNoSuchBuf
   */
  setminfo(bufid: BufferId, ctx: Context, tag: Tag, wid: Int, src: Int, dst: Int): Status;

  /**
   * Describes the machine's hosts, one for each call. The list is read at the first call, after its last
   * host, and when nhost is -1 on entry.
   * @param nhost The number of hosts.
   * @param narch The number of data formats among them.
   * @param arch The host's architecture.
   * @param speed Its relative speed.
   * @returns info 1 on success.
   * @throws PvmSysErr
   */
  config(
    nhost: InOut<Int>,
    narch: Out<Int>,
    dtid: Out<HostId>,
    name: Out<HostName>,
    arch: Out<Text>,
    speed: Out<Int>,
  ): Int;

  /**
   * Describes tasks, one for each call. The list is read at the first call, after its last task, and when
   * ntask is -1 on entry.
   * @param where 0 for every task, a daemon's tid for one host's, or the tid of one task.
   * @param ntask The number of tasks.
   * @param ptid The task's parent.
   * @param flag Its status bits.
   * @param aout The name that it was spawned by.
   * @returns info 1 on success, or 0 if there is no task to describe.
   * @throws PvmBadParam PvmNoHost PvmSysErr
   */
  tasks(
    where: Int,
    ntask: InOut<Int>,
    tid: Out<TaskId>,
    ptid: Out<Int>,
    dtid: Out<HostId>,
    flag: Out<Int>,
    aout: Out<Text>,
  ): Int;

  /**
   * Describes the mailbox's classes, one for each call. The list is read at the first call, after its last
   * class, when the pattern changes, and when nclasses is -1 on entry.
   * @param pattern Text to find anywhere in a name; "*" matches any run of characters.
   * @param nclasses The number of classes that match.
   * @param nentries The number of entries in this class.
   * @param indices Each entry's index.
   * @param owners Each entry's owner.
   * @param flags Each entry's flags.
   * @throws PvmNotFound PvmBadParam PvmSysErr
   */
  getmboxinfo(
    pattern: Text,
    name: Out<ClassName>,
    nclasses: InOut<Int>,
    nentries: Out<Int>,
    indices: Out<Borrowed<Int, "nentries">>,
    owners: Out<Borrowed<Int, "nentries">>,
    flags: Out<Borrowed<Int, "nentries">>,
  ): Status;

  /**
   * Gives one of the tasks that were started by the same call as the caller.
   * @param ntids The number of such tasks, or an error code.
   * @param index Which one, from 0.
   * @returns tid Its tid.
   * @throws PvmNoTask PvmSysErr
   */
  siblings(ntids: Out<Int>, index: Int): Int;

  /**
   * Adds a host to the machine.
   * @returns info The new daemon's tid.
   * @throws PvmBadParam PvmAlready PvmNoHost PvmDupHost PvmCantStart PvmIPLoopback PvmSysErr
   */
  addhost(host: HostName): Int;

  /**
   * Removes a host from the machine, ending its tasks.
   * @throws PvmBadParam PvmNoHost PvmSysErr
   */
  delhost(host: HostName): Status;

  /**
   * Starts a daemon, and so a new machine.
   * @param args The daemon's arguments, separated by blanks or tabs.
   * @param block Nonzero to wait until the hostfile's hosts are up.
   * @throws PvmDupHost PvmCantStart PvmSysErr
   */
  startpvmd(args: Verbatim, block: Int): Status;

  /**
   * Sleeps.
   * @param seconds For how long.
   */
  sleep(seconds: Int): void;
}
