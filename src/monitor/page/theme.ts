const COLOURS = [
  "card",
  "line",
  "ink",
  "muted",
  "accent",
  "faint",
  "waiting",
  "fortran",
  "c",
  "typescript",
  "unknown",
] as const;

type Theme = Record<(typeof COLOURS)[number] | "sans", string>;

function readTheme(): Theme {
  const style = getComputedStyle(document.documentElement);
  const entries = [...COLOURS, "sans"].map((name) => [name, style.getPropertyValue(`--${name}`).trim()]);
  return Object.fromEntries(entries) as Theme;
}

/** The current values of theme.css, for what is drawn on a canvas. */
export const theme = readTheme();

export function onThemeChange(redraw: () => void): void {
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
    Object.assign(theme, readTheme());
    redraw();
  });
}

export function channelsOf(colour: string): number[] {
  const digits = colour.length === 4 ? colour.replace(/\w/g, "$&$&") : colour; // The build shortens #ffffff.
  return [1, 3, 5].map((at) => parseInt(digits.slice(at, at + 2), 16));
}
