import { messageOf } from "../message-of.js";
import { findCompiler, MissingCompiler, type Language } from "../toolchain/compilers.js";
import { runTool } from "../toolchain/process.js";
import { ensureRoot } from "../toolchain/root.js";
import { note, ok, problem, type Finding } from "./finding.js";

export async function checkCompilers(): Promise<Finding[]> {
  const [c, ...others] = await Promise.all((["c", "fortran", "c++"] as const).map(checkCompiler));
  return [c, ...others, ...(c.level === "ok" ? [await checkLibraries()] : [])];
}

async function checkCompiler(language: Language): Promise<Finding> {
  try {
    const { command } = findCompiler(language);
    const [version] = (await runTool([...command, "--version"])).split("\n");
    return ok(`${command[0]}: ${version}`);
  } catch (error) {
    // The libraries are C; the other compilers are only for programs in their language.
    const report = language === "c" ? problem : note;
    if (error instanceof MissingCompiler) return report(error.problem, error.fix);
    return report(messageOf(error), "reinstall that compiler, or name another in CC, CXX or FC");
  }
}

async function checkLibraries(): Promise<Finding> {
  try {
    return ok(`the libraries are built, in ${await ensureRoot()}`);
  } catch (error) {
    const fix =
      "install the C headers (sudo apt-get install libc6-dev), and check CC, PVM_TS_CFLAGS and PVM_TS_CACHE";
    return problem(`the libraries do not build: ${messageOf(error)}`, fix);
  }
}
