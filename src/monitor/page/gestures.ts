// The mouse, touch and keys of the space-time diagram.

import { find } from "./dom.js";
import type { Viewport } from "./viewport.js";

const ZOOM_STEP = 3;
/** A notch of the wheel, about 100 pixels, zooms by a half. */
const ZOOM_PER_PIXEL = 0.004;
const PIXELS_PER_LINE = 32;

export function steer(viewport: Viewport, surface: HTMLElement, plot: HTMLElement): void {
  surface.addEventListener("wheel", (event) => onWheel(viewport, event, plot.getBoundingClientRect()), {
    passive: false,
  });
  surface.addEventListener("pointerdown", (event) => surface.setPointerCapture(event.pointerId));
  surface.addEventListener("pointermove", ({ pointerId, movementX, movementY }) => {
    if (surface.hasPointerCapture(pointerId))
      viewport.move(-movementX / plot.clientWidth, -movementY / plot.clientHeight);
  });

  const zoomIn = (): void => viewport.zoom(1 / ZOOM_STEP);
  const zoomOut = (): void => viewport.zoom(ZOOM_STEP);
  const showAll = (): void => viewport.showAll();
  const keys: Partial<Record<string, () => void>> = {
    "+": zoomIn,
    "=": zoomIn,
    "-": zoomOut,
    "0": showAll,
    ArrowLeft: () => viewport.move(-0.2, 0),
    ArrowRight: () => viewport.move(0.2, 0),
    ArrowUp: () => viewport.move(0, -0.2),
    ArrowDown: () => viewport.move(0, 0.2),
    "]": () => viewport.zoomRows(0.5),
    "[": () => viewport.zoomRows(2),
  };
  surface.addEventListener("keydown", (event) => {
    const action = keys[event.key];
    if (!action || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action();
  });
  surface.addEventListener("dblclick", showAll);
  find("#zoom-in").onclick = zoomIn;
  find("#zoom-out").onclick = zoomOut;
  find("#fit").onclick = showAll;
  find("#follow").onclick = () => viewport.toggleFollowing();
}

function onWheel(viewport: Viewport, event: WheelEvent, plot: DOMRect): void {
  event.preventDefault();
  const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_LINE;
  const [across, down] = [event.deltaX * unit, event.deltaY * unit];
  // With Shift held, some browsers report the wheel as sideways.
  if (event.shiftKey)
    viewport.zoomRows(Math.exp((down || across) * ZOOM_PER_PIXEL), (event.clientY - plot.top) / plot.height);
  else if (Math.abs(across) > Math.abs(down)) viewport.move(across / plot.width, 0);
  else viewport.zoom(Math.exp(down * ZOOM_PER_PIXEL), Math.max(0, event.clientX - plot.left) / plot.width);
}
