/**
 * Makes a user's text safe inside a comment of any output, preprocessed or not: it cannot open or
 * close one, continue onto the next line, or hide what follows.
 */
export function inert(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, " ")
    .replace(/\/(?=\*)|\*(?=\/)|\?(?=\?[=/'()!<>-])/g, "$& ")
    .trimEnd()
    .replace(/\\$/, "\\.");
}

/** Wraps a doc comment, keeping its own line breaks. */
function wrap(doc: string, width: number): string[] {
  if (doc === "") return [];
  const piece = new RegExp(`.{1,${width}}(?: +|$)|.{${width}}`, "gu");
  return doc.split("\n").flatMap((line) => (inert(line).match(piece) ?? [""]).map(inert));
}

export function blockComment(doc: string, opener: "/*" | "/**"): string[] {
  const lines = wrap(doc, 90);
  if (lines.length <= 1) return lines.map((line) => `${opener} ${line} */`);
  return [opener, ...lines.map((line) => ` * ${line}`.trimEnd()), " */"];
}

/** The blank that ends `marker` keeps the text from being a compiler directive. */
export function lineComment(doc: string, marker: string): string[] {
  return wrap(doc, 64).map((line) => `${marker}${line}`.trimEnd());
}
