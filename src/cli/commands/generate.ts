import { relative } from "node:path";
import { Command } from "commander";
import { profileNamed, profileNames } from "../../generator/profiles.js";
import { packageRoot } from "../../package-root.js";

interface Options {
  profile?: string;
  out?: string;
  check?: boolean;
}

export function generateCommand(): Command {
  return new Command("generate")
    .description(
      "generate code from message types, for a Fortran profile, or (with neither) for pvm-ts itself",
    )
    .argument("[schema]", "a TypeScript file of message interfaces")
    .option("--profile <name>", `the Fortran wrappers for ${profileNames.join(", ")}, or several joined by +`)
    .option("--out <dir>", "where to write")
    .option("--check", "write nothing, and fail if any file is missing or stale")
    .action(async (schema: string | undefined, options: Options) => {
      const stale = (await generate(schema, options)).map((path) => relative(".", path));
      for (const path of stale) console.log(options.check ? `stale: ${path}` : `wrote ${path}`);
      if (options.check && stale.length > 0)
        throw new Error("run the same command without --check to update");
    });
}

/** Returns the files that were missing or stale. */
async function generate(schema: string | undefined, { profile, out, check }: Options): Promise<string[]> {
  if (schema !== undefined && profile !== undefined)
    throw new Error("give a schema or --profile, not both: generated message code suits every profile");
  if ((schema ?? profile) !== undefined && out === undefined)
    throw new Error("say where to write, with --out DIR");
  const outDir = out ?? packageRoot;
  if (schema !== undefined) {
    const { generateMessages } = await import("../../generator/messages/index.js");
    return generateMessages({ schema, outDir, check }).stale;
  }
  const chosen = profile === undefined ? undefined : profileNamed(profile);
  const { packageOutputs, profileOutputs } = await import("../../generator/index.js");
  const { synchronise } = await import("../../generator/outputs.js");
  return synchronise(chosen ? profileOutputs(chosen) : packageOutputs(), outDir, check);
}
