import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Sandbox } from "./sandbox.js";

export interface HostPlan {
  name: string;
  /** The numbers of the networks that it is on; by default 1. */
  networks?: number[];
}

export interface Host {
  name: string;
  /** One for each of its networks. */
  addresses: string[];
  box: Sandbox;
}

/** An ordinary account that exists only on the test hosts. */
export const GUEST = { login: "pvmguest", uid: 61234, password: "correct horse" };

/** Test hosts joined by bridges, each with its own sshd. The first is where machines are started. */
export class Network {
  readonly hosts: Host[] = [];
  /** A folder that every host sees, like a shared file system. */
  readonly shared = mkdtempSync(join(tmpdir(), "pvm-net-"));
  /** Root's home, on the shared file system. */
  readonly home = join(this.shared, "home");
  /** A path at which each host has a disk of its own; PVM_TMP and TMPDIR. */
  readonly local = join(this.shared, "local");
  readonly env = {
    PATH: `${dirname(process.execPath)}:/usr/sbin:/usr/bin:/sbin:/bin`,
    HOME: this.home,
    PVM_TMP: this.local,
    TMPDIR: this.local,
    PVM_ALLOW_ROOT: "1",
  };
  private readonly boxes: Sandbox[] = [];

  static async create(plans: HostPlan[]): Promise<Network> {
    const network = new Network();
    try {
      await network.build(plans);
    } catch (error) {
      await network.destroy();
      throw error;
    }
    return network;
  }

  host(name: string): Host {
    return this.hosts.find((host) => host.name === name)!;
  }

  /** Writes a file on the shared file system, and returns its path. */
  write(name: string, text: string, mode = 0o644): string {
    const path = join(this.shared, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { mode });
    return path;
  }

  /** Drops the packets that match an nftables expression, as they enter and leave a host, until `heal`. */
  async drop(name: string, incoming = "", outgoing = incoming): Promise<void> {
    const rules = `table ip faults {
      chain in { type filter hook input priority 0; iifname != "lo" ${incoming} drop; }
      chain out { type filter hook postrouting priority 0; oifname != "lo" ${outgoing} drop; }
    }`;
    await this.host(name).box.script('nft -f - <<<"$1"', rules);
  }

  async heal(name: string): Promise<void> {
    await this.host(name).box.script("nft flush ruleset");
  }

  async destroy(): Promise<void> {
    await Promise.all(this.boxes.map((box) => box.destroy()));
    rmSync(this.shared, { recursive: true, force: true });
  }

  private async sandbox(): Promise<Sandbox> {
    const box = await Sandbox.create(this.env);
    this.boxes.push(box);
    return box;
  }

  private async build(plans: HostPlan[]): Promise<void> {
    chmodSync(this.shared, 0o755);
    mkdirSync(this.local);
    const hub = await this.sandbox();
    const wiring = [...new Set(plans.flatMap(({ networks = [1] }) => networks))].map(
      (network) => `link add name net${network} up type bridge`,
    );
    for (const [index, { name, networks = [1] }] of plans.entries()) {
      const box = await this.sandbox();
      this.hosts.push({ name, box, addresses: networks.map((network) => `198.18.${network}.${index + 1}`) });
      for (const [n, network] of networks.entries()) {
        const port = `port${index}-${n}`;
        wiring.push(`link add name ${port} type veth peer name eth${n} netns ${box.pid}`);
        wiring.push(`link set dev ${port} master net${network} up`);
      }
    }
    const [nsenter, ...args] = [...hub.enter(["--net"]), "ip", "-batch", "-"];
    execFileSync(nsenter, args, { input: wiring.join("\n") });
    this.writeSystemFiles();
    await Promise.all(this.hosts.map((host) => this.boot(host)));
  }

  private writeSystemFiles(): void {
    const guestHome = join(this.shared, "guest");
    const hash = execFileSync("openssl", ["passwd", "-6", GUEST.password], { encoding: "utf8" }).trim();
    const accounts = readFileSync("/etc/passwd", "utf8").replace(/^root:.*\n/m, "");
    const guest = `${GUEST.login}:x:${GUEST.uid}:${GUEST.uid}::${guestHome}:/bin/sh`;
    this.write("etc/passwd", `root:x:0:0::${this.home}:/bin/sh\n${guest}\n${accounts}`);
    this.write("etc/shadow", `root:*:::::::\n${GUEST.login}:${hash}:::::::\n`, 0o600);
    this.write("etc/nsswitch.conf", "passwd: files\ngroup: files\nshadow: files\nhosts: files\n");
    mkdirSync(guestHome);
    const [hostKey, userKey] = [join(this.shared, "etc/host_key"), join(this.home, ".ssh/id_ed25519")];
    mkdirSync(dirname(userKey), { recursive: true });
    for (const key of [hostKey, userKey]) execFileSync("ssh-keygen", ["-qt", "ed25519", "-N", "", "-f", key]);
    this.write("home/.ssh/known_hosts", `* ${readFileSync(`${hostKey}.pub`, "utf8")}`);
    // The default key exchange costs 32 hosts on two cores many seconds.
    this.write("home/.ssh/config", "KexAlgorithms curve25519-sha256\n");
    const { PATH, PVM_TMP, TMPDIR } = this.env;
    const sshd = [
      `HostKey ${hostKey}`,
      `AuthorizedKeysFile ${this.write("etc/authorized_keys", readFileSync(`${userKey}.pub`, "utf8"))}`,
      `SetEnv "PATH=${PATH}" "PVM_TMP=${PVM_TMP}" "TMPDIR=${TMPDIR}" PVM_ALLOW_ROOT=1`,
      "StrictModes no",
      "UsePAM no",
      "PidFile none",
      `Match User ${GUEST.login}`,
      "PubkeyAuthentication no",
    ];
    this.write("etc/sshd_config", `${sshd.join("\n")}\n`);
  }

  private async boot(host: Host): Promise<void> {
    // As on Debian, a host's own name is loopback, though NAME.lan is not. Another's is its address on a network that they share.
    const prefix = (address: string): string => address.replace(/\d+$/, "");
    const reachable = (address: string): boolean =>
      host.addresses.some((own) => prefix(own) === prefix(address));
    const others = this.hosts
      .filter((other) => other !== host)
      .map(({ name, addresses }) => `${addresses.find(reachable) ?? addresses[0]} ${name}\n`);
    this.write(
      `etc/hosts.${host.name}`,
      `127.0.0.1 localhost\n127.0.1.1 ${host.name}\n${host.addresses[0]} ${host.name}.lan\n${others.join("")}`,
    );
    await host.box.script(
      `etc=$1 name=$2; shift 2
      hostname "$name"
      n=0; for address; do ip address add "$address/24" dev eth$n; ip link set eth$n up; n=$((n + 1)); done
      mount --bind "$etc/hosts.$name" /etc/hosts
      for file in passwd shadow nsswitch.conf; do mount --bind "$etc/$file" "/etc/$file"; done
      for disk in /run /dev/shm "$PVM_TMP"; do mount -t tmpfs tmpfs "$disk"; done
      chmod 755 /run; mkdir /run/sshd
      /usr/sbin/sshd -f "$etc/sshd_config"
      for _ in {1..600}; do [[ $(ss -Hltn sport = 22) ]] && exit; sleep 0.05; done; exit 1`,
      join(this.shared, "etc"),
      host.name,
      ...host.addresses,
    );
  }
}
