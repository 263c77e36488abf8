// Turns the mouse, touch and keys into the viewer's actions.

import { neighbour } from "./picking.js";

const DRAG_PIXELS = 5;
const REACH_PIXELS = { mouse: 12, touch: 22 };
// Wheel events closer together than this are one gesture, which keeps to the tree or to the page.
const WHEEL_PAUSE_MS = 350;
export const ZOOM_STEP = 2;

export function listen(viewer) {
  listenToPointers(viewer);
  listenToWheel(viewer);
  viewer.stage.addEventListener("keydown", (event) => {
    if (event.target !== viewer.stage || event.ctrlKey || event.metaKey || event.altKey) return;
    if (viewer.scene && pressed(viewer, event)) event.preventDefault();
  });
  // A click would leave the keyboard's focus on the scroller.
  viewer.scroller.root.addEventListener("focus", () => viewer.stage.focus({ preventScroll: true }));
  viewer.stage.addEventListener("blur", () => viewer.point());
}

export function placeIn(element, { clientX, clientY }) {
  const { left, top } = element.getBoundingClientRect();
  return [clientX - left, clientY - top];
}

function listenToPointers(viewer) {
  const { sheet } = viewer;
  const down = new Map();
  let press;
  const rowAt = (point) => viewer.scene.view.locate(point).row;
  const targetOf = (event) =>
    viewer.pick(placeIn(sheet, event), REACH_PIXELS[event.pointerType] ?? REACH_PIXELS.mouse);

  sheet.addEventListener("pointerdown", (event) => {
    if (event.button || !viewer.scene) return;
    sheet.setPointerCapture(event.pointerId);
    down.set(event.pointerId, placeIn(sheet, event));
    press = { at: placeIn(sheet, event), isDrag: down.size > 1, target: targetOf(event) };
  });
  sheet.addEventListener("pointermove", (event) => {
    const [before, now] = [down.get(event.pointerId), placeIn(sheet, event)];
    if (!before) return viewer.scene && viewer.point(targetOf(event), now);
    press.isDrag ||= distance(now, press.at) > DRAG_PIXELS;
    if (!press.isDrag) return;
    down.set(event.pointerId, now);
    const { view } = viewer.scene;
    const other = [...down].find(([id]) => id !== event.pointerId)?.[1];
    if (!other && viewer.scroller.isOn && event.pointerType === "touch") return;
    const rows = rowAt(before) - rowAt(now);
    viewer.move((camera) => {
      // A jump of half the view is the pointer crossing the circle's gap.
      if (!other) return Math.abs(rows) < view.count / 2 && camera.pan(rows);
      const middle = [(now[0] + other[0]) / 2, (now[1] + other[1]) / 2];
      camera.zoom(
        (distance(now, other) / (distance(before, other) || 1)) ** 2,
        view.share(rowAt(middle)),
        0,
      );
    });
  });
  for (const type of ["pointerup", "pointercancel"])
    sheet.addEventListener(type, (event) => down.delete(event.pointerId));
  sheet.addEventListener("pointerleave", () => viewer.point());

  let last;
  sheet.addEventListener("click", (event) => {
    if (!press || press.isDrag) return;
    // The second click of a double click zooms to what the first one selected.
    if (event.detail === 2 && last && distance(last.at, press.at) < DRAG_PIXELS) {
      const share = viewer.scene.view.share(rowAt(press.at));
      if (last.target) viewer.zoomTo(last.target.node);
      else viewer.move((camera) => camera.zoom(ZOOM_STEP, share));
    } else if (press.target) {
      viewer.activate(press.target);
    }
    last = press;
  });
}

// The wheel zooms, unless the page was already scrolling under the pointer or the tree can zoom no
// further that way; so the page can always be scrolled past the tree. While all names are shown, it
// is left to the browser, which scrolls the tree.
function listenToWheel(viewer) {
  let [lastTime, isOurs] = [-Infinity, false];
  addEventListener(
    "wheel",
    (event) => {
      if (!viewer.stage.contains(event.target)) [lastTime, isOurs] = [event.timeStamp, false];
    },
    { passive: true },
  );
  viewer.stage.addEventListener(
    "wheel",
    (event) => {
      if (!viewer.scene || (viewer.scroller.isOn && !event.ctrlKey)) return;
      if (event.timeStamp - lastTime > WHEEL_PAUSE_MS) {
        const isCutOff = viewer.stage.getBoundingClientRect().top < 0;
        isOurs = event.deltaY < 0 ? !viewer.camera.isClosest && !isCutOff : !viewer.camera.isWhole;
      }
      lastTime = event.timeStamp;
      // A pinch on a trackpad arrives as the wheel with Ctrl.
      if (!isOurs && !event.ctrlKey) return;
      event.preventDefault();
      const { view } = viewer.scene;
      const pixels =
        (event.deltaY || (event.shiftKey ? event.deltaX : 0)) * (event.deltaMode ? 30 : 1);
      const share = view.share(view.locate(placeIn(viewer.sheet, event)).row);
      const factor = Math.exp(-Math.max(-1, Math.min(1, pixels / (event.ctrlKey ? 80 : 260))));
      viewer.move((camera) =>
        event.shiftKey ? camera.pan(pixels / view.pitch) : camera.zoom(factor, share),
      );
    },
    { passive: false },
  );
}

// Whether the key was one of the viewer's.
function pressed(viewer, { key, shiftKey }) {
  const {
    model,
    decor,
    cursor,
    scene: { view },
  } = viewer;
  const share = view.hasRow(model.row[cursor]) ? view.share(model.row[cursor]) : 0.5;
  const pages = { PageUp: -0.8, PageDown: 0.8, ...(shiftKey && { ArrowUp: -0.2, ArrowDown: 0.2 }) }[
    key
  ];
  if (pages) {
    if (viewer.camera.isWhole) return false;
    viewer.move((camera) => camera.pan(pages * view.count, 150));
  } else if (key === "+" || key === "=" || key === "-") {
    viewer.move((camera) => camera.zoom(key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP, share));
  } else if (key === "0" || key === "Home") {
    viewer.fit();
  } else if (key === "Enter" || key === " ") {
    viewer.activate({ node: cursor, action: "select" });
  } else if (key.startsWith("Arrow")) {
    viewer.moveCursor(neighbour(model, decor.focus, cursor, key));
  } else {
    return false;
  }
  return true;
}

function distance(one, other) {
  return Math.hypot(one[0] - other[0], one[1] - other[1]);
}
