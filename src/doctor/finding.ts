export interface Finding {
  /** A `note` does not stop pvm-ts from working, but may matter to some programs. */
  level: "ok" | "note" | "problem";
  text: string;
  fix?: string;
}

export const ok = (text: string): Finding => ({ level: "ok", text });
export const note = (text: string, fix: string): Finding => ({ level: "note", text, fix });
export const problem = (text: string, fix: string): Finding => ({ level: "problem", text, fix });
