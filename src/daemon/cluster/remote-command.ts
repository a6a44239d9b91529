import type { HostEntry } from "./hostfile.js";

/** Where this release is on the master, which is the first guess for every other host. */
export interface Installation {
  /** The PVM_ROOT tree. */
  root: string | undefined;
  /** The package's folder. */
  home: string | undefined;
  node: string;
  /** PVM_DPATH: the default for dx=. */
  daemonPath: string | undefined;
}

/**
 * Runs on the new host as `sh -c SCRIPT pvmd ROOT HOME NODE ARGS...`. It takes the master's PVM_ROOT tree if
 * that is shared, else the same package, else the host's own PVM_ROOT. It is one line, for the sake of csh.
 */
const FIND_DAEMON = [
  "r=$1 h=$2 n=$3; shift 3",
  '[ -x "$n" ] || n=node',
  '[ -x "$r/lib/pvmd" ] || r=$([ -f "$h/dist/cli/main.js" ] && "$n" "$h/dist/cli/main.js" root) || r=$PVM_ROOT',
  '[ -x "$r/lib/pvmd" ] && exec "$r/lib/pvmd" "$@"',
  'echo "pvm-ts is not at $h on this host; install it there, or give its pvmd with dx=" >&2; exit 127',
].join("; ");

/**
 * The shell command that starts a daemon on `host`. Every part of it is quoted, so none can act as code.
 * @param attended Whether a launcher of ours stays to read the daemon's output.
 */
export function remoteCommand(host: HostEntry, installation: Installation, attended = true): string {
  const { root = "", home = "", node } = installation;
  const daemonPath = host.options.daemonPath ?? installation.daemonPath;
  const program = daemonPath
    ? quoteKeepingVariables(daemonPath)
    : ["/bin/sh", "-c", FIND_DAEMON, "pvmd", root, home, node].map(quote).join(" ");
  return `${program} ${attended ? "-s" : "-S"} ${quote(`-n${host.name}`)}`;
}

/** Quotes one word for sh and for csh, which acts on `!` even between quotes. */
export function quote(word: string): string {
  return /^[\w/][\w/.-]*$/.test(word) ? word : `'${word.replace(/['!]/g, "'\\$&'")}'`;
}

/** Leaves `$NAME`, `${NAME}` and a leading `~` for the remote shell to expand, and nothing else. */
export function quoteKeepingVariables(path: string): string {
  return path
    .replace(/^~(?=\/)/, "${HOME}")
    .split(/(\$[A-Za-z_]\w*|\$\{[A-Za-z_]\w*\})/)
    .map((piece, index) => (index % 2 ? `"\${${piece.replace(/[${}]/g, "")}}"` : piece && quote(piece)))
    .join("");
}
