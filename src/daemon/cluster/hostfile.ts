import { readTextFile } from "../../text-file.js";
import { encodingMistakeIn } from "../../undecoded.js";

/** The `xx=value` options of a hostfile line. Variables in them are left for each host to expand. */
export interface HostOptions {
  /** lo= */
  login?: string;
  /** so=: `pw`, `ms`, or words for a registered hoster. */
  startup?: string;
  /** dx= */
  daemonPath?: string;
  /** ep= */
  searchPath?: string;
  /** wd= */
  workingDirectory?: string;
  /** sp= */
  speed?: number;
  /** bx= */
  debuggerPath?: string;
  /** ip=: the name or address to contact, when it is not the host's name. */
  address?: string;
  /** id= */
  vmid?: string;
}

export interface HostEntry {
  name: string;
  options: HostOptions;
  /** `&`: described now, started only when a program adds it. */
  deferred: boolean;
  /** `$`: may be a second daemon on its host. */
  overloaded: boolean;
}

export interface Hostfile {
  /** In file order, each with the `*` line above it applied. */
  hosts: HostEntry[];
  /** The last `*` line, which also applies to hosts added later. */
  defaults: HostOptions;
}

/** A mistake in a hostfile or in one host's line. */
export class HostfileError extends Error {
  override name = "HostfileError";
}

export const EMPTY_HOSTFILE: Hostfile = { hosts: [], defaults: {} };

const MAX_SPEED = 1_000_000;

// Names go to ssh and to PVM_RSH scripts as arguments, so they may look like neither an option nor code.
const HOST_NAME = /^\w[\w.-]{0,254}$/;
const LOGIN = /^\w[\w.@-]*$/;
const VMID = /^[^/]{1,64}$/;

const OPTIONS = new Map<string, (value: string) => HostOptions>([
  ["lo", (value) => ({ login: checked(value, LOGIN, "a login name") })],
  ["so", (startup) => ({ startup })],
  ["dx", (daemonPath) => ({ daemonPath })],
  ["ep", (searchPath) => ({ searchPath })],
  ["wd", (workingDirectory) => ({ workingDirectory })],
  ["sp", (value) => ({ speed: parseSpeed(value) })],
  ["bx", (debuggerPath) => ({ debuggerPath })],
  ["ip", (value) => ({ address: checked(value, HOST_NAME, "a host name or IPv4 address") })],
  ["id", (value) => ({ vmid: checked(value, VMID, "a machine id (up to 64 characters, no slash)") })],
]);

export function readHostfile(path: string): Hostfile {
  let text: string;
  try {
    text = readTextFile(path);
  } catch (error) {
    throw new HostfileError(`cannot read the hostfile: ${(error as Error).message}`);
  }
  return parseHostfile(text, path);
}

/** @throws HostfileError with one `FILE:LINE: mistake` line for each bad line. */
export function parseHostfile(text: string, file: string): Hostfile {
  const hosts: HostEntry[] = [];
  const mistakes: string[] = [];
  let defaults: HostOptions = {};
  for (const [index, line] of text.split("\n").entries()) {
    try {
      const words = splitWords(line);
      if (words.length === 0) continue;
      if (words[0] === "*") {
        defaults = parseOptions(words.slice(1));
      } else {
        const entry = parseEntry(words);
        hosts.push({ ...entry, options: { ...defaults, ...entry.options } });
      }
    } catch (error) {
      if (!(error instanceof HostfileError)) throw error;
      mistakes.push(`${file}:${index + 1}: ${error.message}`);
    }
  }
  if (mistakes.length > 0) throw new HostfileError(mistakes.join("\n"));
  return { hosts, defaults };
}

/** Reads one argument of pvm_addhosts. Its own options override those that the hostfile gave that host. */
export function parseHostLine(line: string, hostfile: Hostfile): HostEntry {
  const entry = parseEntry(splitWords(line));
  const described = hostfile.hosts.find(({ name }) => sameName(name, entry.name));
  return {
    name: entry.name,
    options: { ...(described?.options ?? hostfile.defaults), ...entry.options },
    deferred: false,
    overloaded: entry.overloaded || (described?.overloaded ?? false),
  };
}

export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** Splits at white space up to a `#` that starts a word. Double quotes keep blanks in a value. */
function splitWords(line: string): string[] {
  const words: string[] = [];
  for (const [word] of line.matchAll(/(?:"[^"]*"?|[^\s"])+/g)) {
    if (word.startsWith("#")) break;
    if (word.split('"').length % 2 === 0) throw new HostfileError(`a quote is not closed in ${shown(word)}`);
    if (/\p{Cc}/u.test(word)) throw new HostfileError(`${shown(word)} holds a control character`);
    const mistake = encodingMistakeIn(word);
    if (mistake) throw new HostfileError(mistake);
    words.push(word.replaceAll('"', ""));
  }
  return words;
}

function parseEntry(words: string[]): HostEntry {
  // The marks may touch the name or stand apart from it.
  const at = words.findIndex((word) => !/^[&$]+$/.test(word));
  if (at < 0) throw new HostfileError("a host name is missing");
  const [, marks, name] = /^([&$]*)(.*)$/s.exec(words.slice(0, at + 1).join(""))!;
  if (name.includes("=")) throw new HostfileError(`a host name or * must come before ${shown(name)}`);
  if (name.includes("@")) throw new HostfileError(`write ${shown(name)} as HOST lo=LOGIN`);
  return {
    name: checked(name, HOST_NAME, "a host name"),
    options: parseOptions(words.slice(at + 1)),
    deferred: marks.includes("&"),
    overloaded: marks.includes("$"),
  };
}

function parseOptions(words: string[]): HostOptions {
  const options: HostOptions = {};
  for (const word of words) {
    const parse = word[2] === "=" ? OPTIONS.get(word.slice(0, 2)) : undefined;
    if (!parse) {
      const known = [...OPTIONS.keys()].map((key) => `${key}=`).join(" ");
      throw new HostfileError(`${shown(word)} is not an option; a line has one host, then any of ${known}`);
    }
    if (word.length === 3) throw new HostfileError(`${word} has no value`);
    Object.assign(options, parse(word.slice(3)));
  }
  return options;
}

function parseSpeed(value: string): number {
  const speed = /^\d+$/.test(value) ? Number(value) : 0;
  if (speed >= 1 && speed <= MAX_SPEED) return speed;
  throw new HostfileError(`sp= takes a whole number from 1 to ${MAX_SPEED}, not ${shown(value)}`);
}

function checked(value: string, form: RegExp, what: string): string {
  if (form.test(value)) return value;
  throw new HostfileError(`${shown(value)} is not ${what}`);
}

function shown(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}...` : text);
}
