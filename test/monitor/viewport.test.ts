import { expect, test } from "vitest";
import { Viewport } from "../../src/monitor/page/viewport.js";

function viewportOn(to, tasks) {
  const viewport = new Viewport(() => {});
  viewport.setExtent({ from: 0, to }, tasks);
  return viewport;
}

test("the viewport grows with the run until it is zoomed, then stays until told to follow", () => {
  const viewport = viewportOn(100, 3);
  viewport.setExtent({ from: 0, to: 200 }, 4);
  expect(viewport).toMatchObject({ from: 0, to: 200, rowCount: 4 });
  viewport.zoom(0.1, 0.25);
  viewport.setExtent({ from: 0, to: 300 }, 4);
  expect(viewport).toMatchObject({ from: 45, to: 65 });
  viewport.toggleFollowing();
  viewport.setExtent({ from: 0, to: 400 }, 4);
  expect(viewport).toMatchObject({ from: 380, to: 400 });
});

test("it cannot leave the run or the rows", () => {
  const viewport = viewportOn(100, 1000);
  viewport.zoom(0.5);
  viewport.move(9, 9);
  expect(viewport).toMatchObject({ from: 50, to: 100, firstRow: 744, rowCount: 256 });
  viewport.zoomRows(0, 0);
  viewport.zoom(50);
  expect(viewport).toMatchObject({ from: 0, to: 100, motion: "whole", firstRow: 744, rowCount: 2 });
});
