// Writes trace events in Pablo's Self-Defining Data Format, as PVM's trace files are.

import { TEV_EVENT_ENTRY, TEV_EVENT_EXIT } from "../api/trace.js";
import type { TraceEvent, TraceField } from "./trace-reader.js";

const FIRST_RECORD_NUMBER = 1000;

export class SddfWriter {
  /** The record name given to each layout of each event. */
  private readonly records = new Map<string, string>();
  private readonly layoutCounts = new Map<string, number>();

  static header(): string[] {
    return [
      "/*",
      ` * "Creation Date" "${new Date().toUTCString()}"`,
      ' * "Machine" "pvm-ts console"',
      " */ ;;",
      "",
    ];
  }

  /** The event's record, after a descriptor if it is the first of its layout. */
  linesOf({ id, name, fields }: TraceEvent): string[] {
    const lines: string[] = [];
    const declarations = fields.map(declaration);
    const key = [id, ...declarations].join();
    let record = this.records.get(key);
    if (record === undefined) {
      const variant = this.layoutCounts.get(name) ?? 0;
      const phase = id & TEV_EVENT_ENTRY ? "0." : id & TEV_EVENT_EXIT ? "1." : "";
      record = JSON.stringify(`${name}(${phase}${variant})`);
      lines.push(
        "",
        `#${FIRST_RECORD_NUMBER + this.records.size}: ${record}`,
        "{",
        ...declarations,
        "};;",
        "",
      );
      this.layoutCounts.set(name, variant + 1);
      this.records.set(key, record);
    }
    return [...lines, `${record} { ${fields.map(formatValue).join(", ")} };;`];
  }
}

function declaration({ name, type, isArray }: TraceField): string {
  return `\t${type} "${name}"${type === "char" ? "[]" : ""}${isArray ? "[]" : ""};`;
}

function formatValue({ type, isArray, values }: TraceField): string {
  if (type !== "char") return isArray ? `[${values.length}] { ${values.join(", ")} }` : String(values[0]);
  const size =
    values.reduce<number>((longest, text) => Math.max(longest, Buffer.byteLength(String(text))), 0) + 1;
  const texts = values.map((text) => JSON.stringify(text)).join(", ");
  return `${isArray ? `[${values.length}] ` : ""}[${size}] { ${texts} }`;
}
