import { readdirSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder, succeed } from "./process.js";

const installed = "/usr/share/doc/pvm-examples";

/** Unpacks Debian's example sources, as `examples/` and `gexamples/` of a scratch folder. */
export async function unpackDebianExamples(folder = scratchFolder()) {
  for (const archive of readdirSync(installed).filter((file) => file.endsWith(".tar.gz")))
    await succeed("tar", ["-xzf", join(installed, archive), "-C", folder]);
  return folder;
}
