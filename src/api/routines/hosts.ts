import type { Borrowed, Int, Items, Out, Text, TextList, Time } from "../kinds.js";
import type { HostId, HostName, OmittableStatus, Status, TaskId } from "../meanings.js";
import type { PvmHostInfo } from "../structs.js";

/** Hosts */
export interface Hosts {
  /**
   * Lists the hosts of the machine.
   * @param nhost The number of hosts.
   * @param narch The number of data formats among them.
   * @param hostp The hosts, valid until the next call.
   * @throws PvmSysErr
   * @fortran none
   */
  config(nhost: Out<Int>, narch: Out<Int>, hostp: Out<Borrowed<PvmHostInfo, "nhost">>): Status;

  /**
   * Adds hosts to the machine.
   * @param hosts Their names, each of which may be followed by hostfile options.
   * @param nhost The number of names.
   * @param infos Each host's daemon tid, or its error code.
   * @returns added The number added.
   * @throws PvmBadParam PvmAlready PvmNoHost PvmDupHost PvmCantStart PvmIPLoopback PvmSysErr
   * @fortran none
   */
  addhosts(hosts: TextList<"nhost">, nhost: Int, infos: Out<Items<"int", "nhost">>): Int;

  /**
   * Removes hosts from the machine, ending their tasks.
   * @param hosts Their names.
   * @param nhost The number of names.
   * @param infos PvmOk or an error code for each host.
   * @returns deleted The number removed.
   * @throws PvmBadParam PvmNoHost PvmSysErr
   * @fortran none
   */
  delhosts(hosts: TextList<"nhost">, nhost: Int, infos: Out<Items<"int", "nhost">>): Int;

  /**
   * Tells whether a host is in the machine and answering.
   * @returns status PvmOk if it is.
   * @throws PvmNoHost PvmHostFail PvmBadParam PvmSysErr
   * @request mstat
   * @trace HN
   */
  mstat(host: HostName): Int;

  /**
   * Returns the host that a task runs on.
   * @returns dtid The tid of the host's daemon.
   * @fortran pvmftidtohost pvmftidtoh
   */
  tidtohost(tid: TaskId): Int;

  /**
   * Returns the data format of an architecture in the machine. Hosts with equal codes can exchange raw
   * messages.
   * @param arch An architecture's name, such as LINUX64.
   * @returns code The format's code.
   * @throws PvmBadParam PvmNotFound PvmSysErr
   */
  archcode(arch: Text): Int;

  /**
   * Reads a host's clock.
   * @param clk Its time of day.
   * @param delta The local clock less that one.
   * @throws PvmNoHost PvmHostFail PvmSysErr
   */
  hostsync(host: HostId, clk: Out<Time>, delta: Out<Time>): Status;

  /**
   * Starts a daemon, and so a new machine.
   * @param argc The number of arguments.
   * @param argv The daemon's arguments, such as a hostfile.
   * @param block Nonzero to wait until the hostfile's hosts are up.
   * @throws PvmDupHost PvmCantStart PvmSysErr
   * @fortran none
   */
  start_pvmd(argc: Int, argv: TextList<"argc">, block: Int): Status;

  /**
   * Ends the machine. Every task gets SIGTERM, the caller too.
   * @throws PvmSysErr
   */
  halt(): OmittableStatus;

  /**
   * Sends the daemon a debugging request.
   * @param narg The number of arguments, from 1 to 10.
   * @param argp The arguments.
   * @param nresp The number of results.
   * @param resp Room for 10 results.
   * @throws PvmBadParam PvmSysErr
   * @fortran none
   */
  tickle(narg: Int, argp: Items<"int", "narg">, nresp: Out<Int>, resp: Out<Items<"int", "10">>): Status;
}
