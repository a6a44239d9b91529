// Breaking generated lines where a person would.

export const WIDTH = 100;

/** Fills lines with `words`; the first line starts with `first` and the others with `rest`. */
export function fill(words: string[], first: string, rest: string, width = WIDTH): string {
  const lines = [first + (words[0] ?? "")];
  for (const word of words.slice(1)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (longer.length <= width) lines[lines.length - 1] = longer;
    else lines.push(rest + word);
  }
  return lines.join("\n");
}

/** `head`, the items with commas between, and `tail`; continuation lines align with the first item. */
export function aligned(head: string, items: string[], tail: string, width = WIDTH): string {
  const words = items.map((item, index) => item + (index < items.length - 1 ? "," : tail));
  return fill(items.length > 0 ? words : [tail], head, " ".repeat(head.length), width);
}

/** As `aligned`, but in TypeScript's style: all on one line, or one item to a line. */
export function stacked(head: string, items: string[], tail: string): string {
  const padding = head.endsWith("{") && items.length > 0 ? " " : "";
  const line = head + padding + items.join(", ") + padding + tail;
  if (line.length <= WIDTH + 10) return line;
  const indent = /^ */.exec(head)?.[0] ?? "";
  const comma = (item: string): string => (item.startsWith("...") ? "" : ",");
  return [head, ...items.map((item) => `${indent}  ${item}${comma(item)}`), indent + tail].join("\n");
}

export function cComment(text: string): string {
  return fill([...text.replaceAll("*/", "* /").split(" "), "*/"], "/* ", " * ");
}

export function firstSentence(text: string): string {
  return text.split(/(?<=\.) /)[0];
}

export function capitalised(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

/** Items that share a key, in order of first appearance. */
export function grouped<Item>(
  items: Item[],
  keyOf: (item: Item) => string,
): { key: string; items: Item[] }[] {
  return [...new Set(items.map(keyOf))].map((key) => ({
    key,
    items: items.filter((item) => keyOf(item) === key),
  }));
}
