// Compiles src/ to dist/. `--types` also writes the declarations that an installed package needs.

import { execFileSync } from "node:child_process";
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const common = { platform: "node", target: "node20", write: false, logLevel: "warning" };
const modules = readdirSync("src", { recursive: true })
  .filter((file) => file.endsWith(".ts") && !file.endsWith(".d.ts") && !file.startsWith("monitor/page/"))
  .map((file) => join("src", file));

const builds = [build({ ...common, entryPoints: modules, format: "esm", outbase: "src", outdir: "dist" })];
// One CommonJS file starts in half the time of a tree of modules.
if (existsSync("src/daemon/main.ts"))
  builds.push(
    build({
      ...common,
      entryPoints: ["src/daemon/main.ts"],
      bundle: true,
      external: ["koffi"],
      outfile: "dist/pvmd.cjs",
    }),
  );

// The monitor's page carries its charting library, so it needs no network.
builds.push(
  build({
    ...common,
    platform: "browser",
    target: "es2022",
    format: "esm",
    entryPoints: ["index.html", "icon.svg", "style.css", "main.ts"].map((file) => `src/monitor/page/${file}`),
    loader: { ".html": "copy", ".svg": "copy" },
    bundle: true,
    minify: true,
    outdir: "dist/monitor/page",
  }),
);
const packages = new URL("..", import.meta.resolve("echarts/package.json"));
const licences = ["echarts/NOTICE", "echarts/LICENSE", "echarts/licenses/LICENSE-d3", "zrender/LICENSE"];
const notice = {
  path: join(process.cwd(), "dist/monitor/page/LICENSES.txt"),
  contents: Buffer.from(licences.map((file) => readFileSync(new URL(file, packages), "utf8")).join("\n\n")),
};

const outputs = [notice, ...(await Promise.all(builds)).flatMap((result) => result.outputFiles)];
for (const { path, contents } of outputs) {
  if (existsSync(path) && readFileSync(path).equals(contents)) continue;
  // Renamed into place, because a running machine may be starting tasks from these files.
  const draft = `${path}.${process.pid}`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, contents);
  renameSync(draft, path);
}

const written = new Set(outputs.map(({ path }) => path));
for (const file of readdirSync("dist", { recursive: true })) {
  const path = join(process.cwd(), "dist", file);
  if (path.endsWith(".js") && !written.has(path)) rmSync(path, { force: true });
}
chmodSync("dist/cli/main.js", 0o755);

if (process.argv.includes("--types")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "--emitDeclarationOnly"], { stdio: "inherit" });
}
