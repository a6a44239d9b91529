// Every string reaches the page as a text node, so a task's name or output is never taken for markup.

export function find<Found extends HTMLElement = HTMLElement>(selector: string): Found {
  const found = document.querySelector<Found>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** Leaves equal text alone, and with it the user's selection. */
export function setText(target: Element, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

/** Makes a function that shows items in a list. An item with the same key keeps its element, and its focus. */
export function keyedList<Item>(
  list: HTMLElement,
  keyOf: (item: Item) => string,
  create: (item: Item) => HTMLElement,
  update?: (row: HTMLElement, item: Item) => void,
): (items: readonly Item[]) => void {
  let rows = new Map<string, HTMLElement>();
  return (items) => {
    const kept = new Map<string, HTMLElement>();
    for (const item of items) {
      const key = keyOf(item);
      const row = rows.get(key) ?? create(item);
      update?.(row, item);
      kept.set(key, row);
    }
    for (const [key, row] of rows) if (!kept.has(key)) row.remove();
    let next = list.firstElementChild;
    for (const row of kept.values()) {
      if (row === next) next = row.nextElementSibling;
      else list.insertBefore(row, next);
    }
    rows = kept;
  };
}
