import { join } from "node:path";
import { shellQuote } from "./process.js";
import { libraryFolder, pvmArch } from "./root.js";

/** Commands that point a shell at a PVM_ROOT tree. Running them twice changes nothing more. */
export function shellSettings(root: string, shell: "sh" | "csh"): string {
  const settings = {
    PVM_ROOT: root,
    PVM_ARCH: pvmArch,
    PATH: prepend(join(root, "lib"), process.env.PATH),
    // Old dynamically linked programs find our libraries by this.
    LD_LIBRARY_PATH: prepend(libraryFolder(root), process.env.LD_LIBRARY_PATH),
    PKG_CONFIG_PATH: prepend(join(root, "lib/pkgconfig"), process.env.PKG_CONFIG_PATH),
    // An empty entry stands for the system's own pages.
    MANPATH: prepend(join(root, "man"), process.env.MANPATH) + (process.env.MANPATH ? "" : ":"),
  };
  const assign = (name: string, value: string): string =>
    shell === "csh"
      ? `setenv ${name} ${shellQuote(value).replaceAll("!", "\\!")};`
      : `export ${name}=${shellQuote(value)};`;
  return Object.entries(settings)
    .map(([name, value]) => assign(name, value))
    .join("\n");
}

function prepend(folder: string, list: string | undefined): string {
  return [folder, ...(list ? list.split(":") : []).filter((other) => other !== folder)].join(":");
}
