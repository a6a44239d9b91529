// `pvm-ts root --install`: a tree that outlives the cache and the package that it came from.

import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { packageRoot } from "../package-root.js";
import { ensureRoot, writeLocations } from "./root.js";

const HOME_IN_TREE = "libexec/pvm-ts";

interface Manifest {
  files?: string[];
  dependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
}

/** Installs into a new or empty folder, or updates an earlier copy and keeps the programs in its `bin`. */
export async function installRoot(destination: string): Promise<string> {
  const target = resolve(destination);
  const home = join(target, HOME_IN_TREE);
  if (existsSync(target) && readdirSync(target).length > 0 && !existsSync(home))
    throw new Error(`${target} is not empty, and is not an earlier copy; choose a new folder`);
  if (existsSync(home) && realpathSync(home) === packageRoot)
    throw new Error(`this command runs from ${target} itself`);
  const root = await ensureRoot();

  rmSync(home, { recursive: true, force: true });
  mkdirSync(home, { recursive: true });
  for (const name of ["package.json", "LICENSE", ...(manifestOf(packageRoot).files ?? [])])
    cpSync(join(packageRoot, name), join(home, name), { recursive: true });
  copyDependencies(packageRoot, home, new Map());

  copyTree(root, target);
  rmSync(join(target, "man"));
  symlinkSync(`${HOME_IN_TREE}/man`, join(target, "man"));
  writeLocations(target, `$PVM_ROOT/${HOME_IN_TREE}`);
  return target;
}

/** Replaces files rather than writing into them, since running programs may have them mapped. */
function copyTree(from: string, to: string): void {
  mkdirSync(to, { recursive: true });
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, copy] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) copyTree(source, copy);
    else {
      rmSync(copy, { force: true });
      cpSync(source, copy, { verbatimSymlinks: true });
    }
  }
}

/** `visible` maps the packages that the copy at `to` can already import to where they came from. */
function copyDependencies(from: string, to: string, visible: ReadonlyMap<string, string>): void {
  const { dependencies, optionalDependencies } = manifestOf(from);
  const needed = new Map<string, string>();
  for (const name of Object.keys({ ...dependencies, ...optionalDependencies })) {
    const source = findPackage(name, from);
    if (source && visible.get(name) !== source) needed.set(name, source);
  }
  for (const [name, source] of needed) {
    const copy = join(to, "node_modules", name);
    cpSync(source, copy, { recursive: true, filter: (path) => path !== join(source, "node_modules") });
    copyDependencies(source, copy, new Map([...visible, ...needed]));
  }
}

function findPackage(name: string, folder: string): string | undefined {
  const candidate = join(folder, "node_modules", name);
  if (existsSync(candidate)) return realpathSync(candidate);
  return dirname(folder) === folder ? undefined : findPackage(name, dirname(folder));
}

function manifestOf(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as Manifest;
}
