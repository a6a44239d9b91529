import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { cached, digest } from "./cache.js";
import { dialectOf, type Compiler } from "./compilers.js";
import { compileAll, nativeFlags, nativeFolder, sourcesUnder } from "./objects.js";
import { allEnded, runTool } from "./process.js";

const fortranFolder = join(nativeFolder, "fortran");

/** Fills `lib/$PVM_ARCH`. */
export async function buildLibraries(compiler: Compiler, folder: string): Promise<void> {
  const inFolder = (name: string): string => join(folder, name);
  const library = await libraryObject(compiler);
  await allEnded<unknown>([
    archive(compiler, inFolder("libpvm3.a"), [library]),
    archive(compiler, inFolder("libgpvm3.a"), [library]),
    buildFortranArchive(compiler, sourcesUnder(fortranFolder), inFolder("libfpvm3.a")),
    buildLaneLibrary(compiler, inFolder("libpvmlane.so")),
    linkShared(compiler, inFolder("libpvm3.so.3"), [library, "-Wl,-Bsymbolic-functions"]),
  ]);
  // The group routines are in libpvm3.so.3; old binaries only need to find a library of this name.
  await linkShared(compiler, inFolder("libgpvm3.so.3"), [
    "-Wl,--no-as-needed,-rpath,$ORIGIN",
    inFolder("libpvm3.so.3"),
  ]);
  for (const name of ["libpvm3", "libgpvm3"]) writeFileSync(inFolder(`${name}.so`), linkerScript(name));
}

/** Makes a libfpvm3.a from one profile's wrappers. */
export async function buildFortranArchive(
  compiler: Compiler,
  sources: readonly string[],
  path: string,
  flags: readonly string[] = [],
): Promise<void> {
  const wrappers = await compileAll(compiler, sources, nativeFlags(flags));
  await archive(compiler, path, [...wrappers, await libraryObject(compiler)]);
}

/**
 * The whole C library as one object. Every archive holds it, so they link in any order. Its
 * internal names are local and its public ones weak, so that neither clashes with a program's.
 */
async function libraryObject(compiler: Compiler): Promise<string> {
  const gcc = (await dialectOf(compiler)).family === "gcc";
  // Only GCC can optimise across files and still write an ordinary object.
  const flags = nativeFlags(gcc ? ["-flto=auto", "-fno-semantic-interposition"] : []);
  const sources = sourcesUnder(nativeFolder).filter((source) => !source.startsWith(fortranFolder));
  const objects = await compileAll(compiler, sources, flags);
  return cached(`objects/library-${digest(objects.map((object) => basename(object)))}.o`, async (library) => {
    const merge = gcc ? [...flags, "-flinker-output=nolto-rel"] : [];
    await runTool([
      ...compiler.command,
      ...merge,
      "-r",
      "-nostdlib",
      "-Wl,--force-group-allocation",
      ...objects,
      "-o",
      library,
    ]);
    await runTool([await binaryTool(compiler, "objcopy"), "--localize-hidden", library]);
    // Named one by one, because --weaken would make its references to libc weak too.
    const exported = await runTool([await binaryTool(compiler, "nm"), "-Pg", "--defined-only", library]);
    const weakened = exported.split("\n").map((line) => `--weaken-symbol=${line.split(" ")[0]}`);
    await runTool([await binaryTool(compiler, "objcopy"), ...weakened, library]);
  });
}

async function buildLaneLibrary(compiler: Compiler, path: string): Promise<void> {
  const sources = [...sourcesUnder(join(nativeFolder, "lane")), join(nativeFolder, "linux.c")];
  await linkShared(
    compiler,
    path,
    await compileAll(compiler, sources, nativeFlags(["-DBUILDING_LANE_LIBRARY"])),
  );
}

function linkShared(compiler: Compiler, path: string, inputs: readonly string[]): Promise<string> {
  const soname = `-Wl,-soname,${basename(path)}`;
  return runTool([...compiler.command, ...nativeFlags(), "-shared", soname, ...inputs, "-o", path]);
}

async function archive(compiler: Compiler, path: string, objects: readonly string[]): Promise<void> {
  await runTool([await binaryTool(compiler, "ar"), "rcs", path, ...objects]);
}

/** The binutils that go with a compiler, which may be a cross compiler. */
function binaryTool(compiler: Compiler, name: string): Promise<string> {
  return runTool([...compiler.command, `-print-prog-name=${name}`]);
}

function linkerScript(name: string): string {
  return `/* -L and -l alone give a program no run-time path, so the loader would find another PVM's
   library or none. This links the archive instead; -l:${name}.so.3 asks for the shared object. */
INPUT(${name}.a)
`;
}
